//! Times for a run with stopwatches, whose zones have shown only that it may exist.

use std::ops::Range;

use driftzone_dbm::Bound;
use driftzone_model::ClockId;

use super::linear_run::LinearRun;
use super::symbolic_run::{Claim, SymbolicRun};
use crate::linear::{Rational, Supremum};
use crate::semantics::{ClockFormula, Convex, Problem, RunError, Scale, Step, Stepper};

/// A loop gets so many rounds to settle before one must end as it began.
const FIRST_ROUNDS: usize = 3;
const FINEST_TICK: i64 = 1 << 40;

/// The delay before each step of `run` and the last delay, unless it cannot show its `claim`. If that has a bound,
/// the run gets as far beyond it as it can.
pub fn rational_delays(
    problem: &Problem,
    run: &SymbolicRun,
    scale: Scale,
    claim: Claim,
) -> Result<Option<Vec<Rational>>, RunError> {
    let (path, mut stepper) = (&run.path, Stepper::of(problem));
    let last = Step::marker(&path.last, &path.last_stay, ClockFormula::Constant(true));
    let steps = &[&path.steps[..], &[last]].concat();
    let mut avoided = |(position, step): (usize, &Step)| match &problem.avoid {
        Some(avoid) if position >= claim.avoids_from() => stepper.convex_parts(avoid, &step.source),
        _ => Ok(Vec::new()),
    };
    let avoided: Vec<Vec<Convex>> = steps.iter().enumerate().map(&mut avoided).collect::<Result<_, _>>()?;
    let take = |linear: &mut LinearRun, positions: Range<usize>| {
        for position in positions {
            let first = linear.system.simplex.size();
            linear.wait(&steps[position], false, &avoided[position]);
            linear.fire(&steps[position]);
            linear.system.simplex.pin(first);
        }
    };

    let mut linear = LinearRun::new(scale, problem.network.clocks.len());
    match claim.loop_start().filter(|_| path.fault.is_none()) {
        None => {
            take(&mut linear, 0..steps.len());
            linear.system.require(linear.condition(&run.end, Scale::query_bound));
        }
        Some(start) => {
            let cycle = start..path.steps.len();
            let capped: Vec<_> =
                avoided[start..].iter().flatten().flat_map(|set| &set.0).map(|atom| atom.right).collect();
            take(&mut linear, 0..start);
            (0..FIRST_ROUNDS).for_each(|_| take(&mut linear, cycle.clone()));
            linear.repeat(steps, cycle.clone(), &capped, |linear| take(linear, cycle));
        }
    }
    let solved = match claim.of_the_limit().filter(|_| path.fault.is_none()) {
        None => linear.system.solve(),
        Some(bound) => {
            let best = linear
                .system
                .maximise(&(&linear.clocks[bound.right.index()] - &linear.clocks[bound.left.index()]));
            best.filter(|(reach, _)| *reach >= Bound::below(-bound.value * scale.unit).into())
                .map(|(_, simplex)| simplex)
        }
    };
    let Some(simplex) = solved else { return Ok(None) };
    let value = simplex.solution();
    Ok(Some(linear.gains.iter().take(steps.len()).map(|gains| value(&gains[0])).collect()))
}

/// Whether the `steps`, with so many `clocks`, can end with `left − right` above any bound: by more rounds of a `cycle`,
/// or if there is none, as they are.
pub fn is_unbounded(
    steps: &[Step],
    cycle: Option<Range<usize>>,
    [left, right]: [ClockId; 2],
    clocks: usize,
    scale: Scale,
) -> bool {
    let mut linear = LinearRun::new(scale, clocks);
    let difference =
        |linear: &LinearRun, right: ClockId| &linear.clocks[left.index()] - &linear.clocks[right.index()];
    let Some(cycle) = cycle else {
        linear.follow(steps);
        let difference = difference(&linear, right);
        return linear.system.maximise(&difference).is_some_and(|(reach, _)| reach == Supremum::Infinite);
    };
    // A clock that is set again ends the same after any number of rounds.
    let is_set = |clock| steps[cycle.start..].iter().any(|step| step.sets(clock));
    let right = if is_set(right) { ClockId::ZERO } else { right };
    linear.follow(&steps[..cycle.end]);
    let before = difference(&linear, right);
    linear.repeat(steps, cycle.clone(), &[], |linear| linear.follow(&steps[cycle.clone()]));
    linear.system.require(difference(&linear, right).above(&before));
    linear.follow(&steps[cycle.end..]);
    !is_set(left) && linear.system.solve().is_some()
}

/// The `times` as whole numbers of parts, and how many of those make 1. `None` if they would be too large.
pub fn in_ticks(times: &[Rational]) -> Option<(Vec<i64>, i64)> {
    let parts = times.iter().fold(Rational::ONE, |parts, time| (time * &parts).denominator() * &parts);
    let ticks = times.iter().map(|time| (time * &parts).whole()).collect::<Option<_>>()?;
    Some((ticks, parts.whole().filter(|&parts| parts <= FINEST_TICK)?))
}
