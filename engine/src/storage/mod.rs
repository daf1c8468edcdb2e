//! What is kept on disk? Bytes, whatever they mean: sealed files for checkpoints, and nameless ones for a search that has
//! outgrown its memory.

mod archive;
mod backlog;
mod folder;
mod scratch;
mod sealed;

pub(crate) use archive::{Archive, tag};
pub(crate) use backlog::Backlog;
pub use folder::{Folder, Part};
pub(crate) use scratch::{Extent, Scratch};
pub(crate) use sealed::{Frame, SealedReader, SealedWriter};
