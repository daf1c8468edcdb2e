//! Where a model's clock bounds, and the constants behind them, are written in its file.

mod constants;
mod number;

use std::collections::BTreeMap;

use number::Locator;
pub use number::Number;

use crate::check::{Checker, NotedComparison, Site};
use crate::diagnostic::Excerpts;
use crate::{ClockId, Excerpt, Source};

/// The numbers that time a model. Changing one changes clock bounds, and nothing else.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Timing {
    /// The sides of clock bounds, and then the values of the constants and parameters that only those read.
    pub numbers: Vec<Number>,
    /// For each of [`Model::bounds`](crate::Model::bounds), the position of its own number, and by how much its value
    /// changes with that. One that an XML entity stands for has none.
    pub sides: Vec<Option<(usize, i32)>>,
    /// The name of each process's template.
    pub templates: Vec<String>,
}

/// A comparison of a clock in one process's guard or invariant. A `select` or a quantifier makes several of one text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bound {
    /// Where it is.
    pub site: Site,
    /// A clock, and one that is subtracted from it or else the reference clock. One that the state chooses is `None`.
    pub clocks: [Option<ClockId>; 2],
    /// As it is written, whatever negates it.
    pub relation: Relation,
    /// In the initial state.
    pub value: i64,
    /// Whether that is the same in every state.
    pub is_constant: bool,
}

/// How a clock is compared, strictly or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Relation {
    AtMost,
    AtLeast,
    Exactly,
}

impl Bound {
    pub(crate) fn of(checker: &Checker, noted: &NotedComparison) -> Self {
        let (comparison, sign) = (&noted.comparison, sign(noted));
        let mut clocks = [&comparison.left, &comparison.right]
            .map(|clock| clock.constant().map(|number| ClockId(number as u32)));
        clocks.rotate_left(usize::from(sign < 0));
        let relation = if sign < 0 { Relation::AtLeast } else { Relation::AtMost };
        Self {
            site: noted.site,
            clocks,
            relation: if noted.is_equality { Relation::Exactly } else { relation },
            value: i64::from(sign) * i64::from(checker.initially(&comparison.bound).unwrap_or(0)),
            is_constant: comparison.bound.constant().is_some(),
        }
    }
}

/// −1 for `0 − x ≤ −3`, which people write as `x ≥ 3`.
fn sign(noted: &NotedComparison) -> i32 {
    if noted.comparison.left.constant() == Some(0) { -1 } else { 1 }
}

impl Timing {
    /// Of the model that was read from `source` as the `excerpts`. No constant that the `queries` read is among its numbers.
    pub(crate) fn of(checker: &Checker, excerpts: &Excerpts, source: &Source, queries: &[Excerpt]) -> Self {
        let (mut locator, mut numbers, mut known) =
            (Locator::new(excerpts, source), Vec::new(), BTreeMap::new());
        let side = |noted: &NotedComparison| {
            let position = known.entry(noted.side).or_insert_with(|| {
                let is_spaced = excerpts.text(noted.operator).contains(' ');
                numbers.push(locator.number(noted.side, noted.span, is_spaced)?);
                Some(numbers.len() - 1)
            });
            position.map(|position| (position, sign(noted) * noted.slope))
        };
        let sides = checker.notes.comparisons.iter().map(side).collect();
        for (shape, name) in constants::of_bounds_alone(&checker.notes, excerpts, queries) {
            let number = locator.number(shape, shape.span, true);
            numbers.extend(number.map(|number| number.defining(name)));
        }
        let templates = checker.listings.iter().map(|listing| listing.template.clone()).collect();
        Self { numbers, sides, templates }
    }
}
