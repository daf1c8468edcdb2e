//! Is this run real, and what are its times?
//!
//! A search hands over only its choices of transitions. They are replayed here from an initial state, with exact
//! zones over all the clocks, and then turned into a run with concrete delays, and under drift with readings.

mod anchors;
mod blend;
mod concrete_run;
mod drifting_run;
mod failure;
mod given_path;
mod lapse;
mod linear_run;
mod outline;
mod rates;
mod rational_timing;
mod real_witness;
mod replay;
mod rounds;
mod route;
mod schedule;
mod shortening;
mod symbolic_run;
mod symbolic_trace;
mod timeline;
mod timing;

pub(crate) use concrete_run::{concrete_run, unrolled};
pub(crate) use drifting_run::DriftingRun;
pub use failure::{Failure, Time};
pub use lapse::{Culprit, Lapse, Place};
pub(crate) use lapse::{culprits, source};
pub(crate) use linear_run::condition;
pub(crate) use rational_timing::is_unbounded;
pub(crate) use real_witness::RealWitness;
pub(crate) use replay::{ConvexTail, Replay, Witness};
pub(crate) use shortening::shorten;
pub(crate) use symbolic_run::{Claim, evaluate_all};
pub use symbolic_trace::SymbolicState;
