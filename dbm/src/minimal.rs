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
        let leaders: Vec<Clock> =
            all().filter(|&clock| all().find(|&other| is_tied(clock, other)) == Some(clock)).collect();
        let next_in_class =
            |clock: Clock| all().skip(clock.index() + 1).chain(all()).find(|&other| is_tied(clock, other));
        let is_needed = |&Constraint { left, right, bound }: &Constraint| {
            if is_tied(left, right) {
                return next_in_class(left) == Some(right);
            }
            let is_detour = |&via: &Clock| {
                via != left && via != right && self.bound(left, via) + self.bound(via, right) <= bound
            };
            leaders.contains(&left) && leaders.contains(&right) && !leaders.iter().any(is_detour)
        };
        self.constraints().filter(is_needed).collect()
    }
}
