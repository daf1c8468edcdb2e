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
mod conclude;
mod demand;
mod edges;
mod fault;
mod goals;
mod knobs;
mod report;
mod search;
mod shrink;
mod timers;
mod trial;
mod trials;

use std::time::Duration;

pub use checks::{Checker, Threads};
use checks::{Checks, Halt};
use conclude::conclude;
pub use demand::{Demand, Standing};
use driftzone_engine::{Delta, Error, Memory};
use driftzone_model::{Excerpt, ProcessId, Source};
pub use report::{Change, Conclusion, Harm, Kept, Repair, Report};

/// What is asked of a repair.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The least that each query is to have. It is positive.
    pub margin: Delta,
    /// The positions of the queries that are to have it, or none for all. The others keep their verdicts, and stay robust if they are.
    pub picked: Vec<usize>,
    /// The processes whose bounds a margin loosens, or none for all.
    pub only: Vec<ProcessId>,
    /// Those whose bounds may not change.
    pub keep: Vec<ProcessId>,
    /// Whether a timer may be moved although an error adds up along it.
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
        let (picked, only, keep, changes_periods, memory_limit, gauge) = Default::default();
        Self {
            margin,
            picked,
            only,
            keep,
            changes_periods,
            time_limit: Duration::from_secs(60),
            memory_limit,
            gauge,
        }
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
