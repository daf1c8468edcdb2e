//! The table of all queries.

use driftzone_engine::Semantics;
use maud::{Markup, html};

use super::section::{Answer, Asked, Section, Standing};
use super::words::clip;
use crate::render::text::word;
use crate::render::values::measured;
use crate::render::{clocks, margin};

/// More rows than these would push a failure off the first screen.
const FEW: usize = 4;

/// As in "3 queries, 1 fails, 1 undecided".
pub fn tally(sections: &[Section]) -> String {
    let answered: Vec<_> = sections.iter().filter(|section| section.answer.is_some()).collect();
    let count = |standing| answered.iter().filter(|section| section.standing().0 == standing).count();
    let mut parts = vec![match answered.len() {
        1 => "1 query".to_owned(),
        queries => format!("{queries} queries"),
    }];
    parts[0] += if answered.len() < sections.len() { " answered" } else { "" };
    parts.extend(match count(Standing::Fails) {
        0 if answered.len() < sections.len() || count(Standing::Open) > 0 => None,
        0 => Some("no failure".to_owned()),
        1 => Some("1 fails".to_owned()),
        failures => Some(format!("{failures} fail")),
    });
    parts
        .extend(Some(count(Standing::Open)).filter(|&open| open > 0).map(|open| format!("{open} undecided")));
    parts.extend((answered.len() < sections.len()).then(|| "and then the check stopped".to_owned()));
    parts.join(", ")
}

/// All the `rows`. Most are folded away if a failure or a plot follows, which `needs_room`.
pub fn table<'a>(rows: impl Iterator<Item = &'a Markup>, needs_room: bool) -> Markup {
    let rows: Vec<_> = rows.collect();
    let (shown, folded) = rows.split_at(if needs_room && rows.len() > FEW { FEW - 1 } else { rows.len() });
    html! {
        nav aria-label="All queries" {
            @for row in shown { (row) }
            @if !folded.is_empty() {
                details { summary { (folded.len()) " more queries" } @for row in folded { (row) } }
            }
        }
    }
}

pub fn row(section: &Section) -> Markup {
    html! {
        a href={ "#" (section.anchor()) } {
            span.aside { @if let Some(answer) = section.answer { (answer.number) } }
            code { (clip(&section.heading, 200)) }
            (badge(section))
            span.aside { (clip(&section.answer.map(gist).unwrap_or_default(), 200)) }
        }
    }
}

pub fn badge(section: &Section) -> Markup {
    let (standing, words) = section.standing();
    let (class, sign) = match standing {
        Standing::Fails => ("fails", '✗'),
        Standing::Open => ("open", '?'),
        Standing::Plain => ("plain", '–'),
        Standing::Holds => ("holds", '✓'),
    };
    html! { span.badge.(class) { (sign) " " (words) } }
}

/// The values or else the verdict: with exact clocks, or if the flag is set, under the chosen semantics.
pub fn result(Answer { query, outcome, .. }: Answer, is_imprecise: bool) -> String {
    let values: Vec<_> = measured(query, outcome, is_imprecise).iter().map(ToString::to_string).collect();
    let verdict = if is_imprecise { &outcome.verdict } else { &outcome.standard_verdict };
    if values.is_empty() { word(verdict).to_owned() } else { values.join(", ") }
}

fn gist(answer @ Answer { outcome, .. }: Answer) -> String {
    let with =
        |semantics| format!("{}: {}", clocks(semantics), result(answer, semantics != Semantics::Standard));
    match (answer.asked, &outcome.margin, &outcome.integration) {
        (Asked::Verdicts(Semantics::Standard), ..) => with(Semantics::Standard),
        (Asked::Verdicts(semantics), ..) => format!("{} · {}", with(Semantics::Standard), with(semantics)),
        (_, Some(found), _) => format!("reached: {}", margin::reached(found.extent)),
        (.., Some(found)) => {
            let alone =
                found.component_verdict.iter().map(|verdict| format!("component alone: {}", word(verdict)));
            let breach = found.breach.iter().map(|breach| format!("{} fails", breach.clause.name()));
            alone.chain(breach).collect::<Vec<_>>().join(" · ")
        }
        _ => String::new(),
    }
}
