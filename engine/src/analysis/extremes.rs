//! `sup` and `inf`.
//!
//! One complete search keeps the best value of each measure, with a witness. Measured clocks are exact
//! only up to a *horizon*. A value beyond it calls for a search with a farther one, unless the witness can
//! be pumped: then the supremum is infinite.

use driftzone_dbm::{Bound, Clock, Constraint, Zone};
use driftzone_model::{ClockId, Quantity};

use super::check::{Evidence, Reach};
use super::outcome::{Error, Extreme, Verdict};
use super::reachability::{Context, SearchResult};
use crate::semantics::{Atom, ClockFormula, Exact, Problem, Scale, Step};
use crate::witness::{Claim, SymbolicRun, Witness};
use crate::zone_graph::largest_constants;

const FARTHEST_HORIZON: i64 = 1 << 40;
/// Where no cycle can be pumped, the horizon grows only by this factor: the clock may well be unbounded.
const GROWTH_WITHOUT_PUMPING: i64 = 1 << 12;
/// How many of a witness's last steps are tried as the end of a cycle, and for how many rounds each cycle.
const MOST_ENDS: usize = 64;
const MOST_ROUNDS: usize = 16;

/// Each measure's extreme. What is reached is the first one's.
pub(crate) fn measure(zones: &mut Context, problem: &Problem) -> Result<(Reach, Vec<Extreme>), Error> {
    let largest = largest_constants(problem);
    let mut horizon = 2 * largest.iter().copied().fold(problem.network.largest_reset.into(), i64::max) + 2;
    let mut settled: Vec<Option<(Extreme, Option<Witness>)>> = vec![None; problem.measures.len()];
    let farthest = if can_pump(problem) { FARTHEST_HORIZON } else { horizon * GROWTH_WITHOUT_PUMPING };
    while horizon <= farthest {
        let problem = &Problem { horizon, ..problem.clone() };
        let records = match zones.search_exactly(problem, Scale::EXACT)? {
            SearchResult::Unreachable { records, .. } => records,
            other => {
                return Ok((
                    zones.conclude(problem, Scale::EXACT, other)?.unwrap_or_else(Reach::unknown),
                    Vec::new(),
                ));
            }
        };
        for (index, record) in records.into_iter().enumerate() {
            if settled[index].is_none() {
                settled[index] = match record {
                    Some((score, witness)) => {
                        settle(problem, &problem.measures[index], score, witness, &largest)?
                    }
                    None => Some((Extreme::NoState, None)),
                };
            }
        }
        if let Some(settled) = settled.iter().cloned().collect::<Option<Vec<_>>>() {
            let (extremes, witnesses): (_, Vec<_>) = settled.into_iter().unzip();
            let evidence = witnesses
                .into_iter()
                .next()
                .flatten()
                .map(|witness| Evidence { witness, scale: Scale::EXACT });
            return Ok((Reach::Reachable { needs_closed_bounds: false, evidence }, extremes));
        }
        horizon *= 4;
    }
    Ok((
        Reach::Undecided(Verdict::Unknown(
            "a clock passes every horizon, but no cycle shows it to be unbounded".to_owned(),
        )),
        Vec::new(),
    ))
}

/// The extreme that the best `score` of a search stands for, if its horizon was far enough to tell.
fn settle(
    problem: &Problem,
    quantity: &Quantity,
    score: Bound,
    mut witness: Witness,
    largest: &[i64],
) -> Result<Option<(Extreme, Option<Witness>)>, Error> {
    let (is_supremum, horizon, is_strict) = (problem.is_supremum, problem.horizon, score.is_strict());
    let constant = score.constant().unwrap_or(i64::MAX);
    let mut extreme =
        Extreme::Finite { value: if is_supremum { constant } else { -constant }, is_attained: !is_strict };
    let mut pumped = None;
    if let Quantity::Clock(clock) = *quantity {
        if !is_supremum && score < Bound::at_most(-horizon) {
            return Ok(None);
        }
        pumped = (is_supremum && score > Bound::at_most(horizon)).then_some(clock);
        // The witness must get to the bound, or if that is strict, to within a unit of it.
        let (left, right) = if is_supremum { (ClockId::ZERO, clock) } else { (clock, ClockId::ZERO) };
        let (is_strict, value) =
            if pumped.is_some() { (true, -horizon) } else { (is_strict, i64::from(is_strict) - constant) };
        witness.claim = Claim::Goal(Some(Atom { left, right, is_strict, value }));
    }
    let run = witness.last_run(problem, &Scale::EXACT, false)?.ok_or_else(Error::broken_trail)?;
    if let Some(clock) = pumped {
        if !is_unbounded(problem, run, clock, largest) {
            return Ok(None);
        }
        extreme = Extreme::Unbounded;
    }
    Ok(Some((extreme, Some(witness))))
}

/// Whether variants of `run` reach the goal with `clock` above any bound.
fn is_unbounded(problem: &Problem, run: SymbolicRun, clock: ClockId, largest: &[i64]) -> bool {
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
fn can_pump(problem: &Problem) -> bool {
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
