//! Zones: convex sets of clock valuations, held as difference bound matrices.
//!
//! A [`Zone`] is always canonical and never empty. A [`Signature`] is what remains of a zone once
//! everything that the guards ahead cannot observe is gone; it is the form that a search stores,
//! compares and sends. Both are generic over the integer type of their entries, see [`Entry`].

mod block;
mod bound;
mod digest;
mod kernel;
mod lu;
mod minimal;
mod per_clock;
mod zone;

pub use block::Block;
pub use bound::{Bound, Clock, Constraint, Entry};
pub use digest::Digest;
pub use kernel::prefetch;
pub use lu::{ClockBounds, Inclusion, LuBounds, Signature, are_alike, entry_at, rounded, width};
pub use per_clock::{Ceilings, Origins};
pub use zone::Zone;
