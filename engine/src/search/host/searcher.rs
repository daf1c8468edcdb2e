//! One thread of a search: it absorbs the states that it owns, expands them, and sends on the successors.

use std::time::Duration;

use crossbeam_channel::Receiver;
use driftzone_dbm::{Bound, Entry, width};

use super::batch::Header;
use super::cycles::Pass;
use super::expander::{Expander, NO_STATE};
use super::shared::{Message, Record, SearcherHandle, Shared};
use super::store::Store;
use super::{Cue, Directive};
use crate::search::joiner::Joiner;
use crate::search::order::Priority;
use crate::search::plan::SearcherId;
use crate::search::trail::{Anchor, Trail};
use crate::semantics::Seed;
use crate::zone_graph::Successor;

/// Expansions between two looks at the mailbox, for each searcher that there is.
const SLICE: usize = 64;
/// A searcher with many states waiting goes on for this fraction of them. Its batches are then large and
/// few, and still arrive well before their states' turn.
const SHARE_OF_WAITING: usize = 16;
const LONGEST_SLICE: usize = 1 << 13;
/// The first so many horizons are strict, for a state that is met too early hands its wrong priority on to all that
/// follows. A search with more is deep, and each then allows some expansions in any case, up to as many.
const STRICT_HORIZONS: usize = 48;
/// How long to wait before a full queue is tried again.
const BACKOFF: Duration = Duration::from_micros(200);

pub(super) struct Searcher<'a, E: Entry> {
    shared: &'a Shared,
    expander: Expander<'a, E>,
    store: Store<'a, E>,
    joiner: Joiner,
    width_limit: Option<i64>,
    horizon: Priority,
    horizons: usize,
    /// How many more states it may expand, whatever the horizon.
    credit: usize,
}

impl<'a, E: Entry> Searcher<'a, E> {
    pub fn new(id: SearcherId, shared: &'a Shared, handle: &'a SearcherHandle) -> Self {
        Self {
            shared,
            expander: Expander::new(shared),
            store: Store::new(id, shared, handle),
            joiner: Joiner::new(shared.problem.focus.join, shared.plan.scale.unit),
            width_limit: None,
            horizon: Priority(u64::MAX),
            horizons: 0,
            credit: 0,
        }
    }

    /// Runs until the search is over. An idle searcher works on the account of the message that wakes it.
    pub fn run(&mut self, mailbox: &Receiver<Message>) {
        let signals = &self.shared.signals;
        while let Some(message) = mailbox.recv().ok().filter(|_| !signals.is_over()) {
            self.handle(message);
            self.work(mailbox);
            if signals.is_over() {
                return;
            }
            signals.end_work();
        }
    }

    /// Returns when there is nothing to expand and nothing to send.
    fn work(&mut self, mailbox: &Receiver<Message>) {
        let signals = &self.shared.signals;
        let least = SLICE * self.shared.plan.shards.searchers().count();
        // What one slice adds must fit beside the budget.
        let longest = self
            .shared
            .budget
            .map_or(LONGEST_SLICE.max(least), |budget| (budget >> 14).clamp(1, LONGEST_SLICE));
        let mut expanded = 0;
        while !signals.is_over() {
            self.store.keep_within_budget(std::mem::take(&mut expanded));
            let slice = (self.store.pending() / SHARE_OF_WAITING).max(least).min(longest);
            while expanded < slice
                && !self.store.outbox.has_full_batch()
                && signals.may_expand()
                && self.expand_next()
            {
                expanded += 1;
            }
            if std::mem::take(&mut self.expander.graph.has_used_readings) {
                signals.graze(None);
            }
            let is_flushed = self.store.outbox.flush(self.shared);
            self.store.publish();
            let first = match expanded {
                0 if is_flushed
                    && (self.store.pending() == 0 || self.is_held_back() || !signals.may_expand()) =>
                {
                    return;
                }
                0 if !is_flushed => mailbox.recv_timeout(BACKOFF).ok(),
                _ => None,
            };
            for message in first.into_iter().chain(mailbox.try_iter().take(mailbox.len())) {
                self.handle(message);
                signals.end_work();
            }
        }
    }

    #[inline]
    fn is_held_back(&self) -> bool {
        self.credit == 0 && self.store.waiting.priority() > Some(self.horizon)
    }

    fn handle(&mut self, message: Message) {
        let (pass, store) = (*self.shared.signals.pass.lock(), &mut self.store);
        if pass != store.cycles.pass {
            if pass as usize != store.cycles.pass as usize + 1 || store.pending() + store.parked.len() > 0 {
                return self.shared.signals.fail("a pass was to begin before the one before it had ended");
            }
            store.cycles.begin(pass, &store.passed, store.handle);
            if pass == Pass::Link && store.cycles.left > 0 {
                let trail = store.cycles.trail_from(store.id, 0);
                self.shared.signals.record(Record { measure: 0, score: Bound::ZERO, trail });
            }
        }
        match message {
            Message::Cue(Cue::Horizon(horizon)) if Priority(horizon) != self.horizon => {
                (self.horizon, self.horizons) = (Priority(horizon), self.horizons + 1);
                self.credit = self.horizons.saturating_sub(STRICT_HORIZONS).min(STRICT_HORIZONS);
            }
            Message::Cue(Cue::MakeRoom) => self.store.make_room(),
            Message::Cue(Cue::TakeStock) => self.store.take_stock(),
            Message::Cue(_) => {}
            Message::Batch(bytes) => {
                self.store.absorb(&bytes);
                self.store.evict_if_full();
            }
            Message::Directive(directive) => self.obey(&directive),
            Message::Save(frames) => self.store.save(&frames),
        }
    }

    fn obey(&mut self, directive: &Directive) {
        let store = &mut self.store;
        if std::mem::replace(&mut self.width_limit, directive.width_limit) != directive.width_limit {
            store.release();
        }
        if store.id == SearcherId(0) {
            self.plant(directive);
        }
    }

    fn plant(&mut self, Directive { seeds, first_seed, width_limit, .. }: &Directive) {
        let (store, are_stable_zones) = (&mut self.store, *first_seed > 0);
        // A stable zone is a limit. To cover the zones that led to it, it needs their slack too.
        let padding = width_limit.filter(|_| are_stable_zones).map_or(0, |limit| limit.max(0) / 2);
        for (number, Seed { state, zone }) in (*first_seed..).zip(seeds) {
            let trail = Trail::new(Anchor::Seed(number));
            let priority = Priority::of_seed(if are_stable_zones { number } else { 0 });
            let mut route = |root: Successor<E>| store.route(root, Header { trail, priority });
            if self.expander.graph.plant(state, zone, padding, &mut route).is_err() {
                store.report_finding(trail);
            }
        }
        store.settle();
    }

    /// Expands, parks or drops the next waiting state. Returns false if none has its turn.
    fn expand_next(&mut self) -> bool {
        if self.store.cycles.pass != Pass::Search {
            return self.store.cycles.ready.pop_front().map(|node| self.expand_again(node)).is_some();
        }
        if self.is_held_back() {
            return false;
        }
        let (store, expander) = (&mut self.store, &mut self.expander);
        let Some((priority, mut waiter)) = store.waiting.pop() else { return false };
        store.waiting.upcoming().into_iter().for_each(|waiter| store.passed.fetch(&waiter.ticket));
        self.credit = self.credit.saturating_sub(1);
        if !store.passed.has(&waiter.ticket) {
            store.spared += 1;
            store.passed.retire::<E>(waiter.ticket);
            return true;
        }
        let (key, signature) = store.passed.read::<E>(&waiter.ticket);
        if self.width_limit.is_some_and(|limit| width::<E>(signature, self.shared.plan.scale.unit) > limit) {
            self.shared.signals.park(waiter.trail);
            store.parked.push((priority, waiter));
            return true;
        }
        if !expander.graph.load(key, signature, waiter.ticket.entries as usize) {
            self.shared.signals.fail(NO_STATE);
            return false;
        }
        self.joiner.join(&mut expander.graph, &mut store.passed, &mut waiter.ticket);
        expander.expand(store, Header { trail: waiter.trail, priority });
        match self.shared.problem.window_cell.map_or(Ok(false), |_| expander.graph.may_cycle()) {
            Ok(true) => store.cycles.add(waiter),
            Ok(false) => store.passed.retire::<E>(waiter.ticket),
            Err(_) => store.report_finding(waiter.trail),
        }
        true
    }

    fn expand_again(&mut self, node: u32) {
        let Store { cycles, passed, id, .. } = &mut self.store;
        let (ticket, trail) = (&cycles.node(node).ticket, cycles.trail_from(*id, node));
        let (key, signature) = passed.read::<E>(ticket);
        if self.expander.graph.load(key, signature, ticket.entries as usize) {
            self.expander.expand(&mut self.store, Header { trail, priority: Priority(0) });
        } else {
            self.shared.signals.fail(NO_STATE);
        }
    }
}
