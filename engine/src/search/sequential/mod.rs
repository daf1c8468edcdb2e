//! Searches that look for cycles, and so run on one thread: liveness and integration.
//!
//! Each visits what can be reached from a [`Frontier`], and from there goes depth first with a [`Cursor`].
//! A cycle must close on an *equal* signature. Depth first, only a state that is known to lead nowhere may cover others.

mod cursor;
mod frontier;

pub(crate) use cursor::{Cursor, Identity, Stored, Successors, Trouble};
pub(crate) use frontier::{Frontier, Visit, Way};
