//! The shortest and the fastest trace.
//!
//! The search that decides a query leaves out whatever cannot change the verdict, and that may be the best run. So
//! once the goal is known to be reachable, it is searched for again, cheapest first and without any reduction.
//!
//! For the fastest run the problem is [timed](Problem::timed). The trace at hand gives the horizon.

use driftzone_model::Wanted;

use super::evidence::Evidence;
use super::polyhedra;
use super::proof::Proof;
use crate::options::{Optimum, Semantics};
use crate::search::{Context, Halt, cheapest_witness};
use crate::semantics::{Error, Problem, Trace};

/// The `optimum` among the runs of exact clocks to the goal, of which one is `known`.
pub fn optimal(
    context: &mut Context,
    problem: &Problem,
    optimum: Optimum,
    known: &Trace,
) -> Result<Evidence, Error> {
    let problem = match optimum {
        Optimum::Shortest => Problem { inspects_on_expansion: true, ..problem.clone() },
        Optimum::Fastest => problem.timed(known.ticks() / known.scale.unit + 2),
    };
    let zones = |context: &mut Context| {
        context.may_search_sequentially()?;
        context.monitor.begin_search(Semantics::Standard);
        cheapest_witness(context, &problem)?.map(|witness| Proof::of(&problem, witness)).transpose()
    };
    let proof = polyhedra::or_else(
        context,
        &problem,
        |context| context.within_limits(zones),
        |context| {
            Ok(match problem.measured_clocks().next() {
                Some(time) => polyhedra::values(context, &problem, Wanted::Infimum, &[time.into()])?.1,
                None => polyhedra::reach(context, &problem, Semantics::Standard)?.ok(),
            })
        },
    );
    match proof {
        Ok(proof @ Some(_)) => Evidence::of(context, proof),
        Err(Halt::Error(error)) => Err(error),
        Ok(None) | Err(_) => Ok(Evidence::TooLong),
    }
}
