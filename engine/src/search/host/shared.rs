//! What the searchers of one host share: mailboxes, and the facts that a [`Status`] reports.
//!
//! Invariant: `busy` counts the searchers that are at work plus the messages in mailboxes. A sender
//! counts its message before it can stop counting itself, so 0 means that nothing moves on this host.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::time::{Duration, Instant};

use crossbeam_channel::{Sender, TrySendError};
use driftzone_dbm::Bound;
use parking_lot::{Condvar, Mutex};
use serde::{Deserialize, Serialize};

use super::batch::Batch;
use super::cycles::Pass;
use super::image::Frames;
use super::links::Links;
use super::{Cue, Directive, Uplink};
use crate::options::{Memory, Reduction};
use crate::search::memory::Room;
use crate::search::order::Lengths;
use crate::search::plan::{Plan, SearcherId};
use crate::search::statistics::Counts;
use crate::search::trail::Trail;
use crate::semantics::Problem;
use crate::zone_graph::{Abstraction, Contact};

/// The best value of one measure so far.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Record {
    /// The measure's position in the query.
    pub measure: usize,
    /// A bound on it, or for `inf` on its negation. Higher is better.
    pub score: Bound,
    /// The way to a state that has it.
    pub trail: Trail,
}

impl Record {
    /// That of a `contact` with the goal of one of the riders of `problem`.
    pub(crate) fn of_rider(problem: &Problem, rider: usize, contact: Contact, trail: Trail) -> Self {
        Self { measure: problem.measures.len() + 1 + rider, score: Bound::at_most(contact as i64), trail }
    }

    /// If it is such a record: its rider, and whether it reaches the goal.
    pub(crate) fn rider(&self, problem: &Problem) -> Option<(usize, bool)> {
        let rider = self.measure.checked_sub(problem.measures.len() + 1)?;
        Some((rider, self.score >= Bound::at_most(Contact::Reaches as i64)))
    }
}

/// A host's report on itself.
#[derive(Clone, Debug, Default)]
pub struct Status {
    /// Nothing moves, and nothing will until a batch or a directive arrives.
    pub is_idle: bool,
    /// Enough zones have been parked to ask for a round of stable zones.
    pub is_paused: bool,
    /// Batches handed to other hosts.
    pub sent: u64,
    /// Batches taken from other hosts.
    pub received: u64,
    /// Its share of the search.
    pub counts: Counts,
    /// That of its process, if that is another one. It is for the host's owner to fill in.
    pub memory: Option<Memory>,
    /// The way to a goal, or to a fault in the model.
    pub finding: Option<Trail>,
    /// The zones that were parked since the last report.
    pub parked: Vec<Trail>,
    /// For `sup` and `inf`. For another query under drift: a way to readings that graze the goal. After those come the
    /// goals of riders.
    pub records: Vec<Record>,
    /// Some widened zone met the goal although its limit does not.
    pub has_grazed: bool,
    /// Why the host cannot go on.
    pub failure: Option<String>,
}

/// What else a host has to tell, or several of them.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Standing {
    /// Those that have left out something.
    pub reductions: BTreeSet<Reduction>,
    /// The least priority of a waiting state.
    pub frontier: Option<u64>,
    /// About how many states were covered after they had been expanded.
    pub lost: u64,
    /// Some states are on disk, so the counts are too high until [`Cue::TakeStock`].
    pub has_spilled: bool,
    /// The host has failed for want of memory or disk, for this reason.
    pub shortage: Option<String>,
    /// As in an outcome.
    pub wrapped_line: Option<u32>,
}

impl FromIterator<Self> for Standing {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        parts.into_iter().fold(Self::default(), |all, part| Self {
            reductions: &all.reductions | &part.reductions,
            frontier: all.frontier.into_iter().chain(part.frontier).min(),
            lost: all.lost.saturating_add(part.lost),
            has_spilled: all.has_spilled || part.has_spilled,
            shortage: all.shortage.or(part.shortage),
            wrapped_line: all.wrapped_line.or(part.wrapped_line),
        })
    }
}

pub(super) enum Message {
    Batch(Vec<u8>),
    Directive(Arc<Directive>),
    Cue(Cue),
    Save(Frames),
}

/// The part of one searcher that others may touch.
pub(super) struct SearcherHandle {
    pub mailbox: Sender<Message>,
    pub links: Mutex<Links>,
    pub counts: Mutex<Counts>,
    pub standing: Mutex<Standing>,
}

pub(super) struct Shared {
    pub problem: Problem,
    pub plan: Plan,
    pub abstraction: Abstraction,
    pub lengths: Lengths,
    pub room: Room,
    /// The bytes beyond which each searcher uses the disk, if it can.
    pub budget: Option<usize>,
    /// The searcher of the first handle.
    pub first: SearcherId,
    pub handles: Vec<SearcherHandle>,
    pub uplink: Option<Box<dyn Uplink>>,
    pub signals: Signals,
}

#[derive(Default)]
pub(super) struct Signals {
    busy: AtomicUsize,
    sent: AtomicU64,
    received: AtomicU64,
    is_paused: AtomicBool,
    is_over: AtomicBool,
    has_grazed: AtomicBool,
    pub pass: Mutex<Pass>,
    news: Mutex<News>,
    changed: Condvar,
}

#[derive(Default)]
struct News {
    finding: Option<Trail>,
    failure: Option<String>,
    shortage: Option<String>,
    parked: Vec<Trail>,
    records: Vec<Record>,
    /// How many more zones may be parked before the host pauses.
    quota: u64,
}

impl Shared {
    pub fn handle(&self, searcher: SearcherId) -> Option<&SearcherHandle> {
        self.handles.get(searcher.0.checked_sub(self.first.0)? as usize)
    }

    pub fn key_words(&self) -> usize {
        self.abstraction.packing.weights.len()
    }

    pub fn counts(&self) -> Counts {
        self.handles.iter().map(|handle| *handle.counts.lock()).sum()
    }

    pub fn standing(&self) -> Standing {
        let shortage = self.signals.news.lock().shortage.clone();
        let own = Standing {
            shortage,
            wrapped_line: self.problem.network.memory.wrapped_line(),
            ..Standing::default()
        };
        self.handles.iter().map(|handle| handle.standing.lock().clone()).chain([own]).collect()
    }

    /// Waits until each searcher has a `message` in its mailbox.
    pub fn tell_all(&self, message: impl Fn() -> Message) {
        for handle in &self.handles {
            self.signals.begin_work();
            // A mailbox closes only when the search is over.
            let _ = handle.mailbox.send(message());
        }
    }

    /// Sends a batch to a searcher on any host, or gives it back if the queue is full.
    pub fn try_send(&self, batch: Batch) -> Result<(), Batch> {
        match (self.handle(batch.to), &self.uplink) {
            (Some(handle), _) => self.post(handle, batch),
            (None, Some(uplink)) => {
                uplink.try_send(batch).map(|()| _ = self.signals.sent.fetch_add(1, SeqCst))
            }
            (None, None) => {
                self.signals.fail("a state belongs to another host, but there is none");
                Ok(())
            }
        }
    }

    /// Takes a batch from another host, or gives it back if the mailbox is full.
    pub fn try_receive(&self, batch: Batch) -> Result<(), Batch> {
        match self.handle(batch.to) {
            Some(handle) => self.post(handle, batch)?,
            None => self.signals.fail("a batch arrived at the wrong host"),
        }
        self.signals.received.fetch_add(1, SeqCst);
        Ok(())
    }

    fn post(&self, handle: &SearcherHandle, batch: Batch) -> Result<(), Batch> {
        self.signals.begin_work();
        match handle.mailbox.try_send(Message::Batch(batch.bytes)) {
            Err(TrySendError::Full(Message::Batch(bytes))) => {
                self.signals.end_work();
                Err(Batch { bytes, ..batch })
            }
            // A mailbox closes only when the search is over.
            _ => Ok(()),
        }
    }

    /// Reports, as soon as there is a reason to or after `patience`.
    pub fn status(&self, patience: Duration) -> Status {
        let (signals, deadline) = (&self.signals, Instant::now() + patience);
        let mut news = signals.news.lock();
        while signals.busy.load(SeqCst) > 0 && signals.may_expand() {
            if signals.changed.wait_until(&mut news, deadline).timed_out() {
                break;
            }
        }
        // In this order: whatever was received has been dealt with, and its offspring has been sent.
        let received = signals.received.load(SeqCst);
        let is_idle = signals.busy.load(SeqCst) == 0;
        let sent = signals.sent.load(SeqCst);
        let counts = self.counts();
        Status {
            is_idle,
            is_paused: signals.is_paused.load(SeqCst),
            sent,
            received,
            counts,
            memory: None,
            finding: news.finding,
            parked: std::mem::take(&mut news.parked),
            records: news.records.clone(),
            has_grazed: signals.has_grazed.load(SeqCst),
            failure: news.failure.clone(),
        }
    }
}

impl Signals {
    pub fn begin_work(&self) {
        self.busy.fetch_add(1, SeqCst);
    }

    pub fn end_work(&self) {
        if self.busy.fetch_sub(1, SeqCst) == 1 {
            self.announce(|_| {});
        }
    }

    #[inline]
    pub fn may_expand(&self) -> bool {
        !self.is_paused.load(SeqCst) && !self.is_over()
    }

    #[inline]
    pub fn is_over(&self) -> bool {
        self.is_over.load(SeqCst)
    }

    pub fn end_search(&self) {
        self.is_over.store(true, SeqCst);
    }

    pub fn report_finding(&self, trail: Trail) {
        self.announce(|news| {
            news.finding.get_or_insert(trail);
            self.end_search();
        });
    }

    pub fn fail(&self, reason: &str) {
        self.announce(|news| {
            news.failure.get_or_insert_with(|| reason.to_owned());
            self.end_search();
        });
    }

    /// Fails for want of memory or disk.
    pub fn exhaust(&self, reason: String) {
        self.news.lock().shortage.get_or_insert_with(|| reason.clone());
        self.fail(&reason);
    }

    /// With the way there, if some reading may meet the goal.
    pub fn graze(&self, trail: Option<Trail>) {
        self.has_grazed.store(true, SeqCst);
        if let Some(trail) = trail {
            self.record(Record { measure: 0, score: Bound::ZERO, trail });
        }
    }

    pub fn park(&self, trail: Trail) {
        let mut news = self.news.lock();
        if news.parked.len() < MOST_REPORTED {
            news.parked.push(trail);
        }
        news.quota = news.quota.saturating_sub(1);
        if news.quota == 0 {
            self.is_paused.store(true, SeqCst);
            self.changed.notify_all();
        }
    }

    pub fn record(&self, record: Record) {
        let records = &mut self.news.lock().records;
        match records.iter_mut().find(|known| known.measure == record.measure) {
            Some(known) if known.score < record.score => *known = record,
            Some(_) => {}
            None => records.push(record),
        }
    }

    pub fn resume(&self, quota: u64, is_paused: bool) {
        self.announce(|news| {
            news.quota = quota;
            self.is_paused.store(is_paused, SeqCst);
        });
    }

    fn announce(&self, change: impl FnOnce(&mut News)) {
        change(&mut self.news.lock());
        self.changed.notify_all();
    }
}

/// A round looks at a sample of the parked zones. The rest get their turn when they are released.
const MOST_REPORTED: usize = 64;
