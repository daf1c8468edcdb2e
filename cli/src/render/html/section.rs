//! One query's part of the page, and whether it is a failure.

use driftzone_engine::{Culprit, Extent, Outcome, Semantics, Verdict};
use driftzone_model::{Property, Query};
use maud::{Markup, html};

use super::words::clip;
use crate::render::culprits;
use crate::render::story::Story;
use crate::render::summary::Class;

const MOST_LINES: usize = 60;

pub struct Section<'a> {
    pub heading: String,
    /// `None` if an error has ended the check at this query.
    pub answer: Option<Answer<'a>>,
    /// What the terminal says under the heading.
    pub lines: Vec<String>,
    pub story: Option<Story<'a>>,
}

#[derive(Clone, Copy)]
pub struct Answer<'a> {
    pub number: usize,
    pub asked: Asked,
    pub class: Class,
    pub query: &'a Query,
    pub outcome: &'a Outcome,
}

#[derive(Clone, Copy)]
pub enum Asked {
    Verdicts(Semantics),
    Margin,
    Integration,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Fails,
    Open,
    /// Neither good nor bad, as is a state that cannot be reached.
    Plain,
    Holds,
}

impl Section<'_> {
    /// With a word or two for it.
    pub(super) fn standing(&self) -> (Standing, String) {
        self.answer.map_or_else(|| (Standing::Fails, "stopped".to_owned()), Answer::standing)
    }

    pub(super) fn is_failure(&self) -> bool {
        self.standing().0 == Standing::Fails
    }

    pub(super) fn anchor(&self) -> String {
        self.answer.map_or_else(|| "error".to_owned(), |answer| format!("query-{}", answer.number))
    }

    /// The bounds that give way on its run.
    pub(super) fn culprits(&self) -> &[Culprit] {
        self.answer.map_or(&[], |answer| culprits(answer.outcome))
    }

    pub(super) fn verdict_lines(&self) -> Markup {
        html! {
            pre.verdicts {
                @for line in self.lines.iter().take(MOST_LINES) { (clip(line, 1000)) "\n" }
                @if self.lines.len() > MOST_LINES { "…" }
            }
        }
    }
}

impl Answer<'_> {
    fn standing(self) -> (Standing, String) {
        let Self { class, query, outcome, .. } = self;
        // Whether something can happen may be wanted or feared.
        let is_existential =
            matches!(query.property, Property::Possibly { .. } | Property::PotentiallyAlways { .. });
        let is_imprecise =
            matches!(self.asked, Asked::Verdicts(semantics) if semantics != Semantics::Standard);
        let is_refuted = matches!(self.asked, Asked::Verdicts(_))
            && [&outcome.verdict, &outcome.standard_verdict].contains(&&Verdict::NotSatisfied);
        let (standing, words) = match class {
            Class::Satisfied if is_imprecise => (Standing::Holds, "robust"),
            Class::Satisfied if query.spread.is_some() => (Standing::Plain, "measured"),
            Class::Satisfied | Class::Preserved | Class::HasMargin => (Standing::Holds, class.name()),
            Class::NotSatisfied if is_existential && is_imprecise => {
                (Standing::Plain, "not satisfied, robust")
            }
            Class::NotSatisfied if is_existential => (Standing::Plain, class.name()),
            Class::Reachable => (Standing::Plain, class.name()),
            Class::Unknown | Class::Unsupported if is_refuted && !is_existential => {
                (Standing::Fails, Class::NotSatisfied.name())
            }
            Class::Unknown | Class::UnknownAtDrift | Class::Unsupported => (Standing::Open, class.name()),
            Class::Inconclusive => (Standing::Fails, "not satisfied alone"),
            _ => (Standing::Fails, class.name()),
        };
        let words = match (class, outcome.margin.as_ref().map(|margin| margin.extent)) {
            (Class::HasMargin | Class::NoMargin, Some(Extent::UpTo { margin, .. })) => {
                format!("margin {margin}")
            }
            (Class::HasMargin, Some(Extent::Everything)) => "infinite margin".to_owned(),
            _ => words.to_owned(),
        };
        (standing, words)
    }
}
