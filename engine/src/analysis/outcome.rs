//! The answers of all analyses in one form, as it is sent, stored and shown.

use super::evidence::Evidence;
use super::integration::Integration;
use super::lifetime::Lifetime;
use super::margin::Margin;
use super::values::{Extreme, Span};
use super::verdict::{Verdict, Verdicts};
use super::{bounds, extremes, integration, liveness, margin, reachability};
use crate::options::Delta;
use crate::search::Statistics;
use crate::semantics::{Readings, Trace};
use crate::witness::Lapse;

/// The result of checking one query.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Under the chosen semantics.
    pub verdict: Verdict,
    /// Under exact clocks.
    pub standard_verdict: Verdict,
    /// If robustness was proved: a δ up to which the verdict stays the same. Under drift it is for bounds other than 0.
    pub safe_delta: Option<Delta>,
    /// The witness for `verdict` fails if strict bounds are not read as closed.
    pub needs_closed_bounds: bool,
    /// Under drift `verdict` holds of the limit, but every drift breaks a clock bound of the query by a little.
    pub only_in_the_limit: bool,
    /// How drift changes the verdict or a value, or breaks that bound.
    pub lapse: Option<Lapse>,
    /// If a [drift](crate::Options::drift) was given, and exact clocks do not reach what the query looks for.
    pub lifetime: Option<Lifetime>,
    /// For `sup` and `inf`: each measure's value, with exact clocks.
    pub extremes: Vec<Extreme>,
    /// What each of those is to be divided by, if stopwatches make one a fraction.
    pub denominators: Vec<u32>,
    /// The same under any other semantics that was chosen.
    pub limit_extremes: Vec<Extreme>,
    /// With a given δ: what each of those is to be divided by.
    pub limit_denominators: Vec<u32>,
    /// For `bounds`: the values of each expression, ascending, with exact clocks.
    pub bounds: Vec<Vec<Span>>,
    /// The same under any other semantics that was chosen.
    pub limit_bounds: Vec<Vec<Span>>,
    /// If one was asked for. The verdicts are then those at δ = 0, with strict bounds read as closed;
    /// but `verdict` is unknown if a limit kept the margin from being found to within the tolerance.
    pub margin: Option<Margin>,
    /// If one was asked for. Both verdicts are then `Satisfied` if the properties are preserved, and
    /// if they are not, there is always a trace.
    pub integration: Option<Integration>,
    /// The run that shows `verdict`, or else `standard_verdict` or the `lifetime`, if one was asked for and there is one.
    pub trace: Option<Trace>,
    /// What the clocks read on that run, if they drift.
    pub readings: Option<Readings>,
    /// There is such a run, but it could not be written out within the limits.
    pub is_trace_too_long: bool,
    /// The run is the [optimum](crate::Options::optimum) that was asked for.
    pub is_trace_optimal: bool,
    /// The line of the model on which a result first wrapped around at 32 bits, in this check or an earlier one of
    /// the same network. That of a query is 0.
    pub wrapped_line: Option<u32>,
    /// What it took.
    pub statistics: Statistics,
}

impl Outcome {
    /// An outcome with these verdicts, and nothing else to say.
    pub fn new(verdict: Verdict, standard_verdict: Verdict) -> Self {
        Self {
            verdict,
            standard_verdict,
            safe_delta: None,
            needs_closed_bounds: false,
            only_in_the_limit: false,
            lapse: None,
            lifetime: None,
            extremes: Vec::new(),
            limit_extremes: Vec::new(),
            denominators: Vec::new(),
            limit_denominators: Vec::new(),
            bounds: Vec::new(),
            limit_bounds: Vec::new(),
            margin: None,
            integration: None,
            trace: None,
            readings: None,
            is_trace_too_long: false,
            is_trace_optimal: false,
            wrapped_line: None,
            statistics: Statistics::default(),
        }
    }

    fn with(Verdicts { chosen, standard }: Verdicts, evidence: Evidence) -> Self {
        let is_trace_too_long = evidence == Evidence::TooLong;
        let (trace, readings) = match evidence {
            Evidence::Drifting(trace, readings) => (Some(trace), Some(readings)),
            other => (other.into_trace(), None),
        };
        Self { trace, readings, is_trace_too_long, ..Self::new(chosen, standard) }
    }

    /// For an integration that checks its query: whether the query is proved of the whole system. If not, nothing is known.
    pub fn is_concluded(&self) -> Option<bool> {
        let alone = self.integration.as_ref()?.component_verdict.as_ref()?;
        Some(*alone == Verdict::Satisfied && self.verdict == Verdict::Satisfied)
    }

    /// Why one of its verdicts is unknown, if one is.
    pub fn limit(&self) -> Option<&str> {
        let alone = self.integration.as_ref().and_then(|found| found.component_verdict.as_ref());
        [&self.verdict, &self.standard_verdict].into_iter().chain(alone).find_map(|verdict| {
            if let Verdict::Unknown(reason) = verdict { Some(reason.as_str()) } else { None }
        })
    }

    /// Whether the two verdicts agree, and so do any values. `None` unless both are decided.
    pub fn is_robust(&self) -> Option<bool> {
        let is_decided = |verdict: &Verdict| matches!(verdict, Verdict::Satisfied | Verdict::NotSatisfied);
        let parts = |denominators: &[u32], index| denominators.get(index).copied().unwrap_or(1);
        let is_same = |index| parts(&self.denominators, index) == parts(&self.limit_denominators, index);
        let has_same_extremes = self.limit_extremes == self.extremes && (0..self.extremes.len()).all(is_same);
        let has_same_values = (self.limit_extremes.is_empty() || has_same_extremes)
            && (self.limit_bounds.is_empty() || self.limit_bounds == self.bounds);
        (is_decided(&self.verdict) && is_decided(&self.standard_verdict))
            .then(|| self.verdict == self.standard_verdict && has_same_values)
    }
}

impl From<reachability::Answer> for Outcome {
    fn from(answer: reachability::Answer) -> Self {
        let reachability::Answer {
            verdicts,
            safe_delta,
            needs_closed_bounds,
            only_in_the_limit,
            lapse,
            evidence,
            is_trace_optimal,
        } = answer;
        Self {
            safe_delta,
            needs_closed_bounds,
            only_in_the_limit,
            lapse,
            is_trace_optimal,
            ..Self::with(verdicts, evidence)
        }
    }
}

impl From<liveness::Answer> for Outcome {
    fn from(liveness::Answer { verdicts, lapse, evidence }: liveness::Answer) -> Self {
        Self { lapse, ..Self::with(verdicts, evidence) }
    }
}

impl From<extremes::Answer> for Outcome {
    fn from(answer: extremes::Answer) -> Self {
        let extremes::Answer { extremes, denominators, limit_extremes, limit_denominators, lapse, .. } =
            answer;
        let shared = Self::with(answer.verdicts, answer.evidence);
        Self { extremes, denominators, limit_extremes, limit_denominators, lapse, ..shared }
    }
}

impl From<bounds::Answer> for Outcome {
    fn from(bounds::Answer { extremes, bounds, limit_bounds }: bounds::Answer) -> Self {
        Self { bounds, limit_bounds, ..extremes.into() }
    }
}

impl From<margin::Answer> for Outcome {
    fn from(margin::Answer { verdicts, margin, needs_closed_bounds, evidence }: margin::Answer) -> Self {
        Self { margin, needs_closed_bounds, ..Self::with(verdicts, evidence) }
    }
}

impl From<integration::Answer> for Outcome {
    fn from(integration::Answer { verdict, integration, evidence }: integration::Answer) -> Self {
        Self { integration, ..Self::with(Verdicts::both(verdict), evidence) }
    }
}
