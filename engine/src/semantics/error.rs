//! Run-time errors in a model.

use driftzone_model::{EdgeId, Fault, Location, Network, Process};

use super::trace::Trace;

/// A fault in a model, and the edge, invariant or query that ran into it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", .0.0)]
pub struct RunError(Box<(String, Option<Trace>)>);

impl RunError {
    /// An error with this description.
    pub fn new(message: String) -> Self {
        Self(Box::new((message, None)))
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
