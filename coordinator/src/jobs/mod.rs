//! Jobs: work that is accepted once, and carried through whatever becomes of its client or of the coordinator.
//!
//! The store is the only truth. A job that is unfinished there gets started, after a restart as before it,
//! and goes on from the results that the store has.

mod admission;
mod campaign;
mod deletion;
mod live;
mod schedule;
mod schema;
mod store;

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use driftzone_engine::Outcome;
use driftzone_proto::required;
use driftzone_proto::v1::job::State;
use driftzone_proto::v1::{self, job_event::Event, job_result};
use live::Running;
pub use live::Sample;
use parking_lot::Mutex;
use store::Store;
use tokio::sync::{Notify, mpsc};
use tonic::Status;

use crate::Cluster;

/// How many unknown results a job's description has.
const MOST_UNKNOWN: usize = 20;
const WATCH_INTERVAL: Duration = Duration::from_millis(50);

pub struct Jobs {
    cluster: Arc<Cluster>,
    store: Arc<Mutex<Store>>,
    running: Mutex<HashMap<u64, Running>>,
    /// A job has come or gone.
    changed: Notify,
}

impl Jobs {
    pub fn open(folder: &Path, cluster: Arc<Cluster>) -> Result<Arc<Self>, String> {
        let mut store = Store::open(folder)?;
        // A coordinator must start on a full disk too, so that jobs can be read and checkpoints deleted.
        if let Err(error) = store.recover(cluster.settings.max_tries) {
            tracing::error!(cause = %error, "cannot write to the job store");
        }
        let store = Arc::new(Mutex::new(store));
        Ok(Arc::new(Self { cluster, store, running: Mutex::default(), changed: Notify::new() }))
    }

    pub async fn submit(&self, request: v1::SubmitRequest) -> Result<v1::Job, Status> {
        let (key, spec, max_queue) =
            (request.key, required(request.spec, "spec")?, self.cluster.settings.max_queue);
        let cluster = self.cluster.clone();
        let (job, spec, key) =
            off_thread(move || Ok((admission::admit(request.owner, &key, &spec, &cluster)?, spec, key)))
                .await?;
        let job = v1::Job { priority: request.priority, ..job };
        let id = self.store(move |store| {
            Ok(match store.find(&job.owner, &key)? {
                Some(id) if store.spec(id)?.as_ref() == Some(&spec) => Ok(id),
                Some(id) => {
                    Err(Status::invalid_argument(format!("job {id} has this key, and is another job")))
                }
                None if store.unfinished()?.len() >= max_queue => Err(Status::resource_exhausted(format!(
                    "the queue is full, with {max_queue} unfinished jobs"
                ))),
                None => Ok(store.add(&job, &key, &spec)?),
            })
        });
        let job = self.job(id.await??).await?;
        tracing::info_span!("job", id = job.id.to_string())
            .in_scope(|| tracing::info!(owner = job.owner, kind = job.kind, title = job.title, "submitted"));
        self.changed.notify_one();
        Ok(job)
    }

    pub async fn job(&self, id: u64) -> Result<v1::Job, Status> {
        self.store(move |store| store.job(id)).await?.map(|job| self.live(job)).ok_or_else(|| no_such_job(id))
    }

    /// The same, with the reasons for its unknown results.
    pub async fn describe(&self, id: u64) -> Result<v1::Job, Status> {
        let job = self.job(id).await?;
        let unknown = |v1::JobResult { position, result }| match result? {
            job_result::Result::Outcome(outcome) => Some(v1::job::Unknown {
                position,
                reason: Outcome::try_from(outcome).ok()?.limit()?.to_owned(),
            }),
            _ => None,
        };
        let results = if job.kind == "campaign" { Vec::new() } else { self.results(id).await? };
        Ok(v1::Job { unknown: results.into_iter().filter_map(unknown).take(MOST_UNKNOWN).collect(), ..job })
    }

    pub async fn results(&self, id: u64) -> Result<Vec<v1::JobResult>, Status> {
        let mut results = Vec::new();
        loop {
            let skip = results.len() as u32;
            match self.store(move |store| store.results(id, skip)).await? {
                page if page.is_empty() => return Ok(results),
                page => results.extend(page),
            }
        }
    }

    pub async fn log(&self, id: u64) -> Result<v1::JobLog, Status> {
        let v1::Job { submitted: time, owner, .. } = self.job(id).await?;
        let first = v1::job_log::Line { time, text: format!("submitted by {owner}") };
        Ok(v1::JobLog { lines: [vec![first], self.store(move |store| store.log(id)).await?].concat() })
    }

    pub fn samples(&self, id: u64) -> Vec<Sample> {
        self.running.lock().get(&id).map(|running| running.samples.clone()).unwrap_or_default()
    }

    pub async fn set_priority(
        &self,
        v1::PriorityRequest { id, priority }: v1::PriorityRequest,
    ) -> Result<v1::Job, Status> {
        self.store(move |store| store.set_priority(id, priority)).await?;
        self.changed.notify_one();
        self.job(id).await
    }

    pub async fn list(&self) -> Result<Vec<v1::Job>, Status> {
        Ok(self.store(|store| store.newest()).await?.into_iter().map(|job| self.live(job)).collect())
    }

    pub async fn spec(&self, id: u64) -> Result<v1::JobSpec, Status> {
        self.store(move |store| store.spec(id)).await?.ok_or_else(|| no_such_job(id))
    }

    /// The scheduler stops whatever is no longer unfinished.
    pub async fn cancel(&self, id: u64) -> Result<v1::Job, Status> {
        self.store(move |store| store.end(id, State::Cancelled, None)).await?;
        self.changed.notify_one();
        self.job(id).await
    }

    /// Sends the results after the first `skip`, and each change of the job, until it ends or nobody listens.
    pub async fn watch(
        &self,
        id: u64,
        mut skip: u32,
        events: &mpsc::Sender<Result<v1::JobEvent, Status>>,
    ) -> Result<(), Status> {
        let send = async |event| _ = events.send(Ok(v1::JobEvent { event: Some(event) })).await;
        let mut told = None;
        while !events.is_closed() {
            // In this order: a job that has ended has all its results.
            let job = self.job(id).await?;
            if skip < job.done {
                for result in self.store(move |store| store.results(id, skip)).await? {
                    send(Event::Result(result)).await;
                    skip += 1;
                }
            }
            if skip < job.done {
                continue;
            }
            let timeless = v1::Job { elapsed_seconds: None, ..job.clone() };
            if told.replace(timeless.clone()) != Some(timeless) {
                send(Event::Job(job.clone())).await;
            }
            if job.state() > State::Running {
                break;
            }
            tokio::time::sleep(WATCH_INTERVAL).await;
        }
        Ok(())
    }

    fn live(&self, job: v1::Job) -> v1::Job {
        match self.running.lock().get(&job.id).filter(|_| job.state() == State::Queued) {
            Some(running) => running.complete(job),
            None => job,
        }
    }

    async fn store<T: Send + 'static>(
        &self,
        call: impl FnOnce(&mut Store) -> rusqlite::Result<T> + Send + 'static,
    ) -> Result<T, Status> {
        let store = self.store.clone();
        off_thread(move || {
            call(&mut store.lock())
                .map_err(|error| Status::data_loss(format!("the job store failed: {error}")))
        })
        .await
    }
}

/// Runs `work`, which may block, off the threads that carry the network.
async fn off_thread<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Status> + Send + 'static,
) -> Result<T, Status> {
    tokio::task::spawn_blocking(work).await.map_err(|error| Status::data_loss(error.to_string()))?
}

fn no_such_job(id: u64) -> Status {
    Status::invalid_argument(format!("there is no job {id}"))
}
