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

use std::sync::Arc;

use bracket::Bracket;
use driftzone_model::{Network, Query};
pub use parametric::{Affine, ParametricBound, ParametricZone, parametric_zones};
pub use probe::probe;
pub use result::{Extent, Margin};

use super::admission::admit;
use super::evidence::Evidence;
use super::verdict::{Verdict, Verdicts};
use crate::options::{Delta, MarginOptions, Options, Semantics};
use crate::search::{Context, Finding, Halt, Probe, Probed, Reading};
use crate::semantics::{Error, Problem, Scale, Trace};
use crate::witness::{Claim, Replay, Witness, concrete_run};
use crate::zone_graph::largest_constants;

/// After a probe with fewer successors than this, each host takes one of the next by itself.
const SMALL_SEARCH: u64 = 200_000;

const WITH_STOPWATCHES: &str =
    "margins are not supported with stopwatches; `check --semantics guards --delta` decides one δ";

/// How much imprecision a query tolerates.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// Both are those at δ = 0, with strict bounds read as closed; but the chosen one is unknown if a limit kept the
    /// margin from being found to within the tolerance.
    pub verdicts: Verdicts,
    /// Unless nothing could be searched.
    pub margin: Option<Margin>,
    /// The goal is reached at δ = 0, by a witness that fails if strict bounds are not read as closed.
    pub needs_closed_bounds: bool,
    /// A run to the goal at [`Margin::witness_delta`].
    pub evidence: Evidence,
}

/// Finds the margin of `query`.
pub fn check(
    context: &mut Context,
    network: &Arc<Network>,
    query: &Query,
    options: &MarginOptions,
) -> Result<Answer, Error> {
    find(context, network, query, options).or_else(|halt| {
        let verdicts = halt.into_verdicts()?;
        Ok(Answer { verdicts, margin: None, needs_closed_bounds: false, evidence: Evidence::None })
    })
}

fn find(
    context: &mut Context,
    network: &Arc<Network>,
    query: &Query,
    options: &MarginOptions,
) -> Result<Answer, Halt> {
    let objection = |problem: &Problem| match problem.measures.is_empty() {
        false => {
            Some("`sup` and `inf` have no margin; `check --semantics guards --delta` gives their values")
        }
        true if problem.has_stopwatches() => Some(WITH_STOPWATCHES),
        true => (problem.has_timed_conditions() && !options.only.is_empty())
            .then_some("--only is not supported where a transition depends on the failure of a clock guard"),
    };
    let problem = &admit(context, network, query, objection)?.in_parts();
    if let Some(reason) = problem.obstacle(Semantics::Enlarged(Delta::ZERO)) {
        return Err(Halt::Unsupported(reason));
    }
    let mut bracket = Bracket::new(problem, options);
    let unknown = match context.within_limits(|context| narrow(context, problem, &mut bracket)) {
        Ok(()) => Verdict::Unknown("no search could narrow the interval any further".to_owned()),
        Err(halt) => halt.into_verdict()?,
    };

    let extent = bracket.extent();
    let standard = match extent {
        Extent::Between { at_least: None, .. } => unknown.clone(),
        _ => Verdict::of(problem, extent == Extent::Nothing),
    };
    let verdicts =
        Verdicts { chosen: if bracket.is_narrow() { standard.clone() } else { unknown }, standard };
    let largest = largest_constants(problem).into_iter().fold(problem.network.largest_reset.into(), i64::max);
    let margin = Margin::new(extent, (!problem.has_differences()).then_some(largest as u64));
    let Some((run, bound)) = bracket.into_witness() else {
        return Ok(Answer {
            verdicts,
            margin: Some(margin),
            needs_closed_bounds: false,
            evidence: Evidence::None,
        });
    };

    let witness_delta = bound.a_delta_that_fails();
    let witness = Witness::exact(run.start, run.choices, Claim::Goal(None));
    let is_plain = extent == Extent::Nothing && witness.replay(problem)? != Replay::Infeasible;
    // A fault that needs no imprecision is an error, and always comes with its trace.
    let error = bound.fault.clone().filter(|_| extent == Extent::Nothing);
    let write_out =
        || match witness_delta {
            None => Ok(None),
            Some(_) if is_plain => concrete_run(problem, &witness),
            Some(delta) => Ok(trace_at(problem, options, &witness, delta)?
                .map(|trace| Trace { cycles: run.cycles, ..trace })),
        };
    let is_wanted = context.options.trace || error.is_some();
    let evidence = if is_wanted { Evidence::build(context, write_out)? } else { Evidence::None };
    if let Some(error) = error {
        return Err(error.with_trace(evidence.into_trace()).into());
    }
    let fault = bound.fault.map(|fault| fault.to_string());
    Ok(Answer {
        verdicts,
        margin: Some(Margin { witness_delta, culprits: bound.culprits, fault, ..margin }),
        needs_closed_bounds: extent == Extent::Nothing && !is_plain,
        evidence,
    })
}

/// Probes until the `bracket` has nothing more to ask.
fn narrow(context: &mut Context, problem: &Problem, bracket: &mut Bracket) -> Result<(), Halt> {
    let (hosts, mut is_small) = (context.cluster.threads().len(), false);
    loop {
        let probes = bracket.next_probes(if is_small { hosts } else { 1 });
        let answers = match &probes[..] {
            [] => return Ok(()),
            [probe] => vec![probe.run(context, problem)?],
            several => apart(context, several)?,
        };
        is_small = answers.iter().all(|answer| answer.generated < SMALL_SEARCH);
        for (probe, Probed { finding, .. }) in probes.iter().zip(answers) {
            tracing::debug!(delta = %probe.delta, reading = ?probe.reading, finding = finding.name(), "probe");
            if let Finding::Stopped(reason) = finding {
                return Err(Halt::Unknown(reason));
            }
            bracket.learn(probe, finding)?;
        }
    }
}

/// Has each of the `probes` answered by one host.
fn apart(context: &mut Context, probes: &[Probe]) -> Result<Vec<Probed>, Error> {
    let options = Options { time_limit: context.monitor.time_left(), ..context.options.into() };
    let (answers, statistics) = (context.cluster.probe_apart(probes, &options)?, &mut context.statistics);
    for (host, answer) in statistics.hosts.iter_mut().zip(&answers) {
        host.probes += 1;
        statistics.generated_states = statistics.generated_states.saturating_add(answer.generated);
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
    Ok(concrete_run(&loosened, witness)?.map(|trace| {
        let (ticks, enlarged) = (trace.scale.unit, Scale::enlarged(delta));
        let scale = Scale { unit: enlarged.unit * ticks, slack: enlarged.slack * ticks, ..enlarged };
        Trace { scale, ..trace }
    }))
}
