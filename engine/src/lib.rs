//! Reachability in networks of timed automata, with exact clocks and with imprecise ones.
//!
//! [`check`] answers a query. Its searches run on a [`Cluster`] of [`Host`]s: [`InProcess`] for threads,
//! or any other that can carry the same calls. The crate does no I/O.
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
mod options;
mod search;
mod semantics;
mod witness;
mod zone_graph;

pub use analysis::{
    Affine, Breach, Clause, Concern, Culprit, Error, Extent, Extreme, Finding, HostStatistics, Integration,
    IntegrationOptions, Margin, Outcome, ParametricBound, ParametricZone, Probe, Probed, Reading, Run,
    Statistics, Verdict, check, parametric_zones, probe,
};
pub use drift::{Call, History, StableZone, Sweep};
pub use driftzone_alarm::{Alarm, checkpoint};
pub use options::{Delta, Engine, MarginOptions, Options, Semantics, StableZones, parse_delta};
pub use search::{
    Batch, Cluster, Counts, Directive, Host, InProcess, Link, Memory, Observer, Order, Plan, Precision,
    Progress, Record, SearcherId, ShardMap, Status, Trail, Uplink,
};
pub use semantics::{Ending, Move, Problem, Repetition, RunError, Scale, Seed, Snapshot, Trace};
