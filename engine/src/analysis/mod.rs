//! What is the answer?

mod check;
mod extremes;
mod integration;
mod liveness;
mod margin;
mod outcome;
mod reachability;
mod regions;

pub use check::check;
pub use integration::{Breach, Clause, Concern, Integration, IntegrationOptions};
pub use margin::{
    Affine, Culprit, Extent, Finding, Margin, ParametricBound, ParametricZone, Probe, Probed, Reading, Run,
    parametric_zones, probe,
};
pub use outcome::{Error, Extreme, HostStatistics, Outcome, Statistics, Verdict};
