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

use std::collections::VecDeque;
use std::time::Duration;

use driftzone_model::ClockId;

use super::exploration::{Effort, Explorer};
use crate::options::{Semantics, StableZones};
use crate::search::{Context, Halt};
use crate::semantics::{Detail, Error, Focus, Join, Problem};
use crate::witness::Witness;
use crate::zone_graph::largest_constants;

/// The turns double. As a rule a search goes on in its next turn from where it was stopped.
const FIRST_TURN: Duration = Duration::from_millis(10);
const MOST_DOUBLINGS: u32 = 30;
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Attempt {
    Precise,
    FewerClocks,
    Scouts,
    Hull,
    Joined,
}

impl<'a> Strategy<'a> {
    pub fn new(problem: &'a Problem, semantics: Semantics) -> Self {
        let is_drift = semantics == Semantics::Drift;
        let detail = match semantics {
            Semantics::Drift
                if problem.has_timed_conditions() || problem.has_differences() || problem.avoid.is_some() =>
            {
                Detail::Readings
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
            is_one_sided: is_drift && problem.can_be_one_sided(),
        }
    }

    /// The problem for a first search that may settle exact clocks too, if one is cheap enough to go before theirs.
    pub fn trial(&self, context: &Context) -> Option<Problem> {
        let is_cheap =
            self.detail == Detail::Transitions && context.options.stable_zones == StableZones::OnDemand;
        is_cheap.then(|| self.focused(if self.is_limit() { Attempt::Joined } else { Attempt::Precise }))
    }

    /// Takes in a witness of the trial that was refuted.
    pub fn learn(&mut self, trial: &Problem, witness: &Witness) -> Result<(), Error> {
        self.sharpen(Attempt::Joined, trial, witness).map(drop)
    }

    /// What the first `search` to succeed gives. It gets the problem under some focus.
    pub fn decide<T>(&mut self, context: &mut Context, mut search: impl Search<T>) -> Result<T, Halt> {
        let decided = context.within_limits(|context| self.take_turns(context, &mut search));
        context.cluster.clear_shelf();
        decided
    }

    fn take_turns<T>(&mut self, context: &mut Context, search: &mut impl Search<T>) -> Result<T, Halt> {
        let begin = |attempt| {
            let mut explorer = Explorer::new(self.semantics, Effort::Full);
            explorer.may_shelve = true;
            (attempt, explorer, 0)
        };
        let mut queue: VecDeque<_> = self.attempts(context).into_iter().map(begin).collect();
        let mut failure = Halt::Stuck("no search could decide it");
        // Scouts alone could prove nothing.
        while let Some((attempt, mut explorer, turns)) =
            queue.pop_front().filter(|next| next.0 != Attempt::Scouts || !queue.is_empty())
        {
            let length = if queue.is_empty() {
                Duration::MAX
            } else {
                (FIRST_TURN * attempt.share()).saturating_mul(1 << turns)
            };
            tracing::debug!(?attempt, ?length, detail = ?self.detail, "turn");
            match context
                .for_a_turn(length, |context| self.pursue(context, attempt, &mut explorer, turns, search))
            {
                Ok(Some(answer)) => return Ok(answer),
                Err(halt @ (Halt::Error(_) | Halt::Unsupported(_))) => return Err(halt),
                Err(halt) if context.monitor.is_over() => return Err(halt),
                Ok(None) if context.monitor.is_over() => return Err(context.monitor.overrun()),
                Ok(None) => queue.push_back((attempt, explorer, MOST_DOUBLINGS.min(turns + 1))),
                // Memory is short. From now on each has all of it, and starts afresh in each turn.
                Err(Halt::Unknown(_)) if explorer.may_shelve && !queue.is_empty() => {
                    queue.push_back((attempt, explorer, turns));
                    for (_, explorer, _) in &mut queue {
                        explorer.discard(context);
                        explorer.may_shelve = false;
                    }
                }
                Err(halt) => {
                    tracing::debug!(?attempt, reason = halt.reason(), "given up");
                    if attempt == Attempt::Precise {
                        failure = halt;
                    }
                }
            }
        }
        Err(failure)
    }

    /// Those that can work, in the order of their turns.
    fn attempts(&self, context: &Context) -> Vec<Attempt> {
        let problem = self.problem;
        let can_join = !problem.has_differences();
        let has_goal = problem.measures.is_empty() && (problem.avoid.is_none() || problem.has_trigger);
        let others = [
            (Attempt::FewerClocks, !problem.ignorable_clocks().is_empty()),
            (Attempt::Scouts, has_goal && problem.network.clocks.len() > 2),
            (Attempt::Hull, can_join),
            (Attempt::Joined, can_join),
        ];
        let has_others = self.is_limit() && context.options.stable_zones == StableZones::OnDemand;
        let others =
            others.into_iter().filter(|&(_, can_work)| has_others && can_work).map(|(attempt, _)| attempt);
        [Attempt::Precise].into_iter().chain(others).collect()
    }

    /// Searches again for as long as refuted witnesses make the `attempt` sharper. It has had so many `turns`.
    fn pursue<T>(
        &mut self,
        context: &mut Context,
        attempt: Attempt,
        explorer: &mut Explorer,
        turns: u32,
        search: &mut impl Search<T>,
    ) -> Result<T, Halt> {
        loop {
            context.monitor.begin_search(self.semantics);
            explorer.effort = match attempt {
                Attempt::Scouts => Effort::Scouts { aim: self.needed.clone(), seed: turns.into() },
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
            far: self.far,
        })
    }

    /// Learns why `witness`, which the `attempt` found for `problem`, is no run. Returns whether another go can help.
    fn sharpen(&mut self, attempt: Attempt, problem: &Problem, witness: &Witness) -> Result<bool, Error> {
        if witness.is_feasible(&problem.with_all_clocks())? {
            return Ok(self.remember());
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
            _ => false,
        })
    }

    /// Makes searches remember readings. Returns false if they did already, or there are none.
    fn remember(&mut self) -> bool {
        self.semantics == Semantics::Drift
            && std::mem::replace(&mut self.detail, Detail::Readings) != Detail::Readings
    }

    /// Takes in some clocks that refute `witness`, of which none is needless. Returns whether any are left to ignore.
    fn add_clocks(&mut self, problem: &Problem, witness: &Witness) -> Result<bool, Error> {
        let mut fewer = problem.with_all_clocks();
        for &clock in &problem.focus.ignored {
            fewer.focus.ignored.push(clock);
            if witness.is_feasible(&fewer)? {
                self.needed.extend(fewer.focus.ignored.pop());
            }
        }
        tracing::debug!(clocks = ?self.needed, "needed");
        Ok(!fewer.focus.ignored.is_empty())
    }

    fn is_limit(&self) -> bool {
        matches!(self.semantics, Semantics::Drift | Semantics::Guards)
    }
}

impl Attempt {
    /// The length of its turns.
    fn share(self) -> u32 {
        match self {
            Self::Precise => 4,
            Self::FewerClocks | Self::Joined => 2,
            Self::Scouts | Self::Hull => 1,
        }
    }
}
