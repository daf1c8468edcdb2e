//! The coordinator's web pages. They only read, and need no file from anywhere else.

mod access;
mod curves;

use axum::Router;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use driftzone_bench_suite::campaign::Collector;
use driftzone_bench_suite::report;
use driftzone_coordinator::View;
use driftzone_engine::Outcome;
use driftzone_proto::v1::{self, job, job_result, job_spec::Kind};
use driftzone_proto::{Token, required};
use maud::{Markup, PreEscaped, html};
use tonic::{Code, Status};

use crate::answering::summaries;
use crate::failure::Failure;
use crate::render::jobs;

/// Of a list of jobs, or of a job's results.
const MOST_SHOWN: usize = 200;

type Page = Result<Html<String>, Refusal>;

struct Refusal(StatusCode, String);

pub fn router(view: View, token: Option<Token>) -> Router {
    (Router::new().route("/", get(overview)))
        .route("/jobs/{id}", get(one_job))
        .route("/jobs/{id}/report", get(campaign_report))
        .route_layer(axum::middleware::from_fn_with_state(token, access::guard))
        .with_state(view)
}

async fn overview(State(view): State<View>) -> Page {
    let (workers, all) = tokio::join!(view.workers(), view.jobs());
    let (mut queue, mut ended): (Vec<_>, Vec<_>) = all.iter().flatten().partition(|job| is_unfinished(job));
    queue.sort_by_key(|job| std::cmp::Reverse((job.state(), job.priority)));
    ended.reverse();
    let main = html! {
        @if let Err(status) = &all { p { (status.message()) } }
        @for job in queue.iter().filter(|job| job.progress.is_some()) {
            section.running { (status(job)) (curves::draw(&view.samples(job.id))) }
        }
        h2 { "Queue" } (job_table("queue", &queue))
        h2 { "Workers" }
        table #workers {
            tr { @for heading in jobs::WORKER_HEADINGS { th { (heading) } } }
            @for worker in &workers { tr { @for cell in jobs::worker_row(worker) { td { (cell) } } } }
        }
        h2 { "Finished" } (job_table("finished", &ended))
    };
    Ok(page("driftzone", true, &main))
}

async fn one_job(State(view): State<View>, Path(id): Path<u64>) -> Page {
    let (job, log) = (view.job(id).await?, view.log(id).await?);
    let results = match job.done {
        0 => html! { p { "None so far." } },
        _ if job.kind == "campaign" => {
            html! { p { a href={ "/jobs/" (id) "/report" } { "The campaign's report" } } }
        }
        _ => {
            let (Kind::Check(request), results) =
                (required(view.spec(id).await?.kind, "kind")?, view.results(id).await?)
            else {
                return Err(Refusal(StatusCode::INTERNAL_SERVER_ERROR, "this job is no check".to_owned()));
            };
            off_thread(move || outcomes(request, results)).await?
        }
    };
    let main = html! {
        p { a href="/" { "All jobs" } }
        (status(&job)) (curves::draw(&view.samples(id)))
        h2 { "Results" } (results)
        h2 { "Log" } pre #log { (jobs::log(&log)) }
    };
    Ok(page(&format!("driftzone job {id}"), is_unfinished(&job), &main))
}

async fn campaign_report(State(view): State<View>, Path(id): Path<u64>) -> Page {
    let (job, results) = (view.job(id).await?, view.results(id).await?);
    let Some(Kind::Campaign(campaign)) = view.spec(id).await?.kind else {
        return Err(Refusal(StatusCode::NOT_FOUND, format!("job {id} is no campaign")));
    };
    off_thread(move || {
        let mut collector = Collector::new(&campaign, results.len())?;
        for v1::JobResult { position, result } in results {
            if let Some(job_result::Result::Measurement(measurement)) = result {
                collector.add(position, measurement);
            }
        }
        Ok(Html(report::page(&collector.finish(job.state() == job::State::Done).0)))
    })
    .await
}

fn outcomes(request: v1::CheckRequest, results: Vec<v1::JobResult>) -> Result<Markup, Failure> {
    let outcome = |result: v1::JobResult| match result.result? {
        job_result::Result::Outcome(outcome) => Some(Outcome::try_from(outcome)),
        _ => None,
    };
    let more = results.len().saturating_sub(MOST_SHOWN);
    let outcomes: Result<Vec<_>, _> = results.into_iter().take(MOST_SHOWN).filter_map(outcome).collect();
    Ok(
        html! { @for summary in summaries(request, &outcomes?)? { pre.result { (summary) } } (and_more(more)) },
    )
}

fn status(job: &v1::Job) -> Markup {
    html! { pre.status { (jobs::status(job, &[])) } }
}

fn job_table(id: &str, listed: &[&v1::Job]) -> Markup {
    html! {
        table id=(id) {
            tr { @for heading in jobs::JOB_HEADINGS { th { (heading) } } th { "priority" } th { "note" } }
            @for job in listed.iter().take(MOST_SHOWN) {
                @let [id, cells @ ..] = jobs::job_row(job);
                tr { td { a href={ "/jobs/" (id) } { (id) } } @for cell in cells { td { (cell) } } td { (job.priority) } td { (job.message) } }
            }
        }
        (and_more(listed.len().saturating_sub(MOST_SHOWN)))
    }
}

fn and_more(more: usize) -> Markup {
    html! { @if more > 0 { p { "And " (more) " more." } } }
}

fn is_unfinished(job: &v1::Job) -> bool {
    job.state() <= job::State::Running
}

/// One that `is_live` fetches itself again and again.
fn page(title: &str, is_live: bool, main: &Markup) -> Html<String> {
    let body = html! {
        h1 { (title) }
        p #stale hidden { "The coordinator does not answer, so this may be out of date." }
        main data-live[is_live] { (main) }
        script { (PreEscaped(include_str!("live.js"))) }
    };
    Html(report::document(title, &[report::STYLE, include_str!("pages.css")].concat(), &body))
}

/// A large model takes long to read.
async fn off_thread<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
) -> Result<T, Refusal> {
    let done = tokio::task::spawn_blocking(work).await.map_err(|error| Failure::cluster(error.to_string()));
    done.flatten().map_err(|failure| Refusal(StatusCode::INTERNAL_SERVER_ERROR, failure.message))
}

impl<E: Into<Status>> From<E> for Refusal {
    fn from(error: E) -> Self {
        let status = error.into();
        let code = if status.code() == Code::DataLoss {
            StatusCode::INTERNAL_SERVER_ERROR
        } else {
            StatusCode::NOT_FOUND
        };
        Self(code, status.message().to_owned())
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (self.0, self.1).into_response()
    }
}
