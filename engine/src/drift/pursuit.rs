//! From a scout's run, which has a small but fixed drift, to a witness for every drift.
//!
//! Whenever the run has closed a cycle, AllSZones is asked about it, and the run goes on from the stable
//! zone. If the rest is feasible from there with exact bounds, that is a witness.

use hashbrown::HashSet;

use super::all_stable_zones::{History, StableZone};
use super::seeds::Leg;
use crate::semantics::{Choices, Error, Problem, Seed, Stepper};

/// A leg that has no stable zone is examined again when it has grown by one part in so many.
const GROWTH: usize = 8;

/// Cuts the `run` from the `initial` state into legs, and returns them with the choices that are left.
pub fn pursue(
    problem: &Problem,
    initial: &[i32],
    run: &[u32],
    mut all_stable_zones: impl FnMut(History) -> Result<Vec<StableZone>, Error>,
) -> Result<(Vec<Leg>, Vec<u32>), Error> {
    let network = &problem.network;
    let (mut legs, mut start, mut due) = (Vec::<Leg>::new(), 0, 0);
    for end in cycle_ends(problem, initial, run)? {
        if end < due {
            continue;
        }
        let seed =
            legs.last().map_or_else(|| Seed::at_zero(initial.to_vec(), network), |leg| leg.stable.clone());
        let found = all_stable_zones(History { id: 0, seed, choices: run[start..end].to_vec() })?;
        match found.into_iter().find(|zone| {
            zone.extension.is_empty() && zone.cycle_length <= end - start && zone.seed.fits(network)
        }) {
            Some(zone) => {
                legs.push(Leg {
                    choices: run[start..end].to_vec(),
                    cycle_length: zone.cycle_length,
                    stable: zone.seed,
                });
                start = end;
            }
            None => due = end + (end - start) / GROWTH,
        }
    }
    Ok((legs, run[start..].to_vec()))
}

/// Cuts `run` each time that it comes back to a discrete state that it has been in since the last cut.
fn cycle_ends(problem: &Problem, initial: &[i32], run: &[u32]) -> Result<Vec<usize>, Error> {
    let (mut stepper, mut choices) = (Stepper::of(problem), Choices::default());
    let (mut state, mut visited, mut ends) = (initial.to_vec(), HashSet::new(), Vec::new());
    for (taken, &choice) in (1..).zip(run) {
        visited.insert(state.clone());
        stepper.list(&state, &mut choices)?;
        stepper.take(&choices, choice as usize, &mut state, &mut Vec::new())?;
        if visited.contains(&state) {
            visited.clear();
            ends.push(taken);
        }
    }
    Ok(ends)
}
