//! Rational numbers of any size. Nearly all that come up are small integers, and those cost no more than a test for overflow.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu_ratio::RBig;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rational {
    Whole(i64),
    /// Never one that could be whole.
    Other(Box<RBig>),
}

impl Rational {
    pub const ZERO: Self = Self::Whole(0);
    pub const ONE: Self = Self::Whole(1);
    pub const MINUS_ONE: Self = Self::Whole(-1);

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Whole(0))
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        *self > Self::ZERO
    }

    pub fn abs(&self) -> Self {
        if self.is_positive() { self.clone() } else { -self }
    }

    /// `None` unless it is an integer of 64 bits.
    pub fn whole(&self) -> Option<i64> {
        if let Self::Whole(value) = self { Some(*value) } else { None }
    }

    pub fn floor(&self) -> Self {
        RBig::from(self.big().floor()).into()
    }

    /// In lowest terms.
    pub fn denominator(&self) -> Self {
        RBig::from(self.big().denominator().clone()).into()
    }

    fn big(&self) -> RBig {
        match self {
            Self::Whole(value) => RBig::from(*value),
            Self::Other(value) => RBig::clone(value),
        }
    }

    #[inline]
    fn combine(
        &self,
        other: &Self,
        small: impl Fn(i64, i64) -> Option<i64>,
        big: fn(RBig, RBig) -> RBig,
    ) -> Self {
        let whole = self.whole().zip(other.whole()).and_then(|(left, right)| small(left, right));
        whole.map_or_else(|| big(self.big(), other.big()).into(), Self::Whole)
    }
}

impl Default for Rational {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Rational {
    fn from(value: i64) -> Self {
        Self::Whole(value)
    }
}

impl From<RBig> for Rational {
    fn from(value: RBig) -> Self {
        let whole = i64::try_from(value.numerator()).ok().filter(|_| value.is_int());
        whole.map_or_else(|| Self::Other(Box::new(value)), Self::Whole)
    }
}

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.whole()
            .zip(other.whole())
            .map_or_else(|| self.big().cmp(&other.big()), |(left, right)| left.cmp(&right))
    }
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        Rational::ZERO - self
    }
}

/// The right operand is borrowed, and the left may be.
macro_rules! operators {
    ($($name:ident $method:ident $small:expr;)*) => {$(
        impl $name for &Rational {
            type Output = Rational;

            #[inline]
            fn $method(self, other: Self) -> Rational {
                self.combine(other, $small, $name::$method)
            }
        }

        impl $name<&Self> for Rational {
            type Output = Self;

            #[inline]
            fn $method(self, other: &Self) -> Self {
                $name::$method(&self, other)
            }
        }
    )*};
}

operators! {
    Add add i64::checked_add;
    Sub sub i64::checked_sub;
    Mul mul i64::checked_mul;
    Div div |left: i64, right| (left.checked_rem(right)? == 0).then(|| left / right);
}
