//! What all the searches for one answer share.

use std::cell::Cell;
use std::time::Duration;

use super::agenda::Agenda;
use super::checkpoints::Checkpoints;
use super::cluster::{Cluster, InProcess};
use super::halt::Halt;
use super::host::Cue;
use super::monitor::{Monitor, Observer};
use super::statistics::Statistics;
use crate::options::{Reduce, SearchOptions, StableZones};
use crate::semantics::Error;

/// Where an analysis searches, within which limits, and what that has taken. Its time counts from its making, so
/// each query needs a new one.
pub struct Context<'a> {
    pub(crate) options: SearchOptions,
    pub(crate) cluster: &'a mut dyn Cluster,
    pub(crate) monitor: Monitor<'a>,
    pub(crate) statistics: Statistics,
    pub(crate) agenda: Option<&'a mut Agenda>,
    pub(crate) checkpoints: Option<&'a mut Checkpoints>,
    /// If long searches are not to run on this thread: whether one has been turned down.
    pub(crate) has_declined: Option<&'a Cell<bool>>,
}

impl<'a> Context<'a> {
    /// For searches on `cluster`.
    pub fn new(options: SearchOptions, cluster: &'a mut dyn Cluster, observer: Observer<'a>) -> Self {
        Self::with(options, cluster, Monitor::new(options.limits, observer))
    }

    /// The same, for the query at this `position` of an `agenda`.
    pub fn on(self, agenda: &'a mut Agenda, position: usize) -> Self {
        agenda.turn_to(position);
        Self { agenda: Some(agenda), ..self }
    }

    /// The same, going on from the `checkpoints` of the query at this `position`, and taking new ones. Only a current
    /// cluster can do that.
    pub fn keeping(self, checkpoints: &'a mut Checkpoints, position: usize) -> Self {
        checkpoints.turn_to(position);
        Self { checkpoints: self.cluster.is_current().then_some(checkpoints), ..self }
    }

    /// The same, for a thread that only steers. Where nothing but one long sequential search can decide, the verdict is
    /// unknown and `has_declined` is set, so that the caller can hand the query to a host.
    pub fn only_steering(self, has_declined: &'a Cell<bool>) -> Self {
        Self { has_declined: Some(has_declined), ..self }
    }

    /// Frees the hosts' memory for a long search on this thread, unless that is to be declined.
    pub(crate) fn may_search_sequentially(&mut self) -> Result<(), Halt> {
        self.cluster.cue(Cue::End)?;
        let Some(has_declined) = self.has_declined else { return Ok(()) };
        has_declined.set(true);
        Err(Halt::unknown("it needs a search on one thread"))
    }

    /// What has been done so far, with what had been done before the checkpoint that it went on from.
    pub fn statistics(&self) -> Statistics {
        let before = self.checkpoints.as_ref().map_or(Duration::ZERO, |checkpoints| checkpoints.spent());
        Statistics { elapsed: self.monitor.elapsed().saturating_add(before), ..self.statistics.clone() }
    }

    pub(crate) fn is_checkpoint_due(&mut self) -> bool {
        self.checkpoints.as_mut().is_some_and(|checkpoints| checkpoints.is_due(self.monitor.last_call()))
    }

    /// Takes one if it is due. It has the searches that have ended, and those on the shelf.
    pub(crate) fn take_checkpoint(&mut self) -> Result<(), Error> {
        let Some(checkpoints) = self.checkpoints.as_mut() else { return Ok(()) };
        checkpoints.wrapped_line(self.cluster.standing().wrapped_line);
        checkpoints.note_time(self.monitor.elapsed());
        if checkpoints.is_due(self.monitor.last_call()) { checkpoints.take(self.cluster) } else { Ok(()) }
    }

    /// Makes the shelved search with this `number` the current one again.
    pub(crate) fn unshelve(&mut self, number: u64) {
        self.checkpoints.iter_mut().for_each(|checkpoints| checkpoints.unshelve(Some(number)));
        self.cluster.unshelve(number);
    }

    pub(crate) fn clear_shelf(&mut self) {
        self.checkpoints.iter_mut().for_each(|checkpoints| checkpoints.unshelve(None));
        self.cluster.clear_shelf();
    }

    /// Whether searches may leave states out. The exhaustive strategy is a baseline, and so never does.
    pub(crate) fn reduces(&self) -> bool {
        self.options.reduce == Reduce::Auto
            && self.options.stable_zones == StableZones::OnDemand
            && self.cluster.is_current()
    }

    /// Runs `work`, and ends it at a limit even where it does not report.
    pub(crate) fn within_limits<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let watchdog = self.monitor.start_watchdog();
        watchdog.alarm.guard(|| work(self)).unwrap_or_else(|reason| {
            if let Some(search) = self.monitor.unrecorded.take() {
                self.record(search);
            }
            Err(Halt::Unknown(reason))
        })
    }

    /// Runs `work`, which must leave the last quarter of the time `for_what` follows.
    pub(crate) fn keeping_a_quarter<T>(&mut self, for_what: &str, work: impl FnOnce(&mut Context) -> T) -> T {
        self.in_part(|part| Context { monitor: part.monitor.keeping_a_quarter(for_what), ..part }, work)
    }

    /// Runs `work` that no verdict waits for. It gets what the time limit leaves, or without one `length`, and
    /// leaves the statistics as they are.
    pub(crate) fn on_the_side<T>(
        &mut self,
        length: Duration,
        work: impl FnOnce(&mut Context) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        Context::with(self.options, self.cluster, self.monitor.part().or_within(length))
            .within_limits(|part| work(part))
    }

    /// Runs `work` until it first reports after `length`. So a turn ends no replay.
    pub(crate) fn for_a_turn<T>(&mut self, length: Duration, work: impl FnOnce(&mut Context) -> T) -> T {
        self.in_part(|part| Context { monitor: part.monitor.for_a_turn(length), ..part }, work)
    }

    /// Runs `work` on one thread of this process, for a network that the cluster does not have.
    pub(crate) fn on_one_thread<T>(&mut self, work: impl FnOnce(&mut Context) -> T) -> T {
        let thread = &mut InProcess::new(1);
        let mut part = Context::with(self.options, thread, self.monitor.part());
        let result = work(&mut part);
        self.statistics.continue_with(part.statistics);
        result
    }

    /// Takes a search that has ended into the statistics.
    pub(crate) fn record(&mut self, search: Statistics) {
        self.monitor.unrecorded = None;
        self.statistics.continue_with(search);
    }

    fn with(options: SearchOptions, cluster: &'a mut dyn Cluster, monitor: Monitor<'a>) -> Self {
        Self {
            options,
            cluster,
            monitor,
            statistics: Statistics::default(),
            agenda: None,
            checkpoints: None,
            has_declined: None,
        }
    }

    /// Runs `work` in a part of it, which `narrow` has given other limits.
    fn in_part<T>(
        &mut self,
        narrow: impl for<'p> FnOnce(Context<'p>) -> Context<'p>,
        work: impl FnOnce(&mut Context) -> T,
    ) -> T {
        let (agenda, has_declined) = (self.agenda.as_deref_mut(), self.has_declined);
        let mut part = narrow(Context {
            agenda,
            checkpoints: self.checkpoints.as_deref_mut(),
            has_declined,
            ..Context::with(self.options, self.cluster, self.monitor.part())
        });
        let result = work(&mut part);
        self.statistics.continue_with(part.statistics);
        result
    }
}
