//! `sup` and `inf`.
//!
//! One complete search keeps the best value of each measure, with a witness. A measured clock gets a *horizon* as
//! its L for `sup`, or its U for `inf`, as if a guard tested it against every value up to there. The search thus
//! finds exactly which of those values are reached, and a best value within the horizon is the true one. One
//! beyond it calls for a search with a farther horizon, unless the witness can be pumped: then the supremum is
//! infinite.
//!
//! In the limit the search is widened, and rounds each score down to whole units, since the limit is a union of zones
//! with integer bounds. No value is then better than the score. A score that beats exact clocks counts only once its
//! witness is shown to get there.

mod pumping;
mod settling;

use std::sync::Arc;

use driftzone_model::{Loosening, LooseningKind, Network, Quantity, Query};
use num_rational::Ratio;
use pumping::can_pump;
use settling::{Settled, settle};

use super::admission::admit;
use super::evidence::{Evidence, Proof};
use super::exploration::{Conclusion, Explorer};
use super::strategy::Strategy;
use super::verdict::{Verdict, Verdicts};
use crate::options::{ExtremesOptions, Semantics};
use crate::search::{Context, Halt};
use crate::semantics::{Error, Problem};
use crate::witness::Lapse;
use crate::zone_graph::largest_constants;

const FARTHEST_HORIZON: i64 = 1 << 40;
/// Where no cycle can be pumped, the horizon grows only by this factor: the clock may well be unbounded.
const GROWTH_WITHOUT_PUMPING: i64 = 1 << 12;
/// A clock can also be unbounded because it takes ever longer to reach the goal as the drift falls.
const GROWTH_IN_THE_LIMIT: i64 = 1 << 6;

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

impl Extreme {
    /// Brings a clock's value, which counts so many `parts` to a unit, into lowest terms. Returns the denominator.
    fn reduce(&mut self, quantity: &Quantity, parts: u32) -> u32 {
        let (Self::Finite { value, .. }, Quantity::Clock(_)) = (self, quantity) else { return 1 };
        let (numerator, denominator) = Ratio::new(*value, parts.into()).into_raw();
        *value = numerator;
        denominator as u32
    }
}

/// The answer to `sup` or `inf`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// `Satisfied` where the values were found.
    pub verdicts: Verdicts,
    /// With exact clocks: one for each of the query's expressions, or none.
    pub extremes: Vec<Extreme>,
    /// The same under any other semantics that was chosen.
    pub limit_extremes: Vec<Extreme>,
    /// With a given δ: what each of those is to be divided by.
    pub limit_denominators: Vec<u32>,
    /// If drift changes a value: how, for the first that it changes.
    pub lapse: Option<Lapse>,
    /// A run to that value, or else to the first one.
    pub evidence: Evidence,
}

/// Finds the values that `query` asks for.
pub fn check(
    context: &mut Context,
    network: &Arc<Network>,
    query: &Query,
    &ExtremesOptions { semantics }: &ExtremesOptions,
) -> Result<Answer, Error> {
    let undecided = |verdicts| Answer {
        verdicts,
        extremes: Vec::new(),
        limit_extremes: Vec::new(),
        limit_denominators: Vec::new(),
        lapse: None,
        evidence: Evidence::None,
    };
    let objection =
        |problem: &Problem| problem.measures.is_empty().then_some("it is neither `sup` nor `inf`");
    let exactly = |context: &mut Context| {
        let problem = admit(context, network, query, objection)?;
        let settled =
            context.within_limits(|context| measure(context, &problem, &mut Explorer::exact(), &[]))?;
        Ok::<_, Halt>((problem, settled))
    };
    let (problem, (extremes, mut proofs)): (_, (Vec<_>, Vec<_>)) = match exactly(context) {
        Ok((problem, settled)) => (problem, settled.into_iter().unzip()),
        Err(halt) => return halt.into_verdicts().map(undecided),
    };
    let (chosen, (mut limit_extremes, changes)): (_, (Vec<_>, Vec<_>)) =
        match imprecisely(context, &problem, semantics, &extremes) {
            Ok(settled) => (Verdict::Satisfied, settled.into_iter().unzip()),
            Err(halt) => (halt.into_imprecise_verdict()?, Default::default()),
        };
    let mut limit_denominators = Vec::new();
    if let Semantics::Enlarged(delta) = semantics {
        let values = limit_extremes.iter_mut().zip(&*problem.measures);
        limit_denominators.extend(values.map(|(extreme, quantity)| extreme.reduce(quantity, *delta.denom())));
    }
    let proof = changes.into_iter().flatten().next().or(proofs.swap_remove(0));
    let (verdicts, lapse) =
        (Verdicts { chosen, standard: Verdict::Satisfied }, proof.as_ref().and_then(Proof::lapse));
    Ok(Answer {
        verdicts,
        extremes,
        limit_extremes,
        limit_denominators,
        lapse,
        evidence: Evidence::of(context, proof)?,
    })
}

/// The values under `semantics`, given the `exact` ones. Only those that differ in the limit have a proof.
fn imprecisely(
    context: &mut Context,
    problem: &Problem,
    semantics: Semantics,
    exact: &[Extreme],
) -> Result<Vec<Settled>, Halt> {
    if let Some(reason) = problem.obstacle(semantics) {
        return Err(Halt::Unsupported(reason));
    }
    match semantics {
        Semantics::Standard => Ok(Vec::new()),
        Semantics::Drift | Semantics::Guards => Strategy::new(problem, semantics).decide(
            context,
            |context: &mut Context, problem: &Problem, explorer: &mut Explorer| {
                measure(context, problem, explorer, exact)
            },
        ),
        Semantics::Enlarged(delta) => {
            let loosening = Loosening {
                unit: *delta.denom(),
                slack: *delta.numer(),
                kind: LooseningKind::Closed,
                only: Vec::new(),
            };
            let problem =
                problem.loosened(&loosening).ok_or(Halt::Stuck("the constants are too large for this δ"))?;
            let settled =
                context.within_limits(|context| measure(context, &problem, &mut Explorer::exact(), &[]))?;
            Ok(settled.into_iter().map(|(extreme, _)| (extreme, None)).collect())
        }
    }
}

/// The values are no worse than those that are `known`, if any are.
fn measure(
    context: &mut Context,
    problem: &Problem,
    explorer: &mut Explorer,
    known: &[Extreme],
) -> Result<Vec<Settled>, Halt> {
    let semantics = explorer.semantics();
    context.monitor.begin_search(semantics);
    let largest = largest_constants(problem);
    let known_clocks = (known.iter().zip(&*problem.measures)).filter_map(|pair| match pair {
        (Extreme::Finite { value, .. }, Quantity::Clock(_)) => Some(value / 2),
        _ => None,
    });
    let mut horizon =
        2 * largest.iter().copied().chain(known_clocks).fold(problem.network.largest_reset.into(), i64::max)
            + 2;
    let is_final =
        |index| (known.get(index) == Some(&Extreme::Unbounded)).then_some((Extreme::Unbounded, None));
    let mut settled: Vec<Option<Settled>> = (0..problem.measures.len()).map(is_final).collect();
    let farthest = match (semantics, can_pump(problem)) {
        (Semantics::Standard, true) => FARTHEST_HORIZON,
        (Semantics::Standard, false) => horizon * GROWTH_WITHOUT_PUMPING,
        _ => horizon * GROWTH_IN_THE_LIMIT,
    };
    horizon = explorer.horizon().unwrap_or(horizon);
    while settled.iter().any(Option::is_none) {
        if horizon > farthest {
            return Err(Halt::Stuck(if problem.is_supremum {
                "a clock passes every horizon, but no cycle shows it to be unbounded"
            } else {
                "the goal lies beyond every horizon; perhaps it takes ever longer to reach as the drift falls"
            }));
        }
        let problem = &Problem { horizon, ..problem.clone() };
        let records = match explorer.explore(context, problem)? {
            Conclusion::Complete(completion) => completion.records,
            Conclusion::Found(fault) => {
                return Proof::of(problem, fault).and(Err(Error::broken_trail().into()));
            }
        };
        for (index, (record, settled)) in records.into_iter().zip(&mut settled).enumerate() {
            if settled.is_none() {
                *settled = settle(problem, &problem.measures[index], record, known.get(index), &largest)?;
            }
        }
        horizon *= 4;
    }
    Ok(settled.into_iter().flatten().collect())
}
