//! Jobs, which the coordinator keeps.

use std::time::Duration;

use driftzone_engine::Error;
use driftzone_proto::v1::{self, job::State, job_event::Event, job_spec::Kind};
use driftzone_proto::{PROTOCOL_VERSION, net};

use super::{Client, OUTAGE, RETRY};

/// How long a submission is repeated if no answer comes.
const SUBMISSION: Duration = Duration::from_secs(5);

impl Client {
    /// Queues a job, or returns the one that this owner has submitted under the same `key`.
    pub async fn submit(&self, key: &str, kind: Kind) -> Result<v1::Job, Error> {
        self.submit_with_priority(key, kind, 0).await
    }

    /// The same. A higher `priority` goes first.
    pub async fn submit_with_priority(&self, key: &str, kind: Kind, priority: i32) -> Result<v1::Job, Error> {
        let (key, owner, spec) = (key.to_owned(), self.owner.clone(), Some(v1::JobSpec { kind: Some(kind) }));
        let request = &v1::SubmitRequest { protocol_version: PROTOCOL_VERSION, key, owner, spec, priority };
        // Without a key, a second try could make a second job.
        let patience = if request.key.is_empty() { Duration::ZERO } else { SUBMISSION };
        self.call(patience, |mut to| async move { to.submit(request.clone()).await }).await
    }

    /// The newest jobs, oldest first.
    pub async fn jobs(&self) -> Result<Vec<v1::Job>, Error> {
        Ok(self.call(Duration::ZERO, |mut to| async move { to.list_jobs(v1::Empty {}).await }).await?.jobs)
    }

    /// A job as it is now.
    pub async fn job(&self, id: u64) -> Result<v1::Job, Error> {
        self.call(Duration::ZERO, |mut to| async move { to.get_job(v1::JobId { id }).await }).await
    }

    /// What was submitted.
    pub async fn spec(&self, id: u64) -> Result<v1::JobSpec, Error> {
        self.call(SUBMISSION, |mut to| async move { to.get_spec(v1::JobId { id }).await }).await
    }

    /// Ends a job, unless it has ended.
    pub async fn cancel(&self, id: u64) -> Result<v1::Job, Error> {
        self.call(Duration::ZERO, |mut to| async move { to.cancel(v1::JobId { id }).await }).await
    }

    /// What has befallen a job.
    pub async fn log(&self, id: u64) -> Result<v1::JobLog, Error> {
        self.call(Duration::ZERO, |mut to| async move { to.get_log(v1::JobId { id }).await }).await
    }

    /// Changes that of a job.
    pub async fn set_priority(&self, id: u64, priority: i32) -> Result<v1::Job, Error> {
        let request = v1::PriorityRequest { id, priority };
        self.call(Duration::ZERO, |mut to| async move { to.set_priority(request).await }).await
    }

    /// Deletes a job that has ended, or checkpoints.
    pub async fn delete(&self, request: v1::DeleteRequest) -> Result<v1::Deleted, Error> {
        self.call(Duration::ZERO, |mut to| async move { to.delete(request).await }).await
    }

    /// Tells of each result but the first `skip` once, and of each change, through restarts of the coordinator.
    /// Returns the job once it has ended.
    pub async fn watch(
        &self,
        id: u64,
        mut skip: u32,
        mut on_event: impl FnMut(Event),
    ) -> Result<v1::Job, Error> {
        loop {
            let request = v1::WatchRequest { id, skip };
            let mut events = self.call(OUTAGE, |mut to| async move { to.watch(request).await }).await?;
            loop {
                match events.message().await.map(|event| event.map(|event| event.event)) {
                    Ok(Some(Some(Event::Job(job)))) if job.state() > State::Running => return Ok(job),
                    Ok(Some(event)) => {
                        skip = skip.saturating_add(matches!(event, Some(Event::Result(_))).into());
                        event.into_iter().for_each(&mut on_event);
                    }
                    Err(status) if !net::is_outage(&status) => return Err(self.explain(&status)),
                    _ => break,
                }
            }
            tokio::time::sleep(RETRY).await;
        }
    }
}
