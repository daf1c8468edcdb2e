//! The batches that a searcher is filling for the others.
//!
//! Queues are bounded, and yet cannot deadlock: nobody waits on a full queue. A searcher that meets
//! one stops expanding but goes on absorbing, and absorbing sends nothing, so every queue drains.

use super::batch::{Batch, Item, Recent, Writer};
use super::shared::Shared;
use crate::search::plan::SearcherId;

/// What all of a searcher's batches may hold together, and what one may.
const OUTBOX_BYTES: usize = 2 << 20;
const BATCH_BYTES: (usize, usize) = (8 << 10, 256 << 10);

pub struct Outbox {
    writers: Vec<Writer>,
    recent: Recent,
    batch_bytes: usize,
    has_full_batch: bool,
    /// To other hosts.
    pub bytes_sent: u64,
}

impl Outbox {
    pub fn new(shared: &Shared) -> Self {
        let searchers = shared.plan.shards.searchers().count();
        // Mailboxes that are full of them must fit beside the states.
        let most = shared.budget.map_or(usize::MAX, |budget| budget / 256);
        Self {
            writers: (0..searchers as u16).map(SearcherId).map(Writer::new).collect(),
            recent: Recent::default(),
            batch_bytes: (OUTBOX_BYTES / searchers).min(most).clamp(BATCH_BYTES.0, BATCH_BYTES.1),
            has_full_batch: false,
            bytes_sent: 0,
        }
    }

    #[inline]
    pub fn append(&mut self, to: SearcherId, key: &[u32], item: Item) {
        let writer = &mut self.writers[to.index()];
        writer.write(key, item, &mut self.recent);
        self.has_full_batch |= writer.bytes.len() >= self.batch_bytes;
    }

    #[inline]
    pub fn has_full_batch(&self) -> bool {
        self.has_full_batch
    }

    /// Sends what the queues will take. Returns whether that was everything.
    pub fn flush(&mut self, shared: &Shared) -> bool {
        for &mut Writer { to, bytes: ref mut buffer, .. } in
            self.writers.iter_mut().filter(|writer| !writer.bytes.is_empty())
        {
            let length = buffer.len();
            *buffer = match shared.try_send(Batch { to, bytes: std::mem::take(buffer) }) {
                Ok(()) => {
                    self.bytes_sent += if shared.handle(to).is_none() { length as u64 } else { 0 };
                    Vec::with_capacity(length.min(self.batch_bytes) * 5 / 4)
                }
                Err(refused) => refused.bytes,
            };
        }
        self.has_full_batch = self.writers.iter().any(|writer| writer.bytes.len() >= self.batch_bytes);
        self.writers.iter().all(|writer| writer.bytes.is_empty())
    }
}
