//! Stable zones: where an error adds up along a cycle, they take the search to the limit in one step.
//!
//! After Kordy, Langerak, Mauw and Polderman, "A Symbolic Algorithm for the Abstraction of Robust Timed
//! Automata", but on demand: a zone that has grown too wide marks its discrete state, and the cycles
//! in its own history are the candidates.

mod all_stable_zones;
mod partition;
mod pursuit;
mod scout;
mod seeds;
mod stable_zone;
mod survey;
mod sweep;
pub mod tarjan;
mod walker;

pub(crate) use all_stable_zones::Accelerator;
pub use all_stable_zones::{Call, History, StableZone};
pub(crate) use partition::{Dealer, Marked};
pub(crate) use pursuit::pursue;
pub(crate) use scout::Scout;
pub(crate) use seeds::Seeds;
pub(crate) use survey::{ConnectedSet, Survey};
pub use sweep::Sweep;
