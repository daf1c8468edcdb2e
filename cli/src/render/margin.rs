//! A margin and what it means, for a person.

use console::style;
use driftzone_engine::{Delta, Extent, Margin, Outcome, Verdict};
use driftzone_model::{Property, Query};
use num_rational::Ratio;

pub use super::parametric::zones;
use super::{inert, text};

/// `need` is the δ that a given platform calls for. With `is_partial`, only some processes were loosened.
pub fn findings(
    query: &Query,
    outcome: &Outcome,
    need: Option<Ratio<u128>>,
    is_partial: bool,
) -> Vec<String> {
    let Some(margin) = &outcome.margin else {
        return vec![format!("margin    {}", text::verdict(&outcome.verdict))];
    };
    let extent = if is_attainable(query, outcome) {
        let how = if outcome.needs_closed_bounds { "at δ = 0" } else { "with exact clocks" };
        format!("{}: it is reachable {how}, and so has no margin", style("none").bold())
    } else {
        extent(margin.extent)
    };
    let mut lines = vec![format!("margin    {extent}")];
    lines.extend(
        matches!(outcome.verdict, Verdict::Unknown(_))
            .then(|| format!("          {}", text::verdict(&outcome.verdict))),
    );
    if let Extent::UpTo { margin: least, .. } | Extent::Between { at_least: Some(least), .. } = margin.extent
        && least > Delta::ZERO
    {
        let whose = if is_partial { ", in clocks that only the loosened processes use" } else { "" };
        let has_clocks = matches!(&query.property, Property::Possibly { goal } | Property::Invariantly { violation: goal } if !goal.clock_constraints().is_empty());
        let caveat = if has_clocks { ", where a clock in the query stands for true time" } else { "" };
        lines.extend(
            margin
                .drift()
                .map(|drift| format!("drift     any below {} ppm is tolerated{whose}{caveat}", ppm(drift))),
        );
        lines.push(format!("hardware  any with 4·(loop period + clock tick) < {least}"));
    }
    lines.extend(need.map(|need| {
        let answer = match margin.exceeds(need) {
            Some(true) => style("fits").green().bold(),
            Some(false) => style("DOES NOT FIT").red().bold(),
            None => style("unknown").yellow(),
        };
        format!("platform  {answer}: it needs a margin above {need}")
    }));
    lines.extend(outcome.needs_closed_bounds.then(|| text::CLOSED_BOUNDS.to_owned()));
    lines.extend(witness(margin));
    lines
}

/// Whether `query` is an `E<>` that holds without any imprecision. That is no fault: it may be just what was wanted.
pub fn is_attainable(query: &Query, outcome: &Outcome) -> bool {
    matches!(query.property, Property::Possibly { .. })
        && outcome.margin.as_ref().is_some_and(|margin| margin.extent == Extent::Nothing)
}

/// One line of a table, whose rows are `all`.
pub fn location(query: &Query, outcome: &Outcome, all: &[Query]) -> String {
    let name = |query: &Query| inert(query.text().trim_start_matches("E<> "));
    let width = all.iter().map(|query| name(query).chars().count()).max().unwrap_or(0);
    let answer = outcome
        .margin
        .as_ref()
        .map_or_else(|| text::verdict(&outcome.verdict), |margin| reached(margin.extent));
    format!("{:width$}  {answer}", name(query))
}

/// For which δ the goal is reached.
pub fn reached(extent: Extent) -> String {
    match extent {
        Extent::Nothing => "δ ≥ 0".to_owned(),
        Extent::UpTo { margin, is_safe } => format!("δ {} {margin}", if is_safe { '>' } else { '≥' }),
        Extent::Everything => "never".to_owned(),
        Extent::Between { at_least, at_most } => format!("from a δ that is {}", interval(at_least, at_most)),
    }
}

fn extent(extent: Extent) -> String {
    let bold = |text: &dyn ToString| style(text.to_string()).bold();
    match extent {
        Extent::Nothing => {
            format!("{}: even δ = 0 is unsafe", bold(&"none").red())
        }
        Extent::UpTo { margin, .. } if margin == Delta::ZERO => {
            format!("{}: δ = 0 is safe, and no larger δ", bold(&0).red())
        }
        Extent::UpTo { margin, is_safe: true } => {
            format!("{}: this δ is safe, and no larger one", bold(&margin).green())
        }
        Extent::UpTo { margin, .. } => {
            format!("{}: every smaller δ is safe, but not this one", bold(&margin).green())
        }
        Extent::Everything => format!("{}: every δ is safe", bold(&"infinite").green()),
        Extent::Between { at_least, at_most } => {
            format!("{}: {}", bold(&"not exact").yellow(), interval(at_least, at_most))
        }
    }
}

fn interval(at_least: Option<Delta>, at_most: Option<Delta>) -> String {
    match (at_least, at_most) {
        (Some(least), Some(most)) if least == most => {
            format!("{least}, which may or may not be safe itself")
        }
        (Some(least), Some(most)) => format!("between {least} and {most}"),
        (Some(least), None) => format!("at least {least}"),
        (None, Some(most)) => format!("at most {most}"),
        (None, None) => "unknown".to_owned(),
    }
}

fn witness(Margin { witness_delta, culprits, fault, .. }: &Margin) -> Vec<String> {
    let Some(delta) = witness_delta.filter(|_| !culprits.is_empty()) else { return Vec::new() };
    let mut lines = vec![format!("witness   a run at δ = {delta}, which uses up the slack of")];
    lines.extend(super::culprit_lines(culprits, 12));
    lines
        .extend(fault.iter().map(|fault| inert(&format!("          and ends in a run-time error: {fault}"))));
    lines
}

/// Rounded down to three digits, so that it stays a guarantee.
fn ppm(drift: f64) -> String {
    let (ppm, decimals) = (drift * 1e6, (2.0 - (drift * 1e6).log10().floor()).max(0.0));
    format!("{:.*}", decimals as usize, (ppm * 10_f64.powf(decimals)).floor() / 10_f64.powf(decimals))
}
