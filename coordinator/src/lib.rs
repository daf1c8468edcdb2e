//! The coordinator: it knows the workers, keeps the jobs, and directs each check's searches.
//!
//! It holds the shard map, detects termination, partitions the strongly connected sets and deals out the
//! AllSZones calls, all by running the engine's analyses on remote hosts. It never sees the bulk of the states.

mod check;
pub mod client;
mod dispatch;
mod jobs;
mod line;
mod registry;
mod service;
mod view;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use driftzone_proto::v1::coordinator_server::{CoordinatorServer, SERVICE_NAME};
use driftzone_proto::{Transport, net};
use jobs::Jobs;
use line::Line;
use registry::Registry;
use tokio::net::TcpListener;
use tokio::sync::watch;
use tonic::service::Routes;
pub use view::{Sample, View};

/// How long a caller that is waiting for an answer waits for the workers that it needs.
const PATIENCE: Duration = Duration::from_secs(10);
/// How often a draining coordinator looks whether it is done.
const DRAIN_POLL: Duration = Duration::from_millis(100);

/// How a coordinator behaves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Its token and TLS settings.
    pub transport: Transport,
    /// The folder of the job store. Without one it takes no jobs, and serves only callers that wait.
    pub state: Option<PathBuf>,
    /// A folder for checkpoints that the workers may see too, at the same path. Without one they go under `state`.
    pub shared: Option<PathBuf>,
    /// How often a check takes one.
    pub checkpoint_every: Duration,
    /// For how long a check keeps slots that another owner is waiting for.
    pub turn: Duration,
    /// A query or a run fails when it has lost so many workers, and a job when it has lost so many coordinators, with no
    /// checkpoint in between.
    pub max_tries: usize,
    /// The most jobs that may be unfinished.
    pub max_queue: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            transport: Transport::default(),
            state: None,
            shared: None,
            checkpoint_every: Duration::from_secs(600),
            turn: Duration::from_secs(600),
            max_tries: 5,
            max_queue: 10_000,
        }
    }
}

/// Why a coordinator cannot start, or go on.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

/// A coordinator that is ready to serve.
pub struct Coordinator {
    cluster: Arc<Cluster>,
    jobs: Option<Arc<Jobs>>,
}

/// What checks and runs need to get at the workers.
struct Cluster {
    settings: Settings,
    registry: Registry,
    line: Line,
    is_draining: watch::Receiver<bool>,
    /// Each check or run that is under way holds a clone.
    work: Arc<()>,
}

impl Coordinator {
    /// Opens the job store. Once it `is_draining`, the coordinator begins nothing new.
    pub fn open(settings: Settings, is_draining: watch::Receiver<bool>) -> Result<Self, Error> {
        let (registry, line, work) = Default::default();
        let cluster = Arc::new(Cluster { settings, registry, line, is_draining, work });
        let open = |folder: &PathBuf| {
            Jobs::open(folder, cluster.clone()).map_err(|why| Error(format!("{}: {why}", folder.display())))
        };
        Ok(Self { jobs: cluster.settings.state.as_ref().map(open).transpose()?, cluster })
    }

    /// What it shows of itself.
    pub fn view(&self) -> View {
        View::new(self.cluster.clone(), self.jobs.clone())
    }

    /// Serves workers and clients on `listener`, and works through the jobs, until it has drained.
    pub async fn serve(self, listener: TcpListener) -> Result<(), Error> {
        self.serve_with_pages(listener, Router::new()).await
    }

    /// The same, with some `pages` for browsers, which must ask for the token by themselves.
    pub async fn serve_with_pages(self, listener: TcpListener, pages: Router) -> Result<(), Error> {
        let Self { cluster, jobs } = self;
        let service = CoordinatorServer::new(service::Service::new(cluster.clone(), jobs.clone()));
        let routes = Routes::new(service.max_decoding_message_size(net::MESSAGE_BYTES));
        let serving = cluster.settings.transport.serve_with_pages(
            listener,
            SERVICE_NAME,
            (routes, pages),
            cluster.is_draining.clone(),
        );
        let scheduling = async {
            match &jobs {
                Some(jobs) => jobs.schedule().await,
                None => std::future::pending().await,
            }
        };
        tokio::select! {
            served = serving => served.map_err(|error| Error(error.to_string())),
            () = scheduling => Ok(()),
            () = cluster.drained() => Ok(()),
        }
    }
}

impl Cluster {
    fn checkpoint_root(&self) -> Option<PathBuf> {
        self.settings.shared.clone().or_else(|| Some(self.settings.state.as_ref()?.join("checkpoints")))
    }

    fn is_draining(&self) -> bool {
        *self.is_draining.borrow()
    }

    /// Completes when it is draining, and has had nothing under way for long enough to save the last result.
    async fn drained(&self) {
        if self.is_draining.clone().wait_for(|is_draining| *is_draining).await.is_err() {
            return std::future::pending().await;
        }
        while Arc::strong_count(&self.work) > 1 {
            tokio::time::sleep(DRAIN_POLL).await;
        }
        tokio::time::sleep(DRAIN_POLL).await;
    }
}
