//! A check from one crew to the next.
//!
//! Whenever its workers change, the query is run again on those that there are then, and its searches go on from the last
//! checkpoint. A change that is foreseen gets a checkpoint of its own. A search that loses a worker has lost part of its
//! passed set, and so never yields a verdict.

use std::cell::{Cell, RefCell};
use std::hash::{BuildHasher, RandomState};
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use driftzone_engine::{
    Agenda, Analysis, Checkpoints, Context, Error, Folder, Options, Outcome, Progress, Verdict,
};
use driftzone_model::{Network, Query};
use driftzone_proto::v1::{self, check_event::Event};

use super::attendant::{Attendant, Shift, Staffing};
use super::crew::{Change, Terms};
use super::remote::Remote;
use super::{Caller, Check, Milestone};
use crate::line::{Place, Rival};
use crate::registry::Member;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
/// Between two tries: time for the registry to hear of a worker that has died.
const RESPITE: Duration = Duration::from_millis(100);
/// For how long a check does without a newcomer with which it has failed at once, and without a worker that is too small.
const SHUNNING: Duration = Duration::from_secs(600);
const FOR_GOOD: Duration = Duration::from_secs(365 * 24 * 3600);

/// What lasts from one query to the next.
pub struct Session {
    check: Arc<Check>,
    network: Arc<Network>,
    agenda: Agenda,
    /// The workers of the shift, which have the model loaded.
    remote: Option<Remote>,
    checkpoints: Option<Checkpoints>,
    /// Every query has a verdict.
    pub is_decided: bool,
    staffing: Rc<RefCell<Staffing>>,
    /// Between two shifts.
    place: Option<Place>,
    /// Those of the last shift.
    veterans: Vec<Member>,
}

impl Session {
    pub fn new(check: Arc<Check>, network: Arc<Network>, queries: &[Query]) -> Self {
        let has_checkpoint = matches!(&check.caller, Caller::Job(job) if job.has_checkpoint);
        // The wish for several workers is about starting together, and must not outlive them.
        let fewest = if has_checkpoint { 1 } else { check.request.min_workers.max(1) as usize };
        let staffing = Staffing { terms: Terms { fewest, has_checkpoint, ..Terms::default() }, shift: None };
        let (agenda, (remote, checkpoints, place, veterans)) =
            (Agenda::new(&network, queries), Default::default());
        Self {
            check,
            network,
            agenda,
            remote,
            checkpoints,
            is_decided: false,
            staffing: Rc::new(staffing.into()),
            place,
            veterans,
        }
    }

    /// Runs the `query` at this `position` until some crew stays with it to its end.
    pub fn answer(&mut self, position: usize, query: &Query, mut options: Options) -> Result<Outcome, Error> {
        let (check, mut failures) = (self.check.clone(), Vec::new());
        let change = {
            let Staffing { terms, shift } = &*self.staffing.borrow();
            shift.as_ref().and_then(|shift| check.change(&shift.crew, terms))
        };
        if let Some(change) = change.filter(|change| check.is_job() || *change != Change::Shutdown) {
            self.leave(&change);
        }
        loop {
            let explain = |shortage| Error::Cluster([&failures[..], &[shortage]].concat().join("; "));
            let mut remote = self.remote.take().map_or_else(|| self.begin_shift(), Ok).map_err(explain)?;
            let began = Instant::now();
            let cause = match self.attempt(&mut remote, position, query, &options) {
                Err(Error::Cluster(cause)) if !check.is_abandoned() => cause,
                Ok(outcome) if outcome.limit().is_some() && self.leaves_for_more_room(&remote.too_small) => {
                    "memory has run out".to_owned()
                }
                result => {
                    self.remote = Some(remote);
                    return result;
                }
            };
            drop(remote);
            let (has_saved, left_for) = (self.staffing.borrow().shift.as_ref())
                .map_or((false, None), |shift| (shift.has_saved, shift.left_for.clone()));
            if left_for.is_some() || !check.is_job() {
                options.time_limit = options.time_limit.map(|limit| limit.saturating_sub(began.elapsed()));
            }
            if has_saved {
                failures.clear();
            }
            if let Some(change) = left_for {
                self.leave(&change);
                continue;
            }
            metrics::counter!("driftzone_retries_total").increment(1);
            failures.push(cause.clone());
            if failures.len() >= check.cluster.settings.max_tries {
                return Err(Error::Cluster(format!("{cause}; giving up after {} tries", failures.len())));
            }
            self.lose(&cause, has_saved);
        }
    }

    /// Has the shift end, unless it has had to take these workers although it knew that they are `too_small`.
    fn leaves_for_more_room(&self, too_small: &[Member]) -> bool {
        let Staffing { terms, shift } = &mut *self.staffing.borrow_mut();
        let news = too_small.iter().find(|member| terms.welcome(member));
        let (Some(shift), Some(member)) = (shift, news) else { return false };
        shift.left_for = Some(Change::TooSmall(member.address.clone()));
        terms.shun(too_small.iter(), FOR_GOOD);
        true
    }

    fn begin_shift(&mut self) -> Result<Remote, String> {
        let (check, terms) = (&self.check, self.staffing.borrow().terms.clone());
        let crew = check.runtime.block_on(async {
            tokio::select! {
                crew = check.recruit(&terms, self.place.take()) => crew,
                () = check.events.closed() => Err("the check was called off".to_owned()),
            }
        })?;
        let members = crew.members.clone();
        let (workers, threads) = (members.len(), members.iter().map(|member| member.threads).sum::<usize>());
        check.note(Milestone::Began { workers }, &format!("running: workers {workers}, threads {threads}"));
        if let Some(old) = members.iter().find(|member| !member.is_current) {
            check.note(
                Milestone::Remark,
                &format!("the worker at {} is too old for checkpoints", old.address),
            );
        }
        self.staffing.replace(Staffing { terms: Terms { fewest: 1, ..terms }, shift: Some(Shift::on(crew)) });
        if self.checkpoints.is_none() {
            self.checkpoints = self.open_checkpoints();
        }
        Ok(Remote::new(self.check.clone(), members))
    }

    fn open_checkpoints(&self) -> Option<Checkpoints> {
        let (check, root) = (&self.check, self.check.cluster.checkpoint_root()?);
        let complain = |error: &_| {
            check.announce(
                Milestone::Trouble,
                format!("no checkpoints can be kept in {}: {error}", root.display()),
            );
        };
        let salt =
            if check.request.is_fresh && !check.is_job() { RandomState::new().hash_one(()) } else { 0 };
        let folder = Folder::claim(&root, check.request.fingerprint() ^ u128::from(salt))
            .inspect_err(complain)
            .ok()?;
        let attendant = Box::new(Attendant::new(check.clone(), self.staffing.clone()));
        Some(Checkpoints::open(folder, check.cluster.settings.checkpoint_every, attendant))
    }

    /// Ends the shift in good order.
    fn leave(&mut self, change: &Change) {
        match (&self.check.caller, change) {
            (Caller::Job(job), Change::Rival(Rival::Equal)) => {
                *job.claimant.defers_until.lock() =
                    Instant::now().checked_add(self.check.cluster.settings.turn);
            }
            (_, Change::TooFew(workers)) => self.staffing.borrow_mut().terms.fewest = workers + 1,
            _ => {}
        }
        self.check.note(Milestone::Left, &change.describe());
        self.end_shift();
    }

    /// Ends a shift that has failed for this `cause`.
    fn lose(&mut self, cause: &str, has_saved: bool) {
        let can_resume = self.checkpoints.as_ref().is_some_and(Checkpoints::has_any);
        let remedy = if can_resume { "going back to the last checkpoint" } else { "starting the query over" };
        self.check.announce(Milestone::Lost, format!("{cause}; {remedy}"));
        let before = std::mem::take(&mut self.veterans);
        self.end_shift();
        std::thread::sleep(RESPITE);
        // If nobody has gone, it may be that the others cannot reach a newcomer.
        if !has_saved
            && !before.is_empty()
            && self.veterans.iter().all(|member| self.check.cluster.registry.has(member))
        {
            let newcomers =
                self.veterans.iter().filter(|member| before.iter().all(|old| old.id != member.id));
            self.staffing.borrow_mut().terms.shun(newcomers, SHUNNING);
        }
    }

    /// A job gets back in line before it lets go of its slots.
    fn end_shift(&mut self) {
        if let Caller::Job(job) = &self.check.caller {
            self.place = Some(self.check.cluster.line.enter(&job.claimant, true));
        }
        self.remote = None;
        self.veterans =
            self.staffing.borrow_mut().shift.take().map(|shift| shift.crew.members).unwrap_or_default();
    }

    fn attempt(
        &mut self,
        remote: &mut Remote,
        position: usize,
        query: &Query,
        options: &Options,
    ) -> Result<Outcome, Error> {
        let Self { check, network, agenda, checkpoints, .. } = self;
        remote.open(position)?;
        let mut reported = Instant::now();
        let mut observer = |progress: &Progress| {
            if reported.elapsed() >= PROGRESS_INTERVAL {
                reported = Instant::now();
                // A client that reads slowly misses some progress, and holds nothing up.
                let _ = check
                    .events
                    .try_send(Ok(v1::CheckEvent { event: Some(Event::Progress((*progress).into())) }));
            }
            ControlFlow::Continue(())
        };
        let (has_declined, began) = (Cell::new(false), Instant::now());
        let mut context = Context::new(options.search(), remote, &mut observer).on(agenda, position);
        if let Some(checkpoints) = checkpoints {
            context = context.keeping(checkpoints, position);
        }
        let mut outcome =
            Analysis::choose(query, options).run(context.only_steering(&has_declined), network, query)?;
        if has_declined.get() && (outcome.limit().is_some() || outcome.is_trace_too_long) {
            let (mut options, spent) = (options.clone(), outcome.statistics.elapsed);
            options.time_limit = options.time_limit.map(|limit| limit.saturating_sub(began.elapsed()));
            let sharded =
                std::mem::replace(&mut outcome, remote.solve(self.keep_one_slot(position), &options)?);
            if sharded.limit().is_none() && outcome.limit().is_some() {
                // Only an optimal trace was wanted of that worker, so the verdicts stand.
                outcome = sharded;
            } else if matches!(outcome.standard_verdict, Verdict::Unknown(_))
                && !matches!(sharded.standard_verdict, Verdict::Unknown(_))
            {
                outcome.standard_verdict = sharded.standard_verdict;
            }
            outcome.statistics.elapsed += spent;
        }
        outcome.wrapped_line = remote.wrapped_line.or(outcome.wrapped_line);
        Ok(outcome)
    }

    /// Gives up all the others, and returns the position of its worker.
    fn keep_one_slot(&self, query: usize) -> usize {
        let Some(Shift { crew, .. }) = &mut self.staffing.borrow_mut().shift else { return 0 };
        let chosen = query % crew.members.len();
        crew.holds = vec![self.check.cluster.line.hold(&crew.members[chosen], 1)];
        crew.is_cut_down = true;
        chosen
    }
}

/// The checkpoints of a job stay until its last result is safe.
impl Drop for Session {
    fn drop(&mut self) {
        let request = &self.check.request;
        if let (Caller::Client { is_needed }, Some(checkpoints)) =
            (&self.check.caller, self.checkpoints.take())
            && checkpoints.has_any()
            && (request.is_fresh || self.is_decided && !is_needed(request.fingerprint()))
        {
            let _ = checkpoints.delete();
        }
    }
}
