//! Transitions as runs of edges in one array.

use driftzone_alarm::checkpoint;
use driftzone_model::{EdgeId, Fault, Network, Urgency};

use super::error::RunError;

/// More edges than this in the transitions from one state are taken for a mistake in the model.
const MOST_EDGES: usize = 1 << 26;

#[derive(Debug, Default)]
pub struct List {
    pub edges: Vec<EdgeId>,
    /// Where each transition's edges start, where those that it leaves out start, and where they end.
    pub bounds: Vec<[u32; 3]>,
}

impl List {
    /// Fails unless it can take so many `more` edges, for the synchronisations of the `leader`.
    #[inline]
    pub fn admit(&self, network: &Network, leader: EdgeId, more: usize) -> Result<(), RunError> {
        let needed = self.edges.len().saturating_add(more);
        if needed > 1 << 12 {
            checkpoint();
            if needed > MOST_EDGES {
                let fault = Fault::new(
                    "a synchronisation can happen in too many ways (each receiver with a choice of edges, or with a clock guard, multiplies them)",
                );
                return Err(RunError::on_edge(network, leader, &fault));
            }
        }
        Ok(())
    }

    #[inline]
    pub fn push(&mut self, edges: &[EdgeId]) {
        let start = self.edges.len() as u32;
        self.edges.extend_from_slice(edges);
        self.bounds.push([start, self.edges.len() as u32, self.edges.len() as u32]);
    }

    /// Keeps the transitions in which some process leaves a committed location.
    pub fn keep_committed(&mut self, network: &Network) {
        let is_committed = |&id: &EdgeId| leaves_committed(network, id);
        self.bounds
            .retain(|&[start, end, _]| self.edges[start as usize..end as usize].iter().any(is_committed));
    }
}

#[inline]
pub fn leaves_committed(network: &Network, id: EdgeId) -> bool {
    let edge = network.edge(id);
    network.processes[edge.process.index()].locations[edge.source.index()].urgency == Urgency::Committed
}
