//! What clocks do.

use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use num_rational::Ratio;

/// A non-negative amount by which bounds are loosened.
pub type Delta = Ratio<u32>;

/// What clocks do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Semantics {
    /// They are exact.
    Standard,
    /// Each runs at a rate within ε of 1. What is reachable for every ε > 0 counts.
    #[default]
    Drift,
    /// Every bound is loosened by δ. What is reachable for every δ > 0 counts.
    Guards,
    /// Every bound is loosened by this δ.
    Enlarged(Delta),
}

impl Semantics {
    /// As on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Standard => "standard",
            Self::Drift => "drift",
            Self::Guards | Self::Enlarged(_) => "guards",
        }
    }
}

/// Reads `1/64`, `2` or `0.25`.
pub fn parse_delta(text: &str) -> Result<Delta, &'static str> {
    let decimal = |(whole, fraction): (&str, &str)| {
        Some(Delta::new(
            format!("{whole}{fraction}").parse().ok()?,
            10_u32.checked_pow(fraction.len() as u32)?,
        ))
    };
    let delta = text.split_once('.').map_or_else(|| text.parse().ok(), decimal);
    delta.ok_or(
        "expected a fraction such as 1/64 or a decimal such as 0.25, not negative and with at most 9 digits",
    )
}

/// One ε by which clock rates may be off: more than 0, and at most 1/2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Drift(Delta);

impl Drift {
    /// Each with the number of them that make 1.
    const UNITS: [(&str, u64); 3] = [("%", 100), ("ppm", 1_000_000), ("ppb", 1_000_000_000)];

    /// `None` unless `epsilon` is in range.
    pub fn new(epsilon: Delta) -> Option<Self> {
        (Delta::ZERO < epsilon && epsilon <= Delta::new(1, 2)).then_some(Self(epsilon))
    }

    /// As a fraction.
    pub fn epsilon(self) -> Delta {
        self.0
    }
}

/// Reads `50ppm`, `20 ppb`, `0.1%` or `1/20000`.
impl FromStr for Drift {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str = "expected a drift above 0 and up to 50%, with its unit, such as 50ppm, 200ppb or 0.1%; or a fraction such as 1/20000";
        let text = text.to_ascii_lowercase();
        let in_unit = |(name, parts): (&str, u64)| Some((text.trim().strip_suffix(name)?, parts));
        let (number, parts) = Self::UNITS.into_iter().find_map(in_unit).unwrap_or((&text, 1));
        let number = parse_delta(number.trim()).map_err(|_| EXPECTED)?;
        let epsilon = Ratio::new(u64::from(*number.numer()), u64::from(*number.denom()) * parts);
        let narrow = |part: &u64| u32::try_from(*part).map_err(|_| "that drift has too many digits");
        Self::new(Delta::new(narrow(epsilon.numer())?, narrow(epsilon.denom())?)).ok_or(EXPECTED)
    }
}

/// In ppm, or from 1% on in percent; to nine digits.
impl Display for Drift {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let (unit, parts) = if self.0 < Delta::new(1, 100) { (" ppm", 1e6) } else { ("%", 100.0) };
        let number = f64::from(*self.0.numer()) * parts / f64::from(*self.0.denom());
        write!(out, "{}{unit}", format!("{number:.8e}").parse().unwrap_or(number))
    }
}
