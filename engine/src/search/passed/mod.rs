//! The passed set of one searcher.
//!
//! Invariant: the signatures of a discrete state form an antichain, and together they cover every
//! signature that was ever offered for it.

mod antichain;
mod pool;
mod table;

use antichain::Antichain;
use driftzone_dbm::{Block, Entry, Signature};
use pool::{Pool, ZoneId};
pub(crate) use table::hash_key;
use table::{StateId, StateTable};

pub struct PassedSet {
    pub states: StateTable,
    antichains: Vec<Antichain>,
    pool: Pool,
    stored: usize,
    /// The sum of the antichains' own.
    heap_bytes: usize,
}

/// The zones of a discrete state. They fit its one word in the table, for most states have a single zone.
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
    state: StateId,
    zone: ZoneId,
    /// The length of its signature, in entries and in blocks.
    pub entries: u32,
    blocks: u32,
}

impl PassedSet {
    pub fn new(key_words: usize) -> Self {
        let states = StateTable::new(key_words);
        Self { states, antichains: Vec::new(), pool: Pool::default(), stored: 0, heap_bytes: 0 }
    }

    /// Stores a state unless a stored one covers it, and drops those that it covers.
    #[inline]
    pub fn insert<E: Entry>(&mut self, key: &[u32], hash: u64, signature: &Signature<E>) -> Option<Ticket> {
        let state = self.states.intern(key, hash, Zones::None.encode());
        let zone = match Zones::decode(self.states.data(state)) {
            Zones::None => self.add(state, signature, None),
            Zones::One(old) => match signature.compare(self.pool.get(old)) {
                inclusion if inclusion.is_subset => return None,
                inclusion if inclusion.is_superset => {
                    self.pool.release(old, signature.blocks().len());
                    self.stored -= 1;
                    self.add(state, signature, None)
                }
                _ => self.add(state, signature, Some(old)),
            },
            Zones::Several(position) => {
                let antichain = &mut self.antichains[position];
                let (len, heap_bytes) = (antichain.len(), antichain.heap_bytes());
                let zone = antichain.insert(signature, &mut self.pool)?;
                self.stored = self.stored + antichain.len() - len;
                self.heap_bytes += antichain.heap_bytes() - heap_bytes;
                zone
            }
        };
        self.pool.share(zone);
        Some(Ticket {
            state,
            zone,
            entries: signature.entry_count() as u32,
            blocks: signature.blocks().len() as u32,
        })
    }

    /// Whether a stored state covers this one.
    pub fn covers<E: Entry>(&mut self, key: &[u32], hash: u64, signature: &Signature<E>) -> bool {
        let state = self.states.intern(key, hash, Zones::None.encode());
        let covers = |&zone: &ZoneId| signature.compare(self.pool.get(zone)).is_subset;
        match Zones::decode(self.states.data(state)) {
            Zones::None => false,
            Zones::One(zone) => covers(&zone),
            Zones::Several(position) => self.antichains[position].zones().iter().rev().any(covers),
        }
    }

    /// The ticket's key and signature, unless a later state has covered it.
    #[inline]
    pub fn get(&self, ticket: &Ticket) -> Option<(&[u32], &[Block])> {
        let is_stored = match Zones::decode(self.states.data(ticket.state)) {
            Zones::None => false,
            Zones::One(zone) => zone == ticket.zone,
            Zones::Several(position) => self.antichains[position].contains(ticket.zone),
        };
        is_stored
            .then(|| (self.states.key(ticket.state), &self.pool.get(ticket.zone)[..ticket.blocks as usize]))
    }

    /// The signatures of the other zones of the ticket's discrete state.
    #[inline]
    pub fn rivals(&self, ticket: &Ticket) -> impl Iterator<Item = &[Block]> + Clone {
        let zones = match Zones::decode(self.states.data(ticket.state)) {
            Zones::Several(position) => self.antichains[position].zones(),
            _ => &[],
        };
        // Only a malformed batch can make the lengths differ.
        let others = zones.iter().filter(|&&zone| zone != ticket.zone);
        others.filter_map(|&zone| self.pool.get(zone).get(..ticket.blocks as usize))
    }

    #[inline]
    pub fn retire(&mut self, ticket: Ticket) {
        self.pool.release(ticket.zone, ticket.blocks as usize);
    }

    pub fn stored_states(&self) -> usize {
        self.stored
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        self.states.bytes() + size_of_val(&self.antichains[..]) + self.heap_bytes + self.pool.bytes()
    }

    /// What it will soon need at one go.
    pub fn growth(&self) -> usize {
        self.states.growth() + self.pool.growth()
    }

    /// Whether its 31-bit positions are about to run out.
    pub fn is_full(&self) -> bool {
        self.states.len() > 15 << 27 || self.pool.is_full()
    }

    /// Makes `signature` the zone of `state`, `beside` the one other that it keeps.
    fn add<E: Entry>(&mut self, state: StateId, signature: &Signature<E>, beside: Option<ZoneId>) -> ZoneId {
        let zone = self.pool.acquire(signature.blocks());
        let zones = beside.map_or(Zones::One(zone), |old| {
            self.antichains.push(Antichain::of([old, zone]));
            Zones::Several(self.antichains.len() - 1)
        });
        self.states.set_data(state, zones.encode());
        self.stored += 1;
        zone
    }
}

impl Zones {
    const SEVERAL: u32 = 1 << 31;

    #[inline]
    fn encode(self) -> u32 {
        match self {
            Self::None => u32::MAX,
            Self::One(zone) => zone.0,
            Self::Several(position) => Self::SEVERAL | position as u32,
        }
    }

    #[inline]
    fn decode(word: u32) -> Self {
        match word {
            ..Self::SEVERAL => Self::One(ZoneId(word)),
            u32::MAX => Self::None,
            _ => Self::Several((word - Self::SEVERAL) as usize),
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
        let (mut passed, mut expected) = (PassedSet::new(1), vec![Vec::<[i16; 2]>::new(); 8]);
        let (mut signature, mut tickets) = (Signature::<i16>::default(), Vec::new());
        for round in 0..4000 {
            let (state, first) = (rng.usize(..expected.len()), rng.i16(0..200));
            let pair = [first, round / 200 + rng.i16(0..8) - first];
            signature.read(&pair.map(i16::to_le_bytes).concat());
            let covers = |a: &[i16; 2], b: &[i16; 2]| a[0] >= b[0] && a[1] >= b[1];
            let ticket = passed.insert(&[state as u32], state as u64, &signature);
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
            assert_eq!(passed.get(&ticket).is_some(), expected[state].contains(&pair));
            passed.retire(ticket);
        }
    }
}
