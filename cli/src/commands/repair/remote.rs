//! Candidates on a cluster. Each check takes one thread of one worker, and as many run at once as there are threads.

use std::time::Duration;

use driftzone_coordinator::Settings;
use driftzone_coordinator::client::{Check, Client, Event};
use driftzone_engine::{Error, Options, Outcome};
use driftzone_model::{Excerpt, Source};
use driftzone_repair::Checker;
use tokio::runtime::Handle;

use crate::connection::Whereabouts;
use crate::failure::Failure;
use crate::local_cluster::LocalCluster;
use crate::render;
use crate::runtime;

/// For an answer that is made at the time limit to arrive.
const GRACE: Duration = Duration::from_millis(300);

struct Remote {
    client: Client,
    runtime: Handle,
    width: usize,
}

/// Runs `work` with at most so many `threads` for each worker.
pub fn run<T: Send + 'static>(
    cluster: &Whereabouts,
    threads: Option<usize>,
    work: impl FnOnce(&dyn Checker) -> Result<T, Failure> + Send + 'static,
) -> Result<T, Failure> {
    runtime::until_stopped(async {
        let workers = cluster.workers.unwrap_or(1);
        let local;
        let client = match &cluster.coordinator {
            Some(url) => cluster.credentials.client(url)?,
            None => {
                local = LocalCluster::start(Settings::default(), workers, threads).await?;
                local.client.clone()
            }
        };
        let members = client.workers(workers).await?;
        let width =
            members.iter().map(|worker| (worker.threads as usize).min(threads.unwrap_or(usize::MAX))).sum();
        let remote = Remote { client, runtime: Handle::current(), width };
        let done = tokio::task::spawn_blocking(move || work(&remote)).await;
        done.map_err(|error| Failure::cluster(error.to_string()))?
    })
}

impl Checker for Remote {
    fn width(&self) -> usize {
        self.width
    }

    fn check(&self, model: &Source, queries: &[Excerpt], options: &Options) -> Result<Vec<Outcome>, Error> {
        let mut check = Check::new(model.clone(), queries.to_vec(), options.clone());
        (check.max_workers, check.max_threads, check.is_fresh) = (Some(1), Some(1), true);
        let mut outcomes = Vec::new();
        let hear = |event| match event {
            Event::Outcome(outcome) => outcomes.push(*outcome),
            Event::Notice(notice) => render::complain("warning", &notice),
            Event::Progress(_) => {}
        };
        // To the cluster the limit is for each query.
        let limit = options.time_limit.unwrap_or(Duration::MAX).saturating_add(GRACE);
        let done = self
            .runtime
            .block_on(async { tokio::time::timeout(limit, self.client.check(check, hear)).await });
        done.unwrap_or(Ok(())).map(|()| outcomes)
    }
}
