//! In which order states are expanded.
//!
//! A search wastes work when it expands a zone that a larger one later covers. Breadth first, that
//! happens wherever the longer of two paths to a state brings the larger zone, and on a token ring the
//! waste doubles at every station. Herbreteau and Tran ("Improving search order for reachability testing
//! in timed automata") cure it by ordering locations topologically. Here that order becomes a length
//! for each edge, so that all paths between two locations of a process are equally long. A state's
//! priority is then the length of its history: a number that means the same on every machine.
//!
//! A self-loop has no length, so that a process that only listens in does not hold a state back. But every
//! transition has some: finitely many states then go before any other, and the order is fair.

use std::cmp::Ordering;

use driftzone_model::{EdgeId, Network, Process};

use crate::options::Order;

/// The length of one level, where a transition of self-loops alone has 1. With less, a controller that polls in
/// self-loops is searched at nearly twice the cost; with more, a counter holds the other processes up for longer.
const LEVEL: u64 = 4;

/// The least is expanded first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Priority(pub u64);

impl Priority {
    /// What follows from a later seed goes first: a stable zone covers much of what came before it.
    pub fn of_seed(seed: usize) -> Self {
        Self((!(seed as u64)) << 40)
    }
}

/// What each transition adds to a state's priority.
pub struct Lengths {
    of_edges: Vec<u64>,
    least: u64,
}

impl Lengths {
    pub fn new(network: &Network, order: Order) -> Self {
        let least = u64::from(order != Order::DepthFirst);
        let mut lengths = vec![least; network.edges.len()];
        if order == Order::Auto {
            for process in &network.processes {
                let levels = levels(network, process);
                let ids = || process.locations.iter().flat_map(|location| &location.edges);
                // The edges that close a cycle at a location all lead to a copy of it, below the deepest of them.
                let mut copies = vec![0; levels.len()];
                for edge in ids().map(|&id| network.edge(id)) {
                    copies[edge.target.index()] =
                        copies[edge.target.index()].max(levels[edge.source.index()] + 1);
                }
                for &id in ids() {
                    let (source, target) = (network.edge(id).source.index(), network.edge(id).target.index());
                    let descent = match levels[target].cmp(&levels[source]) {
                        _ if source == target => 0,
                        Ordering::Greater => levels[target] - levels[source],
                        _ => copies[target] - levels[source],
                    };
                    lengths[id.index()] = descent * LEVEL;
                }
            }
        }
        Self { of_edges: lengths, least }
    }

    #[inline]
    pub fn after(&self, priority: Priority, edges: &[EdgeId]) -> Priority {
        let length: u64 = edges.iter().map(|edge| self.of_edges[edge.index()]).sum();
        Priority(priority.0.wrapping_add(length.max(self.least)))
    }
}

/// The length of the longest path to each location, without the edges that close a cycle.
fn levels(network: &Network, process: &Process) -> Vec<u64> {
    let targets =
        |at: usize| process.locations[at].edges.iter().map(|&edge| network.edge(edge).target.index());
    let initial = network.memory.state[process.cell].initial as usize;
    let mut is_seen = vec![false; process.locations.len()];
    let (mut stack, mut finished) = (vec![(initial, targets(initial))], Vec::new());
    is_seen[initial] = true;
    while let Some((at, rest)) = stack.last_mut() {
        match rest.find(|&next| !is_seen[next]) {
            Some(next) => {
                is_seen[next] = true;
                stack.push((next, targets(next)));
            }
            None => {
                finished.push(*at);
                stack.pop();
            }
        }
    }
    // In reverse postorder, an edge closes a cycle exactly if its target has had its turn.
    let (mut levels, mut is_done) = (vec![0; is_seen.len()], vec![false; is_seen.len()]);
    for &at in finished.iter().rev() {
        is_done[at] = true;
        for next in targets(at).filter(|&next| !is_done[next]) {
            levels[next] = levels[next].max(levels[at] + 1);
        }
    }
    levels
}
