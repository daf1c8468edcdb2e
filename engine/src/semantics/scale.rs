//! How a model's bounds become the integers of a zone.
//!
//! All three semantics are one search with different bounds. With a large `unit` K and a `slack` of 1, an entry
//! m·K + p stands for m + p·δ with δ = 1/K, as in Sankur's "Symbolic quantitative robustness analysis of timed
//! automata".
//!
//! Looser bounds cover drift. A clock whose rate is within ε of 1 has gained between (1 − ε)·t and (1 + ε)·t in
//! the time t since it was set. So when it passes a test against c, an exact clock in its place misses that test
//! by at most c·ε / (1 − ε), which is nothing for c = 0, and at most δ if ε ≤ δ / (M + δ) for the largest
//! constant M. The same transitions at the same times are thus a run of exact clocks under bounds that are
//! loosened by δ. The two runs end at different valuations, which come together as ε falls; so a query's own
//! bounds are tested against that limit.

use driftzone_dbm::Bound;
use serde::{Deserialize, Serialize};

use super::formula::Atom;
use crate::options::Delta;

/// A reading of the bounds in guards and invariants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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

    /// Whether it is that of a search under drift.
    #[inline]
    pub(crate) fn is_drift(&self) -> bool {
        self.is_limit && !self.loosens_zero
    }

    /// The bound of an atom in a guard or an invariant.
    #[inline(always)]
    pub(crate) fn bound(&self, atom: &Atom) -> Bound {
        // Two clocks can drift apart from a difference of 0.
        let constant =
            if atom.value == 0 && atom.is_difference() { self.slack } else { self.loosened(atom.value) };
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

    /// The same for a concrete run, whose unit may be so fine that a bound lies beyond every value that it can count.
    pub(crate) fn concrete_bound(&self, atom: &Atom) -> Bound {
        let most = (1 << 61) / self.unit;
        self.bound(&Atom { value: atom.value.clamp(-most, most), ..*atom })
    }

    /// The bound of an atom in a query, which is never loosened.
    pub(crate) fn query_bound(&self, atom: &Atom) -> Bound {
        let constant = atom.value * self.unit;
        if atom.is_strict { Bound::below(constant) } else { Bound::at_most(constant) }
    }

    /// A bound that a narrow widened zone admits exactly when its limit admits the query's atom.
    ///
    /// No goal is missed by it. What is reachable in the limit is a union of closed zones with integer bounds, and the
    /// widened search covers them all. If one of them meets a conjunction of the query's atoms, no cycle of their
    /// constraint graph is negative, and one with a strict bound weighs at least a whole unit. If a simple cycle has
    /// fewer atoms than `shares`, it can spare that part of a unit for each.
    pub(crate) fn limit_bound(&self, atom: &Atom, shares: i64) -> Bound {
        if atom.is_strict {
            Bound::at_most(atom.value * self.unit - self.unit / shares)
        } else {
            self.bound(atom)
        }
    }
}
