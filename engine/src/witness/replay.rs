//! Witnesses, and their replay from an initial state with exact bounds.
//!
//! Only the choices of transitions are taken over from the search. The replay's zone starts at 0, takes exact
//! successors, and at the end of each leg becomes a stable zone that is proved afresh from the zone at hand; the
//! one that the search claims can only narrow that. So each of its valuations lies in the region of one that is
//! reachable in the limit, and no guard or query tells the two apart.
//!
//! With exact clocks only one round of a loop is replayed. That it can go on for ever rests on the search, which
//! closed it on an equal signature.
//!
//! With stopwatches the zones have too much, and can only refute. Linear constraints then have the last word.

use driftzone_dbm::Zone;
use serde::{Deserialize, Serialize};

use super::rational_timing::rational_delays;
use super::symbolic_run::{Claim, SymbolicRun};
use crate::drift::{Accelerator, Leg};
use crate::semantics::{Error, Path, Problem, RunError, Scale, Step};
use crate::zone_graph::Exact;

/// A way from an initial state, through any number of stable zones, to what a query asks about or to a fault.
#[derive(Clone, Debug, Serialize, Deserialize)]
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

/// The steps after a witness's last stable zone, with all their cuts as guards. The last one is the goal.
pub struct ConvexTail {
    pub exact: Exact,
    /// The valuations with which they start.
    pub entered: Zone,
    pub steps: Vec<Step>,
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

    /// The same choices, with each cycle taken once and no stable zone.
    pub fn without_legs(&self) -> Self {
        let tail = self.legs.iter().flat_map(|leg| &leg.choices).chain(&self.tail).copied().collect();
        Self { start: self.start.clone(), legs: Vec::new(), tail, ..*self }
    }

    /// How many choices those are.
    pub fn len(&self) -> usize {
        self.legs.iter().map(|leg| leg.choices.len()).sum::<usize>() + self.tail.len()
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
    fn last_run(&self, problem: &Problem) -> Result<Option<SymbolicRun>, Error> {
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

    /// Whether the clocks that `problem` heeds can take it: under drift, in the limit and with closed bounds.
    pub fn is_feasible(&self, problem: &Problem) -> Result<bool, Error> {
        if self.scale.is_drift() {
            Ok(self.outline(problem, |_| true)?.is_some())
        } else {
            Ok(self.last_run(problem)?.is_some())
        }
    }

    /// `None` unless it [is feasible](Witness::is_feasible).
    pub fn convex_tail(&self, problem: &Problem) -> Result<Option<ConvexTail>, Error> {
        if self.scale.is_drift() {
            return Ok(self.outline(problem, |_| true)?.and_then(|mut outline| {
                let steps = outline.stretches.pop()?.steps.into_iter().chain([outline.end]).collect();
                Some(ConvexTail { exact: Exact(Scale::CLOSED), entered: outline.entered, steps })
            }));
        }
        let exact = Exact(self.limit());
        let followed = self.follow_from(problem, exact)?;
        Ok(followed.map(|(entered, run)| ConvexTail { exact, entered, steps: run.convex_steps() }))
    }

    fn follow(&self, problem: &Problem, scale: Scale) -> Result<Option<SymbolicRun>, Error> {
        Ok(self.follow_from(problem, Exact(scale))?.map(|(_, run)| run))
    }

    /// The valuations with which the tail starts, and its run.
    fn follow_from(&self, problem: &Problem, exact: Exact) -> Result<Option<(Zone, SymbolicRun)>, Error> {
        let Some((legs, entered)) = self.through_legs(problem, exact)? else { return Ok(None) };
        let state = legs.last().map_or(&self.start, |leg| &leg.last);
        let run = SymbolicRun::follow(problem, exact, state, entered.clone(), &self.tail, self.claim)?;
        let Some(run) = run.filter(|run| legs.is_empty() || !is_tied(&run.path)) else { return Ok(None) };
        let is_real = !problem.has_stopwatches()
            || legs.is_empty() && rational_delays(problem, &run, exact.0, self.claim)?.is_some();
        Ok(is_real.then_some((entered, run)))
    }

    /// The paths of its legs, and the valuations that they lead to, if any.
    pub(super) fn through_legs(
        &self,
        problem: &Problem,
        exact: Exact,
    ) -> Result<Option<(Vec<Path>, Zone)>, Error> {
        let (network, accelerator) = (&*problem.network, Accelerator::new(problem, &self.scale));
        let (mut paths, mut zone) = (Vec::<Path>::new(), Zone::zero(network.clocks.len() - 1));
        for Leg { choices, cycle_length, stable } in &self.legs {
            let path = Path::new(problem, paths.last().map_or(&self.start, |path| &path.last), choices)?;
            let cycle = &path.steps[choices.len() - cycle_length..];
            let is_cycle = path.fault.is_none() && cycle.first().is_some_and(|step| step.source == path.last);
            let claimed = stable.exact_zone(network).filter(|_| is_cycle).ok_or_else(Error::broken_trail)?;
            let Some(entered) =
                exact.post(zone, &path.steps).filter(|_| !path.is_blocked() && !is_tied(&path))
            else {
                return Ok(None);
            };
            // With strict bounds the cycle's zone may be smaller than the one that was added.
            let Some(next) =
                accelerator.prove(exact, cycle, &choices[choices.len() - cycle_length..], &entered, &claimed)
            else {
                return Ok(None);
            };
            zone = next;
            paths.push(path);
        }
        Ok(Some((paths, zone)))
    }
}

/// Nothing is proved of stable zones where clocks are subtracted or copied.
fn is_tied(path: &Path) -> bool {
    path.steps.iter().any(|step| step.tied_clocks().next().is_some())
}
