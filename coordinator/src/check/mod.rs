//! One check, query by query.

mod attendant;
mod crew;
mod remote;
mod session;
mod transfer;

use std::sync::Arc;

pub use crew::WAITING_FOR_SLOTS;
use driftzone_engine::{Alarm, Error};
use driftzone_proto::v1::check_event::Event;
use driftzone_proto::{required, to_status, v1};
use session::Session;
use tokio::runtime::Handle;
use tokio::sync::mpsc;
use tonic::Status;

use crate::Cluster;
use crate::line::Claimant;

type Sender = mpsc::Sender<Result<v1::CheckEvent, Status>>;
pub type Events = mpsc::Receiver<Result<v1::CheckEvent, Status>>;

/// Who is waiting for a check.
pub enum Caller {
    /// A client, who had rather hear of a cluster without workers, and waits for no slots.
    Client {
        /// Whether some job needs the checkpoints with this fingerprint. It may block.
        is_needed: Box<dyn Fn(u128) -> bool + Send + Sync>,
    },
    Job(Job),
}

pub struct Job {
    pub claimant: Arc<Claimant>,
    /// What it has from an earlier life of the coordinator.
    pub answered: usize,
    pub has_checkpoint: bool,
    pub log: Box<Log>,
}

/// It may block.
pub type Log = dyn Fn(Milestone, &str) + Send + Sync;

/// What a line in a job's log tells of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Milestone {
    Began {
        workers: usize,
    },
    Saved,
    /// It has given up its workers in good order.
    Left,
    /// It has lost one.
    Lost,
    Trouble,
    Remark,
}

pub struct Check {
    runtime: Handle,
    cluster: Arc<Cluster>,
    events: Sender,
    name: String,
    caller: Caller,
    request: v1::CheckRequest,
}

/// Starts the check that the logs know by this `name`. Dropping its events calls it off.
pub fn start(cluster: Arc<Cluster>, name: String, caller: Caller, request: v1::CheckRequest) -> Events {
    let (events, stream) = mpsc::channel(16);
    let span = tracing::info_span!(parent: None, "job", id = name);
    let (alarm, listener) = (Alarm::default(), events.clone());
    let check = Arc::new(Check { runtime: Handle::current(), cluster, events, name, caller, request });
    let guarded = alarm.clone();
    let work = tokio::task::spawn_blocking(move || {
        if let Ok(Err(status)) = span.in_scope(|| guarded.guard(|| check.check_all())) {
            span.in_scope(|| tracing::warn!(cause = status.message(), "check failed"));
            let _ = check.events.blocking_send(Err(status));
        }
    });
    tokio::spawn(async move {
        tokio::select! {
            _ = work => {}
            () = listener.closed() => alarm.ring("the check was called off"),
        }
    });
    stream
}

impl Check {
    fn check_all(self: &Arc<Self>) -> Result<(), Status> {
        let options = driftzone_proto::options(&self.request.options)?;
        let (network, queries) = required(self.request.task.clone(), "task")?.load()?;
        tracing::info!(model = network.file, queries = queries.len(), "check started");
        let answered = if let Caller::Job(job) = &self.caller { job.answered } else { 0 };
        let (_under_way, mut is_decided) = ((!self.is_job()).then(|| self.cluster.work.clone()), true);
        let mut session = Session::new(self.clone(), network, &queries);
        for (position, query) in queries.iter().enumerate().skip(answered) {
            let outcome = session.answer(position, query, options.clone());
            if self.is_abandoned() {
                return Ok(());
            }
            let outcome = outcome.map_err(|error| {
                if let Error::Model(fault) = &error {
                    self.send(Event::Fault(fault.into()));
                }
                to_status(error)
            })?;
            metrics::counter!("driftzone_queries_total").increment(1);
            if outcome.statistics.shared_with.is_none() {
                metrics::counter!("driftzone_generated_states_total")
                    .increment(outcome.statistics.generated_states);
            }
            is_decided &= outcome.limit().is_none();
            self.send(Event::Outcome(outcome.into()));
        }
        session.is_decided = is_decided;
        Ok(())
    }

    fn is_job(&self) -> bool {
        matches!(self.caller, Caller::Job(_))
    }

    /// Writes to the logs.
    fn note(&self, milestone: Milestone, text: &str) {
        match milestone {
            Milestone::Lost | Milestone::Trouble => tracing::warn!("{}", text.escape_debug()),
            _ => tracing::info!("{}", text.escape_debug()),
        }
        if let Caller::Job(job) = &self.caller {
            (job.log)(milestone, text);
        }
    }

    /// The same, and tells whoever is waiting.
    fn announce(&self, milestone: Milestone, text: String) {
        self.note(milestone, &text);
        self.send(Event::Notice(text));
    }

    async fn notify(&self, text: &str) {
        let _ = self.events.send(Ok(v1::CheckEvent { event: Some(Event::Notice(text.to_owned())) })).await;
    }

    fn is_abandoned(&self) -> bool {
        self.events.is_closed()
    }

    fn send(&self, event: Event) {
        let _ = self.events.blocking_send(Ok(v1::CheckEvent { event: Some(event) }));
    }
}
