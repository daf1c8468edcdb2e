//! The answers to `sup`, `inf` and `bounds`, expression by expression.

use std::fmt::{Display, Formatter, Result};

use driftzone_engine::{End, Extreme, Outcome, Span};
use driftzone_model::{Query, Wanted};
use num_rational::Ratio;

pub struct Measured<'a> {
    pub expression: &'a str,
    pub found: Found<'a>,
}

pub enum Found<'a> {
    /// With the end, unless it is infinite, of a `sup` if the flag is set, and else of an `inf`.
    Extreme(bool, Option<End>),
    /// The same where no state satisfies the condition.
    NoExtreme,
    Bounds(&'a [Span]),
}

/// The values of `query` with exact clocks, or if the flag is set, under the chosen semantics.
pub fn measured<'a>(query: &'a Query, outcome: &'a Outcome, is_imprecise: bool) -> Vec<Measured<'a>> {
    let Some(spread) = &query.spread else { return Vec::new() };
    let (extremes, denominators, bounds) = match is_imprecise {
        false => (&outcome.extremes, &outcome.denominators, &outcome.bounds),
        true => (&outcome.limit_extremes, &outcome.limit_denominators, &outcome.limit_bounds),
    };
    let is_supremum = spread.wanted == Wanted::Supremum;
    let extreme = |(extreme, &parts): (&Extreme, &u32)| match *extreme {
        Extreme::NoState => Found::NoExtreme,
        Extreme::Unbounded => Found::Extreme(is_supremum, None),
        Extreme::Finite { value, is_attained } => Found::Extreme(
            is_supremum,
            Some(End { value: Ratio::new(value, parts.max(1).into()), is_attained }),
        ),
    };
    let extremes = extremes.iter().zip(denominators.iter().chain(std::iter::repeat(&1))).map(extreme);
    let found = extremes.chain(bounds.iter().map(|spans| Found::Bounds(spans)));
    spread
        .amounts
        .iter()
        .zip(found)
        .map(|(amount, found)| Measured { expression: &amount.text, found })
        .collect()
}

/// The number at an upper `end`, or else a lower one, and whether it is attained.
pub fn written(end: Option<End>, is_upper: bool) -> (String, bool) {
    let infinite = (if is_upper { "inf" } else { "-inf" }.to_owned(), false);
    end.map_or(infinite, |end| (end.value.to_string(), end.is_attained))
}

impl Display for Measured<'_> {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let span = |span: &Span| {
            let ((low, has_low), (high, has_high)) = (written(span.low, false), written(span.high, true));
            format!("{}{low}, {high}{}", if has_low { '[' } else { '(' }, if has_high { ']' } else { ')' })
        };
        let expression = self.expression;
        match self.found {
            Found::NoExtreme | Found::Bounds([]) => {
                write!(out, "{expression}: no reachable state satisfies the condition")
            }
            Found::Extreme(_, None) => write!(out, "{expression} is unbounded"),
            Found::Extreme(is_supremum, Some(End { value, is_attained })) => {
                let (sign, equal) = (if is_supremum { '<' } else { '>' }, if is_attained { "=" } else { "" });
                write!(out, "{expression} {sign}{equal} {value}")
            }
            Found::Bounds(spans) => {
                write!(out, "{expression} in {}", spans.iter().map(span).collect::<Vec<_>>().join(", "))
            }
        }
    }
}
