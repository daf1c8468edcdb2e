//! Limits on a check, and reports on its progress.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::time::{Duration, Instant};

use crossbeam_channel::{RecvTimeoutError, Sender};
use driftzone_alarm::Alarm;

use super::halt::Halt;
use super::memory::check_memory;
use super::statistics::{Counts, Statistics};
use crate::options::{Limits, Semantics};

/// A phase gets so long to notice the time limit by itself, or if it begins late, to finish.
const GRACE: Duration = Duration::from_millis(100);
/// A turn does not end before a search has so many successors. A small model thus takes the same course on any machine.
const LEAST_WORK: u64 = 2000;
/// The last call comes a tenth of the time before a limit, but no earlier than this.
const LAST_CALL: Duration = Duration::from_secs(5);
/// How often a watchdog looks at the limits.
const BEAT: Duration = Duration::from_millis(20);

/// How far a search has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// What this search is under. A robust check may need a standard one too.
    pub semantics: Semantics,
    /// The sum over all hosts.
    pub counts: Counts,
    /// Stable zones added.
    pub stable_zones: u64,
    /// Since this search began.
    pub elapsed: Duration,
}

/// Hears of a check's progress some fifty times a second, and may call it off.
pub type Observer<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

pub(crate) struct Monitor<'a> {
    limits: Limits,
    began: Instant,
    deadline: Option<Deadline>,
    /// When the current turn ends, from the beginning of the check.
    turn: Duration,
    observer: Observer<'a>,
    /// Shared with its parts.
    is_called_off: Rc<Cell<bool>>,
    /// What the current search is under, and when it began.
    search: (Semantics, Instant),
    /// What it has reported last, until it is taken into the statistics.
    pub unrecorded: Option<Statistics>,
}

#[derive(Clone)]
struct Deadline {
    /// From the beginning of the check.
    allowed: Duration,
    reason: String,
}

/// A thread that rings the `alarm` at a limit, and ends when this is dropped.
pub(crate) struct Watchdog {
    pub alarm: Alarm,
    _duty: Sender<()>,
}

impl<'a> Monitor<'a> {
    pub fn new(limits: Limits, observer: Observer<'a>) -> Self {
        let began = Instant::now();
        let deadline = limits.time.map(|allowed| Deadline {
            allowed,
            reason: format!("the time limit of {allowed:?} was reached"),
        });
        Self {
            limits,
            began,
            deadline,
            turn: Duration::MAX,
            observer,
            is_called_off: Rc::default(),
            search: (Semantics::Standard, began),
            unrecorded: None,
        }
    }

    /// One for a part of the same check.
    pub fn part(&mut self) -> Monitor<'_> {
        let Self { limits, began, turn, search, .. } = *self;
        let deadline = self.deadline.clone();
        Monitor {
            limits,
            began,
            deadline,
            turn,
            observer: self.observer,
            is_called_off: self.is_called_off.clone(),
            search,
            unrecorded: None,
        }
    }

    /// The same, with a deadline that leaves the last quarter of the time `for_what` follows.
    pub fn keeping_a_quarter(self, for_what: &str) -> Self {
        let earlier = |Deadline { allowed, reason }| Deadline {
            allowed: allowed / 4 * 3,
            reason: format!("{reason}, but for a quarter kept for {for_what}"),
        };
        Self { deadline: self.deadline.map(earlier), ..self }
    }

    /// The same, with a deadline `length` from now if it has none.
    pub fn or_within(self, length: Duration) -> Self {
        let reason = format!("without a time limit it stops after {length:?}");
        let own = Deadline { allowed: self.elapsed().saturating_add(length), reason };
        Self { deadline: self.deadline.or(Some(own)), ..self }
    }

    /// The same, but a search that reports after `length` is stopped with [`Halt::TurnIsOver`].
    pub fn for_a_turn(self, length: Duration) -> Self {
        Self { turn: self.turn.min(self.elapsed().saturating_add(length)), ..self }
    }

    pub fn is_turn_over(&self) -> bool {
        self.elapsed() >= self.turn
    }

    /// What is left of the turn, or if that is over, of the check.
    pub fn patience(&self) -> Option<Duration> {
        self.turn.checked_sub(self.elapsed()).into_iter().chain(self.time_left()).min()
    }

    pub fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.as_ref().map(|deadline| deadline.allowed.saturating_sub(self.elapsed()))
    }

    /// When its time began to run out, if it has.
    pub fn last_call(&self) -> Option<Instant> {
        let allowed = self.deadline.as_ref()?.allowed;
        self.began.checked_add(allowed - LAST_CALL.min(allowed / 10)).filter(|call| *call <= Instant::now())
    }

    /// Whether its time is up, or the check has been called off.
    pub fn is_over(&self) -> bool {
        self.is_called_off.get() || self.time_left() == Some(Duration::ZERO)
    }

    pub fn begin_search(&mut self, semantics: Semantics) {
        self.search = (semantics, Instant::now());
    }

    /// For how long the current search has been running.
    pub fn searched(&self) -> Duration {
        self.search.1.elapsed()
    }

    /// The current search goes on from a checkpoint, after it had `searched` for so long.
    pub fn resume_search(&mut self, searched: Duration) {
        self.search.1 = Instant::now().checked_sub(searched).unwrap_or(self.search.1);
    }

    /// Reports the counts of each host, and fails if the search must stop.
    pub fn check(&mut self, hosts: &[Counts], stable_zones: u64) -> Result<(), Halt> {
        self.unrecorded = Some(Statistics::of(hosts, stable_zones));
        let (counts, (semantics, began)) = (hosts.iter().copied().sum(), self.search);
        if (self.observer)(&Progress { semantics, counts, stable_zones, elapsed: began.elapsed() }).is_break()
        {
            self.is_called_off.set(true);
            return Err(Halt::unknown("the check was called off"));
        }
        if let Some(deadline) = self.deadline.as_ref().filter(|deadline| self.elapsed() >= deadline.allowed) {
            return Err(Halt::unknown(&deadline.reason));
        }
        if self.is_turn_over() && counts.generated >= LEAST_WORK {
            return Err(Halt::TurnIsOver);
        }
        let memory = self.limits.own_memory();
        hosts
            .iter()
            .try_for_each(|host| check_memory(host, memory, self.limits.memory))
            .map_err(Halt::Unknown)
    }

    /// For the work that reports nothing, however long it takes.
    pub fn start_watchdog(&self) -> Watchdog {
        let ((duty, relief), alarm) = (crossbeam_channel::bounded(0), Alarm::default());
        let watchdog = Watchdog { alarm: alarm.clone(), _duty: duty };
        let Self { limits, began, .. } = *self;
        let deadline = self.deadline.clone().map(|deadline| Deadline {
            allowed: deadline.allowed.max(self.elapsed()).saturating_add(GRACE),
            ..deadline
        });
        if deadline.is_none() && limits.gauge.is_none() {
            return watchdog;
        }
        let patrol = move || {
            let mut held = u64::MAX;
            while relief.recv_timeout(BEAT) == Err(RecvTimeoutError::Timeout) {
                if let Some(deadline) =
                    deadline.as_ref().filter(|deadline| began.elapsed() >= deadline.allowed)
                {
                    alarm.ring(&deadline.reason);
                }
                let Some(memory) = limits.own_memory() else { continue };
                // While it falls, it is that of the search before.
                if std::mem::replace(&mut held, memory.resident) < memory.resident
                    && let Err(reason) = check_memory(&Counts::default(), Some(memory), limits.memory)
                {
                    alarm.ring(&reason);
                }
            }
        };
        // Without it, the searches still keep the limits by themselves.
        let _ = std::thread::Builder::new().name("watchdog".to_owned()).stack_size(256 << 10).spawn(patrol);
        watchdog
    }
}
