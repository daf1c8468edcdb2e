//! The states that one searcher holds, and where it sends those that are not its own.

use std::collections::BTreeSet;

use driftzone_dbm::{Entry, Signature};

use super::batch::{self, Header, Item, Role};
use super::cycles::{Cycles, Pass};
use super::outbox::Outbox;
use super::shared::{SearcherHandle, Shared, Standing};
use super::spill::Spill;
use crate::options::{Order, Reduction};
use crate::search::order::Priority;
use crate::search::passed::{PassedSet, StateId, Ticket};
use crate::search::plan::SearcherId;
use crate::search::statistics::Counts;
use crate::search::trail::{Link, Trail};
use crate::search::waiting::{Waiter, Waiting};
use crate::zone_graph::{Contact, Successor};

/// So many states are announced to the table before the first of them is looked up.
const INTAKE: usize = 16;
/// With so many blocks, the stored signature is worth announcing too.
const LARGE: usize = 16;

pub(super) struct Store<'a, E> {
    pub id: SearcherId,
    pub shared: &'a Shared,
    pub handle: &'a SearcherHandle,
    pub passed: PassedSet,
    pub waiting: Waiting,
    pub parked: Vec<(Priority, Waiter)>,
    pub outbox: Outbox,
    pub cycles: Cycles,
    pub spill: Spill,
    pub reductions: BTreeSet<Reduction>,
    pub generated: u64,
    /// The states that were covered before their turn, and so cost nothing.
    pub spared: u64,
    /// How many of the model's discrete states those in `passed` stand for.
    pub discrete: u128,
    pub census: Census<'a>,
    has_grazed: bool,
    /// The first `arrived` await [`Store::settle`].
    intake: Vec<Incoming<E>>,
    arrived: usize,
}

/// Tells how many of the model's discrete states a key stands for.
pub(super) struct Census<'a> {
    shared: &'a Shared,
    /// The last that it has looked at.
    state: Vec<i32>,
    key: Vec<u32>,
}

#[derive(Clone)]
struct Incoming<E> {
    state: StateId,
    role: Role,
    header: Header,
    signature: Signature<E>,
}

impl<'a, E: Entry> Store<'a, E> {
    pub fn new(id: SearcherId, shared: &'a Shared, handle: &'a SearcherHandle) -> Self {
        let (packing, initial) = (&shared.abstraction.packing, shared.problem.network.initial_state());
        let blank = Incoming {
            state: StateId::default(),
            role: Role::Waiting,
            header: Header::BLANK,
            signature: Signature::default(),
        };
        let key = packing.key(&initial);
        Self {
            id,
            shared,
            handle,
            passed: PassedSet::new(packing),
            waiting: Waiting::new(shared.plan.order == Order::DepthFirst),
            parked: Vec::new(),
            outbox: Outbox::new(shared),
            cycles: Cycles::default(),
            spill: Spill::default(),
            reductions: BTreeSet::new(),
            generated: 0,
            spared: 0,
            discrete: 0,
            census: Census { shared, state: initial, key },
            has_grazed: false,
            intake: vec![blank; INTAKE],
            arrived: 0,
        }
    }

    /// Passes a successor to its owner. If that is this searcher, [`Store::settle`] must follow.
    #[inline]
    pub fn route(&mut self, Successor { key, signature, contact, .. }: Successor<E>, header: Header) {
        self.generated += 1;
        if contact != Contact::None && self.report(contact, header.trail) {
            return;
        }
        let owner = self.shared.plan.shards.owner(key);
        if owner == self.id {
            std::mem::swap(&mut self.intake[self.arrived].signature, signature);
            self.admit(key, Role::Waiting, header);
        } else {
            self.outbox.append(
                owner,
                key,
                Item { role: Role::Waiting, header, signature: &signature.to_bytes() },
            );
        }
    }

    /// Takes in a batch.
    pub fn absorb(&mut self, batch: &[u8]) {
        let read =
            batch::for_each(batch, self.shared.key_words(), |key, Item { role, header, signature }| {
                if role == Role::Link {
                    self.handle.links.lock().set(Link::decode(header.priority.0), header.trail);
                    return Ok(());
                }
                self.intake[self.arrived].signature.read(signature);
                self.admit(key, role, header);
                Ok(())
            });
        read.map_or_else(|error| self.shared.signals.fail(&error.to_string()), |()| self.settle());
    }

    /// Offers the states that have arrived to the passed set, and queues those that are new.
    pub fn settle(&mut self) {
        let arrived = std::mem::take(&mut self.arrived);
        if self.cycles.pass != Pass::Search {
            let mut arrivals =
                self.intake[..arrived].iter().map(|one| (one.state, &one.signature, one.header.trail));
            if !arrivals.all(|arrival| self.cycles.arrive(arrival, &mut self.passed, self.handle)) {
                self.shared.signals.fail("a batch held a state that the search has not had");
            }
            return;
        }
        for Incoming { state, signature, .. } in &self.intake[..arrived] {
            if signature.blocks().len() >= LARGE {
                self.passed.fetch_zone(*state, signature.blocks().len());
            }
        }
        for position in 0..arrived {
            let (&Incoming { state, role, header, ref signature }, known) =
                (&self.intake[position], self.passed.discrete_states());
            let Some(ticket) = self.passed.insert(state, signature) else { continue };
            if self.passed.discrete_states() > known {
                self.count(&ticket);
            }
            let waiter = Waiter { ticket, trail: header.trail };
            match role {
                Role::Waiting => self.waiting.push(header.priority, waiter),
                Role::Node => self.cycles.add(waiter),
                Role::Expanded | Role::Link => self.passed.retire::<E>(waiter.ticket),
            }
        }
    }

    /// Counts the next state of the intake, whose signature is there, as arrived.
    #[inline]
    fn admit(&mut self, key: &[u32], role: Role, header: Header) {
        let incoming = &mut self.intake[self.arrived];
        (incoming.state, incoming.role, incoming.header) = (self.passed.identify(key), role, header);
        self.arrived += 1;
        if self.arrived == INTAKE {
            self.settle();
        }
    }

    /// Returns whether the `contact` of the state at the end of `trail` ends the search.
    pub fn report(&mut self, contact: Contact, trail: Trail) -> bool {
        match contact {
            Contact::None => {}
            Contact::Grazes if !std::mem::replace(&mut self.has_grazed, true) => {
                self.shared.signals.graze(Some(trail))
            }
            Contact::Touches | Contact::Grazes => self.shared.signals.graze(None),
            Contact::Reaches => self.report_finding(trail),
        }
        contact == Contact::Reaches
    }

    /// Ends the search. A goal and a fault alike are reported by their trail alone: the replay tells them apart.
    pub fn report_finding(&mut self, trail: Trail) {
        self.publish();
        self.shared.signals.report_finding(trail);
    }

    /// Takes note of a discrete state that is new to `passed`.
    #[inline]
    fn count(&mut self, ticket: &Ticket) {
        if self.census.is_plain() && !self.spill.has_begun() {
            self.discrete += 1;
        } else {
            let key = self.passed.read::<E>(ticket).0;
            self.discrete += self.census.of(key);
            self.spill.note_new(key);
        }
    }

    /// The states that are still to be expanded.
    pub fn pending(&self) -> usize {
        self.waiting.len() + self.cycles.ready.len() + self.spill.waiting.len()
    }

    /// The parked states wait again.
    pub fn release(&mut self) {
        self.parked.drain(..).for_each(|(priority, waiter)| self.waiting.push(priority, waiter));
        self.spill.waiting.append(std::mem::take(&mut self.spill.parked));
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        let waiters = (self.waiting.len() + self.parked.len()) * size_of::<Waiter>();
        self.passed.bytes()
            + self.cycles.bytes()
            + self.handle.links.lock().bytes()
            + self.spill.bytes()
            + waiters
    }

    pub fn publish(&mut self) {
        let counts = Counts {
            discrete: (self.discrete + self.spill.discrete).try_into().unwrap_or(u64::MAX),
            stored: self.passed.stored_states() as u64 + self.spill.stored,
            generated: self.generated,
            waiting: self.pending() as u64,
            parked: (self.parked.len() + self.spill.parked.len() + self.cycles.left) as u64,
            growth: self.passed.growth() as u64,
            bytes_sent: self.outbox.bytes_sent,
            bytes: self.bytes() as u64,
        };
        if self.passed.is_full() || self.cycles.left > 15 << 27 {
            self.shared.signals.fail("one thread's share of the passed set is too large; use more threads");
        }
        let in_memory = self.waiting.priority().map(|priority| priority.0);
        *self.handle.standing.lock() = Standing {
            reductions: self.reductions.clone(),
            frontier: in_memory.into_iter().chain(self.spill.waiting.priority()).min(),
            lost: self.passed.dropped.saturating_sub(self.spared),
            has_spilled: self.spill.has_begun(),
            ..Standing::default()
        };
        *self.handle.counts.lock() = counts;
    }
}

impl Census<'_> {
    #[inline]
    fn is_plain(&self) -> bool {
        self.shared.problem.orbits.is_none() && self.shared.problem.window_cell.is_none()
    }

    #[inline]
    pub fn of(&mut self, new: &[u32]) -> u128 {
        if self.is_plain() {
            return 1;
        }
        let Self { shared: Shared { problem, abstraction, .. }, state, key } = self;
        let is_state = abstraction.packing.replace(key, new, |cell, value| state[cell] = value);
        if is_state { problem.represented_by(state).into() } else { 0 }
    }
}
