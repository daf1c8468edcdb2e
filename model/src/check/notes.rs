//! What the checker notes on its way, from which the model's [`Timing`](crate::Timing) is told later.

use std::collections::{BTreeMap, VecDeque};

use super::Checker;
use super::formula::{Comparison, Formula};
use super::initialiser::in_field_order;
use super::types::{self, Type};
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
    /// Each expression that gives a variable, a constant or a parameter its first value, the name that gets it,
    /// and which part of that, such as `[1].period`.
    pub definitions: BTreeMap<Shape, (Name, String)>,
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

    pub fn definition(&mut self, name: &Name, part: String, value: &Expr) {
        self.definitions.entry(Shape::of(value)).or_insert_with(|| (name.clone(), part));
    }

    pub fn initialiser(&mut self, name: &Name, ty: &Type, initialiser: &Initialiser) {
        let mut parts = VecDeque::from([(String::new(), ty, initialiser)]);
        for _ in 0..=LONGEST_LIST {
            let Some((part, ty, initialiser)) = parts.pop_front() else { break };
            match (initialiser, ty.shape()) {
                (Initialiser::Value(value), _) => self.definition(name, part, value),
                (Initialiser::List(items, _), Some(types::Shape::Array(indices, element))) => {
                    let items = indices.values().zip(items).take(LONGEST_LIST);
                    parts.extend(items.map(|(index, (_, item))| (format!("{part}[{index}]"), element, item)));
                }
                (Initialiser::List(items, span), Some(types::Shape::Struct(fields))) => {
                    let items = fields.iter().zip(in_field_order(fields, items, *span).unwrap_or_default());
                    parts.extend(items.map(|((field, ty), item)| (format!("{part}.{field}"), ty, item)));
                }
                (Initialiser::List(..), None) => {}
            }
        }
    }
}

impl NotedComparison {
    /// Whether its side may be a clock, as in `y >= c[i + K]`, of which the bounds do not tell which it is.
    pub fn may_choose_clock(&self) -> bool {
        let clocks = [&self.comparison.left, &self.comparison.right].map(Term::constant);
        clocks.contains(&None) && !clocks.contains(&Some(0))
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
