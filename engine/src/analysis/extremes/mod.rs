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
pub(super) use pumping::cycles;
use settling::{Settled, settle};

use super::admission::admit;
use super::evidence::Evidence;
use super::exploration::{Conclusion, Explorer};
use super::polyhedra;
use super::proof::Proof;
use super::strategy::Strategy;
use super::values::{Extreme, Values};
use super::verdict::{Verdict, Verdicts};
use crate::options::{Delta, ExtremesOptions, Semantics};
use crate::search::{Context, Halt};
use crate::semantics::{Error, Problem};
use crate::witness::Lapse;
use crate::zone_graph::largest_constants;

pub(super) const TOO_FINE: &str = "the constants are too large for this δ";
const FARTHEST_HORIZON: i64 = 1 << 40;
/// Where no cycle can be pumped, the horizon grows only by this factor: the clock may well be unbounded.
const GROWTH_WITHOUT_PUMPING: i64 = 1 << 12;
/// A clock can also be unbounded because it takes ever longer to reach the goal as the drift falls.
const GROWTH_IN_THE_LIMIT: i64 = 1 << 6;

/// The answer to `sup` or `inf`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// `Satisfied` where the values were found.
    pub verdicts: Verdicts,
    /// With exact clocks: one for each of the query's expressions, or none.
    pub extremes: Vec<Extreme>,
    /// What each of those is to be divided by, if stopwatches make one a fraction.
    pub denominators: Vec<u32>,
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
    let objection =
        |problem: &Problem| problem.measures.is_empty().then_some("it is neither `sup` nor `inf`");
    let exactly = |context: &mut Context| {
        let problem = admit(context, network, query, objection)?;
        Ok::<_, Halt>((exactly(context, &problem, query)?, problem))
    };
    let (exact, problem) = match exactly(context) {
        Ok(found) => found,
        Err(halt) => {
            return Answer::new(
                context,
                semantics,
                halt.into_verdicts()?,
                Found::default(),
                Found::default(),
            );
        }
    };
    let (chosen, limit) = match imprecisely(context, &problem, query, semantics, &exact) {
        Ok(limit) => (Verdict::Satisfied, limit),
        Err(halt) => (halt.into_imprecise_verdict()?, Found::default()),
    };
    Answer::new(context, semantics, Verdicts { chosen, standard: Verdict::Satisfied }, exact, limit)
}

/// The extremes under one semantics.
#[derive(Default)]
pub(super) struct Found {
    /// Each with what it is to be divided by.
    extremes: Vec<(Extreme, u32)>,
    proof: Option<Proof>,
}

impl Found {
    pub fn of(values: &[Values], upwards: bool, proof: Option<Proof>) -> Result<Self, Halt> {
        Ok(Self {
            extremes: values.iter().map(|values| values.extreme(upwards)).collect::<Result<_, _>>()?,
            proof,
        })
    }

    fn settled(settled: Vec<Settled>) -> Self {
        let extremes = settled.iter().map(|(extreme, _)| (*extreme, 1)).collect();
        Self { extremes, proof: settled.into_iter().find_map(|(_, proof)| proof) }
    }

    /// The extremes, and their denominators if those `are_expected` or not all 1.
    fn parts(&self, are_expected: bool) -> (Vec<Extreme>, Vec<u32>) {
        let (extremes, denominators): (_, Vec<_>) = self.extremes.iter().copied().unzip();
        (
            extremes,
            if !are_expected && denominators.iter().all(|&parts| parts == 1) {
                Vec::new()
            } else {
                denominators
            },
        )
    }
}

impl Answer {
    pub(super) fn new(
        context: &mut Context,
        semantics: Semantics,
        verdicts: Verdicts,
        exact: Found,
        limit: Found,
    ) -> Result<Self, Error> {
        let ((extremes, denominators), (limit_extremes, limit_denominators)) =
            (exact.parts(false), limit.parts(matches!(semantics, Semantics::Enlarged(_))));
        let proof = limit.proof.or(exact.proof);
        let (lapse, evidence) = (proof.as_ref().and_then(Proof::lapse), Evidence::of(context, proof)?);
        Ok(Self { verdicts, extremes, denominators, limit_extremes, limit_denominators, lapse, evidence })
    }
}

fn exactly(context: &mut Context, problem: &Problem, query: &Query) -> Result<Found, Halt> {
    let zones = |context: &mut Context| {
        context
            .within_limits(|context| measure(context, problem, &mut Explorer::exact(), &[]))
            .map(Found::settled)
    };
    polyhedra::or_else(context, problem, zones, |context| {
        let spread = query.spread.as_ref().ok_or(Halt::Stuck("the query has lost its expressions"))?;
        let (values, proof) = polyhedra::values(context, problem, spread.wanted, &spread.amounts)?;
        Found::of(&values, problem.is_supremum, proof)
    })
}

/// The values under `semantics`, given the `exact` ones. There is a proof only if one differs in the limit.
fn imprecisely(
    context: &mut Context,
    problem: &Problem,
    query: &Query,
    semantics: Semantics,
    exact: &Found,
) -> Result<Found, Halt> {
    if let Some(reason) = problem.obstacle(semantics) {
        return Err(Halt::Unsupported(reason));
    }
    match semantics {
        Semantics::Standard => Ok(Found::default()),
        Semantics::Drift | Semantics::Guards => {
            // No score is a fraction.
            let whole = |&(extreme, parts): &_| if parts == 1 { extreme } else { Extreme::NoState };
            let known: Vec<_> = exact.extremes.iter().map(whole).collect();
            let search = |context: &mut Context, problem: &Problem, explorer: &mut Explorer| {
                measure(context, problem, explorer, &known).map(Found::settled)
            };
            Strategy::new(problem, semantics).decide(context, search)
        }
        Semantics::Enlarged(delta) => {
            let problem = problem.loosened(&loosening_by(delta)).ok_or(Halt::Stuck(TOO_FINE))?;
            let mut extremes = exactly(context, &problem, query)?.extremes;
            for ((extreme, parts), quantity) in extremes.iter_mut().zip(&*problem.measures) {
                if let (Extreme::Finite { value, .. }, Quantity::Clock(_)) = (extreme, quantity) {
                    let ratio = Ratio::new(*value, i64::from(*parts)) / i64::from(*delta.denom());
                    (*value, *parts) =
                        (*ratio.numer(), u32::try_from(*ratio.denom()).or(Err(Halt::Stuck(TOO_FINE)))?);
                }
            }
            Ok(Found { extremes, proof: None })
        }
    }
}

pub(super) fn loosening_by(delta: Delta) -> Loosening {
    Loosening { unit: *delta.denom(), slack: *delta.numer(), kind: LooseningKind::Closed, only: Vec::new() }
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
        _ if problem.has_stopwatches() => horizon * GROWTH_IN_THE_LIMIT,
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
            Conclusion::Found(witness) => return Err(Proof::fault(problem, witness)),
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
