//! The coordinator: it knows the workers, keeps the jobs, and directs each check's searches.
//!
//! It holds the shard map, detects termination, partitions the strongly connected sets and deals out the
//! AllSZones calls, all by running the engine's analyses on remote hosts. It never sees the bulk of the states.

mod check;
pub mod client;
mod dispatch;
mod jobs;
mod registry;
mod remote;
mod service;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use dispatch::Dispatcher;
use driftzone_proto::v1::coordinator_server::{CoordinatorServer, SERVICE_NAME};
use driftzone_proto::{Transport, net};
use jobs::Jobs;
use registry::Registry;
use tokio::net::TcpListener;
use tokio::sync::watch;
use tonic::service::Routes;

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
    /// A query or a run fails when it has lost so many workers.
    pub max_tries: usize,
    /// The most jobs that may be unfinished.
    pub max_queue: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self { transport: Transport::default(), state: None, max_tries: 5, max_queue: 10_000 }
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
    dispatcher: Dispatcher,
    is_draining: watch::Receiver<bool>,
    /// Each check or run that is under way holds a clone.
    work: Arc<()>,
}

impl Coordinator {
    /// Opens the job store. Once it `is_draining`, the coordinator begins nothing new.
    pub fn open(settings: Settings, is_draining: watch::Receiver<bool>) -> Result<Self, Error> {
        let (registry, dispatcher, work) = Default::default();
        let cluster = Arc::new(Cluster { settings, registry, dispatcher, is_draining, work });
        let open = |folder: &PathBuf| {
            Jobs::open(folder, cluster.clone()).map_err(|why| Error(format!("{}: {why}", folder.display())))
        };
        Ok(Self { jobs: cluster.settings.state.as_ref().map(open).transpose()?, cluster })
    }

    /// Serves workers and clients on `listener`, and works through the jobs, until it has drained.
    pub async fn serve(self, listener: TcpListener) -> Result<(), Error> {
        let Self { cluster, jobs } = self;
        let service = CoordinatorServer::new(service::Service::new(cluster.clone(), jobs.clone()));
        let routes = Routes::new(service.max_decoding_message_size(net::MESSAGE_BYTES));
        let serving =
            cluster.settings.transport.serve(listener, SERVICE_NAME, routes, cluster.is_draining.clone());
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
