//! One process's share of a search.

mod batch;
mod cycles;
mod expander;
mod fleeting;
mod image;
mod links;
mod outbox;
mod packer;
mod searcher;
mod shared;
mod spill;
mod store;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

pub use batch::Batch;
use crossbeam_channel::Receiver;
pub use cycles::Pass;
use driftzone_alarm::Alarm;
use links::Links;
use searcher::Searcher;
use shared::{Message, SearcherHandle, Shared, Signals};
pub use shared::{Record, Standing, Status};

use super::memory::Room;
use super::order::Lengths;
use super::plan::{Plan, Precision, SearcherId};
use super::trail::{Link, Trail};
use crate::drift::{Accelerator, Call, StableZone};
use crate::semantics::{Error, Problem, Seed};
use crate::zone_graph::{Abstraction, Differences};

/// Batches that may wait for one searcher.
const MAILBOX: usize = 32;

/// The way from a host to the searchers on the others.
pub trait Uplink: Send + Sync {
    /// Queues `batch` without waiting, or gives it back if the queue is full.
    fn try_send(&self, batch: Batch) -> Result<(), Batch>;
}

/// What every host is told at the start, and after each round of stable zones.
#[derive(Clone, Debug, Default)]
pub struct Directive {
    /// States to search from. The first host plants them.
    pub seeds: Vec<Seed>,
    /// The number of the first of those.
    pub first_seed: usize,
    /// Wider zones are parked. A new limit releases those that are.
    pub width_limit: Option<i64>,
    /// Pause after parking so many zones. Once there are seeds, 0 without a new one pauses at once.
    pub quota: u64,
}

/// What hosts are told while they search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cue {
    /// States with a higher priority than this had better wait.
    Horizon(u64),
    /// This pass begins with the next batch or [`Directive`].
    Pass(Pass),
    /// The search is to be shelved, so its states had better go to disk, if they may.
    MakeRoom,
    /// The states in memory are to be held against those on disk, which makes the counts exact.
    TakeStock,
    /// The search is over, and its states are to be freed.
    End,
}

/// Searchers on threads of their own. Dropping it stops them.
pub struct Host {
    shared: Arc<Shared>,
    accelerator: Accelerator,
    threads: Vec<JoinHandle<()>>,
    /// Ends a searcher even in the midst of one state.
    alarm: Alarm,
}

impl Host {
    /// Starts the searchers that `plan` gives to the host with this `index`. They wait for a [`Directive`].
    pub fn start(
        problem: &Problem,
        plan: &Plan,
        index: usize,
        uplink: Option<Box<dyn Uplink>>,
    ) -> Result<Self, Error> {
        Self::start_within(problem, plan, index, uplink, Room::default())
    }

    /// The same, with so much `room`.
    pub fn start_within(
        problem: &Problem,
        plan: &Plan,
        index: usize,
        uplink: Option<Box<dyn Uplink>>,
        room: Room,
    ) -> Result<Self, Error> {
        let ids: Vec<SearcherId> =
            plan.shards.searchers().filter(|&id| plan.shards.host(id) == Some(index)).collect();
        let Plan { scale, precision, .. } = plan;
        let problem = &Problem { horizon: plan.horizon.clamp(0, 1 << 48), ..problem.clone() };
        let is_sound = scale.unit > 0
            && scale.slack >= 0
            && precision.suffices(problem, scale)
            && Differences::count(problem) <= Differences::LIMIT;
        let Some(&first) = ids.first().filter(|_| is_sound) else {
            return Err(Error::Cluster("the plan of the search does not fit the model".to_owned()));
        };
        let equip = |&id| {
            let ((mailbox, receiver), links) = (crossbeam_channel::bounded(MAILBOX), Links::new(id).into());
            (
                SearcherHandle { mailbox, links, counts: Default::default(), standing: Default::default() },
                receiver,
            )
        };
        let (handles, mailboxes): (Vec<_>, Vec<_>) = ids.iter().map(equip).unzip();
        let shared = Arc::new(Shared {
            problem: problem.clone(),
            plan: plan.clone(),
            abstraction: Abstraction::new(problem, plan.scale),
            lengths: Lengths::new(&problem.network, plan.order),
            // A search for cycles needs all its states at once.
            budget: room.budget(ids.len()).filter(|_| problem.window_cell.is_none()),
            room,
            first,
            handles,
            uplink,
            signals: Signals::default(),
        });
        let mut host = Self {
            shared,
            accelerator: Accelerator::new(problem, scale),
            threads: Vec::new(),
            alarm: Alarm::default(),
        };
        for (id, mailbox) in ids.into_iter().zip(mailboxes) {
            let (shared, builder) =
                (host.shared.clone(), thread::Builder::new().name(format!("searcher {}", id.0)));
            let alarm = host.alarm.clone();
            let thread = builder.spawn(move || search(id, &shared, &mailbox, &alarm));
            host.threads
                .push(thread.map_err(|error| Error::Cluster(format!("cannot start a thread: {error}")))?);
        }
        Ok(host)
    }

    /// Passes `directive` to every searcher, and ends a pause.
    pub fn direct(&self, directive: Directive) {
        let signals = &self.shared.signals;
        if !directive.seeds.iter().all(|seed| seed.fits(&self.shared.problem.network)) {
            return signals.fail("a seed is not a state of this model");
        }
        let directive = Arc::new(directive);
        signals.begin_work();
        signals.resume(
            directive.quota,
            directive.quota == 0 && directive.first_seed > 0 && directive.seeds.is_empty(),
        );
        self.shared.tell_all(|| Message::Directive(directive.clone()));
        signals.end_work();
    }

    /// Takes a batch from another host without waiting, or gives it back if the mailbox is full.
    pub fn try_receive(&self, batch: Batch) -> Result<(), Batch> {
        self.shared.try_receive(batch)
    }

    /// Ends the search with a failure, which the next [`Status`] reports.
    pub fn fail(&self, reason: &str) {
        self.shared.signals.fail(reason);
    }

    /// Reports as soon as the host is idle, paused or done, and at the latest after `patience`.
    pub fn status(&self, patience: Duration) -> Status {
        self.shared.status(patience)
    }

    /// What it has to tell beyond its status.
    pub fn standing(&self) -> Standing {
        self.shared.standing()
    }

    /// Acts on `cue` without waiting.
    pub fn cue(&self, cue: Cue) {
        let signals = &self.shared.signals;
        match cue {
            Cue::End => {
                signals.end_search();
                self.alarm.ring("the search is over");
                // A full mailbox wakes its searcher just as well.
                self.shared.handles.iter().for_each(|handle| _ = handle.mailbox.try_send(Message::Cue(cue)));
            }
            Cue::Pass(pass) => *signals.pass.lock() = pass,
            _ => self.shared.handles.iter().for_each(|handle| {
                signals.begin_work();
                // A searcher whose mailbox is full can do with the next one.
                if handle.mailbox.try_send(Message::Cue(cue)).is_err() {
                    signals.end_work();
                }
            }),
        }
    }

    /// The trails that this host's searchers have filed as `links`.
    pub fn follow(&self, links: &[Link]) -> Result<Vec<Trail>, Error> {
        let trail =
            |&link: &Link| self.shared.handle(self.shared.plan.shards.keeper(link))?.links.lock().get(link);
        links.iter().map(trail).collect::<Option<_>>().ok_or_else(Error::broken_trail)
    }

    /// Runs AllSZones for each call.
    pub fn all_stable_zones(&self, calls: &[Call]) -> Result<Vec<StableZone>, Error> {
        let zones: Result<Vec<_>, _> =
            calls.iter().map(|call| self.accelerator.all_stable_zones(call)).collect();
        Ok(zones?.into_iter().flatten().collect())
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.cue(Cue::End);
        self.threads.drain(..).for_each(|thread| _ = thread.join());
    }
}

fn search(id: SearcherId, shared: &Shared, mailbox: &Receiver<Message>, alarm: &Alarm) {
    let Some(handle) = shared.handle(id) else { return };
    let run = || match shared.plan.precision {
        Precision::Bits16 => Searcher::<i16>::new(id, shared, handle).run(mailbox),
        Precision::Bits32 => Searcher::<i32>::new(id, shared, handle).run(mailbox),
        Precision::Bits64 => Searcher::<i64>::new(id, shared, handle).run(mailbox),
    };
    // Without this, a bug would show as a search that never ends.
    if catch_unwind(AssertUnwindSafe(|| alarm.guard(run))).is_err() {
        shared.signals.fail("a search thread crashed");
    }
}
