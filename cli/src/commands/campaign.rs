//! The `campaign` commands.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use driftzone_bench_suite::campaign::{self, Plan, Settings, Tally};
use driftzone_bench_suite::compare::{Change, Comparison, Kind, compare};
use driftzone_bench_suite::report;
use driftzone_bench_suite::results::{Results, Status};
use serde_json::json;

use crate::connection::Credentials;
use crate::failure::{Exit, Failure};
use crate::render::{self, TallyBar, counted};
use crate::runtime::{self, available_cores, command_line, count};

#[derive(Subcommand)]
pub enum Campaign {
    /// Carry out a campaign's runs and write its reports; the same command resumes it
    Run(Run),
    /// Show what changed between two campaigns' results, beyond noise
    Compare(Compare),
}

#[derive(Args)]
pub struct Run {
    /// A campaign file, or a built-in campaign: table1, strategies, speed or scale
    #[arg(value_name = "FILE.toml|NAME")]
    campaign: PathBuf,
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Run on the cluster whose coordinator this is
    #[arg(long, value_name = "URL")]
    coordinator: Option<String>,
    /// One-threaded runs at a time on this machine [default: the available cores]
    #[arg(long, value_name = "N", value_parser = count())]
    jobs: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    credentials: Credentials,
}

#[derive(Args)]
pub struct Compare {
    /// The folder of the earlier results
    old: PathBuf,
    /// The folder of the later ones
    new: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(command: &Campaign) -> Result<Exit, Failure> {
    match command {
        Campaign::Run(arguments) => carry_out(arguments),
        Campaign::Compare(Compare { old, new, json }) => {
            let comparison = compare(&Results::read(old)?, &Results::read(new)?);
            render::print(&if *json {
                serde_json::to_string_pretty(&comparison).unwrap_or_default()
            } else {
                describe(&comparison)
            })?;
            Ok(if comparison.changes.iter().any(|change| change.kind == Kind::Verdict) {
                Exit::Unexpected
            } else {
                Exit::Done
            })
        }
    }
}

pub fn plan(campaign: &Path) -> Result<Plan, Failure> {
    let plan = Plan::read(campaign)?;
    plan.warnings.iter().for_each(|warning| render::complain("warning", warning));
    Ok(plan)
}

fn carry_out(arguments: &Run) -> Result<Exit, Failure> {
    let plan = plan(&arguments.campaign)?;
    let executable = std::env::current_exe()
        .map_err(|error| Failure::cluster(format!("cannot find this program's own file: {error}")))?;
    let mut settings = Settings::new(arguments.out.clone(), executable);
    settings.slots = arguments.jobs.unwrap_or_else(available_cores) as u32;
    (settings.command, settings.credentials) = (command_line(), arguments.credentials.arguments());
    let bar = TallyBar::new(plan.runs());
    let ran = runtime::block_on(async {
        settings.cluster =
            arguments.coordinator.as_ref().map(|url| arguments.credentials.client(url)).transpose()?;
        let stop = async { _ = runtime::stop_signal().await };
        Ok(campaign::run(&plan, &settings, stop, |tally| bar.show(tally)).await?)
    });
    drop(bar);
    let (results, ending) = ran?;
    if !results.runs.is_empty() {
        report::write(&results, &arguments.out)?;
    }
    let resume = |cause| format!("{cause}; finished runs are kept, and the same command resumes");
    let tally = ending
        .map_err(Failure::from)
        .map_err(|failure| Failure { message: resume(failure.message), ..failure })?;
    if !results.is_complete {
        return Err(Failure::interrupted(resume("interrupted".to_owned())));
    }
    summarise(&results, tally, &arguments.out, arguments.json)
}

pub fn summarise(results: &Results, tally: Tally, out: &Path, is_json: bool) -> Result<Exit, Failure> {
    let (wrong, disagreements) =
        (results.runs.iter().filter(|record| record.is_wrong()), results.disagreements());
    let errors = results.runs.iter().filter(|record| record.figures.status == Status::Error);
    let report = out.join("report.html").display().to_string();
    let (runs, solved) = (tally.done, tally.done - tally.failed);
    if is_json {
        let (wrong, errors) = (wrong.clone().count(), errors.count());
        let summary = json!({ "runs": runs, "resumed": tally.resumed, "solved": solved, "errors": errors, "wrong": wrong, "disagreements": disagreements.len(), "report": report });
        render::print(&format!("{summary:#}"))?;
    } else {
        let resumed =
            if tally.resumed > 0 { format!(" ({} from before)", tally.resumed) } else { String::new() };
        let mut lines = vec![format!(
            "{}{resumed}: {solved} with a verdict, {} without",
            counted(runs as u64, "run"),
            tally.failed
        )];
        lines.extend(wrong.clone().take(10).map(|run| {
            format!(
                "WRONG: {}, {}: {} says {}, and {} was expected",
                run.model,
                run.query,
                run.setup.label(),
                run.figures.answer(),
                run.expected.as_deref().unwrap_or_default()
            )
        }));
        lines.extend(
            disagreements
                .iter()
                .take(10)
                .map(|runs| format!("DISAGREEMENT: {}, {}", runs[0].model, runs[0].query)),
        );
        lines.extend(errors.take(10).map(|run| {
            format!(
                "failed: {}, {}: {}",
                run.model,
                run.setup.label(),
                run.figures.message.as_deref().unwrap_or("")
            )
        }));
        lines.push(format!("report: {report}"));
        render::print(&render::inert(&lines.join("\n")))?;
    }
    Ok(match (wrong.count() + disagreements.len(), tally.unanswered) {
        (0, 0) => Exit::Done,
        (0, _) => Exit::Unknown,
        _ => Exit::Unexpected,
    })
}

fn describe(comparison: &Comparison) -> String {
    let line = |Change { kind, model, query, setup, before, after, .. }: &Change| {
        let kind = json!(kind).as_str().unwrap_or_default().to_owned();
        let [before, after] = [before, after].map(|value| value.as_deref().unwrap_or("none"));
        format!("{kind:11} {model}, {query} ({setup}): {before} -> {after}")
    };
    let mut lines: Vec<String> = comparison.changes.iter().map(line).collect();
    let ratio = comparison
        .time_ratio
        .map(|ratio| format!("; times are {ratio:.2} of the old in the geometric mean"))
        .unwrap_or_default();
    lines.push(format!(
        "{} compared, {} beyond noise{ratio}",
        comparison.compared,
        counted(lines.len() as u64, "change")
    ));
    render::inert(&lines.join("\n"))
}
