//! Where does an error add up?
//!
//! Along a cycle; and a *stable zone* takes the search to the limit of that in one step. After Kordy, Langerak,
//! Mauw and Polderman, "A Symbolic Algorithm for the Analysis of Robust Timed Automata", but on demand: a zone
//! that has grown too wide marks its discrete state, and the cycles in its own history are the candidates.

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
pub(crate) use scout::{Expedition, Scout};
pub(crate) use seeds::{Leg, Seeds};
pub(crate) use stable_zone::can_repeat;
pub(crate) use survey::{ConnectedSet, Size, Survey};
pub use sweep::Sweep;
