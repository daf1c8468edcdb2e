//! The interchangeable members of one search, and what permuting them does to a state.

use std::collections::BTreeMap;
use std::ops::Range;

use driftzone_dbm::{Clock, Constraint};
use driftzone_model::{ClockId, Member, ProcessId, Symmetry};
use serde::{Deserialize, Serialize};

use crate::semantics::problem::Problem;
use crate::semantics::seed::Seed;

#[derive(Debug)]
pub struct Orbits {
    /// Those of all groups. A position in this list is a *seat*.
    pub members: Vec<Member>,
    pub(super) groups: Vec<Range<usize>>,
    pub(super) holders: Vec<Holder>,
    /// For each seat, those of its cells that hold no ids.
    pub(super) plain_cells: Vec<Vec<usize>>,
    of_processes: Vec<Option<Place>>,
    of_clocks: Vec<Option<Place>>,
}

/// A seat, and a position in one of its member's lists.
type Place = (usize, usize);

/// A cell that may hold the id of a member.
#[derive(Debug, Default)]
pub(super) struct Holder {
    pub cell: usize,
    /// If it is a member's own.
    pub place: Option<Place>,
    pub ids: BTreeMap<i32, Place>,
}

/// A new seating.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Permutation {
    /// For each seat, where its new member comes from.
    pub(super) from: Vec<usize>,
    /// The inverse.
    pub(super) to: Vec<usize>,
}

impl Orbits {
    /// What the focus and the loosening of `problem` leave of the `symmetry` of its query, if anything.
    pub fn new(problem: &Problem, symmetry: &Symmetry) -> Option<Self> {
        let network = &*problem.network;
        let recalled =
            |&clock: &ClockId| problem.recall.as_ref().map_or(0..0, |recall| recall.cells_of(clock));
        let symmetry = symmetry.keeping(|Member { processes, clocks, .. }| {
            let is_loosened =
                |&process| problem.loosening.as_ref().is_some_and(|loosening| loosening.applies_to(process));
            let treatment = |clock| {
                let ranges = recalled(clock).map(|cell| network.memory.state[cell].range.high);
                (problem.focus.ignored.binary_search(clock).is_ok(), Vec::from_iter(ranges))
            };
            (Vec::from_iter(processes.iter().map(is_loosened)), Vec::from_iter(clocks.iter().map(treatment)))
        });
        let (mut members, mut groups, mut holders) =
            (Vec::new(), Vec::new(), BTreeMap::<usize, Holder>::new());
        for group in symmetry.groups {
            groups.push(members.len()..members.len() + group.members.len());
            for mut member in group.members {
                for (position, (&id, cells)) in member.ids.iter().zip(&group.holders).enumerate() {
                    cells.iter().for_each(|&cell| {
                        _ = holders.entry(cell).or_default().ids.insert(id, (members.len(), position))
                    });
                }
                member.cells.extend(member.clocks.iter().flat_map(recalled));
                members.push(member);
            }
        }
        let places = |count, indices: fn(&Member) -> Vec<usize>| {
            let mut places = vec![None; count];
            for (seat, member) in members.iter().enumerate() {
                indices(member)
                    .into_iter()
                    .enumerate()
                    .for_each(|(position, index)| places[index] = Some((seat, position)));
            }
            places
        };
        let of_cells = places(network.memory.state.len(), |member| member.cells.clone());
        let plain_cells = |member: &Member| {
            member.cells.iter().copied().filter(|cell| !holders.contains_key(cell)).collect()
        };
        (!groups.is_empty()).then_some(Self {
            of_processes: places(network.processes.len(), |member| {
                member.processes.iter().map(|id| id.index()).collect()
            }),
            of_clocks: places(network.clocks.len(), |member| {
                member.clocks.iter().map(|id| id.index()).collect()
            }),
            plain_cells: members.iter().map(plain_cells).collect(),
            holders: holders
                .into_iter()
                .map(|(cell, holder)| Holder { cell, place: of_cells[cell], ..holder })
                .collect(),
            members,
            groups,
        })
    }

    pub fn seat_of(&self, process: ProcessId) -> Option<usize> {
        self.of_processes[process.index()].map(|(seat, _)| seat)
    }

    pub(super) fn seat_of_clock(&self, clock: ClockId) -> Option<usize> {
        self.of_clocks[clock.index()].map(|(seat, _)| seat)
    }

    /// Whether `state` stays as it is when the member in `seat` trades places with the one before.
    pub fn are_twins(&self, seat: usize, state: &[i32]) -> bool {
        let is_named = |holder: &Holder| {
            holder.ids.get(&state[holder.cell]).is_some_and(|&(named, _)| named == seat || named + 1 == seat)
        };
        self.groups.iter().all(|group| group.start != seat)
            && self.members[seat]
                .cells
                .iter()
                .zip(&self.members[seat - 1].cells)
                .all(|(&a, &b)| state[a] == state[b])
            && !self.holders.iter().any(is_named)
    }

    /// Makes `target` what becomes of `state`.
    pub fn permute(&self, Permutation { from, to }: &Permutation, state: &[i32], target: &mut [i32]) {
        target.copy_from_slice(state);
        for (member, &from) in self.members.iter().zip(from) {
            member
                .cells
                .iter()
                .zip(&self.members[from].cells)
                .for_each(|(&new, &old)| target[new] = state[old]);
        }
        for Holder { cell, ids, .. } in &self.holders {
            if let Some(&(seat, position)) = ids.get(&target[*cell]) {
                target[*cell] = self.members[to[seat]].ids[position];
            }
        }
    }

    /// What `clock` is called afterwards.
    #[inline]
    pub fn new_name(&self, permutation: &Permutation, clock: ClockId) -> ClockId {
        self.of_clocks[clock.index()]
            .map_or(clock, |(seat, position)| self.members[permutation.to[seat]].clocks[position])
    }

    /// What it was called before.
    #[inline]
    pub fn old_name(&self, permutation: &Permutation, clock: ClockId) -> ClockId {
        self.of_clocks[clock.index()]
            .map_or(clock, |(seat, position)| self.members[permutation.from[seat]].clocks[position])
    }

    pub(super) fn new_process(&self, permutation: &Permutation, process: ProcessId) -> ProcessId {
        self.of_processes[process.index()]
            .map_or(process, |(seat, position)| self.members[permutation.to[seat]].processes[position])
    }

    /// What becomes of a `seed` that fits the network.
    pub fn permuted(&self, permutation: &Permutation, seed: &Seed) -> Seed {
        let (mut state, name) =
            (seed.state.clone(), |clock: Clock| Clock(self.new_name(permutation, ClockId(clock.0)).0));
        self.permute(permutation, &seed.state, &mut state);
        let renamed =
            |&Constraint { left, right, bound }| Constraint { left: name(left), right: name(right), bound };
        Seed { state, zone: seed.zone.iter().map(renamed).collect() }
    }
}

impl Permutation {
    pub(super) fn identity(seats: usize) -> Self {
        Self { from: (0..seats).collect(), to: (0..seats).collect() }
    }

    /// This one, and then the `next`.
    pub(super) fn then(&self, next: &Self) -> Self {
        Self {
            from: next.from.iter().map(|&seat| self.from[seat]).collect(),
            to: self.to.iter().map(|&seat| next.to[seat]).collect(),
        }
    }
}
