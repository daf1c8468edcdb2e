//! How to search, and within which limits.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::clocks::Drift;

/// What every analysis takes. None of it turns one verdict into the other.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct SearchOptions {
    /// The search order.
    pub order: Order,
    /// The strategy under `drift` and `guards`.
    pub stable_zones: StableZones,
    /// Whether states are left out.
    pub reduce: Reduce,
    /// Turn the witness, if there is one, into a trace.
    pub trace: bool,
    /// Also tell how long the query holds out at this drift.
    pub drift: Option<Drift>,
    /// Cycles are looked for on the shards alone, without a depth-first search beside them.
    pub only_shards: bool,
    /// Where the verdict becomes unknown.
    pub limits: Limits,
}

/// What one analysis may use.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Limits {
    /// For all its searches together.
    pub time: Option<Duration>,
    /// For each host's process, in bytes. Where its [`Memory`] is not known, only its states count.
    pub memory: Option<u64>,
    /// Tells the memory of this process. It is called often.
    pub gauge: Option<fn() -> Option<Memory>>,
}

impl Limits {
    pub(crate) fn own_memory(&self) -> Option<Memory> {
        self.gauge.and_then(|gauge| gauge())
    }
}

/// A process's memory as the system sees it, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Memory {
    /// What the process holds.
    pub resident: u64,
    /// The size of its machine, its control group or its address space, whichever has least to spare.
    pub capacity: u64,
    /// How much of that is to spare.
    pub available: u64,
}

impl Memory {
    /// The most that the process could hold.
    pub fn ceiling(self) -> u64 {
        self.resident.saturating_add(self.available)
    }
}

/// A search order. It changes the cost of a search, never its verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Order {
    /// Breadth first, but paths that part and meet again count as equally long.
    #[default]
    Auto,
    /// Breadth first.
    BreadthFirst,
    /// Depth first.
    DepthFirst,
}

impl Order {
    /// As on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::BreadthFirst => "bfs",
            Self::DepthFirst => "dfs",
        }
    }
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

/// Whether a search may leave out states. It changes the cost, never the verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reduce {
    /// By every [`Reduction`] that applies.
    #[default]
    Auto,
    /// It may not.
    None,
}

impl Reduce {
    /// As on the command line.
    pub fn name(self) -> &'static str {
        if self == Self::Auto { "auto" } else { "none" }
    }
}

/// A way to leave out states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Reduction {
    /// One state stands for all that differ only in which process is which.
    Symmetry,
    /// Independent steps at one moment are taken in one order.
    PartialOrder,
    /// A clock's bounds count only once a false witness has shown that they are needed.
    LazyBounds,
    /// A committed state that has a single transition is passed through, and not stored.
    Committed,
}

impl Reduction {
    /// In their order.
    pub const ALL: &[Self] = &[Self::Symmetry, Self::PartialOrder, Self::LazyBounds, Self::Committed];

    /// As in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Symmetry => "symmetry",
            Self::PartialOrder => "partial-order",
            Self::LazyBounds => "lazy-bounds",
            Self::Committed => "committed",
        }
    }
}
