//! What a check finds.

use std::time::Duration;

use super::integration::Integration;
use super::margin::Margin;
use crate::options::Delta;
use crate::semantics::{RunError, Trace};

/// The answer to a query under one semantics.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Proved.
    Satisfied,
    /// Refuted.
    NotSatisfied,
    /// A limit was hit, for this reason.
    Unknown(String),
    /// driftzone does not decide such queries, for this reason.
    Unsupported(String),
}

/// The supremum or infimum of one expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extreme {
    /// No reachable state satisfies the query's condition.
    NoState,
    /// A number.
    Finite {
        /// The bound.
        value: i64,
        /// Whether some state has this very value.
        is_attained: bool,
    },
    /// A clock that exceeds every bound.
    Unbounded,
}

/// The result of checking one query.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Under the chosen semantics.
    pub verdict: Verdict,
    /// Under exact clocks.
    pub standard_verdict: Verdict,
    /// If robustness was proved: a δ up to which the verdict stays the same.
    pub safe_delta: Option<Delta>,
    /// The witness for `verdict` fails if strict bounds are not read as closed.
    pub needs_closed_bounds: bool,
    /// For `sup` and `inf`: each measure's value, with exact clocks.
    pub extremes: Vec<Extreme>,
    /// If one was asked for. The verdicts are then those at δ = 0, with strict bounds read as closed;
    /// but `verdict` is unknown if a limit kept the margin from being found to within the tolerance.
    pub margin: Option<Margin>,
    /// If one was asked for. Both verdicts are then `Satisfied` if the properties are preserved, and
    /// if they are not, there is always a trace.
    pub integration: Option<Integration>,
    /// The run that shows `verdict`, or else `standard_verdict`, if one was asked for and there is one.
    pub trace: Option<Trace>,
    /// There is such a run, but it could not be written out within the limits.
    pub is_trace_too_long: bool,
    /// The line of the model on which a result first wrapped around at 32 bits, in this check or an earlier one of
    /// the same network. That of a query is 0.
    pub wrapped_line: Option<u32>,
    /// What it took.
    pub statistics: Statistics,
}

impl Outcome {
    /// An outcome with these verdicts, and nothing else to say.
    pub fn new(verdict: Verdict, standard_verdict: Verdict) -> Self {
        Self {
            verdict,
            standard_verdict,
            safe_delta: None,
            needs_closed_bounds: false,
            extremes: Vec::new(),
            margin: None,
            integration: None,
            trace: None,
            is_trace_too_long: false,
            wrapped_line: None,
            statistics: Statistics::default(),
        }
    }

    /// Why one of its verdicts is unknown, if one is.
    pub fn limit(&self) -> Option<&str> {
        let alone = self.integration.as_ref().and_then(|found| found.component_verdict.as_ref());
        [&self.verdict, &self.standard_verdict].into_iter().chain(alone).find_map(|verdict| {
            if let Verdict::Unknown(reason) = verdict { Some(reason.as_str()) } else { None }
        })
    }

    /// Whether the two verdicts agree. `None` unless both are decided.
    pub fn is_robust(&self) -> Option<bool> {
        let is_decided = |verdict: &Verdict| matches!(verdict, Verdict::Satisfied | Verdict::NotSatisfied);
        (is_decided(&self.verdict) && is_decided(&self.standard_verdict))
            .then(|| self.verdict == self.standard_verdict)
    }
}

/// The size of a check. Of several searches, what is stored is the last one's, and what is done is the sum.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// Distinct pairs of location vector and variable values.
    pub discrete_states: u64,
    /// Symbolic states in the passed set at the end.
    pub stored_states: u64,
    /// Successors computed.
    pub generated_states: u64,
    /// Stable zones added.
    pub stable_zones: u64,
    /// Each host's share.
    pub hosts: Vec<HostStatistics>,
    /// Wall-clock time.
    pub elapsed: Duration,
}

/// One host's share of a check.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct HostStatistics {
    /// Symbolic states in its shards at the end.
    pub stored_states: u64,
    /// Calls of AllSZones that it ran.
    pub allszones_calls: u64,
    /// A margin's probes that it answered by itself.
    pub probes: u64,
    /// The size of the batches that it sent to other hosts.
    pub bytes_sent: u64,
}

/// Why a check has no outcome.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The model has a fault that can be reached.
    #[error(transparent)]
    Model(#[from] RunError),
    /// The model is beyond the chosen engine.
    #[error("{0}")]
    TooLarge(String),
    /// A host failed, or could not be reached.
    #[error("{0}")]
    Cluster(String),
}

impl Error {
    pub(crate) fn broken_trail() -> Self {
        Self::Cluster("a host reported a path that the model does not have".to_owned())
    }
}
