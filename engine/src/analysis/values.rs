//! The values that an expression takes, as a union of intervals.

use num_rational::Ratio;

use crate::linear::{Rational, Supremum};
use crate::search::Halt;

pub const TOO_LARGE: &str = "a value does not fit in 32 bits";

/// The supremum or infimum of one expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extreme {
    /// No reachable state satisfies the query's condition.
    NoState,
    /// A number.
    Finite {
        /// The bound.
        value: i64,
        /// Whether some state has this very value.
        is_attained: bool,
    },
    /// It passes every bound.
    Unbounded,
}

/// An interval, all of whose values an expression takes. For an integer expression those are the integers in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// `None` if it has no lower end.
    pub low: Option<End>,
    /// `None` if it has no upper end.
    pub high: Option<End>,
}

/// One end of a [`Span`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct End {
    /// Where it is.
    pub value: Ratio<i64>,
    /// Whether it is among the values.
    pub is_attained: bool,
}

/// An interval by its reach to either side: the suprema of its values' negations, and of its values.
pub type Reaches = [Supremum; 2];

/// Intervals with gaps between them, ascending.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Values {
    pub intervals: Vec<Reaches>,
    /// Nothing lies between two integers.
    is_integer: bool,
}

impl Values {
    pub fn new(is_integer: bool) -> Self {
        Self { intervals: Vec::new(), is_integer }
    }

    /// Returns whether that has added anything.
    pub fn add(&mut self, mut interval: Reaches) -> bool {
        let step = Rational::from(i64::from(self.is_integer));
        // In the limit a single value may be one that no run has, so that neither end of its interval is attained.
        let is_point = |[low, high]: &Reaches| overlap(high, low).is_some_and(|(width, _)| width.is_zero());
        let is_apart = |lower: &Reaches, upper: &Reaches| {
            overlap(&lower[1], &upper[0]).is_some_and(|(width, has_end)| {
                (width + &step, has_end || is_point(lower) || is_point(upper)) < (Rational::ZERO, true)
            })
        };
        let first = self.intervals.partition_point(|known| is_apart(known, &interval));
        let end = self.intervals.partition_point(|known| !is_apart(&interval, known));
        for known in &self.intervals[first..end] {
            interval = [0, 1].map(|side| interval[side].clone().max(known[side].clone()));
        }
        !self.intervals.splice(first..end, [interval.clone()]).eq([interval])
    }

    /// How far they reach `upwards`, or else downwards, unless there are none.
    pub fn reach(&self, upwards: bool) -> Option<&Supremum> {
        let outermost = if upwards { self.intervals.last() } else { self.intervals.first() };
        outermost.map(|interval| &interval[usize::from(upwards)])
    }

    /// Each times a positive `factor`.
    pub fn times(&self, factor: &Rational) -> Self {
        let scaled = |interval: &Reaches| interval.clone().map(|reach| reach.map(|value| value * factor));
        Self { intervals: self.intervals.iter().map(scaled).collect(), ..*self }
    }

    pub fn spans(&self) -> Result<Vec<Span>, Halt> {
        let span = |[low, high]: &Reaches| Ok(Span { low: end(low, false)?, high: end(high, true)? });
        self.intervals.iter().map(span).collect()
    }

    /// The supremum if `upwards`, or else the infimum, and what its value is to be divided by.
    pub fn extreme(&self, upwards: bool) -> Result<(Extreme, u32), Halt> {
        let Some(reach) = self.reach(upwards) else { return Ok((Extreme::NoState, 1)) };
        Ok(end(reach, upwards)?.map_or((Extreme::Unbounded, 1), |End { value, is_attained }| {
            (Extreme::Finite { value: *value.numer(), is_attained }, *value.denom() as u32)
        }))
    }
}

/// By how much an upper end lies above a lower one, and whether either is attained. `None` if one is infinite.
fn overlap(high: &Supremum, low: &Supremum) -> Option<(Rational, bool)> {
    match (high, low) {
        (
            Supremum::Finite { value: high, is_attained: a },
            Supremum::Finite { value: low, is_attained: b },
        ) => Some((high + low, *a || *b)),
        _ => None,
    }
}

/// From the interval of some clocks to that of an expression that adds `offset` to them.
pub fn shifted([low, high]: Reaches, offset: i32) -> Reaches {
    let offset = &i64::from(offset).into();
    [low.map(|value| value - offset), high.map(|value| value + offset)]
}

fn end(reach: &Supremum, upwards: bool) -> Result<Option<End>, Halt> {
    let Supremum::Finite { value, is_attained } = reach else { return Ok(None) };
    let value = if upwards { value.clone() } else { -value };
    let denominator = value.denominator();
    let parts =
        (value * &denominator).whole().zip(denominator.whole().filter(|&parts| parts <= u32::MAX.into()));
    let (numerator, denominator) = parts.ok_or(Halt::Stuck(TOO_LARGE))?;
    Ok(Some(End { value: Ratio::new_raw(numerator, denominator), is_attained: *is_attained }))
}
