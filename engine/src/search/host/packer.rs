//! Stored states as batches again.

use std::io;

use driftzone_dbm::{Block, Entry, Signature};
use hashbrown::HashSet;

use super::batch::{Header, Item, Recent, Role, Writer};
use crate::search::order::Priority;
use crate::search::passed::{PassedSet, SymbolicId};
use crate::search::plan::SearcherId;
use crate::search::waiting::Waiter;

/// Takes the priority of a batch's first record, the batch, and the number of its records.
pub(super) trait Sink: FnMut(Priority, &[u8], usize) -> io::Result<()> {}

impl<F: FnMut(Priority, &[u8], usize) -> io::Result<()>> Sink for F {}

pub(super) struct Packer<E, S> {
    signature: Signature<E>,
    batch: Filling<S>,
}

struct Filling<S> {
    writer: Writer,
    recent: Recent,
    first: Priority,
    records: usize,
    full: usize,
    sink: S,
}

impl<E: Entry, S: Sink> Packer<E, S> {
    /// A batch goes to the `sink` when it has so many bytes that it is `full`.
    pub fn new(full: usize, sink: S) -> Self {
        let (writer, recent) = (Writer::new(SearcherId(0)), Recent::default());
        let batch = Filling { writer, recent, first: Priority(0), records: 0, full, sink };
        Self { signature: Signature::default(), batch }
    }

    /// Adds those `waiters` that no later state has covered, and notes them as `listed`.
    pub fn waiters<'w>(
        &mut self,
        passed: &mut PassedSet,
        role: Role,
        waiters: impl Iterator<Item = (Priority, &'w Waiter)>,
        listed: &mut HashSet<SymbolicId>,
    ) -> io::Result<()> {
        for (priority, Waiter { ticket, trail }) in waiters {
            if passed.has(ticket) && listed.insert(ticket.id()) {
                let (key, blocks) = passed.read::<E>(ticket);
                self.signature.restore(blocks, ticket.entries as usize);
                let header = Header { trail: *trail, priority };
                self.batch.add(key, Item { role, header, signature: &self.signature.to_bytes() })?;
            }
        }
        Ok(())
    }

    pub fn expanded(&mut self, key: &[u32], blocks: &[Block]) -> io::Result<()> {
        self.signature.restore(blocks, size_of_val(blocks) / size_of::<E>());
        self.batch.add(
            key,
            Item { role: Role::Expanded, header: Header::BLANK, signature: &self.signature.to_bytes() },
        )
    }

    pub fn add(&mut self, key: &[u32], item: Item) -> io::Result<()> {
        self.batch.add(key, item)
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.batch.flush()
    }
}

impl<S: Sink> Filling<S> {
    fn add(&mut self, key: &[u32], item: Item) -> io::Result<()> {
        if self.records == 0 {
            self.first = item.header.priority;
        }
        self.writer.write(key, item, &mut self.recent);
        self.records += 1;
        if self.writer.bytes.len() >= self.full { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.records > 0 {
            (self.sink)(self.first, &self.writer.bytes, std::mem::take(&mut self.records))?;
            self.writer.bytes.clear();
        }
        Ok(())
    }
}
