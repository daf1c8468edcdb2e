//! Bounds on clock differences, and the integers that encode them.
//!
//! `< c` is `2c` and `≤ c` is `2c + 1`, so a tighter bound is a smaller integer.

use std::fmt::{self, Debug};
use std::ops::Add;

use bytemuck::Pod;
use serde::{Deserialize, Serialize};

/// A row and column of a zone's matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Clock(pub u32);

impl Clock {
    /// The reference clock, whose value is always 0.
    pub const ZERO: Self = Self(0);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// An upper bound: `< c`, `≤ c` or none.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Bound(i64);

impl Bound {
    /// No bound at all.
    pub const INFINITY: Self = Self(i64::MAX);
    /// `≤ 0`.
    pub const ZERO: Self = Self::at_most(0);

    /// `≤ constant`.
    pub const fn at_most(constant: i64) -> Self {
        Self(constant << 1 | 1)
    }

    /// `< constant`.
    pub const fn below(constant: i64) -> Self {
        Self(constant << 1)
    }

    /// The constant, unless the bound is infinite.
    pub fn constant(self) -> Option<i64> {
        (self != Self::INFINITY).then_some(self.0 >> 1)
    }

    /// Whether the constant itself is excluded.
    pub fn is_strict(self) -> bool {
        self.0 & 1 == 0
    }
}

impl Add for Bound {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.plus(other.0))
    }
}

impl Debug for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.constant() {
            None => write!(f, "<∞"),
            Some(constant) if self.is_strict() => write!(f, "<{constant}"),
            Some(constant) => write!(f, "≤{constant}"),
        }
    }
}

/// `left − right` respects `bound`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Constraint {
    /// The clock that is bounded from above.
    pub left: Clock,
    /// The clock that is bounded from below.
    pub right: Clock,
    /// The bound on their difference.
    pub bound: Bound,
}

impl Constraint {
    /// `clock` respects `bound`.
    pub fn upper(clock: Clock, bound: Bound) -> Self {
        Self { left: clock, right: Clock::ZERO, bound }
    }

    /// `−clock` respects `bound`.
    pub fn lower(clock: Clock, bound: Bound) -> Self {
        Self { left: Clock::ZERO, right: clock, bound }
    }

    /// The constraint that holds exactly where this finite one does not.
    pub fn negated(self) -> Self {
        Self { left: self.right, right: self.left, bound: Bound(1_i64.saturating_sub(self.bound.0)) }
    }
}

/// The integer type of a matrix's entries: `i16`, `i32` or `i64`. Narrower is faster.
pub trait Entry: Pod + Ord + Debug + Send + Sync + Into<i64> + sealed::Sealed {
    /// Results are exact as long as no constant, given or derived, exceeds this in magnitude.
    const LIMIT: i64;
    /// Encodes [`Bound::INFINITY`].
    const INFINITY: Self;
    /// Less than every bound.
    const BOTTOM: Self;

    /// The encoding `raw`, which must fit the type.
    fn from_raw(raw: i64) -> Self;

    /// The sum of two encoded bounds.
    fn plus(self, other: Self) -> Self;

    /// How far its constant is from the nearest multiple of `unit`, a power of two within the limit.
    fn distance(self, unit: Self) -> Self;

    /// Encodes `bound`.
    #[inline(always)]
    fn encode(bound: Bound) -> Self {
        Self::from_raw(bound.0.min(Self::INFINITY.into()))
    }

    /// The bound that this entry encodes.
    #[inline(always)]
    fn decode(self) -> Bound {
        if self == Self::INFINITY { Bound::INFINITY } else { Bound(self.into()) }
    }
}

macro_rules! entry {
    ($type:ty, $limit:expr) => {
        impl sealed::Sealed for $type {}

        impl Entry for $type {
            const LIMIT: i64 = $limit;
            const INFINITY: Self = Self::MAX;
            const BOTTOM: Self = Self::MIN;

            #[inline(always)]
            fn from_raw(raw: i64) -> Self {
                raw as Self
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                if self.max(other) == Self::MAX {
                    return Self::MAX;
                }
                (self & !1).saturating_add(other & !1) | (self & other & 1)
            }

            #[inline(always)]
            fn distance(self, unit: Self) -> Self {
                let half = unit >> 1;
                (((self >> 1).wrapping_add(half) & (unit - 1)) - half).abs()
            }
        }
    };
}

// Vector units saturate 16-bit sums, and a saturated sum is never a shortest path.
// Wider sums wrap, so those types keep a bit in reserve.
entry!(i16, (1 << 14) - 2);
entry!(i32, (1 << 29) - 2);
entry!(i64, (1 << 61) - 2);

mod sealed {
    pub trait Sealed {}
}
