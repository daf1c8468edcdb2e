//! The region graph, built as far as it is asked for.

use std::cmp::Ordering;

use driftzone_model::{ClockId, Reset};
use hashbrown::HashMap;

use super::region::{Largest, MOST_CLOCKS, Region};
use crate::semantics::{Atom, Choices, Error, Problem, RunError, Scale, Stay, Stepper};
use crate::zone_graph::largest_constants;

const MOST_REGIONS: usize = 2_000_000;

#[derive(Clone, Copy)]
pub struct Arc {
    pub target: usize,
    pub is_delay: bool,
    /// A bit for each clock that it resets.
    pub resets: u8,
}

pub struct Node {
    /// Its discrete state's number.
    pub state: usize,
    pub region: Region,
    pub arcs: Vec<Arc>,
    /// It matters only if the node turns out to be reachable.
    pub fault: Option<RunError>,
    pub is_expanded: bool,
}

pub struct RegionGraph<'a> {
    problem: &'a Problem,
    stepper: Stepper<'a>,
    scale: Scale,
    pub largest: Largest,
    states: Vec<(Vec<i32>, Stay)>,
    state_numbers: HashMap<Vec<i32>, Option<usize>>,
    pub nodes: Vec<Node>,
    node_numbers: HashMap<(usize, Region), usize>,
}

impl<'a> RegionGraph<'a> {
    pub fn new(problem: &'a Problem, scale: Scale) -> Result<Self, Error> {
        let constants = &largest_constants(problem)[1..];
        if constants.len() > MOST_CLOCKS {
            return Err(too_large(format!("{} clocks, and its limit is {MOST_CLOCKS}", constants.len())));
        }
        // One more than the guards need: the closure of "above" then still lies above every guard.
        let scaled = |&constant: &i64| constant.saturating_mul(scale.unit).saturating_add(scale.slack + 1);
        let largest = std::array::from_fn(|clock| constants.get(clock).map_or(-1, scaled));
        if largest.iter().any(|&constant| constant > MOST_REGIONS as i64) {
            return Err(too_large(format!(
                "a constant that is more than its limit of {MOST_REGIONS} regions"
            )));
        }
        Ok(Self {
            problem,
            stepper: Stepper::of(problem),
            scale,
            largest,
            states: Vec::new(),
            state_numbers: HashMap::new(),
            nodes: Vec::new(),
            node_numbers: HashMap::new(),
        })
    }

    pub fn initial(&mut self) -> Result<Vec<usize>, Error> {
        let mut nodes = Vec::new();
        for state in self.problem.network.initial_states() {
            nodes.extend(self.state(state)?.and_then(|state| self.node(state, Region::zero(&self.largest))));
        }
        Ok(nodes)
    }

    /// The node of `region` in a discrete state, unless the invariant rules it out.
    pub fn node(&mut self, state: usize, region: Region) -> Option<usize> {
        self.admits(&region, &self.states[state].1.invariant).then(|| {
            *self.node_numbers.entry((state, region)).or_insert_with(|| {
                self.nodes.push(Node { state, region, arcs: Vec::new(), fault: None, is_expanded: false });
                self.nodes.len() - 1
            })
        })
    }

    pub fn expand(&mut self, node: usize) -> Result<(), Error> {
        if self.nodes.len() > MOST_REGIONS {
            return Err(too_large(format!("more than its limit of {MOST_REGIONS} regions")));
        }
        if !std::mem::replace(&mut self.nodes[node].is_expanded, true) {
            let Node { state, region, .. } = self.nodes[node];
            let later = self.states[state]
                .1
                .can_delay
                .then(|| self.node(state, region.later(&self.largest)))
                .flatten();
            self.nodes[node].arcs.extend(later.map(|target| Arc { target, is_delay: true, resets: 0 }));
            self.nodes[node].fault = self.add_transitions(node).err();
        }
        Ok(())
    }

    pub fn is_goal(&mut self, node: usize) -> Result<bool, RunError> {
        let Node { state, region, .. } = self.nodes[node];
        let passes = |atom: &Atom| holds(&region, atom, atom.value * self.scale.unit, atom.is_strict);
        if self.problem.recall.is_none() {
            return Ok(self.stepper.formula(&self.problem.goal, &self.states[state].0)?.holds(&passes));
        }
        let targets = self.stepper.targets(self.problem, &self.states[state].0)?;
        Ok(targets.iter().any(|target| target.cell.tests.iter().all(passes)))
    }

    fn add_transitions(&mut self, node: usize) -> Result<(), RunError> {
        let Node { state, region, .. } = self.nodes[node];
        let (mut choices, mut guard, mut resets) = (Choices::default(), Vec::new(), Vec::new());
        self.stepper.list(&self.states[state].0, &mut choices)?;
        for choice in 0..choices.len() {
            self.stepper.guard_of(&choices, choice, &self.states[state].0, &mut guard)?;
            let is_free = choices
                .condition(choice)
                .is_none_or(|free| free.holds(&|atom| self.admits(&region, &[*atom])));
            if !is_free || !self.admits(&region, &guard) {
                continue;
            }
            let mut next = self.states[state].0.clone();
            if !self.stepper.take(&choices, choice, &mut next, &mut resets)? {
                continue;
            }
            let set = |region: Region, reset: &Reset| {
                region.reset(reset.clock.index() - 1, i64::from(reset.value) * self.scale.unit, &self.largest)
            };
            let region = resets.iter().fold(region, set);
            if let Some(target) = self.state(next)?.and_then(|next| self.node(next, region)) {
                let resets = resets.iter().fold(0, |set, reset| set | 1 << (reset.clock.0 - 1));
                self.nodes[node].arcs.push(Arc { target, is_delay: false, resets });
            }
        }
        Ok(())
    }

    fn state(&mut self, state: Vec<i32>) -> Result<Option<usize>, RunError> {
        if let Some(&known) = self.state_numbers.get(&state) {
            return Ok(known);
        }
        let mut stay = Stay::default();
        let number = self.stepper.arrive(&state, &mut stay)?.then_some(self.states.len());
        self.states.extend(number.map(|_| (state.clone(), stay)));
        self.state_numbers.insert(state, number);
        Ok(number)
    }

    fn admits(&self, region: &Region, atoms: &[Atom]) -> bool {
        atoms.iter().all(|atom| {
            holds(region, atom, self.scale.loosened(atom.value), atom.is_strict && !self.scale.is_closed)
        })
    }
}

/// Whether `region` satisfies `atom` with this `constant` in place of its own.
fn holds(region: &Region, atom: &Atom, constant: i64, is_strict: bool) -> bool {
    let ordering = match atom.right {
        ClockId::ZERO => region.compare(atom.left.index() - 1, constant),
        right => region.compare(right.index() - 1, -constant).reverse(),
    };
    ordering == Ordering::Less || ordering == Ordering::Equal && !is_strict
}

fn too_large(why: String) -> Error {
    Error::TooLarge(format!(
        "the model is too large for the region engine: it has {why}; use `--engine zones`"
    ))
}
