//! What clocks do.

/// A non-negative amount by which bounds are loosened.
pub type Delta = num_rational::Ratio<u32>;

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
