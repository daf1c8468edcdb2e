//! The one place where searches are chosen for a verdict in the limit.
//!
//! The precise search can decide nearly everything, given the time. Cheaper *attempts* often decide at once what it
//! cannot in hours, but each fails on some models, and none can be told in advance. So they take turns with it, and
//! the turns grow. Each has all the runs of the model and has its witnesses replayed, so whichever ends first is right.
//!
//! | attempt | good where |
//! | --- | --- |
//! | with fewer clocks | timers run free that the query does not care about |
//! | scouts | a few of many clocks must drift far |
//! | one hull for each discrete state | timers run free, and the proof needs only their bounds |
//! | joined zones | simultaneous events come in every order |
//!
//! A witness that fails its replay sharpens the attempt that found it.

mod assistance;
mod lazy;
mod one_sided;
mod turns;

use std::time::{Duration, Instant};

pub use assistance::on_the_fly;
use driftzone_model::ClockId;
pub use lazy::explore_lazily;
pub use one_sided::one_sided_first;
use turns::{Attempt, Contender, Turns};

use super::exploration::{Effort, Explorer};
use super::polyhedra::patiently;
use crate::options::{Semantics, StableZones};
use crate::search::{Context, Halt};
use crate::semantics::{Detail, Error, Focus, Join, Problem};
use crate::witness::Witness;
use crate::zone_graph::largest_constants;

const TIED: &str = "a witness was found, but no run could be shown to follow it; that can be for clocks that it subtracts or copies";
const WITH_STOPWATCHES: &str = "with stopwatches, imprecise clocks are not searched for clock differences, or for the runs of a liveness query";
/// How often [`Focus::far`] grows, and by what factor.
const FARTHER: (u32, u32) = (3, 8);

/// Decides a problem with the help of an explorer, or tells why not.
pub trait Search<T>: FnMut(&mut Context, &Problem, &mut Explorer) -> Result<T, Halt> {}

impl<T, F: FnMut(&mut Context, &Problem, &mut Explorer) -> Result<T, Halt>> Search<T> for F {}

pub struct Strategy<'a> {
    problem: &'a Problem,
    semantics: Semantics,
    /// What all attempts have learnt.
    detail: Detail,
    far: u32,
    times_farther: u32,
    /// The clocks that have refuted some witness.
    needed: Vec<ClockId>,
    is_finest: bool,
    is_one_sided: bool,
    /// The trial has found a stable zone.
    pub adds_up: bool,
    /// As in [`Focus`].
    pub counts_grazes: bool,
}

impl<'a> Strategy<'a> {
    pub fn new(problem: &'a Problem, semantics: Semantics) -> Self {
        let is_drift = semantics == Semantics::Drift;
        let detail = match semantics {
            // What branches remember of readings is not true of a clock that stands still.
            _ if problem.has_stopwatches() => Detail::Transitions,
            Semantics::Drift
                if problem.has_timed_conditions() || problem.has_differences() || problem.avoid.is_some() =>
            {
                Detail::Cells
            }
            Semantics::Guards if problem.has_timed_conditions() => Detail::Parts,
            _ => Detail::Transitions,
        };
        let largest = || largest_constants(problem).into_iter().max().unwrap_or(0);
        let far = if is_drift && problem.has_differences() {
            u32::try_from(2 * largest() + 2).unwrap_or(u32::MAX)
        } else {
            0
        };
        Self {
            problem,
            semantics,
            detail,
            far,
            times_farther: 0,
            needed: Vec::new(),
            is_finest: false,
            adds_up: false,
            counts_grazes: false,
            is_one_sided: is_drift && problem.can_be_one_sided(),
        }
    }

    /// The problem for a first search that may settle exact clocks too, if one is cheap enough to go before theirs.
    pub fn trial(&self, context: &Context) -> Option<Problem> {
        let is_cheap = self.detail == Detail::Transitions
            && self.objection().is_none()
            && context.options.stable_zones == StableZones::OnDemand;
        is_cheap.then(|| self.focused(if self.is_limit() { Attempt::Joined } else { Attempt::Precise }))
    }

    /// Takes in a witness of the trial that was refuted.
    pub fn learn(&mut self, trial: &Problem, witness: &Witness) -> Result<(), Error> {
        self.sharpen(Attempt::Joined, trial, witness).map(drop)
    }

    /// What the first `search` to succeed gives. It gets the problem under some focus.
    pub fn decide<T>(&mut self, context: &mut Context, mut search: impl Search<T>) -> Result<T, Halt> {
        let problem = self.problem;
        if let Some(reason) = self.objection() {
            return Err(Halt::Stuck(reason));
        }
        let take_turns =
            |context: &mut Context| context.within_limits(|context| self.take_turns(context, &mut search));
        let decided = patiently(context, problem, take_turns);
        context.clear_shelf();
        decided
    }

    /// Why the zones of a search would not have all the runs, if so.
    fn objection(&self) -> Option<&'static str> {
        let problem = self.problem;
        let needs_branches =
            self.semantics == Semantics::Drift && (problem.has_differences() || problem.avoid.is_some());
        (problem.has_stopwatches() && (needs_branches || problem.subtracts_stopwatches()))
            .then_some(WITH_STOPWATCHES)
    }

    fn take_turns<T>(&mut self, context: &mut Context, search: &mut impl Search<T>) -> Result<T, Halt> {
        let begin = |attempt| {
            let explorer = Explorer::new(self.semantics, Effort::Full).shelving();
            Contender { attempt, explorer, used: Duration::ZERO }
        };
        let contenders = self.attempts(context).into_iter().map(begin).collect();
        let mut turns = Turns { contenders, exact: context.monitor.elapsed(), adds_up: self.adds_up };
        let mut failure = Halt::Stuck("no search could decide it");
        while let Some((mut next, length)) = turns.next() {
            tracing::debug!(attempt = ?next.attempt, ?length, detail = ?self.detail, "turn");
            let began = Instant::now();
            let result = context.for_a_turn(length, |context| self.pursue(context, &mut next, search));
            next.used += began.elapsed();
            turns.adds_up |= context.statistics.stable_zones > 0;
            match result {
                Ok(answer) => return Ok(answer),
                Err(halt @ (Halt::Error(_) | Halt::Unsupported(_))) => return Err(halt),
                Err(Halt::TurnIsOver) if !context.monitor.is_turn_over() => turns.contenders.push(next),
                Err(halt) if context.monitor.is_over() || context.monitor.is_turn_over() => return Err(halt),
                // Memory is short. From now on each has all of it, and starts afresh in each turn.
                Err(Halt::Unknown(_)) if next.explorer.may_shelve && !turns.contenders.is_empty() => {
                    turns.contenders.push(next);
                    for Contender { explorer, .. } in &mut turns.contenders {
                        explorer.discard(context);
                        explorer.may_shelve = false;
                    }
                }
                Err(Halt::Refuted(_)) if next.attempt == Attempt::Precise && self.problem.ties_clocks() => {
                    failure = Halt::Stuck(TIED)
                }
                Err(halt) if next.attempt == Attempt::Precise => failure = halt,
                Err(halt) => tracing::debug!(attempt = ?next.attempt, reason = halt.reason(), "given up"),
            }
        }
        Err(failure)
    }

    /// Those that can work, in the order of their turns.
    fn attempts(&self, context: &Context) -> Vec<Attempt> {
        let problem = self.problem;
        let has_goal = problem.measures.is_empty() && (problem.avoid.is_none() || problem.has_trigger);
        let has_others = self.is_limit() && context.options.stable_zones == StableZones::OnDemand;
        let others = [
            (Attempt::FewerClocks, !problem.ignorable_clocks().is_empty()),
            // Its slack may pass for a unit. With stopwatches a clock's limit may be a fraction, which that would hide.
            (
                Attempt::Hull,
                !problem.has_stopwatches()
                    || problem.query_constraints().count() + problem.measured_clocks().count() == 0,
            ),
            (Attempt::Joined, true),
            (Attempt::Scouts, has_goal && problem.network.clocks.len() > 2 && !problem.has_stopwatches()),
        ];
        let others =
            others.into_iter().filter(|&(_, can_work)| has_others && can_work).map(|(attempt, _)| attempt);
        [Attempt::Precise].into_iter().chain(others).collect()
    }

    /// Searches again for as long as refuted witnesses make the `attempt` sharper.
    fn pursue<T>(
        &mut self,
        context: &mut Context,
        &mut Contender { attempt, ref mut explorer, .. }: &mut Contender,
        search: &mut impl Search<T>,
    ) -> Result<T, Halt> {
        loop {
            context.monitor.begin_search(self.semantics);
            explorer.effort = match attempt {
                Attempt::Scouts => Effort::Scouts { aim: self.needed.clone() },
                Attempt::Precise if self.is_finest => Effort::Finest,
                _ => Effort::Full,
            };
            let problem = self.focused(attempt);
            match search(context, &problem, explorer) {
                Err(Halt::Refuted(witness)) if self.sharpen(attempt, &problem, &witness)? => {}
                // Slack can let time pass where a reading stands still.
                Err(Halt::Stuck(_)) if attempt == Attempt::Precise && self.remember() => {}
                result => return result,
            }
        }
    }

    fn focused(&self, attempt: Attempt) -> Problem {
        let (mut ignored, join) = match attempt {
            Attempt::Precise | Attempt::Scouts => (Vec::new(), Join::Never),
            Attempt::FewerClocks => (self.problem.ignorable_clocks(), Join::Alike),
            Attempt::Hull => (Vec::new(), Join::Always),
            Attempt::Joined => (Vec::new(), Join::Alike),
        };
        ignored.retain(|clock| !self.needed.contains(clock));
        self.problem.focused(Focus {
            detail: self.detail,
            ignored,
            join,
            is_one_sided: self.is_one_sided,
            counts_grazes: self.counts_grazes,
            far: self.far,
            ..Focus::default()
        })
    }

    /// Learns why `witness`, which the `attempt` found for `problem`, is no run. Returns whether another go can help.
    fn sharpen(&mut self, attempt: Attempt, problem: &Problem, witness: &Witness) -> Result<bool, Error> {
        if witness.is_feasible(&problem.with_all_clocks())? {
            return Ok(self.remember() || attempt == Attempt::Scouts);
        }
        Ok(match attempt {
            Attempt::FewerClocks if witness.is_feasible(problem)? => self.add_clocks(problem, witness)?,
            Attempt::Precise | Attempt::FewerClocks | Attempt::Joined if problem.focus.is_one_sided => {
                self.is_one_sided = false;
                true
            }
            Attempt::Precise if self.far > 0 && self.times_farther < FARTHER.0 => {
                (self.far, self.times_farther) = (self.far.saturating_mul(FARTHER.1), self.times_farther + 1);
                true
            }
            // Its widths may have come too near a unit, or it has crept where a reading stands still.
            Attempt::Precise => {
                self.remember() | (self.is_limit() && !std::mem::replace(&mut self.is_finest, true))
            }
            _ => attempt == Attempt::Scouts,
        })
    }

    /// Makes searches remember readings. Returns false if they did already, or there are none.
    fn remember(&mut self) -> bool {
        self.semantics == Semantics::Drift
            && !self.problem.has_stopwatches()
            && std::mem::replace(&mut self.detail, Detail::Readings) != Detail::Readings
    }

    /// Takes in some clocks that refute `witness`, of which none is needless. Returns whether any are left to ignore.
    fn add_clocks(&mut self, problem: &Problem, witness: &Witness) -> Result<bool, Error> {
        let needed = lazy::needed_clocks(problem, witness)?;
        self.needed.extend(&needed);
        Ok(needed.len() < problem.focus.ignored.len())
    }

    fn is_limit(&self) -> bool {
        matches!(self.semantics, Semantics::Drift | Semantics::Guards)
    }
}
