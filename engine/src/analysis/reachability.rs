//! `E<>` and `A[]`: which searches to run for the two verdicts.
//!
//! Unless [`Problem::obstacle`] objects, every semantics has all the runs of exact clocks. A goal that exact clocks
//! reach is then reached under all of them, and one that some semantics does not reach is not reached with exact
//! clocks. One search, the *trial*, therefore mostly settles both verdicts: it is under the chosen semantics, and
//! either finds nothing, or a run that exact clocks can take too. Where it would be dear, it gives way to a search
//! with exact clocks, and only then to the whole [`Strategy`].

use std::sync::Arc;
use std::time::Duration;

use driftzone_model::{Network, Query};

use super::admission::admit;
use super::evidence::Evidence;
use super::exploration::{Conclusion, Effort, Explorer};
use super::optimum::optimal;
use super::polyhedra;
use super::proof::Proof;
use super::regions;
use super::strategy::{Strategy, explore_lazily, one_sided_first};
use super::verdict::{Verdict, Verdicts};
use crate::options::{Delta, Engine, ReachabilityOptions, Semantics};
use crate::search::{Context, Halt};
use crate::semantics::{Error, Problem, Scale};
use crate::witness::{Lapse, Replay, Witness};

/// Once a verdict is proved, telling whether it holds only in the limit may take this, and four times as long again.
const TIME_FOR_A_GRAZE: Duration = Duration::from_secs(1);

/// The answer to `E<>` or `A[]`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The query is robust if they agree.
    pub verdicts: Verdicts,
    /// If robustness was proved: a δ up to which the verdict stays the same. Under drift it is for bounds other than 0.
    pub safe_delta: Option<Delta>,
    /// The witness for loosened guards fails if strict bounds are not read as closed.
    pub needs_closed_bounds: bool,
    /// Every drift reaches the goal, but only by missing one of its clock bounds by a little.
    pub only_in_the_limit: bool,
    /// If only drifting clocks reach the goal, or graze it: how.
    pub lapse: Option<Lapse>,
    /// The run to the goal under the chosen semantics, or else with exact clocks; or the one that grazes it.
    pub evidence: Evidence,
    /// That run is the optimum that was asked for.
    pub is_trace_optimal: bool,
}

/// Whether the goal can be reached, under one semantics.
#[derive(Clone)]
enum Reach {
    Reachable(Option<Proof>),
    Unreachable { safe_delta: Option<Delta>, graze: Graze },
    Undecided(Verdict),
}

/// Whether every drift reaches a goal that the limit does not.
#[derive(Clone)]
enum Graze {
    No,
    /// A search has seen it, but its witness was refuted.
    Perhaps,
    Yes(Proof),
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
        Err(halt) => return Ok(Answer::new(halt.into_verdicts()?)),
    };
    let (chosen, standard) = match (problem.obstacle(options.semantics), options.engine) {
        (Some(reason), engine) => {
            (Reach::Undecided(Verdict::Unsupported(reason)), exactly(context, problem, engine)?)
        }
        (None, engine) if options.semantics == Semantics::Standard => {
            exactly(context, problem, engine).map(|standard| (standard.clone(), standard))?
        }
        (None, Engine::Zones) => under_both(context, problem, options.semantics)?,
        (None, Engine::Regions) => match exactly(context, problem, Engine::Regions)? {
            safe @ Reach::Unreachable { .. } => {
                let chosen = by_regions(context, problem, options.semantics);
                (chosen.or_else(|halt| halt.into_imprecise_verdict().map(Reach::Undecided))?, safe)
            }
            standard => (standard.clone(), standard),
        },
    };
    let mut answer =
        Answer::new(Verdicts { chosen: chosen.verdict(problem), standard: standard.verdict(problem) });
    if let Reach::Unreachable { safe_delta, graze } = &chosen {
        (answer.safe_delta, answer.only_in_the_limit) = (*safe_delta, matches!(graze, Graze::Yes(_)));
    }
    let optimum = options.optimum.filter(|_| matches!(standard, Reach::Reachable(_)));
    let proof = chosen.proof().or(standard.proof());
    if let Some(Proof { problem, witness, drifting: None }) = &proof
        && witness.scale.is_closed
        && network.features.strict_bounds
    {
        let as_written = context.within_limits(|_| Ok(witness.replay_as_written(problem)?));
        answer.needs_closed_bounds = !matches!(as_written, Ok(Replay::Goal));
    }
    (answer.evidence, answer.lapse) = Evidence::explained(context, proof)?;
    if let (Some(optimum), Evidence::Trace(trace)) = (optimum, &answer.evidence) {
        answer.evidence = optimal(context, problem, optimum, trace)?;
        answer.is_trace_optimal = answer.evidence != Evidence::TooLong;
    }
    Ok(answer)
}

fn objection(problem: &Problem, engine: Engine) -> Option<&'static str> {
    let is_plain = !problem.ties_clocks() && !problem.inspects_on_expansion && !problem.has_stopwatches();
    if engine == Engine::Regions && !is_plain {
        return Some(
            "the region engine decides only `E<>` and `A[]`, without `deadlock`, stopwatches, clock differences or copied clocks",
        );
    }
    (problem.avoid.is_some() || !problem.measures.is_empty()).then_some("it is neither `E<>` nor `A[]`")
}

/// Under the chosen semantics, and with exact clocks.
fn under_both(
    context: &mut Context,
    problem: &Problem,
    semantics: Semantics,
) -> Result<(Reach, Reach), Error> {
    let mut strategy = Strategy::new(problem, semantics);
    let trial = strategy.trial(context).map(|trial| (try_first(context, &trial, semantics), trial));
    strategy.adds_up = context.statistics.stable_zones > 0;
    let standard = match &trial {
        Some((Err(Halt::Error(error @ Error::Cluster(_))), _)) => return Err(error.clone()),
        Some((Ok(Conclusion::Complete(_)), _)) => Reach::Unreachable { safe_delta: None, graze: Graze::No },
        Some((Ok(Conclusion::Found(witness)), _)) if witness.legs.is_empty() => {
            along(context, problem, witness)?
        }
        _ => exactly(context, problem, Engine::Zones)?,
    };
    let trial = trial.and_then(|(conclusion, trial)| Some((conclusion.ok()?, trial)));
    let chosen = match (&standard, trial) {
        (Reach::Unreachable { .. }, trial) => {
            let chosen = by_zones_first(context, problem, semantics, |context| {
                context.within_limits(|context| imprecisely(context, &mut strategy, trial))
            });
            chosen.or_else(|halt| halt.into_imprecise_verdict().map(Reach::Undecided))?
        }
        // Where exact clocks were too much, imprecise ones are not tried again.
        (Reach::Undecided(_), Some((conclusion, trial))) => {
            context.within_limits(|_| Reach::by(&trial, conclusion)).unwrap_or_else(|_| standard.clone())
        }
        _ => standard.clone(),
    };
    Ok((chosen, standard))
}

fn try_first(context: &mut Context, trial: &Problem, semantics: Semantics) -> Result<Conclusion, Halt> {
    context.keeping_a_quarter("exact clocks", |context| {
        context.monitor.begin_search(semantics);
        context.within_limits(|context| explore_lazily(context, trial, semantics, Effort::Trial))
    })
}

/// With exact clocks: by the path of another semantics' `witness` if they can take it, and otherwise by a search.
fn along(context: &mut Context, problem: &Problem, witness: &Witness) -> Result<Reach, Error> {
    let witness = Witness { scale: Scale::EXACT, ..witness.clone() };
    match context.within_limits(|_| Ok(witness.replay(problem)?)) {
        Ok(Replay::Goal) => Ok(Reach::Reachable(Some(Proof::replayed(problem.clone(), witness)))),
        Ok(_) => exactly(context, problem, Engine::Zones),
        Err(halt) => halt.into_verdict().map(Reach::Undecided),
    }
}

/// With exact clocks, by a full search.
fn exactly(context: &mut Context, problem: &Problem, engine: Engine) -> Result<Reach, Error> {
    let reach = match engine {
        Engine::Regions => by_regions(context, problem, Semantics::Standard),
        Engine::Zones => by_zones_first(context, problem, Semantics::Standard, |context| {
            one_sided_first(context, problem, |context, problem| {
                Reach::by(problem, explore_lazily(context, problem, Semantics::Standard, Effort::Full)?)
            })
        }),
    };
    reach.or_else(|halt| halt.into_verdict().map(Reach::Undecided))
}

/// By polyhedra, if stopwatches keep `zones` from deciding.
fn by_zones_first(
    context: &mut Context,
    problem: &Problem,
    semantics: Semantics,
    zones: impl FnOnce(&mut Context) -> Result<Reach, Halt>,
) -> Result<Reach, Halt> {
    polyhedra::or_else(context, problem, zones, |context| {
        Ok(match polyhedra::reach(context, problem, semantics)? {
            Ok(proof) => Reach::Reachable(Some(proof)),
            Err(safe_delta) => Reach::Unreachable { safe_delta, graze: Graze::No },
        })
    })
}

fn by_regions(context: &mut Context, problem: &Problem, semantics: Semantics) -> Result<Reach, Halt> {
    context.monitor.begin_search(semantics);
    let is_reachable = context.within_limits(|context| regions::is_reachable(context, problem, semantics))?;
    Ok(if is_reachable {
        Reach::Reachable(None)
    } else {
        Reach::Unreachable { safe_delta: None, graze: Graze::No }
    })
}

/// By what the `trial` has concluded if that holds, and otherwise by the `strategy`.
fn imprecisely(
    context: &mut Context,
    strategy: &mut Strategy,
    trial: Option<(Conclusion, Problem)>,
) -> Result<Reach, Halt> {
    let tried = match trial.map(|(conclusion, trial)| (Reach::by(&trial, conclusion), trial)) {
        Some((Err(Halt::Refuted(witness)), trial)) => strategy.learn(&trial, &witness).map(|()| None)?,
        Some((Err(Halt::Stuck(_)), _)) | None => None,
        Some((reach, _)) => Some(reach?),
    };
    let search = |context: &mut Context, problem: &Problem, explorer: &mut Explorer| {
        Reach::by(problem, explorer.explore(context, problem)?)
    };
    let reach = tried.map_or_else(|| strategy.decide(context, search), Ok)?;
    let Reach::Unreachable { graze: Graze::Perhaps, .. } = reach else { return Ok(reach) };
    strategy.counts_grazes = true;
    let turn = 4 * context.monitor.elapsed() + TIME_FOR_A_GRAZE;
    let graze = match context.for_a_turn(turn, |context| strategy.decide(context, search)) {
        Ok(Reach::Reachable(Some(proof))) => Graze::Yes(proof),
        Err(halt @ Halt::Error(Error::Cluster(_))) => return Err(halt),
        _ => Graze::No,
    };
    Ok(Reach::Unreachable { safe_delta: None, graze })
}

impl Answer {
    fn new(verdicts: Verdicts) -> Self {
        let evidence = Evidence::None;
        Self {
            verdicts,
            safe_delta: None,
            needs_closed_bounds: false,
            only_in_the_limit: false,
            lapse: None,
            evidence,
            is_trace_optimal: false,
        }
    }
}

impl Reach {
    fn by(problem: &Problem, conclusion: Conclusion) -> Result<Self, Halt> {
        let completion = match conclusion {
            Conclusion::Found(witness) => return Ok(Self::Reachable(Some(Proof::of(problem, witness)?))),
            Conclusion::Complete(completion) => completion,
        };
        let graze = completion
            .graze
            .map_or(Graze::No, |graze| Proof::of(problem, graze).map_or(Graze::Perhaps, Graze::Yes));
        Ok(Self::Unreachable { safe_delta: completion.safe_delta, graze })
    }

    fn verdict(&self, problem: &Problem) -> Verdict {
        match self {
            Self::Undecided(verdict) => verdict.clone(),
            decided => Verdict::of(problem, matches!(decided, Self::Reachable(_))),
        }
    }

    fn proof(self) -> Option<Proof> {
        match self {
            Self::Reachable(proof) => proof,
            Self::Unreachable { graze: Graze::Yes(proof), .. } => Some(proof),
            _ => None,
        }
    }
}
