//! A whole search at one δ, as a call and its reply. Both are plain data, so that any host can answer by itself.

use driftzone_model::ProcessId;

use crate::options::Delta;
use crate::semantics::Repetition;

/// A question about the goal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Probe {
    /// By how much bounds are loosened.
    pub delta: Delta,
    /// Which δ near that are meant.
    pub reading: Reading,
    /// The processes whose bounds are loosened, or none for all.
    pub only: Vec<ProcessId>,
}

/// What a [`Probe`] asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// Can the goal be reached under any δ at all?
    Anywhere,
    /// Under some smaller one?
    Below,
    /// Under this one?
    At,
    /// Under every larger one?
    Above,
}

/// The answer to a [`Probe`], and the successors that it took.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Probed {
    pub finding: Finding,
    pub generated: u64,
}

/// What a [`Probe`] finds.
#[derive(Clone, Debug)]
pub enum Finding {
    /// The goal cannot be reached; for [`Reading::Above`], not under the probe's own δ.
    Safe,
    /// A way to the goal or to a run-time error, whose least δ is still to be found.
    Run(Run),
    /// Stable zones lead there under every larger δ. The run does so under some.
    Accumulation(Option<Run>),
    /// Nothing was proved, but another probe may do better.
    Nothing,
    /// A limit was hit, for this reason.
    Stopped(String),
}

/// The transitions of a run.
#[derive(Clone, Debug)]
pub struct Run {
    /// An initial discrete state.
    pub start: Vec<i32>,
    /// Each one's position among those of its state.
    pub choices: Vec<u32>,
    /// Where they go round a cycle again and again, if that is known.
    pub cycles: Vec<Repetition>,
}
