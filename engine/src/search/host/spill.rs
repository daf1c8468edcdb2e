//! A searcher that has outgrown its memory, with delayed duplicate detection (Stern and Dill, "Using Magnetic Disk instead
//! of Main Memory in the Murφ Verifier").
//!
//! When its budget is used up it *evicts* everything: the expanded states go to an archive, an entry for each discrete
//! state, and the others to a backlog, from which they come back in their turn as if they were successors. It then
//! searches on as ever, with an empty passed set. Now and then it *sifts*: each discrete state that is new in memory takes
//! its entry out of the archive, whose zones drop the waiting states that they cover.
//!
//! A state that is expanded before its sifting may be expanded a second time, which costs time and nothing else. After a
//! sifting each discrete state is in memory or in the archive and not in both, so the counts are exact.

use std::io;
use std::path::Path;

use driftzone_dbm::{Entry, Signature};
use hashbrown::HashSet;
use xxhash_rust::xxh3::xxh3_64;

use super::batch::{self, Role};
use super::packer::Packer;
use super::store::Store;
use crate::search::order::Priority;
use crate::search::passed::PassedSet;
use crate::search::waiting::{Waiter, Waiting};
use crate::storage::{Archive, Backlog, tag};

/// A sifting reads so many words of the archive's index for each expansion since the last.
const WORDS_PER_EXPANSION: usize = 128;
/// States come back from the backlog, and a shelved search keeps its own, up to one part in so many of the budget.
const PORTION: usize = 8;
const BACKLOG_BATCH_BYTES: usize = 64 << 10;

/// What one searcher has on disk.
#[derive(Default)]
pub(super) struct Spill {
    archive: Option<Archive>,
    pub waiting: Backlog,
    pub parked: Backlog,
    /// Those of the archive.
    pub discrete: u128,
    pub stored: u64,
    /// The tags of the discrete states that are new in memory since the last sifting.
    unsifted: HashSet<u64>,
    /// The expansions until the next.
    credit: usize,
}

impl Spill {
    #[inline]
    pub fn has_begun(&self) -> bool {
        self.archive.is_some()
    }

    pub fn note_new(&mut self, key: &[u32]) {
        if self.has_begun() {
            self.unsifted.insert(tag_of(key));
        }
    }

    pub fn bytes(&self) -> usize {
        self.unsifted.allocation_size()
    }

    /// Shows `visit` all its states, in batches.
    pub fn for_each(&mut self, mut visit: impl FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
        self.waiting.batches().chain(self.parked.batches()).try_for_each(|batch| visit(&batch?))?;
        self.archive.iter_mut().try_for_each(|archive| archive.for_each(&mut visit))
    }
}

impl<E: Entry> Store<'_, E> {
    /// Evicts, refills and sifts as needed, after it has `expanded` so many states.
    pub fn keep_within_budget(&mut self, expanded: usize) {
        self.evict_if_full();
        self.on_disk(|store, _, budget| {
            store.spill.credit = store.spill.credit.saturating_sub(expanded);
            if store.is_backlog_next() && store.shared.signals.may_expand() {
                store.refill(store.bytes() + budget / PORTION)?;
            }
            if store.spill.credit == 0 { store.sift() } else { Ok(()) }
        });
    }

    pub fn evict_if_full(&mut self) {
        self.on_disk(|store, folder, budget| {
            if store.bytes() + store.passed.growth() > budget { store.evict(folder) } else { Ok(()) }
        });
    }

    /// Leaves most of the memory to other searches.
    pub fn make_room(&mut self) {
        self.on_disk(
            |store, folder, budget| {
                if store.bytes() > budget / PORTION { store.evict(folder) } else { Ok(()) }
            },
        );
    }

    /// Makes its counts exact.
    pub fn take_stock(&mut self) {
        self.on_disk(|store, _, _| store.sift());
    }

    /// Does `work` if it may use the disk, and ends the search if that fails.
    fn on_disk(&mut self, work: impl FnOnce(&mut Self, &Path, usize) -> io::Result<()>) {
        let shared = self.shared;
        if let (Some(folder), Some(budget)) = (&shared.room.spill, shared.budget)
            && let Err(error) = work(self, folder, budget)
        {
            let folder = folder.display();
            shared.signals.exhaust(format!(
                "the memory limit was reached, and states cannot be kept in {folder}: {error}"
            ));
        }
    }

    fn is_backlog_next(&self) -> bool {
        let is_first = |backlog| self.waiting.priority().is_none_or(|waiting| Priority(backlog) < waiting);
        self.spill.waiting.priority().is_some_and(is_first)
    }

    /// Takes in the backlog's first batches, until it holds so many `bytes`.
    fn refill(&mut self, bytes: usize) -> io::Result<()> {
        while let Some(batch) = self.spill.waiting.pop()? {
            self.absorb(&batch);
            if self.bytes() >= bytes {
                break;
            }
        }
        self.sift()
    }

    fn evict(&mut self, folder: &Path) -> io::Result<()> {
        self.sift()?;
        let Self { passed, spill, census, .. } = self;
        let mut listed = HashSet::with_capacity(self.waiting.len() + self.parked.len());
        let mut queue = |backlog: &mut Backlog, waiters: &mut dyn Iterator<Item = (Priority, &Waiter)>| {
            let push = |first: Priority, batch: &[u8], states| backlog.push(folder, first.0, batch, states);
            let mut packer = Packer::<E, _>::new(BACKLOG_BATCH_BYTES, push);
            packer.waiters(passed, Role::Waiting, waiters, &mut listed).and_then(|()| packer.flush())
        };
        queue(&mut spill.waiting, &mut self.waiting.iter())?;
        queue(&mut spill.parked, &mut self.parked.iter().map(|(priority, waiter)| (*priority, waiter)))?;

        let archive = match &mut spill.archive {
            Some(archive) => archive,
            none => none.insert(Archive::new(folder)?),
        };
        let tag = std::cell::Cell::new(0);
        let mut packer = Packer::<E, _>::new(usize::MAX, |_, entry: &[u8], _| archive.add(tag.get(), entry));
        passed.by_key(&listed, |key, signatures| {
            tag.set(tag_of(key));
            (spill.discrete, spill.stored) =
                (spill.discrete + census.of(key), spill.stored + signatures.len() as u64);
            signatures.iter().try_for_each(|signature| packer.expanded(key, signature))?;
            packer.flush()
        })?;
        drop(packer);
        archive.flush()?;
        tracing::debug!(archived = spill.stored, backlog = spill.waiting.len(), "evicted");

        self.spared += (self.waiting.len() + self.parked.len() - listed.len()) as u64;
        let dropped = passed.dropped;
        (*passed, self.discrete) = (PassedSet::new(&self.shared.abstraction.packing), 0);
        passed.dropped = dropped;
        // Depth first, a search that strays into the archive would stay there until each sifting.
        (self.waiting, self.parked) = (Waiting::new(false), Vec::new());
        self.handle.links.lock().spill(folder)
    }

    fn sift(&mut self) -> io::Result<()> {
        let Self { passed, spill, census, .. } = self;
        let Some(archive) = spill.archive.as_mut().filter(|_| !spill.unsifted.is_empty()) else {
            return Ok(());
        };
        let (mut signature, mut expanded) = (Signature::<E>::default(), HashSet::new());
        let words = self.shared.key_words();
        let promote = |entry: &[u8]| {
            let (known, mut represented) = (passed.discrete_states(), None);
            batch::for_each(entry, words, |key, item| {
                represented.get_or_insert_with(|| census.of(key));
                spill.stored -= 1;
                signature.read(item.signature);
                let state = passed.identify(key);
                // An equal state keeps its place, and has to be told that it need not wait.
                let ticket = passed.insert(state, &signature).unwrap_or_else(|| {
                    let equal = passed.issue(state, &signature);
                    expanded.insert(equal.id());
                    equal
                });
                passed.retire::<E>(ticket);
                Ok(())
            })?;
            spill.discrete -= represented.unwrap_or(0);
            // Now and then a tag is another state's too.
            self.discrete += represented.filter(|_| passed.discrete_states() > known).unwrap_or(0);
            Ok(())
        };
        archive.take(|tag| spill.unsifted.contains(&tag), promote)?;
        let mut done = self.waiting.extract(|waiter| expanded.contains(&waiter.ticket.id()));
        done.extend(
            self.parked
                .extract_if(.., |(_, waiter)| expanded.contains(&waiter.ticket.id()))
                .map(|(_, waiter)| waiter),
        );
        done.into_iter().for_each(|waiter| passed.retire::<E>(waiter.ticket));
        (spill.unsifted, spill.credit) = (HashSet::new(), archive.length() / WORDS_PER_EXPANSION);
        Ok(())
    }
}

fn tag_of(key: &[u32]) -> u64 {
    tag(xxh3_64(bytemuck::cast_slice(key)))
}
