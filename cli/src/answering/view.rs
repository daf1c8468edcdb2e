//! What the outcomes of each command mean.

use driftzone_engine::{Concern, Extent, Mode, Options, Outcome, ParametricZone, Semantics, Verdict};
use driftzone_model::{Component, Network, Query};
use driftzone_proto::v1;

use super::output::Expectation;
use super::platform::Platform;
use crate::failure::{Exit, Failure};
use crate::input::Loaded;
use crate::render::story::Story;
use crate::render::summary::Class;
use crate::render::{integration, json, lifetime, margin, text};

pub enum View {
    Verdicts(Semantics),
    Margins(Margins),
    Integration(Component, Concern),
}

/// What margins are shown with.
#[derive(Default)]
pub struct Margins {
    /// Each query asks for a location, and gets one line.
    pub is_by_location: bool,
    /// Only some processes are loosened.
    pub is_partial: bool,
    /// Each is to tolerate some drift.
    pub has_drift: bool,
    pub zones: Option<Vec<ParametricZone>>,
    pub platform: Platform,
}

/// What `wait` prints of these `outcomes` of a job, without colours and traces.
pub fn summaries(request: v1::CheckRequest, outcomes: &[Outcome]) -> Result<Vec<String>, Failure> {
    let options = driftzone_proto::options(&request.options)?;
    let loaded = Loaded::of_job(request)?;
    let view = View::new(&options, Margins::default(), &loaded, None)?;
    let summary = |((number, query), outcome)| {
        let lines = view.lines(query, outcome, view.story(&loaded.network, outcome, false)?.as_ref());
        let text = text::outcome(&view.heading(query), outcome, lines, &loaded.numbers, true);
        Ok(format!("{number}. {}", console::strip_ansi_codes(&text)))
    };
    loaded.numbered().zip(outcomes).map(summary).collect()
}

impl View {
    /// Fails if a component cannot be integrated, or the `expected` verdict is not one that the command gives.
    pub fn new(
        options: &Options,
        margins: Margins,
        loaded: &Loaded,
        expected: Option<Expectation>,
    ) -> Result<Self, Failure> {
        let concern = options.integration.as_ref().map(|integration| integration.concern);
        let is_imprecise =
            matches!(options.mode(), Mode::Verdicts(semantics) if semantics != Semantics::Standard);
        match (expected, concern) {
            (Some(Expectation::Robust), _) if !is_imprecise => {
                return Err(Failure::bad_input(
                    "`--expect robust` goes with `check`, under `drift` or `guards`",
                ));
            }
            (Some(Expectation::Preserved | Expectation::NotPreserved), None) => {
                return Err(Failure::bad_input(
                    "`--expect preserved` and `not-preserved` go with `integrate`",
                ));
            }
            (Some(Expectation::NotSatisfied), Some(_))
            | (Some(Expectation::Satisfied), Some(Concern::Everything | Concern::Response)) => {
                return Err(Failure::bad_input(
                    "`integrate` can expect `preserved` or `not-preserved`, and with --check `satisfied`",
                ));
            }
            _ => {}
        }
        Ok(match options.mode() {
            Mode::Integration(wanted) => {
                let refused = |why| Failure::bad_input(format!("{}: {why}", loaded.source.name));
                Self::Integration(
                    wanted.admit(&loaded.network, &loaded.queries).map_err(refused)?,
                    wanted.concern,
                )
            }
            Mode::Margin(wanted) => Self::Margins(Margins {
                is_partial: !wanted.only.is_empty(),
                has_drift: options.drift.is_some(),
                ..margins
            }),
            Mode::Verdicts(semantics) => Self::Verdicts(semantics),
        })
    }

    pub fn heading(&self, query: &Query) -> String {
        if matches!(self, Self::Integration(_, Concern::Everything)) {
            Concern::EVERYTHING.to_owned()
        } else {
            query.text()
        }
    }

    pub fn lines(&self, query: &Query, outcome: &Outcome, story: Option<&Story>) -> Vec<String> {
        let findings = match self {
            Self::Verdicts(semantics) => text::verdicts(query, outcome, *semantics),
            Self::Margins(margins) => {
                margin::findings(query, outcome, margins.platform.need(), margins.is_partial)
            }
            Self::Integration(..) => integration::findings(query, outcome, story),
        };
        findings.into_iter().chain(outcome.lifetime.iter().flat_map(lifetime::lines)).collect()
    }

    pub fn class(&self, query: &Query, outcome: &Outcome) -> Class {
        match self {
            Self::Verdicts(..) => Class::of_verdicts(outcome),
            Self::Margins(margins) => Class::of_margin(query, outcome, margins.platform.need()),
            Self::Integration(..) => Class::of_integration(outcome),
        }
    }

    pub fn json<'a>(
        &self,
        query: &'a Query,
        outcome: &'a Outcome,
        story: Option<&Story>,
    ) -> json::Finding<'a> {
        match self {
            Self::Verdicts(semantics) => json::Finding::verdicts(query, outcome, *semantics),
            Self::Margins(margins) => json::Finding::margin(outcome, margins.platform.need()),
            Self::Integration(..) => json::Finding::integration(query, outcome, story),
        }
    }

    /// The run behind `outcome`. An integration's is told even if it was not `wanted`.
    pub fn story<'a>(
        &'a self,
        network: &'a Network,
        outcome: &'a Outcome,
        is_wanted: bool,
    ) -> Result<Option<Story<'a>>, Failure> {
        let (Self::Integration(Component { alone, .. }, _), Some(found)) = (self, &outcome.integration)
        else {
            return outcome
                .trace
                .as_ref()
                .filter(|_| is_wanted)
                .map(|trace| Story::new(network, trace, outcome.readings.as_ref()))
                .transpose();
        };
        match (
            &outcome.trace,
            found.breach.as_ref().and_then(|breach| breach.component_trace.as_ref()),
            &found.counterexample,
        ) {
            (Some(whole), Some(own), _) => {
                Ok(Some(Story::new(network, whole, None)?.beside(Story::new(alone, own, None)?)))
            }
            (.., own) => {
                own.as_ref().filter(|_| is_wanted).map(|own| Story::new(alone, own, None)).transpose()
            }
        }
    }

    /// The status that `outcome` calls for by itself, or against a platform and a drift.
    pub fn exit(&self, outcome: &Outcome) -> Exit {
        let exit = |is_met: Option<bool>| match is_met {
            Some(false) => Exit::Unexpected,
            Some(true) if outcome.limit().is_none() => Exit::Done,
            _ => Exit::Unknown,
        };
        let Self::Margins(Margins { platform, has_drift, .. }) = self else { return exit(Some(true)) };
        let fits = platform.need().map_or(Some(true), |need| outcome.margin.as_ref()?.exceeds(need));
        exit(fits).worse(exit(if *has_drift { tolerates(outcome) } else { Some(true) }))
    }
}

/// Where exact clocks reach the goal no drift matters: that satisfies an `E<>`, and fails an `A[]`.
fn tolerates(outcome: &Outcome) -> Option<bool> {
    let is_reached = outcome.margin.as_ref().is_some_and(|margin| margin.extent == Extent::Nothing);
    let exactly = is_reached.then_some(outcome.verdict == Verdict::Satisfied);
    outcome.lifetime.as_ref().map_or(exactly, |lifetime| lifetime.is_tolerated)
}
