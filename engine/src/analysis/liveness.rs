//! `E[]`, `A<>` and `-->`: is there a maximal run that keeps out of some states?
//!
//! As in UPPAAL, a run is maximal if it has infinitely many transitions, waits for ever, or ends in a deadlock.
//! Runs that take infinitely many transitions in finite time count.
//!
//! L and U are equal here, so all the valuations that a signature adds are bisimilar to real ones. Every run is
//! then a path of the graph, and a state in which a run can end has a real valuation at which it does. A cycle of
//! the graph is an endless path, each of whose prefixes some run takes; there are finitely many regions, so by
//! König's lemma one run takes all of it.

use std::sync::Arc;

use driftzone_dbm::Entry;
use driftzone_model::{Network, Predicate, Property, Query};
use hashbrown::HashMap;

use super::admission::admit;
use super::evidence::{Evidence, confirmed};
use super::verdict::{Verdict, Verdicts};
use crate::options::{LivenessOptions, Semantics};
use crate::search::{
    Context, Cursor, Discovery, Halt, Identity, Layer, Precision, Sighting, Stored, Successors, Trouble,
    search_sequentially,
};
use crate::semantics::{Error, Problem, RunError, Scale};
use crate::witness::{Claim, Witness};

/// The answer to `E[]`, `A<>` or `-->`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// Only the one for exact clocks is ever decided.
    pub verdicts: Verdicts,
    /// The maximal run.
    pub evidence: Evidence,
}

/// How a path that keeps out of the states ends.
enum End {
    /// It can wait there for ever, or is deadlocked.
    Rests,
    /// So many of its last choices are a loop.
    Loops(usize),
    Fault,
}

impl From<RunError> for End {
    fn from(_: RunError) -> Self {
        Self::Fault
    }
}

/// A state on the path of the depth-first search, the choice that led to it, and the successors that are left.
struct OnPath<E> {
    state: Stored<E>,
    entry: Option<u32>,
    pending: Successors<E>,
}

/// Decides `query`, on this thread.
pub fn check(
    context: &mut Context,
    network: &Arc<Network>,
    query: &Query,
    options: &LivenessOptions,
) -> Result<Answer, Error> {
    let objection = |problem: &Problem| problem.avoid.is_none().then_some("it is no liveness query");
    let problem = &match admit(context, network, query, objection) {
        Ok(problem) => problem,
        Err(halt) => return Ok(Answer { verdicts: halt.into_verdicts()?, evidence: Evidence::None }),
    };
    let has_trigger = matches!(query.property, Property::LeadsTo { .. });
    let (standard, witness) = match context.within_limits(|context| find_run(context, problem, has_trigger)) {
        Ok(witness) => (Verdict::of(problem, witness.is_some()), witness),
        Err(halt) => (halt.into_verdict()?, None),
    };
    Ok(Answer {
        verdicts: Verdicts::standard_only(standard, problem, options.semantics),
        evidence: Evidence::of(context, problem, witness.as_ref())?,
    })
}

/// Looks for the run from the start, or if the query `has_trigger`, from every reachable state of the goal.
fn find_run(context: &mut Context, problem: &Problem, has_trigger: bool) -> Result<Option<Witness>, Halt> {
    context.monitor.begin_search(Semantics::Standard);
    let search = match Precision::narrowest(problem, &Scale::EXACT)? {
        Precision::Bits16 => search::<i16>,
        Precision::Bits32 => search::<i32>,
        Precision::Bits64 => search::<i64>,
    };
    let layer = if has_trigger { Layer::Free } else { Layer::Window };
    let Some(Discovery { start, choices, window, finding }) = search(context, problem, layer)? else {
        return Ok(None);
    };
    let trigger = window.filter(|_| has_trigger);
    let claim = match finding {
        End::Rests => Claim::Avoid { trigger, loop_start: None },
        End::Loops(length) => Claim::Avoid { trigger, loop_start: Some(choices.len() - length) },
        End::Fault => Claim::Fault,
    };
    let witness = Witness::exact(start, choices, claim);
    let replay = witness.replay(problem)?;
    confirmed(problem, witness, replay).map(Some)
}

fn search<E: Entry>(
    context: &mut Context,
    problem: &Problem,
    layer: Layer,
) -> Result<Option<Discovery<End>>, Halt> {
    search_sequentially(context, problem, [layer], |frontier, cursor: &mut Cursor<E>, visit| {
        if let Some(avoid) = frontier.avoided_in(visit.layer) {
            let root = cursor.source();
            return depth_first(cursor, avoid, root);
        }
        frontier.open(cursor, visit)?;
        frontier.expand(cursor, visit, |_| true).map(|()| None)
    })
}

fn depth_first<E: Entry>(
    cursor: &mut Cursor<E>,
    avoid: &Predicate,
    root: Stored<E>,
) -> Result<Option<Sighting<End>>, Trouble> {
    let (mut path, mut depths) = (Vec::<OnPath<E>>::new(), HashMap::<Identity, usize>::new());
    let mut next = cursor.unless_closed(root).map(|root| (None, root));
    loop {
        if let Some((entry, state)) = next {
            let choices = || path.iter().map(|on_path| on_path.entry).chain([entry]).flatten().collect();
            if let Some(depth) = depths.insert(state.identity(), path.len()) {
                return Ok(Some(Sighting(End::Loops(path.len() - depth), choices())));
            }
            let from_here = |trouble: Trouble| trouble.after(choices());
            if cursor.load(&state).and_then(|()| Ok(cursor.graph.can_rest(avoid)?)).map_err(from_here)? {
                return Ok(Some(Sighting(End::Rests, choices())));
            }
            let pending = cursor.successors(Some(avoid), |_| true).map_err(from_here)?;
            path.push(OnPath { state, entry, pending });
        }
        while let Some(OnPath { state, .. }) = path.pop_if(|on_path| on_path.pending.is_empty()) {
            depths.remove(&state.identity());
            cursor.close(state);
        }
        let Some((choice, state)) = path.last_mut().and_then(|on_path| on_path.pending.pop()) else {
            return Ok(None);
        };
        next = cursor.unless_closed(state).map(|state| (Some(choice), state));
    }
}
