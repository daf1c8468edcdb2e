//! The gRPC face of a worker.

use std::sync::Arc;
use std::time::Duration;

use dashmap::DashMap;
use driftzone_engine::{Alarm, Batch, Call, Host, Link, Part};
use driftzone_proto::v1::worker_server::Worker;
use driftzone_proto::{Lease, all_into, pieces, required, to_status, try_all_into, v1};
use futures_util::StreamExt;
use futures_util::stream::BoxStream;
use tonic::{Request, Response, Status, Streaming};

use crate::Settings;
use crate::job::Job;

/// How long to wait before a full mailbox is tried again. Meanwhile flow control holds the sender back.
const BACKOFF: Duration = Duration::from_millis(1);
const LONGEST_PATIENCE: Duration = Duration::from_secs(1);

type Reply<T> = Result<Response<T>, Status>;

pub struct Service {
    jobs: Arc<DashMap<u64, Arc<Job>>>,
    /// Each campaign run that is under way holds a clone.
    runs: Arc<()>,
    settings: Arc<Settings>,
}

impl Service {
    pub fn new(settings: &Settings) -> Self {
        Self { jobs: Arc::default(), runs: Arc::default(), settings: Arc::new(settings.clone()) }
    }

    pub fn is_idle(&self) -> bool {
        self.jobs.is_empty() && Arc::strong_count(&self.runs) == 1
    }

    fn job(&self, id: Option<v1::SearchId>) -> Result<Arc<Job>, Status> {
        let job = self.jobs.get(&required(id, "id")?.job).map(|job| job.clone());
        job.ok_or_else(|| Status::not_found("this worker has no such job"))
    }

    fn host(&self, id: Option<v1::SearchId>) -> Result<Arc<Host>, Status> {
        self.job(id)?.host(required(id, "id")?.search).ok_or_else(|| Status::not_found("that search is over"))
    }
}

/// The file that `request` names, unless it is to be streamed.
fn shared_part(request: &v1::Part) -> Result<Option<Part>, Status> {
    let reach = |path| {
        Part::at(path).filter(Part::is_within_reach).ok_or_else(|| Status::not_found("no such folder"))
    };
    request.path.as_ref().map(reach).transpose()
}

/// Runs `work`, which may block, off the threads that carry the network. If the caller hangs up, this future is
/// dropped, which calls the work off.
async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Status> + Send + 'static,
) -> Result<T, Status> {
    struct Interest(Alarm);
    impl Drop for Interest {
        fn drop(&mut self) {
            self.0.ring("the caller has hung up");
        }
    }
    let alarm = Alarm::default();
    let _interest = Interest(alarm.clone());
    let done = tokio::task::spawn_blocking(move || alarm.guard(work)).await;
    done.map_err(|error| Status::internal(error.to_string()))?.map_err(Status::cancelled)?
}

#[tonic::async_trait]
impl Worker for Service {
    type OpenStream = Lease;
    type SaveStream = BoxStream<'static, Result<v1::Part, Status>>;

    async fn open(&self, request: Request<v1::OpenRequest>) -> Reply<Lease> {
        let v1::OpenRequest { job: id, task, name } = request.into_inner();
        let (task, settings) = (required(task, "task")?, self.settings.clone());
        self.jobs.insert(id, Arc::new(blocking(move || Job::open(task, &settings)).await?));
        let span = tracing::info_span!("job", id = name, attempt = format_args!("{id:016x}"));
        span.in_scope(|| tracing::info!("opened"));
        let open = metrics::gauge!("driftzone_open_checks");
        open.increment(1);
        let (jobs, runtime) = (self.jobs.clone(), tokio::runtime::Handle::current());
        let close = move || {
            jobs.remove(&id);
            open.decrement(1);
            span.in_scope(|| tracing::info!("closed"));
        };
        Ok(Response::new(Lease::new(move || _ = runtime.spawn_blocking(close))))
    }

    async fn start(&self, request: Request<v1::StartRequest>) -> Reply<v1::Empty> {
        let job = self.job(request.get_ref().id)?;
        blocking(move || job.start(request.get_ref())).await?;
        Ok(Response::new(v1::Empty {}))
    }

    async fn direct(&self, request: Request<v1::DirectRequest>) -> Reply<v1::Empty> {
        let host = self.host(request.get_ref().id)?;
        blocking(move || {
            host.direct(request.into_inner().into());
            Ok(Response::new(v1::Empty {}))
        })
        .await
    }

    async fn poll(&self, request: Request<v1::PollRequest>) -> Reply<v1::Report> {
        let v1::PollRequest { id, patience_millis, cue } = request.into_inner();
        let (host, patience) =
            (self.host(id)?, Duration::from_millis(patience_millis.into()).min(LONGEST_PATIENCE));
        if let Some(cue) = cue {
            host.cue(cue.try_into()?);
        }
        let (status, standing) = blocking(move || Ok((host.status(patience), host.standing()))).await?;
        let report: v1::Report = driftzone_engine::Status { memory: crate::memory::gauge(), ..status }.into();
        Ok(Response::new(report.with(&standing)))
    }

    async fn follow(&self, request: Request<v1::FollowRequest>) -> Reply<v1::FollowReply> {
        let v1::FollowRequest { id, links } = request.into_inner();
        let links: Vec<Link> = try_all_into(links)?;
        Ok(Response::new(v1::FollowReply {
            trails: all_into(self.host(id)?.follow(&links).map_err(to_status)?),
        }))
    }

    async fn all_s_zones(&self, request: Request<v1::AllSZonesRequest>) -> Reply<v1::AllSZonesReply> {
        let v1::AllSZonesRequest { id, calls } = request.into_inner();
        let (host, calls): (_, Vec<Call>) = (self.host(id)?, try_all_into(calls)?);
        metrics::counter!("driftzone_allszones_calls_total").increment(calls.len() as u64);
        let zones = blocking(move || host.all_stable_zones(&calls).map_err(to_status)).await?;
        Ok(Response::new(v1::AllSZonesReply { zones: all_into(zones) }))
    }

    async fn solve(&self, request: Request<v1::SolveRequest>) -> Reply<v1::SolveReply> {
        let job = self.job(request.get_ref().id)?;
        blocking(move || job.solve(request.get_ref()).map(Response::new)).await
    }

    async fn probe(&self, request: Request<v1::ProbeRequest>) -> Reply<v1::ProbeReply> {
        let job = self.job(request.get_ref().query.as_ref().and_then(|query| query.id))?;
        blocking(move || job.probe(request.get_ref()).map(Response::new)).await
    }

    async fn execute(&self, request: Request<v1::Run>) -> Reply<v1::Measurement> {
        if matches!(request.get_ref().program, Some(v1::run::Program::Command(_)))
            && !self.settings.allows_commands
        {
            return Err(Status::permission_denied("this worker was not started with --allow-commands"));
        }
        let _under_way = self.runs.clone();
        let measurement = crate::run::measure(&std::env::current_exe()?, request.get_ref()).await?;
        tracing::info_span!("job", id = request.get_ref().job)
            .in_scope(|| tracing::debug!(seconds = measurement.seconds, "run finished"));
        metrics::counter!("driftzone_runs_total").increment(1);
        Ok(Response::new(measurement))
    }

    async fn save(&self, request: Request<v1::Part>) -> Reply<Self::SaveStream> {
        let request = request.into_inner();
        let (host, part, (mut writer, pieces)) =
            (self.host(request.id)?, shared_part(&request)?, pieces::pipe());
        let saving = tokio::spawn(blocking(move || {
            let saved = match part {
                Some(part) => part.fill(|file| host.save(&request.name, file)),
                None => host.save(&request.name, &mut writer),
            };
            saved.map_err(pieces::to_status)
        }));
        let failure =
            async { saving.await.unwrap_or_else(|error| Err(Status::internal(error.to_string()))).err() };
        let failure = futures_util::stream::once(failure).filter_map(async |failure| failure.map(Err));
        Ok(Response::new(pieces.map(Ok).chain(failure).boxed()))
    }

    async fn restore(&self, request: Request<Streaming<v1::Part>>) -> Reply<v1::Empty> {
        let mut stream = request.into_inner();
        let request = required(stream.message().await?, "name")?;
        let (host, part, mut reader) =
            (self.host(request.id)?, shared_part(&request)?, pieces::Reader::new(stream));
        blocking(move || {
            let restored = match part {
                Some(part) => part
                    .open()
                    .map_err(Status::data_loss)?
                    .and_then(|mut file| host.restore(&request.name, &mut file)),
                None => host.restore(&request.name, &mut reader),
            };
            restored.map(|()| Response::new(v1::Empty {})).map_err(pieces::to_status)
        })
        .await
    }

    async fn gauge(&self, _: Request<v1::Empty>) -> Reply<v1::Memory> {
        let memory =
            crate::memory::gauge().ok_or_else(|| Status::unimplemented("this system does not tell"))?;
        Ok(Response::new(memory.into()))
    }

    async fn deliver(&self, request: Request<Streaming<v1::Batch>>) -> Reply<v1::Empty> {
        let mut batches = request.into_inner();
        while let Some(message) = batches.message().await? {
            let id = message.id;
            let mut batch = Batch::try_from(message)?;
            // Looked up each time, so that a waiting batch does not keep a finished search alive.
            while let Err(refused) = self.host(id)?.try_receive(batch) {
                batch = refused;
                tokio::time::sleep(BACKOFF).await;
            }
        }
        Ok(Response::new(v1::Empty {}))
    }
}
