//! What is the answer?
//!
//! Each analysis is a module with a function `check` and its `Answer`. [`Analysis::choose`] picks the one for a query.

mod admission;
mod at_drift;
pub mod bounds;
mod choice;
mod evidence;
mod exploration;
pub mod extremes;
pub mod integration;
mod lifetime;
pub mod liveness;
pub mod margin;
mod optimum;
mod outcome;
mod polyhedra;
mod proof;
pub mod reachability;
mod regions;
mod strategy;
mod values;
mod verdict;

pub use choice::{Analysis, check};
pub use evidence::Evidence;
pub use integration::{Breach, Clause, Integration};
pub use lifetime::Lifetime;
pub use margin::{Affine, Extent, Margin, ParametricBound, ParametricZone, parametric_zones, probe};
pub use outcome::Outcome;
pub use values::{End, Extreme, Span};
pub use verdict::{Verdict, Verdicts};
