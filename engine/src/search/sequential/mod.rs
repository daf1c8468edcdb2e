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
pub(crate) use frontier::{Discovery, Frontier, Layer, Sighting, Visit};
