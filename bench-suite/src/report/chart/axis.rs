//! The range of an axis, and its ticks.

/// A logarithmic axis draws anything less as this.
const LEAST: f64 = 1e-4;

pub struct Axis {
    /// Ascending, and at least two.
    ticks: Vec<f64>,
    is_logarithmic: bool,
}

impl Axis {
    pub fn new(values: &[f64], is_logarithmic: bool) -> Self {
        let (low, high) =
            values.iter().fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
        let are_whole = values.iter().all(|value| value.fract() == 0.0);
        let ticks = if is_logarithmic {
            factors(low.max(LEAST), high.max(LEAST))
        } else {
            steps(low, high, are_whole)
        };
        Self { ticks, is_logarithmic }
    }

    /// From 0 at the first tick to 1 at the last.
    pub fn fraction(&self, value: f64) -> f64 {
        let scale = |value: f64| if self.is_logarithmic { value.max(LEAST).ln() } else { value };
        let (first, last) = (scale(self.ticks[0]), scale(self.ticks[self.ticks.len() - 1]));
        (scale(value) - first) / (last - first)
    }

    /// Ticks with their labels: as many as an axis of this `length` has room for, given the `size` of a label.
    pub fn labels(&self, length: f64, size: impl Fn(&str) -> f64) -> Vec<(f64, String)> {
        let is_short = |tick: &f64| *tick == 0.0 || (LEAST..1e6).contains(&tick.abs());
        let are_short = self.ticks.iter().all(is_short);
        let label = |&tick: &f64| {
            (tick, if are_short || tick == 0.0 { tick.to_string() } else { format!("{tick:e}") })
        };
        let labels: Vec<_> = self.ticks.iter().map(label).collect();
        let largest = labels.iter().map(|(_, label)| size(label)).fold(1.0, f64::max);
        let gaps =
            self.ticks.windows(2).map(|pair| length * (self.fraction(pair[1]) - self.fraction(pair[0])));
        let stride = (largest / gaps.fold(length, f64::min)).ceil();
        labels.into_iter().step_by(stride as usize).collect()
    }
}

/// The powers of ten around `low` and `high`; where those are few, with their doubles and halves.
fn factors(low: f64, high: f64) -> Vec<f64> {
    let digits = if high / low < 30.0 { &[1, 2, 5][..] } else { &[1] };
    let powers = low.log10().floor() as i32 - 1..=high.log10().ceil() as i32 + 1;
    let all: Vec<_> =
        powers.flat_map(|power| digits.iter().map(move |&digit| decimal(digit, power))).collect();
    let first = all.partition_point(|&tick| tick <= low) - 1;
    all[first..=all.partition_point(|&tick| tick < high).max(first + 1)].to_vec()
}

/// About six round steps around `low` and `high`, which `are_whole` if the values are.
fn steps(low: f64, high: f64, are_whole: bool) -> Vec<f64> {
    let rough = ((high - low).max(high.abs() / 4.0) / 6.0).max(if are_whole { 1.0 } else { 1e-99 });
    let power = rough.log10().floor() as i32;
    let digit = [1, 2, 5].into_iter().find(|&digit| decimal(digit, power) >= rough).unwrap_or(10);
    let step = decimal(digit, power);
    let (first, last) = ((low / step).floor() as i32, (high / step).ceil() as i32);
    (first..=last.max(first + 1)).map(|index| decimal(index * digit, power)).collect()
}

/// `digits` · 10^`power`. Only the nearest float prints as just those digits, and a product need not be that one.
fn decimal(digits: i32, power: i32) -> f64 {
    format!("{digits}e{power}").parse().unwrap_or_default()
}
