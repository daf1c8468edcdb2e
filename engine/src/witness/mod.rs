//! Is this run real, and what are its times?
//!
//! A search hands over only its choices of transitions. They are replayed here from an initial state, with exact
//! zones over all the clocks, and then turned into a run with concrete delays.

mod concrete_run;
mod replay;
mod symbolic_run;
mod timing;

pub(crate) use concrete_run::{concrete_run, unrolled};
pub(crate) use replay::{Replay, Witness};
pub(crate) use symbolic_run::{Claim, SymbolicRun, evaluate_all};
