//! What an outcome says about one given drift, before any search for its lifetime.

use std::sync::Arc;

use driftzone_model::{Network, Query};

use super::admission::supported_problem;
use super::evidence::TIME_FOR_A_RUN;
use super::lifetime::{Lifetime, largest_bound};
use super::margin::{Extent, Margin};
use super::outcome::Outcome;
use super::verdict::Verdict;
use crate::options::Drift;
use crate::search::Context;
use crate::semantics::RunError;
use crate::witness::Failure;

/// Whether the margin or the safe δ of `outcome` is enough to prove that `drift` is tolerated. Those hold the query's
/// own bounds against real time, and so say nothing where it has any.
pub fn is_covered(network: &Arc<Network>, query: &Query, outcome: &Outcome, drift: Drift) -> bool {
    supported_problem(network, query).is_ok_and(|problem| {
        let asks_clocks = problem.inspects_on_expansion || problem.query_constraints().next().is_some();
        let safe = outcome.safe_delta.map(|margin| Extent::UpTo { margin, is_safe: true });
        let extent = outcome.margin.as_ref().map(|margin| margin.extent).or(safe);
        let covers = |extent| Margin::new(extent, Some(largest_bound(&problem) as u64)).covers(drift);
        !asks_clocks && !problem.has_differences() && !problem.has_stopwatches() && extent.is_some_and(covers)
    })
}

/// From an `outcome` under drift. `None` if exact clocks already find what `query` looks for.
pub fn lifetime(
    context: &mut Context,
    network: &Arc<Network>,
    query: &Query,
    outcome: &mut Outcome,
    drift: Drift,
) -> Option<Lifetime> {
    let fails = outcome.is_robust() == Some(false) || outcome.only_in_the_limit;
    let mut known = Lifetime::new(drift, fails.then_some(false));
    if query.spread.is_some() {
        known.doubt = Some("a value has no lifetime, but an `A[]` that bounds it has".to_owned());
        return Some(known).filter(|_| !matches!(outcome.standard_verdict, Verdict::Unsupported(_)));
    }
    if let Verdict::Unknown(reason) = &outcome.standard_verdict {
        return Some(Lifetime { doubt: Some(reason.clone()), ..known });
    }
    known.failure = outcome.lapse.as_mut().and_then(|lapse| lapse.failure.take());
    let problem = supported_problem(network, query).ok();
    let problem = problem.filter(|problem| outcome.standard_verdict == Verdict::of(problem, false))?;
    // A query that is robust has no run of its own.
    if let Some(run) = known.search(context, &problem).filter(|_| context.options.trace && !fails) {
        (outcome.trace, outcome.readings) = (Some(run.trace), Some(run.readings));
    }
    Some(known)
}

/// When a `fault` strikes that only drifting clocks lead to.
pub fn failure(
    context: &mut Context,
    network: &Arc<Network>,
    query: &Query,
    fault: &RunError,
    drift: Drift,
) -> Option<Failure> {
    let problem = supported_problem(network, query).ok()?;
    let mut failure = None;
    let _ =
        context.on_the_side(TIME_FOR_A_RUN, |_| Ok(Failure::of_fault(&problem, fault, drift, &mut failure)?));
    failure
}
