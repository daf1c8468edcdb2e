//! Witnesses, and their replay from an initial state with exact bounds.
//!
//! The replay trusts nothing that the search computed: only the choices of transitions are taken over.

use driftzone_dbm::Zone;

use super::symbolic_run::{Claim, SymbolicRun};
use crate::analysis::Error;
use crate::drift::Accelerator;
use crate::semantics::{Exact, Path, Problem, RunError, Scale, Seed};

/// A way from an initial state, through any number of stable zones, to what a query asks about or to a fault.
#[derive(Clone, Debug)]
pub struct Witness {
    pub start: Vec<i32>,
    pub legs: Vec<Leg>,
    /// The choices after the last stable zone.
    pub tail: Vec<u32>,
    pub claim: Claim,
}

/// A path whose last steps are a cycle, along which the error adds up until all of `stable` is reached.
#[derive(Clone, Debug)]
pub struct Leg {
    pub choices: Vec<u32>,
    pub cycle_length: usize,
    pub stable: Seed,
}

/// What a witness turns out to show.
#[derive(Debug, PartialEq, Eq)]
pub enum Replay {
    Goal,
    Fault(RunError),
    /// The path needs more than an infinitesimal error.
    Infeasible,
}

impl Witness {
    /// Replays what a search under `searched` found. Strict bounds are read as closed if `is_closed`.
    pub fn replay(&self, problem: &Problem, searched: &Scale, is_closed: bool) -> Result<Replay, Error> {
        let run = self.last_run(problem, searched, is_closed)?;
        Ok(run.map_or(Replay::Infeasible, |run| run.path.fault.map_or(Replay::Goal, Replay::Fault)))
    }

    /// The run of the tail, if the replay gets to its end.
    pub fn last_run(
        &self,
        problem: &Problem,
        searched: &Scale,
        is_closed: bool,
    ) -> Result<Option<SymbolicRun>, Error> {
        let network = &*problem.network;
        let exact = Exact(Scale { is_closed, ..if searched.is_limit { Scale::EXACT } else { *searched } });
        let accelerator = Accelerator::new(problem, searched);
        let (mut state, mut zone) = (self.start.clone(), Zone::zero(network.clocks.len() - 1));
        for Leg { choices, cycle_length, stable } in &self.legs {
            let path = Path::new(network, &state, choices)?;
            let cycle = &path.steps[choices.len() - cycle_length..];
            let is_cycle = path.fault.is_none() && cycle.first().is_some_and(|step| step.source == path.last);
            let claimed = stable.exact_zone(network).filter(|_| is_cycle).ok_or_else(Error::broken_trail)?;
            let Some(entered) = exact.post(zone, &path.steps).filter(|_| !path.is_blocked()) else {
                return Ok(None);
            };
            // With strict bounds the cycle's zone may be smaller than the one that was added.
            let proved = accelerator.prove(exact, cycle, &entered);
            let usable = proved.iter().filter_map(|zone| zone.intersect(&claimed));
            let Some(next) = usable.max_by_key(|zone| *zone == claimed) else { return Ok(None) };
            (state, zone) = (path.last, next);
        }
        SymbolicRun::follow(problem, exact, &state, zone, &self.tail, self.claim)
    }
}
