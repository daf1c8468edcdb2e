//! The `inspect` command: a model's size, its symmetry, and what a robust analysis of it has to assume.

use std::path::PathBuf;

use clap::Args;
use driftzone_engine::{Problem, Semantics};
use driftzone_model::{ClockConstraint, Network, Query, Source, Urgency};
use serde::Serialize;

use crate::failure::Failure;
use crate::render::symmetry::Symmetry;
use crate::{input, render};

#[derive(Args)]
pub struct Inspect {
    /// An UPPAAL model (.xml, .xta, .ta) or a TChecker one (.tck); - is standard input
    model: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Summary {
    model: String,
    processes: usize,
    locations: usize,
    edges: usize,
    clocks: usize,
    variables: usize,
    channels: usize,
    largest_constant: u32,
    strict_bounds: usize,
    zero_upper_bounds: usize,
    /// Why robust analysis cannot take the model, if so.
    robust_unsupported: Option<String>,
    assumptions: Vec<String>,
    symmetry: Symmetry,
    queries: Vec<QuerySummary>,
}

#[derive(Serialize)]
struct QuerySummary {
    query: String,
    /// Why it cannot be checked at all, if so.
    problem: Option<String>,
}

pub fn run(arguments: &Inspect) -> Result<(), Failure> {
    let (_, model) = input::read_model(&arguments.model)?;
    // A broken query is worth knowing of, but does not make the model unusable with others.
    let sources = [model.embedded_queries(), &[Source::new("probe", "E<> true").into()]].concat();
    let (network, mut queries) = model.with_any_queries(&sources);
    network.memory.wrapped_line().into_iter().for_each(|line| render::warn_of_wrapping(&network, line));
    let obstacle = queries.pop().and_then(|probe| Problem::of(&network, &probe)?.obstacle(Semantics::Drift));
    let summary = Summary::new(&network, obstacle, queries.iter().map(QuerySummary::new).collect());
    render::print(&if arguments.json {
        serde_json::to_string_pretty(&summary).unwrap_or_default()
    } else {
        summary.text()
    })
}

impl QuerySummary {
    fn new(query: &Query) -> Self {
        let problem = match &query.fault {
            Some(fault) => Some(format!("line {}: {}", fault.line, fault.message)),
            None => query.unsupported().map(str::to_owned),
        };
        Self { query: query.text(), problem }
    }
}

impl Summary {
    fn new(network: &Network, robust_unsupported: Option<String>, queries: Vec<QuerySummary>) -> Self {
        let constraints: Vec<&ClockConstraint> = network.guards().flat_map(|guard| &guard.clocks).collect();
        let magnitudes = constraints
            .iter()
            .map(|constraint| constraint.bound.range())
            .flat_map(|range| [range.low, range.high]);
        let is_zero_upper = |constraint: &&&ClockConstraint| {
            constraint.right.constant() == Some(0) && constraint.bound.range().contains(0)
        };
        let mut summary = Self {
            model: network.file.clone(),
            processes: network.processes.len(),
            locations: network.processes.iter().map(|process| process.locations.len()).sum(),
            edges: network.edges.len(),
            clocks: network.clocks.len() - 1,
            variables: network.memory.state.len() - network.processes.len(),
            channels: network.channels.len(),
            largest_constant: magnitudes.map(i32::unsigned_abs).max().unwrap_or(0),
            strict_bounds: constraints.iter().filter(|constraint| constraint.is_strict).count(),
            zero_upper_bounds: constraints.iter().filter(is_zero_upper).count(),
            robust_unsupported,
            assumptions: Vec::new(),
            symmetry: Symmetry::of(network),
            queries,
        };
        let locations = || network.processes.iter().flat_map(|process| &process.locations);
        let has_urgency =
            network.features.urgent_channels || locations().any(|location| location.urgency != Urgency::None);
        let assumptions = [
            (
                summary.strict_bounds > 0,
                format!(
                    "strict bounds ({}) stay strict under `drift`, and are read as closed under `guards`",
                    summary.strict_bounds
                ),
            ),
            (
                summary.zero_upper_bounds > 0,
                format!(
                    "upper bounds of 0 ({}) stay exact under `drift`, and are loosened under `guards`",
                    summary.zero_upper_bounds
                ),
            ),
            (has_urgency, "urgent and committed locations and urgent channels stop time exactly".to_owned()),
            (
                !network.stopwatches.is_empty(),
                format!(
                    "stopwatches ({}) drift only while they run, and may leave a verdict unknown",
                    network.stopwatches.len()
                ),
            ),
            (summary.clocks > 1, "every clock drifts on its own, also within one process".to_owned()),
        ];
        summary.assumptions =
            assumptions.into_iter().filter_map(|(applies, text)| applies.then_some(text)).collect();
        summary
    }

    fn text(&self) -> String {
        let sizes = [
            ("processes", self.processes),
            ("locations", self.locations),
            ("edges", self.edges),
            ("clocks", self.clocks),
            ("integer variables", self.variables),
            ("channels", self.channels),
            ("largest constant", self.largest_constant as usize),
        ];
        let mut lines = vec![self.model.clone()];
        lines.extend(sizes.map(|(name, size)| format!("  {name:18}{size:>8}")));
        lines.push("robust analysis".to_owned());
        match (&self.robust_unsupported, &self.assumptions[..]) {
            (Some(reason), _) => lines.push(format!("  {reason}")),
            (None, []) => lines.push("  assumes nothing".to_owned()),
            (None, assumptions) => {
                lines.extend(assumptions.iter().map(|assumption| format!("  {assumption}")))
            }
        }
        lines.push("symmetry".to_owned());
        lines.extend(self.symmetry.lines().map(|line| format!("  {line}")));
        lines.extend((!self.queries.is_empty()).then(|| "queries".to_owned()));
        for QuerySummary { query, problem } in &self.queries {
            lines.push(format!("  {query}"));
            lines.extend(problem.as_ref().map(|problem| format!("    {problem}")));
        }
        render::inert(&lines.join("\n"))
    }
}
