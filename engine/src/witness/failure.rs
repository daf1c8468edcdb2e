//! When a run fails at one given drift, and which clocks must be off for that.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};
use std::iter::successors;

use driftzone_model::ClockId;
use num_rational::Ratio;

use super::drifting_run::{DriftingRun, Runner};
use super::outline::Outline;
use super::rates::Grid;
use super::replay::Witness;
use super::timeline::{Gap, Timeline};
use crate::options::{Delta, Drift};
use crate::semantics::{Ending, Error, Move, Problem, RunError};

/// A run may have so many moves times clocks, which takes some hundreds of megabytes.
const MOST_READINGS: usize = 1 << 23;
/// What a move takes without any clock, in the same measure.
const BARE_MOVE: usize = 4;
/// An estimate is from a drift of one in so many, at which an error takes some hundred rounds to add up.
const COARSE: u32 = 2000;
/// So many deviations are tried for whether they are needed.
const MOST_TRIALS: usize = 32;

/// Real time since the start, in the model's unit.
pub type Time = Ratio<i64>;

/// A run at some drift that shows the opposite of what exact clocks do.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// When it gets to its end, or to the loop that it never leaves.
    pub time: Time,
    /// That run would be too long, so `time` is no proof: it is scaled from a run at this larger drift.
    pub estimated_from: Option<Drift>,
    /// Its steps can be taken if these clocks may gain time, and the `slow` ones lose it. All others can be exact,
    /// though it may then take a little longer.
    pub fast: Vec<String>,
    /// One that is in both must be fast at times, and slow at others. With stopwatches both are empty.
    pub slow: Vec<String>,
    /// It ends in this run-time error, and not in the goal.
    pub fault: Option<String>,
}

/// Clocks, each with whether it is fast.
type Deviations = BTreeSet<(ClockId, bool)>;

impl Failure {
    /// By the path of a `witness` without cycles, if that can be taken at `drift`. Smaller drifts need not have it.
    pub(crate) fn along(
        problem: &Problem,
        witness: &Witness,
        drift: Drift,
    ) -> Result<Option<(Self, DriftingRun)>, Error> {
        let mut failures = Vec::new();
        for outline in &Outline::all_along(problem, &witness.start, &witness.tail)? {
            failures.extend(Self::measured(Runner { problem, outline, blend: None }, parts_within(drift))?);
        }
        Ok(failures.into_iter().min_by_key(|(failure, _)| failure.time))
    }

    /// For a `fault` that every drift leads to, by the way of its trace. It keeps the `best` that is known.
    pub(crate) fn of_fault(
        problem: &Problem,
        fault: &RunError,
        drift: Drift,
        best: &mut Option<Self>,
    ) -> Result<(), Error> {
        let outlines =
            fault.trace().map_or(Ok(Vec::new()), |trace| Outline::all_of_a_fault(problem, trace))?;
        for outline in &outlines {
            if best.is_none()
                && outline.fault.iter().any(|own| fault.to_string().starts_with(&own.to_string()))
            {
                Self::estimate_and_measure(Runner { problem, outline, blend: None }, drift, best)?;
            }
        }
        Ok(())
    }

    /// For an outline that every drift has a run of. The time that its cycles take is in inverse proportion to the
    /// drift, so a short run at a larger one gives an estimate. That is the `best`, until the long run is replayed.
    pub(super) fn estimate_and_measure(
        runner: Runner,
        drift: Drift,
        best: &mut Option<Self>,
    ) -> Result<(), Error> {
        let wanted = parts_within(drift);
        let mut coarser =
            successors(Some(wanted.min(COARSE)), |parts| Some(parts / 2).filter(|&parts| parts >= 2));
        let measured =
            |parts| Self::measured(runner, parts).map(|found| found.map(|found| (parts, found))).transpose();
        let Some((parts, (failure, DriftingRun { trace, .. }))) = coarser.find_map(measured).transpose()?
        else {
            return Ok(());
        };
        let failure = best.insert(failure);
        if parts == wanted {
            return Ok(());
        }
        let more = f64::from(wanted) / f64::from(parts) - 1.0;
        let in_cycles =
            || trace.cycles.iter().map(|cycle| &trace.moves[cycle.start..][..cycle.length * cycle.rounds]);
        let ticks = in_cycles().map(Move::ticks).sum::<i64>() as f64;
        let time = *failure.time.numer() as f64 / *failure.time.denom() as f64
            + more * ticks / trace.scale.unit as f64;
        // Three digits, so that it does not look like more than it is.
        failure.time = (format!("{time:.2e}").parse().unwrap_or(time).round() as i64).into();
        failure.estimated_from = Drift::new(Delta::new(1, parts));
        if more * (in_cycles().flatten().count() as f64) < 1.2 * most_moves(runner) as f64
            && Grid::can_count(wanted, 0.99 * time)
        {
            *best = Self::measured(runner, wanted)?.map(|(failure, _)| failure).or(best.take());
        }
        Ok(())
    }

    /// By a run at a drift of one in so many `parts`.
    fn measured(runner: Runner, parts: u32) -> Result<Option<(Self, DriftingRun)>, Error> {
        if parts > Grid::MOST_PARTS {
            return Ok(None);
        }
        let grid = Grid::tight(parts, !runner.outline.tied_clocks().is_empty());
        let explained = |timeline: Option<&Timeline>| Ok(timeline.map(|timeline| deviations(timeline, grid)));
        Ok(runner.run(grid, 1, most_moves(runner), explained)?.map(|(run, deviations)| {
            let trace = &run.trace;
            let before = if let Ending::Loops(start) = trace.ending { start } else { trace.moves.len() };
            let those = |are_fast| {
                deviations
                    .iter()
                    .flatten()
                    .filter(|(_, is_fast)| *is_fast == are_fast)
                    .map(|(clock, _)| runner.problem.network.clocks[clock.index()].clone())
                    .collect()
            };
            let time = Time::new(Move::ticks(&trace.moves[..before]), trace.scale.unit);
            let fault = runner.outline.fault.as_ref().map(RunError::to_string);
            (Self { time, estimated_from: None, fast: those(true), slow: those(false), fault }, run)
        }))
    }
}

/// Such as `by time 50008`.
impl Display for Failure {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(
            out,
            "{} time {}",
            if self.estimated_from.is_some() { "at about" } else { "by" },
            self.time.ceil()
        )
    }
}

fn most_moves(runner: Runner) -> usize {
    MOST_READINGS / (runner.problem.network.clocks.len() + BARE_MOVE)
}

/// The least n for which a drift of 1/n is within `drift`.
fn parts_within(drift: Drift) -> u32 {
    drift.epsilon().denom().div_ceil(*drift.epsilon().numer())
}

/// Starts with all clocks exact, and lets those be off that are in a conflict, until there is none. Then it
/// makes those exact again that the others can do without.
fn deviations(timeline: &Timeline, grid: Grid) -> Deviations {
    let deviation = |gap: &Gap| {
        let (_, atom) = timeline.tests[gap.tests.into_iter().flatten().next()? as usize];
        (gap.drifts && gap.units != 0).then_some((atom.left.max(atom.right), gap.units > 0))
    };
    let conflict = |allowed: &Deviations| {
        let drifts = |gap: &Gap| deviation(gap).is_some_and(|deviation| allowed.contains(&deviation));
        timeline.solve(|gap| grid.true_length(&Gap { drifts: drifts(gap), ..*gap })).err()
    };
    let mut allowed = Deviations::new();
    loop {
        let (known, conflict) = (allowed.len(), conflict(&allowed));
        allowed.extend(
            conflict.into_iter().flatten().filter_map(|position| deviation(&timeline.gaps[position])),
        );
        if allowed.len() == known {
            break;
        }
    }
    // The slow ones first, for fast ones also make the run earlier.
    let (slow, fast): (Vec<_>, Vec<_>) = allowed.iter().copied().partition(|(_, is_fast)| !is_fast);
    for one in slow.into_iter().chain(fast).take(MOST_TRIALS) {
        allowed.remove(&one);
        let is_needed = conflict(&allowed).is_some();
        allowed.extend(is_needed.then_some(one));
    }
    allowed
}
