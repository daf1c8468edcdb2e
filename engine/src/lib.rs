//! Model checking of networks of timed automata, with exact clocks and with imprecise ones.
//!
//! [`check`] answers any query, by choosing one of the analyses: [`reachability`], [`liveness`], [`extremes`], [`bounds`], [`margin`] or
//! [`integration`]. Their searches run on a [`Cluster`] of [`Host`]s: [`InProcess`] for threads, or any other that can
//! carry the same calls. The crate knows of no network, and of no files but its [`Checkpoints`] and the states that outgrow their [`Room`].
//!
//! ```
//! use std::ops::ControlFlow::Continue;
//! use driftzone_engine::{InProcess, Options, Verdict, check};
//! use driftzone_model::{Model, Source};
//!
//! let text = "clock x; process P() { state a { x <= 1 }, b; init a; trans a -> b { guard x >= 2; }; } system P;";
//! let model = Model::read(&Source::new("tiny.xta", text))?;
//! let (network, queries) = model.with_queries(&[Source::new("query", "A[] not P.b").into()])?;
//! let outcome = check(&network, &queries[0], &Options::default(), &mut InProcess::new(2), &mut |_| Continue(()))?;
//! assert_eq!((outcome.is_robust(), outcome.verdict), (Some(true), Verdict::Satisfied));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analysis;
mod drift;
mod linear;
mod options;
mod search;
mod semantics;
mod storage;
mod witness;
mod zone_graph;

pub use analysis::{
    Affine, Analysis, Breach, Clause, End, Evidence, Extent, Extreme, Integration, Lifetime, Margin, Outcome,
    ParametricBound, ParametricZone, Span, Verdict, Verdicts, bounds, check, extremes, integration, liveness,
    margin, parametric_zones, probe, reachability,
};
pub use drift::{Call, History, StableZone, Sweep};
pub use driftzone_alarm::{Alarm, checkpoint};
pub use options::{
    Concern, Delta, Drift, Engine, ExtremesOptions, IntegrationOptions, Limits, LivenessOptions,
    MarginOptions, Memory, Mode, Optimum, Options, Order, ReachabilityOptions, Reduce, Reduction,
    SearchOptions, Semantics, StableZones, parse_delta,
};
pub use search::{
    Agenda, Batch, Checkpoints, Cluster, Context, Counts, Cue, Directive, Finding, Host, HostStatistics,
    InProcess, Link, News, Observer, Operator, Pass, Plan, Precision, Probe, Probed, Progress, Reading,
    Record, Room, Run, SearcherId, ShardMap, Standing, Statistics, Status, Trail, Uplink, Wish,
};
pub use semantics::{
    Detail, Ending, Error, Focus, Join, Move, Problem, Readings, Repetition, RunError, Scale, Seed, Snapshot,
    Trace,
};
pub use storage::{Folder, Part};
pub use witness::{Culprit, Failure, Lapse, Place, SymbolicState, Time};
