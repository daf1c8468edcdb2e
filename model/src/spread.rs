//! Queries that ask for values.

use crate::code::{BinaryOp, Condition, Operand, Term};
use crate::{ClockConstraint, ClockId, Predicate};

/// `sup{condition}: amounts`, or the same with `inf` or `bounds`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spread {
    /// Which of the three it is.
    pub wanted: Wanted,
    /// The states that count.
    pub condition: Predicate,
    /// What to measure in them.
    pub amounts: Vec<Amount>,
}

/// What a query wants to know of the values that an expression takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// `sup`.
    Supremum,
    /// `inf`.
    Infimum,
    /// `bounds`: all of them.
    Bounds,
}

/// `left − right + offset`. Either clock may be the reference clock.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Amount {
    /// As it was written.
    pub text: String,
    /// The clock that is added.
    pub left: ClockId,
    /// The clock that is subtracted.
    pub right: ClockId,
    /// An integer expression.
    pub offset: Operand,
}

impl From<ClockId> for Amount {
    fn from(clock: ClockId) -> Self {
        Self { text: String::new(), left: clock, right: ClockId::ZERO, offset: Operand::fixed(0) }
    }
}

impl Amount {
    /// Whether it has no clock in it.
    pub fn is_integer(&self) -> bool {
        self.left == self.right
    }

    /// Whether it has two.
    pub fn is_difference(&self) -> bool {
        !self.is_integer() && self.left != ClockId::ZERO && self.right != ClockId::ZERO
    }

    /// The same in a network whose time unit has become `unit`. `None` if it might not fit in 32 bits.
    pub fn scaled(&self, unit: i32) -> Option<Self> {
        Some(Self { offset: self.offset.affine(unit, 0)?, ..self.clone() })
    }

    /// The states in which it is above `value`, or if not `upwards`, below it; and unless that `is_strict`, equal to it.
    /// `None` if a bound might not fit in 32 bits.
    pub fn beyond(&self, value: i32, upwards: bool, is_strict: bool) -> Option<Predicate> {
        if self.is_integer() {
            let mut sides = [self.offset.term(), Term::Constant(value)];
            sides.rotate_left(upwards.into());
            let [less, more] = sides;
            let operator = if is_strict { BinaryOp::Less } else { BinaryOp::AtMost };
            return Some(Predicate::Data(Condition::new(Term::binary(operator, less, more))));
        }
        let (clocks, bound) = match upwards {
            true => ([self.right, self.left], self.offset.affine(1, value.checked_neg()?)?),
            false => ([self.left, self.right], self.offset.affine(-1, value)?),
        };
        let [left, right] = clocks.map(|clock| Operand::fixed(clock.0 as i32));
        Some(Predicate::Clock(ClockConstraint { when: None, left, right, is_strict, bound }))
    }
}
