//! What is asked? Plain data, which every other layer may read.
//!
//! Each analysis has options of its own, and [`SearchOptions`] are those that change no verdict. [`Options`] has them
//! all in one, as command lines, jobs and campaigns give them.

mod analyses;
mod clocks;
mod search;

use std::time::Duration;

pub use analyses::{
    Concern, Engine, ExtremesOptions, IntegrationOptions, LivenessOptions, MarginOptions, Optimum,
    ReachabilityOptions,
};
pub use clocks::{Delta, Drift, Semantics, parse_delta};
pub use search::{Limits, Memory, Order, Reduce, Reduction, SearchOptions, StableZones};

/// The options of a check. Start from the default and set what differs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The semantics of the verdict that is asked for.
    pub semantics: Semantics,
    /// The algorithm.
    pub engine: Engine,
    /// The strategy of the zone engine under `drift` and `guards`.
    pub stable_zones: StableZones,
    /// The search order.
    pub order: Order,
    /// Whether states are left out.
    pub reduce: Reduce,
    /// Find the query's margin. The semantics and the algorithm then play no part.
    pub margin: Option<MarginOptions>,
    /// Check that a component keeps its properties, with exact clocks. The query is then the component's.
    pub integration: Option<IntegrationOptions>,
    /// Turn the witness, if there is one, into a trace.
    pub trace: bool,
    /// Which trace is wanted of `E<>` and `A[]`, if not just any.
    pub optimum: Option<Optimum>,
    /// Also tell how long each query holds out if clock rates are off by up to this much.
    pub drift: Option<Drift>,
    /// For one query, under both semantics together.
    pub time_limit: Option<Duration>,
    /// For each host's process, in bytes. Where its [`Memory`] is not known, only its states count.
    pub memory_limit: Option<u64>,
    /// Tells the memory of this process. It is called often.
    pub gauge: Option<fn() -> Option<Memory>>,
}

/// What [`Options`] ask for.
#[derive(Clone, Copy, Debug)]
pub enum Mode<'a> {
    /// Each query's verdicts, under these semantics and with exact clocks.
    Verdicts(Semantics),
    /// Each query's margin.
    Margin(&'a MarginOptions),
    /// Whether a component keeps its properties.
    Integration(&'a IntegrationOptions),
}

impl Options {
    /// An integration goes before a margin.
    pub fn mode(&self) -> Mode<'_> {
        match (&self.integration, &self.margin) {
            (Some(integration), _) => Mode::Integration(integration),
            (None, Some(margin)) => Mode::Margin(margin),
            (None, None) => Mode::Verdicts(self.semantics),
        }
    }

    /// The command that asks for these: `check`, `margin` or `integrate`.
    pub fn command(&self) -> &'static str {
        match self.mode() {
            Mode::Verdicts(_) => "check",
            Mode::Margin(_) => "margin",
            Mode::Integration(_) => "integrate",
        }
    }

    /// Those that all analyses share.
    pub fn search(&self) -> SearchOptions {
        let limits = Limits { time: self.time_limit, memory: self.memory_limit, gauge: self.gauge };
        SearchOptions {
            order: self.order,
            stable_zones: self.stable_zones,
            reduce: self.reduce,
            trace: self.trace,
            drift: self.drift,
            only_shards: false,
            limits,
        }
    }
}

impl From<SearchOptions> for Options {
    fn from(SearchOptions { order, stable_zones, reduce, trace, drift, limits, .. }: SearchOptions) -> Self {
        let Limits { time: time_limit, memory: memory_limit, gauge } = limits;
        Self { order, stable_zones, reduce, trace, drift, time_limit, memory_limit, gauge, ..Self::default() }
    }
}
