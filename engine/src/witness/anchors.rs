//! Differences and copies of drifting clocks, as tests of single ones.
//!
//! A timeline gives exact rates to the clocks that a path subtracts. To let them drift, `x − y ≤ c` is *anchored* at
//! some whole number a: it becomes `x ≤ a + c` and `y ≥ a`, which imply it. The anchor is the value of y with exact
//! clocks and closed bounds, or one more, which gives the two the time to drift apart. A copy is anchored
//! likewise: its source must read just that value, and its target is set to it.

use std::collections::BTreeSet;

use driftzone_dbm::{Clock, Zone};
use driftzone_model::{ClockId, Reset};

use super::outline::Outline;
use super::timeline::{Gap, Timeline};
use crate::semantics::{Atom, Scale, Step};
use crate::zone_graph::Exact;

/// Each costs a few passes over the path.
const MOST_DIFFERENCES: usize = 256;
/// How much later than its least value an anchor is, and whether a strict bound goes to the left clock.
const WAYS: [(i64, bool); 4] = [(0, true), (0, false), (1, true), (1, false)];

impl Outline {
    /// Anchors every difference and copy of an outline without cycles, so that it is real for every drift. `None` if that fails.
    pub fn anchor(&mut self, clocks: usize) -> Option<()> {
        let mut steps: Vec<Step> = self.unrolled([1]).0.into_iter().cloned().collect();
        let copies = |step: &Step| step.resets.iter().position(|reset| reset.from != ClockId::ZERO);
        for position in 0..steps.len() {
            while let Some(index) = copies(&steps[position]) {
                let reset = steps[position].resets[index];
                let source = Atom { left: reset.from, right: ClockId::ZERO, is_strict: false, value: 0 };
                // An earlier assignment of the same step may have set it.
                let Atom { left, value: less, .. } = source.before(&steps[position].resets[..index]);
                let anchor = if left == ClockId::ZERO { 0 } else { value(&steps, position, left, clocks)? };
                let step = &mut steps[position];
                let at_most = Atom { left, value: anchor, ..source };
                step.guard.extend([at_most, at_most.negated().closed()]);
                let value = reset.value.checked_add((anchor - less).try_into().ok()?)?;
                step.resets[index] = Reset { from: ClockId::ZERO, value, ..reset };
            }
        }
        let differences = |step: &Step| step.guard.iter().position(Atom::is_difference);
        for _ in 0..MOST_DIFFERENCES {
            let Some((position, index)) =
                steps.iter().enumerate().find_map(|(at, step)| Some((at, differences(step)?)))
            else {
                solve(&steps, clocks, Gap::in_the_limit)?;
                self.end = steps.pop()?;
                self.stretches.last_mut()?.steps = steps;
                return Some(());
            };
            let earliest = value(&steps, position, steps[position].guard[index].right, clocks)?;
            let difference = steps[position].guard.swap_remove(index);
            let known = steps[position].guard.len();
            WAYS.into_iter().find(|&(later, is_left)| {
                steps[position].guard.truncate(known);
                steps[position].guard.extend(anchored(difference, earliest + later, is_left));
                let mut boxes = steps.clone();
                boxes.iter_mut().for_each(|step| step.guard.retain(|atom| !atom.is_difference()));
                solve(&steps, clocks, Gap::closed).is_some()
                    && solve(&boxes, clocks, Gap::in_the_limit).is_some()
            })?;
        }
        None
    }
}

/// Ways to anchor the differences among some `tests` within `zone`. After a stable zone that says nothing of values
/// beyond each clock's `largest` constant.
pub fn anchored_in(zone: &Zone, tests: &[Atom], largest: &[i64]) -> Vec<Vec<Atom>> {
    let anchor_all = |(later, is_left): (i64, bool)| {
        let (mut zone, mut all) = (zone.clone(), Vec::new());
        for &test in tests {
            if !test.is_difference() {
                all.push(test);
                continue;
            }
            let least = -zone.bound(Clock::ZERO, Clock(test.right.0)).constant()?;
            let pair = anchored(test, least + later, is_left);
            let is_known =
                pair[0].value <= largest[test.left.index()] && least + later <= largest[test.right.index()];
            (is_known && Exact(Scale::CLOSED).constrain(&mut zone, &pair)).then(|| all.extend(pair))?;
        }
        Some(all)
    };
    WAYS.into_iter().filter(|_| tests.iter().any(Atom::is_difference)).filter_map(anchor_all).collect()
}

fn anchored(Atom { left, right, is_strict, value }: Atom, anchor: i64, is_left: bool) -> [Atom; 2] {
    [
        Atom { left, right: ClockId::ZERO, is_strict: is_strict && is_left, value: anchor + value },
        Atom { left: ClockId::ZERO, right, is_strict: is_strict && !is_left, value: -anchor },
    ]
}

fn solve(steps: &[Step], clocks: usize, length: fn(&Gap) -> i128) -> Option<Vec<i128>> {
    let tied: BTreeSet<_> = steps.iter().flat_map(Step::tied_clocks).collect();
    Timeline::new(&Vec::from_iter(steps), clocks, &tied).solve(length).ok()
}

/// That of `clock` when the step at `position` is taken, as early as closed bounds allow.
fn value(steps: &[Step], position: usize, clock: ClockId, clocks: usize) -> Option<i64> {
    let times = solve(steps, clocks, Gap::closed)?;
    let mut origin = Atom { left: clock, right: ClockId::ZERO, is_strict: false, value: 0 };
    let reset = steps[..position].iter().rposition(|step| {
        origin = origin.before(&step.resets);
        origin.left == ClockId::ZERO
    });
    Some((times[position + 1] - reset.map_or(0, |earlier| times[earlier + 1])) as i64 - origin.value)
}
