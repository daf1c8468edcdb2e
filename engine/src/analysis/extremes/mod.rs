//! `sup` and `inf`.
//!
//! One complete search keeps the best value of each measure, with a witness. A measured clock gets a *horizon* as
//! its L for `sup`, or its U for `inf`, as if a guard tested it against every value up to there. The search thus
//! finds exactly which of those values are reached, and a best value within the horizon is the true one. One
//! beyond it calls for a search with a farther horizon, unless the witness can be pumped: then the supremum is
//! infinite.

mod pumping;

use std::sync::Arc;

use driftzone_dbm::Bound;
use driftzone_model::{ClockId, Network, Quantity, Query};
use pumping::{can_pump, is_unbounded};

use super::admission::admit;
use super::evidence::{Evidence, confirmed};
use super::reachability::{Conclusion, Effort, explore};
use super::verdict::{Verdict, Verdicts};
use crate::options::{ExtremesOptions, Semantics};
use crate::search::{Context, Halt};
use crate::semantics::{Atom, Error, Problem};
use crate::witness::{Claim, Witness};
use crate::zone_graph::largest_constants;

const FARTHEST_HORIZON: i64 = 1 << 40;
/// Where no cycle can be pumped, the horizon grows only by this factor: the clock may well be unbounded.
const GROWTH_WITHOUT_PUMPING: i64 = 1 << 12;

/// The supremum or infimum of one expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extreme {
    /// No reachable state satisfies the query's condition.
    NoState,
    /// A number.
    Finite {
        /// The bound.
        value: i64,
        /// Whether some state has this very value.
        is_attained: bool,
    },
    /// A clock that exceeds every bound.
    Unbounded,
}

/// The answer to `sup` or `inf`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// `Satisfied` where the values were found, which is only ever with exact clocks.
    pub verdicts: Verdicts,
    /// One for each of the query's expressions, or none.
    pub extremes: Vec<Extreme>,
    /// A run to the first of them.
    pub evidence: Evidence,
}

/// An extreme, and the way to it.
type Settled = (Extreme, Option<Witness>);

/// Finds the values that `query` asks for.
pub fn check(
    context: &mut Context,
    network: &Arc<Network>,
    query: &Query,
    options: &ExtremesOptions,
) -> Result<Answer, Error> {
    let undecided = |verdicts| Answer { verdicts, extremes: Vec::new(), evidence: Evidence::None };
    let objection =
        |problem: &Problem| problem.measures.is_empty().then_some("it is neither `sup` nor `inf`");
    let problem = &match admit(context, network, query, objection) {
        Ok(problem) => problem,
        Err(halt) => return halt.into_verdicts().map(undecided),
    };
    let verdicts = |standard| Verdicts::standard_only(standard, problem, options.semantics);
    let (extremes, witnesses): (_, Vec<_>) = match context.within_limits(|context| measure(context, problem))
    {
        Ok(settled) => settled.into_iter().unzip(),
        Err(halt) => return halt.into_verdict().map(verdicts).map(undecided),
    };
    let evidence = Evidence::of(context, problem, witnesses.first().and_then(Option::as_ref))?;
    Ok(Answer { verdicts: verdicts(Verdict::Satisfied), extremes, evidence })
}

fn measure(context: &mut Context, problem: &Problem) -> Result<Vec<Settled>, Halt> {
    context.monitor.begin_search(Semantics::Standard);
    let largest = largest_constants(problem);
    let mut horizon = 2 * largest.iter().copied().fold(problem.network.largest_reset.into(), i64::max) + 2;
    let mut settled: Vec<Option<Settled>> = vec![None; problem.measures.len()];
    let farthest = if can_pump(problem) { FARTHEST_HORIZON } else { horizon * GROWTH_WITHOUT_PUMPING };
    while horizon <= farthest {
        let problem = &Problem { horizon, ..problem.clone() };
        let records = match explore(context, problem, Semantics::Standard, Effort::Full)?.conclusive()? {
            Conclusion::Complete { records, .. } => records,
            // A search that measures ends early only at a fault.
            Conclusion::Found(witness, replay) => {
                return confirmed(problem, witness, replay).and(Err(Error::broken_trail().into()));
            }
        };
        for (index, record) in records.into_iter().enumerate() {
            if settled[index].is_none() {
                settled[index] = match record {
                    Some((score, witness)) => {
                        settle(problem, &problem.measures[index], score, witness, &largest)?
                    }
                    None => Some((Extreme::NoState, None)),
                };
            }
        }
        if settled.iter().all(Option::is_some) {
            return Ok(settled.into_iter().flatten().collect());
        }
        horizon *= 4;
    }
    Err(Halt::unknown("a clock passes every horizon, but no cycle shows it to be unbounded"))
}

/// The extreme that the best `score` of a search stands for, if its horizon was far enough to tell.
fn settle(
    problem: &Problem,
    quantity: &Quantity,
    score: Bound,
    mut witness: Witness,
    largest: &[i64],
) -> Result<Option<Settled>, Error> {
    let (is_supremum, horizon, is_strict) = (problem.is_supremum, problem.horizon, score.is_strict());
    let constant = score.constant().unwrap_or(i64::MAX);
    let mut extreme =
        Extreme::Finite { value: if is_supremum { constant } else { -constant }, is_attained: !is_strict };
    let mut pumped = None;
    if let Quantity::Clock(clock) = *quantity {
        if !is_supremum && score < Bound::at_most(-horizon) {
            return Ok(None);
        }
        pumped = (is_supremum && score > Bound::at_most(horizon)).then_some(clock);
        // The witness must get to the bound, or if that is strict, to within a unit of it.
        let (left, right) = if is_supremum { (ClockId::ZERO, clock) } else { (clock, ClockId::ZERO) };
        let (is_strict, value) =
            if pumped.is_some() { (true, -horizon) } else { (is_strict, i64::from(is_strict) - constant) };
        witness.claim = Claim::Goal(Some(Atom { left, right, is_strict, value }));
    }
    let run = witness.last_run(problem)?.ok_or_else(Error::broken_trail)?;
    if let Some(clock) = pumped {
        if !is_unbounded(problem, run, clock, largest) {
            return Ok(None);
        }
        extreme = Extreme::Unbounded;
    }
    Ok(Some((extreme, Some(witness))))
}
