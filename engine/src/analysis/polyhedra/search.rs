//! Breadth-first search of the polyhedra, on one thread. The first way that it finds to a state is a shortest one.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use driftzone_model::ClockId;
use hashbrown::HashMap;

use super::graph::Graph;
use crate::analysis::proof::Proof;
use crate::linear::{Polyhedron, Simplex};
use crate::search::{Context, Counts, Halt, Statistics};
use crate::semantics::{Choices, Path, Problem, Scale, Stay, Stepper};
use crate::witness::{Claim, Witness};

pub struct Search<'a> {
    problem: &'a Problem,
    scale: Scale,
    pub graph: Graph<'a>,
    /// The clocks whose every value matters.
    exact: Vec<ClockId>,
    nodes: Vec<Node>,
    /// For each discrete state, the nodes that no other includes.
    passed: HashMap<Vec<i32>, Vec<usize>>,
    waiting: VecDeque<usize>,
    counts: Counts,
}

struct Node {
    state: Vec<i32>,
    /// With its simplex. `None` once a later one includes it.
    polyhedron: Option<(Polyhedron, Simplex)>,
    /// The node before, and the choice there.
    origin: Option<(usize, u32)>,
    /// The transitions that lead to it.
    depth: usize,
}

/// Some valuations at which a node meets the goal.
pub struct Hit<'a> {
    pub node: usize,
    pub state: &'a [i32],
    pub part: Polyhedron,
}

impl<'a> Search<'a> {
    pub fn new(problem: &'a Problem, scale: Scale, exact: Vec<ClockId>) -> Self {
        let (graph, nodes, passed, waiting) =
            (Graph::new(problem, scale), Vec::new(), HashMap::new(), VecDeque::new());
        Self { problem, scale, graph, exact, nodes, passed, waiting, counts: Counts::default() }
    }

    /// Shows `visit` wherever the goal is met, until that breaks off or there is no more.
    pub fn run<T>(
        &mut self,
        context: &mut Context,
        mut visit: impl FnMut(&Self, Hit) -> Result<ControlFlow<T>, Halt>,
    ) -> Result<Option<T>, Halt> {
        let network = &self.problem.network;
        for state in network.initial_states() {
            if Stepper::new(network).enter(&state, &mut Stay::default())? {
                self.add(
                    Polyhedron::origin(network.clocks.len() - 1),
                    &Path::new(self.problem, &state, &[])?,
                    None,
                );
            }
        }
        let mut found = Ok(ControlFlow::Continue(()));
        while let (Ok(ControlFlow::Continue(())), Some(node)) = (&found, self.waiting.pop_front()) {
            (self.counts.discrete, self.counts.waiting) =
                (self.passed.len() as u64, self.waiting.len() as u64);
            found = context.monitor.check(&[self.counts], 0).and_then(|()| self.expand(node, &mut visit));
        }
        context.record(Statistics::of(&[self.counts], 0));
        found.map(ControlFlow::break_value)
    }

    /// The way to `node`.
    pub fn witness(&self, mut node: usize, claim: Claim) -> Witness {
        let mut tail = Vec::new();
        while let Some((parent, choice)) = self.nodes[node].origin {
            tail.push(choice);
            node = parent;
        }
        tail.reverse();
        Witness { start: self.nodes[node].state.clone(), legs: Vec::new(), tail, claim, scale: self.scale }
    }

    fn expand<T>(
        &mut self,
        node: usize,
        visit: &mut impl FnMut(&Self, Hit) -> Result<ControlFlow<T>, Halt>,
    ) -> Result<ControlFlow<T>, Halt> {
        let Node { state, polyhedron: Some((polyhedron, _)), .. } = &self.nodes[node] else {
            return Ok(ControlFlow::Continue(()));
        };
        let (state, polyhedron) = (&state.clone(), polyhedron.clone());
        let (stepper, mut choices) = (&mut Stepper::new(&self.problem.network), Choices::default());
        let Ok(goal) = stepper.formula(&self.problem.goal, state) else { return Err(self.fault(node, None)) };
        // In the limit the goal is loosened too, so that it has all the readings that meet it.
        let bound = if self.scale.is_limit { Scale::bound } else { Scale::query_bound };
        for part in polyhedron.clone().split(&self.graph.condition(&goal, bound)) {
            if let found @ ControlFlow::Break(_) = visit(self, Hit { node, state, part })? {
                return Ok(found);
            }
        }
        if stepper.list(state, &mut choices).is_err() {
            return Err(self.fault(node, None));
        }
        let here = Path::new(self.problem, state, &[])?;
        for choice in 0..choices.len() {
            let mut path = here.clone();
            if !path.take(stepper, &choices, choice) && path.fault.is_none() {
                continue;
            }
            for mut part in self.graph.guarded(&polyhedron, &path.steps[0]) {
                if path.fault.is_some() {
                    return Err(self.fault(node, Some(choice as u32)));
                }
                self.graph.reset(&mut part, &path.steps[0]);
                self.add(part, &path, Some((node, choice as u32)));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// The fault at `node`, or in a `choice` there, unless no run leads to it.
    pub fn fault(&self, node: usize, choice: Option<u32>) -> Halt {
        let mut witness = self.witness(node, Claim::Fault);
        witness.tail.extend(choice);
        Proof::fault(self.problem, witness)
    }

    /// Takes in the end of `path`, as it is `entered`.
    fn add(&mut self, entered: Polyhedron, path: &Path, origin: Option<(usize, u32)>) {
        let Self { nodes, counts, .. } = self;
        let (parent, depth) = origin.map_or((0, 0), |(parent, _)| (parent, nodes[parent].depth + 1));
        for mut polyhedron in self.graph.enter(entered, &path.last, &path.last_stay, &self.exact) {
            counts.generated += 1;
            let (known, points) = (self.passed.entry_ref(&path.last[..]).or_default(), polyhedron.simplex());
            if known
                .iter()
                .flat_map(|&node| &nodes[node].polyhedron)
                .any(|(known, _)| known.includes(&points))
            {
                continue;
            }
            polyhedron.minimise();
            known.retain(|&node| {
                // One that waits may be the shorter way.
                let may_go = node <= parent || nodes[node].depth == depth;
                let covered =
                    nodes[node].polyhedron.take_if(|(_, known)| may_go && polyhedron.includes(known));
                counts.stored -= u64::from(covered.is_some());
                counts.bytes -= covered.as_ref().map_or(0, bytes) as u64;
                covered.is_none()
            });
            counts.stored += 1;
            let points = polyhedron.simplex();
            let polyhedron = (polyhedron, points);
            counts.bytes += (bytes(&polyhedron) + size_of::<Node>() + size_of_val(&path.last[..])) as u64;
            known.push(nodes.len());
            self.waiting.push_back(nodes.len());
            nodes.push(Node { state: path.last.clone(), polyhedron: Some(polyhedron), origin, depth });
        }
    }
}

/// The rows of a simplex are about twice as long as its inequalities.
fn bytes((polyhedron, _): &(Polyhedron, Simplex)) -> usize {
    3 * polyhedron.bytes()
}
