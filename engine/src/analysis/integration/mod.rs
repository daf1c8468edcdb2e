//! Whether a component keeps its properties in the whole system: the divergence-sensitive, stability-respecting
//! timed τ-simulation of Julliand, Mountassir and Oudot ("VeSTA: a Tool to Verify the Correct Integration of a
//! Component in a Composite Timed System", Definition 1).
//!
//! Properties may name the component's locations, variables and clocks, so a state of the whole can be simulated by
//! just one state of the component: its own projection. The relation is thus given, and each clause is a question about
//! the reachable states of the whole. The environment's actions stutter (clause 3) because nothing is shared.

mod clauses;
mod diagnosis;
mod divergence;
mod projection;
mod scope;
mod search;
mod silent;

use std::sync::Arc;

use driftzone_model::{Component, Network, Query};
use scope::Scope;

use super::outcome::{Error, Outcome, Verdict};
use super::reachability::{Context, TOO_LARGE, narrowest};
use crate::options::Semantics;
use crate::search::{InProcess, Precision};
use crate::semantics::{Scale, Trace};

/// What an integration is asked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IntegrationOptions {
    /// The names of the component's processes.
    pub component: Vec<String>,
    /// What the query is for.
    pub concern: Concern,
}

/// Which properties are to be preserved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Concern {
    /// All linear-time ones. The query is [`Concern::NO_QUERY`].
    #[default]
    Everything,
    /// The query, which is `p --> q`.
    Response,
    /// The query, which is first checked on the component alone.
    Check,
}

/// What an integration finds, beyond whether the properties are preserved.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Integration {
    /// For [`Concern::Check`]: the query's verdict on the component alone.
    pub component_verdict: Option<Verdict>,
    /// The run of the component alone that refutes it, if traces were asked for.
    pub counterexample: Option<Trace>,
    /// Why the properties are not preserved.
    pub breach: Option<Breach>,
}

/// Where the whole system and the component part.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Breach {
    /// The one that fails.
    pub clause: Clause,
    /// In the model's words.
    pub explanation: String,
    /// The run of the component alone that goes with the outcome's trace.
    pub component_trace: Option<Trace>,
}

/// The clauses of the definition that can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clause {
    /// The component alone can take each of its actions that the whole takes.
    Simulation,
    /// It can wait wherever the whole can.
    Delays,
    /// It is deadlocked wherever the whole is.
    Stability,
    /// The environment cannot go on by itself for ever while time diverges.
    Divergence,
}

impl Concern {
    /// What stands in for a query where none is needed.
    pub const NO_QUERY: &str = "A[] true";

    /// What people are shown in place of that.
    pub const EVERYTHING: &str = "every linear-time property";
}

impl Clause {
    /// As in JSON.
    pub fn name(self) -> &'static str {
        ["simulation", "delays", "stability", "divergence"][self as usize]
    }
}

impl IntegrationOptions {
    /// Each of the names may be a list, such as `Robot,Press`.
    pub fn new(component: Vec<String>, concern: Concern) -> Self {
        Self { component, concern }
    }

    /// The component, or why the theory does not apply to it or to some of the `queries`.
    pub fn admit(&self, network: &Arc<Network>, queries: &[Query]) -> Result<Component, String> {
        let component = Component::new(network, &self.component)?;
        for query in queries.iter().filter(|query| query.fault.is_none()) {
            Scope::new(network, &component, query, self.concern).map_err(|why| {
                if self.concern == Concern::Everything { why } else { format!("`{}`: {why}", query.text()) }
            })?;
        }
        Ok(component)
    }
}

impl Outcome {
    /// For [`Concern::Check`]: whether the query is proved of the whole system. If not, nothing is known.
    pub fn is_concluded(&self) -> Option<bool> {
        let alone = self.integration.as_ref()?.component_verdict.as_ref()?;
        Some(*alone == Verdict::Satisfied && self.verdict == Verdict::Satisfied)
    }
}

/// The outcome, but for its statistics.
pub(crate) fn decide(
    zones: &mut Context,
    network: &Arc<Network>,
    query: &Query,
    options: &IntegrationOptions,
) -> Result<Outcome, Error> {
    let both = |verdict: Verdict| Outcome::new(verdict.clone(), verdict);
    let admitted = Component::new(network, &options.component)
        .and_then(|component| Ok((Scope::new(network, &component, query, options.concern)?, component)));
    let (scope, component) = match admitted {
        Ok(admitted) => admitted,
        Err(reason) => return Ok(both(Verdict::Unsupported(reason))),
    };
    let mut integration = Integration::default();
    if options.concern == Concern::Check {
        let alone = check_alone(zones, &component, query)?;
        (integration.component_verdict, integration.counterexample) = (Some(alone.verdict), alone.trace);
    }

    zones.monitor.begin_search(Semantics::Standard);
    let search = match narrowest(&scope.problem, &Scale::EXACT) {
        Some(Precision::Bits16) => search::run::<i16>,
        Some(Precision::Bits32) => search::run::<i32>,
        Some(Precision::Bits64) => search::run::<i64>,
        None => return Ok(both(Verdict::Unknown(TOO_LARGE.to_owned()))),
    };
    let found = zones.within_limits(|zones| {
        let (ending, counts) = search(network, &component, &scope, zones.monitor);
        zones.record(&[counts], &[0]);
        Ok(match ending {
            Ok(()) => Ok(None),
            Err(search::Halt::Stopped(reason)) => Err(reason),
            Err(search::Halt::Found(counterexample)) => {
                diagnosis::confirm(network, &component, &scope, *counterexample)?.map(Some).ok_or_else(|| {
                    "a clause seemed to fail, but the replay of its witness does not".to_owned()
                })
            }
        })
    })?;
    let (verdict, trace) = match found.flatten() {
        Ok(None) => (Verdict::Satisfied, None),
        Ok(Some((breach, trace))) => {
            integration.breach = Some(breach);
            (Verdict::NotSatisfied, trace)
        }
        Err(reason) => (Verdict::Unknown(reason), None),
    };
    let is_trace_too_long = integration.breach.is_some() && trace.is_none();
    Ok(Outcome { integration: Some(integration), trace, is_trace_too_long, ..both(verdict) })
}

fn check_alone(zones: &mut Context, component: &Component, query: &Query) -> Result<Outcome, Error> {
    let mut options = zones.monitor.options.clone();
    (options.semantics, options.integration, options.margin) = (Semantics::Standard, None, None);
    let threads = &mut InProcess::new(1);
    let outcome = crate::check(&component.alone, query, &options, threads, zones.monitor.observer).map_err(
        |error| match error {
            Error::Model(fault) => clauses::blame_component(fault).into(),
            other => other,
        },
    )?;
    zones.statistics.generated_states += outcome.statistics.generated_states;
    Ok(outcome)
}
