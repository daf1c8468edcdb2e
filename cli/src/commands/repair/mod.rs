//! The `repair` command.

mod files;
mod remote;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use bytesize::ByteSize;
use clap::Args;
use driftzone_bench_suite::campaign::parse_duration;
use driftzone_engine::{Delta, parse_delta};
use driftzone_model::{Edit, Query, Source};
use driftzone_repair::{Checker, Conclusion, Report, Request, Standing, Threads};
use driftzone_worker::memory::{gauge, most_threads};

use crate::connection::Whereabouts;
use crate::failure::{Exit, Failure};
use crate::input::{self, Input, Loaded};
use crate::render::repair::{Account, Progress};
use crate::render::{self, diff, json};
use crate::runtime::{available_cores, count};

pub const EXIT_STATUSES: &str = "Exit status:
  0  a repair was verified, or none is needed
  1  the model is beyond repair by constants
  2  bad usage, a bad or unsupported model, an unreadable query, or a run-time error in the model
  3  a limit was hit first, or left it open whether some query is robust
  4  the cluster could not be reached, refused the client, or failed
  5  no repair was found among the changes tried, or none for some query";

#[derive(Args)]
pub struct Repair {
    #[command(flatten)]
    input: Input,
    /// The margin that each query is to have at least, in the model's time unit
    #[arg(long, value_name = "P/Q", value_parser = parse_margin, allow_hyphen_values = true)]
    margin: Delta,
    /// Write the repaired model to this new file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Change no bound of these processes, such as an observer or the plant
    #[arg(long, value_name = "P,Q")]
    keep: Vec<String>,
    /// Also move the timers along which an error adds up
    #[arg(long)]
    change_periods: bool,
    /// For the margin, loosen only these processes' bounds
    #[arg(long, value_name = "P,Q")]
    only: Vec<String>,
    /// For the whole command, such as 90s or 10m
    #[arg(long, value_name = "TIME", value_parser = parse_duration, default_value = "60s")]
    time_limit: Duration,
    /// Give a candidate up before one process holds so much, such as 4GiB [default: what its cgroup or machine has]
    #[arg(long, value_name = "SIZE")]
    memory_limit: Option<ByteSize>,
    /// Candidates at once, per process [default: the available cores, shared among the --workers]
    #[arg(long, value_name = "N", value_parser = count())]
    threads: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    cluster: Whereabouts,
}

pub fn run(arguments: &Repair) -> Result<Exit, Failure> {
    let began = Instant::now();
    let all = input::load_all(&arguments.input)?;
    let queries = Vec::from_iter(all.queries.iter().map(|query| query.source.clone()));
    let loaded = all.narrowed(&arguments.input.pick)?;
    if let Some(reasons) = loaded.queries.iter().map(Query::unsupported).collect::<Option<Vec<_>>>() {
        return Err(Failure::bad_input(format!("there is no query to repair the model for: {}", reasons[0])));
    }
    let original = files::bytes_of(&arguments.input.model, &loaded.source);
    arguments.out.iter().try_for_each(|path| files::check_is_free(path))?;
    let mut request = Request::new(arguments.margin);
    request.only = loaded.processes("--only", &arguments.only)?;
    request.keep = loaded.processes("--keep", &arguments.keep)?;
    request.picked = loaded.numbers.iter().map(|number| number - 1).collect();
    request.changes_periods = arguments.change_periods;
    request.memory_limit = arguments.memory_limit.map(|limit| limit.as_u64());
    request.gauge = Some(gauge);

    let (source, limit) = (loaded.source.clone(), arguments.time_limit);
    let mut search = move |checker: &dyn Checker| {
        request.time_limit = limit.saturating_sub(began.elapsed());
        let progress = Progress::start();
        Ok(driftzone_repair::repair(&source, &queries, &request, checker, &mut |count| progress.show(count))?)
    };
    let report = match arguments.cluster.is_given() {
        true => remote::run(&arguments.cluster, arguments.threads, search)?,
        false => search(&Threads(arguments.threads.unwrap_or_else(available_cores).min(most_threads())))?,
    };
    arguments.present(&loaded, &original, &report, began.elapsed())?;
    Ok(exit(&loaded, &report))
}

impl Repair {
    /// Prints the `report`, and then writes the model, so that a file that cannot be written loses no result.
    fn present(
        &self,
        loaded: &Loaded,
        original: &[u8],
        report: &Report,
        elapsed: Duration,
    ) -> Result<(), Failure> {
        let source = &loaded.source;
        let edits = match &report.conclusion {
            Conclusion::Unneeded => Some(&[][..]),
            Conclusion::Repaired(repair) => Some(&repair.edits[..]),
            _ => None,
        };
        let repaired = edits.map(|edits| source.edited_bytes(original, edits));
        let bytes = repaired.as_ref().and_then(Option::as_deref);
        let diff =
            edits.filter(|edits| !edits.is_empty()).map(|edits| self.diff(source, edits, original, bytes));
        let account = Account { report, margin: self.margin, diff, elapsed };
        render::print(&if self.json { json::repair(&account) } else { account.text() })?;
        match (&self.out, repaired) {
            (Some(path), Some(Some(bytes))) => files::write_new(path, &bytes),
            (Some(_), Some(None)) => Err(Failure::bad_input(format!(
                "{}: the repair cannot be written in this file's mixed encoding; save it as UTF-8",
                source.name
            ))),
            _ => Ok(()),
        }
    }

    /// That of the file's bytes, or else one for reading. It warns where a tool would not take it.
    fn diff(&self, source: &Source, edits: &[Edit], original: &[u8], repaired: Option<&[u8]>) -> String {
        let warn = |doubt| render::complain("warning", doubt);
        let Some(exact) = repaired.and_then(|bytes| diff::of_files(&source.name, original, bytes)) else {
            warn(
                "the diff is only for reading, for the file has control characters or is not UTF-8; --out writes the repair",
            );
            return diff::for_reading(&source.name, &source.text, &source.edited(edits).text);
        };
        if !self.json && diff::is_outside(&source.name) {
            warn("the model lies outside this folder, so only `patch MODEL` takes the diff");
        }
        exact
    }
}

fn exit(loaded: &Loaded, report: &Report) -> Exit {
    match report.conclusion {
        _ if loaded.queries.iter().any(|query| query.fault.is_some()) => Exit::BadInput,
        Conclusion::BeyondRepair { .. } => Exit::Unexpected,
        Conclusion::NotFound { .. } => Exit::NotFound,
        Conclusion::Unknown { .. } => Exit::Unknown,
        _ if report.queries.iter().any(Standing::is_left) => Exit::NotFound,
        _ if report.queries.iter().any(Standing::is_open) => Exit::Unknown,
        Conclusion::Unneeded | Conclusion::Repaired(_) => Exit::Done,
    }
}

fn parse_margin(text: &str) -> Result<Delta, &'static str> {
    Some(parse_delta(text)?)
        .filter(|margin| *margin > Delta::ZERO)
        .ok_or("a margin of 0 tolerates nothing; a small one, such as 1/1000, makes a model robust")
}
