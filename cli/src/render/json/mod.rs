//! Results for scripts. Fields may be added here, but never renamed or removed.

mod integration;
mod lifetime;
mod margin;
mod repair;
mod trace;
mod values;

use driftzone_engine::{Outcome, Semantics, Verdict};
use driftzone_model::Query;
pub use margin::zones;
use num_rational::Ratio;
pub use repair::repair;
use serde::Serialize;
use trace::Trace;

use super::story::Story;
use super::values::measured;
use crate::failure::Failure;

#[derive(Serialize)]
struct Results<'a> {
    results: Vec<Entry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    zones: Option<Vec<margin::Zone>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error_trace: Option<Trace>,
}

#[derive(Serialize)]
pub struct Entry<'a> {
    number: usize,
    query: String,
    #[serde(flatten)]
    finding: Finding<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    at_drift: Option<lifetime::Lifetime<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    discrete_states: u64,
    stored_states: u64,
    generated_states: u64,
    stable_zones: u64,
    reductions: Vec<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    shared_with: Option<usize>,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    workers: Option<Vec<Worker>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Trace>,
}

/// The fields that depend on the command.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Finding<'a> {
    Verdicts(Verdicts<'a>),
    Margin(margin::Margin<'a>),
    Integration(Box<integration::Integration<'a>>),
}

#[derive(Serialize)]
pub struct Verdicts<'a> {
    verdict: &'static str,
    standard_verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    robust: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    safe_delta: Option<String>,
    needs_closed_bounds: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    values: Vec<values::Value<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    limit_values: Vec<values::Value<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    bounds: Vec<values::Bounds<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    limit_bounds: Vec<values::Bounds<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    only_in_the_limit: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lapse: Option<Lapse<'a>>,
}

#[derive(Serialize)]
struct Lapse<'a> {
    kind: &'static str,
    bounds: Vec<margin::Bound<'a>>,
}

#[derive(Serialize)]
struct Worker {
    stored_states: u64,
    allszones_calls: u64,
    probes: u64,
    bytes_sent: u64,
}

/// The one object that a command prints.
pub fn results(
    results: Vec<Entry>,
    zones: Option<Vec<margin::Zone>>,
    failure: Option<&Failure>,
    story: Option<&Story>,
) -> String {
    let results = Results {
        results,
        zones,
        error: failure.map(|failure| failure.message.as_str()),
        error_trace: story.map(Trace::new),
    };
    serde_json::to_string_pretty(&results).unwrap_or_default()
}

impl<'a> Finding<'a> {
    pub fn verdicts(query: &'a Query, outcome: &'a Outcome, semantics: Semantics) -> Self {
        let [(values, bounds), (limit_values, limit_bounds)] =
            [false, true].map(|is_imprecise| values::of(measured(query, outcome, is_imprecise)));
        Self::Verdicts(Verdicts {
            verdict: name(&outcome.verdict),
            standard_verdict: name(&outcome.standard_verdict),
            robust: outcome.is_robust().filter(|_| semantics != Semantics::Standard),
            safe_delta: outcome.safe_delta.map(|delta| delta.to_string()),
            needs_closed_bounds: outcome.needs_closed_bounds,
            values,
            limit_values,
            bounds,
            limit_bounds,
            only_in_the_limit: (semantics == Semantics::Drift).then_some(outcome.only_in_the_limit),
            lapse: outcome.lapse.as_ref().map(|lapse| Lapse {
                kind: if lapse.adds_up { "adds-up" } else { "race" },
                bounds: lapse.culprits.iter().map(margin::Bound::new).collect(),
            }),
        })
    }

    pub fn integration(query: &Query, outcome: &'a Outcome, story: Option<&Story>) -> Self {
        Self::Integration(Box::new(integration::Integration::new(query, outcome, story)))
    }

    pub fn margin(outcome: &'a Outcome, need: Option<Ratio<u128>>) -> Self {
        Self::Margin(margin::Margin::new(outcome, need))
    }
}

impl<'a> Entry<'a> {
    pub fn new(
        number: usize,
        query: String,
        outcome: &'a Outcome,
        finding: Finding<'a>,
        story: Option<&Story>,
        is_on_cluster: bool,
    ) -> Self {
        let statistics = &outcome.statistics;
        let workers = statistics.hosts.iter();
        let workers = workers.map(|host| Worker {
            stored_states: host.stored_states,
            allszones_calls: host.allszones_calls,
            probes: host.probes,
            bytes_sent: host.bytes_sent,
        });
        Self {
            number,
            query,
            finding,
            at_drift: outcome.lifetime.as_ref().map(lifetime::Lifetime::new),
            reason: reason(outcome),
            discrete_states: statistics.discrete_states,
            stored_states: statistics.stored_states,
            generated_states: statistics.generated_states,
            stable_zones: statistics.stable_zones,
            reductions: statistics.reductions.iter().map(|reduction| reduction.name()).collect(),
            shared_with: statistics.shared_with,
            seconds: statistics.elapsed.as_secs_f64(),
            workers: is_on_cluster.then(|| workers.collect()),
            trace: story.filter(|_| outcome.trace.is_some()).map(Trace::new),
        }
    }
}

/// A limit comes first, for scripts tell it by the start.
fn reason(outcome: &Outcome) -> Option<String> {
    let obstacle =
        if let Verdict::Unsupported(reason) = &outcome.verdict { Some(reason.as_str()) } else { None };
    let parts: Vec<&str> = outcome.limit().into_iter().chain(obstacle).collect();
    (!parts.is_empty()).then(|| parts.join("; "))
}

fn name(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Satisfied => "satisfied",
        Verdict::NotSatisfied => "not-satisfied",
        Verdict::Unknown(_) => "unknown",
        Verdict::Unsupported(_) => "unsupported",
    }
}
