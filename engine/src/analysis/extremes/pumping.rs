//! Whether a witness shows that a clock has no upper bound.
//!
//! Take a cycle of it after the clock's last reset, and let each round last at least one time unit. If the zone
//! after some round is included in the zone after a later one, up to normalisation, then the rounds between the
//! two can be repeated at will, and always lead to all of that zone again. If the rest of the witness can follow
//! from there, it reaches the goal after any number of rounds, with the clock above that number. The witness's
//! cuts become guards, so that every such variant keeps to the same convex piece of each condition and of the
//! goal.

use driftzone_dbm::{Bound, Clock, Constraint, Zone};
use driftzone_model::ClockId;

use crate::semantics::{Atom, ClockFormula, Problem, Scale, Step};
use crate::witness::SymbolicRun;
use crate::zone_graph::Exact;

/// How many of a witness's last steps are tried as the end of a cycle, and for how many rounds each cycle.
const MOST_ENDS: usize = 64;
const MOST_ROUNDS: usize = 16;

/// Whether variants of `run` reach the goal with `clock` above any bound.
pub fn is_unbounded(problem: &Problem, run: SymbolicRun, clock: ClockId, largest: &[i64]) -> bool {
    if run.zone.bound(Clock(clock.0), Clock::ZERO) == Bound::INFINITY {
        return true;
    }
    if !can_pump(problem) {
        return false;
    }
    let (exact, steps) = (Exact(Scale::EXACT), convex_steps(run, problem.horizon));
    let mut zones = vec![Zone::zero(largest.len() - 1)];
    for (position, step) in steps.iter().enumerate() {
        zones.extend(
            zones.get(position).and_then(|zone| exact.post(zone.clone(), std::slice::from_ref(step))),
        );
    }
    let first = steps
        .iter()
        .rposition(|step| step.resets.iter().any(|reset| reset.clock == clock))
        .map_or(0, |last| last + 1);
    // A longer witness is searched for longer cycles.
    let (steps, visits) = (&steps[..], 4 + steps.len().isqrt());
    let cycles = (first..steps.len().min(zones.len())).rev().flat_map(|end| {
        (first..end)
            .rev()
            .filter(move |&start| steps[start].source == steps[end].source)
            .take(visits)
            .map(move |start| (start, end))
    });
    cycles
        .take(MOST_ENDS * visits)
        .any(|(start, end)| pumps(exact, &zones[start], &steps[start..end], &steps[end..], largest))
}

/// Pumping compares normalised zones, which says nothing of differences and copies.
pub fn can_pump(problem: &Problem) -> bool {
    !problem.has_differences() && problem.network.copies.is_empty()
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

/// The run's steps with its cuts as guards, and a last step for the goal. The cut at the `horizon` is left out.
fn convex_steps(SymbolicRun { path, cuts, .. }: SymbolicRun, horizon: i64) -> Vec<Step> {
    let mut steps = path.steps;
    steps.push(Step::marker(&path.last, &path.last_stay, ClockFormula::Constant(true)));
    for (step, cuts) in steps.iter_mut().zip(cuts) {
        step.guard.extend(cuts.exit.iter().filter_map(|Constraint { left, right, bound }| {
            let value = bound.constant().filter(|&value| value != -horizon)?;
            Some(Atom { left: ClockId(left.0), right: ClockId(right.0), is_strict: bound.is_strict(), value })
        }));
    }
    steps
}
