//! What each discrete state asks of each clock, as a table: this is looked up for every successor.

use std::collections::BTreeSet;

use driftzone_dbm::{Bound, ClockBounds, Entry};
use driftzone_model::{ClockConstraint, ClockId, Location, Process, Urgency};

use super::Abstraction;
use super::constants::Lu;
use crate::semantics::{Atom, Problem, Scale};

/// A clock's constants in some state, and the bound that the plain invariants put on it there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Local<E> {
    pub bounds: ClockBounds<E>,
    pub ceiling: E,
}

#[derive(Debug)]
pub struct Locals<E> {
    /// For each clock from 1 on, one process that uses it. Most have no other.
    first_users: Vec<User>,
    other_users: Vec<(ClockId, User)>,
    table: Vec<Local<E>>,
    /// The processes with an invariant that is not plain, and so has to be evaluated.
    pub irregular: Vec<usize>,
    /// The processes with a location in which time cannot pass.
    pub urgent: Vec<usize>,
}

/// A process's cell, and where its locations' entries for one clock start in the table.
#[derive(Clone, Copy, Debug)]
struct User {
    cell: usize,
    start: usize,
}

impl<E: Entry> Local<E> {
    pub fn new(Lu { lower, upper }: Lu, ceiling: Bound) -> Self {
        Self { bounds: ClockBounds::new(lower, upper), ceiling: E::encode(ceiling) }
    }
}

impl<E: Entry> Locals<E> {
    pub fn new(problem: &Problem, abstraction: &Abstraction) -> Self {
        let (processes, clocks) = (&problem.network.processes, problem.network.clocks.len());
        let (mut users, mut table) = (vec![Vec::new(); clocks], Vec::new());
        for (position, (process, bounds)) in processes.iter().zip(&abstraction.local_bounds).enumerate().rev()
        {
            let mut used: BTreeSet<ClockId> = bounds.iter().flat_map(|at| at.keys()).copied().collect();
            if position == 0 {
                // The first process stands in for the user of any clock that has none.
                used.extend((1..clocks as u32).map(ClockId).filter(|clock| users[clock.index()].is_empty()));
            }
            for clock in used {
                users[clock.index()].push(User { cell: process.cell, start: table.len() });
                table.extend(process.locations.iter().zip(bounds).map(|(location, bounds)| {
                    let lu = [bounds, &abstraction.global_bounds].map(|table| table.get(&clock).copied());
                    Local::new(
                        lu.into_iter().flatten().fold(Lu::NONE, Lu::max),
                        ceiling(location, clock, abstraction.scale),
                    )
                }));
            }
        }
        let with = |is_wanted: fn(&Location) -> bool| {
            let has = |process: &Process| process.locations.iter().any(is_wanted);
            (0..processes.len()).filter(|&index| has(&processes[index])).collect()
        };
        Self {
            first_users: users.iter_mut().filter_map(Vec::pop).collect(),
            other_users: (0..)
                .zip(users)
                .flat_map(|(clock, users)| users.into_iter().map(move |user| (ClockId(clock), user)))
                .collect(),
            table,
            irregular: with(|Location { invariant, .. }| {
                !invariant.data.is_trivial()
                    || invariant.clocks.iter().any(|constraint| plain(constraint).is_none())
            }),
            urgent: with(|location| location.urgency != Urgency::None),
        }
    }

    /// Fills in `locals`, which has a place for each clock.
    #[inline(always)]
    pub fn look_up(&self, state: &[i32], locals: &mut [Local<E>]) {
        let entry = |user: &User| self.table[user.start + state[user.cell] as usize];
        locals[1..].iter_mut().zip(&self.first_users).for_each(|(local, user)| *local = entry(user));
        for (clock, user) in &self.other_users {
            let (local, other) = (&mut locals[clock.index()], entry(user));
            *local =
                Local { bounds: local.bounds.max(other.bounds), ceiling: local.ceiling.min(other.ceiling) };
        }
    }
}

fn ceiling(location: &Location, clock: ClockId, scale: Scale) -> Bound {
    let atoms = location.invariant.clocks.iter().filter_map(plain).filter(|atom| atom.left == clock);
    atoms.map(|atom| scale.bound(&atom)).min().unwrap_or(Bound::INFINITY)
}

/// `constraint` as an atom, if it is an upper bound on one clock that is the same in every state.
fn plain(constraint: &ClockConstraint) -> Option<Atom> {
    let [left, right, value] =
        [&constraint.left, &constraint.right, &constraint.bound].map(|operand| operand.constant());
    let (left, value) = (ClockId(left? as u32), i64::from(value?));
    (constraint.when.is_none() && left != ClockId::ZERO && right == Some(0) && value >= 0).then_some(Atom {
        left,
        right: ClockId::ZERO,
        is_strict: constraint.is_strict,
        value,
    })
}
