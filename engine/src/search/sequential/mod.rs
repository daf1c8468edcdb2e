//! Searches that look for cycles, and so run on one thread: liveness and integration.
//!
//! Each visits what can be reached from a [`Frontier`], and from there goes depth first with a [`Cursor`].
//!
//! A cycle must close on an *equal* signature. A path into a smaller zone may be one that shrinks the zone in
//! each round until it is empty, so it shows no cycle; nor may it be dropped, for the smaller zone may have a
//! cycle that the search would then never close. Depth first, only a *closed* state, which is known to lead
//! nowhere, may cover others: each valuation of theirs is simulated by one of its own, and so leads nowhere
//! either. In the frontier any state may cover another, for the larger one gets a depth-first search of its own.

mod cursor;
mod frontier;

pub(crate) use cursor::{Cursor, Identity, Stored, Successors, Trouble};
use driftzone_dbm::Entry;
pub(crate) use frontier::{Discovery, Frontier, Layer, Sighting, Start, Visit};

use super::context::Context;
use super::halt::Halt;
use super::statistics::Statistics;
use crate::semantics::{Problem, RunError};
use crate::zone_graph::Abstraction;

/// Plants the seeds in each of the `layers`, and loads one waiting state after the other
/// for `visit`, until that finds something. A fault in the model is a finding too.
pub fn search_sequentially<E: Entry, T: From<RunError>>(
    context: &mut Context,
    problem: &Problem,
    start: &Start,
    layers: impl IntoIterator<Item = Layer>,
    visit: impl FnMut(&mut Frontier, &mut Cursor<E>, Visit) -> Result<Option<Sighting<T>>, Trouble>,
) -> Result<Option<Discovery<T>>, Halt> {
    let abstraction = Abstraction::new(problem, start.scale);
    let mut cursor = Cursor::new(problem, &abstraction, &mut context.monitor);
    let found = Frontier::new(problem, context.options.order).search(&mut cursor, start, layers, visit);
    let statistics = Statistics::of(&[cursor.totals()], 0);
    context.record(statistics);
    found
}
