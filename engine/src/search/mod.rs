//! How is a graph explored, on threads and hosts, within limits?
//!
//! Every discrete state belongs to a shard, and every shard to a *searcher*: a thread that owns its part of the
//! passed set outright, and sends other searchers' states to them in batches. A [`Host`] runs the searchers of
//! one process, and a [`ShardedSearch`] steers the hosts of a [`Cluster`]. Only the way that batches travel tells
//! threads from machines.

mod agenda;
mod checkpoints;
mod cluster;
mod context;
mod halt;
mod host;
mod joiner;
mod memory;
mod monitor;
mod order;
mod pace;
mod passed;
mod plan;
mod probe;
mod sequential;
mod sharded;
mod statistics;
mod termination;
mod trail;
mod waiting;

pub use agenda::Agenda;
pub(crate) use agenda::Ride;
pub use checkpoints::{Checkpoints, News, Operator, Wish};
pub use cluster::{Cluster, InProcess};
pub use context::Context;
pub(crate) use halt::Halt;
pub use host::{Batch, Cue, Directive, Host, Pass, Record, Standing, Status, Uplink};
pub use memory::Room;
pub(crate) use monitor::Monitor;
pub use monitor::{Observer, Progress};
pub(crate) use plan::TOO_LARGE;
pub use plan::{Plan, Precision, SearcherId, ShardMap};
pub use probe::{Finding, Probe, Probed, Reading, Run};
pub(crate) use sequential::{
    Cursor, Discovery, Identity, Sighting, Start, Stored, Successors, Trouble, cheapest_witness,
    earliest_witness, search_sequentially,
};
pub(crate) use sharded::{Event, ShardedSearch, Tally};
pub use statistics::{Counts, HostStatistics, Statistics};
pub use trail::{Link, Trail};
