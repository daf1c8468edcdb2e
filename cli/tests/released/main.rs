//! What was written against the release 3c60204, or stored by it, keeps working. Its folder was made with that
//! release, and never changes.
#![allow(clippy::unwrap_used)]

#[path = "3c60204/api.rs"]
#[rustfmt::skip]
mod api;
mod command_line;
mod lab;
mod protocol;
mod stored;
#[path = "../support/mod.rs"]
mod support;

// The list of released items has no functions of the generated types.
const _: fn(
    driftzone_proto::v1::SearchId,
    usize,
    &driftzone_engine::Plan,
    std::vec::IntoIter<String>,
) -> driftzone_proto::v1::StartRequest = driftzone_proto::v1::StartRequest::new;
