//! `bounds`, and `sup` and `inf` of what is neither an integer nor a single clock.
//!
//! Whether an expression takes a value outside some intervals is a question of reachability. So that is asked, and the
//! values at the end of each witness are added, until the answer is no. Under another semantics the asking goes on from
//! what exact clocks have found. For `bounds` a [`census`] comes first, and mostly leaves nothing to ask.

mod census;
mod inquiry;

use std::sync::Arc;

use driftzone_model::{Amount, Network, Predicate, Query, Spread, Wanted};
use inquiry::Inquiry;

use super::admission::admit;
use super::extremes::{self, Found, TOO_FINE, loosening_by};
use super::polyhedra;
use super::proof::Proof;
use super::values::{Span, TOO_LARGE, Values};
use super::verdict::{Verdict, Verdicts};
use crate::linear::Rational;
use crate::options::{ExtremesOptions, Semantics};
use crate::search::{Context, Halt};
use crate::semantics::{Error, Problem};

/// The answer to a query for values.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The verdicts, and for `sup` and `inf` the values.
    pub extremes: extremes::Answer,
    /// For `bounds`, with exact clocks: the values of each of the query's expressions, ascending.
    pub bounds: Vec<Vec<Span>>,
    /// The same under any other semantics that was chosen.
    pub limit_bounds: Vec<Vec<Span>>,
}

/// The values of each amount, and a run to the last that was found for the first amount that has got any.
type Measured = (Vec<Values>, Option<Proof>);

/// Finds the values that `query` asks for.
pub fn check(
    context: &mut Context,
    network: &Arc<Network>,
    query: &Query,
    &ExtremesOptions { semantics }: &ExtremesOptions,
) -> Result<Answer, Error> {
    let (mut exact, mut limit) = Default::default();
    let verdicts =
        match query.spread.as_ref().map(|spread| (spread, exactly(context, network, query, spread))) {
            None => Verdicts::both(Verdict::Unsupported("it asks for no values".to_owned())),
            Some((_, Err(halt))) => halt.into_verdicts()?,
            Some((spread, Ok(measured))) => {
                let imprecise = imprecisely(context, network, query, spread, semantics, &measured.0);
                let told = |measured| told(spread.wanted, measured);
                let standard = told(measured).map(|told| exact = told);
                let chosen = imprecise.and_then(told).map(|told| limit = told);
                Verdicts {
                    chosen: chosen.map_or_else(Halt::into_imprecise_verdict, |()| Ok(Verdict::Satisfied))?,
                    standard: standard.map_or_else(Halt::into_verdict, |()| Ok(Verdict::Satisfied))?,
                }
            }
        };
    let ((exact, bounds), (limit, limit_bounds)) = (exact, limit);
    Ok(Answer {
        extremes: extremes::Answer::new(context, semantics, verdicts, exact, limit)?,
        bounds,
        limit_bounds,
    })
}

/// What is `wanted` of the values.
fn told(wanted: Wanted, (values, proof): Measured) -> Result<(Found, Vec<Vec<Span>>), Halt> {
    Ok(match wanted {
        Wanted::Bounds => {
            (Found::of(&[], true, proof)?, values.iter().map(Values::spans).collect::<Result<_, _>>()?)
        }
        _ => (Found::of(&values, wanted == Wanted::Supremum, proof)?, Vec::new()),
    })
}

fn exactly(
    context: &mut Context,
    network: &Arc<Network>,
    query: &Query,
    spread: &Spread,
) -> Result<Measured, Halt> {
    let problem = &mentioning(context, network, query, spread)?;
    context.may_search_sequentially()?;
    let zones = |context: &mut Context| {
        let none = spread.amounts.iter().map(|amount| Values::new(amount.is_integer()));
        ask(context, network, query, spread, Semantics::Standard, none.collect())
    };
    let (values, proof) = polyhedra::or_else(context, problem, zones, |context| {
        polyhedra::values(context, problem, spread.wanted, &spread.amounts)
    })?;
    Ok((values, proof.filter(|_| spread.wanted != Wanted::Bounds)))
}

/// There is a proof only if the limit has more than the `exact` values.
fn imprecisely(
    context: &mut Context,
    network: &Arc<Network>,
    query: &Query,
    spread: &Spread,
    semantics: Semantics,
    exact: &[Values],
) -> Result<Measured, Halt> {
    if let Some(reason) = mentioning(context, network, query, spread)?.obstacle(semantics) {
        return Err(Halt::Unsupported(reason));
    }
    let delta = match semantics {
        Semantics::Standard => return Ok(Measured::default()),
        Semantics::Drift | Semantics::Guards => {
            return ask(context, network, query, spread, semantics, exact.to_vec());
        }
        Semantics::Enlarged(delta) => delta,
    };
    let (loosening, mut spread) = (loosening_by(delta), spread.clone());
    let unit = |amount: &Amount| if amount.is_integer() { 1 } else { loosening.unit };
    let mut loosen = || {
        spread.condition = loosening.predicate(&spread.condition)?;
        for amount in &mut spread.amounts {
            *amount = amount.scaled(unit(amount).try_into().ok()?)?;
        }
        loosening.network(network)
    };
    let network = Arc::new(loosen().ok_or(Halt::Stuck(TOO_FINE))?);
    let (values, _) = exactly(context, &network, query, &spread)?;
    let in_units =
        |(values, amount): (&Values, _)| values.times(&(Rational::ONE / &i64::from(unit(amount)).into()));
    Ok((values.iter().zip(&spread.amounts).map(in_units).collect(), None))
}

/// Adds to the `values` that are known.
fn ask(
    context: &mut Context,
    network: &Arc<Network>,
    query: &Query,
    spread: &Spread,
    semantics: Semantics,
    mut values: Vec<Values>,
) -> Result<Measured, Halt> {
    let mut first = None;
    for (amount, values) in spread.amounts.iter().zip(&mut values) {
        let inquiry = Inquiry::new(network, query, spread, amount, semantics)?;
        let proof = context
            .on_one_thread(|context| context.within_limits(|context| inquiry.complete(context, values)))?;
        first = first.or(proof);
    }
    Ok((values, first))
}

/// The problem whose goal is the condition of `spread`, but which knows of all the clocks in that.
fn mentioning(
    context: &mut Context,
    network: &Arc<Network>,
    query: &Query,
    spread: &Spread,
) -> Result<Problem, Halt> {
    let anywhere = spread.amounts.iter().map(|amount| either_side(amount, 0));
    let goal = [Ok(spread.condition.clone())].into_iter().chain(anywhere).collect::<Result<_, _>>()?;
    admit(context, network, &query.asking_for(Predicate::All(goal)), |_| None)
}

/// It always holds, but makes searches keep the values of `amount` up to `value` apart.
fn either_side(amount: &Amount, value: i64) -> Result<Predicate, Halt> {
    Ok(Predicate::Any(vec![beyond(amount, value, false, false)?, beyond(amount, value, true, false)?]))
}

fn beyond(amount: &Amount, value: i64, upwards: bool, is_strict: bool) -> Result<Predicate, Halt> {
    let value = i32::try_from(value).ok();
    value.and_then(|value| amount.beyond(value, upwards, is_strict)).ok_or(Halt::Stuck(TOO_LARGE))
}
