//! Searches that run on one thread: for the cheapest way to a goal, and for cycles on the fly.
//!
//! Each of the latter visits what can be reached from a [`Frontier`], and from there goes depth first with a [`Cursor`].
//!
//! A cycle must close on an *equal* signature. A path into a smaller zone may be one that shrinks the zone in
//! each round until it is empty, so it shows no cycle; nor may it be dropped, for the smaller zone may have a
//! cycle that the search would then never close. Depth first, only a *closed* state, which is known to lead
//! nowhere, may cover others: each valuation of theirs is simulated by one of its own, and so leads nowhere
//! either. In the frontier any state may cover another, for the larger one gets a depth-first search of its own.

mod cheapest;
mod cursor;
mod frontier;
mod origins;

pub(crate) use cheapest::{cheapest_witness, earliest_witness};
pub(crate) use cursor::{Cursor, Identity, Stored, Successors, Trouble};
use driftzone_dbm::Entry;
pub(crate) use frontier::{Discovery, Sighting};
use frontier::{Frontier, Visit};

use super::context::Context;
use super::halt::Halt;
use super::passed::PassedSet;
use super::statistics::Statistics;
use crate::drift::Seeds;
use crate::semantics::{Problem, RunError, Scale, Seed};
use crate::zone_graph::Abstraction;

/// What a search starts from.
pub struct Start {
    pub scale: Scale,
    /// The initial states, and then any stable zones.
    seeds: Vec<Seed>,
    initial: usize,
    /// The slack that a stable zone is given.
    padding: i64,
    /// What it had when its turn was over: its frontier, and its closed states.
    paused: Option<(Frontier, PassedSet)>,
}

impl Start {
    pub fn exact(seeds: Vec<Seed>) -> Self {
        Self { scale: Scale::EXACT, initial: seeds.len(), seeds, padding: 0, paused: None }
    }

    pub fn widened(scale: Scale, seeds: &Seeds, padding: i64) -> Self {
        Self { scale, seeds: seeds.all(), initial: seeds.initial.len(), padding, paused: None }
    }
}

/// Plants the seeds, and loads one waiting state after the other
/// for `visit`, until that finds something. A fault in the model is a finding too. If its turn is over, it goes on
/// when it is given the same `start` again.
pub fn search_sequentially<E: Entry, T: From<RunError>>(
    context: &mut Context,
    problem: &Problem,
    start: &mut Start,
    visit: impl FnMut(&mut Frontier, &mut Cursor<E>, Visit) -> Result<Option<Sighting<T>>, Trouble>,
) -> Result<Option<Discovery<T>>, Halt> {
    let abstraction = Abstraction::new(problem, start.scale);
    let mut cursor = Cursor::new(problem, &abstraction, &mut context.monitor);
    let is_new = start.paused.is_none();
    let mut frontier = match start.paused.take() {
        Some((frontier, closed)) => {
            cursor.closed = closed;
            frontier
        }
        None => Frontier::new(problem, start.scale.unit, context.options.order),
    };
    let fault = is_new.then(|| frontier.plant(&mut cursor, start)).flatten();
    let found = if fault.is_some() { Ok(fault) } else { frontier.search(&mut cursor, &start.seeds, visit) };
    let statistics = Statistics::of(&[cursor.totals()], 0);
    if matches!(found, Err(Halt::TurnIsOver)) {
        start.paused = Some((frontier, cursor.closed));
    }
    context.record(statistics);
    found
}
