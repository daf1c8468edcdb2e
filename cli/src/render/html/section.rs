//! One query's part of the page, and whether it is a failure.

use driftzone_engine::{Culprit, Delta, Extent, Outcome, Semantics, Verdict};
use driftzone_model::{Property, Query};
use maud::{Markup, html};
use num_rational::Ratio;

use super::words::clip;
use crate::render::margin::is_attainable;
use crate::render::story::Story;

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
    pub query: &'a Query,
    pub outcome: &'a Outcome,
}

#[derive(Clone, Copy)]
pub enum Asked {
    Verdicts(Semantics),
    /// With the δ that a platform needs.
    Margin(Option<Ratio<u128>>),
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
        let Some(answer @ Answer { outcome, .. }) = self.answer else {
            return (Standing::Fails, "stopped".to_owned());
        };
        let decided = match answer.asked {
            Asked::Verdicts(semantics) => {
                answer.of_verdicts(semantics).map(|(it, words)| (it, words.to_owned()))
            }
            Asked::Margin(need) => answer.of_margin(need),
            Asked::Integration => answer.of_integration().map(|(it, words)| (it, words.to_owned())),
        };
        let is_refused = matches!(outcome.verdict, Verdict::Unsupported(_));
        decided.unwrap_or_else(|| {
            (Standing::Open, if is_refused { "unsupported" } else { "unknown" }.to_owned())
        })
    }

    pub(super) fn is_failure(&self) -> bool {
        self.standing().0 == Standing::Fails
    }

    pub(super) fn anchor(&self) -> String {
        self.answer.map_or_else(|| "error".to_owned(), |answer| format!("query-{}", answer.number))
    }

    /// The bounds that give way on its run.
    pub(super) fn culprits(&self) -> &[Culprit] {
        let Some(Answer { outcome, .. }) = self.answer else { return &[] };
        let of_margin = outcome.margin.as_ref().map(|margin| &margin.culprits);
        outcome.lapse.as_ref().map(|lapse| &lapse.culprits).or(of_margin).map_or(&[], Vec::as_slice)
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
    /// Whether it asks if something can happen, which may be wanted or feared.
    fn is_existential(self) -> bool {
        matches!(self.query.property, Property::Possibly { .. } | Property::PotentiallyAlways { .. })
    }

    fn of_verdicts(self, semantics: Semantics) -> Option<(Standing, &'static str)> {
        let Outcome { verdict, standard_verdict, only_in_the_limit, .. } = self.outcome;
        let is_refuted = [verdict, standard_verdict].contains(&&Verdict::NotSatisfied);
        let is_exact = semantics == Semantics::Standard;
        Some(match self.outcome.is_robust() {
            Some(false) => (Standing::Fails, "not robust"),
            _ if is_refuted && !self.is_existential() => (Standing::Fails, "not satisfied"),
            None => return None,
            _ if *only_in_the_limit => (Standing::Fails, "robust only in the limit"),
            _ if is_refuted => {
                (Standing::Plain, if is_exact { "not satisfied" } else { "not satisfied, robust" })
            }
            _ if self.query.spread.is_some() && is_exact => (Standing::Plain, "measured"),
            _ => (Standing::Holds, if is_exact { "satisfied" } else { "robust" }),
        })
    }

    fn of_margin(self, need: Option<Ratio<u128>>) -> Option<(Standing, String)> {
        let found = self.outcome.margin.as_ref()?;
        let (standing, words) = match found.extent {
            _ if is_attainable(self.query, self.outcome) => (Standing::Plain, "reachable".to_owned()),
            Extent::Nothing => (Standing::Fails, "no margin".to_owned()),
            Extent::UpTo { margin, .. } if margin == Delta::ZERO => (Standing::Fails, "margin 0".to_owned()),
            Extent::UpTo { margin, .. } => (Standing::Holds, format!("margin {margin}")),
            Extent::Everything => (Standing::Holds, "infinite margin".to_owned()),
            Extent::Between { .. } => (Standing::Open, "margin not exact".to_owned()),
        };
        let is_short = need.is_some_and(|need| found.exceeds(need) == Some(false));
        Some(if is_short { (Standing::Fails, format!("{words}, does not fit")) } else { (standing, words) })
    }

    fn of_integration(self) -> Option<(Standing, &'static str)> {
        let found = self.outcome.integration.as_ref()?;
        match (&found.breach, &found.component_verdict, &self.outcome.verdict) {
            (Some(_), ..) => Some((Standing::Fails, "not preserved")),
            (_, Some(Verdict::NotSatisfied), _) => Some((Standing::Fails, "not satisfied alone")),
            (_, None | Some(Verdict::Satisfied), Verdict::Satisfied) => Some((Standing::Holds, "preserved")),
            _ => None,
        }
    }
}
