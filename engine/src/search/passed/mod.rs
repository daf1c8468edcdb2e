//! The passed set of one searcher.
//!
//! Invariant: the signatures of a discrete state form an antichain, and together they cover every
//! signature that was ever offered for it.

mod antichain;
mod listing;
mod pool;
mod table;
mod tree;

use antichain::Antichain;
use driftzone_dbm::{Block, Entry, Signature, prefetch};
use pool::{Pool, ZoneId};
use table::{Pair, PairTable};
use tree::Tree;

use crate::semantics::Packing;

pub struct PassedSet {
    tree: Tree,
    /// The zones of each discrete state.
    states: PairTable,
    antichains: Vec<Antichain>,
    pool: Pool,
    stored: usize,
    /// The sum of the antichains' own.
    heap_bytes: usize,
    /// The zones that it has dropped for larger ones.
    pub dropped: u64,
}

/// A discrete state, as one passed set knows it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct StateId(Pair);

/// The same with a zone. It holds for as long as there is a ticket for that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SymbolicId(StateId, ZoneId);

/// The zones of a discrete state. They fit its one value in the table, for most states have a single zone.
#[derive(Clone, Copy)]
enum Zones {
    None,
    One(ZoneId),
    /// A position in `antichains`.
    Several(usize),
}

/// A stored state that awaits expansion. It keeps its signature in the pool until it is retired.
#[derive(Debug)]
pub struct Ticket {
    pub state: StateId,
    zone: ZoneId,
    /// The length of its signature.
    pub entries: u32,
}

impl PassedSet {
    pub fn new(packing: &Packing) -> Self {
        Self {
            tree: Tree::new(&packing.weights),
            states: PairTable::default(),
            antichains: Vec::new(),
            pool: Pool::default(),
            stored: 0,
            heap_bytes: 0,
            dropped: 0,
        }
    }

    /// The discrete state with this `key`. It is announced to the cache, for a lookup a little later.
    #[inline]
    pub fn identify(&mut self, key: &[u32]) -> StateId {
        let root = self.tree.fold(key);
        self.states.fetch(root);
        StateId(root)
    }

    /// Announces the zone of a state that was identified a little earlier.
    #[inline]
    pub fn fetch_zone(&self, state: StateId, blocks: usize) {
        if let Zones::One(zone) = Zones::decode(self.states.find(state.0).value) {
            self.pool.get(zone).iter().take(blocks).step_by(2).for_each(prefetch);
        }
    }

    /// Stores a state unless a stored one covers it, and drops those that it covers.
    #[inline]
    pub fn insert<E: Entry>(&mut self, state: StateId, signature: &Signature<E>) -> Option<Ticket> {
        let (slot, blocks) = (self.states.find(state.0), signature.blocks());
        let (zone, zones, dropped) = match Zones::decode(slot.value) {
            Zones::None => {
                let zone = self.pool.acquire(blocks);
                (zone, Zones::One(zone), 0)
            }
            Zones::One(old) => match signature.compare(self.pool.get(old)) {
                inclusion if inclusion.is_subset => return None,
                inclusion if inclusion.is_superset => {
                    self.pool.release(old, blocks.len());
                    let zone = self.pool.acquire(blocks);
                    (zone, Zones::One(zone), 1)
                }
                _ => {
                    let zone = self.pool.acquire(blocks);
                    self.antichains.push(Antichain::of([old, zone]));
                    (zone, Zones::Several(self.antichains.len() - 1), 0)
                }
            },
            zones @ Zones::Several(position) => {
                let antichain = &mut self.antichains[position];
                let (len, heap_bytes) = (antichain.len(), antichain.heap_bytes());
                let zone = antichain.insert(signature, &mut self.pool)?;
                self.heap_bytes += antichain.heap_bytes() - heap_bytes;
                (zone, zones, len + 1 - antichain.len())
            }
        };
        self.states.set(slot, zones.encode());
        (self.stored, self.dropped) = (self.stored + 1 - dropped, self.dropped + dropped as u64);
        self.pool.share(zone);
        Some(Ticket { state, zone, entries: signature.entry_count() as u32 })
    }

    /// A stored state that covers this one. It is the same for as long as none is added.
    pub fn cover<E: Entry>(&self, state: StateId, signature: &Signature<E>) -> Option<SymbolicId> {
        let covers = |zone: &&ZoneId| signature.compare(self.pool.get(**zone)).is_subset;
        self.with_zones(state, |zones| zones.iter().rfind(covers).map(|&zone| SymbolicId(state, zone)))
    }

    /// A ticket for a state that is not stored, and covers nothing.
    pub fn issue<E: Entry>(&mut self, state: StateId, signature: &Signature<E>) -> Ticket {
        Ticket { state, zone: self.pool.acquire(signature.blocks()), entries: signature.entry_count() as u32 }
    }

    /// Announces a call of [`PassedSet::has`].
    #[inline]
    pub fn fetch(&self, ticket: &Ticket) {
        if self.dropped > 0 {
            self.states.fetch(ticket.state.0);
        }
    }

    /// Whether no later state has covered that of `ticket`.
    #[inline]
    pub fn has(&self, ticket: &Ticket) -> bool {
        self.dropped == 0 || self.with_zones(ticket.state, |zones| antichain::contains(zones, ticket.zone))
    }

    /// The ticket's key and signature.
    #[inline]
    pub fn read<E: Entry>(&mut self, ticket: &Ticket) -> (&[u32], &[Block]) {
        (self.tree.unfold(ticket.state.0), &self.pool.get(ticket.zone)[..ticket.blocks::<E>()])
    }

    /// The ticket's signature, and those of the other zones of its discrete state.
    #[inline]
    pub fn with_rivals<E: Entry>(&self, ticket: &Ticket) -> (&[Block], impl Iterator<Item = &[Block]>) {
        let zones = match Zones::decode(self.states.find(ticket.state.0).value) {
            Zones::Several(position) => self.antichains[position].zones(),
            _ => &[],
        };
        let (own, blocks) = (ticket.zone, ticket.blocks::<E>());
        // Only a malformed batch can make the lengths differ.
        let others = zones.iter().filter(move |&&zone| zone != own);
        (&self.pool.get(own)[..blocks], others.filter_map(move |&zone| self.pool.get(zone).get(..blocks)))
    }

    #[inline]
    pub fn retire<E: Entry>(&mut self, ticket: Ticket) {
        self.pool.release(ticket.zone, ticket.blocks::<E>());
    }

    pub fn discrete_states(&self) -> usize {
        self.states.len()
    }

    pub fn stored_states(&self) -> usize {
        self.stored
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        let antichains = size_of_val(&self.antichains[..]) + self.heap_bytes;
        self.tree.bytes() + self.states.bytes() + antichains + self.pool.bytes()
    }

    /// What it will soon need at one go.
    pub fn growth(&self) -> usize {
        self.states.growth() + self.pool.growth()
    }

    /// Whether its 31-bit positions are about to run out.
    pub fn is_full(&self) -> bool {
        self.states.len() > 15 << 27 || self.pool.is_full()
    }

    #[inline]
    fn with_zones<T>(&self, state: StateId, look: impl FnOnce(&[ZoneId]) -> T) -> T {
        Zones::decode(self.states.find(state.0).value).with(&self.antichains, look)
    }
}

impl Ticket {
    pub fn id(&self) -> SymbolicId {
        SymbolicId(self.state, self.zone)
    }

    #[inline]
    fn blocks<E>(&self) -> usize {
        (self.entries as usize * size_of::<E>()).div_ceil(size_of::<Block>())
    }
}

impl Zones {
    #[inline]
    fn with<T>(self, antichains: &[Antichain], look: impl FnOnce(&[ZoneId]) -> T) -> T {
        match self {
            Self::None => look(&[]),
            Self::One(zone) => look(&[zone]),
            Self::Several(position) => look(antichains[position].zones()),
        }
    }

    #[inline]
    fn encode(self) -> u32 {
        match self {
            Self::None => 0,
            Self::One(zone) => 2 * zone.0 + 1,
            Self::Several(position) => 2 * position as u32 + 2,
        }
    }

    #[inline]
    fn decode(value: u32) -> Self {
        match value {
            0 => Self::None,
            _ if value % 2 == 1 => Self::One(ZoneId(value / 2)),
            _ => Self::Several(value as usize / 2 - 1),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Pairs of numbers stand in for zones: many are incomparable, so that lists grow long.
    #[test]
    fn it_keeps_exactly_the_maximal_signatures() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let (mut passed, mut expected) =
            (PassedSet::new(&Packing::new(&Default::default())), vec![Vec::<[i16; 2]>::new(); 8]);
        let (mut signature, mut tickets) = (Signature::<i16>::default(), Vec::new());
        for round in 0..4000 {
            let (state, first) = (rng.usize(..expected.len()), rng.i16(0..200));
            let pair = [first, round / 200 + rng.i16(0..8) - first];
            signature.read(&pair.map(i16::to_le_bytes).concat());
            let covers = |a: &[i16; 2], b: &[i16; 2]| a[0] >= b[0] && a[1] >= b[1];
            let id = passed.identify(&[state as u32]);
            let ticket = passed.insert(id, &signature);
            assert_eq!(ticket.is_none(), expected[state].iter().any(|known| covers(known, &pair)));
            if let Some(ticket) = ticket {
                expected[state].retain(|known| !covers(&pair, known));
                expected[state].push(pair);
                tickets.push((ticket, state, pair));
            }
        }
        assert_eq!(passed.stored_states(), expected.iter().map(Vec::len).sum::<usize>());
        assert!(expected.iter().all(|zones| zones.len() > 16));
        for (ticket, state, pair) in tickets {
            assert_eq!(passed.has(&ticket), expected[state].contains(&pair));
            passed.retire::<i16>(ticket);
        }
    }
}
