//! The states that a search starts from.

use driftzone_dbm::{Bound, Clock, Constraint, Zone};
use driftzone_model::Network;
use serde::{Deserialize, Serialize};

use super::symmetry::Permutation;

/// An initial state or a stable zone: a discrete state, and the valuations with which it is entered.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Seed {
    /// A value for each cell of the network's state.
    pub state: Vec<i32>,
    /// The closed bounds of a canonical zone, over the network's clocks and in the model's units.
    pub zone: Vec<Constraint>,
}

impl Seed {
    pub(crate) fn new(state: Vec<i32>, zone: &Zone) -> Self {
        Self { state, zone: zone.constraints().collect() }
    }

    pub(crate) fn initial(network: &Network) -> Vec<Self> {
        network.initial_states().into_iter().map(|state| Self::at_zero(state, network)).collect()
    }

    /// `state` with every clock at 0.
    pub(crate) fn at_zero(state: Vec<i32>, network: &Network) -> Self {
        let clocks = (1..network.clocks.len() as u32).map(Clock);
        Self { state, zone: clocks.map(|clock| Constraint::upper(clock, Bound::ZERO)).collect() }
    }

    /// Whether it is a state of `network`. One that came from a peer need not be.
    pub(crate) fn fits(&self, network: &Network) -> bool {
        let (cells, clocks) = (&network.memory.state, network.clocks.len() as u32);
        let is_plausible = |constraint: &Constraint| {
            constraint.left.0.max(constraint.right.0) < clocks
                && constraint.bound.constant().is_some_and(|constant| constant.abs() < 1 << 48)
        };
        self.state.len() == cells.len()
            && cells.iter().zip(&self.state).all(|(cell, &value)| cell.range.contains(value))
            && self.zone.iter().all(is_plausible)
    }

    /// `None` if it is not a state of `network`.
    pub(crate) fn exact_zone(&self, network: &Network) -> Option<Zone> {
        self.fits(network)
            .then(|| Zone::universe(network.clocks.len() - 1).restrict(self.zone.iter().copied()))?
    }
}

/// A seed's number, and the choices that lead on from it. The initial states have the first numbers.
#[derive(Clone)]
pub struct SeedPath {
    pub seed: usize,
    pub choices: Vec<u32>,
    /// Under symmetry: what turns the state at its end into the one that the search knows.
    pub naming: Option<Permutation>,
}
