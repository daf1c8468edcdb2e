//! How a model's bounds become the integers of a zone.
//!
//! All three semantics are one search with different bounds. With a large `unit` K and a `slack` of 1,
//! an entry m·K + p stands for m + p·δ with δ = 1/K, as in Sankur's "Symbolic quantitative
//! robustness analysis of timed automata".

use driftzone_dbm::Bound;

use super::formula::Atom;
use crate::options::Delta;

/// A reading of the bounds in guards and invariants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    /// What one time unit of the model becomes.
    pub unit: i64,
    /// By how much each bound is loosened.
    pub slack: i64,
    /// Whether bounds of 0 are loosened too. Drift leaves them alone: a clock at 0 has not drifted.
    pub loosens_zero: bool,
    /// Whether `<` is read as `≤`.
    pub is_closed: bool,
    /// Whether `slack` stands for an infinitesimal, which a query must not be able to see.
    pub is_limit: bool,
}

impl Scale {
    /// The bounds as they are written.
    pub const EXACT: Self =
        Self { unit: 1, slack: 0, loosens_zero: false, is_closed: false, is_limit: false };
    /// The limit of the loosened bounds.
    pub(crate) const CLOSED: Self = Self { is_closed: true, ..Self::EXACT };

    /// Every bound loosened by `delta`.
    pub(crate) fn enlarged(delta: Delta) -> Self {
        Self {
            unit: (*delta.denom()).into(),
            slack: (*delta.numer()).into(),
            loosens_zero: true,
            ..Self::CLOSED
        }
    }

    /// The bound of an atom in a guard or an invariant.
    #[inline(always)]
    pub(crate) fn bound(&self, atom: &Atom) -> Bound {
        let constant = self.loosened(atom.value);
        if atom.is_strict && !self.is_closed { Bound::below(constant) } else { Bound::at_most(constant) }
    }

    #[inline(always)]
    pub(crate) fn loosened(&self, value: i64) -> i64 {
        value.wrapping_mul(self.unit).wrapping_add(if value != 0 || self.loosens_zero {
            self.slack
        } else {
            0
        })
    }

    /// The bound of an atom in a query, which is never loosened.
    pub(crate) fn query_bound(&self, atom: &Atom) -> Bound {
        let constant = atom.value * self.unit;
        if atom.is_strict { Bound::below(constant) } else { Bound::at_most(constant) }
    }

    /// A bound that a narrow widened zone admits exactly when its limit admits the query's atom.
    ///
    /// The limit is closed and has integer corners, so if it crosses a strict bound at all, it does
    /// so by a whole unit. A cycle in the constraint graph takes at most two of the query's bounds.
    pub(crate) fn limit_bound(&self, atom: &Atom) -> Bound {
        let margin = if atom.is_strict { self.unit / 4 } else { 0 };
        Bound::at_most(atom.value * self.unit - margin)
    }
}
