//! Continuous quantities, which a symbolic check leaves out: doubles, hybrid clocks, costs, and any clock that is
//! given a value that zones cannot hold, or a rate other than 0 and 1.
//!
//! That changes no verdict as long as nothing discrete depends on them. So wherever a number that is not known becomes
//! an integer or a truth value, the checker notes a *leak* and goes on. Code that changes nothing is then dropped,
//! together with its leaks. A leak that is still there at the end of a declaration, a label or a query is refused.
//!
//! A clock is known to be *unsettled* only once all the model has been read, and so its readers are refused last.

use std::collections::{BTreeMap, BTreeSet};

use super::Checker;
use super::types::Type;
use super::value::{Place, Value};
use crate::code::{BinaryOp, Interval, Term};
use crate::diagnostic::{Problem, Result, Span};
use crate::syntax::ast::Expr;

/// The warning about what is left out names so many.
const MOST_NAMED: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Continuous {
    Double,
    HybridClock,
    /// UPPAAL CORA's `cost`.
    Cost,
}

/// A number that need not be an integer.
#[derive(Debug)]
pub struct Real {
    /// Its value, if that is known now.
    pub constant: Option<f64>,
    /// What computing it does besides.
    pub effects: Term,
    /// What to say if it leaks.
    pub refusal: Problem,
}

/// For some ranges of clocks, why they are unsettled.
pub type Unsettled = BTreeMap<(i32, i32), Problem>;

impl Continuous {
    pub fn refusal(self, span: Span) -> Problem {
        leak_of(["floating-point values", "hybrid clocks", "costs"][self as usize], span)
    }
}

/// The refusal of the `feature` at `span`, where it matters.
pub fn leak_of(feature: &str, span: Span) -> Problem {
    let message = format!(
        "{feature} are not supported where a guard, an invariant, a query or a discrete value depends on them"
    );
    Problem { message, quotes_text: true, ..span.unsupported(feature) }
}

impl Real {
    pub fn constant(value: f64, span: Span) -> Self {
        Self { constant: Some(value), effects: Term::NOTHING, refusal: Continuous::Double.refusal(span) }
    }

    /// The same number as an integer, if it is known to be one.
    pub fn whole(&self) -> Option<Term> {
        let value = self.constant.filter(|&value| f64::from(value as i32) == value)?;
        Some(self.effects.clone().then(Term::Constant(value as i32)))
    }

    /// The result of a `function` of some `operands`.
    pub fn of(operands: Vec<Self>, function: impl FnOnce(&[f64]) -> Option<f64>, refusal: Problem) -> Self {
        let constants: Option<Vec<f64>> = operands.iter().map(|operand| operand.constant).collect();
        Self {
            constant: constants.and_then(|constants| function(&constants)),
            refusal,
            effects: operands
                .into_iter()
                .fold(Term::NOTHING, |effects, operand| effects.then(operand.effects)),
        }
    }
}

impl Value {
    pub fn is_real(&self) -> bool {
        matches!(self, Self::Real(_) | Self::Place(Place { ty: Type::Continuous(_), .. }))
    }
}

impl Checker {
    /// Any number, clocks included.
    pub(super) fn as_real(&mut self, value: Value, span: Span) -> Result<Real> {
        let (constant, effects, refusal) = match value {
            Value::Real(real) => return Ok(real),
            Value::Place(Place { ty: Type::Continuous(kind), address, .. }) => {
                (None, address, kind.refusal(span))
            }
            _ if value.has_clocks() => (None, value.into_effects(span)?, leak_of("clocks as numbers", span)),
            _ => {
                let term = self.as_integer(value, span)?;
                (term.constant().map(f64::from), term, Continuous::Double.refusal(span))
            }
        };
        Ok(Real { constant, effects, refusal })
    }

    /// A number that goes to something that is left out. Unless computing it changes something, it is not computed.
    pub(super) fn real(&mut self, expression: &Expr) -> Result<Real> {
        let earlier = self.effects.leak.clone();
        let (real, effects) = self.observing(|checker| {
            let value = checker.value(expression)?;
            checker.as_real(value, expression.span)
        })?;
        if effects.writes.any() {
            return Ok(real);
        }
        self.effects.leak = earlier;
        Ok(Real { effects: Term::NOTHING, ..real })
    }

    /// An operation on two numbers, of which one is no integer.
    pub(super) fn real_operation(
        &mut self,
        operator: BinaryOp,
        left: (Value, Span),
        right: (Value, Span),
        refusal: Option<Problem>,
    ) -> Result<Value> {
        let span = left.1.to(right.1);
        let culprit = [&left, &right].iter().position(|(value, _)| value.is_real());
        let operands = [self.as_real(left.0, left.1)?, self.as_real(right.0, right.1)?];
        let refusal = refusal.unwrap_or_else(|| operands[culprit.unwrap_or(0)].refusal.clone());
        let result =
            Real::of(operands.into(), |operands| operator.on_reals(operands[0], operands[1]), refusal);
        let result = Value::Real(result);
        if operator.is_comparison() { self.as_integer(result, span).map(Value::Integer) } else { Ok(result) }
    }

    /// Notes a leak, and returns a stand-in for the integer that is not known. No code that holds one is ever run.
    pub(super) fn leak(&mut self, refusal: Problem) -> Term {
        self.effects.leak.get_or_insert(refusal);
        Term::Sequence(Vec::new())
    }

    /// Runs `check` on something discrete, and so refuses any leak. That goes first, for it may have caused an error.
    pub(super) fn discrete<T>(&mut self, check: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let earlier = self.effects.leak.take();
        let result = check(self);
        std::mem::replace(&mut self.effects.leak, earlier).map_or(result, Err)
    }

    /// Runs `check` on a statement. It is dropped if it has a leak, and makes no difference.
    pub(super) fn unless_idle(&mut self, check: impl FnOnce(&mut Self) -> Result<Term>) -> Result<Term> {
        let earlier = self.effects.leak.clone();
        let (code, effects) = self.observing(check)?;
        if effects.leak.is_none() || effects.writes.any() || code.may_return() {
            return Ok(code);
        }
        self.effects.leak = earlier;
        Ok(Term::NOTHING)
    }

    /// Notes that the value of `clock` is not known from here on, and `why`.
    pub(super) fn unsettle(&mut self, clock: &Term, why: Problem) {
        let Interval { low, high } = clock.range(&self.network.memory, &[]);
        self.effects.unsettled.entry((low, high)).or_insert(why);
    }

    /// Notes for the warning that something of this `name` is left out.
    pub(super) fn leave_out(&mut self, name: String, span: Span) {
        self.left_out.entry(name).or_insert(span);
    }

    /// Leaves out the unsettled clocks, or refuses one that is read; and says once what is left out.
    pub(super) fn settle_clocks(&mut self) -> Result<()> {
        let clocks = self.network.clocks.len() as i32;
        let among =
            |range: Interval| (range.low.max(1)..=range.high.min(clocks - 1)).map(|clock| clock as usize);
        for ((low, high), why) in std::mem::take(&mut self.effects.unsettled) {
            among(Interval::new(low, high))
                .for_each(|clock| _ = self.unsettled.entry(clock).or_insert(why.clone()));
        }
        let constraints = self.network.guards().flat_map(|guard| &guard.clocks);
        let tested = constraints.flat_map(|constraint| [constraint.left.range(), constraint.right.range()]);
        let read: BTreeSet<_> =
            tested.chain(self.network.copies.iter().map(|&(_, from)| from)).flat_map(among).collect();
        self.find_stopwatches(&read);
        if let Some((clock, why)) = read.iter().find_map(|clock| self.unsettled.get_key_value(clock)) {
            let name = &self.network.clocks[*clock];
            let message = format!("{}; a guard or an invariant depends on the clock `{name}`", why.message);
            return Err(Problem { message, ..why.clone() });
        }
        for (clock, span) in self.unsettled.iter().map(|(&clock, why)| (clock, why.span)).collect::<Vec<_>>()
        {
            // Traces show only the clocks that have names.
            let name = std::mem::take(&mut self.network.clocks[clock]);
            self.leave_out(name, span);
        }
        self.warnings.extend(warning(&self.left_out));
        Ok(())
    }
}

fn warning(left_out: &BTreeMap<String, Span>) -> Option<Problem> {
    let mut all: Vec<_> = left_out.iter().collect();
    all.sort_by_key(|(_, span)| (span.excerpt, span.start));
    let names: Vec<_> = all.iter().take(MOST_NAMED).map(|(name, _)| format!("`{name}`")).collect();
    let more =
        if all.len() > MOST_NAMED { format!(" and {} more", all.len() - MOST_NAMED) } else { String::new() };
    Some(all.first()?.1.error(format!(
        "continuous quantities are left out, since nothing discrete depends on them: {}{more}",
        names.join(", ")
    )))
}
