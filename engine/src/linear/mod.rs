//! Which rational numbers satisfy these linear constraints?
//!
//! Zones cannot hold what stopwatches do, but this can, and without rounding. No variable is ever negative.

mod condition;
mod form;
mod polyhedron;
mod rational;
mod simplex;
#[cfg(test)]
mod tests;

pub use condition::{Condition, System};
pub use form::{Form, Inequality, Variable};
pub use polyhedron::Polyhedron;
pub use rational::Rational;
pub use simplex::{Simplex, Supremum};
