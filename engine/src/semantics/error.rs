//! What can go wrong: above all, run-time errors in a model.

use driftzone_model::{EdgeId, Fault, Location, Network, Process};

use super::trace::{Readings, Trace};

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

/// A fault in a model, and the edge, invariant or query that ran into it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", .0.0)]
pub struct RunError(Box<(String, Option<Trace>, Option<Readings>)>);

impl RunError {
    /// An error with this description.
    pub fn new(message: String) -> Self {
        Self(Box::new((message, None, None)))
    }

    /// The same error, with a run that leads to it.
    pub fn with_trace(mut self, trace: Option<Trace>) -> Self {
        self.0.1 = trace;
        self
    }

    /// A run that leads to it.
    pub fn trace(&self) -> Option<&Trace> {
        self.0.1.as_ref()
    }

    /// The same error, with what the clocks read on that run.
    pub fn with_readings(mut self, readings: Option<Readings>) -> Self {
        self.0.2 = readings;
        self
    }

    /// What the clocks read on that run, if they drift.
    pub fn readings(&self) -> Option<&Readings> {
        self.0.2.as_ref()
    }

    /// With a `remark` after its description.
    pub(crate) fn remarking(mut self, remark: &str) -> Self {
        self.0.0 += remark;
        self
    }

    #[cold]
    pub(crate) fn on_edge(network: &Network, edge: EdgeId, fault: &Fault) -> Self {
        Self::new(format!(
            "{}:{}: {fault}, on the edge {}",
            network.file,
            network.edge(edge).line,
            network.describe(edge)
        ))
    }

    #[cold]
    pub(crate) fn in_invariant(
        network: &Network,
        process: &Process,
        location: &Location,
        fault: &Fault,
    ) -> Self {
        let (file, line) = (&network.file, location.line);
        Self::new(format!("{file}:{line}: {fault}, in the invariant of {}.{}", process.name, location.name))
    }

    #[cold]
    pub(crate) fn in_query(fault: &Fault) -> Self {
        Self::new(format!("{fault}, in the query"))
    }
}
