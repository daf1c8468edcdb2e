//! What each analysis is asked. Start from the default and set what differs.

use driftzone_model::ProcessId;

use super::clocks::{Delta, Semantics};

/// For `E<>` and `A[]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReachabilityOptions {
    /// Those of the verdict that is given beside the one for exact clocks.
    pub semantics: Semantics,
    /// The algorithm.
    pub engine: Engine,
    /// Which trace is wanted, if exact clocks have one and not just any will do.
    pub optimum: Option<Optimum>,
}

/// What a trace is to have least of, among all the runs of exact clocks that decide its query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Optimum {
    /// Transitions.
    Shortest,
    /// Time. Where strict bounds leave no least, it takes less than one unit more than the infimum.
    Fastest,
}

impl Optimum {
    /// As on the command line.
    pub fn name(self) -> &'static str {
        if self == Self::Shortest { "shortest" } else { "fastest" }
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

/// For `E[]`, `A<>` and `-->`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LivenessOptions {
    /// Those of the verdict that is given beside the one for exact clocks.
    pub semantics: Semantics,
}

/// For `sup` and `inf`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExtremesOptions {
    /// Those of the verdict that is given beside the one for exact clocks.
    pub semantics: Semantics,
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

/// What an integration is asked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IntegrationOptions {
    /// The names of the component's processes.
    pub component: Vec<String>,
    /// What the query is for.
    pub concern: Concern,
}

impl IntegrationOptions {
    /// Each of the names may be a list, such as `Robot,Press`.
    pub fn new(component: Vec<String>, concern: Concern) -> Self {
        Self { component, concern }
    }
}

/// Which properties are to be preserved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Concern {
    /// All linear-time ones. The query is [`Concern::NO_QUERY`].
    #[default]
    Everything,
    /// The query, which is `p --> q`.
    Response,
    /// The query, which is first checked on the component alone.
    Check,
}

impl Concern {
    /// What stands in for a query where none is needed.
    pub const NO_QUERY: &str = "A[] true";

    /// What people are shown in place of that.
    pub const EVERYTHING: &str = "every linear-time property";
}
