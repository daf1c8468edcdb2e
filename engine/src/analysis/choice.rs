//! The one place where an analysis is chosen for a query.

use std::sync::Arc;

use driftzone_model::{Network, Property, Query};

use super::lifetime::Lifetime;
use super::outcome::Outcome;
use super::{at_drift, bounds, extremes, integration, liveness, margin, reachability};
use crate::options::{
    Drift, Engine, ExtremesOptions, IntegrationOptions, LivenessOptions, MarginOptions, Mode, Options,
    ReachabilityOptions, Semantics,
};
use crate::search::{Cluster, Context, Observer};
use crate::semantics::Error;

/// An analysis, with its own options.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Analysis {
    /// By [`reachability::check`].
    Reachability(ReachabilityOptions),
    /// By [`liveness::check`].
    Liveness(LivenessOptions),
    /// By [`extremes::check`].
    Extremes(ExtremesOptions),
    /// By [`bounds::check`].
    Bounds(ExtremesOptions),
    /// By [`margin::check`].
    Margin(MarginOptions),
    /// By [`integration::check`].
    Integration(IntegrationOptions),
}

impl Analysis {
    /// The one that answers what `options` ask of `query`, or says why it cannot.
    pub fn choose(query: &Query, options: &Options) -> Self {
        let (semantics, engine) = match options.mode() {
            Mode::Verdicts(semantics) => (semantics, options.engine),
            Mode::Margin(margin) => return Self::Margin(margin.clone()),
            Mode::Integration(integration) => return Self::Integration(integration.clone()),
        };
        let reachability =
            Self::Reachability(ReachabilityOptions { semantics, engine, optimum: options.optimum });
        match query.property {
            _ if engine == Engine::Regions => reachability,
            Property::Unsupported(_) if query.spread.is_some() => Self::Bounds(ExtremesOptions { semantics }),
            Property::Possibly { .. } | Property::Invariantly { .. } | Property::Unsupported(_) => {
                reachability
            }
            Property::PotentiallyAlways { .. } | Property::Eventually { .. } | Property::LeadsTo { .. } => {
                Self::Liveness(LivenessOptions { semantics })
            }
            Property::Extremes { .. } => Self::Extremes(ExtremesOptions { semantics }),
        }
    }

    /// Its answer to `query`, in the form that all of them share.
    pub fn run(&self, mut context: Context, network: &Arc<Network>, query: &Query) -> Result<Outcome, Error> {
        if matches!(self, Self::Margin(_) | Self::Integration(_)) {
            // Their searches are of other networks than the queries'.
            context.agenda = None;
        }
        let context = &mut context;
        let drift = context.options.drift.filter(|_| self.goes_with_a_drift());
        let mut outcome = match (self.answer(context, network, query), drift) {
            (Err(Error::Model(fault)), Some(drift)) if fault.readings().is_some() => {
                let failure = at_drift::failure(context, network, query, &fault, drift);
                let when = failure.map(|failure| format!("; at {drift} it can strike {failure}"));
                return Err(fault.remarking(&when.unwrap_or_default()).into());
            }
            (answer, _) => answer?,
        };
        if let Some(drift) = drift {
            outcome.lifetime = self.lifetime(context, network, query, &mut outcome, drift)?;
        }
        let line = network.memory.wrapped_line();
        let wrapped_line =
            context.checkpoints.as_mut().map_or(line, |checkpoints| checkpoints.wrapped_line(line));
        Ok(Outcome { statistics: context.statistics(), wrapped_line, ..outcome })
    }

    fn answer(&self, context: &mut Context, network: &Arc<Network>, query: &Query) -> Result<Outcome, Error> {
        Ok(match self {
            Self::Reachability(options) => reachability::check(context, network, query, options)?.into(),
            Self::Liveness(options) => liveness::check(context, network, query, options)?.into(),
            Self::Extremes(options) => extremes::check(context, network, query, options)?.into(),
            Self::Bounds(options) => bounds::check(context, network, query, options)?.into(),
            Self::Margin(options) => margin::check(context, network, query, options)?.into(),
            Self::Integration(options) => integration::check(context, network, query, options)?.into(),
        })
    }

    fn goes_with_a_drift(&self) -> bool {
        match self {
            Self::Reachability(ReachabilityOptions { semantics, .. })
            | Self::Liveness(LivenessOptions { semantics })
            | Self::Extremes(ExtremesOptions { semantics })
            | Self::Bounds(ExtremesOptions { semantics }) => *semantics == Semantics::Drift,
            Self::Margin(options) => options.only.is_empty(),
            Self::Integration(_) => false,
        }
    }

    /// A margin can only prove a `drift` safe. Where it does not, the query is checked under drift as well.
    fn lifetime(
        &self,
        context: &mut Context,
        network: &Arc<Network>,
        query: &Query,
        outcome: &mut Outcome,
        drift: Drift,
    ) -> Result<Option<Lifetime>, Error> {
        if at_drift::is_covered(network, query, outcome, drift) {
            return Ok(Some(Lifetime::new(drift, Some(true))));
        }
        let Self::Margin(_) = self else {
            return Ok(at_drift::lifetime(context, network, query, outcome, drift));
        };
        let check = Self::choose(query, &Options::default());
        match check.answer(context, network, query) {
            Ok(mut outcome) => check.lifetime(context, network, query, &mut outcome, drift),
            Err(Error::Model(fault)) if fault.readings().is_some() => {
                let failure = at_drift::failure(context, network, query, &fault, drift);
                Ok(Some(Lifetime { failure, ..Lifetime::new(drift, Some(false)) }))
            }
            Err(error) => Err(error),
        }
    }
}

/// Chooses the analysis for `query` and runs it, with its searches on `cluster`.
pub fn check(
    network: &Arc<Network>,
    query: &Query,
    options: &Options,
    cluster: &mut dyn Cluster,
    observer: Observer,
) -> Result<Outcome, Error> {
    Analysis::choose(query, options).run(Context::new(options.search(), cluster, observer), network, query)
}
