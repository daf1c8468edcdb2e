//! Expressions.

use super::continuous::{Real, leak_of};
use super::formula::Formula;
use super::scope::Role;
use super::value::{Place, Value};
use super::{Checker, Effects};
use crate::code::{BinaryOp, Operation, Term};
use crate::diagnostic::{Result, Span};
use crate::syntax::ast::{Binder, Connective, Expr, ExprKind, Quantifier};

impl Checker {
    pub(super) fn value(&mut self, expression: &Expr) -> Result<Value> {
        self.value_as(expression, Role::Value)
    }

    pub(super) fn value_as(&mut self, expression: &Expr, role: Role) -> Result<Value> {
        if let Some(value) = self.of_varying_process(expression)? {
            return Ok(value);
        }
        let value = self.container(expression, role)?;
        if let Value::Place(place) = &value
            && !matches!(expression.kind, ExprKind::Choice(_))
        {
            self.touch(place);
        }
        Ok(value)
    }

    /// The same, for an expression of which only an element or a field may be used.
    pub(super) fn container(&mut self, expression: &Expr, role: Role) -> Result<Value> {
        let Expr { span, line, .. } = *expression;
        self.expand(1, span)?;
        match &expression.kind {
            ExprKind::Integer(value) => Ok(Value::Integer(Term::Constant(*value))),
            ExprKind::Real(value) => Ok(Value::Real(Real::constant(*value, span))),
            ExprKind::Text(text) => self.string(text, span),
            ExprKind::Name(name) if self.is_query && name == "deadlock" => {
                Ok(Value::Formula(Formula::Deadlock(true)))
            }
            ExprKind::Name(name) => self.symbol_value(self.lookup(name, span, role)?, name, span),
            ExprKind::Label(_) if !self.is_query => Err(span.error("only a query can ask this")),
            ExprKind::Label(label) => self.labelled(label, span),
            ExprKind::Rate(_) => Err(span.error("a rate can only be given in an invariant, as in `x' == 1`")),
            ExprKind::Index(array, index) => self.element(array, index),
            ExprKind::Field(owner, field) => self.field(owner, field),
            ExprKind::Call(callee, arguments) => self.call(callee, arguments, span),
            ExprKind::Not(operand) => Ok(self.formula(operand)?.negated().into()),
            ExprKind::Negate(operand) => {
                let value = self.value(operand)?;
                self.binary(
                    self.operation(BinaryOp::Subtract, line),
                    (Value::Integer(Term::Constant(0)), span),
                    (value, operand.span),
                )
            }
            ExprKind::Binary(operator, left, right) => match (operator, &left.kind, &right.kind) {
                (BinaryOp::Equal, ExprKind::Rate(quantity), _) => self.rate(quantity, left.span, right),
                (BinaryOp::Equal, _, ExprKind::Rate(quantity)) => self.rate(quantity, right.span, left),
                _ => {
                    let (first, second) = ((self.value(left)?, left.span), (self.value(right)?, right.span));
                    let is_number_left = !first.0.has_clocks();
                    let value = self.binary(self.operation(*operator, line), first, second)?;
                    self.notes.comparison(*operator, [left, right], is_number_left, &value);
                    Ok(value)
                }
            },
            ExprKind::Logic(connective, left, right) => self.logic(*connective, left, right),
            ExprKind::Either(left, right) => {
                let (left, right) = (self.integer(left)?.truth(), self.integer(right)?.truth());
                Ok(Value::Integer(Term::binary(BinaryOp::Unequal, left, right)))
            }
            ExprKind::Choice(parts) => self.choice(parts),
            ExprKind::Assign(None, target, value) => self.overwrite(target, value),
            ExprKind::Assign(operator, target, value) => self.assign(*operator, target, value),
            ExprKind::PostIncrement(target, step) => {
                let step_value = Expr { kind: ExprKind::Integer(*step), span, line, depth: 1 };
                let updated = self.assign(Some(BinaryOp::Add), target, &step_value)?;
                self.binary(
                    self.operation(BinaryOp::Subtract, line),
                    (updated, span),
                    (Value::Integer(Term::Constant(*step)), span),
                )
            }
            ExprKind::Quantified(quantifier, binder, body) => self.quantified(*quantifier, binder, body),
        }
    }

    fn binary(&mut self, operation: Operation, left: (Value, Span), right: (Value, Span)) -> Result<Value> {
        let operator = operation.operator;
        if left.0.has_clocks() || right.0.has_clocks() {
            return self.clock_operation(operator, left, right);
        }
        if left.0.is_fractional()
            || right.0.is_fractional()
            || !operator.is_comparison() && (left.0.is_real() || right.0.is_real())
        {
            return self.real_operation(operator, left, right, None);
        }
        if let (Value::Place(a), Value::Place(b)) = (&left.0, &right.0)
            && matches!(operator, BinaryOp::Equal | BinaryOp::Unequal)
            && a.ty.range().is_none()
            && a.ty.is_data()
        {
            if !a.ty.matches(&b.ty) {
                return Err(right.0.mismatch(&a.ty, right.1));
            }
            if let Some(kind) = a.ty.continuous() {
                return Ok(Value::Integer(self.leak(kind.refusal(left.1))));
            }
            let same = Term::same([a.address.clone(), b.address.clone()], a.ty.size(), &self.network.memory);
            return Ok(Value::Integer(if operator == BinaryOp::Equal { same } else { same.not() }));
        }
        let (left, right) = (self.as_integer(left.0, left.1)?, self.as_integer(right.0, right.1)?);
        Ok(Value::Integer(Term::binary(operation, left, right)))
    }

    fn logic(&mut self, connective: Connective, left: &Expr, right: &Expr) -> Result<Value> {
        let all = connective == Connective::And;
        let left = self.formula(left)?;
        let is_dead = left.foregone() == Some(connective == Connective::Or);
        let left = if connective == Connective::Imply { left.negated() } else { left };
        let right = self.dead_if(is_dead, |checker| checker.formula(right))?;
        Ok(Formula::junction(all, [left, right]).into())
    }

    fn choice(&mut self, [condition, yes, no]: &[Expr; 3]) -> Result<Value> {
        let test = match self.value(condition)? {
            Value::Formula(holds) if self.is_query => {
                let fails = self.formula(condition)?.negated();
                let cases = [[holds, self.formula(yes)?], [fails, self.formula(no)?]];
                return Ok(Formula::junction(false, cases.map(|case| Formula::junction(true, case))).into());
            }
            test => self.as_integer(test, condition.span)?.truth(),
        };
        let a = self.dead_if(test.constant() == Some(0), |checker| checker.value(yes))?;
        let b = self.dead_if(test.constant() == Some(1), |checker| checker.value(no))?;
        self.choose(test, (a, yes.span), (b, no.span))
    }

    pub(super) fn choose(
        &mut self,
        test: Term,
        (a, yes): (Value, Span),
        (b, no): (Value, Span),
    ) -> Result<Value> {
        Ok(match (a, b) {
            (Value::Place(a), Value::Place(b)) if a.ty.matches(&b.ty) && !a.ty.is_indexed_like(&b.ty) => {
                return Err(yes
                    .to(no)
                    .error("arrays with different indices cannot stand for each other here"));
            }
            (Value::Place(a), Value::Place(b))
                if a.ty.matches(&b.ty) && (a.ty.covers(&b.ty) || b.ty.covers(&a.ty)) =>
            {
                Value::Place(Place {
                    address: Term::choice(test, a.address, b.address),
                    ty: if a.ty.covers(&b.ty) { a.ty } else { b.ty },
                    owners: a.owners.union(b.owners),
                    is_const: a.is_const || b.is_const,
                })
            }
            (a @ Value::Void(_), b) | (a, b @ Value::Void(_)) => {
                Value::Void(Term::choice(test, a.into_effects(yes)?, b.into_effects(no)?))
            }
            (a, b) if [&a, &b].iter().any(|value| value.is_real() || value.has_clocks()) => {
                let refusal = leak_of("choices among doubles, or between a clock and a number,", yes.to(no));
                let (a, b) = (self.as_real(a, yes)?, self.as_real(b, no)?);
                let constant =
                    test.constant().and_then(|test| if test == 0 { b.constant } else { a.constant });
                Value::Real(Real { constant, effects: Term::choice(test, a.effects, b.effects), refusal })
            }
            (a @ Value::Formula(_), b) | (a, b @ Value::Formula(_)) => {
                let yes =
                    Formula::junction(false, [Formula::Data(test.clone().not()), self.as_formula(a, yes)?]);
                let no = Formula::junction(false, [Formula::Data(test), self.as_formula(b, no)?]);
                Formula::junction(true, [yes, no]).into()
            }
            (a, b) => Value::Integer(Term::choice(test, self.as_integer(a, yes)?, self.as_integer(b, no)?)),
        })
    }

    /// Runs `check` on code that may not be run, or that surely is not if it `is_dead`.
    pub(super) fn dead_if<T>(&mut self, is_dead: bool, check: impl FnOnce(&mut Self) -> T) -> T {
        if !is_dead {
            return self.perhaps(check);
        }
        let outer = std::mem::replace(&mut self.is_dead_code, true);
        let (result, effects) = self.apart(|checker| checker.perhaps(check));
        self.effects.include(&Effects { leak: None, unsettled: Default::default(), ..effects });
        self.is_dead_code = outer;
        result
    }

    fn quantified(&mut self, quantifier: Quantifier, binder: &Binder, body: &Expr) -> Result<Value> {
        let (mut formulas, mut terms) = (Vec::new(), Vec::new());
        self.without_effects("a quantifier", body.span, |checker| {
            checker.for_each_value(binder, &mut |checker, _| {
                match quantifier {
                    Quantifier::Sum => terms.push(checker.value(body)?),
                    _ => formulas.push(checker.formula(body)?),
                }
                Ok(())
            })
        })?;
        Ok(match quantifier {
            Quantifier::Sum => self.sum(terms, body)?,
            _ => Formula::junction(quantifier == Quantifier::Forall, formulas).into(),
        })
    }

    /// A balanced tree, so that a long sum is not a deep one.
    fn sum(&mut self, mut terms: Vec<Value>, body: &Expr) -> Result<Value> {
        if terms.len() <= 1 {
            // Even of one term, a sum is a number, and no place or condition.
            return match terms.pop().unwrap_or(Value::Integer(Term::Constant(0))) {
                term if term.is_real() || term.has_clocks() => self.as_real(term, body.span).map(Value::Real),
                term => self.as_integer(term, body.span).map(Value::Integer),
            };
        }
        let rest = terms.split_off(terms.len() / 2);
        let (left, right) = (self.sum(terms, body)?, self.sum(rest, body)?);
        self.binary(self.operation(BinaryOp::Add, body.line), (left, body.span), (right, body.span))
    }
}
