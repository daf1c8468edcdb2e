//! The fewest constraints that define a zone.
//!
//! Clocks whose difference is fixed form a class, which one cycle of constraints ties together. Between the classes,
//! a constraint is needed unless a way through a third one implies it (Larsen, Larsson, Pettersson and Yi, "Efficient
//! verification of real-time systems: compact data structure and state-space reduction").

use crate::{Bound, Clock, Constraint, Entry, Zone};

impl<E: Entry> Zone<E> {
    /// Those of its [constraints](Zone::constraints) that imply all the others, in the same order.
    pub fn minimal_constraints(&self) -> Vec<Constraint> {
        let is_tied = |one, other| self.bound(one, other) + self.bound(other, one) == Bound::ZERO;
        let all = || std::iter::once(Clock::ZERO).chain(self.clocks());
        // Each class is led by its first clock.
        let leader: Vec<Clock> =
            all().map(|clock| all().find(|&other| is_tied(clock, other)).unwrap_or(clock)).collect();
        let leads = |clock: Clock| leader[clock.index()] == clock;
        let next_in_class = |clock: Clock| {
            let class = leader[clock.index()];
            all().skip(clock.index() + 1).find(|later| leader[later.index()] == class).unwrap_or(class)
        };
        let next: Vec<Clock> = all().map(next_in_class).collect();
        let is_needed = |&Constraint { left, right, bound }: &Constraint| {
            let is_detour = |via: Clock| {
                leads(via)
                    && via != left
                    && via != right
                    && self.bound(left, via) + self.bound(via, right) <= bound
            };
            next[left.index()] == right || leads(left) && leads(right) && !all().any(is_detour)
        };
        self.constraints().filter(is_needed).collect()
    }
}
