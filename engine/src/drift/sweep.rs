//! The exhaustive strategy's second half: Algorithm 2 of Kordy, Langerak, Mauw and Polderman.
//!
//! From the full zone at a marked state, all of its strongly connected set is explored, again and again,
//! until the zones that come back no longer shrink. The paper adds those zones. That is unsound unless every
//! cycle resets every clock, so here they only name the cycles, which then face the usual test.

use std::time::{Duration, Instant};

use driftzone_dbm::Zone;
use hashbrown::{HashMap, HashSet};

use crate::semantics::{Choices, Path, Problem, Scale, Stepper};
use crate::zone_graph::Exact;

/// The part of a call that asks for the exhaustive strategy.
#[derive(Clone, Debug)]
pub struct Sweep {
    /// The discrete states of the strongly connected set.
    pub states: Vec<Vec<i32>>,
    /// After so long, the call makes do with the cycles that it has.
    pub patience: Duration,
}

/// A zone, and the choices that have led to it from the marked state.
type Walk = (Zone, Vec<u32>);

pub struct Sweeper<'a> {
    problem: &'a Problem,
    largest: &'a [i64],
    deadline: Option<Instant>,
    members: HashSet<&'a [i32]>,
}

impl<'a> Sweeper<'a> {
    pub fn new(problem: &'a Problem, largest: &'a [i64], sweep: &'a Sweep) -> Self {
        let members = sweep.states.iter().map(Vec::as_slice).collect();
        Self { problem, largest, deadline: Instant::now().checked_add(sweep.patience), members }
    }

    /// The cycles along which the zones of the greatest fixpoint come back to `marked`.
    pub fn cycles(&self, marked: &[i32]) -> Vec<Vec<u32>> {
        let mut current = vec![(Zone::universe(self.largest.len() - 1), Vec::new())];
        for _ in 0..self.largest.len().pow(2) {
            let next = self.round(marked, &current);
            let has_settled =
                current.iter().all(|(zone, _)| next.iter().any(|(other, _)| other.includes(zone)));
            current = next;
            if has_settled {
                break;
            }
        }
        current.into_iter().map(|(_, choices)| choices).collect()
    }

    /// The largest zones with which a walk from `starts` first returns to `marked`.
    fn round(&self, marked: &[i32], starts: &[Walk]) -> Vec<Walk> {
        let (exact, mut stepper, mut listed) =
            (Exact(Scale::CLOSED), Stepper::of(self.problem), Choices::default());
        let mut open: Vec<(Vec<i32>, Walk)> =
            starts.iter().map(|(zone, _)| (marked.to_vec(), (zone.clone(), Vec::new()))).collect();
        let (mut seen, mut returned) = (HashMap::<Vec<i32>, Vec<Zone>>::new(), Vec::<Walk>::new());
        while let Some((state, (zone, choices))) =
            open.pop().filter(|_| self.deadline.is_none_or(|deadline| Instant::now() < deadline))
        {
            // The full zone has valuations that no run has, so a fault here proves nothing.
            let count = stepper.list(&state, &mut listed).map_or(0, |()| listed.len() as u32);
            for (choice, path) in (0..count)
                .filter_map(|choice| Some((choice, Path::new(self.problem, &state, &[choice]).ok()?)))
            {
                let stays_inside =
                    path.fault.is_none() && !path.is_blocked() && self.members.contains(path.last.as_slice());
                let next = stays_inside
                    .then(|| exact.normalise(&exact.post(zone.clone(), &path.steps)?, self.largest))
                    .flatten();
                let known = seen.entry_ref(path.last.as_slice()).or_default();
                let Some(next) = next.filter(|next| !known.iter().any(|known| known.includes(next))) else {
                    continue;
                };
                known.retain(|known| !next.includes(known));
                known.push(next.clone());
                let walk = (next, [&choices[..], &[choice]].concat());
                if path.last == marked {
                    returned.retain(|(known, _)| !walk.0.includes(known));
                    returned.push(walk);
                } else {
                    open.push((path.last, walk));
                }
            }
        }
        returned
    }
}
