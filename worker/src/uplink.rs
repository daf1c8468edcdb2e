//! Batches on their way to other workers: a bounded queue and a long-lived stream to each.

use std::sync::Weak;

use dashmap::DashMap;
use driftzone_engine::{Batch, Host, Plan, ShardMap, Uplink};
use driftzone_proto::net::WorkerClient;
use driftzone_proto::{Malformed, Transport, net, v1};
use futures_util::StreamExt;
use tokio::sync::mpsc::{self, error::TrySendError};
use tokio_stream::wrappers::ReceiverStream;
use tonic::transport::Uri;

use crate::Settings;

/// Batches that may wait for one peer.
const QUEUE: usize = 16;

/// Connections by address, which a job's searches share.
pub struct Peers {
    transport: Transport,
    /// The name by which this worker reaches the coordinator's machine.
    coordinator: Option<String>,
    clients: DashMap<String, WorkerClient>,
}

impl Peers {
    pub fn new(settings: &Settings) -> Self {
        let coordinator =
            settings.coordinator.parse().ok().and_then(|url: Uri| url.host().map(str::to_owned));
        Self { transport: settings.transport.clone(), coordinator, clients: DashMap::new() }
    }

    fn address(&self, peer: &v1::Peer) -> String {
        match (&self.coordinator, peer.address.rsplit_once(':')) {
            (Some(host), Some((_, port))) if peer.is_beside_coordinator => format!("{host}:{port}"),
            _ => peer.address.clone(),
        }
    }

    fn client(&self, address: &str) -> Result<WorkerClient, Malformed> {
        Ok(self
            .clients
            .entry(address.to_owned())
            .or_try_insert_with(|| self.transport.worker(address))?
            .clone())
    }
}

pub struct Streams {
    shards: ShardMap,
    /// By host; none for this one.
    queues: Vec<Option<mpsc::Sender<Batch>>>,
}

/// The asynchronous end of one queue.
pub struct Pump {
    id: v1::SearchId,
    address: String,
    client: WorkerClient,
    queue: mpsc::Receiver<Batch>,
}

impl Streams {
    pub fn new(
        id: v1::SearchId,
        plan: &Plan,
        request: &v1::StartRequest,
        peers: &Peers,
    ) -> Result<(Self, Vec<Pump>), Malformed> {
        let (mut queues, mut pumps) = (Vec::new(), Vec::new());
        for (position, peer) in (0..).zip(&request.peers) {
            let (sender, queue) = mpsc::channel(QUEUE);
            if position != request.position {
                let address = peers.address(peer);
                pumps.push(Pump { id, client: peers.client(&address)?, address, queue });
            }
            queues.push((position != request.position).then_some(sender));
        }
        Ok((Self { shards: plan.shards.clone(), queues }, pumps))
    }
}

impl Uplink for Streams {
    fn try_send(&self, batch: Batch) -> Result<(), Batch> {
        let queue = self.shards.host(batch.to).and_then(|host| self.queues[host].as_ref());
        match queue.map(|queue| queue.try_send(batch)) {
            Some(Err(TrySendError::Full(batch))) => Err(batch),
            // A lost batch counts as sent and never as received, so the search cannot seem complete.
            _ => Ok(()),
        }
    }
}

impl Pump {
    /// Streams until the search ends. If the stream breaks first, the search fails.
    pub async fn run(mut self, host: Weak<Host>) {
        let id = self.id;
        let sent = metrics::counter!("driftzone_sent_bytes_total");
        let batches = ReceiverStream::new(self.queue).map(move |batch| {
            sent.increment(batch.bytes.len() as u64);
            v1::Batch::new(id, batch)
        });
        if let (Err(status), Some(host)) = (self.client.deliver(batches).await, host.upgrade()) {
            host.fail(&format!(
                "the worker at {} cannot be reached by its peers: {}",
                self.address,
                net::cause(&status)
            ));
        }
    }
}
