//! Few and small changes to a model's clock constants that give its queries a margin.
//!
//! A *candidate* is the user's own text with some numbers changed. It is read and checked like any model, so what is
//! proposed is exactly what was verified. The checks run wherever a [`Checker`] runs them.
//!
//! ```
//! use driftzone_engine::Delta;
//! use driftzone_model::Source;
//! use driftzone_repair::{Conclusion, Request, Threads, repair};
//!
//! let text = "clock x; bool done;
//!     process Job() { state busy { x <= 4 }, idle; init busy; trans busy -> idle { assign done = true; }; }
//!     process Reader() { state waits, reads; init waits; trans waits -> reads { guard x > 4; }; }
//!     system Job, Reader;";
//! let (model, query) = (Source::new("race.xta", text), Source::new("query", "A[] Reader.reads imply done"));
//! let report = repair(&model, &[query.into()], &Request::new(Delta::new(1, 2)), &Threads(1), &mut |_| {})?;
//! let Conclusion::Repaired(found) = report.conclusion else { panic!("{report:?}") };
//! assert_eq!(model.edited(&found.edits).text, text.replace("x > 4", "x > 5"));
//! # Ok::<(), driftzone_engine::Error>(())
//! ```

mod activity;
mod checks;
mod demand;
mod fault;
mod knobs;
mod report;
mod search;
mod shrink;
mod trial;
mod trials;

use std::collections::BTreeSet;
use std::time::Duration;

use activity::Activity;
pub use checks::{Checker, Threads};
use checks::{Checks, Halt};
pub use demand::{Demand, Standing};
use driftzone_engine::{Delta, Error, Memory};
use driftzone_model::{Diagnostic, Excerpt, Model, ProcessId, Source};
use fault::Fault;
use knobs::Knobs;
pub use report::{Change, Conclusion, Harm, Kept, Repair, Report};
use search::Search;
use trial::Examiner;
use trials::Trials;

/// What is asked of a repair.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The least that each query is to have. It is positive.
    pub margin: Delta,
    /// The processes whose bounds a margin loosens, or none for all.
    pub only: Vec<ProcessId>,
    /// Those whose bounds may not change.
    pub keep: Vec<ProcessId>,
    /// Whether a timer may be moved although a witness goes through it again and again.
    pub changes_periods: bool,
    /// For all of it.
    pub time_limit: Duration,
    /// For each process, in bytes.
    pub memory_limit: Option<u64>,
    /// Tells the memory of this process.
    pub gauge: Option<fn() -> Option<Memory>>,
}

impl Request {
    /// For this `margin`, within a minute.
    pub fn new(margin: Delta) -> Self {
        let (only, keep, changes_periods, memory_limit, gauge) = Default::default();
        Self { margin, only, keep, changes_periods, time_limit: Duration::from_secs(60), memory_limit, gauge }
    }
}

/// Looks for a repair of `model`. The `observer` is told how many candidates have been examined.
pub fn repair(
    model: &Source,
    queries: &[Excerpt],
    request: &Request,
    checker: &dyn Checker,
    observer: &mut dyn FnMut(usize),
) -> Result<Report, Error> {
    let (conclusion, (standings, candidates, refused, periods)) = (Conclusion::Unneeded, Default::default());
    let mut report = Report { conclusion, queries: standings, candidates, refused, periods };
    report.conclusion = match conclude(&Checks::new(checker, request), model, queries, &mut report, observer)
    {
        Ok(conclusion) => conclusion,
        Err(Halt::Unknown(reason)) => Conclusion::Unknown { reason },
        Err(Halt::Error(error)) => return Err(error),
    };
    Ok(report)
}

/// Fills in the rest of the `report` on its way.
fn conclude(
    checks: &Checks,
    source: &Source,
    queries: &[Excerpt],
    report: &mut Report,
    observer: &mut dyn FnMut(usize),
) -> Result<Conclusion, Halt> {
    let unreadable = |fault: Diagnostic| Halt::Error(Error::TooLarge(fault.to_string()));
    let model = Model::read(source).map_err(unreadable)?;
    let (bounds, timing) = (model.bounds().map_err(unreadable)?, model.timing(source, queries));
    let (network, queries) = model.with_any_queries(queries);
    report.queries = Standing::of_all(checks, source, &queries)?;
    let mut faults = Vec::new();
    for (query, standing) in report.queries.iter().enumerate() {
        let shortfall = standing.shortfall(&standing.before, checks.request.margin)?;
        faults.extend(shortfall.map(|shortfall| Fault::new(query, &shortfall, &network, &bounds)));
    }
    if faults.is_empty() {
        return Ok(Conclusion::Unneeded);
    }

    let activity = &Activity::of(checks, source, &network, &timing.templates)?;
    let knobs = &Knobs::new(checks, source, bounds, &timing);
    let mut order = Vec::from_iter(0..queries.len());
    order.sort_by_key(|&query| faults.iter().all(|fault| fault.query != query));
    let examiner = &Examiner { checks, knobs, activity, standings: &report.queries.clone(), order };
    let mut search = Search::run(Trials::new(examiner, observer), &faults).map_err(Halt::Error)?;
    report.candidates = search.trials.count();
    report.periods = Vec::from_iter(search.periods.clone());
    report.refused =
        search.harmful.drain(..).map(|(candidate, harm)| (knobs.changes(&candidate), harm)).collect();

    let Some(best) = search.best.take() else { return failure(&search, &faults) };
    report.queries.iter_mut().zip(best.outcomes).for_each(|(standing, after)| standing.after = after);
    Ok(Conclusion::Repaired(Repair {
        changes: knobs.changes(&best.candidate),
        edits: knobs.edits(&best.candidate),
        is_minimal: best.is_minimal,
        is_fewest: search.doubt(best.candidate.len()).is_none(),
        kept: activity.kept,
    }))
}

/// What follows from a `search` that has found no repair for the model's `faults`.
fn failure(search: &Search, faults: &[Fault]) -> Result<Conclusion, Halt> {
    let (Examiner { checks, knobs, standings, .. }, query) = (search.trials.examiner, search.stubborn);
    if let Some(reason) = search.doubt(usize::MAX).or(checks.is_time_up().then_some(checks::OUT_OF_TIME)) {
        return Err(Halt::Unknown(reason.to_owned()));
    }
    let recurring = || faults.iter().filter(|fault| fault.query == query).flat_map(Fault::recurring);
    let timers = Vec::from_iter(recurring().map(|used| used.clock.clone()).collect::<BTreeSet<_>>());
    let are_periods = timers.len() > 1
        && !checks.request.changes_periods
        && checks.request.keep.is_empty()
        && recurring().flat_map(|used| &used.bounds).all(|&bound| knobs.is_rigid(bound));
    let adds_up = || {
        let outcome = checks.under_drift(knobs.model, &standings[query].query);
        outcome.is_ok_and(|outcome| {
            outcome.is_robust() == Some(false) && outcome.lapse.is_some_and(|lapse| lapse.adds_up)
        })
    };
    Ok(if are_periods && adds_up() {
        Conclusion::BeyondRepair { query, timers }
    } else {
        Conclusion::NotFound { query }
    })
}
