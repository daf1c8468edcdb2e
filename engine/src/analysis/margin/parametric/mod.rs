//! The reachable zones of a flat automaton for all δ at once: Algorithm 2 of Jaubert and Reynier, "Quantitative
//! Robustness Analysis of Flat Timed Automata".
//!
//! The algorithm is run on bounds k + b·δ for one δ, or for the δ just above one. Every comparison notes where it
//! would come out otherwise, so the result holds up to there, and the next run starts from that point.

mod automaton;
mod matrix;

use automaton::Automaton;
use driftzone_model::{ClockId, Network};
use matrix::{Matrix, Side, Viewpoint};

use super::fraction::{Fraction, narrowed};
use crate::options::Delta;

const MOST_INTERVALS: usize = 1000;
const MOST_ZONES: usize = 5000;

/// `constant + slope·δ`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Affine {
    pub constant: i64,
    pub slope: i64,
}

/// `left − right ≤ bound`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct ParametricBound {
    pub left: ClockId,
    pub right: ClockId,
    pub bound: Affine,
}

/// Clock values that can be reached in one discrete state, for each δ of an interval.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParametricZone {
    /// The discrete state.
    pub state: Vec<i32>,
    /// The start of the interval, and whether it belongs to it.
    pub from: (Delta, bool),
    /// Its end likewise, if it has one.
    pub to: Option<(Delta, bool)>,
    /// Those that define the zone, given that no clock is negative.
    pub bounds: Vec<ParametricBound>,
}

/// For each δ, the zones whose intervals hold it are together all that can be reached.
/// An error says why the network is beyond the algorithm.
pub fn parametric_zones(network: &Network) -> Result<Vec<ParametricZone>, String> {
    if !network.stopwatches.is_empty() || !network.observers.is_empty() {
        return Err("parametric zones cannot hold stopwatches".to_owned());
    }
    let automaton = Automaton::new(network)?;
    let (mut zones, mut delta) = (Vec::<ParametricZone>::new(), Fraction::ZERO);
    // The zones of the interval that ends at `delta`, each with its position in `zones`.
    let mut before: Vec<(usize, State)> = Vec::new();
    for _ in 0..MOST_INTERVALS {
        let (point, above) = (Viewpoint::new(delta, Side::At), Viewpoint::new(delta, Side::Above));
        let (here, exact) = (narrowed(delta).ok_or("a δ is too large")?, reach(&automaton, &point)?);
        let describe = |(node, zone): &State, view: &Viewpoint, from, to| ParametricZone {
            state: automaton.nodes[*node].state.clone(),
            from,
            to,
            bounds: zone.reduced(view),
        };
        let holds_here = |state: &State| exact.iter().any(|exact| covers(exact, state, &point));
        for (position, state) in &before {
            zones[*position].to = Some((here, holds_here(state)));
        }
        let mut after = Vec::new();
        for state in reach(&automaton, &above)? {
            let zone = describe(&state, &above, (here, holds_here(&state)), None);
            let is_same = |known: &ParametricZone| {
                zone.from.1 && (&known.state, &known.bounds) == (&zone.state, &zone.bounds)
            };
            match before.iter().map(|(position, _)| *position).find(|&position| is_same(&zones[position])) {
                Some(position) => {
                    zones[position].to = None;
                    after.push((position, state));
                }
                None => {
                    after.push((zones.len(), state));
                    zones.push(zone);
                }
            }
        }
        let neighbours =
            || before.iter().chain(&after).map(|(_, state)| state).filter(|state| holds_here(state));
        let apart =
            exact.iter().filter(|exact| !neighbours().any(|neighbour| covers(neighbour, exact, &point)));
        zones.extend(apart.map(|exact| describe(exact, &point, (here, true), Some((here, true)))));
        let Some(next) = above.horizon() else {
            zones.sort_by(|a, b| {
                a.state.cmp(&b.state).then(a.from.0.cmp(&b.from.0)).then(b.from.1.cmp(&a.from.1))
            });
            return Ok(zones);
        };
        (delta, before) = (next, after);
    }
    Err(format!("the zones change at over {MOST_INTERVALS} values of δ"))
}

/// A node of the automaton, and a zone there.
type State = (usize, Matrix);

fn covers(larger: &State, smaller: &State, view: &Viewpoint) -> bool {
    larger.0 == smaller.0 && larger.1.includes(&smaller.1, view)
}

/// The largest zones that can be reached, each with the delay that follows it.
///
/// A cycle that some smaller δ already lets go on for ever has slack in every round. Whoever meets its νPre
/// then reaches all of its νPost (Lemma 3). At the least such δ it has none, and the rounds are followed one by one.
fn reach(automaton: &Automaton, view: &Viewpoint) -> Result<Vec<State>, String> {
    let fixpoints: Vec<_> = (0..automaton.nodes.len())
        .map(|node| {
            automaton
                .fixpoints(node, view)
                .filter(|_| view.also_below(|view| automaton.fixpoints(node, view).is_some()))
        })
        .collect();
    let mut waiting: Vec<State> =
        automaton.initial.iter().map(|&node| (node, Matrix::zero(automaton.clocks))).collect();
    let mut passed: Vec<State> = Vec::new();
    for _ in 0..MOST_ZONES {
        let Some((node, entered)) = waiting.pop() else { return Ok(passed) };
        let Some(state) = automaton.wait(node, entered.clone(), view).map(|zone| (node, zone)) else {
            continue;
        };
        if passed.iter().any(|known| covers(known, &state, view)) {
            continue;
        }
        let successors = automaton.nodes[node].moves.iter();
        waiting.extend(
            successors.filter_map(|step| Some((step.target, automaton.fire(step, state.1.clone(), view)?))),
        );
        let stable = fixpoints[node].iter().filter(|(pre, _)| pre.meets(&entered, view));
        waiting.extend(stable.map(|(_, post)| (node, post.clone())));
        passed.retain(|known| !covers(&state, known, view));
        passed.push(state);
    }
    Err(format!("there are over {MOST_ZONES} zones for one δ; are all clocks bounded?"))
}
