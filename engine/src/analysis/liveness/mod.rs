//! `E[]`, `A<>` and `-->`: is there a maximal run that keeps out of some states?
//!
//! As in UPPAAL, a run is maximal if it has infinitely many transitions, waits for ever, or ends in a deadlock.
//! Runs that take infinitely many transitions in finite time count.
//!
//! Every run is a path of the graph. A cycle of equal signatures is an endless path, each of whose prefixes some run
//! takes; there are finitely many regions, so by König's lemma one run takes all of it. That holds with L and U apart.
//! Only the end of a run can then be suspected where there is none, and if it is, they are made the same.

mod drifting;
mod lasso;

use std::sync::Arc;
use std::time::Duration;

use drifting::Hunts;
use driftzone_model::{Network, Query};
use lasso::Hunt;

use super::admission::admit;
use super::evidence::Evidence;
use super::exploration::{Conclusion, Effort, Explorer};
use super::proof::Proof;
use super::strategy::{Strategy, on_the_fly, one_sided_first};
use super::verdict::{Verdict, Verdicts};
use crate::options::{LivenessOptions, Semantics, StableZones};
use crate::search::{Context, Discovery, Halt, Precision, Start};
use crate::semantics::{Error, Focus, Join, PlainPath, Problem, Scale, Seed};
use crate::witness::{Claim, Lapse, Witness};

/// Until memory that was freed shows as free.
const TIME_TO_FREE: Duration = Duration::from_millis(50);

/// The answer to `E[]`, `A<>` or `-->`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The query is robust if they agree.
    pub verdicts: Verdicts,
    /// If only drifting clocks have the maximal run: how.
    pub lapse: Option<Lapse>,
    /// The maximal run.
    pub evidence: Evidence,
}

/// What is known of maximal runs through the window.
enum Found {
    /// One of exact clocks, or that they have none.
    Exactly(Option<Proof>),
    NoneUnderDrift,
}

/// Decides `query`.
pub fn check(
    context: &mut Context,
    network: &Arc<Network>,
    query: &Query,
    &LivenessOptions { semantics }: &LivenessOptions,
) -> Result<Answer, Error> {
    let objection = |problem: &Problem| problem.avoid.is_none().then_some("it is no liveness query");
    let problem = &match admit(context, network, query, objection) {
        Ok(problem) => problem,
        Err(halt) => {
            return Ok(Answer { verdicts: halt.into_verdicts()?, lapse: None, evidence: Evidence::None });
        }
    };
    let decided = |proof: Option<Proof>| (Verdict::of(problem, proof.is_some()), proof);
    let found = match try_first(context, problem, semantics) {
        Err(halt @ Halt::Error(Error::Cluster(_))) => Err(halt),
        Err(_) => one_sided_first(context, problem, |context, focused| exactly(context, problem, focused)),
        found => found,
    };
    let found = match found {
        Err(Halt::Unknown(_)) if !context.monitor.is_over() && context.cluster.is_current() => {
            alone(context, problem)
        }
        found => found,
    };
    let is_robust = matches!(found, Ok(Found::NoneUnderDrift));
    let (standard, proof) = match found {
        Ok(Found::Exactly(proof)) => decided(proof),
        Ok(Found::NoneUnderDrift) => decided(None),
        Err(halt) => (halt.into_verdict()?, None),
    };
    let (chosen, proof) = match problem.obstacle(semantics) {
        Some(reason) => (Verdict::Unsupported(reason), proof),
        // A run of exact clocks is a drifting one too.
        None if is_robust || semantics == Semantics::Standard || standard != Verdict::of(problem, false) => {
            (standard.clone(), proof)
        }
        None => match drifting(context, problem) {
            Ok(proof) => decided(proof),
            Err(halt) => (halt.into_imprecise_verdict()?, None),
        },
    };
    let (evidence, lapse) = Evidence::explained(context, proof)?;
    Ok(Answer { verdicts: Verdicts { chosen, standard }, lapse, evidence })
}

/// One widened search, which mostly settles both verdicts. It can only prove, and fails at anything that it suspects.
fn try_first(context: &mut Context, problem: &Problem, semantics: Semantics) -> Result<Found, Halt> {
    let is_cheap = semantics == Semantics::Drift
        && context.cluster.is_current()
        && context.options.stable_zones == StableZones::OnDemand
        && problem.can_be_one_sided()
        && !problem.ties_clocks()
        && problem.avoid.iter().all(|avoid| avoid.clock_constraints().is_empty());
    if !is_cheap {
        return Err(Halt::Stuck("its window needs cells"));
    }
    let exact = &problem.focused(Focus { is_one_sided: true, ..Focus::default() }).with_windows();
    let trial = &exact.focused(Focus { join: Join::Alike, ..exact.focus.clone() });
    let mut explorer = Explorer::new(semantics, Effort::Trial).shelving();
    let search = |context: &mut Context| match explorer.explore(context, trial)? {
        Conclusion::Complete(_) => Ok(Found::NoneUnderDrift),
        Conclusion::Found(witness) => Err(Halt::Refuted(Box::new(witness))),
    };
    context.keeping_a_quarter("exact clocks", |context| {
        context.monitor.begin_search(semantics);
        context.within_limits(|context| on_the_fly(context, search, hunter(problem, exact)?))
    })
}

/// By searches of the `problem` as it is `focused`.
fn exactly(context: &mut Context, problem: &Problem, focused: &Problem) -> Result<Found, Halt> {
    let (windowed, mut explorer) = (&focused.with_windows(), Explorer::exact().shelving());
    if !context.cluster.is_current() {
        context.may_search_sequentially()?;
        return hunter(problem, windowed)?(context);
    }
    let search = |context: &mut Context| match explorer.explore(context, windowed)? {
        Conclusion::Complete(_) => Ok(Found::Exactly(None)),
        Conclusion::Found(Witness { start, tail, claim, .. }) => {
            prove(problem, windowed, &start, tail, claim)
        }
    };
    on_the_fly(context, search, hunter(problem, windowed)?)
}

/// Where the shards have run out of memory, the depth-first search may still get to a cycle.
fn alone(context: &mut Context, problem: &Problem) -> Result<Found, Halt> {
    context.may_search_sequentially()?;
    std::thread::sleep(TIME_TO_FREE);
    one_sided_first(context, problem, |context, focused| hunter(problem, &focused.with_windows())?(context))
}

/// A search with exact clocks on this thread, which goes on each time that it is called.
fn hunter<'a>(
    problem: &'a Problem,
    windowed: &'a Problem,
) -> Result<impl FnMut(&mut Context) -> Result<Found, Halt> + 'a, Halt> {
    let start = Start::exact(Seed::initial(&windowed.network));
    let mut hunt = Hunt::new(Precision::narrowest(windowed, &Scale::EXACT)?, start, 0);
    Ok(move |context: &mut Context| match hunt.run(context, windowed)? {
        Some(Discovery { start, choices, finding, .. }) => prove(problem, windowed, &start, choices, finding),
        None => Ok(Found::Exactly(None)),
    })
}

/// Replays a path of the `windowed` problem, which is to end at rest, in a loop, or at a fault.
fn prove(
    problem: &Problem,
    windowed: &Problem,
    start: &[i32],
    choices: Vec<u32>,
    claim: Claim,
) -> Result<Found, Halt> {
    let PlainPath { start, choices, window } = PlainPath::new(windowed, start, choices)?;
    let trigger = window.filter(|_| problem.has_trigger);
    // The shards report a fault as they do the end of a run.
    let mut witness = Witness::exact(start, choices, Claim::Fault);
    if let Err(fault @ Halt::Error(_)) = Proof::of(problem, witness.clone()) {
        return Err(fault);
    }
    witness.claim = match claim {
        Claim::Goal(_) if window.is_some() => Claim::Avoid { trigger, loop_start: None },
        Claim::Loop(length) => {
            Claim::Avoid { trigger, loop_start: Some(witness.tail.len().saturating_sub(length)) }
        }
        _ => Claim::Fault,
    };
    Proof::of(problem, witness).map(|proof| Found::Exactly(Some(proof)))
}

fn drifting(context: &mut Context, problem: &Problem) -> Result<Option<Proof>, Halt> {
    context.may_search_sequentially()?;
    let mut hunts = Hunts::default();
    let find = |context: &mut Context, problem: &Problem, explorer: &mut Explorer| {
        hunts.find(context, problem, explorer)
    };
    Strategy::new(problem, Semantics::Drift).decide(context, find)
}
