//! From a query to its problem, or to the reason why it is not searched at all.

use std::sync::Arc;

use driftzone_model::{Network, Property, Query};

use crate::search::{Context, Halt};
use crate::semantics::{Problem, Stepper};
use crate::zone_graph::Differences;

/// The problem of `query`, unless the analysis has an `objection` to it, or the network has no valid start.
pub fn admit(
    context: &mut Context,
    network: &Arc<Network>,
    query: &Query,
    objection: impl FnOnce(&Problem) -> Option<&'static str>,
) -> Result<Problem, Halt> {
    let problem = supported_problem(network, query).map_err(Halt::Unsupported)?;
    if let Some(reason) = objection(&problem) {
        return Err(Halt::Unsupported(reason.to_owned()));
    }
    context.within_limits(|_| Ok(Stepper::new(network).check_initial_states()?))?;
    Ok(problem)
}

/// The problem of `query`, or why no analysis can decide it.
pub fn supported_problem(network: &Arc<Network>, query: &Query) -> Result<Problem, String> {
    let problem = Problem::of(network, query).ok_or_else(|| match &query.property {
        Property::Unsupported(reason) => reason.clone(),
        _ => String::new(),
    })?;
    if problem.has_differences() && !network.copies.is_empty() {
        return Err("clock differences are not supported together with assignments of one clock to another"
            .to_owned());
    }
    if (problem.avoid.is_some() || problem.goal.mentions_deadlock()) && problem.subtracts_stopwatches() {
        return Err(
            "`deadlock` and liveness are not supported where a stopwatch is part of a clock difference"
                .to_owned(),
        );
    }
    if problem.has_differences() && Differences::count(&problem) > Differences::LIMIT {
        return Err(format!(
            "clock differences that are compared with over {} values are not supported",
            Differences::LIMIT
        ));
    }
    Ok(problem)
}
