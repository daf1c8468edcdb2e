//! A worker: it holds shards of the passed set, streams successors to its peers, and runs AllSZones calls.
//!
//! It is an engine `Host` behind a gRPC service, and decides nothing by itself. It also carries out campaigns' runs.

mod job;
pub mod machine;
mod membership;
pub mod memory;
pub mod run;
mod service;
mod uplink;

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use driftzone_proto::v1::worker_server::{SERVICE_NAME, WorkerServer};
use driftzone_proto::{Malformed, Transport, net};
use tokio::net::TcpListener;
use tokio::sync::watch;
use tonic::service::Routes;

/// How often a draining worker looks whether it is done. The first look leaves time for calls that are under way.
const DRAIN_POLL: Duration = Duration::from_millis(100);

/// How a worker joins a cluster.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The coordinator's URL.
    pub coordinator: String,
    /// How many threads it offers to each search.
    pub threads: usize,
    /// Where others reach it, as HOST:PORT, if not at the address on which it listens.
    pub advertise: Option<String>,
    /// Whether campaigns may have it run any program.
    pub allows_commands: bool,
    /// Its token and TLS settings.
    pub transport: Transport,
    /// A folder for the states that do not fit its memory, for the checks that name none.
    pub spill: Option<PathBuf>,
}

impl Settings {
    /// Settings for a worker that advertises the address on which it listens.
    pub fn new(coordinator: impl Into<String>, threads: usize) -> Self {
        Self {
            coordinator: coordinator.into(),
            threads,
            advertise: None,
            allows_commands: false,
            transport: Transport::default(),
            spill: None,
        }
    }
}

/// Why a worker gave up.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The coordinator's URL or the TLS settings are of no use.
    #[error(transparent)]
    Url(#[from] Malformed),
    /// The coordinator does not want it.
    #[error("the coordinator refused this worker: {0}")]
    Refused(String),
    /// Its own server failed.
    #[error("cannot serve: {0}")]
    Serve(String),
}

/// Serves on `listener`, and stays in the cluster through any number of the coordinator's restarts.
/// Once it `is_draining`, it leaves the cluster, and returns when it has finished its runs and handed its shards on.
pub async fn serve(
    listener: TcpListener,
    settings: Settings,
    mut is_draining: watch::Receiver<bool>,
) -> Result<(), Error> {
    let bound: SocketAddr = listener.local_addr().map_err(|error| Error::Serve(error.to_string()))?;
    let address = settings.advertise.clone().unwrap_or_else(|| bound.to_string());
    let service = Arc::new(service::Service::new(&settings));
    let routes =
        Routes::new(WorkerServer::from_arc(service.clone()).max_decoding_message_size(net::MESSAGE_BYTES));
    let serving = settings.transport.serve(listener, SERVICE_NAME, routes, is_draining.clone());
    let working = async {
        tokio::select! {
            refused = membership::stay_joined(&settings, address) => return refused,
            Ok(()) = async { is_draining.wait_for(|is_draining| *is_draining).await.map(drop) } => {}
        }
        loop {
            tokio::time::sleep(DRAIN_POLL).await;
            if service.is_idle() {
                // The last reply is still to be written.
                tokio::time::sleep(DRAIN_POLL).await;
                return Ok(());
            }
        }
    };
    tokio::select! {
        served = serving => Ok(served?),
        ended = working => ended,
    }
}
