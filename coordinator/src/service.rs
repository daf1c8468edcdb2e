//! The gRPC face of the coordinator.

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use driftzone_engine::ShardMap;
use driftzone_proto::v1::coordinator_server::Coordinator;
use driftzone_proto::{Lease, check_client_version, check_worker_version, required, v1};
use tokio::sync::{Semaphore, mpsc};
use tokio_stream::wrappers::ReceiverStream;
use tokio_stream::{Stream, StreamExt};
use tonic::{Request, Response, Status};

use crate::check::{self, Caller};
use crate::jobs::Jobs;
use crate::line::Claimant;
use crate::registry::Site;
use crate::{Cluster, PATIENCE, View};

/// Checks whose clients wait for them. Each takes a thread.
const MOST_CHECKS: usize = 256;

type Reply<T> = Result<Response<T>, Status>;

pub struct Service {
    cluster: Arc<Cluster>,
    view: View,
    room_for_checks: Arc<Semaphore>,
    checks: AtomicU64,
}

impl Service {
    pub fn new(cluster: Arc<Cluster>, jobs: Option<Arc<Jobs>>) -> Self {
        Self {
            view: View::new(cluster.clone(), jobs),
            cluster,
            room_for_checks: Arc::new(Semaphore::new(MOST_CHECKS)),
            checks: AtomicU64::new(1),
        }
    }

    fn jobs(&self) -> Result<&Arc<Jobs>, Status> {
        self.view.store()
    }

    fn accept_work(&self, protocol_version: u32) -> Result<(), Status> {
        check_client_version(protocol_version)?;
        if self.cluster.is_draining() {
            Err(Status::unavailable("the coordinator is shutting down"))
        } else {
            Ok(())
        }
    }
}

#[tonic::async_trait]
impl Coordinator for Service {
    type JoinStream = Lease;
    type CheckStream = Pin<Box<dyn Stream<Item = Result<v1::CheckEvent, Status>> + Send>>;
    type WatchStream = ReceiverStream<Result<v1::JobEvent, Status>>;

    async fn join(&self, request: Request<v1::JoinRequest>) -> Reply<Lease> {
        let (ends, mut request) = (request.remote_addr().zip(request.local_addr()), request.into_inner());
        let transport = &self.cluster.settings.transport;
        check_worker_version(request.protocol_version)?;
        if !(1..=ShardMap::MOST_SEARCHERS).contains(&(request.threads as usize)) {
            let most = ShardMap::MOST_SEARCHERS;
            return Err(Status::invalid_argument(format!("a worker needs from 1 to {most} threads")));
        }
        if request.has_tls != transport.identity.is_some() {
            return Err(Status::invalid_argument(
                "the coordinator and the workers must all have --tls-cert, or none",
            ));
        }
        let site =
            ends.map_or(Ok(Site::Local), |(from, to)| Site::of(&mut request.address, from.ip(), to.ip()));
        let site = site.map_err(Status::invalid_argument)?;
        let (client, cluster) = (transport.worker(&request.address)?, self.cluster.clone());
        let id = cluster.registry.join(request, site, client);
        Ok(Response::new(Lease::new(move || cluster.registry.leave(id))))
    }

    async fn check(&self, request: Request<v1::CheckRequest>) -> Reply<Self::CheckStream> {
        self.accept_work(request.get_ref().protocol_version)?;
        let full =
            |_| Status::resource_exhausted(format!("{MOST_CHECKS} checks are running; submit a job instead"));
        let place = self.room_for_checks.clone().try_acquire_owned().map_err(full)?;
        let name = format!("call-{}", self.checks.fetch_add(1, Ordering::Relaxed));
        let jobs = self.jobs().ok().cloned();
        let is_needed =
            Box::new(move |fingerprint| jobs.as_ref().is_some_and(|jobs| jobs.needs(fingerprint)));
        let events =
            check::start(self.cluster.clone(), name, Caller::Client { is_needed }, request.into_inner());
        Ok(Response::new(Box::pin(ReceiverStream::new(events).map(move |event| {
            let _kept_until_the_end = &place;
            event
        }))))
    }

    async fn execute(&self, request: Request<v1::ExecuteRequest>) -> Reply<v1::Measurement> {
        let v1::ExecuteRequest { protocol_version, run, owner } = request.into_inner();
        self.accept_work(protocol_version)?;
        let measurement =
            self.cluster.execute(required(run, "run")?, &Claimant::new(owner, 0), PATIENCE).await;
        let shortage =
            || Status::failed_precondition(format!("it has had no worker for a run for {PATIENCE:?}"));
        measurement.map(Response::new).ok_or_else(shortage)
    }

    async fn list_workers(&self, request: Request<v1::ListWorkersRequest>) -> Reply<v1::WorkerList> {
        let workers = self.cluster.registry.list(request.get_ref().min_workers as usize).await;
        Ok(Response::new(v1::WorkerList { workers }))
    }

    async fn submit(&self, request: Request<v1::SubmitRequest>) -> Reply<v1::Job> {
        self.accept_work(request.get_ref().protocol_version)?;
        // On a task of its own, so that a client that hangs up cannot leave a job stored but unnoticed.
        let jobs = self.jobs()?.clone();
        let submitted = tokio::spawn(async move { jobs.submit(request.into_inner()).await });
        submitted.await.map_err(|error| Status::internal(error.to_string()))?.map(Response::new)
    }

    async fn list_jobs(&self, _: Request<v1::Empty>) -> Reply<v1::JobList> {
        Ok(Response::new(v1::JobList { jobs: self.jobs()?.list().await? }))
    }

    async fn get_job(&self, request: Request<v1::JobId>) -> Reply<v1::Job> {
        self.jobs()?.describe(request.get_ref().id).await.map(Response::new)
    }

    async fn get_spec(&self, request: Request<v1::JobId>) -> Reply<v1::JobSpec> {
        self.jobs()?.spec(request.get_ref().id).await.map(Response::new)
    }

    async fn watch(&self, request: Request<v1::WatchRequest>) -> Reply<Self::WatchStream> {
        let (v1::WatchRequest { id, skip }, jobs) = (request.into_inner(), self.jobs()?.clone());
        let (events, stream) = mpsc::channel(16);
        tokio::spawn(async move {
            if let Err(status) = jobs.watch(id, skip, &events).await {
                let _ = events.send(Err(status)).await;
            }
        });
        Ok(Response::new(ReceiverStream::new(stream)))
    }

    async fn cancel(&self, request: Request<v1::JobId>) -> Reply<v1::Job> {
        self.jobs()?.cancel(request.get_ref().id).await.map(Response::new)
    }

    async fn get_log(&self, request: Request<v1::JobId>) -> Reply<v1::JobLog> {
        self.jobs()?.log(request.get_ref().id).await.map(Response::new)
    }

    async fn set_priority(&self, request: Request<v1::PriorityRequest>) -> Reply<v1::Job> {
        self.jobs()?.set_priority(request.into_inner()).await.map(Response::new)
    }

    async fn delete(&self, request: Request<v1::DeleteRequest>) -> Reply<v1::Deleted> {
        self.jobs()?.delete(request.into_inner()).await.map(Response::new)
    }
}
