//! A coordinator as a web page sees it: nothing here changes anything.

use std::sync::Arc;

use driftzone_proto::v1;
use tonic::Status;

use crate::Cluster;
use crate::jobs::Jobs;
pub use crate::jobs::Sample;

/// Reads a coordinator that runs in this process.
#[derive(Clone)]
pub struct View {
    cluster: Arc<Cluster>,
    jobs: Option<Arc<Jobs>>,
}

impl View {
    pub(crate) fn new(cluster: Arc<Cluster>, jobs: Option<Arc<Jobs>>) -> Self {
        Self { cluster, jobs }
    }

    /// Those that are in the cluster.
    pub async fn workers(&self) -> Vec<v1::worker_list::Entry> {
        self.cluster.registry.list(0).await
    }

    /// The newest, oldest first.
    pub async fn jobs(&self) -> Result<Vec<v1::Job>, Status> {
        self.store()?.list().await
    }

    /// A job as it is now.
    pub async fn job(&self, id: u64) -> Result<v1::Job, Status> {
        self.store()?.job(id).await
    }

    /// What was submitted.
    pub async fn spec(&self, id: u64) -> Result<v1::JobSpec, Status> {
        self.store()?.spec(id).await
    }

    /// Those that it has so far.
    pub async fn results(&self, id: u64) -> Result<Vec<v1::JobResult>, Status> {
        self.store()?.results(id).await
    }

    /// What has befallen a job.
    pub async fn log(&self, id: u64) -> Result<v1::JobLog, Status> {
        self.store()?.log(id).await
    }

    /// The course of a job that is running.
    pub fn samples(&self, id: u64) -> Vec<Sample> {
        self.jobs.as_ref().map(|jobs| jobs.samples(id)).unwrap_or_default()
    }

    pub(crate) fn store(&self) -> Result<&Arc<Jobs>, Status> {
        let refusal =
            || Status::failed_precondition("this coordinator keeps no jobs; start it with --state DIR");
        self.jobs.as_ref().ok_or_else(refusal)
    }
}
