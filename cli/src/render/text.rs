//! A query's outcome, for a person.

use console::style;
use driftzone_engine::{Lapse, Outcome, Semantics, Statistics, Verdict};
use driftzone_model::Query;

use super::story::{Row, Story};
use super::values::measured;
use super::{clocks, counted, culprit_lines, inert, number_at};

pub const CLOSED_BOUNDS: &str = "the witness depends on reading a strict bound (< or >) as closed (<= or >=)";
/// A longer cell of a trace pushes the rest of its row aside.
const WIDEST: usize = 76;

/// The `heading`, the lines of its `findings`, and what they took. The `numbers` are those of all queries of its check.
pub fn outcome(
    heading: &str,
    outcome: &Outcome,
    findings: Vec<String>,
    numbers: &[usize],
    is_on_cluster: bool,
) -> String {
    let mut lines = vec![style(inert(heading)).bold().to_string()];
    lines.extend(findings);
    if !matches!(outcome.standard_verdict, Verdict::Unsupported(_)) {
        lines.push(style(effort(&outcome.statistics, numbers, is_on_cluster)).dim().to_string());
    }
    lines.join("\n  ")
}

pub fn verdicts(query: &Query, outcome: &Outcome, semantics: Semantics) -> Vec<String> {
    let mut rows = vec![(Semantics::Standard, &outcome.standard_verdict, measured(query, outcome, false))];
    rows.extend((semantics != Semantics::Standard).then_some((
        semantics,
        &outcome.verdict,
        measured(query, outcome, true),
    )));
    let width = rows.iter().map(|(semantics, ..)| clocks(*semantics).len()).max().unwrap_or(0);

    let mut lines = Vec::new();
    for (semantics, answer, values) in rows {
        lines.push(format!("{:width$}  {}", clocks(semantics), verdict(answer)));
        lines.extend(values.iter().map(|value| inert(&format!("  {value}"))));
    }
    lines.extend(robustness(outcome, semantics));
    lines.extend(outcome.lapse.iter().flat_map(lapse));
    if outcome.needs_closed_bounds {
        lines.push(CLOSED_BOUNDS.to_owned());
    }
    lines
}

pub fn word(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Satisfied => "satisfied",
        Verdict::NotSatisfied => "not satisfied",
        Verdict::Unknown(_) => "unknown",
        Verdict::Unsupported(_) => "unsupported",
    }
}

/// Its word, and its reason if it has one.
pub fn verdict(verdict: &Verdict) -> String {
    match verdict {
        Verdict::Satisfied | Verdict::NotSatisfied => word(verdict).to_owned(),
        Verdict::Unknown(reason) | Verdict::Unsupported(reason) => {
            format!("{}: {}", style(word(verdict)).yellow(), inert(reason))
        }
    }
}

/// A trace as a table of times, steps and values. Only the last `most` rows are kept.
pub fn trace(story: &Story, most: usize) -> String {
    let rows = story.rows();
    let skipped = rows.len().saturating_sub(most);
    let (headings, mut widths) = (story.headings(), [0; 3]);
    let steps =
        rows[skipped..].iter().filter_map(|row| if let Row::Step(cells) = row { Some(cells) } else { None });
    for cells in steps.chain([&headings]) {
        widths
            .iter_mut()
            .zip(cells)
            .for_each(|(width, cell)| *width = cell.chars().count().clamp(*width, WIDEST));
    }
    let line = |[time, action, echo, values]: &[String; 4]| {
        let [a, b, c] = widths;
        let echo = if story.component.is_some() { format!("{echo:c$}  ") } else { String::new() };
        inert(format!("    {time:>a$}  {action:b$}  {echo}{values}").trim_end())
    };
    let mut lines = vec![format!("  {}", story.title()), line(&headings)];
    lines.extend(
        (skipped > 0)
            .then(|| format!("    ... {} before these; --trace shows all", counted(skipped as u64, "row"))),
    );
    lines.extend(rows[skipped..].iter().map(|row| match row {
        Row::Step(cells) => line(cells),
        Row::Note(note) => format!("    {}", style(inert(note)).cyan()),
    }));
    lines.join("\n")
}

fn robustness(outcome: &Outcome, semantics: Semantics) -> Option<String> {
    let (robust, not_robust) = (style("robust").green().bold(), style("NOT ROBUST").red().bold());
    let what = if outcome.extremes.is_empty() && outcome.bounds.is_empty() { "verdict" } else { "value" };
    Some(match (outcome.is_robust()?, semantics, outcome.safe_delta) {
        (_, Semantics::Standard, _) => return None,
        (true, ..) if outcome.only_in_the_limit => {
            let words = style("robust only in the limit").yellow().bold();
            format!("{words}: every drift breaks a clock bound of the query, by less as the drift falls")
        }
        (true, Semantics::Drift, Some(delta)) => {
            format!("{robust}: it stays so with non-zero bounds off by up to {delta}")
        }
        (true, Semantics::Guards, Some(delta)) => {
            format!("{robust}: it stays so with bounds off by up to {delta}")
        }
        (true, ..) => robust.to_string(),
        (false, Semantics::Drift, _) => format!("{not_robust}: any drift at all changes the {what}"),
        (false, Semantics::Guards, _) => format!("{not_robust}: any imprecision at all changes the {what}"),
        (false, Semantics::Enlarged(_), _) => {
            format!("{not_robust}: this much imprecision changes the {what}")
        }
    })
}

fn lapse(Lapse { adds_up, culprits, .. }: &Lapse) -> Vec<String> {
    let kind = match adds_up {
        true => "an error adds up, over more rounds as the drift falls",
        false if culprits.iter().all(|culprit| culprit.uses == 1) => "a race, which one lapse decides",
        false => "a race, over the same steps however small the drift",
    };
    let bounds = if culprits.is_empty() { "" } else { "; these bounds give way:" };
    [format!("{kind}{bounds}")].into_iter().chain(culprit_lines(culprits, 2)).collect()
}

fn effort(statistics: &Statistics, numbers: &[usize], is_on_cluster: bool) -> String {
    let mut parts = vec![counted(statistics.stored_states, "state")];
    if is_on_cluster {
        parts[0] += &format!(" on {}", counted(statistics.hosts.len() as u64, "worker"));
    }
    if !statistics.reductions.is_empty() {
        let names: Vec<_> = statistics.reductions.iter().map(|reduction| reduction.name()).collect();
        parts[0] += &format!(" ({})", names.join(", "));
    }
    if let Some(position) = statistics.shared_with {
        parts[0] += &format!(", shared with query {}", number_at(position, numbers));
    }
    parts.extend((statistics.stable_zones > 0).then(|| counted(statistics.stable_zones, "stable zone")));
    parts.push(format!("{:.2} s", statistics.elapsed.as_secs_f64()));
    parts.join(", ")
}
