//! What the checker notes on its way, from which the model's [`Timing`](crate::Timing) is told later.

use std::collections::BTreeMap;

use super::Checker;
use super::formula::{Comparison, Formula};
use super::value::Value;
use crate::code::{BinaryOp, Term};
use crate::diagnostic::Span;
use crate::syntax::ast::{Expr, Initialiser, Name};
use crate::syntax::operand::Shape;
use crate::{LocationId, ProcessId};

/// A longer list is a table of data, and not one of timers.
const LONGEST_LIST: usize = 64;

#[derive(Debug, Default)]
pub struct Notes {
    /// That of the guard or invariant being checked.
    site: Option<Site>,
    pub comparisons: Vec<NotedComparison>,
    /// Each expression that gives a variable, a constant or a parameter its first value, and the name that gets it.
    pub definitions: BTreeMap<Shape, Name>,
}

/// Where a process has a guard or an invariant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Site {
    /// The process.
    pub process: ProcessId,
    /// The location that has the invariant, or that the edge leaves.
    pub location: LocationId,
    /// For a guard: the position of its edge among the template's.
    pub edge: Option<usize>,
}

#[derive(Debug)]
pub struct NotedComparison {
    pub site: Site,
    pub span: Span,
    /// Of an equality, one half.
    pub comparison: Comparison,
    pub is_equality: bool,
    /// The side that is a number, or else the right one.
    pub side: Shape,
    /// What lies between the two sides.
    pub operator: Span,
    /// How the comparison's bound changes if 1 is added to that side.
    pub slope: i32,
}

impl Notes {
    /// Notes a comparison that has this `value`, if it is a clock bound in a guard or an invariant.
    pub fn comparison(&mut self, operator: BinaryOp, sides: [&Expr; 2], is_number_left: bool, value: &Value) {
        let (Some(site), Value::Formula(formula)) = (self.site, value) else { return };
        let (Formula::Clock(comparison), is_equality) = (match formula {
            Formula::Junction(_, halves) => (&halves[0], true),
            whole => (whole, false),
        }) else {
            return;
        };
        let is_turned = matches!(operator, BinaryOp::AtLeast | BinaryOp::Greater | BinaryOp::Unequal);
        let [left, right] = sides.map(|side| side.span);
        self.comparisons.push(NotedComparison {
            site,
            span: left.to(right),
            comparison: comparison.clone(),
            is_equality,
            side: Shape::of(sides[usize::from(!is_number_left)]),
            operator: Span { start: left.end, end: right.start, ..left },
            slope: if is_turned == is_number_left { 1 } else { -1 },
        });
    }

    pub fn definition(&mut self, name: &Name, value: &Expr) {
        self.definitions.entry(Shape::of(value)).or_insert_with(|| name.clone());
    }

    pub fn initialiser(&mut self, name: &Name, initialiser: &Initialiser) {
        let mut parts = vec![initialiser];
        for position in 0..=LONGEST_LIST {
            match parts.get(position) {
                Some(Initialiser::List(items, _)) => parts.extend(items.iter().map(|(_, item)| item)),
                Some(Initialiser::Value(value)) => self.definition(name, value),
                None => break,
            }
        }
    }
}

impl Checker {
    /// Runs `check` on the label at `site`.
    pub(super) fn at_site<T>(&mut self, site: Site, check: impl FnOnce(&mut Self) -> T) -> T {
        self.notes.site = Some(site);
        let result = check(self);
        self.notes.site = None;
        result
    }

    /// The value of `term` in the initial state, unless it has a fault there.
    pub fn initially(&self, term: &Term) -> Option<i32> {
        self.evaluate(term, Span::default()).ok()
    }
}
