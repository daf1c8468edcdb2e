//! The margin: the supremum of the δ under which the goal stays out of reach.
//!
//! Larger δ means more runs, so the safe ones form an interval from 0. Each *probe* is a search at one δ, and
//! moves one of two proven ends:
//!
//! - A run to the goal gives the least δ at which that very run is possible: a rational bound from above.
//! - A search that finds none proves its δ safe. With every loosened bound made strict, it proves all smaller
//!   δ safe, which is what an upper bound needs to be exact.
//! - Where a cycle must be taken ever more often as δ falls, no single run has the margin as its bound.
//!   The margin is then guessed, and stable zones on top of that δ prove that all larger ones are unsafe.

mod bound;
mod bracket;
mod fraction;
mod negative_cycle;
mod parametric;
mod probe;
mod result;

use bracket::Bracket;
pub use parametric::{Affine, ParametricBound, ParametricZone, parametric_zones};
pub use probe::{Finding, Probe, Probed, Reading, Run, probe};
pub use result::{Culprit, Extent, Margin};

use super::outcome::{Error, Outcome, Verdict};
use super::reachability::Context;
use crate::options::{Delta, MarginOptions, Semantics};
use crate::semantics::{Problem, RunError, Scale, Trace};
use crate::witness::{Claim, Replay, Witness, concrete_run};
use crate::zone_graph::largest_constants;

/// After a probe with fewer successors than this, each host takes one of the next by itself.
const SMALL_SEARCH: u64 = 200_000;

/// The outcome of the query whose `problem` this is, but for its statistics.
pub(crate) fn find(
    zones: &mut Context,
    problem: &Problem,
    options: &MarginOptions,
    is_existential: bool,
) -> Result<Outcome, Error> {
    if let Some(reason) = problem.obstacle(Semantics::Enlarged(Delta::ZERO)) {
        return Ok(Outcome::new(Verdict::Unsupported(reason.clone()), Verdict::Unsupported(reason)));
    }
    let largest = largest_constants(problem).into_iter().fold(problem.network.largest_reset.into(), i64::max);
    let mut bracket = Bracket::new(problem, options);
    let reason = zones.within_limits(|zones| narrow(zones, problem, &mut bracket))?;
    let unknown = Verdict::Unknown(reason.unwrap_or_else(|limit| limit));

    let extent = bracket.extent();
    let verdict = |is_reached: bool| {
        if is_reached == is_existential { Verdict::Satisfied } else { Verdict::NotSatisfied }
    };
    let at_zero = match extent {
        Extent::Between { at_least: None, .. } => unknown.clone(),
        _ => verdict(extent == Extent::Nothing),
    };
    let mut outcome = Outcome::new(if bracket.is_narrow() { at_zero.clone() } else { unknown }, at_zero);
    let mut margin = Margin::new(extent, (!problem.has_differences()).then_some(largest as u64));
    if let Some((run, bound)) = bracket.into_witness() {
        let delta = bound.a_delta_that_fails();
        let (shown, is_fault) = (zones.monitor.options.trace, bound.fault.is_some());
        let witness =
            Witness { start: run.start, legs: Vec::new(), tail: run.choices, claim: Claim::Goal(None) };
        let is_plain =
            extent == Extent::Nothing && witness.replay(problem, &Scale::EXACT, false)? != Replay::Infeasible;
        outcome.needs_closed_bounds = extent == Extent::Nothing && !is_plain;
        let build = |_: &mut Context| match delta.filter(|_| shown || is_fault) {
            None => Ok(None),
            Some(_) if is_plain => concrete_run(problem, &witness, &Scale::EXACT),
            Some(delta) => Ok(trace_at(problem, options, &witness, delta)?
                .map(|trace| Trace { cycles: run.cycles, ..trace })),
        };
        let trace = zones.within_limits(build)?.unwrap_or(None);
        if let (Some(fault), Extent::Nothing) = (&bound.fault, extent) {
            return Err(RunError::with_trace(fault.clone(), trace).into());
        }
        outcome.trace = trace.filter(|_| shown);
        outcome.is_trace_too_long = shown && outcome.trace.is_none();
        (margin.witness_delta, margin.culprits) = (delta, bound.culprits);
        margin.fault = bound.fault.map(|fault| fault.to_string());
    }
    outcome.margin = Some(margin);
    Ok(outcome)
}

/// Probes until the `bracket` has nothing more to ask, or a limit is hit, and says which.
fn narrow(zones: &mut Context, problem: &Problem, bracket: &mut Bracket) -> Result<String, Error> {
    let (hosts, mut is_small) = (zones.cluster.threads().len(), false);
    loop {
        let probes = bracket.next_probes(if is_small { hosts } else { 1 });
        let answers = match &probes[..] {
            [] => return Ok("no search could narrow the interval any further".to_owned()),
            [probe] => vec![probe.run(zones, problem)?],
            several => apart(zones, several)?,
        };
        is_small = answers.iter().all(|answer| answer.generated < SMALL_SEARCH);
        for (probe, Probed { finding, .. }) in probes.iter().zip(answers) {
            tracing::debug!(delta = %probe.delta, reading = ?probe.reading, finding = finding.name(), "probe");
            if let Finding::Stopped(reason) = finding {
                return Ok(reason);
            }
            bracket.learn(probe, finding)?;
        }
    }
}

fn apart(zones: &mut Context, probes: &[Probe]) -> Result<Vec<Probed>, Error> {
    let mut options = zones.monitor.options.clone();
    options.time_limit = zones.monitor.time_left();
    let answers = zones.cluster.probe_apart(probes, &options)?;
    for (host, answer) in zones.statistics.hosts.iter_mut().zip(&answers) {
        host.probes += 1;
        zones.statistics.generated_states =
            zones.statistics.generated_states.saturating_add(answer.generated);
    }
    Ok(answers)
}

/// `witness` with concrete delays, under bounds that are loosened by `delta`.
fn trace_at(
    problem: &Problem,
    options: &MarginOptions,
    witness: &Witness,
    delta: Delta,
) -> Result<Option<Trace>, Error> {
    let probe = Probe { delta, reading: Reading::At, only: options.only.clone() };
    let Some(loosened) = problem.loosened(&probe.loosening()) else { return Ok(None) };
    Ok(concrete_run(&loosened, witness, &Scale::EXACT)?.map(|trace| {
        let (ticks, enlarged) = (trace.scale.unit, Scale::enlarged(delta));
        let scale = Scale { unit: enlarged.unit * ticks, slack: enlarged.slack * ticks, ..enlarged };
        Trace { scale, ..trace }
    }))
}
