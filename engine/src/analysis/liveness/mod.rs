//! `E[]`, `A<>` and `-->`: is there a maximal run that keeps out of some states?
//!
//! As in UPPAAL, a run is maximal if it has infinitely many transitions, waits for ever, or ends in a deadlock.
//! Runs that take infinitely many transitions in finite time count.
//!
//! L and U are equal here, so all the valuations that a signature adds are bisimilar to real ones. Every run is
//! then a path of the graph, and a state in which a run can end has a real valuation at which it does. A cycle of
//! the graph is an endless path, each of whose prefixes some run takes; there are finitely many regions, so by
//! König's lemma one run takes all of it.
//!
//! Under drift the graph is the widened one, which has every run of a small enough drift. If the search ends there
//! with no cycle and no end in the window, that is a proof. It needs stable zones only on the way to a window: the
//! cycle of one within the window would itself be a run that goes on for ever.

mod lasso;

use std::sync::Arc;

use driftzone_model::{Network, Query};
use lasso::{End, Hunt, hunt};

use super::admission::admit;
use super::evidence::{Evidence, Proof};
use super::exploration::{Conclusion, Effort, Explorer, TOO_WIDE, scales};
use super::strategy::Strategy;
use super::verdict::{Verdict, Verdicts};
use crate::drift::Seeds;
use crate::options::{LivenessOptions, Semantics};
use crate::search::{Context, Discovery, Halt, Precision, Start};
use crate::semantics::{Error, Join, Problem, Scale};
use crate::witness::{Claim, Lapse, Witness};

/// A first search makes do without stable zones, and expands no zone that has gathered more slack than this.
const WIDEST_AT_FIRST: i64 = 6;
/// The same for joined zones, whose number does not grow with their slack.
const WIDEST_JOINED: i64 = 32;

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

/// Decides `query`, on this thread. Only stable zones come from the cluster.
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
    let (standard, proof) = match context.within_limits(|context| exactly(context, problem)) {
        Ok(proof) => decided(proof),
        Err(halt) => (halt.into_verdict()?, None),
    };
    let (chosen, proof) = match problem.obstacle(semantics) {
        Some(reason) => (Verdict::Unsupported(reason), proof),
        // A run of exact clocks is a drifting one too.
        None if semantics == Semantics::Standard || standard != Verdict::of(problem, false) => {
            (standard.clone(), proof)
        }
        None => match Strategy::new(problem, semantics).decide(context, drifting) {
            Ok(proof) => decided(proof),
            Err(halt) => (halt.into_imprecise_verdict()?, None),
        },
    };
    let lapse = proof.as_ref().and_then(Proof::lapse);
    Ok(Answer { verdicts: Verdicts { chosen, standard }, lapse, evidence: Evidence::of(context, proof)? })
}

fn exactly(context: &mut Context, problem: &Problem) -> Result<Option<Proof>, Halt> {
    context.monitor.begin_search(Semantics::Standard);
    let precision = Precision::narrowest(problem, &Scale::EXACT)?;
    let Hunt::Found(Discovery { start, choices, window, finding, .. }) =
        hunt(context, problem, precision, &Start::exact(problem), 0)?
    else {
        return Ok(None);
    };
    let trigger = window.filter(|_| problem.has_trigger);
    let claim = match finding {
        End::Rests => Claim::Avoid { trigger, loop_start: None },
        End::Loops(length) => Claim::Avoid { trigger, loop_start: Some(choices.len() - length) },
        End::Fault => Claim::Fault,
    };
    Proof::of(problem, Witness::exact(start, choices, claim)).map(Some)
}

fn drifting(
    context: &mut Context,
    problem: &Problem,
    explorer: &mut Explorer,
) -> Result<Option<Proof>, Halt> {
    let (precision, scale) = scales(problem, Semantics::Drift)?.pop().ok_or(Halt::Stuck(TOO_WIDE))?;
    let from = |context: &mut Context, seeds: &Seeds, padding, widest| {
        let start = Start { scale, seeds: seeds.all(), padding };
        let Discovery { seed, choices: tail, finding, .. } =
            match hunt(context, problem, precision, &start, widest)? {
                Hunt::Found(discovery) => discovery,
                Hunt::Nothing => return Ok(None),
                Hunt::Cut => return Err(Halt::Stuck(TOO_WIDE)),
            };
        let claim = match finding {
            End::Rests => Claim::Goal(None),
            End::Loops(length) => Claim::Loop(length),
            End::Fault => Claim::Fault,
        };
        let (start, legs) = seeds.legs_to(seed);
        Proof::of(problem, Witness { start, legs, tail, claim, scale }).map(Some)
    };
    if !matches!(explorer.effort, Effort::Scouts { .. }) && !explorer.has_begun(problem) {
        let widest = if problem.focus.join == Join::Never { WIDEST_AT_FIRST } else { WIDEST_JOINED };
        match from(context, &Seeds::new(&problem.network), 0, widest) {
            Err(Halt::Stuck(TOO_WIDE)) => {}
            result => return result,
        }
    }
    match explorer.explore(context, problem)? {
        Conclusion::Found(witness) => Proof::of(problem, witness).map(Some),
        Conclusion::Complete(completion) => {
            from(context, &completion.seeds, completion.padding, scale.unit / 8)
        }
    }
}
