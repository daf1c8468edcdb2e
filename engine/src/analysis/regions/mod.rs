//! Puri's algorithm, as De Wulf, Doyen, Markey and Raskin give it ("Robustness and Implementability of
//! Timed Automata", Algorithm 1): to the reachable regions add every strongly connected component
//! that touches them, and search on. It shares no zone code, so it can serve as that code's oracle.
//!
//! Puri assumes that every cycle resets every clock. Here a component counts only if time diverges in
//! it: it has a delay, and each clock is reset in it or above its largest constant throughout.
//!
//! Invariant: under drift the reached set is closed, so a region touches it exactly when one of the
//! region's corners has been reached.

mod graph;
mod region;

use graph::RegionGraph;
use hashbrown::{HashMap, HashSet};
use region::MOST_CLOCKS;

use crate::drift::tarjan;
use crate::options::Semantics;
use crate::search::{Context, Counts, Halt, Monitor, Statistics};
use crate::semantics::{Detail, Focus, Problem, Scale};

/// Whether the goal can be reached.
pub fn is_reachable(context: &mut Context, problem: &Problem, semantics: Semantics) -> Result<bool, Halt> {
    let scale = match semantics {
        Semantics::Standard => Scale::EXACT,
        Semantics::Drift => Scale::CLOSED,
        Semantics::Enlarged(delta) => Scale::enlarged(delta),
        Semantics::Guards => {
            let reason = "the region engine decides `guards` only for a given `--delta`";
            return Err(Halt::Unsupported(reason.to_owned()));
        }
    };
    // The regions have closed bounds. What strict ones rule out under drift, the discrete states remember.
    let remembers = semantics == Semantics::Drift
        && (problem.network.features.strict_bounds || problem.has_timed_conditions());
    let detail = if remembers { Detail::Readings } else { Detail::Transitions };
    let problem = &problem.focused(Focus { detail, ..Focus::default() });
    let mut puri = Puri {
        graph: RegionGraph::new(problem, scale)?,
        monitor: &mut context.monitor,
        reached: HashSet::new(),
        corners: Vec::new(),
        component: Vec::new(),
        divergent: HashMap::new(),
        added: 0,
    };
    let outcome = puri.run(semantics == Semantics::Drift);
    let states: HashSet<usize> = puri.reached.iter().map(|&node| puri.graph.nodes[node].state).collect();
    let statistics = Statistics {
        discrete_states: states.len() as u64,
        stored_states: puri.reached.len() as u64,
        generated_states: puri.graph.nodes.len() as u64,
        stable_zones: puri.added,
        ..Statistics::default()
    };
    context.record(statistics);
    outcome
}

struct Puri<'a, 'w> {
    graph: RegionGraph<'a>,
    monitor: &'a mut Monitor<'w>,
    /// J* in the paper.
    reached: HashSet<usize>,
    /// Reached corners whose surroundings have not been looked at.
    corners: Vec<usize>,
    /// The component of each node that has been classified.
    component: Vec<usize>,
    /// The members of each component in which time diverges, until it is added.
    divergent: HashMap<usize, Vec<usize>>,
    added: u64,
}

impl Puri<'_, '_> {
    fn run(&mut self, drifts: bool) -> Result<bool, Halt> {
        let mut frontier = self.graph.initial()?;
        while !frontier.is_empty() {
            if self.search(frontier, drifts)? {
                return Ok(true);
            }
            let touching = self.touching();
            if touching.is_empty() {
                break;
            }
            self.classify()?;
            let components: Vec<_> =
                touching.iter().filter_map(|&node| self.divergent.remove(&self.component[node])).collect();
            let is_new = |members: &&Vec<usize>| !self.reached.contains(&members[0]);
            self.added += components.iter().filter(is_new).count() as u64;
            frontier = components.concat();
        }
        Ok(false)
    }

    /// Reaches everything that follows from `frontier`, with its boundary if that is `closed`, or until it meets the goal.
    /// Returns whether it has.
    fn search(&mut self, mut frontier: Vec<usize>, closed: bool) -> Result<bool, Halt> {
        while let Some(node) = frontier.pop() {
            if !self.reached.insert(node) {
                continue;
            }
            if self.graph.is_goal(node)? {
                return Ok(true);
            }
            self.expand(node)?;
            let graph::Node { state, region, arcs, fault, .. } = &self.graph.nodes[node];
            fault.clone().map_or(Ok(()), Err)?;
            frontier.extend(arcs.iter().map(|arc| arc.target));
            if closed {
                let (state, region, largest) = (*state, *region, self.graph.largest);
                frontier.extend(region.facets(&largest).filter_map(|facet| self.graph.node(state, facet)));
                self.corners.extend(region.is_corner().then_some(node));
            }
        }
        Ok(false)
    }

    /// The nodes around the corners that were reached since the last call.
    fn touching(&mut self) -> Vec<usize> {
        let mut touching = Vec::new();
        for corner in std::mem::take(&mut self.corners) {
            let graph::Node { state, region, .. } = self.graph.nodes[corner];
            touching.extend(
                region.star(&self.graph.largest).into_iter().filter_map(|near| self.graph.node(state, near)),
            );
        }
        touching
    }

    /// Completes the graph and finds the components of its new part, which the old part cannot reach.
    fn classify(&mut self) -> Result<(), Halt> {
        let first = self.component.len();
        let mut next = first;
        while next < self.graph.nodes.len() {
            self.expand(next)?;
            next += 1;
        }
        let new = &self.graph.nodes[first..];
        let numbers = tarjan::components(new.len(), |node| {
            new[node].arcs.iter().filter_map(|arc| arc.target.checked_sub(first))
        });
        self.component.extend(numbers.iter().map(|number| first + number));
        let mut members: HashMap<usize, Vec<usize>> = HashMap::new();
        (first..next).for_each(|node| members.entry(self.component[node]).or_default().push(node));
        members.retain(|_, members| self.diverges(members));
        self.divergent.extend(members);
        Ok(())
    }

    fn diverges(&self, members: &[usize]) -> bool {
        let (nodes, component) = (&self.graph.nodes, self.component[members[0]]);
        let inner = || {
            members
                .iter()
                .flat_map(|&node| &nodes[node].arcs)
                .filter(|arc| self.component[arc.target] == component)
        };
        let resets = inner().fold(0, |set, arc| set | arc.resets);
        let progresses = |clock| resets >> clock & 1 == 1 || nodes[members[0]].region.is_above(clock);
        inner().any(|arc| arc.is_delay) && (0..MOST_CLOCKS).all(progresses)
    }

    fn expand(&mut self, node: usize) -> Result<(), Halt> {
        if node.is_multiple_of(4096) {
            let (stored, generated) = (self.reached.len() as u64, self.graph.nodes.len() as u64);
            let bytes = generated * 2 * size_of::<graph::Node>() as u64;
            self.monitor.check(&[Counts { stored, generated, bytes, ..Counts::default() }], self.added)?;
        }
        Ok(self.graph.expand(node)?)
    }
}
