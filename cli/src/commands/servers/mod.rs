//! The `coordinator` and `worker` commands.

mod monitor;
mod pages;
mod serving;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use bytesize::ByteSize;
use clap::Args;
use driftzone_bench_suite::campaign::parse_duration;
use driftzone_bench_suite::protect;
use serving::{Serving, authority};

use crate::answering::prepare;
use crate::failure::Failure;
use crate::runtime::{self, available_cores, count};
use crate::writing::cannot_write;

#[derive(Args)]
pub struct Coordinator {
    /// Where to listen; port 0 picks a free one
    #[arg(long, value_name = "HOST:PORT", default_value = "127.0.0.1:7411")]
    listen: String,
    /// The folder of the job store; the coordinator's URL is written to DIR/url
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
    /// A folder for checkpoints that the workers see at the same path, and write to directly [default: they go through the coordinator, to --state]
    #[arg(long, value_name = "DIR")]
    shared: Option<PathBuf>,
    /// How often a check takes a checkpoint; from 10m up, less often where they take long
    #[arg(long, value_name = "TIME", value_parser = parse_duration, default_value = "10m")]
    checkpoint_every: Duration,
    /// For how long a check keeps slots that another owner's work is waiting for
    #[arg(long, value_name = "TIME", value_parser = parse_duration, default_value = "10m")]
    turn: Duration,
    /// A query or a run fails when it has lost so many workers, or a job so many coordinators, with no checkpoint in between
    #[arg(long, value_name = "N", value_parser = count(), default_value_t = driftzone_coordinator::Settings::default().max_tries)]
    max_tries: usize,
    /// Refuse a job when so many are unfinished
    #[arg(long, value_name = "N", default_value_t = driftzone_coordinator::Settings::default().max_queue)]
    max_queue: usize,
    #[command(flatten)]
    pub serving: Serving,
}

#[derive(Args)]
pub struct Worker {
    /// The coordinator to join
    #[arg(long, value_name = "URL", env = "DRIFTZONE_COORDINATOR")]
    coordinator: String,
    /// Threads for each search, and slots for campaigns' runs [default: the available cores]
    #[arg(long, value_name = "N", value_parser = count())]
    threads: Option<usize>,
    /// Where to listen for the coordinator and the other workers
    #[arg(long, value_name = "HOST:PORT", default_value = "127.0.0.1:0")]
    listen: String,
    /// The address at which they reach it, if that is another
    #[arg(long, value_name = "HOST:PORT")]
    advertise: Option<String>,
    /// Hold no more than this, such as 64GiB [default: what its cgroup or machine has]
    #[arg(long, value_name = "SIZE")]
    memory_limit: Option<ByteSize>,
    /// At the memory limit, go on with states in this folder, unless the check names another
    #[arg(long, value_name = "DIR")]
    spill: Option<PathBuf>,
    /// Run other checkers for campaigns; every client of the cluster can then run any program here
    #[arg(long)]
    allow_commands: bool,
    /// Exit when standard input closes, which it does when the parent process ends in any way
    #[arg(long, hide = true)]
    exit_with_stdin: bool,
    #[command(flatten)]
    pub serving: Serving,
}

pub fn coordinator(arguments: &Coordinator) -> Result<(), Failure> {
    let mut settings = driftzone_coordinator::Settings::default();
    let transport = arguments.serving.transport()?;
    (settings.transport, settings.state) = (transport.clone(), arguments.state.clone());
    (settings.max_tries, settings.max_queue) = (arguments.max_tries, arguments.max_queue);
    arguments.shared.iter().try_for_each(|folder| prepare(folder))?;
    (settings.shared, settings.checkpoint_every) = (arguments.shared.clone(), arguments.checkpoint_every);
    settings.turn = arguments.turn;
    // With no folder that lasts, checkpoints serve only to hand shards on.
    let transit =
        (settings.state.is_none() && settings.shared.is_none()).then(tempfile::tempdir).and_then(Result::ok);
    if let Some(folder) = &transit {
        (settings.shared, settings.checkpoint_every) = (Some(folder.path().to_owned()), Duration::MAX);
    }
    runtime::block_on(arguments.serving.run(&arguments.listen, &transport, async |listener, is_draining| {
        let coordinator = driftzone_coordinator::Coordinator::open(settings, is_draining);
        let coordinator = coordinator.map_err(|error| Failure::bad_input(error.to_string()))?;
        let url = transport.url(&listener)?;
        arguments.state.iter().try_for_each(|state| publish(state, &url))?;
        let _ = writeln!(std::io::stdout(), "{url}");
        tracing::info!(url, "listening");
        let pages = pages::router(coordinator.view(), transport.token.clone());
        coordinator
            .serve_with_pages(listener, pages)
            .await
            .map_err(|error| Failure::cluster(error.to_string()))
    }))
}

pub fn worker(arguments: &Worker) -> Result<(), Failure> {
    if arguments.exit_with_stdin {
        std::thread::spawn(|| {
            let _ = std::io::copy(&mut std::io::stdin(), &mut std::io::sink());
            std::process::exit(0)
        });
    }
    let threads = arguments.threads.unwrap_or_else(available_cores);
    let (mut settings, transport) =
        (driftzone_worker::Settings::new(&arguments.coordinator, threads), arguments.serving.transport()?);
    (settings.allows_commands, settings.transport) = (arguments.allow_commands, transport.clone());
    (settings.advertise, settings.spill) =
        (arguments.advertise.as_deref().map(authority), arguments.spill.clone());
    arguments.spill.iter().try_for_each(|folder| prepare(folder))?;
    arguments.memory_limit.inspect(|limit| driftzone_worker::memory::confine(limit.as_u64()));
    runtime::block_on(arguments.serving.run(&arguments.listen, &transport, async |listener, is_draining| {
        driftzone_worker::serve(listener, settings, is_draining).await.map_err(|error| match error {
            driftzone_worker::Error::Url(error) => error.into(),
            other => Failure::cluster(other.to_string()),
        })
    }))
}

/// Renames the file into place, so that a script that waits for it never reads half of it.
fn publish(state: &Path, url: &str) -> Result<(), Failure> {
    let (draft, file) = (state.join(".url.new"), state.join("url"));
    protect(&file, "address", |text| text.starts_with("http") && text.split_whitespace().count() == 1)?;
    std::fs::write(&draft, format!("{url}\n"))
        .and_then(|()| std::fs::rename(&draft, &file))
        .map_err(|error| cannot_write(&file, &error))
}
