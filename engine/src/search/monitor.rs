//! Limits on a check, and reports on its progress.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use crossbeam_channel::{RecvTimeoutError, Sender};
use driftzone_alarm::Alarm;

use super::host::Counts;
use super::memory::check_memory;
use crate::options::{Options, Semantics};

/// A phase gets so long to notice the time limit by itself, or if it begins late, to finish.
const GRACE: Duration = Duration::from_millis(100);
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
    pub options: &'a Options,
    /// The current search is a first try, which must leave time for a standard one.
    pub is_trial: bool,
    pub observer: Observer<'a>,
    /// The counts that were reported last, until they are taken into the statistics.
    pub latest: Vec<Counts>,
    began: Instant,
    search: (Semantics, Instant),
}

/// A thread that rings the `alarm` at a limit, and ends when this is dropped.
pub(crate) struct Watchdog {
    pub alarm: Alarm,
    _duty: Sender<()>,
}

impl<'a> Monitor<'a> {
    pub fn new(options: &'a Options, observer: Observer<'a>) -> Self {
        let began = Instant::now();
        Self {
            options,
            is_trial: false,
            observer,
            latest: Vec::new(),
            began,
            search: (Semantics::Standard, began),
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.options.time_limit.map(|limit| limit.saturating_sub(self.elapsed()))
    }

    pub fn begin_search(&mut self, semantics: Semantics) {
        self.search = (semantics, Instant::now());
    }

    /// Reports the counts of each host. An error says why the search must stop.
    pub fn check(&mut self, hosts: &[Counts], stable_zones: u64) -> Result<(), String> {
        hosts.clone_into(&mut self.latest);
        let counts = hosts.iter().copied().sum();
        let (semantics, began) = self.search;
        if (self.observer)(&Progress { semantics, counts, stable_zones, elapsed: began.elapsed() }).is_break()
        {
            return Err("the check was called off".to_owned());
        }
        if let Some(deadline) = self.deadline().filter(|deadline| self.elapsed() >= deadline.allowed()) {
            return Err(deadline.reason());
        }
        let memory = self.options.gauge.and_then(|gauge| gauge());
        hosts.iter().try_for_each(|host| check_memory(host, memory, self.options.memory_limit))
    }

    /// For the work that reports nothing, however long it takes.
    pub fn start_watchdog(&self) -> Watchdog {
        let ((duty, relief), alarm) = (crossbeam_channel::bounded(0), Alarm::default());
        let watchdog = Watchdog { alarm: alarm.clone(), _duty: duty };
        let (began, gauge, memory_limit) = (self.began, self.options.gauge, self.options.memory_limit);
        let deadline = self
            .deadline()
            .map(|deadline| (deadline, deadline.allowed().max(self.elapsed()).saturating_add(GRACE)));
        if deadline.is_none() && gauge.is_none() {
            return watchdog;
        }
        let patrol = move || {
            let mut held = u64::MAX;
            while relief.recv_timeout(BEAT) == Err(RecvTimeoutError::Timeout) {
                if let Some((deadline, _)) = deadline.filter(|&(_, latest)| began.elapsed() >= latest) {
                    alarm.ring(&deadline.reason());
                }
                let Some(memory) = gauge.and_then(|gauge| gauge()) else { continue };
                // While it falls, it is that of the search before.
                if std::mem::replace(&mut held, memory.resident) < memory.resident
                    && let Err(reason) = check_memory(&Counts::default(), Some(memory), memory_limit)
                {
                    alarm.ring(&reason);
                }
            }
        };
        // Without it, the searches still keep the limits by themselves.
        let _ = std::thread::Builder::new().name("watchdog".to_owned()).stack_size(256 << 10).spawn(patrol);
        watchdog
    }

    fn deadline(&self) -> Option<Deadline> {
        self.options.time_limit.map(|limit| Deadline { limit, is_trial: self.is_trial })
    }
}

/// The time limit, as it holds for one search.
#[derive(Clone, Copy)]
struct Deadline {
    limit: Duration,
    is_trial: bool,
}

impl Deadline {
    /// How long the check may take up to the end of that search.
    fn allowed(self) -> Duration {
        if self.is_trial { self.limit / 4 * 3 } else { self.limit }
    }

    fn reason(self) -> String {
        let rest = if self.is_trial { ", but for a quarter kept for exact clocks" } else { "" };
        format!("the time limit of {:?} was reached{rest}", self.limit)
    }
}
