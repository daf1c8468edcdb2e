//! From a scout's run, which has a small but fixed drift, to a witness for every drift.
//!
//! Whenever the run has closed a cycle, AllSZones is asked about it, and the run goes on from the stable
//! zone. If the rest is feasible from there with exact bounds, that is a witness.

use hashbrown::HashSet;

use super::all_stable_zones::History;
use super::partition::Dealer;
use crate::analysis::Error;
use crate::search::Cluster;
use crate::semantics::{Problem, Scale, Seed, Stepper, Transitions};
use crate::witness::{Claim, Leg, Replay, Witness};

/// After so many cycles in a row without a stable zone, the rest of the run is taken as it is.
const PATIENCE: usize = 256;
const MOST_CYCLES: usize = 8;

pub fn pursue(
    problem: &Problem,
    scale: &Scale,
    (initial, run): &(Vec<i32>, Vec<u32>),
    dealer: &mut Dealer,
    cluster: &mut dyn Cluster,
) -> Result<Option<Witness>, Error> {
    let network = &*problem.network;
    let (mut legs, mut start, mut fruitless) = (Vec::<Leg>::new(), 0, 0);
    for end in cycle_ends(problem, initial, run)? {
        let seed =
            legs.last().map_or_else(|| Seed::at_zero(initial.clone(), network), |leg| leg.stable.clone());
        let history = History { id: 0, seed, choices: run[start..end].to_vec() };
        let found = cluster.all_stable_zones(dealer.deal(network, vec![history], MOST_CYCLES)?)?;
        match found.into_iter().find(|zone| {
            zone.extension.is_empty() && zone.cycle_length <= end - start && zone.seed.fits(network)
        }) {
            Some(zone) => {
                legs.push(Leg {
                    choices: run[start..end].to_vec(),
                    cycle_length: zone.cycle_length,
                    stable: zone.seed,
                });
                (start, fruitless) = (end, 0);
            }
            None if fruitless == PATIENCE => break,
            None => fruitless += 1,
        }
    }
    let witness =
        Witness { start: initial.clone(), legs, tail: run[start..].to_vec(), claim: Claim::Goal(None) };
    let replay = witness.replay(problem, scale, true)?;
    tracing::debug!(
        steps = run.len(),
        stable_zones = witness.legs.len(),
        ?replay,
        "a scout reached the goal"
    );
    Ok((replay == Replay::Goal).then_some(witness))
}

/// Cuts `run` each time that it comes back to a discrete state that it has been in since the last cut.
fn cycle_ends(problem: &Problem, initial: &[i32], run: &[u32]) -> Result<Vec<usize>, Error> {
    let (mut stepper, mut transitions) = (Stepper::new(&problem.network), Transitions::default());
    let (mut state, mut visited, mut ends) = (initial.to_vec(), HashSet::new(), Vec::new());
    for (taken, &choice) in (1..).zip(run) {
        visited.insert(state.clone());
        stepper.enumerate(&state, &mut transitions)?;
        stepper.fire(transitions.get(choice as usize), &mut state, &mut Vec::new())?;
        if visited.contains(&state) {
            visited.clear();
            ends.push(taken);
        }
    }
    Ok(ends)
}
