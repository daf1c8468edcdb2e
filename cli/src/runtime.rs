//! This process: its command line, cores, threads, signals and logs.

use std::io::IsTerminal;
use std::time::Duration;

use clap::ValueEnum;
use clap::builder::RangedU64ValueParser;
use driftzone_engine::ShardMap;
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::prelude::*;

use crate::failure::{Exit, Failure};

/// Holds levels, such as `debug` or `warn,driftzone_engine=debug`.
pub const LOG_VARIABLE: &str = "DRIFTZONE_LOG";

const TIME_TO_TIDY: Duration = Duration::from_millis(350);

#[derive(Clone, Copy, ValueEnum)]
pub enum LogFormat {
    Text,
    /// An object to a line
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Signal {
    Interrupt,
    Terminate,
}

/// The cores that this process may use, by its affinity and its cgroup.
pub fn available_cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Reads a number of threads, workers or the like.
pub fn count() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=ShardMap::MOST_SEARCHERS as u64)
}

/// The command line, for a report.
pub fn command_line() -> Vec<String> {
    let words = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    std::iter::once("driftzone".to_owned()).chain(words).collect()
}

/// Logs to standard error whatever [`LOG_VARIABLE`] asks for, or else the `default`.
pub fn start_logging(default: LevelFilter, format: LogFormat) {
    let filter = std::env::var(LOG_VARIABLE).ok().and_then(|levels| levels.trim_matches(',').parse().ok());
    let filter =
        tracing_subscriber::registry().with(filter.unwrap_or_else(|| Targets::new().with_default(default)));
    let logs = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .with_target(false)
        .log_internal_errors(false);
    match format {
        LogFormat::Text => filter.with(logs.with_ansi(std::io::stderr().is_terminal())).init(),
        LogFormat::Json => filter.with(logs.json().flatten_event(true).with_span_list(false)).init(),
    }
}

/// Runs `work` on a runtime of its own, and does not wait for the searches that it leaves running.
pub fn block_on<T>(work: impl Future<Output = Result<T, Failure>>) -> Result<T, Failure> {
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(available_cores().div_ceil(8))
        .enable_all()
        .build();
    let runtime =
        runtime.map_err(|error| Failure::cluster(format!("cannot start the network threads: {error}")))?;
    let result = runtime.block_on(work);
    runtime.shutdown_background();
    result
}

/// The same, unless a signal comes first. From here on a signal ends the process soon, even if it is stuck in printing.
pub fn until_stopped<T>(work: impl Future<Output = Result<T, Failure>>) -> Result<T, Failure> {
    let _ = std::thread::Builder::new().spawn(|| {
        if let Ok(runtime) = tokio::runtime::Builder::new_current_thread().enable_all().build() {
            runtime.block_on(stop_signal());
            std::thread::sleep(TIME_TO_TIDY);
            std::process::exit(Exit::Interrupted as i32);
        }
    });
    block_on(async {
        tokio::select! {
            biased;
            _ = stop_signal() => Err(Failure::interrupted("interrupted")),
            result = work => result,
        }
    })
}

/// Completes on Ctrl-C or SIGTERM.
pub async fn stop_signal() -> Signal {
    use tokio::signal::unix::{SignalKind, signal};
    let (Ok(mut interrupt), Ok(mut terminate)) =
        (signal(SignalKind::interrupt()), signal(SignalKind::terminate()))
    else {
        return std::future::pending().await;
    };
    tokio::select! {
        _ = interrupt.recv() => Signal::Interrupt,
        _ = terminate.recv() => Signal::Terminate,
    }
}
