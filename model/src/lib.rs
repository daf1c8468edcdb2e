//! From a model's file to a typed [`Network`] and its [`Query`]s.
//!
//! Text becomes syntax trees (`syntax`), which are checked and instantiated (`check`) into terms,
//! which are compiled to bytecode (`code`). Run on unknown values (`symbolic`), the terms tell a network's
//! [`Symmetry`] and its [`Accesses`].
//!
//! ```
//! use driftzone_model::{Model, Source};
//!
//! let text = "clock x; process P() { state a, b; init a; trans a -> b { guard x >= 2; }; } system P;";
//! let mut model = Model::read(&Source::new("tiny.xta", text))?;
//! let query = model.query(Source::new("query", "E<> P.b").into())?;
//! assert!(query.is_some());
//! assert_eq!(model.network().edges.len(), 1);
//! # Ok::<(), driftzone_model::Diagnostic>(())
//! ```

mod access;
mod check;
mod code;
mod component;
mod diagnostic;
mod edit;
mod features;
mod footprint;
mod kind;
pub mod limits;
mod listing;
mod loosen;
mod metronome;
mod model;
mod network;
mod query;
mod source;
mod spread;
mod stretch;
mod symbolic;
mod symmetry;
mod syntax;
mod timing;

pub use access::{Access, Accesses};
pub use check::Site;
pub use code::{Condition, Fault, Interval, Machine, Memory, Operand, Program, Reset, Variable};
pub use component::Component;
pub use diagnostic::Diagnostic;
pub use edit::Edit;
pub use features::Features;
pub use footprint::Mentions;
pub use kind::FileKind;
pub use listing::{ListedEdge, ListedLocation, Listing};
pub use loosen::{Loosening, LooseningKind};
pub use metronome::Metronome;
pub use model::Model;
pub use network::{
    Channel, ClockConstraint, ClockId, Direction, Edge, EdgeId, Guard, Location, LocationId, Network, Origin,
    Party, Process, ProcessId, Urgency,
};
pub use query::{Measure, Predicate, Property, Quantity, Query, labels_query};
pub use source::{Excerpt, Source};
pub use spread::{Amount, Spread, Wanted};
pub use stretch::Stretching;
pub use symmetry::{Asymmetry, Group, Member, Subject, Symmetry};
pub use syntax::layout::{Caption, CaptionKind, Layout, Placement};
pub use syntax::query_file::split_queries;
pub use timing::{Bound, Number, Relation, Timing};
