//! Which jobs run now, and the running of each.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use driftzone_proto::required;
use driftzone_proto::v1::job::State;
use driftzone_proto::v1::{self, check_event::Event, job_result, job_spec::Kind};
use tonic::{Code, Status};
use tracing::Instrument;

use super::store::Store;
use super::{Jobs, Running};
use crate::check::{self, Caller, Milestone};
use crate::line::Claimant;

/// Jobs of one kind that run side by side, not counting those of a lower priority. An owner who has none running may go
/// beyond that,
const SIDE_BY_SIDE: usize = 4;
/// up to this.
const MOST_RUNNING: usize = 64;
/// How long to leave a store alone that has failed, as it does on a full disk.
const STORE_RESPITE: Duration = Duration::from_secs(2);

impl Jobs {
    /// Keeps the right jobs running. It never returns.
    pub async fn schedule(self: &Arc<Self>) {
        let mut is_draining = self.cluster.is_draining.clone();
        loop {
            match self.store(|store| store.unfinished()).await {
                Ok(unfinished) => self.reconcile(&unfinished),
                Err(status) => tracing::error!(cause = status.message(), "cannot read the queue"),
            }
            tokio::select! {
                _ = tokio::time::timeout(STORE_RESPITE, self.changed.notified()) => {}
                // However this coordinator ends from now on, no job is to blame.
                Ok(()) = is_draining.changed() => drop(self.store(|store| store.acquit()).await),
            }
        }
    }

    fn reconcile(self: &Arc<Self>, unfinished: &[v1::Job]) {
        let (mut running, ids) =
            (self.running.lock(), unfinished.iter().map(|job| job.id).collect::<HashSet<_>>());
        running.extract_if(|id, _| !ids.contains(id)).for_each(|(_, ended)| ended.task.abort());
        for job in unfinished {
            running
                .get(&job.id)
                .inspect(|running| running.claimant.priority.store(job.priority, Ordering::SeqCst));
        }
        while let Some(job) =
            next(unfinished, |job| running.contains_key(&job.id)).filter(|_| !self.cluster.is_draining())
        {
            let span = tracing::info_span!("job", id = job.id.to_string());
            let claimant = Claimant::new(job.owner.clone(), job.priority);
            let task = tokio::spawn(self.clone().carry_through(job.id, claimant.clone()).instrument(span));
            running.insert(job.id, Running::new(task.abort_handle(), claimant));
        }
        metrics::gauge!("driftzone_jobs", "state" => "running").set(running.len() as f64);
        metrics::gauge!("driftzone_jobs", "state" => "queued").set((unfinished.len() - running.len()) as f64);
    }

    /// A store that fails is not the job's fault, and does not end it.
    async fn carry_through(self: Arc<Self>, id: u64, claimant: Arc<Claimant>) {
        while let Err(status) = self.run_to_its_end(id, &claimant).await {
            tracing::error!(cause = status.message(), "cannot go on for now");
            self.update(id, |running| running.halt(status.message().to_owned()));
            tokio::time::sleep(STORE_RESPITE).await;
        }
        self.changed.notify_one();
    }

    async fn run_to_its_end(self: &Arc<Self>, id: u64, claimant: &Arc<Claimant>) -> Result<(), Status> {
        let job = self.job(id).await?;
        if job.state() > State::Running {
            return Ok(());
        }
        let (fingerprint, ending) = match required(self.spec(id).await?.kind, "kind")? {
            Kind::Check(request) => {
                (Some(request.fingerprint()), self.run_check(&job, claimant, request).await)
            }
            Kind::Campaign(campaign) => (None, self.run_campaign(&job, claimant, &campaign).await),
        };
        let (state, failure) = match ending {
            Ok(()) => (State::Done, None),
            Err(status) if status.code() == Code::DataLoss => return Err(status),
            Err(status) => (State::Failed, Some(status)),
        };
        self.save(id, move |store| store.end(id, state, failure.as_ref())).await;
        tracing::info!(state = state.name(), "job ended");
        metrics::counter!("driftzone_jobs_ended_total", "state" => state.name()).increment(1);
        // On a task of its own, for this one may be stopped now that its job has ended.
        let jobs = self.clone();
        tokio::spawn(async move {
            if state == State::Done && fingerprint.is_some() && jobs.describe(id).await?.unknown.is_empty() {
                jobs.sweep(move |other| Some(other) == fingerprint).await?;
            }
            Ok::<_, Status>(())
        });
        Ok(())
    }

    async fn run_check(
        self: &Arc<Self>,
        job: &v1::Job,
        claimant: &Arc<Claimant>,
        request: v1::CheckRequest,
    ) -> Result<(), Status> {
        let (id, earlier) = (job.id, self.results(job.id).await?);
        // A query that met a fault is checked again, so that the job fails as it was about to.
        let answers =
            earlier.iter().filter(|earlier| matches!(earlier.result, Some(job_result::Result::Outcome(_))));
        let mut position = answers.count() as u32;
        let jobs = self.clone();
        let caller = Caller::Job(check::Job {
            claimant: claimant.clone(),
            answered: position as usize,
            has_checkpoint: job.checkpointed.is_some(),
            log: Box::new(move |milestone, text| jobs.note(id, milestone, text)),
        });
        let mut events = check::start(self.cluster.clone(), id.to_string(), caller, request);
        while let Some(event) = events.recv().await {
            let result = match required(event?.event, "event")? {
                Event::Outcome(outcome) => job_result::Result::Outcome(outcome),
                Event::Fault(fault) => job_result::Result::Fault(fault),
                Event::Progress(progress) => {
                    self.update(id, |running| running.advance(progress));
                    continue;
                }
                Event::Notice(notice) => {
                    self.update(id, |running| running.halt(notice));
                    continue;
                }
            };
            self.record(id, position, result).await;
            position += 1;
        }
        if position < job.total {
            Err(Status::internal("the check ended without answering every query"))
        } else {
            Ok(())
        }
    }

    pub(super) async fn record(&self, id: u64, position: u32, result: job_result::Result) {
        let result = v1::JobResult { position, result: Some(result) };
        self.save(id, move |store| store.record(id, &result)).await;
    }

    /// Holds on to finished work until the store takes it, and says so meanwhile.
    async fn save(
        &self,
        id: u64,
        write: impl Fn(&mut Store) -> rusqlite::Result<()> + Send + Sync + 'static,
    ) {
        let (write, _under_way) = (Arc::new(write), self.cluster.work.clone());
        loop {
            let write = write.clone();
            let Err(status) = self.store(move |store| write(store)).await else { break };
            tracing::error!(cause = status.message(), "cannot save a result for now");
            let trouble = format!("a result is waiting to be saved, for {}", status.message());
            self.update(id, |running| running.store_trouble = Some(trouble));
            tokio::time::sleep(STORE_RESPITE).await;
        }
        self.update(id, |running| running.store_trouble = None);
    }

    /// It blocks. A line that cannot be written holds nothing up.
    fn note(&self, id: u64, milestone: Milestone, text: &str) {
        if let Err(error) = self.store.lock().note(id, milestone, text) {
            tracing::error!(cause = %error, "cannot write to the job's log");
        }
        self.update(id, |running| match milestone {
            Milestone::Trouble => running.checkpoint_trouble = Some(text.to_owned()),
            Milestone::Saved | Milestone::Remark => running.checkpoint_trouble = None,
            Milestone::Began { .. } | Milestone::Left | Milestone::Lost => running.halt(String::new()),
        });
    }

    fn update(&self, id: u64, change: impl FnOnce(&mut Running)) {
        self.running.lock().get_mut(&id).map(change);
    }
}

/// The job to start, if any may: of those with the highest priority, the oldest of an owner who has the fewest of its
/// kind running.
fn next(unfinished: &[v1::Job], is_running: impl Fn(&v1::Job) -> bool) -> Option<&v1::Job> {
    let (running, waiting): (Vec<_>, Vec<_>) = unfinished.iter().partition(|job| is_running(job));
    let is_peer = |job: &v1::Job, other: &v1::Job| other.kind == job.kind && other.priority >= job.priority;
    let alike = |job: &v1::Job| running.iter().filter(|other| is_peer(job, other)).count();
    let own = |job: &v1::Job| {
        running.iter().filter(|other| is_peer(job, other) && other.owner == job.owner).count()
    };
    let may_start =
        |job: &&v1::Job| running.len() < MOST_RUNNING && (alike(job) < SIDE_BY_SIDE || own(job) == 0);
    waiting.into_iter().filter(may_start).min_by_key(|job| (Reverse(job.priority), own(job)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_queue_of_one_owner_holds_nobody_else_up() {
        let job = |(id, owner): (u64, &str)| v1::Job { id, owner: owner.to_owned(), ..Default::default() };
        let queue: Vec<_> = (0..).zip("a a a a a a b b c".split(' ')).map(job).collect();
        let started = |mut running: Vec<u64>| {
            while let Some(job) = next(&queue, |job| running.contains(&job.id)) {
                running.push(job.id);
            }
            running
        };
        assert_eq!(started(vec![]), [0, 6, 8, 1]);
        assert_eq!(started(vec![0, 1, 2, 3]), [0, 1, 2, 3, 6, 8]);
    }
}
