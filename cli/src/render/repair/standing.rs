//! How each query stands, before and after a repair.

use console::style;
use driftzone_engine::{Delta, Extent, Outcome, Verdict};
use driftzone_repair::{Demand, Standing};

use crate::render::{inert, text};

/// What the conclusion does not cover of a query.
pub fn caveat(standing: &Standing, margin: Delta) -> Option<String> {
    let no_margin = format!("has no margin, so {margin} does not apply: it is only to be robust");
    let caveat = match standing.exact {
        Verdict::Unsupported(_) => "is not checked",
        _ if standing.is_violated() => {
            "fails with exact clocks too, which is no fault of drift, and is left so"
        }
        _ if standing.is_left() => "was not made robust by any change that was tried",
        _ if standing.demand == Demand::Verdict && standing.before.is_robust() == Some(false) => {
            "is not picked, and need not become robust"
        }
        _ if standing.is_open() => "may or may not be robust",
        _ if standing.demand == Demand::Robustness && standing.is_picked => &no_margin,
        _ if standing.demand == Demand::Robustness && standing.after.is_some() => {
            "is not picked: it stays robust, but if it has a margin, that may have shrunk"
        }
        _ => return None,
    };
    Some(inert(&format!("`{}` {caveat}", standing.query.one_line())))
}

pub fn standing(standing @ Standing { query, exact, demand, before, after, .. }: &Standing) -> Vec<String> {
    let describe = |outcome: &Outcome| match (&outcome.margin, outcome.is_robust()) {
        (Some(margin), _) => extent(margin.extent),
        (None, Some(true)) => "robust".to_owned(),
        (None, Some(false)) => "not robust".to_owned(),
        (None, None) => "unknown".to_owned(),
    };
    let change = match (describe(before), after.as_ref().map(describe)) {
        (before, None) => before,
        (before, Some(after)) if before == after => format!("{before}, as before"),
        (before, Some(after)) => format!("{}, and was {before}", style(after).bold()),
    };
    let mut lines = vec![style(inert(&query.one_line())).bold().to_string()];
    lines.push(format!("exact clocks     {}", text::verdict(exact)));
    lines.extend(
        standing.has_new_values().then(|| "                 its values change with the constants".to_owned()),
    );
    lines.extend(match demand {
        Demand::Margin => Some(format!("margin           {change}")),
        Demand::Robustness => Some(format!("drifting clocks  {change}")),
        Demand::Verdict if matches!(exact, Verdict::Unsupported(_)) => None,
        Demand::Verdict if before.verdict == *exact => {
            Some("margin           none to repair: exact clocks already reach such a state".to_owned())
        }
        Demand::Verdict => Some(format!("drifting clocks  {}", text::verdict(&before.verdict))),
    });
    lines
}

fn extent(extent: Extent) -> String {
    match extent {
        Extent::Nothing => "none".to_owned(),
        Extent::UpTo { margin, .. } => margin.to_string(),
        Extent::Everything => "infinite".to_owned(),
        Extent::Between { at_least: Some(least), .. } if least > Delta::ZERO => format!("at least {least}"),
        Extent::Between { at_most: Some(most), .. } => format!("at most {most}"),
        Extent::Between { .. } => "unknown".to_owned(),
    }
}
