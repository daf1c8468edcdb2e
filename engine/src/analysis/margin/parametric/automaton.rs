//! A network as one flat automaton: its discrete states, each on at most one cycle, and each cycle resetting every clock.

use driftzone_model::{ClockId, Network, Reset};
use hashbrown::HashMap;

use super::matrix::{Matrix, Viewpoint};
use super::{Affine, ParametricBound};
use crate::drift::tarjan;
use crate::semantics::{Atom, RunError, Stay, Stepper, Transitions};

const MOST_NODES: usize = 200;
const MOST_CLOCKS: usize = 8;

pub struct Automaton {
    pub nodes: Vec<Node>,
    pub initial: Vec<usize>,
    /// With the reference clock.
    pub clocks: usize,
}

pub struct Node {
    pub state: Vec<i32>,
    pub moves: Vec<Move>,
    invariant: Vec<ParametricBound>,
    can_delay: bool,
    /// The move that stays on its cycle, if it is on one.
    onward: Option<usize>,
}

pub struct Move {
    pub target: usize,
    guard: Vec<ParametricBound>,
    resets: Vec<Reset>,
}

impl Automaton {
    pub fn new(network: &Network) -> Result<Self, String> {
        let features = network.features;
        if features.priorities
            || features.timed_receivers
            || features.differences
            || !network.copies.is_empty()
        {
            return Err("it has priorities, timed receivers, clock differences or copied clocks".to_owned());
        }
        if network.clocks.len() > MOST_CLOCKS + 1 {
            return Err(format!("it has over {MOST_CLOCKS} clocks"));
        }
        let mut automaton = Self::explore(network).map_err(|fault| fault.to_string())?;
        if automaton.nodes.len() > MOST_NODES {
            return Err(format!("it has over {MOST_NODES} discrete states"));
        }
        let nodes = &mut automaton.nodes;
        let component =
            tarjan::components(nodes.len(), |node| nodes[node].moves.iter().map(|step| step.target));
        for (index, node) in nodes.iter_mut().enumerate() {
            let mut inside =
                (0..node.moves.len()).filter(|&step| component[node.moves[step].target] == component[index]);
            node.onward = inside.next();
            if inside.next().is_some() {
                return Err("it is not flat: a discrete state lies on two cycles".to_owned());
            }
        }
        for cycle in
            (0..automaton.nodes.len()).map(|node| automaton.cycle(node)).filter(|cycle| !cycle.is_empty())
        {
            let is_reset = |clock| {
                cycle.iter().flat_map(|(_, step)| &step.resets).any(|reset| reset.clock.index() == clock)
            };
            if let Some(clock) = (1..automaton.clocks).find(|&clock| !is_reset(clock)) {
                return Err(format!("a cycle does not reset {}", network.clocks[clock]));
            }
        }
        Ok(automaton)
    }

    /// The zone after the delay in `node`.
    pub fn wait(&self, node: usize, entered: Matrix, view: &Viewpoint) -> Option<Matrix> {
        let Node { invariant, can_delay, .. } = &self.nodes[node];
        let mut zone = entered.constrain(invariant, view)?;
        if *can_delay {
            zone.up();
        }
        zone.constrain(invariant, view)
    }

    /// The zone with which `step` enters its target.
    pub fn fire(&self, step: &Move, zone: Matrix, view: &Viewpoint) -> Option<Matrix> {
        let mut zone = zone.constrain(&step.guard, view)?;
        step.resets.iter().for_each(|reset| zone.set(reset.clock, Some(reset.value.into())));
        zone.constrain(&self.nodes[step.target].invariant, view)
    }

    /// νPre and νPost of the cycle at `node`, unless there is none or they are empty.
    pub fn fixpoints(&self, node: usize, view: &Viewpoint) -> Option<(Matrix, Matrix)> {
        let cycle = Some(self.cycle(node)).filter(|cycle| !cycle.is_empty())?;
        let fixpoint = |round: &dyn Fn(Matrix) -> Option<Matrix>| {
            let mut zone = Matrix::universe(self.clocks);
            // By Lemma 2, what has not settled by then is going to be empty.
            for _ in 0..=self.clocks.pow(2) {
                let next = round(zone.clone())?;
                if next.includes(&zone, view) {
                    return Some(next);
                }
                zone = next;
            }
            None
        };
        let post = fixpoint(&|zone| {
            cycle
                .iter()
                .try_fold(zone, |zone, &(node, step)| self.fire(step, self.wait(node, zone, view)?, view))
        })?;
        let pre = fixpoint(&|zone| {
            cycle.iter().try_rfold(zone, |zone, &(node, step)| self.back(node, step, zone, view))
        })?;
        Some((pre, post))
    }

    /// The zones with which `node` must be entered for `step` to lead into `zone`.
    fn back(&self, node: usize, step: &Move, zone: Matrix, view: &Viewpoint) -> Option<Matrix> {
        let mut zone = zone.constrain(&self.nodes[step.target].invariant, view)?;
        for &Reset { clock, value, .. } in step.resets.iter().rev() {
            let exactly =
                |left, right, constant| ParametricBound { left, right, bound: Affine { constant, slope: 0 } };
            let value = i64::from(value);
            zone = zone.constrain(
                &[exactly(clock, ClockId::ZERO, value), exactly(ClockId::ZERO, clock, -value)],
                view,
            )?;
            zone.set(clock, None);
        }
        let Node { invariant, can_delay, .. } = &self.nodes[node];
        zone = zone.constrain(&step.guard, view)?.constrain(invariant, view)?;
        if *can_delay {
            zone.down(view);
        }
        zone.constrain(invariant, view)
    }

    /// The moves from `start` round to it, each with its source.
    fn cycle(&self, start: usize) -> Vec<(usize, &Move)> {
        let onward = |node: usize| Some((node, &self.nodes[node].moves[self.nodes[node].onward?]));
        std::iter::successors(onward(start), |(_, step)| onward(step.target).filter(|_| step.target != start))
            .collect()
    }

    /// The discrete states that can be reached if clocks are ignored, or a few too many of them.
    fn explore(network: &Network) -> Result<Self, RunError> {
        let (mut stepper, mut transitions, mut guard) =
            (Stepper::new(network), Transitions::default(), Vec::new());
        let (mut automaton, mut numbers) =
            (Self { nodes: Vec::new(), initial: Vec::new(), clocks: network.clocks.len() }, HashMap::new());
        let mut enter = |nodes: &mut Vec<Node>, stepper: &mut Stepper, state: Vec<i32>| {
            let mut stay = Stay::default();
            Ok::<_, RunError>(stepper.enter(&state, &mut stay)?.then(|| {
                *numbers.entry(state.clone()).or_insert_with(|| {
                    let (invariant, can_delay) = (loosened(&stay.invariant), stay.can_delay);
                    nodes.push(Node { state, moves: Vec::new(), invariant, can_delay, onward: None });
                    nodes.len() - 1
                })
            }))
        };
        for state in network.initial_states() {
            automaton.initial.extend(enter(&mut automaton.nodes, &mut stepper, state)?);
        }
        for node in 0..MOST_NODES {
            let Some(source) = automaton.nodes.get(node).map(|node| node.state.clone()) else { break };
            stepper.enumerate(&source, &mut transitions)?;
            for edges in (0..transitions.len()).map(|choice| transitions.get(choice)) {
                let (mut state, mut resets) = (source.clone(), Vec::new());
                stepper.guard(edges, &source, &mut guard)?;
                if stepper.fire(edges, &mut state, &mut resets)?
                    && let Some(target) = enter(&mut automaton.nodes, &mut stepper, state)?
                {
                    automaton.nodes[node].moves.push(Move { target, guard: loosened(&guard), resets });
                }
            }
        }
        Ok(automaton)
    }
}

fn loosened(atoms: &[Atom]) -> Vec<ParametricBound> {
    let bound = |&Atom { left, right, value, .. }| ParametricBound {
        left,
        right,
        bound: Affine { constant: value, slope: 1 },
    };
    atoms.iter().map(bound).collect()
}
