//! A host's share of a search as a file, which the hosts of any other plan can take in.
//!
//! It is a run of ordinary batches, whose records have [roles](Role). Whoever reads it sends each record to its owner, as
//! if it were a successor.
//!
//! It is made while nothing moves. Every successor of an expanded state is then covered by a state in some host's file,
//! which is expanded or waits: that is all that a search needs to go on. A parked state is written as a waiting one, and
//! gets parked again.

use std::io::{self, Read, Write};
use std::time::Duration;

use crossbeam_channel::Sender;
use driftzone_alarm::checkpoint;
use driftzone_dbm::Entry;
use hashbrown::HashSet;

use super::Host;
use super::batch::{self, Header, Item, Role};
use super::outbox::Outbox;
use super::packer::{Packer, Sink};
use super::shared::Message;
use super::store::Store;
use crate::search::memory::check_memory;
use crate::search::order::Priority;
use crate::search::trail::Link;
use crate::storage::{Frame, SealedReader, SealedWriter};

const FRAME_BYTES: usize = 256 << 10;
/// How long to wait before a full queue is tried again.
const BACKOFF: Duration = Duration::from_micros(500);

/// A searcher's frames, and then `None` once it has sent them all.
pub(super) type Frames = Sender<io::Result<Option<Frame>>>;

impl Host {
    /// Writes its share as the part with this `name`. The search must be paused, with no batch under way.
    pub fn save(&self, name: &str, file: &mut dyn Write) -> io::Result<()> {
        let (sender, frames) = crossbeam_channel::bounded(self.shared.handles.len());
        self.shared.tell_all(|| Message::Save(sender.clone()));
        drop(sender);
        let (mut writer, mut left) = (SealedWriter::new(name, file)?, self.shared.handles.len());
        while left > 0 {
            match frames.recv_timeout(Duration::from_millis(100)) {
                Ok(frame) => match frame? {
                    Some(frame) => writer.write(&frame)?,
                    None => left -= 1,
                },
                Err(error) if error.is_timeout() && !self.shared.signals.is_over() => {}
                Err(_) => return Err(io::Error::other("the search is over")),
            }
        }
        writer.seal()
    }

    /// Sends the states of the part with this `name` to their owners, all of which must be paused. It stops early if
    /// the search ends, as it does at the memory limit, and the next status then says so.
    pub fn restore(&self, name: &str, file: &mut dyn Read) -> io::Result<()> {
        let (shared, shards) = (&*self.shared, &self.shared.plan.shards);
        let (mut reader, mut outbox) = (SealedReader::new(name, file)?, Outbox::new(shared));
        let flush = |outbox: &mut Outbox| {
            while !outbox.flush(shared) && !shared.signals.is_over() {
                checkpoint();
                std::thread::sleep(BACKOFF);
            }
        };
        while let Some(frame) = reader.read()?.filter(|_| !shared.signals.is_over()) {
            batch::for_each(&frame, shared.key_words(), |key, item| {
                let link = Link::decode(item.header.priority.0);
                outbox.append(
                    if item.role == Role::Link { shards.keeper(link) } else { shards.owner(key) },
                    key,
                    item,
                );
                if outbox.has_full_batch() {
                    flush(&mut outbox);
                }
                Ok(())
            })?;
            checkpoint();
            let limits = &shared.room.limits;
            if let (None, Err(reason)) =
                (shared.budget, check_memory(&shared.counts(), limits.own_memory(), limits.memory))
            {
                shared.signals.exhaust(reason);
            }
        }
        flush(&mut outbox);
        Ok(())
    }
}

impl<E: Entry> Store<'_, E> {
    /// Sends all that it holds, for as long as anybody listens.
    pub fn save(&mut self, frames: &Frames) {
        let send = |_, batch: &[u8], _| {
            frames.send(Ok(Some(Frame::of(batch)))).map_err(|_| io::ErrorKind::BrokenPipe.into())
        };
        let mut packer = Packer::<E, _>::new(FRAME_BYTES, send);
        let _ = frames.send(self.pack(&mut packer).and_then(|()| packer.flush()).map(|()| None));
    }

    fn pack(&mut self, packer: &mut Packer<E, impl Sink>) -> io::Result<()> {
        let mut listed = HashSet::with_capacity(self.waiting.len() + self.parked.len());
        let nodes = self.cycles.nodes().map(|node| (Priority(0), node));
        packer.waiters(&mut self.passed, Role::Node, nodes, &mut listed)?;
        let parked = self.parked.iter().map(|(priority, waiter)| (*priority, waiter));
        packer.waiters(&mut self.passed, Role::Waiting, self.waiting.iter().chain(parked), &mut listed)?;
        self.passed.by_signature(&listed, |key, signature| packer.expanded(key, signature))?;
        let words = self.shared.key_words();
        self.spill.for_each(|batch| batch::for_each(batch, words, |key, item| packer.add(key, item)))?;
        let blank = vec![0; words];
        self.handle.links.lock().for_each(|link, trail| {
            let header = Header { trail, priority: Priority(link.encode()) };
            packer.add(&blank, Item { role: Role::Link, header, signature: &[] })
        })
    }
}
