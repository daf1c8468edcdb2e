//! The workers that are in the cluster now.

use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use dashmap::DashMap;
use driftzone_proto::net::{self, WorkerClient};
use driftzone_proto::v1;
use tokio::sync::watch;

/// A worker that could not be reached gets no work for so long, by when a dead one has missed its heartbeats.
const SUSPICION: Duration = Duration::from_secs(3);
/// Workers that start together join within so long of each other.
const GAP: Duration = Duration::from_millis(500);
/// A worker gets so long to tell its memory.
const GAUGING: Duration = Duration::from_secs(1);
const RECHECK: Duration = Duration::from_millis(200);

#[derive(Clone)]
pub struct Member {
    /// New each time that it joins.
    pub id: u64,
    pub address: String,
    pub threads: usize,
    /// How many of its slots, one for each thread, are in use. Checks whose clients wait can take more than there are.
    pub busy: Arc<AtomicUsize>,
    pub site: Site,
    pub allows_commands: bool,
    pub is_current: bool,
    pub version: String,
    pub client: WorkerClient,
    suspect_until: Instant,
}

/// Where a worker is, and so who can reach it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Site {
    /// On another machine than the coordinator.
    Remote,
    /// On the same, at an address that anybody can use.
    Local,
    /// On the same, at all of its addresses. The coordinator knows only that of loopback.
    Beside,
    /// On the same, and on loopback alone.
    Hidden,
}

impl Site {
    /// That of a worker which gives this `address`, and has called from one address to another. Completes the first.
    pub fn of(address: &mut String, from: IpAddr, to: IpAddr) -> Result<Self, String> {
        let (from, bound) = (from.to_canonical(), address.parse::<SocketAddr>().ok());
        let is_local = from.is_loopback() || from == to.to_canonical();
        match bound {
            Some(bound) if bound.ip().is_loopback() && is_local => return Ok(Self::Hidden),
            Some(bound) if bound.ip().is_loopback() => {
                return Err(format!(
                    "nobody can reach it at {bound}; start it with --listen 0.0.0.0:0, or --advertise"
                ));
            }
            Some(bound) if bound.ip().is_unspecified() => {
                *address = SocketAddr::new(from, bound.port()).to_string();
                if from.is_loopback() {
                    return Ok(Self::Beside);
                }
            }
            _ => {}
        }
        Ok(if is_local { Self::Local } else { Self::Remote })
    }
}

impl Member {
    pub fn free_slots(&self) -> usize {
        self.threads.saturating_sub(self.busy.load(Ordering::SeqCst))
    }
}

#[derive(Default)]
pub struct Registry {
    members: DashMap<u64, Member>,
    next_id: AtomicU64,
    /// When the last one joined.
    joined: watch::Sender<Option<Instant>>,
}

impl Registry {
    /// Adds a worker, in place of any earlier one at its address, and returns its id.
    pub fn join(&self, request: v1::JoinRequest, site: Site, client: WorkerClient) -> u64 {
        let v1::JoinRequest { address, threads, allows_commands, is_current, version, .. } = request;
        let (id, threads) = (self.next_id.fetch_add(1, Ordering::Relaxed), threads as usize);
        tracing::info!(worker = address, threads, "worker joined");
        self.members.retain(|_, earlier| earlier.address != address);
        let (busy, suspect_until) = (Arc::default(), Instant::now());
        self.members.insert(
            id,
            Member {
                id,
                address,
                threads,
                busy,
                site,
                allows_commands,
                is_current,
                version,
                client,
                suspect_until,
            },
        );
        metrics::gauge!("driftzone_workers").set(self.members.len() as f64);
        self.joined.send_replace(Some(Instant::now()));
        id
    }

    pub fn leave(&self, id: u64) {
        if let Some((_, member)) = self.members.remove(&id) {
            tracing::info!(worker = member.address, "worker left");
            metrics::gauge!("driftzone_workers").set(self.members.len() as f64);
        }
    }

    pub fn has(&self, member: &Member) -> bool {
        self.members.contains_key(&member.id)
    }

    /// Whether workers are still coming in, as they do together when a cluster starts.
    pub fn is_filling(&self) -> bool {
        self.joined.borrow().is_some_and(|last| last.elapsed() < GAP)
    }

    /// Takes note of a call to `member` that failed, and says so in words.
    pub fn blame(&self, member: &Member, status: &tonic::Status) -> String {
        if let Some(mut member) = self.members.get_mut(&member.id).filter(|_| net::is_outage(status)) {
            member.suspect_until = Instant::now() + SUSPICION;
        }
        format!("lost the worker at {}: {}", member.address, net::cause(status))
    }

    /// Those that are not under suspicion, oldest first.
    pub fn members(&self) -> Vec<Member> {
        let now = Instant::now();
        let mut members: Vec<Member> = self
            .members
            .iter()
            .filter(|member| member.suspect_until <= now)
            .map(|member| member.clone())
            .collect();
        members.sort_by_key(|member| member.id);
        members
    }

    /// The `usable` members, as soon as there are `enough` of them, or else after `patience`.
    pub async fn gather(
        &self,
        enough: usize,
        usable: impl Fn(&Member) -> bool,
        patience: Duration,
    ) -> Vec<Member> {
        let (mut joined, began) = (self.joined.subscribe(), Instant::now());
        loop {
            let members: Vec<Member> = self.members().into_iter().filter(&usable).collect();
            if members.len() >= enough || began.elapsed() >= patience {
                return members;
            }
            let _ = tokio::time::timeout(RECHECK, joined.changed()).await;
        }
    }

    /// The members, after waiting a while for `enough` of them.
    pub async fn list(&self, enough: usize) -> Vec<v1::worker_list::Entry> {
        let entry = async |mut member: Member| {
            let memory = tokio::time::timeout(GAUGING, member.client.gauge(v1::Empty {})).await;
            let Member { address, threads, allows_commands, version, busy, .. } = member;
            v1::worker_list::Entry {
                address,
                threads: threads as u32,
                allows_commands,
                version,
                busy_slots: busy.load(Ordering::SeqCst) as u32,
                memory: memory.ok().and_then(|reply| Some(reply.ok()?.into_inner())),
            }
        };
        let members = self.gather(enough, |_| true, crate::PATIENCE).await;
        futures_util::future::join_all(members.into_iter().map(entry)).await
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_worker_is_given_an_address_that_others_would_take_for_their_own() {
        let site = |address: &str, from: &str| {
            let mut address = address.to_owned();
            let site = Site::of(&mut address, from.parse().unwrap(), "10.0.0.1".parse().unwrap());
            site.ok().map(|site| format!("{site:?} {address}"))
        };
        assert_eq!(site("0.0.0.0:7", "127.0.0.1").unwrap(), "Beside 127.0.0.1:7");
        assert_eq!(site("[::]:7", "::ffff:10.0.0.2").unwrap(), "Remote 10.0.0.2:7");
        assert_eq!(site("0.0.0.0:7", "fd00::2").unwrap(), "Remote [fd00::2]:7");
        assert_eq!(site("127.0.0.1:7", "10.0.0.1").unwrap(), "Hidden 127.0.0.1:7");
        assert_eq!(site("head:7", "127.0.0.1").unwrap(), "Local head:7");
        assert_eq!(site("127.0.0.1:7", "10.0.0.2"), None);
    }
}
