//! The commands that submit jobs to a coordinator, and ask after them.

mod wait;

use std::path::PathBuf;

use clap::{Args, Subcommand};
use driftzone_coordinator::client::Client;
use driftzone_proto::random_word;
use driftzone_proto::v1::{self, job_event::Event, job_spec::Kind};
use indicatif::HumanBytes;
use serde_json::{Value, json};

use super::{campaign, check, integrate, margin};
use crate::answering::{Output, Platform};
use crate::connection::Credentials;
use crate::failure::{Exit, Failure};
use crate::pick;
use crate::render::{self, jobs};
use crate::runtime::{self, command_line};

#[derive(Subcommand)]
pub enum Command {
    /// Queue a job on a cluster, and print its id
    Submit {
        #[command(subcommand)]
        work: Work,
        /// Submitting again with the same key gives the same job, and runs nothing twice [default: a random one]
        #[arg(long, global = true)]
        key: Option<String>,
        /// A higher one goes first, and makes a running check give way
        #[arg(long, value_name = "N", default_value_t = 0, global = true, allow_negative_numbers = true)]
        priority: i32,
        #[command(flatten)]
        inquiry: Inquiry,
    },
    /// List a cluster's jobs
    Jobs(Inquiry),
    /// Show how far a job has come
    Status {
        id: u64,
        /// Go on showing it until it ends
        #[arg(long, conflicts_with = "json")]
        watch: bool,
        #[command(flatten)]
        inquiry: Inquiry,
    },
    /// Wait for a job, and give its results as if it had run here
    Wait {
        id: u64,
        /// For a campaign: the folder for its reports [default: job-ID]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        platform: Platform,
        #[command(flatten)]
        connection: Connection,
    },
    /// End a job; its results so far are kept
    Cancel {
        id: u64,
        #[command(flatten)]
        inquiry: Inquiry,
    },
    /// Show what has befallen a job
    Log {
        id: u64,
        #[command(flatten)]
        inquiry: Inquiry,
    },
    /// Change the priority of a job
    Priority {
        id: u64,
        #[arg(allow_negative_numbers = true)]
        priority: i32,
        #[command(flatten)]
        inquiry: Inquiry,
    },
    /// Delete a job that has ended, with its results and checkpoints
    Delete {
        #[arg(required_unless_present = "checkpoints")]
        id: Option<u64>,
        /// Only its checkpoints; without an id, all that nothing unfinished needs
        #[arg(long)]
        checkpoints: bool,
        #[command(flatten)]
        inquiry: Inquiry,
    },
    /// List a cluster's workers
    Workers {
        /// Wait up to 10 s for N workers, and fail if there are fewer
        #[arg(long, value_name = "N", default_value_t = 0)]
        at_least: usize,
        #[command(flatten)]
        inquiry: Inquiry,
    },
}

#[derive(Subcommand)]
pub enum Work {
    /// A check; the word can be left out
    Check(Box<check::Question>),
    /// A margin
    Margin(Box<margin::Question>),
    /// An integration
    Integrate(Box<integrate::Question>),
    /// A campaign
    Campaign {
        /// A campaign file, or the name of a built-in campaign
        #[arg(value_name = "FILE.toml|NAME")]
        campaign: PathBuf,
    },
}

#[derive(Args)]
pub struct Inquiry {
    /// Print one JSON object
    #[arg(long, global = true)]
    json: bool,
    #[command(flatten)]
    connection: Connection,
}

#[derive(Args)]
#[command(next_help_heading = "Cluster")]
pub struct Connection {
    /// The cluster's coordinator
    #[arg(
        long,
        value_name = "URL",
        env = "DRIFTZONE_COORDINATOR",
        default_value = "127.0.0.1:7411",
        global = true
    )]
    coordinator: String,
    #[command(flatten)]
    credentials: Credentials,
}

pub fn run(command: &Command) -> Result<Exit, Failure> {
    match command {
        Command::Submit { work, key, priority, inquiry } => {
            let kind = work.kind()?;
            inquiry.answer(async |client| {
                let job = submit(client, key.clone(), kind, *priority).await?;
                Ok((job.id.to_string(), jobs::job_json(&job, &[])))
            })
        }
        Command::Jobs(inquiry) => inquiry.answer(async |client| {
            let all = client.jobs().await?;
            let listed: Vec<_> = all.iter().map(|job| jobs::job_json(job, &[])).collect();
            Ok((jobs::jobs(&all), json!({ "jobs": listed })))
        }),
        Command::Status { id, watch, inquiry } => inquiry.answer(async |client| {
            if *watch {
                client.job(*id).await?;
                follow(client, *id).await?;
            }
            let job = client.job(*id).await?;
            let spec = if job.unknown.is_empty() { None } else { client.spec(*id).await?.kind };
            let numbers =
                if let Some(Kind::Check(request)) = &spec { pick::numbers(request) } else { Vec::new() };
            Ok(both(&job, &numbers))
        }),
        Command::Wait { id, out, output, platform, connection } => runtime::until_stopped(async {
            wait::run(&connection.client()?, *id, out.as_deref(), output, *platform).await
        }),
        Command::Cancel { id, inquiry } => {
            inquiry.answer(async |client| Ok(both(&client.cancel(*id).await?, &[])))
        }
        Command::Log { id, inquiry } => inquiry.answer(async |client| {
            let log = client.log(*id).await?;
            Ok((jobs::log(&log), jobs::log_json(&log)))
        }),
        Command::Priority { id, priority, inquiry } => {
            inquiry.answer(async |client| Ok(both(&client.set_priority(*id, *priority).await?, &[])))
        }
        &Command::Delete { id, checkpoints, ref inquiry } => inquiry.answer(async |client| {
            let bytes = client
                .delete(v1::DeleteRequest { id, only_checkpoints: checkpoints })
                .await?
                .checkpoint_bytes;
            let job = id.filter(|_| !checkpoints).map(|id| format!("job {id} and ")).unwrap_or_default();
            Ok((
                format!("deleted {job}{} of checkpoints", HumanBytes(bytes)),
                json!({ "checkpoint_bytes": bytes }),
            ))
        }),
        Command::Workers { at_least, inquiry } => {
            inquiry.answer(async |client| match client.workers(*at_least).await? {
                all if all.len() < *at_least => {
                    Err(Failure::cluster(format!("the cluster has only {} workers", all.len())))
                }
                all => Ok((
                    jobs::workers(&all),
                    json!({ "workers": all.iter().map(jobs::worker_json).collect::<Vec<_>>() }),
                )),
            })
        }
    }
}

impl Work {
    fn kind(&self) -> Result<Kind, Failure> {
        Ok(match self {
            Self::Check(question) => Kind::Check(question.request()?.submission()?.into()),
            Self::Margin(question) => Kind::Check(question.request()?.submission()?.into()),
            Self::Integrate(question) => Kind::Check(question.request()?.submission()?.into()),
            Self::Campaign { campaign } => {
                Kind::Campaign(campaign::plan(campaign)?.submission(command_line())?)
            }
        })
    }
}

impl Inquiry {
    /// Prints the text or the JSON that `ask` comes back with.
    fn answer(
        &self,
        ask: impl AsyncFnOnce(&Client) -> Result<(String, Value), Failure>,
    ) -> Result<Exit, Failure> {
        let (text, json) = runtime::until_stopped(async { ask(&self.connection.client()?).await })?;
        render::print(&if self.json { format!("{json:#}") } else { text }).map(|()| Exit::Done)
    }
}

impl Connection {
    fn client(&self) -> Result<Client, Failure> {
        self.credentials.client(&self.coordinator)
    }
}

async fn submit(client: &Client, key: Option<String>, kind: Kind, priority: i32) -> Result<v1::Job, Failure> {
    let key = key.map_or_else(random_word, Ok).map_err(|error| Failure::cluster(error.to_string()))?;
    client.submit_with_priority(&key, kind, priority).await.map_err(|error| match Failure::from(error) {
        failure if failure.exit == Exit::Cluster => Failure::cluster(format!(
            "{}\nto try again without making a second job, add --key {key}",
            failure.message
        )),
        failure => failure,
    })
}

async fn follow(client: &Client, id: u64) -> Result<(), Failure> {
    let live = indicatif::ProgressBar::new_spinner();
    let show = |event| {
        if let Event::Job(job) = event {
            live.set_message(jobs::status(&job, &[]));
        }
    };
    let job = client.watch(id, u32::MAX, show).await;
    live.finish_and_clear();
    Ok(job.map(drop)?)
}

fn both(job: &v1::Job, numbers: &[usize]) -> (String, Value) {
    (jobs::status(job, numbers), jobs::job_json(job, numbers))
}
