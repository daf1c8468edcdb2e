//! The answers to `sup`, `inf` and `bounds`. Numbers are strings, since they may be fractions or infinite.

use driftzone_engine::Span;
use serde::Serialize;

use crate::render::values::{Found, Measured, written};

#[derive(Serialize)]
pub struct Value<'a> {
    expression: &'a str,
    value: Option<String>,
    attained: bool,
}

#[derive(Serialize)]
pub struct Bounds<'a> {
    expression: &'a str,
    intervals: Vec<Interval>,
}

#[derive(Serialize)]
struct Interval {
    low: String,
    low_attained: bool,
    high: String,
    high_attained: bool,
}

pub fn of(measured: Vec<Measured<'_>>) -> (Vec<Value<'_>>, Vec<Bounds<'_>>) {
    let interval = |span: &Span| {
        let ((low, low_attained), (high, high_attained)) =
            (written(span.low, false), written(span.high, true));
        Interval { low, low_attained, high, high_attained }
    };
    let (mut values, mut bounds) = (Vec::new(), Vec::new());
    for Measured { expression, found } in measured {
        match found {
            Found::NoExtreme => values.push(Value { expression, value: None, attained: false }),
            Found::Extreme(is_supremum, end) => {
                let (value, attained) = written(end, is_supremum);
                values.push(Value { expression, value: Some(value), attained });
            }
            Found::Bounds(spans) => {
                bounds.push(Bounds { expression, intervals: spans.iter().map(interval).collect() })
            }
        }
    }
    (values, bounds)
}
