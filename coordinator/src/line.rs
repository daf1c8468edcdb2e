//! The line for the workers' slots.
//!
//! Only the first in it may take any, so wide work is not starved by narrow work. That is the one with the highest
//! priority, and among equals that of the owner who was served longest ago: owners take turns, however much each has.

use std::cmp::{Ordering, Reverse};
use std::collections::{HashMap, VecDeque};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicI32, AtomicUsize};
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use tokio::sync::watch;

use crate::registry::Member;

/// How often the first in line looks for workers that have joined. Nobody gives way to one who has waited for less.
const RECHECK: Duration = Duration::from_millis(200);
/// It remembers the turns of at least so many owners.
const OWNERS: u64 = 1024;

/// Who wants slots.
#[derive(Debug, Default)]
pub struct Claimant {
    pub owner: String,
    pub priority: AtomicI32,
    /// Having given way, it lets its equals go first until then.
    pub defers_until: Mutex<Option<Instant>>,
}

/// Its clones are the same line.
#[derive(Clone, Default)]
pub struct Line {
    state: Arc<Mutex<State>>,
    changed: watch::Sender<()>,
}

#[derive(Default)]
struct State {
    /// In the order in which they came.
    waiting: VecDeque<Arc<Entry>>,
    /// The number of each owner's last turn.
    served: HashMap<String, u64>,
    turns: u64,
}

struct Entry {
    claimant: Arc<Claimant>,
    since: Instant,
}

/// A place in the line, until this is dropped.
pub struct Place {
    line: Line,
    entry: Arc<Entry>,
}

/// Slots of one worker, until this is dropped.
pub struct Hold {
    busy: Arc<AtomicUsize>,
    slots: usize,
    freed: watch::Sender<()>,
}

/// Why work should give up its slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rival {
    /// Another owner's, of the same priority.
    Equal,
    Higher,
}

impl Claimant {
    pub fn new(owner: String, priority: i32) -> Arc<Self> {
        Arc::new(Self { owner, priority: priority.into(), ..Self::default() })
    }

    fn is_deferring(&self) -> bool {
        self.defers_until.lock().is_some_and(|until| Instant::now() < until)
    }
}

impl Line {
    /// Takes so many `slots` of `member`, free or not.
    pub fn hold(&self, member: &Member, slots: usize) -> Hold {
        member.busy.fetch_add(slots, SeqCst);
        Hold { busy: member.busy.clone(), slots, freed: self.changed.clone() }
    }

    /// Work that `has_begun` goes before its owner's other work.
    pub fn enter(&self, claimant: &Arc<Claimant>, has_begun: bool) -> Place {
        let (entry, waiting) = (
            Arc::new(Entry { claimant: claimant.clone(), since: Instant::now() }),
            &mut self.state.lock().waiting,
        );
        waiting.insert(if has_begun { 0 } else { waiting.len() }, entry.clone());
        Place { line: self.clone(), entry }
    }

    pub fn is_empty(&self) -> bool {
        self.state.lock().waiting.is_empty()
    }

    /// The strongest that waits while `holder` has slots.
    pub fn rival_of(&self, holder: &Claimant) -> Option<Rival> {
        let rival = |other: &Claimant| match other.priority.load(SeqCst).cmp(&holder.priority.load(SeqCst)) {
            Ordering::Greater => Some(Rival::Higher),
            Ordering::Equal if other.owner != holder.owner && !other.is_deferring() => Some(Rival::Equal),
            _ => None,
        };
        let waiting = &self.state.lock().waiting;
        waiting
            .iter()
            .filter(|entry| entry.since.elapsed() >= RECHECK)
            .filter_map(|entry| rival(&entry.claimant))
            .max()
    }
}

impl Place {
    /// Waits until it is first and `take` succeeds, or until its claimant is not `eligible`.
    pub async fn wait<T>(
        self,
        eligible: impl Fn() -> bool,
        mut take: impl FnMut() -> Option<T>,
    ) -> Option<T> {
        let mut changed = self.line.changed.subscribe();
        while eligible() {
            if let Some(taken) = self.line.state.lock().serve(&self.entry, &mut take) {
                return Some(taken);
            }
            let _ = tokio::time::timeout(RECHECK, changed.changed()).await;
        }
        None
    }
}

impl State {
    fn serve<T>(&mut self, entry: &Arc<Entry>, take: impl FnOnce() -> Option<T>) -> Option<T> {
        let rank = |other: &Claimant| {
            (Reverse(other.priority.load(SeqCst)), other.is_deferring(), self.served.get(&other.owner))
        };
        self.waiting
            .iter()
            .min_by_key(|other| rank(&other.claimant))
            .filter(|first| Arc::ptr_eq(first, entry))?;
        let taken = take()?;
        self.turns += 1;
        self.served.insert(entry.claimant.owner.clone(), self.turns);
        self.served.retain(|_, turn| self.turns - *turn < OWNERS);
        Some(taken)
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        self.line.state.lock().waiting.retain(|other| !Arc::ptr_eq(other, &self.entry));
        self.line.changed.send_replace(());
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        self.busy.fetch_sub(self.slots, SeqCst);
        self.freed.send_replace(());
    }
}
