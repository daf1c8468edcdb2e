//! Rates of clocks. One that is only ever 0 or 1 makes a stopwatch, and any other leaves its clock out.

use std::collections::BTreeSet;

use super::Checker;
use super::formula::Formula;
use super::types::Type;
use super::value::{Place, Value};
use crate::code::{Interval, Operand, Term};
use crate::diagnostic::{Problem, Result, Span};
use crate::syntax::ast::Expr;
use crate::{ClockConstraint, ClockId};

impl Checker {
    /// `quantity' == rate`.
    pub(super) fn rate(&mut self, quantity: &Expr, span: Span, rate: &Expr) -> Result<Value> {
        let (target, rate) = (self.value(quantity)?, self.whole_rate(rate)?);
        let rate = match (target, rate) {
            (Value::Place(Place { ty: Type::Clock, address, .. }), Some(rate)) => {
                if !self.is_dead_code {
                    self.rates.push((self.rate_of([address.clone(), rate.clone()]), span));
                }
                Some(Box::new([address, rate]))
            }
            (Value::Place(Place { ty: Type::Clock, address, .. }), None) => {
                self.unsettle(&address, refusal(span));
                None
            }
            (Value::Place(Place { ty: Type::Continuous(_), .. }), _) => None,
            (other, _) => return Err(other.mismatch("a clock", quantity.span)),
        };
        Ok(Value::Formula(Formula::Rate(rate)))
    }

    /// `None` unless it is an integer that depends on nothing continuous.
    fn whole_rate(&mut self, rate: &Expr) -> Result<Option<Term>> {
        let earlier = self.effects.leak.clone();
        let (term, effects) = self.observing(|checker| match checker.value(rate)? {
            value if value.is_fractional() || value.has_clocks() => {
                checker.as_real(value, rate.span).map(|_| None)
            }
            value => checker.as_integer(value, rate.span).map(Some),
        })?;
        self.effects.leak = earlier;
        Ok(term.filter(|_| effects.leak.is_none()))
    }

    /// In the form of [`Location::rates`](crate::Location::rates).
    pub(super) fn rate_of(&self, [clock, rate]: [Term; 2]) -> ClockConstraint {
        let [left, right, bound] =
            [clock, Term::Constant(0), rate].map(|term| Operand::new(term, &self.network.memory));
        ClockConstraint { when: None, left, right, is_strict: false, bound }
    }

    /// Once the network is complete, and it is known which clocks it `reads`.
    ///
    /// A rate that may or may not be 0 or 1 is tested when it is used, unless its clock can be left out instead.
    pub(super) fn find_stopwatches(&mut self, reads: &BTreeSet<usize>) {
        let (network, mut stopped) = (&mut self.network, BTreeSet::new());
        let last = network.clocks.len() as i32 - 1;
        let clocks = |rate: &ClockConstraint| {
            (rate.left.range().low.max(1)..=rate.left.range().high.min(last)).map(|clock| clock as usize)
        };
        for (mut rate, span) in std::mem::take(&mut self.rates) {
            rate.bound.narrow(&network.memory, &self.assigned);
            let Interval { low, high } = rate.bound.range();
            for clock in clocks(&rate).filter(|_| (low, high) != (1, 1)) {
                if low >= 0 && high <= 1 || low <= 1 && high >= 0 && reads.contains(&clock) {
                    stopped.insert(clock);
                } else {
                    self.unsettled.entry(clock).or_insert(refusal(span));
                }
            }
        }
        stopped.retain(|clock| !self.unsettled.contains_key(clock));
        for location in network.processes.iter_mut().flat_map(|process| &mut process.locations) {
            location.rates.retain(|rate| clocks(rate).any(|clock| stopped.contains(&clock)));
        }
        (network.stopwatches, network.observers) = (stopped.into_iter())
            .map(|clock| ClockId(clock as u32))
            .partition(|clock| reads.contains(&clock.index()));
    }
}

fn refusal(span: Span) -> Problem {
    span.unsupported("clock rates other than 0 and 1")
}
