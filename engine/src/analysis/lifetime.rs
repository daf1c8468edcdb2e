//! How long a query holds out at one given drift.
//!
//! From above, that is bounded by any run at this drift that has been replayed. From below, by a search of the
//! [stretched](Stretching) network, which has all such runs and more. It goes by the earliest time first, so wherever it is
//! stopped, nothing fails before the time that it has got to. If it ends without a goal or a fault, nothing ever does.
//! If it finds a way there, that may be a drifting run too, and is then the first failure to within the stretching.

use std::iter::successors;
use std::time::Duration;

use driftzone_model::Stretching;

use super::exploration::{Conclusion, Explorer};
use crate::options::{Drift, Semantics};
use crate::search::{Context, Halt, earliest_witness};
use crate::semantics::Problem;
use crate::witness::{DriftingRun, Failure, Time};
use crate::zone_graph::largest_constants;

const NO_RUN: &str =
    "the search, whose bounds are looser still, has a path that fails then, but that could not be replayed";
const TIME_FOR_A_SEARCH: Duration = Duration::from_secs(5);
/// The stretched network's unit is no finer than this, unless the drift is.
const FINE_ENOUGH: u32 = 1 << 20;
/// In the stretched network's units. Later times count as this one.
const HORIZON: i64 = 1 << 52;

/// What becomes of a query if clock rates are off by up to some amount.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lifetime {
    /// That amount.
    pub drift: Drift,
    /// Whether the verdict of exact clocks holds for ever, if that is known. A query's own bounds are on readings here.
    pub is_tolerated: Option<bool>,
    /// If not: it is proved to hold until then.
    pub safe_until: Option<Time>,
    /// A run on which it does not.
    pub failure: Option<Failure>,
    /// Why no more is known, unless the search came to its end.
    pub doubt: Option<String>,
}

impl Lifetime {
    /// Of which nothing more is known.
    pub fn new(drift: Drift, is_tolerated: Option<bool>) -> Self {
        Self { drift, is_tolerated, safe_until: None, failure: None, doubt: None }
    }

    /// Adds all that a search of `problem` shows, and returns the run to a failure that it has found.
    pub(super) fn search(&mut self, context: &mut Context, problem: &Problem) -> Option<DriftingRun> {
        let (problem, drift) = (&problem.in_parts(), self.drift);
        let (mut safe_until, mut unit) = (0, 1);
        let search = |context: &mut Context| {
            let (stretched, parts) = stretched(problem, drift)?;
            unit = parts.into();
            context.monitor.begin_search(Semantics::Drift);
            if self.is_tolerated.is_none() && is_safe_for_ever(context, &stretched) {
                return Ok(None);
            }
            earliest_witness(context, &stretched.timed(HORIZON), &mut safe_until)
        };
        let found = context.on_the_side(TIME_FOR_A_SEARCH, search);
        if let Ok(None) = found {
            debug_assert_eq!(self.is_tolerated, None, "the stretched network lacks a run that was replayed");
            self.is_tolerated = self.is_tolerated.or(Some(true));
            return None;
        }
        self.safe_until = (safe_until > 0).then(|| Time::new(safe_until.min(HORIZON), unit));
        if let Some(estimate @ Failure { estimated_from: Some(_), .. }) = &mut self.failure {
            estimate.time = estimate.time.max(self.safe_until.unwrap_or_default().ceil());
        }
        let witness = found.inspect_err(|halt| self.doubt = Some(halt.reason())).ok()??;
        let replay = |_: &mut Context| Ok(Failure::along(problem, &witness, drift)?);
        let Ok(Some((failure, run))) = context.on_the_side(TIME_FOR_A_SEARCH, replay) else {
            let is_open = self.failure.as_ref().is_none_or(|failure| failure.estimated_from.is_some());
            self.doubt = is_open.then(|| NO_RUN.to_owned());
            return None;
        };
        let failures = self.failure.take().into_iter().chain([failure]);
        self.failure = failures.min_by_key(|failure| (failure.estimated_from.is_some(), failure.time));
        self.is_tolerated = Some(false);
        Some(run)
    }
}

/// By an ordinary search, which has all the reductions. It gets half of the time.
fn is_safe_for_ever(context: &mut Context, stretched: &Problem) -> bool {
    let turn = context.monitor.time_left().unwrap_or_default() / 2;
    let search = |context: &mut Context| {
        context.on_one_thread(|context| Explorer::exact().explore(context, stretched))
    };
    matches!(context.for_a_turn(turn, search), Ok(Conclusion::Complete(_)))
}

/// No clock is tested beyond this, even by way of one that is set from it.
pub(super) fn largest_bound(problem: &Problem) -> i64 {
    largest_constants(problem).into_iter().fold(0, i64::max) + i64::from(problem.network.largest_reset)
}

/// With what a time unit has become.
fn stretched(problem: &Problem, drift: Drift) -> Result<(Problem, u32), Halt> {
    if problem.avoid.is_some() || problem.goal.mentions_deadlock() {
        return Err(Halt::Stuck("no search bounds the time before a deadlock or a liveness failure"));
    }
    if problem.has_differences() || problem.has_stopwatches() {
        return Err(Halt::Stuck("no search bounds the time with clock differences or stopwatches"));
    }
    let largest = largest_bound(problem);
    let (error, parts) = drift.epsilon().into();
    // Upper bounds are exact in any multiple of this unit, and lower ones too in that by `parts + error`.
    let multiple = (FINE_ENOUGH / (parts - error)).clamp(1, parts.saturating_add(error));
    let with = |unit| {
        let stretching = Stretching::new(unit, (error, parts), largest.try_into().ok()?)?;
        Some((problem.stretched(stretching)?, unit))
    };
    let mut units =
        successors(Some(multiple * (parts - error)), |unit| Some(unit / 2).filter(|&unit| unit > 0));
    units.find_map(with).ok_or(Halt::Stuck("the constants are too large to search with"))
}
