//! What the commands that answer queries share: a request goes to threads or a cluster, and its outcomes to a report.

mod keeping;
mod output;
mod page;
mod platform;
mod report;
mod request;
mod trace_file;
mod view;

use std::ops::ControlFlow;

use clap::Args;
use driftzone_coordinator::Settings;
use driftzone_coordinator::client::Event;
use driftzone_engine::{Agenda, Analysis, Checkpoints, Context, Engine, Error, InProcess, Progress, Room};
use driftzone_worker::memory::most_threads;
use keeping::Keeping;
pub use keeping::prepare;
pub use output::Output;
pub use platform::Platform;
pub use report::Report;
pub use request::{Request, Search};
pub use trace_file::TraceFile;
pub use view::{Margins, summaries};

use crate::connection::Whereabouts;
use crate::failure::{Exit, Failure};
use crate::local_cluster::LocalCluster;
use crate::runtime::{self, available_cores};

/// Where to search, and what to keep of that.
#[derive(Args)]
#[command(next_help_heading = "Cluster")]
pub struct Place {
    #[command(flatten)]
    cluster: Whereabouts,
    /// Go on from no checkpoint that the cluster has of the same check, and leave none: for taking its time
    #[arg(long, requires = "coordinator")]
    fresh: bool,
    #[command(flatten, next_help_heading = "Checkpoints")]
    keeping: Keeping,
}

pub fn run(mut request: Request, output: &Output, place: &Place, margins: Margins) -> Result<Exit, Failure> {
    let is_on_cluster = place.cluster.is_given();
    if is_on_cluster && request.options.engine == Engine::Regions {
        return Err(Failure::bad_input(request::REGIONS_ARE_LOCAL));
    }
    if request.use_workers.is_some() && place.cluster.coordinator.is_none() {
        return Err(Failure::bad_input("--use-workers goes with --coordinator"));
    }
    if place.cluster.coordinator.is_none() {
        request.spill.iter().chain(&place.keeping.checkpoint).try_for_each(|folder| prepare(folder))?;
    }
    let shown = request.options.clone();
    request.options.trace |= output.keeps_traces();
    let mut report = Report::new(output, margins, shown, &request.loaded, is_on_cluster)?;
    let has_work = request.loaded.queries.iter().any(|query| query.fault.is_none());
    let result = if is_on_cluster && has_work {
        runtime::until_stopped(on_cluster(&request, place, &mut report))
    } else {
        (place.keeping.open(&request)).and_then(|kept| in_process(&request, kept, |event| report.hear(event)))
    };
    report.finish(result)
}

/// Answers the queries in turn, on the threads of this process.
pub fn in_process(
    Request { loaded, options, threads, spill, .. }: &Request,
    mut checkpoints: Option<Checkpoints>,
    mut hear: impl FnMut(Event),
) -> Result<(), Failure> {
    let mut threads = InProcess::within(
        threads.unwrap_or_else(available_cores).min(most_threads()),
        Room::new(options, spill.clone()),
    );
    let (mut agenda, mut is_decided) = (Agenda::new(&loaded.network, &loaded.queries), true);
    for (position, query) in loaded.queries.iter().enumerate() {
        let mut observer = |progress: &Progress| {
            hear(Event::Progress(*progress));
            ControlFlow::Continue(())
        };
        let mut context =
            Context::new(options.search(), &mut threads, &mut observer).on(&mut agenda, position);
        if let Some(checkpoints) = &mut checkpoints {
            context = context.keeping(checkpoints, position);
        }
        let outcome = match Analysis::choose(query, options).run(context, &loaded.network, query) {
            Err(Error::Cluster(_)) if keeping::is_leaving() => return Err(keeping::interrupted()),
            outcome => outcome?,
        };
        is_decided &= outcome.limit().is_none();
        hear(Event::Outcome(Box::new(outcome)));
    }
    if let Some(checkpoints) = checkpoints.filter(|_| is_decided) {
        let _ = checkpoints.delete();
    }
    // The process is about to end, which frees a large passed set much faster than its destructors would.
    std::mem::forget(threads);
    Ok(())
}

async fn on_cluster(request: &Request, place: &Place, report: &mut Report<'_>) -> Result<(), Failure> {
    let mut check = request.for_cluster();
    check.is_fresh = place.fresh;
    let local;
    let client = match &place.cluster.coordinator {
        Some(url) => &place.cluster.credentials.client(url)?,
        None => {
            check.min_workers = place.cluster.workers.unwrap_or(1);
            let mut settings = Settings::default();
            (settings.shared, settings.checkpoint_every) =
                (place.keeping.checkpoint.clone(), place.keeping.checkpoint_every);
            local = LocalCluster::start(settings, check.min_workers, request.threads).await?;
            &local.client
        }
    };
    Ok(client.check(check, |event| report.hear(event)).await?)
}
