//! Whether the stored states have a cycle, by forward elimination (Černá and Pelánek, "Distributed Explicit Fair Cycle
//! Detection").
//!
//! Once a search is complete, each successor of a stored state is covered by a stored one. That makes a graph in which
//! every run has its path, so if it has no cycle, no run is endless. No edge is stored. One pass computes the successors
//! again to count the edges into each node, and another takes away the nodes that have none, with their edges. What is
//! left lies on a cycle, or behind one.
//!
//! Such a cycle may be owed to covering alone, so those nodes are then unfolded into the graph in which an edge leads to
//! an equal state. Its cycles are those of runs.

use std::collections::VecDeque;

use driftzone_dbm::{Entry, Signature};
use hashbrown::HashMap;
use hashbrown::hash_map::Entry::{Occupied, Vacant};

use super::shared::SearcherHandle;
use crate::search::passed::{PassedSet, StateId, SymbolicId};
use crate::search::plan::SearcherId;
use crate::search::trail::{Anchor, Link, Trail};
use crate::search::waiting::Waiter;

/// What the successors of a search are for. Each pass begins once all hosts are done with the one before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Pass {
    /// They are stored.
    #[default]
    Search,
    /// Each is counted by the node that covers it.
    Count,
    /// The nodes at which none arrives go, and theirs are counted off.
    Eliminate,
    /// Those of the nodes that are left become nodes, and are counted by their equals.
    Unfold,
    /// As before.
    EliminateUnfolded,
    /// Each node that is left files two links: its own trail, and then the step to it from another such node.
    Link,
}

impl Pass {
    /// In their order.
    pub const ALL: &[Self] =
        &[Self::Search, Self::Count, Self::Eliminate, Self::Unfold, Self::EliminateUnfolded, Self::Link];
}

/// One searcher's nodes.
#[derive(Default)]
pub(super) struct Cycles {
    pub pass: Pass,
    nodes: Vec<Node>,
    numbers: HashMap<SymbolicId, u32>,
    /// Those whose successors are still to be computed in this pass.
    pub ready: VecDeque<u32>,
    /// Those that have not been eliminated.
    pub left: usize,
    /// The index of the first node's first link.
    first_link: u64,
}

struct Node {
    waiter: Waiter,
    arrivals: u64,
}

impl Cycles {
    pub fn add(&mut self, waiter: Waiter) {
        self.nodes.push(Node { waiter, arrivals: 0 });
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + self.numbers.allocation_size()
    }

    pub fn begin(&mut self, pass: Pass, passed: &PassedSet, handle: &SearcherHandle) {
        self.pass = pass;
        if matches!(pass, Pass::Eliminate | Pass::EliminateUnfolded) {
            self.ready = (0..)
                .zip(&self.nodes)
                .filter(|(_, node)| node.arrivals == 0)
                .map(|(number, _)| number)
                .collect();
            self.left = self.nodes.len() - self.ready.len();
            return;
        }
        self.nodes.retain_mut(|node| match pass {
            Pass::Count => passed.has(&node.waiter.ticket),
            _ => std::mem::take(&mut node.arrivals) > 0,
        });
        self.numbers = self.nodes.iter().map(|node| node.waiter.ticket.id()).zip(0..).collect();
        (self.ready, self.left) = ((0..self.nodes.len() as u32).collect(), self.nodes.len());
        if pass == Pass::Link {
            let mut links = handle.links.lock();
            self.first_link = links.next().index;
            self.nodes.iter().flat_map(|node| [node.waiter.trail; 2]).for_each(|trail| _ = links.file(trail));
        }
    }

    pub fn nodes(&self) -> impl Iterator<Item = &Waiter> {
        self.nodes.iter().map(|node| &node.waiter)
    }

    pub fn node(&self, number: u32) -> &Waiter {
        &self.nodes[number as usize].waiter
    }

    /// Where the trails of the successors of a node of this `searcher` start.
    pub fn trail_from(&self, searcher: SearcherId, number: u32) -> Trail {
        match self.pass {
            Pass::Link => Trail::new(Anchor::Link(self.step_link(searcher, number))),
            Pass::Unfold => self.node(number).trail,
            _ => Trail::new(Anchor::Seed(0)),
        }
    }

    /// Takes in a successor. Returns false if the search cannot have had it.
    #[must_use]
    pub fn arrive<E: Entry>(
        &mut self,
        (state, signature, trail): (StateId, &Signature<E>, Trail),
        passed: &mut PassedSet,
        handle: &SearcherHandle,
    ) -> bool {
        let number = if self.pass < Pass::Unfold {
            let Some(cover) = passed.cover(state, signature) else { return false };
            // A state that is no node leads to no endless run.
            let Some(&number) = self.numbers.get(&cover) else { return true };
            number
        } else {
            let ticket = passed.issue(state, signature);
            match self.numbers.entry(ticket.id()) {
                Occupied(known) => {
                    passed.retire::<E>(ticket);
                    *known.get()
                }
                Vacant(_) if self.pass != Pass::Unfold => return false,
                Vacant(place) => {
                    let number = *place.insert(self.nodes.len() as u32);
                    self.add(Waiter { ticket, trail });
                    self.ready.push_back(number);
                    self.left += 1;
                    number
                }
            }
        };
        let arrivals = &mut self.nodes[number as usize].arrivals;
        match (self.pass, *arrivals) {
            (Pass::Count | Pass::Unfold, _) => *arrivals += 1,
            (Pass::Link, _) => {
                let mut links = handle.links.lock();
                let link = self.step_link(links.next().searcher, number);
                links.set(link, trail);
            }
            (_, 0) => return false,
            (_, 1) => {
                (*arrivals, self.left) = (0, self.left - 1);
                self.ready.push_back(number);
            }
            _ => *arrivals -= 1,
        }
        true
    }

    fn step_link(&self, searcher: SearcherId, number: u32) -> Link {
        Link { searcher, index: self.first_link + 2 * u64::from(number) + 1 }
    }
}
