//! Queries.

use super::Checker;
use super::formula::{ClockSum, Formula};
use crate::code::{Condition, Operand, Term};
use crate::diagnostic::Result;
use crate::syntax::ast::{Expr, Query};
use crate::{Amount, ClockId, Measure, Predicate, Property, Quantity, Spread, Wanted};

const ONLY_VALUES: &str = "it asks for values, which only `check` finds, with the zone engine";

/// What a query asks.
pub type Question = (Property, Option<Spread>);

impl Checker {
    pub fn property(&mut self, query: &Query) -> Result<Question> {
        self.is_query = true;
        self.expansion = 0;
        let property = self.discrete(|checker| checker.question(query));
        self.network.transient = self.meta.transient_cells();
        property
    }

    fn question(&mut self, query: &Query) -> Result<Question> {
        let property = match query {
            Query::Possibly(goal) => Property::Possibly { goal: self.states(goal, true)? },
            Query::Invariantly(safe) => Property::Invariantly { violation: self.states(safe, false)? },
            Query::PotentiallyAlways(kept) => {
                Property::PotentiallyAlways { violation: self.states(kept, false)? }
            }
            Query::Eventually(goal) => Property::Eventually { goal: self.states(goal, true)? },
            Query::LeadsTo(trigger, goal) => {
                Property::LeadsTo { trigger: self.states(trigger, true)?, goal: self.states(goal, true)? }
            }
            Query::Spread { wanted, condition, quantities } => {
                let everywhere = Ok(Predicate::All(Vec::new()));
                let condition = condition.as_ref().map_or(everywhere, |states| self.states(states, true))?;
                let amounts = quantities.iter().map(|(text, quantity)| self.amount(text, quantity));
                let spread = Spread { wanted: *wanted, condition, amounts: amounts.collect::<Result<_>>()? };
                let property =
                    extremes(&spread).unwrap_or_else(|| Property::Unsupported(ONLY_VALUES.to_owned()));
                return Ok((property, Some(spread)));
            }
        };
        Ok((property, None))
    }

    /// The states in which `expression` has this `truth`.
    fn states(&mut self, expression: &Expr, truth: bool) -> Result<Predicate> {
        let formula =
            self.without_effects("a query", expression.span, |checker| checker.formula(expression))?;
        let predicate = self.predicate(if truth { formula } else { formula.negated() });
        predicate.ok_or_else(|| expression.span.error("a query cannot test a rate"))
    }

    fn predicate(&self, formula: Formula) -> Option<Predicate> {
        Some(match formula {
            Formula::Rate(_) | Formula::Misrate => return None,
            Formula::Data(term) => Predicate::Data(Condition::new(term)),
            Formula::Deadlock(truth) => Predicate::Deadlock(truth),
            Formula::Clock(comparison) => {
                let mut constraint = self.constraint(comparison);
                constraint.narrow(&self.network.memory, &self.assigned);
                Predicate::Clock(constraint)
            }
            Formula::Junction(all, parts) => {
                let parts = parts.into_iter().map(|part| self.predicate(part)).collect::<Option<_>>()?;
                if all { Predicate::All(parts) } else { Predicate::Any(parts) }
            }
        })
    }

    fn amount(&mut self, text: &str, expression: &Expr) -> Result<Amount> {
        let span = expression.span;
        let value = self.without_effects("a query", span, |checker| checker.value(expression))?;
        let ClockSum { plus, minus, offset } = self.clock_sum((value, span))?;
        let clock = |clock: Option<Term>| match clock.map_or(Some(0), |clock| clock.constant()) {
            Some(clock) => Ok(ClockId(clock as u32)),
            None => Err(span.unsupported("`sup`, `inf` and `bounds` of a clock whose index is a variable")),
        };
        let mut offset = Operand::new(offset, &self.network.memory);
        offset.narrow(&self.network.memory, &self.assigned);
        Ok(Amount { text: text.to_owned(), left: clock(plus)?, right: clock(minus)?, offset })
    }
}

/// The property that says the same as `spread`, if one does.
fn extremes(Spread { wanted, condition, amounts }: &Spread) -> Option<Property> {
    let measure = |amount: &Amount| {
        let quantity = match (amount.right, amount.offset.constant()) {
            _ if amount.is_integer() => Quantity::Integer(amount.offset.clone()),
            (ClockId::ZERO, Some(0)) => Quantity::Clock(amount.left),
            _ => return None,
        };
        Some(Measure { text: amount.text.clone(), quantity })
    };
    let measures =
        amounts.iter().map(measure).collect::<Option<_>>().filter(|_| *wanted != Wanted::Bounds)?;
    Some(Property::Extremes {
        is_supremum: *wanted == Wanted::Supremum,
        condition: condition.clone(),
        measures,
    })
}
