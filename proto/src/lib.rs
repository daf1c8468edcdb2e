//! The wire: generated gRPC code, conversions to and from the engine's types, and connection settings.
//!
//! A message from a peer becomes an engine value only through `TryFrom`, which refuses what is malformed.

mod convert;
mod lease;
pub mod net;
pub mod pieces;
mod socket;
mod token;

pub use lease::Lease;
pub use net::Transport;
pub use token::{Presenter, Token, random_word};

/// The messages and services of the .proto files.
#[allow(missing_docs, clippy::all)]
pub mod v1 {
    tonic::include_proto!("driftzone.v1");
}

pub use convert::{
    Malformed, all_into, from_status, job_failure, options, required, to_status, try_all_into,
};

/// Changes whenever two builds could misread each other, the encoding of batches included.
pub const PROTOCOL_VERSION: u32 = 1;
/// Of driftzone.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Refuses a worker that speaks any other version of the protocol.
pub fn check_worker_version(theirs: u32) -> Result<(), tonic::Status> {
    if theirs == PROTOCOL_VERSION { Ok(()) } else { Err(mismatch("worker", theirs)) }
}

/// Refuses a client that is newer than this build. What clients call is only ever added to.
pub fn check_client_version(theirs: u32) -> Result<(), tonic::Status> {
    if (1..=PROTOCOL_VERSION).contains(&theirs) { Ok(()) } else { Err(mismatch("client", theirs)) }
}

fn mismatch(peer: &str, theirs: u32) -> tonic::Status {
    tonic::Status::failed_precondition(format!(
        "the coordinator, driftzone {VERSION}, speaks protocol version {PROTOCOL_VERSION}, but this {peer} speaks version {theirs}"
    ))
}
