//! From the histories of parked zones to AllSZones calls, dealt out over the hosts.
//!
//! No cycle leaves its strongly connected set, so the sets are independent pieces of work.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::all_stable_zones::{Call, History};
use super::tarjan;
use crate::semantics::{Choices, Error, Problem, Stepper};

/// Deals calls out, and remembers who had which marked state, for that host remembers its cycles.
pub struct Dealer {
    homes: HashMap<Vec<i32>, usize>,
    /// The calls that each host has had.
    pub loads: Vec<u64>,
}

/// A marked state, and the call for it.
pub struct Marked {
    pub state: Vec<i32>,
    pub call: Call,
}

impl Dealer {
    pub fn new(hosts: usize) -> Self {
        Self { homes: HashMap::new(), loads: vec![0; hosts] }
    }

    /// The calls for each host.
    pub fn deal(
        &mut self,
        problem: &Problem,
        histories: Vec<History>,
        most_cycles: usize,
    ) -> Result<Vec<Vec<Call>>, Error> {
        Ok(self.deal_sets(strongly_connected_sets(problem, histories, most_cycles)?))
    }

    /// The same, for marked states that are already grouped by strongly connected set.
    pub fn deal_sets(&mut self, sets: Vec<Vec<Marked>>) -> Vec<Vec<Call>> {
        let fair_share = sets.iter().map(Vec::len).sum::<usize>().div_ceil(self.loads.len());
        let mut calls = vec![Vec::new(); self.loads.len()];
        for set in sets {
            // A set stays together unless it is more than one host's share.
            let is_small = set.len() <= fair_share;
            let known = set.iter().find_map(|marked| self.homes.get(&marked.state).copied());
            let home = is_small.then(|| known.unwrap_or_else(|| self.least_loaded()));
            for Marked { state, call } in set {
                let fallback = home.unwrap_or_else(|| self.least_loaded());
                let host = *self.homes.entry(state).or_insert(fallback);
                self.loads[host] += 1;
                calls[host].push(call);
            }
        }
        calls
    }

    fn least_loaded(&self) -> usize {
        (0..self.loads.len()).min_by_key(|&host| self.loads[host]).unwrap_or(0)
    }
}

/// The marked states that lie on a cycle of their own history, grouped by strongly connected set.
fn strongly_connected_sets(
    problem: &Problem,
    histories: Vec<History>,
    most_cycles: usize,
) -> Result<Vec<Vec<Marked>>, Error> {
    let mut graph = HistoryGraph::new(problem);
    let mut marked: BTreeMap<usize, Vec<History>> = BTreeMap::new();
    for history in histories {
        let nodes = graph.walk(&history)?;
        if let Some((&last, _)) = nodes.split_last().filter(|(last, earlier)| earlier.contains(last)) {
            marked.entry(last).or_default().push(history);
        }
    }
    let component =
        tarjan::components(graph.nodes.len(), |node| graph.nodes[node].1.iter().map(|&(_, target)| target));
    let mut sets: BTreeMap<usize, Vec<Marked>> = BTreeMap::new();
    for (node, histories) in marked {
        sets.entry(component[node]).or_default().push(Marked {
            state: graph.nodes[node].0.clone(),
            call: Call { histories, most_cycles, sweep: None },
        });
    }
    Ok(sets.into_values().collect())
}

/// A discrete state, and for each choice taken there the node that it leads to.
type Node = (Vec<i32>, Vec<(u32, usize)>);

/// The discrete states and transitions that some histories take.
struct HistoryGraph<'a> {
    stepper: Stepper<'a>,
    choices: Choices,
    numbers: HashMap<Vec<i32>, usize>,
    nodes: Vec<Node>,
}

impl<'a> HistoryGraph<'a> {
    fn new(problem: &'a Problem) -> Self {
        Self {
            stepper: Stepper::of(problem),
            choices: Choices::default(),
            numbers: HashMap::new(),
            nodes: Vec::new(),
        }
    }

    /// Adds `history`, and returns the nodes that it visits.
    fn walk(&mut self, history: &History) -> Result<Vec<usize>, Error> {
        let mut visited = vec![self.node(history.seed.state.clone())];
        for (step, &choice) in history.choices.iter().enumerate() {
            visited.push(self.successor(visited[step], choice)?);
        }
        Ok(visited)
    }

    fn successor(&mut self, node: usize, choice: u32) -> Result<usize, Error> {
        let (state, known) = &self.nodes[node];
        if let Some(&(_, target)) = known.iter().find(|(taken, _)| *taken == choice) {
            return Ok(target);
        }
        let mut state = state.clone();
        self.stepper.list(&state, &mut self.choices)?;
        if choice as usize >= self.choices.len() {
            return Err(Error::broken_trail());
        }
        self.stepper.take(&self.choices, choice as usize, &mut state, &mut Vec::new())?;
        let target = self.node(state);
        self.nodes[node].1.push((choice, target));
        Ok(target)
    }

    fn node(&mut self, state: Vec<i32>) -> usize {
        *self.numbers.entry(state).or_insert_with_key(|state| {
            self.nodes.push((state.clone(), Vec::new()));
            self.nodes.len() - 1
        })
    }
}
