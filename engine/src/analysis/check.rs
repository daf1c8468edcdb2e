//! From a query to its verdicts, under exact clocks and under the chosen semantics.

use std::sync::Arc;

use driftzone_model::{Network, Property, Query};

use super::outcome::{Error, Outcome, Statistics, Verdict};
use super::reachability::Context;
use super::{extremes, integration, margin, regions};
use crate::options::{Delta, Engine, Options, Semantics, StableZones};
use crate::search::{Cluster, Monitor, Observer};
use crate::semantics::{Problem, RunError, Scale, Stepper};
use crate::witness::{Replay, Witness, concrete_run};
use crate::zone_graph::Differences;

/// Whether what a [`Problem`] looks for exists, under one semantics.
#[derive(Clone, Debug)]
pub(crate) enum Reach {
    Reachable { needs_closed_bounds: bool, evidence: Option<Evidence> },
    Unreachable { safe_delta: Option<Delta> },
    Undecided(Verdict),
}

/// A witness, and the scale of the search that found it.
#[derive(Clone, Debug)]
pub(crate) struct Evidence {
    pub witness: Witness,
    pub scale: Scale,
}

/// Checks `query`, with the zone engine's searches on `cluster`.
pub fn check(
    network: &Arc<Network>,
    query: &Query,
    options: &Options,
    cluster: &mut dyn Cluster,
    observer: Observer,
) -> Result<Outcome, Error> {
    let problem = match accept(network, query, options.engine) {
        Ok(problem) => problem,
        Err(reason) => {
            return Ok(Outcome::new(Verdict::Unsupported(reason.clone()), Verdict::Unsupported(reason)));
        }
    };
    let is_existential = !matches!(
        query.property,
        Property::Invariantly { .. } | Property::Eventually { .. } | Property::LeadsTo { .. }
    );
    let (mut monitor, mut statistics) = (Monitor::new(options, observer), Statistics::default());
    let zones = &mut Context { cluster, monitor: &mut monitor, statistics: &mut statistics, spent: 0 };
    let start = zones.within_limits(|_| Ok(Stepper::new(network).check_initial_states()?))?;
    let outcome = match (start, &options.integration, &options.margin) {
        (Err(limit), ..) => Outcome::new(Verdict::Unknown(limit.clone()), Verdict::Unknown(limit)),
        (_, Some(wanted), _) => integration::decide(zones, network, query, wanted)?,
        (.., Some(wanted)) => margin::find(zones, &problem, wanted, is_existential)?,
        _ => verdicts(zones, &problem, query, is_existential)?,
    };
    let statistics = Statistics { elapsed: monitor.elapsed(), ..statistics };
    Ok(Outcome { statistics, wrapped_line: network.memory.wrapped_line(), ..outcome })
}

/// The outcome, but for its statistics.
fn verdicts(
    zones: &mut Context,
    problem: &Problem,
    query: &Query,
    is_existential: bool,
) -> Result<Outcome, Error> {
    let (options, mut extremes) = (zones.monitor.options, Vec::new());
    let obstacle = problem.obstacle(options.semantics);
    let is_robust_check = obstacle.is_none() && options.semantics != Semantics::Standard;

    // Every semantics has all the runs of the standard one, so one search mostly settles both verdicts.
    let has_trial =
        is_robust_check && options.engine == Engine::Zones && options.stable_zones == StableZones::OnDemand;
    let trial = if has_trial { zones.trial(problem, options.semantics)? } else { None };
    let mut search = |zones: &mut Context, semantics| {
        zones.monitor.begin_search(semantics);
        if options.engine == Engine::Regions {
            return regions::reach(problem, semantics, zones.monitor, zones.statistics);
        }
        match &problem.avoid {
            Some(avoid) => zones.avoid(problem, avoid, matches!(query.property, Property::LeadsTo { .. })),
            None if problem.measures.is_empty() => zones.reach(problem, semantics),
            None => extremes::measure(zones, problem).map(|(reach, found)| {
                extremes = found;
                reach
            }),
        }
    };
    let standard = zones.within_limits(|zones| {
        let implied = trial.as_ref().map(|trial| trial.with_exact_clocks(problem)).transpose()?.flatten();
        implied.map_or_else(|| search(zones, Semantics::Standard), Ok)
    })?;
    let standard = standard.unwrap_or_else(Reach::unknown);
    let chosen = match (obstacle, trial, &standard) {
        (Some(reason), ..) => Reach::Undecided(Verdict::Unsupported(reason)),
        (_, Some(trial), Reach::Unreachable { .. })
        | (_, Some(trial @ Reach::Reachable { .. }), Reach::Undecided(_)) => trial,
        (_, None, Reach::Unreachable { .. }) if is_robust_check => {
            let reach = zones.within_limits(|zones| search(zones, options.semantics));
            reach.map_err(blame_imprecision)?.unwrap_or_else(Reach::unknown)
        }
        _ => standard.clone(),
    };

    let mut outcome = Outcome::new(chosen.verdict(is_existential), standard.verdict(is_existential));
    outcome.safe_delta = if let Reach::Unreachable { safe_delta } = chosen { safe_delta } else { None };
    outcome.needs_closed_bounds = matches!(chosen, Reach::Reachable { needs_closed_bounds: true, .. });
    outcome.extremes = extremes;
    if let Some(Evidence { witness, scale }) =
        chosen.evidence().or(standard.evidence()).filter(|_| options.trace)
    {
        outcome.trace = zones.within_limits(|_| concrete_run(problem, witness, scale))?.unwrap_or(None);
        outcome.is_trace_too_long = outcome.trace.is_none();
    }
    Ok(outcome)
}

/// The problem that decides `query`, or why `engine` cannot decide it at all.
pub(crate) fn accept(network: &Arc<Network>, query: &Query, engine: Engine) -> Result<Problem, String> {
    let Some(problem) = Problem::of(network, query) else {
        return Err(if let Property::Unsupported(reason) = &query.property {
            reason.clone()
        } else {
            String::new()
        });
    };
    let (has_differences, has_copies) = (problem.has_differences(), !network.copies.is_empty());
    if has_differences && has_copies {
        return Err("clock differences are not supported together with assignments of one clock to another"
            .to_owned());
    }
    if has_differences && Differences::count(&problem) > Differences::LIMIT {
        return Err(format!(
            "clock differences that are compared with over {} values are not supported",
            Differences::LIMIT
        ));
    }
    if engine == Engine::Regions && (has_differences || has_copies || problem.inspects_on_expansion) {
        return Err("the region engine decides only `E<>` and `A[]`, without `deadlock`, clock differences or copied clocks".to_owned());
    }
    Ok(problem)
}

fn blame_imprecision(error: Error) -> Error {
    let Error::Model(fault) = error else { return error };
    RunError::new(format!("{fault}; exact clocks never get there, but imprecise ones do"))
        .with_trace(fault.trace().cloned())
        .into()
}

impl Reach {
    pub fn unknown(reason: impl Into<String>) -> Self {
        Self::Undecided(Verdict::Unknown(reason.into()))
    }

    /// What it shows of the standard semantics, if anything.
    fn with_exact_clocks(&self, problem: &Problem) -> Result<Option<Self>, Error> {
        Ok(match self {
            Self::Unreachable { .. } => Some(Self::Unreachable { safe_delta: None }),
            Self::Reachable { evidence: Some(Evidence { witness, .. }), .. }
                if witness.legs.is_empty()
                    && witness.replay(problem, &Scale::EXACT, false)? == Replay::Goal =>
            {
                let evidence = Some(Evidence { witness: witness.clone(), scale: Scale::EXACT });
                Some(Self::Reachable { needs_closed_bounds: false, evidence })
            }
            _ => None,
        })
    }

    fn verdict(&self, is_existential: bool) -> Verdict {
        match self {
            Self::Undecided(verdict) => verdict.clone(),
            _ if matches!(self, Self::Reachable { .. }) == is_existential => Verdict::Satisfied,
            _ => Verdict::NotSatisfied,
        }
    }

    fn evidence(&self) -> Option<&Evidence> {
        if let Self::Reachable { evidence, .. } = self { evidence.as_ref() } else { None }
    }
}
