//! `E<>` and `A[]`: which searches to run for the two verdicts.
//!
//! Unless [`Problem::obstacle`] objects, no step depends on the failure of a guard, and so every semantics has
//! all the runs of exact clocks. A goal that exact clocks reach is then reached under all of them, and one that
//! some semantics does not reach is not reached with exact clocks. One search, the *trial*, therefore mostly
//! settles both verdicts: it is under the chosen semantics, and either finds nothing, or a run that exact clocks
//! can take too. Where it would be dear, it gives way to a search with exact clocks, and only then to the full
//! one.

mod exhaustive;
mod rounds;
mod scales;

use std::sync::Arc;

use driftzone_model::{Network, Query};
pub(crate) use rounds::{Conclusion, Effort, Exploration};
pub(crate) use scales::explore;

use super::admission::admit;
use super::evidence::{Evidence, confirmed};
use super::regions;
use super::verdict::{Verdict, Verdicts};
use crate::options::{Delta, Engine, ReachabilityOptions, Semantics, StableZones};
use crate::search::{Context, Halt};
use crate::semantics::{Error, Problem, RunError, Scale};
use crate::witness::{Replay, Witness};

/// The answer to `E<>` or `A[]`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The query is robust if they agree.
    pub verdicts: Verdicts,
    /// If robustness was proved: a δ up to which the verdict stays the same. Under drift it is for bounds other than 0.
    pub safe_delta: Option<Delta>,
    /// The witness for the chosen semantics fails if strict bounds are not read as closed.
    pub needs_closed_bounds: bool,
    /// The run to the goal under the chosen semantics, or else with exact clocks.
    pub evidence: Evidence,
}

/// Whether the goal can be reached, under one semantics.
#[derive(Clone)]
enum Reach {
    Reachable { needs_closed_bounds: bool, witness: Option<Witness> },
    Unreachable { safe_delta: Option<Delta> },
    Undecided(Verdict),
}

enum Trial {
    /// By a proof, or at a limit.
    Ended(Reach),
    /// Errors add up; or it has met a fault in the model, to which exact clocks may not get.
    GaveUp,
}

/// Decides `query`.
pub fn check(
    context: &mut Context,
    network: &Arc<Network>,
    query: &Query,
    options: &ReachabilityOptions,
) -> Result<Answer, Error> {
    let problem = &match admit(context, network, query, |problem| objection(problem, options.engine)) {
        Ok(problem) => problem,
        Err(halt) => {
            let verdicts = halt.into_verdicts()?;
            return Ok(Answer {
                verdicts,
                safe_delta: None,
                needs_closed_bounds: false,
                evidence: Evidence::None,
            });
        }
    };
    let (chosen, standard) = match problem.obstacle(options.semantics) {
        None => under_both(context, problem, options)?,
        Some(reason) => (
            Reach::Undecided(Verdict::Unsupported(reason)),
            reach(context, problem, Semantics::Standard, options.engine)?,
        ),
    };
    Ok(Answer {
        verdicts: Verdicts { chosen: chosen.verdict(problem), standard: standard.verdict(problem) },
        safe_delta: if let Reach::Unreachable { safe_delta } = chosen { safe_delta } else { None },
        needs_closed_bounds: matches!(chosen, Reach::Reachable { needs_closed_bounds: true, .. }),
        evidence: Evidence::of(context, problem, chosen.witness().or(standard.witness()))?,
    })
}

fn objection(problem: &Problem, engine: Engine) -> Option<&'static str> {
    let is_plain =
        !problem.has_differences() && problem.network.copies.is_empty() && !problem.inspects_on_expansion;
    if engine == Engine::Regions && !is_plain {
        return Some(
            "the region engine decides only `E<>` and `A[]`, without `deadlock`, clock differences or copied clocks",
        );
    }
    (problem.avoid.is_some() || !problem.measures.is_empty()).then_some("it is neither `E<>` nor `A[]`")
}

/// Under the chosen semantics, and with exact clocks.
fn under_both(
    context: &mut Context,
    problem: &Problem,
    &ReachabilityOptions { semantics, engine }: &ReachabilityOptions,
) -> Result<(Reach, Reach), Error> {
    if semantics == Semantics::Standard {
        return reach(context, problem, semantics, engine).map(|standard| (standard.clone(), standard));
    }
    let has_trial = engine == Engine::Zones && context.options.stable_zones == StableZones::OnDemand;
    let trial = if has_trial { try_first(context, problem, semantics)? } else { Trial::GaveUp };
    let standard = match &trial {
        Trial::Ended(Reach::Unreachable { .. }) => Reach::Unreachable { safe_delta: None },
        Trial::Ended(Reach::Reachable { witness: Some(witness), .. }) if witness.legs.is_empty() => {
            with_exact_clocks(context, problem, witness)?
        }
        _ => reach(context, problem, Semantics::Standard, engine)?,
    };
    let chosen = match (&standard, trial) {
        (Reach::Reachable { .. }, _) => standard.clone(),
        (Reach::Unreachable { .. }, Trial::Ended(reach)) => reach,
        (Reach::Unreachable { .. }, Trial::GaveUp) => {
            reach(context, problem, semantics, engine).map_err(blame_imprecision)?
        }
        (Reach::Undecided(_), Trial::Ended(found @ Reach::Reachable { .. })) => found,
        // Where exact clocks were too much, imprecise ones are not tried again.
        (Reach::Undecided(_), _) => standard.clone(),
    };
    Ok((chosen, standard))
}

fn try_first(context: &mut Context, problem: &Problem, semantics: Semantics) -> Result<Trial, Error> {
    let attempt = |context: &mut Context| {
        context.monitor.begin_search(semantics);
        match explore(context, problem, semantics, Effort::Trial)? {
            Exploration::Ended(
                conclusion @ (Conclusion::Complete { .. } | Conclusion::Found(_, Replay::Goal)),
            ) => Reach::by(problem, conclusion).map(Trial::Ended),
            _ => Ok(Trial::GaveUp),
        }
    };
    match context.keeping_a_quarter("exact clocks", |context| context.within_limits(attempt)) {
        Ok(trial) => Ok(trial),
        Err(Halt::Error(Error::Model(_))) => Ok(Trial::GaveUp),
        Err(halt) => Reach::halted(halt).map(Trial::Ended),
    }
}

/// By the path of another semantics' `witness` if exact clocks can take it, and otherwise by a search.
fn with_exact_clocks(context: &mut Context, problem: &Problem, witness: &Witness) -> Result<Reach, Error> {
    let witness = Witness { scale: Scale::EXACT, ..witness.clone() };
    match context.within_limits(|_| Ok(witness.replay(problem)?)) {
        Ok(Replay::Goal) => Ok(Reach::Reachable { needs_closed_bounds: false, witness: Some(witness) }),
        Ok(_) => reach(context, problem, Semantics::Standard, Engine::Zones),
        Err(halt) => Reach::halted(halt),
    }
}

/// By a full search.
fn reach(
    context: &mut Context,
    problem: &Problem,
    semantics: Semantics,
    engine: Engine,
) -> Result<Reach, Error> {
    context.monitor.begin_search(semantics);
    let search = |context: &mut Context| match engine {
        Engine::Zones => {
            Reach::by(problem, explore(context, problem, semantics, Effort::Full)?.conclusive()?)
        }
        Engine::Regions if regions::is_reachable(context, problem, semantics)? => {
            Ok(Reach::Reachable { needs_closed_bounds: false, witness: None })
        }
        Engine::Regions => Ok(Reach::Unreachable { safe_delta: None }),
    };
    context.within_limits(search).or_else(Reach::halted)
}

fn blame_imprecision(error: Error) -> Error {
    let Error::Model(fault) = error else { return error };
    RunError::new(format!("{fault}; exact clocks never get there, but imprecise ones do"))
        .with_trace(fault.trace().cloned())
        .into()
}

impl Reach {
    fn by(problem: &Problem, conclusion: Conclusion) -> Result<Self, Halt> {
        let witness = match conclusion {
            Conclusion::Complete { safe_delta, .. } => return Ok(Self::Unreachable { safe_delta }),
            Conclusion::Found(witness, replay) => confirmed(problem, witness, replay)?,
        };
        let may_need = witness.scale.is_closed && problem.network.features.strict_bounds;
        let needs_closed_bounds = may_need && witness.replay_as_written(problem)? != Replay::Goal;
        Ok(Self::Reachable { needs_closed_bounds, witness: Some(witness) })
    }

    fn halted(halt: Halt) -> Result<Self, Error> {
        halt.into_verdict().map(Self::Undecided)
    }

    fn verdict(&self, problem: &Problem) -> Verdict {
        match self {
            Self::Undecided(verdict) => verdict.clone(),
            decided => Verdict::of(problem, matches!(decided, Self::Reachable { .. })),
        }
    }

    fn witness(&self) -> Option<&Witness> {
        if let Self::Reachable { witness, .. } = self { witness.as_ref() } else { None }
    }
}
