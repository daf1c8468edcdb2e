//! Witnesses, and their replay from an initial state with exact bounds.
//!
//! Only the choices of transitions are taken over from the search. The replay's zone starts at 0, takes exact
//! successors, and at the end of each leg becomes a stable zone that is proved afresh from the zone at hand; the
//! one that the search claims can only narrow that. So each of its valuations lies in the region of one that is
//! reachable in the limit, and no guard or query tells the two apart.
//!
//! Of a loop only one round is replayed. That it can go on for ever rests on the search, which closed it on an
//! equal signature.

use driftzone_dbm::Zone;

use super::symbolic_run::{Claim, SymbolicRun};
use crate::drift::{Accelerator, Leg};
use crate::semantics::{Error, Path, Problem, RunError, Scale};
use crate::zone_graph::Exact;

/// A way from an initial state, through any number of stable zones, to what a query asks about or to a fault.
#[derive(Clone, Debug)]
pub struct Witness {
    pub start: Vec<i32>,
    pub legs: Vec<Leg>,
    /// The choices after the last stable zone.
    pub tail: Vec<u32>,
    pub claim: Claim,
    /// That of the search that found it.
    pub scale: Scale,
}

/// What a witness turns out to show.
#[derive(Debug, PartialEq, Eq)]
pub enum Replay {
    Goal,
    Fault(RunError),
    /// The path needs more than an infinitesimal error.
    Infeasible,
}

impl From<Option<SymbolicRun>> for Replay {
    fn from(run: Option<SymbolicRun>) -> Self {
        run.map_or(Self::Infeasible, |run| run.path.fault.map_or(Self::Goal, Self::Fault))
    }
}

impl Witness {
    /// A path of exact clocks.
    pub fn exact(start: Vec<i32>, choices: Vec<u32>, claim: Claim) -> Self {
        Self { start, legs: Vec::new(), tail: choices, claim, scale: Scale::EXACT }
    }

    /// Reads strict bounds as its search did.
    pub fn replay(&self, problem: &Problem) -> Result<Replay, Error> {
        self.last_run(problem).map(Replay::from)
    }

    /// Keeps strict bounds strict.
    pub fn replay_as_written(&self, problem: &Problem) -> Result<Replay, Error> {
        self.follow(problem, Scale { is_closed: false, ..self.limit() }).map(Replay::from)
    }

    /// The run of the tail, if [`Witness::replay`] gets to its end.
    pub fn last_run(&self, problem: &Problem) -> Result<Option<SymbolicRun>, Error> {
        self.follow(problem, self.limit())
    }

    /// Its scale, without any infinitesimal slack.
    fn limit(&self) -> Scale {
        if self.scale.is_limit {
            Scale { is_closed: self.scale.is_closed, ..Scale::EXACT }
        } else {
            self.scale
        }
    }

    fn follow(&self, problem: &Problem, scale: Scale) -> Result<Option<SymbolicRun>, Error> {
        let (network, exact) = (&*problem.network, Exact(scale));
        let accelerator = Accelerator::new(problem, &self.scale);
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
