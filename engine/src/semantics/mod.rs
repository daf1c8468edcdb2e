//! What can the network do?
//!
//! A [`Stepper`] lists and takes the transitions of a discrete state. What a step asks of the clocks, and does to
//! them, comes out as plain data, for zones, regions or concrete values to act on.

mod enabling;
mod error;
mod formula;
mod offers;
mod packing;
mod path;
mod problem;
mod scale;
mod seed;
mod stepper;
mod trace;
mod transitions;
mod unfold;

pub use error::{Error, RunError};
pub(crate) use formula::{Atom, ClockFormula, Convex};
pub(crate) use packing::Packing;
pub(crate) use path::{Path, Step};
pub use problem::Problem;
pub use scale::Scale;
pub use seed::Seed;
pub(crate) use seed::SeedPath;
pub(crate) use stepper::{Stay, Stepper};
pub use trace::{Ending, Move, Repetition, Trace};
pub(crate) use transitions::Transitions;
pub use unfold::Snapshot;
