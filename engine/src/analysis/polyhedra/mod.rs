//! Stopwatches, where zones have found something that no run bears out.
//!
//! Polyhedra have no such faults. But they cost far more, and since reachability with stopwatches is
//! undecidable (Henzinger, Kopke, Puri and Varaiya, "What's Decidable about Hybrid Automata?"), their search may not end.

mod graph;
mod search;

use std::ops::ControlFlow::{Break, Continue};
use std::time::Duration;

use driftzone_model::{Amount, Wanted};
use search::{Hit, Search};

use super::exploration::scales;
use super::proof::Proof;
use super::values::{Values, shifted};
use crate::linear::{Rational, Supremum};
use crate::options::{Delta, Semantics};
use crate::search::{Context, Halt};
use crate::semantics::{Atom, Problem, Scale, Stepper};
use crate::witness::Claim;

/// Without a time limit, a search that may never end gets this, and four times what the check has taken before.
const PATIENCE: Duration = Duration::from_secs(10);
const ENDLESS: &str = "with stopwatches the search need not end, and it has not so far; with a time limit it goes on until then";
const SUSPECT: &str =
    "with stopwatches, loosened bounds get there, but no run could be shown to do so for every imprecision";
/// δ is the smallest constant over one of these.
const UNITS: [i64; 4] = [8, 32, 256, 4096];

/// What `zones` conclude, or where stopwatches keep them from that, what `polyhedra` do.
pub fn or_else<T>(
    context: &mut Context,
    problem: &Problem,
    zones: impl FnOnce(&mut Context) -> Result<T, Halt>,
    polyhedra: impl FnOnce(&mut Context) -> Result<T, Halt>,
) -> Result<T, Halt> {
    if !problem.subtracts_stopwatches() {
        match zones(context) {
            Err(Halt::Refuted(_) | Halt::Stuck(_)) if problem.has_stopwatches() => {}
            concluded => return concluded,
        }
    }
    context.may_search_sequentially()?;
    patiently(context, problem, |context| context.within_limits(polyhedra))
}

/// Runs `work`, which stopwatches may keep from ending.
pub fn patiently<T>(
    context: &mut Context,
    problem: &Problem,
    work: impl FnOnce(&mut Context) -> Result<T, Halt>,
) -> Result<T, Halt> {
    if !problem.has_stopwatches() || context.monitor.time_left().is_some() {
        return work(context);
    }
    match context.for_a_turn(PATIENCE + 4 * context.monitor.elapsed(), work) {
        Err(Halt::TurnIsOver) => Err(Halt::unknown(ENDLESS)),
        concluded => concluded,
    }
}

/// The proof that the goal can be reached; or else by how much the bounds were off with which it could not.
pub type Reached = Result<Proof, Option<Delta>>;

/// In the limit, a search with loosened bounds that finds nothing is a proof. The looser they are, the sooner it has seen
/// all that errors can add up to; so δ begins large, and falls whenever it gets to something that the limit may not.
pub fn reach(context: &mut Context, problem: &Problem, semantics: Semantics) -> Result<Reached, Halt> {
    let scale = scales(problem, semantics)?.pop().map_or(Scale::EXACT, |(_, scale)| scale);
    if scale.is_drift() && (problem.has_differences() || problem.goal.mentions_deadlock()) {
        return Err(Halt::Stuck(SUSPECT));
    }
    let slack = problem.smallest_constant();
    for unit in UNITS {
        let scale = if scale.is_limit { Scale { unit, slack, ..scale } } else { scale };
        context.monitor.begin_search(semantics);
        let prove = |search: &Search, hit: Hit| {
            Proof::of(problem, search.witness(hit.node, Claim::Goal(None))).map(Break)
        };
        match Search::new(problem, scale, Vec::new()).run(context, prove) {
            Ok(Some(proof)) => return Ok(Ok(proof)),
            Ok(None) => {
                return Ok(Err(
                    (scale != Scale::EXACT).then(|| Delta::new(scale.slack as u32, scale.unit as u32))
                ));
            }
            Err(Halt::Refuted(_) | Halt::Stuck(_)) if scale.is_limit => {}
            Err(halt) => return Err(halt),
        }
    }
    Err(Halt::Stuck(SUSPECT))
}

/// With exact clocks: the values of the `amounts` where the goal of `problem` is met, as far as they are `wanted`.
/// For `sup` and `inf`, also a run to the first extreme.
pub fn values(
    context: &mut Context,
    problem: &Problem,
    wanted: Wanted,
    amounts: &[Amount],
) -> Result<(Vec<Values>, Option<Proof>), Halt> {
    // The bounds of a problem that measures keep all that it needs.
    let exact =
        amounts.iter().filter(|_| problem.measures.is_empty()).flat_map(|amount| [amount.left, amount.right]);
    let mut search = Search::new(problem, Scale::EXACT, exact.collect());
    let mut values: Vec<_> = amounts.iter().map(|amount| Values::new(amount.is_integer())).collect();
    let (upwards, stepper, mut best) = (wanted != Wanted::Infimum, &mut Stepper::new(&problem.network), None);
    context.monitor.begin_search(Semantics::Standard);
    search.run(context, |search, Hit { node, state, part }| {
        for (position, (amount, values)) in amounts.iter().zip(&mut values).enumerate() {
            let offset = stepper.value(&amount.offset, state).map_err(|_| search.fault(node, None))?;
            let [left, right] = [amount.left, amount.right].map(|clock| &search.graph.clocks[clock.index()]);
            let reaches = [part.supremum(&(right - left)), part.supremum(&(left - right))];
            let (own, before) = (reaches[usize::from(upwards)].clone(), values.reach(upwards).cloned());
            values.add(shifted(reaches, offset));
            if position == 0 && values.reach(upwards) > before.as_ref() {
                best = Some((node, own));
            }
        }
        let is_final = wanted != Wanted::Bounds
            && values.iter().all(|values| values.reach(upwards) == Some(&Supremum::Infinite));
        Ok(if is_final { Break(()) } else { Continue(()) })
    })?;
    let best = best.filter(|_| wanted != Wanted::Bounds);
    let witness =
        best.map(|(node, reach)| search.witness(node, Claim::Goal(near(&amounts[0], upwards, &reach))));
    Ok((values, witness.map(|witness| Proof::of(problem, witness)).transpose()?))
}

/// That the clocks of `amount` come within a unit of their `reach`. A trace then gets as near as it can.
fn near(amount: &Amount, upwards: bool, reach: &Supremum) -> Option<Atom> {
    let Supremum::Finite { value, .. } = reach else { return None };
    let (left, right) = if upwards { (amount.right, amount.left) } else { (amount.left, amount.right) };
    let value = (Rational::ONE - value).floor().whole()?;
    Some(Atom { left, right, is_strict: true, value })
}
