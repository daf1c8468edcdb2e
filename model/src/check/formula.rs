//! Sums of clocks, and conditions that involve them.

use super::Checker;
use super::types::Type;
use super::value::{Place, Value};
use crate::ClockConstraint;
use crate::code::{BinaryOp, Operand, Term};
use crate::diagnostic::{Result, Span};
use crate::syntax::ast::Expr;

/// `plus − minus + offset`, where the first two are clocks.
#[derive(Debug)]
pub struct ClockSum {
    pub plus: Option<Term>,
    pub minus: Option<Term>,
    pub offset: Term,
}

/// A condition in negation normal form. A junction is never all data.
#[derive(Debug)]
pub enum Formula {
    Data(Term),
    Clock(Comparison),
    /// `deadlock`, or its negation.
    Deadlock(bool),
    /// `clock' == rate`, with the two in that order, unless the clock is left out.
    Rate(Option<Box<[Term; 2]>>),
    /// The negation of a rate, which nothing can have.
    Misrate,
    /// A conjunction if the flag is set, else a disjunction.
    Junction(bool, Vec<Formula>),
}

/// `left − right < bound`, or `≤`.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub left: Term,
    pub right: Term,
    is_strict: bool,
    pub bound: Term,
}

impl ClockSum {
    fn negative(self) -> Self {
        Self { plus: self.minus, minus: self.plus, offset: self.offset.negative() }
    }

    /// Of the two, at most one may add a clock, and at most one subtract one.
    fn add(self, other: Self) -> Self {
        let offset = Term::binary(BinaryOp::Add, self.offset, other.offset);
        Self { plus: self.plus.or(other.plus), minus: self.minus.or(other.minus), offset }
    }

    pub fn into_effects(self) -> Term {
        Term::Sequence(self.plus.into_iter().chain(self.minus).chain([self.offset]).collect())
    }
}

impl Comparison {
    fn negated(self) -> Self {
        Self { left: self.right, right: self.left, is_strict: !self.is_strict, bound: self.bound.negative() }
    }
}

impl Formula {
    pub fn constant(&self) -> Option<bool> {
        if let Self::Data(term) = self { term.constant().map(|value| value != 0) } else { None }
    }

    /// Its truth, if that is the same wherever its evaluation does not fail, as that of `n > 0 && false` is.
    pub fn foregone(&self) -> Option<bool> {
        match self {
            Self::Data(Term::Junction(_, terms)) => Some(terms.last()?.constant()? != 0),
            _ => self.constant(),
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Data(term) => Self::Data(term.not()),
            Self::Clock(comparison) => Self::Clock(comparison.negated()),
            Self::Deadlock(truth) => Self::Deadlock(!truth),
            Self::Rate(_) | Self::Misrate => Self::Misrate,
            Self::Junction(all, parts) => {
                Self::Junction(!all, parts.into_iter().map(Self::negated).collect())
            }
        }
    }

    pub fn junction(all: bool, formulas: impl IntoIterator<Item = Self>) -> Self {
        let (mut parts, mut run) = (Vec::new(), Vec::new());
        let end_run = |parts: &mut Vec<Self>, run: &mut Vec<Term>| {
            let data = Self::Data(Term::junction(all, run.drain(..)));
            parts.extend((data.constant() != Some(all)).then_some(data));
        };
        for formula in formulas {
            let is_decided = formula.constant() == Some(!all);
            match formula {
                Self::Data(term) => run.push(term),
                Self::Junction(same, inner) if same == all => {
                    end_run(&mut parts, &mut run);
                    parts.extend(inner);
                }
                _ => {
                    end_run(&mut parts, &mut run);
                    parts.push(formula);
                }
            }
            if is_decided {
                break;
            }
        }
        end_run(&mut parts, &mut run);
        match parts.len() {
            0 => Self::Data(Term::Constant(all.into())),
            1 => parts.remove(0),
            _ => Self::Junction(all, parts),
        }
    }
}

impl From<Formula> for Value {
    fn from(formula: Formula) -> Self {
        if let Formula::Data(term) = formula { Self::Integer(term.truth()) } else { Self::Formula(formula) }
    }
}

impl Value {
    pub fn has_clocks(&self) -> bool {
        self.clock_signs() != [false; 2]
    }

    /// Whether it adds a clock, and whether it subtracts one.
    pub fn clock_signs(&self) -> [bool; 2] {
        match self {
            Self::Clocks(sum) => [sum.plus.is_some(), sum.minus.is_some()],
            _ => [matches!(self, Self::Place(Place { ty: Type::Clock, .. })), false],
        }
    }

    /// Whether it may be a number that is no integer.
    pub fn is_fractional(&self) -> bool {
        self.is_real() && !matches!(self, Self::Real(real) if real.whole().is_some())
    }
}

impl Checker {
    pub(super) fn formula(&mut self, expression: &Expr) -> Result<Formula> {
        let value = self.value(expression)?;
        self.as_formula(value, expression.span)
    }

    pub(super) fn as_formula(&mut self, value: Value, span: Span) -> Result<Formula> {
        match value {
            Value::Formula(formula) => Ok(formula),
            _ if value.is_real() || matches!(value, Value::Integer(_)) => {
                self.as_integer(value, span).map(Formula::Data)
            }
            Value::Place(ref place) if place.ty.range().is_some() => {
                self.as_integer(value, span).map(Formula::Data)
            }
            _ => Err(value.mismatch("a condition", span)),
        }
    }

    /// An operation with a clock on at least one side. One that zones cannot express has a real number for its result.
    pub(super) fn clock_operation(
        &mut self,
        operator: BinaryOp,
        left: (Value, Span),
        right: (Value, Span),
    ) -> Result<Value> {
        let span = left.1.to(right.1);
        let (signs, mut others) = (left.0.clock_signs(), right.0.clock_signs());
        others.rotate_left(usize::from(operator != BinaryOp::Add));
        let refusal = if !operator.is_comparison() && !matches!(operator, BinaryOp::Add | BinaryOp::Subtract)
        {
            Some(span.error("clocks can only be added to integers, subtracted and compared"))
        } else {
            let is_doubled = signs[0] && others[0] || signs[1] && others[1];
            is_doubled.then(|| span.error("a constraint can involve one clock, or the difference of two"))
        };
        if refusal.is_some() || left.0.is_fractional() || right.0.is_fractional() {
            return self.real_operation(operator, left, right, refusal);
        }
        let (left, right) = (self.clock_sum(left)?, self.clock_sum(right)?);
        let sum = left.add(if operator == BinaryOp::Add { right } else { right.negative() });
        if !operator.is_comparison() {
            return Ok(Value::Clocks(sum));
        }
        let [left, right] = [sum.plus, sum.minus].map(|clock| clock.unwrap_or(Term::Constant(0)));
        let at_most = Comparison { left, right, is_strict: false, bound: sum.offset.negative() };
        let less = Comparison { is_strict: true, ..at_most.clone() };
        let equal = |at_most, less: Comparison| {
            Formula::junction(true, [at_most, less.negated()].map(Formula::Clock))
        };
        Ok(Value::Formula(match operator {
            BinaryOp::Less => Formula::Clock(less),
            BinaryOp::AtMost => Formula::Clock(at_most),
            BinaryOp::AtLeast => Formula::Clock(less.negated()),
            BinaryOp::Greater => Formula::Clock(at_most.negated()),
            BinaryOp::Equal => equal(at_most, less),
            _ => equal(at_most, less).negated(),
        }))
    }

    /// What a clock is set to: a clock, which is mostly the reference clock, and what is added to it.
    pub(super) fn clock_value(&mut self, value: Value, span: Span) -> Result<(Term, Term)> {
        let ClockSum { plus, offset, .. } = self.clock_sum((value, span))?;
        Ok((plus.unwrap_or(Term::Constant(0)), offset))
    }

    pub(super) fn clock_sum(&mut self, (value, span): (Value, Span)) -> Result<ClockSum> {
        Ok(match value {
            Value::Clocks(sum) => sum,
            Value::Place(Place { ty: Type::Clock, address, .. }) => {
                ClockSum { plus: Some(address), minus: None, offset: Term::Constant(0) }
            }
            _ => ClockSum { plus: None, minus: None, offset: self.as_integer(value, span)? },
        })
    }

    pub(super) fn constraint(
        &self,
        Comparison { left, right, is_strict, bound }: Comparison,
    ) -> ClockConstraint {
        let [left, right, bound] = [left, right, bound].map(|term| Operand::new(term, &self.network.memory));
        ClockConstraint { when: None, left, right, is_strict, bound }
    }
}
