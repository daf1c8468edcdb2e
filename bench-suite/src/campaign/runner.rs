//! Carrying out a plan, here or on a cluster. Each result is in the journal before it is counted.

use std::cell::RefCell;
use std::path::PathBuf;
use std::time::Instant;

use driftzone_coordinator::client::Client;
use driftzone_proto::v1::{self, run::Program};
use driftzone_worker::run::{check_arguments, measure};
use futures_util::{StreamExt, TryStreamExt, stream};
use tokio::sync::{RwLock, Semaphore};

use super::run::Run;
use super::{Plan, Tally};
use crate::Error;
use crate::results::{Journal, Results, Status};

/// Where and how a campaign runs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The folder for the journal and the reports.
    pub out: PathBuf,
    /// A driftzone binary.
    pub executable: PathBuf,
    /// How many one-threaded runs may share this machine.
    pub slots: u32,
    /// The cluster to use, if any.
    pub cluster: Option<Client>,
    /// The options by which `driftzone check` is admitted to it.
    pub credentials: Vec<String>,
    /// The command line, for the report.
    pub command: Vec<String>,
}

impl Settings {
    /// For one run at a time, on this machine.
    pub fn new(out: PathBuf, executable: PathBuf) -> Self {
        Self { out, executable, slots: 1, cluster: None, credentials: Vec::new(), command: Vec::new() }
    }
}

/// Carries out the runs of `plan` that the journal lacks, until all are done or `stop` completes.
/// The results are whatever the journal then has, even if the second value is an error.
pub async fn run(
    plan: &Plan,
    settings: &Settings,
    stop: impl Future<Output = ()>,
    on_progress: impl Fn(Tally),
) -> Result<(Results, Result<Tally, Error>), Error> {
    crate::report::claim(&settings.out)?;
    let journal = RefCell::new(Journal::open(&settings.out)?);
    let tally = RefCell::new(Tally { total: plan.runs(), ..Tally::default() });
    let all = async {
        let campaign = Campaign {
            places: Places::new(settings, plan).await?,
            journal: &journal,
            tally: &tally,
            began: Instant::now(),
        };
        let chains = stream::iter(&plan.chains).map(|chain| campaign.follow(chain, &on_progress));
        chains.buffer_unordered(campaign.places.window).try_collect::<()>().await
    };
    let ending = tokio::select! {
        ending = all => ending,
        () = stop => Ok(()),
    };
    let (journal, tally, mut results) =
        (journal.into_inner(), tally.into_inner(), plan.blank_results(settings.command.clone()));
    for run in plan.chains.iter().flatten() {
        if let Some(mut finished) = journal.get(&run.id).cloned() {
            finished.run.expected.clone_from(&run.expected);
            results.add(finished);
        }
    }
    results.is_complete = tally.done == tally.total;
    Ok((results, ending.map(|()| tally)))
}

struct Campaign<'a> {
    places: Places<'a>,
    journal: &'a RefCell<Journal>,
    tally: &'a RefCell<Tally>,
    began: Instant,
}

impl Campaign<'_> {
    async fn follow(&self, chain: &[Run], on_progress: &impl Fn(Tally)) -> Result<(), Error> {
        for (position, run) in chain.iter().enumerate() {
            let known = self.journal.borrow().get(&run.id).map(|finished| finished.run.figures.status);
            let status = match known {
                Some(status) => status,
                None => self.carry_out(run).await?,
            };
            let mut tally = self.tally.borrow_mut();
            tally.resumed += usize::from(known.is_some());
            tally.total -= if status.is_limit() { chain.len() - position - 1 } else { 0 };
            tally.count(status, run.grows, self.began.elapsed());
            on_progress(*tally);
            if status.is_limit() {
                break;
            }
        }
        Ok(())
    }

    async fn carry_out(&self, run: &Run) -> Result<Status, Error> {
        let (measurement, is_sharded) = self.places.measure(run.message().map_err(Error::File)?).await?;
        let mut finished = run.form().fill(measurement);
        let record = &mut finished.run;
        if is_sharded {
            // What was measured is only the client.
            (record.figures.cpu_seconds, record.figures.peak_memory_bytes) = (None, None);
        }
        let status = record.figures.status;
        self.journal.borrow_mut().append(finished).map(|()| status)
    }
}

/// Where runs can go.
struct Places<'a> {
    settings: &'a Settings,
    local_slots: Semaphore,
    /// Some worker runs other checkers.
    allows_commands: bool,
    /// A sharded run has the cluster to itself.
    sharing: RwLock<()>,
    /// How many runs are under way or queued at a time.
    window: usize,
}

impl<'a> Places<'a> {
    async fn new(settings: &'a Settings, plan: &Plan) -> Result<Self, Error> {
        let slots = settings.slots.max(1) as usize;
        let mut places = Self {
            settings,
            local_slots: Semaphore::new(slots),
            allows_commands: false,
            sharing: RwLock::new(()),
            window: 2 * slots,
        };
        if let Some(client) = &settings.cluster {
            let needed = plan
                .chains
                .iter()
                .flatten()
                .map(|run| run.configuration.setup.workers as usize)
                .fold(1, usize::max);
            let (url, workers) = (client.url(), client.workers(needed).await.map_err(cluster_error)?);
            if workers.len() < needed {
                return Err(Error::Cluster(format!(
                    "the cluster at {url} has {} workers, and the campaign needs {needed}",
                    workers.len()
                )));
            }
            places.window += 2 * workers.iter().map(|worker| worker.threads as usize).sum::<usize>();
            places.allows_commands = workers.iter().any(|worker| worker.allows_commands);
        }
        Ok(places)
    }

    /// Also returns whether the run was spread over the cluster.
    async fn measure(&self, mut run: v1::Run) -> Result<(v1::Measurement, bool), Error> {
        let Some(client) = &self.settings.cluster else {
            return Ok((self.here(&run).await?, false));
        };
        match run.program.clone() {
            Some(Program::Own(own)) if own.workers > 0 => {
                let mut arguments = check_arguments(&run, &v1::OwnCheck { workers: 0, ..own.clone() })
                    .map_err(cluster_error)?;
                arguments.extend([
                    format!("--coordinator={}", client.url()),
                    format!("--use-workers={}", own.workers),
                    "--fresh".to_owned(),
                ]);
                arguments.extend(self.settings.credentials.iter().cloned());
                arguments
                    .extend(run.memory_limit_bytes.take().map(|bytes| format!("--memory-limit={bytes}")));
                run.program = Some(Program::Command(v1::Command {
                    program: self.settings.executable.display().to_string(),
                    arguments,
                }));
                let _alone = self.sharing.write().await;
                match self.here(&run).await? {
                    v1::Measurement { code: CLUSTER_FAILED, end: 0, stderr, .. } => {
                        Err(Error::Cluster(stderr.trim().trim_start_matches("error: ").to_owned()))
                    }
                    measurement => Ok((measurement, true)),
                }
            }
            Some(Program::Command(_)) if !self.allows_commands => Ok((self.here(&run).await?, false)),
            _ => {
                let _shared = self.sharing.read().await;
                Ok((client.execute(run).await.map_err(cluster_error)?, false))
            }
        }
    }

    async fn here(&self, run: &v1::Run) -> Result<v1::Measurement, Error> {
        let _slots = self.local_slots.acquire_many(run.slots.clamp(1, self.settings.slots.max(1))).await;
        measure(&self.settings.executable, run)
            .await
            .map_err(|error| Error::Cluster(format!("cannot carry out a run: {error}")))
    }
}

/// The exit status by which `driftzone check` blames the cluster.
const CLUSTER_FAILED: i32 = 4;

fn cluster_error(error: impl ToString) -> Error {
    Error::Cluster(error.to_string())
}
