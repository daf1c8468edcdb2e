//! The one search. Every discrete state belongs to a shard, and every shard to a *searcher*: a thread
//! that owns its part of the passed set outright, and sends other searchers' states to them in batches.
//! A [`Host`] runs the searchers of one process. Only the way that batches travel tells threads from machines.

mod cluster;
mod host;
mod memory;
mod monitor;
mod order;
mod passed;
mod plan;
mod sequential;
mod termination;
mod trail;
mod waiting;

pub use cluster::{Cluster, InProcess};
pub use host::{Batch, Counts, Directive, Host, Record, Status, Uplink};
pub use memory::Memory;
pub(crate) use memory::check_memory;
pub(crate) use monitor::Monitor;
pub use monitor::{Observer, Progress};
pub use order::Order;
pub use plan::{Plan, Precision, SearcherId, ShardMap};
pub(crate) use sequential::{Cursor, Frontier, Identity, Stored, Successors, Trouble, Visit, Way};
pub(crate) use termination::Quiescence;
pub(crate) use trail::Anchor;
pub use trail::{Link, Trail};
