//! What a repair must do for each query.

use driftzone_engine::{Culprit, Delta, Error, Extent, Outcome, Verdict};
use driftzone_model::{Excerpt, Property, Query, Source};

use crate::checks::{Checks, Halt};

/// What a query must have, beside its verdict with exact clocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    /// The margin that was asked for. This is for an `E<>` or an `A[]` that is safe with exact clocks.
    Margin,
    /// The same verdict under drift. This is for the queries that have no margin, and for robust ones that are not picked.
    Robustness,
    /// Nothing more: exact clocks already reach what it looks for, or it has no verdict under drift, or it is
    /// neither robust nor picked.
    Verdict,
}

/// A query, and how it stands.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Standing {
    /// Its text.
    pub query: Excerpt,
    /// Its verdict with exact clocks.
    pub exact: Verdict,
    /// Whether it is among those that the repair is for.
    pub is_picked: bool,
    /// What a repair must give it.
    pub demand: Demand,
    /// Its margin if that is demanded, and else its verdicts, in the model as it is.
    pub before: Outcome,
    /// The same after the repair, if more than its verdict is demanded.
    pub after: Option<Outcome>,
}

/// How a query falls short of its demand.
pub struct Shortfall<'a> {
    /// From about this δ on it fails, and up to that one it should not.
    pub span: [Delta; 2],
    pub culprits: &'a [Culprit],
    /// The witness needs ever more rounds of a cycle as δ falls.
    pub adds_up: bool,
}

impl Standing {
    /// Whether it stayed open if it is robust, so that a repair may have changed that.
    pub fn is_open(&self) -> bool {
        self.demand == Demand::Verdict && self.before.limit().is_some()
    }

    /// Whether it has no margin, and is not known to be robust after the repair as it should be.
    pub fn is_left(&self) -> bool {
        self.demand == Demand::Robustness
            && self.after.as_ref().is_some_and(|after| after.is_robust() != Some(true))
    }

    /// Whether it is an `A[]` that exact clocks violate.
    pub fn is_violated(&self) -> bool {
        self.demand == Demand::Verdict && [&self.exact, &self.before.verdict] == [&Verdict::NotSatisfied; 2]
    }

    /// Whether the repair changes what it measures with exact clocks, as it may for `sup`, `inf` and `bounds`.
    pub fn has_new_values(&self) -> bool {
        let Outcome { extremes, denominators, bounds, .. } = &self.before;
        let old = (extremes, denominators, bounds);
        self.after.as_ref().is_some_and(|new| (&new.extremes, &new.denominators, &new.bounds) != old)
    }

    pub(crate) fn of_all(checks: &Checks, model: &Source, queries: &[Query]) -> Result<Vec<Self>, Halt> {
        let texts: Vec<_> = queries.iter().map(|query| query.source.clone()).collect();
        let exact: Vec<_> = checks.exactly(model, &texts, false)?.into_iter().enumerate().collect();
        let picked = &checks.request.picked;
        let standing = |(position, exact): &(usize, Outcome)| {
            Self::of(
                checks,
                model,
                &queries[*position],
                exact,
                picked.is_empty() || picked.contains(position),
            )
        };
        checks.each(&exact, standing).into_iter().collect()
    }

    fn of(
        checks: &Checks,
        model: &Source,
        query: &Query,
        exact: &Outcome,
        is_picked: bool,
    ) -> Result<Self, Halt> {
        let standing = |demand, before| {
            Ok(Self {
                query: query.source.clone(),
                exact: exact.verdict.clone(),
                is_picked,
                demand,
                before,
                after: None,
            })
        };
        match (&query.property, &exact.verdict) {
            (_, Verdict::Unsupported(_))
            | (Property::Possibly { .. }, Verdict::Satisfied)
            | (Property::Invariantly { .. }, Verdict::NotSatisfied) => {
                return standing(Demand::Verdict, exact.clone());
            }
            (Property::Possibly { .. } | Property::Invariantly { .. }, _) if is_picked => {
                let outcome = checks.margin(model, &query.source)?;
                if !matches!(outcome.verdict, Verdict::Unsupported(_)) {
                    return standing(Demand::Margin, outcome);
                }
            }
            _ => {}
        }
        let outcome = match checks.under_drift(model, &query.source) {
            Err(Halt::Error(Error::Model(fault))) => {
                Outcome::new(Verdict::Unknown(fault.to_string()), exact.verdict.clone())
            }
            outcome => outcome?,
        };
        let is_demanded = outcome.is_robust().is_some_and(|is_robust| is_robust || is_picked);
        standing(if is_demanded { Demand::Robustness } else { Demand::Verdict }, outcome)
    }

    /// Its outcome in another `model`, unless only its verdict is demanded.
    pub(crate) fn outcome_in(&self, checks: &Checks, model: &Source) -> Result<Option<Outcome>, Halt> {
        match self.demand {
            Demand::Margin => checks.margin(model, &self.query).map(Some),
            Demand::Robustness => checks.under_drift(model, &self.query).map(Some),
            Demand::Verdict => Ok(None),
        }
    }

    /// `None` if this `outcome` of it meets the demand, for which a margin must be at least the one `wanted`.
    pub(crate) fn shortfall<'a>(
        &self,
        outcome: &'a Outcome,
        wanted: Delta,
    ) -> Result<Option<Shortfall<'a>>, Halt> {
        let unknown = || match &outcome.verdict {
            Verdict::Unsupported(reason) => Halt::Unknown(reason.clone()),
            _ => Halt::Unknown(outcome.limit().unwrap_or_default().to_owned()),
        };
        match self.demand {
            Demand::Verdict => Ok(None),
            Demand::Robustness => {
                let (culprits, adds_up) =
                    outcome.lapse.as_ref().map_or((&[][..], false), |lapse| (&lapse.culprits, lapse.adds_up));
                let is_robust = outcome.is_robust().ok_or_else(unknown)?;
                Ok((!is_robust).then_some(Shortfall { span: [Delta::ZERO; 2], culprits, adds_up }))
            }
            Demand::Margin => {
                let margin = outcome.margin.as_ref().ok_or_else(unknown)?;
                let reached = match margin.extent {
                    Extent::Everything => wanted,
                    Extent::Nothing => Delta::ZERO,
                    Extent::UpTo { margin, .. } => margin,
                    Extent::Between { at_most: Some(most), .. } if most < wanted => most,
                    Extent::Between { at_least: Some(least), .. }
                        if least >= wanted || outcome.limit().is_none() =>
                    {
                        least
                    }
                    Extent::Between { .. } => return Err(unknown()),
                };
                // No single run has the margin as its δ, or none was found to.
                let adds_up =
                    matches!(margin.extent, Extent::Between { .. }) || margin.witness_delta > Some(reached);
                let shortfall = Shortfall { span: [reached, wanted], culprits: &margin.culprits, adds_up };
                Ok((reached < wanted).then_some(shortfall))
            }
        }
    }
}
