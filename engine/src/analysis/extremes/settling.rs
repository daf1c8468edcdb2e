//! From the best score of a search to a value that is proved.

use driftzone_dbm::Bound;
use driftzone_model::{ClockId, Quantity};

use super::pumping::{Pump, pump};
use crate::analysis::proof::Proof;
use crate::analysis::values::Extreme;
use crate::search::Halt;
use crate::semantics::{Atom, Problem};
use crate::witness::{Claim, Witness};

/// A pumped witness is replayed with so many rounds, for strict bounds may allow one round and no second.
const ROUNDS: usize = 4;

/// An extreme, and the way to it.
pub type Settled = (Extreme, Option<Proof>);

/// The extreme that the best `record` of a search stands for, if its horizon was far enough to tell. One that is
/// `known` already needs no proof.
pub fn settle(
    problem: &Problem,
    quantity: &Quantity,
    record: Option<(Bound, Witness)>,
    known: Option<&Extreme>,
    largest: &[i64],
) -> Result<Option<Settled>, Halt> {
    let Some((score, mut witness)) = record else { return Ok(Some((Extreme::NoState, None))) };
    let (is_supremum, horizon, is_attained) = (problem.is_supremum, problem.horizon, !score.is_strict());
    let constant = score.constant().unwrap_or(i64::MAX);
    let extreme = Extreme::Finite { value: if is_supremum { constant } else { -constant }, is_attained };
    if known == Some(&extreme) {
        return Ok(Some((extreme, None)));
    }
    if let Quantity::Clock(clock) = *quantity {
        let (left, right) = if is_supremum { (ClockId::ZERO, clock) } else { (clock, ClockId::ZERO) };
        if is_supremum && score > Bound::at_most(horizon) {
            witness.claim = Claim::Goal(Some(Atom { left, right, is_strict: true, value: -horizon }));
            return unbounded(problem, witness, clock, largest);
        }
        if !is_supremum && score < Bound::at_most(-horizon) {
            return Ok(None);
        }
        let bound = Atom { left, right, is_strict: false, value: -constant };
        witness.claim = if is_attained { Claim::Goal(Some(bound)) } else { Claim::Approach(bound) };
    }
    Ok(Some((extreme, Some(Proof::of(problem, witness)?))))
}

fn unbounded(
    problem: &Problem,
    mut witness: Witness,
    clock: ClockId,
    largest: &[i64],
) -> Result<Option<Settled>, Halt> {
    let Some(tail) = witness.convex_tail(&problem.with_all_clocks())? else {
        return Err(Halt::Refuted(Box::new(witness)));
    };
    let skipped = witness.tail.len() + 1 - tail.steps.len();
    // The tail's bounds are closed, and with stopwatches nothing shows that drift can do what they allow.
    let may_pump = !problem.has_stopwatches() || !witness.scale.is_drift();
    match may_pump.then(|| pump(problem, tail, clock, largest)).flatten() {
        None => return Proof::of(problem, witness).map(|_| None),
        Some(Pump::Cycle(cycle)) if witness.scale.is_drift() => {
            let cycle = cycle.start + skipped..cycle.end + skipped;
            let rounds = witness.tail[cycle.clone()].repeat(ROUNDS);
            witness.tail.splice(cycle, rounds);
        }
        Some(_) => {}
    }
    Ok(Some((Extreme::Unbounded, Some(Proof::of(problem, witness)?))))
}
