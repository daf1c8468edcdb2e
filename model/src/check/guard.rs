//! From a label's conditions to a guard or an invariant, which must be convex in the clocks.

use super::Checker;
use super::formula::Formula;
use crate::code::{Condition, Term};
use crate::diagnostic::Result;
use crate::syntax::ast::Expr;
use crate::{ClockConstraint, Guard};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Label {
    Guard,
    Invariant,
}

/// A [`Guard`] that can still grow.
#[derive(Clone, Default)]
pub struct Conjunction {
    pub data: Vec<Term>,
    pub clocks: Vec<ClockConstraint>,
    /// Only an invariant has any.
    pub rates: Vec<ClockConstraint>,
}

impl Conjunction {
    /// Whether its data part can never hold.
    pub fn is_false(&self) -> bool {
        Term::junction(true, self.data.iter().cloned()).constant() == Some(0)
    }

    pub fn finish(self) -> Guard {
        let clocks = if self.is_false() { Vec::new() } else { self.clocks };
        Guard { data: Condition::new(Term::junction(true, self.data)), clocks }
    }
}

impl Checker {
    pub(super) fn conjunction(&mut self, label: Label, expressions: &[Expr]) -> Result<Conjunction> {
        let (what, mut all) =
            (if label == Label::Guard { "a guard" } else { "an invariant" }, Conjunction::default());
        for expression in expressions {
            let span = expression.span;
            let formula = self.discrete(|checker| {
                checker.without_effects(what, span, |checker| checker.formula(expression))
            })?;
            self.conjoin(label, formula, &Term::Constant(1), &mut all)
                .map_err(|flaw| span.error(format!("{what} {flaw}")))?;
        }
        Ok(all)
    }

    /// Adds `when imply formula`. An error says what is wrong with the label.
    fn conjoin(
        &self,
        label: Label,
        formula: Formula,
        when: &Term,
        all: &mut Conjunction,
    ) -> Result<(), &'static str> {
        let condition = || when.constant().is_none().then(|| Box::new(Condition::new(when.clone())));
        match formula {
            Formula::Data(term) => all.data.push(Term::junction(false, [when.clone().not(), term])),
            Formula::Rate(rate) if label == Label::Invariant => {
                let rate = rate.filter(|_| when.constant() != Some(0));
                all.rates
                    .extend(rate.map(|rate| ClockConstraint { when: condition(), ..self.rate_of(*rate) }));
            }
            Formula::Rate(_) | Formula::Misrate => return Err("cannot test a rate"),
            Formula::Deadlock(_) => return Err("cannot ask for a deadlock"),
            Formula::Clock(_) if when.constant() == Some(0) => {}
            Formula::Clock(comparison) => {
                all.clocks.push(ClockConstraint { when: condition(), ..self.constraint(comparison) });
            }
            Formula::Junction(true, parts) => {
                return parts.into_iter().try_for_each(|part| self.conjoin(label, part, when, all));
            }
            Formula::Junction(false, parts) => {
                let (mut conditions, mut timed) = (vec![when.clone()], Vec::new());
                for part in parts {
                    match part {
                        Formula::Data(term) => conditions.push(term.not()),
                        _ => timed.push(part),
                    }
                }
                let Ok([only]) = <[_; 1]>::try_from(timed) else {
                    return Err("must be a conjunction: it cannot offer a choice between clock constraints");
                };
                return self.conjoin(label, only, &Term::junction(true, conditions), all);
            }
        }
        Ok(())
    }
}
