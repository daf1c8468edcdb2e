//! What can the network do?
//!
//! A [`Stepper`] lists and takes the transitions of a discrete state. What a step asks of the clocks, and does to
//! them, comes out as plain data, for zones, regions or concrete values to act on.

mod branches;
mod cell;
mod choices;
mod clauses;
mod enabling;
mod error;
mod focus;
mod formula;
mod list;
mod offers;
mod packing;
mod path;
mod problem;
mod recall;
mod scale;
mod seed;
mod stay;
mod stepper;
mod symmetry;
mod targets;
mod trace;
mod transitions;
mod unfold;

pub(crate) use cell::Intervals;
pub(crate) use choices::Choices;
pub use clauses::Clause;
pub(crate) use clauses::{Clauses, Needs, Obligations, blame_component, part_of, transitions};
pub use error::{Error, RunError};
pub use focus::{Detail, Focus, Join};
pub(crate) use formula::{Atom, ClockFormula, Convex};
pub(crate) use packing::{Packing, mix};
pub(crate) use path::{Path, PlainPath, Step};
pub use problem::Problem;
pub(crate) use problem::{candidates, clocks_in};
pub use scale::Scale;
pub use seed::Seed;
pub(crate) use seed::SeedPath;
pub(crate) use stay::Stay;
pub(crate) use stepper::Stepper;
pub(crate) use symmetry::{Orbits, Permutation, RealPath, Sorter, Untranslatable};
pub(crate) use targets::Target;
pub use trace::{Ending, Move, Readings, Repetition, Trace};
pub(crate) use transitions::Transitions;
pub use unfold::Snapshot;
