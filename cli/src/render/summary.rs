//! The lines that close a check of several queries.

use std::collections::BTreeMap;

use console::style;
use driftzone_engine::{Delta, Extent, Outcome, Verdict};
use driftzone_model::Query;
use num_rational::Ratio;

use super::margin::is_attainable;

/// The one heading under which a query is counted. All from `NotSatisfied` on need attention.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Satisfied,
    Preserved,
    HasMargin,
    Reachable,
    NotSatisfied,
    NotPreserved,
    NotRobust,
    OnlyInTheLimit,
    DriftNotTolerated,
    NoMargin,
    DoesNotFit,
    Inconclusive,
    UnknownAtDrift,
    Unknown,
    Unsupported,
    NotAnswered,
}

impl Class {
    pub fn of_verdicts(outcome: &Outcome) -> Self {
        match outcome.verdict {
            _ if outcome.is_robust() == Some(false) => Self::NotRobust,
            _ if outcome.only_in_the_limit => Self::OnlyInTheLimit,
            Verdict::NotSatisfied => Self::undecided(outcome).unwrap_or(Self::NotSatisfied).at_drift(outcome),
            _ => Self::undecided(outcome).unwrap_or(Self::Satisfied).at_drift(outcome),
        }
    }

    /// `need` is the δ that a given platform calls for.
    pub fn of_margin(query: &Query, outcome: &Outcome, need: Option<Ratio<u128>>) -> Self {
        let (Some(margin), None) = (&outcome.margin, Self::undecided(outcome)) else {
            return Self::undecided(outcome).unwrap_or(Self::Unknown).at_drift(outcome);
        };
        let class = match (need.map_or(Some(true), |need| margin.exceeds(need)), margin.extent) {
            (Some(false), _) => Self::DoesNotFit,
            (None, _) => Self::Unknown,
            _ if is_attainable(query, outcome) && !outcome.needs_closed_bounds => Self::Reachable,
            (_, Extent::Nothing) => Self::NoMargin,
            (_, Extent::UpTo { margin, .. }) if margin == Delta::ZERO => Self::NoMargin,
            (_, Extent::Between { at_least, .. }) if at_least <= Some(Delta::ZERO) => Self::Unknown,
            _ => Self::HasMargin,
        };
        class.at_drift(outcome)
    }

    pub fn of_integration(outcome: &Outcome) -> Self {
        Self::undecided(outcome).unwrap_or(match (&outcome.verdict, outcome.is_concluded()) {
            (Verdict::NotSatisfied, _) => Self::NotPreserved,
            (_, None) => Self::Preserved,
            (_, Some(true)) => Self::Satisfied,
            (_, Some(false)) => Self::Inconclusive,
        })
    }

    fn undecided(outcome: &Outcome) -> Option<Self> {
        let is_unsupported = matches!(outcome.verdict, Verdict::Unsupported(_));
        outcome.limit().map(|_| Self::Unknown).or(is_unsupported.then_some(Self::Unsupported))
    }

    /// A failure at a given drift goes before anything else, and a doubt about it before what is decided.
    fn at_drift(self, outcome: &Outcome) -> Self {
        match outcome.lifetime.as_ref().map(|lifetime| lifetime.is_tolerated) {
            Some(Some(false)) => Self::DriftNotTolerated,
            Some(None) if self <= Self::NotSatisfied => Self::UnknownAtDrift,
            _ => self,
        }
    }

    fn needs_attention(self) -> bool {
        self >= Self::NotSatisfied
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Satisfied => "satisfied",
            Self::Preserved => "preserved",
            Self::HasMargin => "with a margin",
            Self::Reachable => "reachable",
            Self::NotSatisfied => "not satisfied",
            Self::NotPreserved => "not preserved",
            Self::NotRobust => "not robust",
            Self::OnlyInTheLimit => "robust only in the limit",
            Self::DriftNotTolerated => "failing at this drift",
            Self::UnknownAtDrift => "unknown at this drift",
            Self::NoMargin => "without a margin",
            Self::DoesNotFit => "too tight for the platform",
            Self::Inconclusive => "inconclusive",
            Self::Unknown => "unknown",
            Self::Unsupported => "unsupported",
            Self::NotAnswered => "not answered",
        }
    }
}

/// For the queries with these `numbers`. The `classes` end early if the check did.
pub fn summary(numbers: &[usize], classes: impl Iterator<Item = Class>) -> String {
    let (mut members, mut urgent) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
    for (&number, class) in numbers.iter().zip(classes.chain(std::iter::repeat(Class::NotAnswered))) {
        members.entry(class).or_default().push(number);
        urgent.extend(class.needs_attention().then_some(number));
    }
    let count = |(class, numbers): (&Class, &Vec<usize>)| {
        let which =
            if class.needs_attention() { format!(" (no. {})", ranges(numbers)) } else { String::new() };
        format!("{} {}{which}", numbers.len(), class.name())
    };
    let counts: Vec<_> = members.iter().map(count).collect();
    let mut text = format!("{} {}", style(format!("{} queries:", numbers.len())).bold(), counts.join(", "));
    if (1..numbers.len()).contains(&urgent.len()) {
        text += &format!("\n  those that need attention: --pick {}", ranges(&urgent));
    }
    text
}

/// Ascending `numbers` as `--pick` takes them: `1,3-5`.
fn ranges(numbers: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}
