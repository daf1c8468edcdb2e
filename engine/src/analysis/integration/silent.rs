//! The edges that the environment might take again and again without the component, by the look of the automata.
//!
//! An endless run of τ ends up taking only these. Mostly there are none, and divergence then costs nothing.

use std::collections::HashMap;

use driftzone_model::{Component, Direction, Edge, EdgeId, Network, ProcessId};

use crate::drift::tarjan;

/// For each edge, whether it is one.
pub fn recurrent_edges(network: &Network, component: &Component) -> Vec<bool> {
    let mut is_alive: Vec<bool> =
        (0..network.edges.len() as u32).map(|edge| component.own(EdgeId(edge)).is_none()).collect();
    loop {
        let (before, offers) = (is_alive.clone(), Offers::new(network, &is_alive));
        for process in &network.processes {
            let alive = |at: usize| process.locations[at].edges.iter().filter(|edge| before[edge.index()]);
            let sets = tarjan::components(process.locations.len(), |at| {
                alive(at).map(|&edge| network.edge(edge).target.index())
            });
            for &id in (0..process.locations.len()).flat_map(alive) {
                let edge = network.edge(id);
                is_alive[id.index()] = sets[edge.source.index()] == sets[edge.target.index()]
                    && offers.suffice_for(network, edge);
            }
        }
        if is_alive == before {
            return is_alive;
        }
    }
}

/// The processes that still have an edge for each part in each synchronisation.
struct Offers(HashMap<(u32, Direction), Vec<ProcessId>>);

impl Offers {
    fn new(network: &Network, is_alive: &[bool]) -> Self {
        let mut offers = HashMap::<_, Vec<_>>::new();
        for (edge, _) in network.edges.iter().zip(is_alive).filter(|(_, is_alive)| **is_alive) {
            for part in parts(network, edge) {
                let processes = offers.entry(part).or_default();
                processes.extend((processes.last() != Some(&edge.process)).then_some(edge.process));
            }
        }
        Self(offers)
    }

    fn suffice_for(&self, network: &Network, edge: &Edge) -> bool {
        let offering = |channel, direction| self.0.get(&(channel, direction)).into_iter().flatten();
        let has_partner =
            |channel, direction| offering(channel, direction).any(|&other| other != edge.process);
        edge.sync.is_none()
            || parts(network, edge).any(|(channel, direction)| match direction {
                Direction::Send => {
                    network.channels[channel as usize].is_broadcast
                        || has_partner(channel, Direction::Receive)
                }
                Direction::Receive => has_partner(channel, Direction::Send),
                Direction::Join => network.vectors.iter().any(|parties| {
                    parties.iter().any(|party| (party.process, party.event) == (edge.process, channel))
                        && parties.iter().all(|party| {
                            party.is_weak
                                || offering(party.event, direction).any(|&other| other == party.process)
                        })
                }),
            })
    }
}

fn parts(network: &Network, edge: &Edge) -> impl Iterator<Item = (u32, Direction)> {
    let parts = edge.sync.iter().flat_map(|(channels, direction)| {
        channels.range().values().map(|channel| (channel as u32, *direction))
    });
    parts.take_while(|&(channel, _)| (channel as usize) < network.channels.len())
}
