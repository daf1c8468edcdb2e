//! What a path asks of time when clocks drift.
//!
//! Between two resets of a clock, take a test that it reads at least a, and one that it reads at most b; the reset
//! is one of each. The reading must gain a − b from the second to the first, which at its highest rate takes some
//! time, and at its lowest leaves some. A reading is one number, so if every such pair can be kept, all can. The path
//! is thus real exactly if these *gaps* between its moments have a solution.
//!
//! Clocks that the path subtracts or copies keep exact rates. That is still a drifting run.

use std::collections::BTreeSet;

use driftzone_alarm::checkpoint;
use driftzone_model::ClockId;

use super::schedule::{Conflict, Precedence, earliest};
use crate::semantics::{Atom, Step};

/// Step `i` is taken at moment `i + 1`.
pub struct Timeline<'a> {
    pub steps: &'a [&'a Step],
    /// Each with the position of its step. Those that a later one implies are left out.
    pub tests: Vec<(usize, Atom)>,
    pub gaps: Vec<Gap>,
    /// Per clock.
    pub is_exact: Vec<bool>,
}

/// From the moment `earlier` to `later`, some reading gains at least so many `units`.
#[derive(Clone, Copy)]
pub struct Gap {
    pub earlier: usize,
    pub later: usize,
    pub units: i64,
    /// How many of its tests are.
    pub strict: u8,
    pub drifts: bool,
    /// Positions in [`Timeline::tests`].
    pub tests: [Option<u32>; 2],
}

/// At this `moment` a clock has read at least this `value`, or at most.
#[derive(Clone, Copy, Default)]
struct Mark {
    moment: usize,
    value: i64,
    is_strict: bool,
    test: Option<u32>,
}

/// The marks of one clock that no other implies. The first of the `lows` is its reset.
#[derive(Clone)]
struct Marks {
    lows: Vec<Mark>,
    highs: Vec<Mark>,
}

impl<'a> Timeline<'a> {
    /// Of `steps` from a start at which all of the `clocks` are 0.
    pub fn new(steps: &'a [&'a Step], clocks: usize, tied: &BTreeSet<ClockId>) -> Self {
        let is_exact = (0..clocks as u32).map(|clock| tied.contains(&ClockId(clock))).collect();
        let mut timeline = Self { steps, tests: Vec::new(), gaps: Vec::new(), is_exact };
        let mut marks = vec![Marks { lows: vec![Mark::default()], highs: vec![Mark::default()] }; clocks];
        for (position, step) in steps.iter().enumerate() {
            checkpoint();
            let (now, known) = (position + 1, timeline.tests.len());
            let tie =
                |earlier, later| Gap { earlier, later, units: 0, strict: 0, drifts: false, tests: [None; 2] };
            timeline.gaps.push(tie(position, now));
            timeline.gaps.extend((!step.stay.can_delay).then(|| tie(now, position)));
            marks[0].lows[0].moment = now;
            let next = steps.get(now).map_or(&[][..], |next| &next.stay.invariant);
            for atom in step.tests() {
                let is_kept = || step.resets.iter().all(|reset| reset.clock != atom.left);
                let comes_again = atom.is_upper() && next.contains(&atom) && is_kept();
                if !comes_again && !timeline.tests[known..].contains(&(position, atom)) {
                    timeline.test(position, atom, &mut marks);
                }
            }
            for reset in &step.resets {
                let origin = marks[reset.from.index()].lows[0];
                let mark = Mark { value: origin.value + i64::from(reset.value), ..origin };
                let Marks { lows, highs } = &mut marks[reset.clock.index()];
                for list in [lows, highs] {
                    list.clear();
                    list.push(mark);
                }
            }
        }
        timeline
    }

    /// The earliest time of each moment, if each gap has this `length`.
    pub fn solve(&self, length: impl Fn(&Gap) -> i128) -> Result<Vec<i128>, Conflict> {
        let rule = |gap: &Gap| Precedence { earlier: gap.earlier, later: gap.later, gap: length(gap) };
        earliest(&self.gaps.iter().map(rule).collect::<Vec<_>>())
    }

    fn test(&mut self, position: usize, atom: Atom, marks: &mut [Marks]) {
        let (moment, test) = (position + 1, Some(self.tests.len() as u32));
        self.tests.push((position, atom));
        let clock = atom.left.max(atom.right).index();
        if clock == 0 || self.is_exact[clock] {
            let [left, right] = [atom.left, atom.right].map(|clock| marks[clock.index()].lows[0]);
            let (earlier, later, units) = (right.moment, left.moment, left.value - right.value - atom.value);
            let gap = Gap {
                earlier,
                later,
                units,
                strict: atom.is_strict.into(),
                drifts: false,
                tests: [test, None],
            };
            // The solver takes the gaps in the order of their moments.
            let place =
                self.gaps.partition_point(|other| other.earlier.max(other.later) <= earlier.max(later));
            return self.gaps.insert(place, gap);
        }
        let gap = |high: &Mark, low: &Mark| Gap {
            earlier: high.moment,
            later: low.moment,
            units: low.value - high.value,
            strict: u8::from(high.is_strict) + u8::from(low.is_strict),
            drifts: true,
            tests: [high.test, low.test],
        };
        let Marks { lows, highs } = &mut marks[clock];
        if atom.is_upper() {
            let high = Mark { moment, value: atom.value, is_strict: atom.is_strict, test };
            self.gaps.extend(lows.iter().map(|low| gap(&high, low)));
            highs.retain(|other| (other.value, !other.is_strict) < (high.value, !high.is_strict));
            highs.push(high);
        } else {
            let low = Mark { moment, value: -atom.value, is_strict: atom.is_strict, test };
            self.gaps.extend(
                highs.iter().map(|high| gap(high, &low)).filter(|gap| (gap.units, gap.strict) > (0, 0)),
            );
            if lows.last().is_none_or(|other| (other.value, other.is_strict) < (low.value, low.is_strict)) {
                lows.push(low);
            }
        }
    }
}

/// Lengths under different clocks. A strict test takes far less than any slack, and that far less than a unit.
impl Gap {
    pub fn exactly(&self) -> i128 {
        (i128::from(self.units) << 64) + i128::from(self.strict)
    }

    pub fn closed(&self) -> i128 {
        self.units.into()
    }

    /// Under every small enough drift.
    pub fn in_the_limit(&self) -> i128 {
        self.exactly() - (i128::from(self.drifts && self.units != 0) << 32)
    }

    /// At any positive rates. All that is left is whether time passes.
    pub fn at_any_rate(&self) -> i128 {
        if self.units == 0 { self.strict.into() } else { -1 << 64 }
    }
}
