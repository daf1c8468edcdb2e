//! The answers to `sup`, `inf` and `bounds`.

use driftzone_engine::{End, Extreme, Span};
use num_rational::Ratio;

use crate::v1::{self, bounds};

impl From<Extreme> for v1::Extreme {
    fn from(extreme: Extreme) -> Self {
        match extreme {
            Extreme::Finite { value, is_attained } => {
                Self { value: Some(value), is_attained, is_unbounded: false }
            }
            _ => Self { is_unbounded: extreme == Extreme::Unbounded, ..Self::default() },
        }
    }
}

impl From<v1::Extreme> for Extreme {
    fn from(v1::Extreme { value, is_attained, is_unbounded }: v1::Extreme) -> Self {
        match value {
            Some(value) => Self::Finite { value, is_attained },
            None if is_unbounded => Self::Unbounded,
            None => Self::NoState,
        }
    }
}

impl From<Vec<Span>> for v1::Bounds {
    fn from(spans: Vec<Span>) -> Self {
        let end = |End { value, is_attained }| bounds::End {
            numerator: *value.numer(),
            denominator: *value.denom() as u32,
            is_attained,
        };
        let span = |Span { low, high }| bounds::Span { low: low.map(end), high: high.map(end) };
        Self { spans: spans.into_iter().map(span).collect() }
    }
}

impl From<v1::Bounds> for Vec<Span> {
    fn from(wire: v1::Bounds) -> Self {
        let end = |bounds::End { numerator, denominator, is_attained }| End {
            value: Ratio::new(numerator, denominator.max(1).into()),
            is_attained,
        };
        wire.spans.into_iter().map(|span| Span { low: span.low.map(end), high: span.high.map(end) }).collect()
    }
}
