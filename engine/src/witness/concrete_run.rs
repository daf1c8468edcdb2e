//! From a witness to a concrete run.
//!
//! A witness for the limit is no run yet. It becomes one at a small, fixed δ, once each of its cycles has
//! been repeated often enough.

use driftzone_dbm::Zone;

use super::rational_timing::{in_ticks, rational_delays};
use super::replay::Witness;
use super::symbolic_run::{Claim, SymbolicRun};
use super::timing::earliest_delays;
use crate::semantics::{
    Atom, Ending, Error, Move, Path, Problem, Repetition, Scale, Snapshot, Stay, Step, Trace,
};
use crate::zone_graph::{Exact, largest_constants};

/// δ is the model's smallest constant over this, unless the run would then be too long.
const FINENESS: i64 = 20;
const MOST_MOVES: usize = 1 << 20;

/// The run that `witness` stands for, replayed on concrete values. `None` if it is too long to write out.
pub fn concrete_run(problem: &Problem, witness: &Witness) -> Result<Option<Trace>, Error> {
    for scale in scales(problem, witness) {
        let Some((choices, cycles)) = unroll(problem, witness, Exact(scale))? else { continue };
        let zone = Zone::zero(problem.network.clocks.len() - 1);
        let Some(run) =
            SymbolicRun::follow(problem, Exact(scale), &witness.start, zone, &choices, witness.claim)?
        else {
            continue;
        };
        let timing = match problem.has_stopwatches() {
            true => {
                rational_delays(problem, &run, scale, witness.claim)?.and_then(|delays| in_ticks(&delays))
            }
            false => earliest_delays(&run, Exact(scale), problem.network.clocks.len()),
        };
        let fits = |(_, finer): &(_, i64)| scale.unit.max(scale.slack).saturating_mul(*finer) < 1 << 56;
        let Some((delays, finer)) = timing.filter(fits) else { continue };
        let choices = run.path.steps.iter().map(|step| step.choice).chain([None]);
        let mut moves: Vec<Move> =
            delays.into_iter().zip(choices).map(|(delay, choice)| Move { delay, choice }).collect();
        // A transition that faults already marks the end.
        if matches!(moves[..], [.., Move { choice: None, .. }, _]) && run.path.fault.is_some() {
            moves.pop();
        }
        let scale = Scale { unit: scale.unit * finer, slack: scale.slack * finer, ..scale };
        let mut trace =
            Trace { scale, start: witness.start.clone(), moves, cycles, ending: ending(&run, witness.claim) };
        let last = trace.unfold(&problem.network)?.pop().ok_or_else(Error::broken_trail)?;
        if !run.end.holds(&|atom| last.satisfies(atom, scale.query_bound(atom))) {
            break;
        }
        if trace.ending == Ending::Deadlock && run.path.last_stay.can_delay && problem.ending.is_none() {
            wait_out(&mut trace, &run.path.last_stay, &last);
        }
        return Ok(Some(trace));
    }
    Ok(None)
}

/// A maximal run that is deadlocked at `last` still waits for as long as it may `stay`.
fn wait_out(trace: &mut Trace, stay: &Stay, last: &Snapshot) {
    let room = |atom: &Atom| {
        let bound = trace.scale.bound(atom);
        Some((bound.constant()? - last.clocks[atom.left.index()], !bound.is_strict()))
    };
    let Some((room, is_attained)) = stay.deadlines().filter_map(room).min() else {
        return;
    };
    if (last.time + room).max(trace.scale.unit) >= 1 << 52 {
        return;
    }
    // A strict bound is never met, so the run stops a tenth of a tick short of it.
    let finer = if is_attained { 1 } else { 10 };
    trace.scale = Scale { unit: trace.scale.unit * finer, slack: trace.scale.slack * finer, ..trace.scale };
    trace.moves.iter_mut().for_each(|step| step.delay *= finer);
    if let Some(end) = trace.moves.last_mut() {
        end.delay += room * finer - i64::from(!is_attained);
    }
}

/// The choices of a run that `witness` stands for, and its cycles. `None` if it is too long to write out.
pub fn unrolled(problem: &Problem, witness: &Witness) -> Result<Option<Unrolled>, Error> {
    let mut runs = scales(problem, witness).into_iter().map(|scale| unroll(problem, witness, Exact(scale)));
    runs.find_map(Result::transpose).transpose()
}

fn scales(problem: &Problem, witness: &Witness) -> Vec<Scale> {
    let searched = witness.scale;
    if !searched.is_limit {
        return vec![searched];
    }
    if witness.legs.is_empty() {
        return vec![Scale::CLOSED];
    }
    let slacks = std::iter::successors(Some(problem.smallest_constant()), |slack| {
        Some(slack * 10).filter(|&slack| slack < 1 << 36)
    });
    slacks.map(|slack| Scale { unit: FINENESS, slack, is_limit: false, ..searched }).collect()
}

type Unrolled = (Vec<u32>, Vec<Repetition>);

/// Repeats each cycle until it has nothing more to give, or the last one until the tail can follow.
fn unroll(problem: &Problem, witness: &Witness, exact: Exact) -> Result<Option<Unrolled>, Error> {
    let (network, largest) = (&*problem.network, largest_constants(problem));
    let post = |zone: Zone, steps: &[Step]| exact.normalise(&exact.post(zone, steps)?, &largest);
    let (mut choices, mut cycles) = (Vec::new(), Vec::new());
    let (mut state, mut zone) = (&witness.start, Zone::zero(network.clocks.len() - 1));
    for (number, leg) in (1..).zip(&witness.legs) {
        let (path, first) = (Path::new(problem, state, &leg.choices)?, leg.choices.len() - leg.cycle_length);
        let is_enough = |zone: &Zone| -> Result<bool, Error> {
            let follow = || {
                SymbolicRun::follow(problem, exact, &path.last, zone.clone(), &witness.tail, witness.claim)
            };
            Ok(number == witness.legs.len() && follow()?.is_some())
        };
        choices.extend(&leg.choices);
        let mut cycle =
            Repetition { start: choices.len() - leg.cycle_length, length: leg.cycle_length, rounds: 1 };
        let Some(mut current) = post(zone, &path.steps) else { return Ok(None) };
        while !is_enough(&current)? {
            match post(current.clone(), &path.steps[first..]) {
                Some(next) if next == current => break,
                Some(next) if choices.len() < MOST_MOVES => current = next,
                _ => return Ok(None),
            }
            choices.extend(&leg.choices[first..]);
            cycle.rounds += 1;
        }
        cycles.push(cycle);
        (state, zone) = (&leg.stable.state, current);
    }
    choices.extend(&witness.tail);
    Ok(Some((choices, cycles)))
}

fn ending(run: &SymbolicRun, claim: Claim) -> Ending {
    match (claim, claim.loop_start()) {
        _ if run.path.fault.is_some() => Ending::Fault,
        (_, Some(step)) => Ending::Loops(step),
        (Claim::Avoid { .. }, _) if run.path.last_stay.is_endless() => Ending::Idles,
        (Claim::Avoid { .. }, _) => Ending::Deadlock,
        _ => Ending::Goal,
    }
}
