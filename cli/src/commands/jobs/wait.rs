//! The `wait` command. All that it needs to show a job's results comes from the coordinator.

use std::path::{Path, PathBuf};

use driftzone_bench_suite::campaign::Collector;
use driftzone_bench_suite::report;
use driftzone_coordinator::client::{self, Client};
use driftzone_engine::Error;
use driftzone_proto::v1::{self, job::State, job_event::Event, job_result, job_spec::Kind};
use driftzone_proto::{job_failure, required};

use crate::answering::{Margins, Output, Platform, Report};
use crate::commands::campaign;
use crate::failure::{Exit, Failure};
use crate::input::Loaded;
use crate::render::{self, TallyBar};

pub async fn run(
    client: &Client,
    id: u64,
    out: Option<&Path>,
    output: &Output,
    platform: Platform,
) -> Result<Exit, Failure> {
    let kind = required(client.spec(id).await?.kind, "kind")?;
    let is_margin =
        matches!(&kind, Kind::Check(check) if check.options.iter().any(|options| options.margin.is_some()));
    match kind {
        _ if platform.need().is_some() && !is_margin => {
            Err(Failure::bad_input("--loop-period and --clock-tick are for margins"))
        }
        Kind::Check(_) if out.is_some() => Err(Failure::bad_input("--out is for campaigns")),
        Kind::Check(request) => {
            check(client, id, request, output, Margins { platform, ..Margins::default() }).await
        }
        Kind::Campaign(_) if output.expect.is_some() || output.keeps_traces() => {
            Err(Failure::bad_input("--expect, --html and --trace-xtr are not for campaigns"))
        }
        Kind::Campaign(submitted) => {
            let out = out.map_or_else(|| PathBuf::from(format!("job-{id}")), Path::to_owned);
            campaign(client, id, &submitted, &out, output.json).await
        }
    }
}

async fn check(
    client: &Client,
    id: u64,
    request: v1::CheckRequest,
    output: &Output,
    margins: Margins,
) -> Result<Exit, Failure> {
    let mut options = driftzone_proto::options(&request.options)?;
    options.gauge = Some(driftzone_worker::memory::gauge);
    if output.keeps_traces() && !options.trace && options.integration.is_none() {
        return Err(Failure::bad_input("the job has no traces, for it was submitted without --trace"));
    }
    let loaded = Loaded::of_job(request)?;
    loaded.complain();
    let (mut report, mut fault) = (Report::new(output, margins, options, &loaded, true)?, Ok(()));
    let mut hear = |event| {
        report.hear(match event {
            Event::Job(v1::Job { progress: Some(progress), .. }) => {
                client::Event::Progress(progress.try_into()?)
            }
            Event::Job(job) if !job.message.is_empty() => client::Event::Notice(job.message),
            Event::Result(v1::JobResult { result: Some(job_result::Result::Outcome(outcome)), .. }) => {
                client::Event::Outcome(Box::new(outcome.try_into()?))
            }
            Event::Result(v1::JobResult { result: Some(job_result::Result::Fault(fault)), .. }) => {
                return Err(Error::Model(fault.into()));
            }
            _ => return Ok(()),
        });
        Ok(())
    };
    let job = client.watch(id, 0, |event| fault = fault.clone().and_then(|()| hear(event))).await;
    report.finish(fault.and(job).map_err(Failure::from).and_then(|job| ending(&job)))
}

async fn campaign(
    client: &Client,
    id: u64,
    submitted: &v1::Campaign,
    out: &Path,
    is_json: bool,
) -> Result<Exit, Failure> {
    std::fs::create_dir_all(out)
        .map_err(|error| Failure::bad_input(format!("{}: cannot make the folder: {error}", out.display())))?;
    report::claim(out)?;
    let mut collector = Collector::new(submitted, client.job(id).await?.done as usize)?;
    let bar = TallyBar::new(submitted.entries.len());
    let collect = |event| {
        if let Event::Result(v1::JobResult {
            position,
            result: Some(job_result::Result::Measurement(measurement)),
        }) = event
        {
            bar.show(collector.add(position, measurement));
        }
    };
    let ending = ending(&client.watch(id, 0, collect).await?);
    drop(bar);
    let (results, tally) = collector.finish(ending.is_ok());
    report::write(&results, out)?;
    if ending.is_err() {
        render::complain(
            "warning",
            &format!("the reports in {} have only the runs that finished", out.display()),
        );
    }
    ending.and_then(|()| campaign::summarise(&results, tally, out, is_json))
}

fn ending(job: &v1::Job) -> Result<(), Failure> {
    match job.state() {
        State::Done => Ok(()),
        State::Cancelled => {
            Err(Failure { exit: Exit::Unknown, ..Failure::cluster(format!("job {} was cancelled", job.id)) })
        }
        _ => Err(job_failure(job).into()),
    }
}
