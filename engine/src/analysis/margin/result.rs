//! What is known of a margin, and what it means for hardware.

use num_rational::Ratio;

use crate::options::{Delta, Drift};
use crate::witness::Culprit;

/// How much imprecision a query tolerates.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Margin {
    /// The safe δ.
    pub extent: Extent,
    /// The model's and the query's. With clock differences there is none: two clocks can drift apart without limit.
    pub largest_constant: Option<u64>,
    /// A δ at or a little above the margin, at which the witness is a run.
    pub witness_delta: Option<Delta>,
    /// The bounds whose slack the witness uses up, the most used first.
    pub culprits: Vec<Culprit>,
    /// The witness leads to this run-time error in the model, and not to the goal.
    pub fault: Option<String>,
}

/// The set of the δ under which the goal cannot be reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// Not even 0.
    Nothing,
    /// Proved from both sides.
    UpTo {
        /// The supremum.
        margin: Delta,
        /// Whether that is itself safe.
        is_safe: bool,
    },
    /// Every δ.
    Everything,
    /// Only this much is proved.
    Between {
        /// 0 is safe, and so is every δ below this.
        at_least: Option<Delta>,
        /// Every larger δ is unsafe.
        at_most: Option<Delta>,
    },
}

impl Margin {
    /// Without a witness.
    pub fn new(extent: Extent, largest_constant: Option<u64>) -> Self {
        Self { extent, largest_constant, witness_delta: None, culprits: Vec::new(), fault: None }
    }

    /// Every smaller relative error in the rates of the loosened processes' clocks is sure to be tolerated: δ / (M + δ), for the largest constant M.
    pub fn drift(&self) -> Option<f64> {
        self.exact_drift().map(|drift| *drift.numer() as f64 / *drift.denom() as f64)
    }

    /// Whether that is sure of this `drift`.
    pub(crate) fn covers(&self, drift: Drift) -> bool {
        self.exact_drift().is_some_and(|most| wide(drift.epsilon()) < most)
    }

    fn exact_drift(&self) -> Option<Ratio<u128>> {
        let delta = match self.extent {
            Extent::Everything => return Some(Ratio::ONE),
            Extent::UpTo { margin: delta, .. } | Extent::Between { at_least: Some(delta), .. } => wide(delta),
            _ => return None,
        };
        self.largest_constant
            .map(|largest| if delta == Ratio::ZERO { delta } else { delta / (delta + u128::from(largest)) })
    }

    /// Whether some δ above `needed` is safe, if that is known.
    pub fn exceeds(&self, needed: Ratio<u128>) -> Option<bool> {
        let exceeds = |delta: Delta| wide(delta) > needed;
        match self.extent {
            Extent::Nothing => Some(false),
            Extent::Everything => Some(true),
            Extent::UpTo { margin, .. } => Some(exceeds(margin)),
            Extent::Between { at_least, .. } if at_least.is_some_and(exceeds) => Some(true),
            Extent::Between { at_most, .. } => at_most.map(exceeds).filter(|exceeds| !exceeds),
        }
    }
}

fn wide(delta: Delta) -> Ratio<u128> {
    Ratio::new((*delta.numer()).into(), (*delta.denom()).into())
}
