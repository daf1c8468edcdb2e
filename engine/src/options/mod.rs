//! What a check is asked to do.

use std::time::Duration;

use driftzone_model::ProcessId;

use crate::analysis::IntegrationOptions;
use crate::search::{Counts, Memory, Order, check_memory};

/// A non-negative amount by which bounds are loosened.
pub type Delta = num_rational::Ratio<u32>;

/// What clocks do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Semantics {
    /// They are exact.
    Standard,
    /// Each runs at a rate within ε of 1. What is reachable for every ε > 0 counts.
    #[default]
    Drift,
    /// Every bound is loosened by δ. What is reachable for every δ > 0 counts.
    Guards,
    /// Every bound is loosened by this δ.
    Enlarged(Delta),
}

impl Semantics {
    /// As on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Standard => "standard",
            Self::Drift => "drift",
            Self::Guards | Self::Enlarged(_) => "guards",
        }
    }
}

/// Reads `1/64`, `2` or `0.25`.
pub fn parse_delta(text: &str) -> Result<Delta, &'static str> {
    let decimal = |(whole, fraction): (&str, &str)| {
        Some(Delta::new(
            format!("{whole}{fraction}").parse().ok()?,
            10_u32.checked_pow(fraction.len() as u32)?,
        ))
    };
    let delta = text.split_once('.').map_or_else(|| text.parse().ok(), decimal);
    delta.ok_or(
        "expected a fraction such as 1/64 or a decimal such as 0.25, not negative and with at most 9 digits",
    )
}

/// Where stable zones are looked for. It changes the cost, never the verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StableZones {
    /// Where the widened search shows an error adding up.
    #[default]
    OnDemand,
    /// First at every marked state of every strongly connected set, as Kordy et al. do: a baseline.
    Exhaustive,
}

impl StableZones {
    /// As on the command line.
    pub fn name(self) -> &'static str {
        if self == Self::OnDemand { "on-demand" } else { "exhaustive" }
    }
}

/// The algorithm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    /// Zones and stable zones.
    #[default]
    Zones,
    /// Puri's algorithm on the region graph: a second opinion, for small models.
    Regions,
}

/// How a margin is found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MarginOptions {
    /// Where no exact margin can be proved, an interval this narrow will do.
    pub tolerance: Delta,
    /// The processes whose bounds are loosened, or none for all.
    pub only: Vec<ProcessId>,
}

impl Default for MarginOptions {
    fn default() -> Self {
        Self { tolerance: Delta::new(1, 1000), only: Vec::new() }
    }
}

/// The options of a check. Start from the default and set what differs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The semantics of [`crate::Outcome::verdict`].
    pub semantics: Semantics,
    /// The algorithm.
    pub engine: Engine,
    /// The strategy of the zone engine under `drift` and `guards`.
    pub stable_zones: StableZones,
    /// The search order.
    pub order: Order,
    /// Find the query's margin. The semantics and the algorithm then play no part.
    pub margin: Option<MarginOptions>,
    /// Check that a component keeps its properties, with exact clocks. The query is then the component's.
    pub integration: Option<IntegrationOptions>,
    /// Turn the witness, if there is one, into a [`crate::Trace`].
    pub trace: bool,
    /// For one query, under both semantics together.
    pub time_limit: Option<Duration>,
    /// For each host's process, in bytes. Where its [`Memory`] is not known, only its states count.
    pub memory_limit: Option<u64>,
    /// Tells the memory of this process. It is called often.
    pub gauge: Option<fn() -> Option<Memory>>,
}

impl Options {
    /// Whether this process can take so many more `bytes` within its limits.
    pub fn has_room_for(&self, bytes: u64) -> bool {
        let counts = Counts { growth: bytes, ..Counts::default() };
        check_memory(&counts, self.gauge.and_then(|gauge| gauge()), self.memory_limit).is_ok()
    }

    /// The command that asks for these: `check`, `margin` or `integrate`.
    pub fn command(&self) -> &'static str {
        match (&self.integration, &self.margin) {
            (Some(_), _) => "integrate",
            (_, Some(_)) => "margin",
            _ => "check",
        }
    }
}
