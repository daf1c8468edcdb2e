//! The checkpoints of a check that needs no standing cluster.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use clap::Args;
use driftzone_bench_suite::campaign::parse_duration;
use driftzone_engine::{Checkpoints, Folder, News, Operator, Wish};
use driftzone_proto::v1;

use super::Request;
use crate::failure::{Exit, Failure};
use crate::render::complain;
use crate::runtime::{self, stop_signal};

/// Work that has not noticed a signal by then is not of the kind that can be saved.
const TIME_TO_NOTICE: Duration = Duration::from_secs(1);

static IS_SIGNALLED: AtomicBool = AtomicBool::new(false);
static IS_LEAVING: AtomicBool = AtomicBool::new(false);

#[derive(Args)]
pub struct Keeping {
    /// Keep checkpoints in this folder; the same command then goes on from the last one
    #[arg(long, value_name = "DIR", conflicts_with = "coordinator")]
    pub checkpoint: Option<PathBuf>,
    /// How often to take one; from 10m up, less often where they take long
    #[arg(long, value_name = "TIME", value_parser = parse_duration, default_value = "10m", requires = "checkpoint")]
    pub checkpoint_every: Duration,
}

/// Takes a last checkpoint at Ctrl-C or SIGTERM.
struct Terminal;

impl Keeping {
    pub fn open(&self, request: &Request) -> Result<Option<Checkpoints>, Failure> {
        let Some(root) = &self.checkpoint else { return Ok(None) };
        let folder = Folder::claim(root, v1::CheckRequest::from(request.for_cluster()).fingerprint());
        let folder = folder.map_err(|error| cannot_write(root, &error))?;
        let _ = std::thread::Builder::new().spawn(|| runtime::block_on(await_signals()));
        Ok(Some(Checkpoints::open(folder, self.checkpoint_every, Box::new(Terminal))))
    }
}

impl Operator for Terminal {
    fn wish(&mut self) -> Option<Wish> {
        IS_LEAVING.store(IS_SIGNALLED.load(Ordering::SeqCst), Ordering::SeqCst);
        is_leaving().then_some(Wish::Leave)
    }

    fn hear(&mut self, news: News) {
        match news {
            News::Saved { .. } => tracing::info!("{news}"),
            News::Resumed { .. } => complain("note", &news.to_string()),
            _ => complain("warning", &news.to_string()),
        }
        if is_leaving() && matches!(news, News::Trouble(_)) {
            std::process::exit(Exit::Interrupted as i32);
        }
    }
}

/// Whether the check has been told to stop at a checkpoint.
pub fn is_leaving() -> bool {
    IS_LEAVING.load(Ordering::SeqCst)
}

pub fn interrupted() -> Failure {
    Failure::interrupted("interrupted at a checkpoint; the same command goes on from there")
}

/// Makes `folder`, and fails now and not in mid-search if it cannot be written to.
pub fn prepare(folder: &Path) -> Result<(), Failure> {
    let tried = std::fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder));
    tried.map(drop).map_err(|error| cannot_write(folder, &error))
}

fn cannot_write(folder: &Path, error: &std::io::Error) -> Failure {
    let cause = if folder.is_file() { "it is a file".to_owned() } else { error.to_string() };
    Failure::bad_input(format!("{}: cannot write to the folder: {cause}", folder.display()))
}

/// A second one ends the process at once.
async fn await_signals() -> Result<(), Failure> {
    stop_signal().await;
    IS_SIGNALLED.store(true, Ordering::SeqCst);
    if tokio::time::timeout(TIME_TO_NOTICE, stop_signal()).await.is_err() && is_leaving() {
        stop_signal().await;
    }
    std::process::exit(Exit::Interrupted as i32)
}
