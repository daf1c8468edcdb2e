//! `E[]`, `A<>` and `-->`: is there a maximal run that keeps out of some states?
//!
//! As in UPPAAL, a run is maximal if it has infinitely many transitions, waits for ever, or ends in a deadlock.
//! Runs that take infinitely many transitions in finite time count.
//!
//! L and U are equal here, so all the valuations that a signature adds are bisimilar to real ones. Every run is
//! then a path of the graph, and a state in which a run can end has a real valuation at which it does. A cycle of
//! the graph is an endless path, each of whose prefixes some run takes; there are finitely many regions, so by
//! König's lemma one run takes all of it.

mod drifting;
mod lasso;

use std::sync::Arc;

use drifting::Hunts;
use driftzone_model::{Network, Query};
use lasso::{End, Hunt};

use super::admission::admit;
use super::evidence::{Evidence, Proof};
use super::exploration::Explorer;
use super::strategy::Strategy;
use super::verdict::{Verdict, Verdicts};
use crate::options::{LivenessOptions, Semantics};
use crate::search::{Context, Discovery, Halt, Precision, Start};
use crate::semantics::{Error, Problem, Scale};
use crate::witness::{Claim, Lapse, Witness};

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
        None => match drifting(context, problem) {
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
    let Some(Discovery { start, choices, window, finding, .. }) =
        Hunt::new(precision, Start::exact(problem), 0).run(context, problem)?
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

fn drifting(context: &mut Context, problem: &Problem) -> Result<Option<Proof>, Halt> {
    let mut hunts = Hunts::default();
    let find = |context: &mut Context, problem: &Problem, explorer: &mut Explorer| {
        hunts.find(context, problem, explorer)
    };
    Strategy::new(problem, Semantics::Drift).decide(context, find)
}
