//! Whether a witness shows that a clock has no upper bound.
//!
//! Take a cycle of it after the clock's last reset, and let each round last at least one time unit. If the zone
//! after some round is included in the zone after a later one, up to normalisation, then the rounds between the
//! two can be repeated at will, and always lead to all of that zone again. If the rest of the witness can follow
//! from there, it reaches the goal after any number of rounds, with the clock above that number. The witness's
//! cuts become guards, so that every such variant keeps to the same convex piece of each condition and of the
//! goal.
//!
//! With stopwatches zones have too much, so linear constraints must agree.

use std::ops::Range;

use driftzone_dbm::{Bound, Clock, Constraint, Zone};
use driftzone_model::ClockId;

use crate::semantics::{Problem, Step};
use crate::witness::{ConvexTail, is_unbounded};
use crate::zone_graph::Exact;

/// How many of a witness's last steps are tried as the end of a cycle, and for how many rounds each cycle.
const MOST_ENDS: usize = 64;
const MOST_ROUNDS: usize = 16;

/// How a clock gets above any bound.
pub enum Pump {
    /// It can on the witness as it is.
    Waits,
    /// By more rounds of these steps.
    Cycle(Range<usize>),
}

/// How variants of a witness with this `tail` reach the goal with `clock` above any bound, if they do.
pub fn pump(problem: &Problem, tail: ConvexTail, clock: ClockId, largest: &[i64]) -> Option<Pump> {
    let ConvexTail { exact, entered, mut steps } = tail;
    // The claim is no part of the goal.
    steps.last_mut()?.guard.retain(|atom| atom.value != -problem.horizon);
    let mut zones = vec![entered];
    for (position, step) in steps.iter().enumerate() {
        zones.push(exact.post(zones[position].clone(), std::slice::from_ref(step))?);
    }
    let is_real = |cycle| {
        let clocks = problem.network.clocks.len();
        !problem.has_stopwatches() || is_unbounded(&steps, cycle, [clock, ClockId::ZERO], clocks, exact.0)
    };
    if zones.pop()?.bound(Clock(clock.0), Clock::ZERO) == Bound::INFINITY && is_real(None) {
        return Some(Pump::Waits);
    }
    if !can_pump(problem) {
        return None;
    }
    let can_repeat = |cycle: &Range<usize>| {
        pumps(exact, &zones[cycle.start], &steps[cycle.clone()], &steps[cycle.end..], largest)
    };
    cycles(&steps, clock).filter(can_repeat).find(|cycle| is_real(Some(cycle.clone()))).map(Pump::Cycle)
}

/// Some cycles among the `steps` after the last reset of `clock`, the latest first.
pub fn cycles(steps: &[Step], clock: ClockId) -> impl Iterator<Item = Range<usize>> {
    let first = steps.iter().rposition(|step| step.sets(clock)).map_or(0, |last| last + 1);
    // A longer witness is searched for longer cycles.
    let visits = 4 + steps.len().isqrt();
    let ending_at = move |end: usize| {
        let starts = (first..end).rev().filter(move |&start| steps[start].source == steps[end].source);
        starts.take(visits).map(move |start| start..end)
    };
    (first..steps.len()).rev().flat_map(ending_at).take(MOST_ENDS * visits)
}

/// Pumping compares normalised zones, which says nothing of differences and copies.
pub fn can_pump(problem: &Problem) -> bool {
    !problem.ties_clocks()
}

/// Whether `cycle` can be repeated from `zone` any number of times, taking a time unit each, with `tail` still to follow.
fn pumps(exact: Exact, zone: &Zone, cycle: &[Step], tail: &[Step], largest: &[i64]) -> bool {
    let round = |zone: &Zone| {
        let (mut after, timer) = exact.timed_post(zone, cycle)?;
        after
            .constrain(Constraint::lower(timer, Bound::at_most(-1)))
            .then(|| exact.normalise(&after, largest))?
    };
    let zones: Vec<Zone> = std::iter::successors(round(zone), round).take(MOST_ROUNDS).collect();
    (0..zones.len()).any(|early| {
        zones[early + 1..].iter().any(|late| late.includes(&zones[early]))
            && exact.post(zones[early].clone(), tail).is_some()
    })
}
