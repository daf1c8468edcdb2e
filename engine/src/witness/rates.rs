//! A run's times and readings for one drift, in whole ticks.
//!
//! With ε = 1/n, time goes in *beats* of n ticks, in each of which a clock gains from n − 1 to n + 1.

use driftzone_alarm::checkpoint;

use super::timeline::{Gap, Timeline};

/// A strict bound is kept with so many beats to spare, so that the run can stop a beat early.
const SPARE_BEATS: i64 = 4;
const MOST_TICKS: i64 = 1 << 59;

#[derive(Clone, Copy)]
pub struct Grid {
    /// The n of ε = 1/n.
    parts: i64,
    /// The ticks in a time unit.
    unit: i64,
}

/// The least and the greatest reading.
type Range = (i64, i64);

impl Grid {
    /// The most `parts` that a grid can have.
    pub const MOST_PARTS: u32 = 1 << 22;

    /// One whose times are decimals, if `parts` is a power of ten.
    pub fn decimal(parts: u32) -> Self {
        Self { parts: parts.into(), unit: 100 * i64::from(parts).pow(2) }
    }

    /// One on which a whole time unit at the highest or the lowest rate takes whole beats, so that nothing is lost to
    /// rounding. But if some clocks keep `exact_rates`, those have to fit instead.
    pub fn tight(parts: u32, exact_rates: bool) -> Self {
        Self { parts: parts.into(), unit: i64::from(parts).pow(2) - i64::from(!exact_rates) }
    }

    /// Whether one of so many `parts` has the ticks for a run that takes this `time`.
    pub fn can_count(parts: u32, time: f64) -> bool {
        f64::from(parts).powi(2) * time < (MOST_TICKS / 2) as f64
    }

    pub fn parts(self) -> u32 {
        self.parts as u32
    }

    pub fn unit(self) -> i64 {
        self.unit
    }

    /// In beats.
    pub fn length(self, gap: &Gap) -> i128 {
        let ticks = i128::from(gap.units) * i128::from(self.unit())
            + i128::from(i64::from(gap.strict) * self.spare());
        -(-ticks).div_euclid(self.rate(gap, ticks > 0))
    }

    /// The length without any rounding, in a unit of its own. A strict test takes far less than a tick.
    pub fn true_length(self, gap: &Gap) -> i128 {
        let common = i128::from(self.parts).pow(3) - i128::from(self.parts);
        let length = i128::from(gap.units) * (common / self.rate(gap, gap.units > 0));
        (length << 22) + i128::from(gap.strict)
    }

    /// How many times as much drift the gaps of a `conflict` need as they have. Below 1, only the grid is to blame.
    pub fn shortfall(self, conflict: &[Gap]) -> f64 {
        let excess: i128 = conflict.iter().map(|gap| self.true_length(gap)).sum();
        let at_exact_rates = |gap: &Gap| self.true_length(&Gap { drifts: false, ..*gap });
        let gained = conflict.iter().map(at_exact_rates).sum::<i128>() - excess;
        if excess <= 0 { 0.0 } else { 1.0 + excess as f64 / gained as f64 }
    }

    /// Returns false if it is as fine as it can be.
    pub fn refine(&mut self) -> bool {
        let is_coarse = self.unit < (1 << 44) / 10;
        self.unit *= if is_coarse { 10 } else { 1 };
        is_coarse
    }

    fn spare(self) -> i64 {
        SPARE_BEATS * self.parts
    }

    /// The best for a reading that must gain something, or may gain only so much.
    fn rate(self, gap: &Gap, must_gain: bool) -> i128 {
        (self.parts + i64::from(gap.drifts) * if must_gain { 1 } else { -1 }).into()
    }
}

/// The numbers of a drifting run, in ticks.
pub struct Ticks {
    /// So many make a time unit.
    pub unit: i64,
    /// The drift is one in so many.
    pub parts: u32,
    pub delays: Vec<i64>,
    /// The readings after each delay.
    pub values: Vec<i64>,
    /// How far a tested one is from real time at most.
    pub slack: i64,
}

/// The run with these `times` in beats. A clock keeps exact time for as long as its tests allow. `None` if the numbers
/// are too large.
pub fn readings(timeline: &Timeline, grid: Grid, times: &[i128], stops_early: bool) -> Option<Ticks> {
    let (parts, clocks) = (grid.parts, timeline.is_exact.len());
    let beats = times.windows(2).map(|pair| (pair[1] - pair[0]) as i64);
    let beats: Vec<i64> = (*times.last()? < (MOST_TICKS / 2 / parts).into()).then(|| beats.collect())?;
    let ranges = ranges(timeline, grid, &beats);

    let (mut delays, mut values, mut slack) = (Vec::new(), Vec::new(), 0);
    let (mut read, mut real) = (vec![0; clocks], vec![0_i64; clocks]);
    for (position, (step, ranges)) in timeline.steps.iter().zip(ranges.chunks(clocks)).enumerate() {
        checkpoint();
        let early = i64::from(stops_early && position + 1 == beats.len());
        let taken = beats[position] - early;
        for (clock, &(least, most)) in ranges.iter().enumerate().skip(1) {
            let planned = (read[clock] + parts * beats[position]).max(least).min(most) - parts * early;
            read[clock] =
                planned.max(read[clock] + (parts - 1) * taken).min(read[clock] + (parts + 1) * taken);
            real[clock] += parts * taken;
        }
        delays.push(parts * taken);
        values.extend(&read[1..]);
        let tested = step.tests().flat_map(|atom| [atom.left.index(), atom.right.index()]);
        slack = tested.map(|clock| (read[clock] - real[clock]).abs()).fold(slack, i64::max);
        for reset in &step.resets {
            let value = i64::from(reset.value).checked_mul(grid.unit())?;
            for clocks in [&mut read, &mut real] {
                clocks[reset.clock.index()] =
                    clocks[reset.from.index()].checked_add(value).filter(|&sum| sum < MOST_TICKS / 2)?;
            }
        }
    }
    Some(Ticks { unit: grid.unit(), parts: grid.parts(), delays, values, slack })
}

/// For each step and clock, the readings from which its tests up to the next reset can all be passed.
fn ranges(timeline: &Timeline, grid: Grid, beats: &[i64]) -> Vec<Range> {
    const ANY: Range = (0, MOST_TICKS);
    let clocks = timeline.is_exact.len();
    let (mut all, mut now) = (vec![ANY; beats.len() * clocks], vec![ANY; clocks]);
    let mut tests = timeline.tests.iter().rev().peekable();
    for (position, step) in timeline.steps.iter().enumerate().rev() {
        checkpoint();
        step.resets.iter().for_each(|reset| now[reset.clock.index()] = ANY);
        while let Some((_, atom)) = tests.next_if(|(at, _)| *at == position) {
            let clock = atom.left.max(atom.right).index();
            let ticks = atom.value.saturating_mul(grid.unit()).clamp(-MOST_TICKS, MOST_TICKS);
            let (bound, (least, most)) = (ticks - i64::from(atom.is_strict) * grid.spare(), now[clock]);
            if !timeline.is_exact[clock] {
                now[clock] =
                    if atom.is_upper() { (least, most.min(bound)) } else { (least.max(-bound), most) };
            }
        }
        all[position * clocks..][..clocks].copy_from_slice(&now);
        for (least, most) in &mut now {
            (*least, *most) =
                (*least - (grid.parts + 1) * beats[position], *most - (grid.parts - 1) * beats[position]);
        }
    }
    all
}
