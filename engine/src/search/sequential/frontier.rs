//! Reachability with subsumption, in which each state remembers the way to it.
//!
//! States come in two layers, each with a passed set of its own: those that are reached in any way, and those
//! within a *window*, which keep out of the states that the problem avoids.

use driftzone_dbm::Entry;
use driftzone_model::{EdgeId, Predicate};

use super::cursor::{Cursor, Trouble, check_room, counts_of};
use crate::search::host::Counts;
use crate::search::order::{Lengths, Order, Priority};
use crate::search::passed::{PassedSet, Ticket, hash_key};
use crate::search::waiting::Waiting;
use crate::semantics::{Packing, Problem, RunError, Seed};
use crate::zone_graph::Successor;

pub struct Frontier<'a> {
    avoid: Option<&'a Predicate>,
    passed: [PassedSet; 2],
    waiting: Waiting<(Ticket, bool, usize)>,
    origins: Vec<Origin>,
    lengths: Lengths,
    key: Vec<u32>,
}

/// A state whose turn has come.
#[derive(Clone, Copy)]
pub struct Visit {
    pub is_in_window: bool,
    priority: Priority,
    origin: usize,
}

/// How a state came about: from which seed, or from the state with which origin.
#[derive(Clone, Copy)]
enum Origin {
    Seed(usize),
    Opening(usize),
    Step(usize, u32),
}

/// A path from a seed.
pub struct Way {
    pub seed: usize,
    pub choices: Vec<u32>,
    /// If it ends within a window: after how many choices that opens.
    pub window: Option<usize>,
}

impl<'a> Frontier<'a> {
    pub fn new(problem: &'a Problem, order: Order) -> Self {
        let words = Packing::new(&problem.network).key_words();
        Self {
            avoid: problem.avoid.as_deref(),
            passed: [(); 2].map(|()| PassedSet::new(words)),
            waiting: Waiting::new(order == Order::DepthFirst),
            origins: Vec::new(),
            lengths: Lengths::new(&problem.network, order),
            key: vec![0; words],
        }
    }

    /// Starts from the `seeds`. An error has the way to a fault.
    pub fn plant<E: Entry>(
        &mut self,
        cursor: &mut Cursor<'a, '_, E>,
        seeds: &[Seed],
        is_in_window: bool,
    ) -> Result<(), (Way, Trouble)> {
        cursor.graph.avoid(self.avoid.filter(|_| is_in_window));
        seeds.iter().enumerate().try_for_each(|(seed, Seed { state, zone })| {
            let mut add = |root: Successor<E>| {
                self.add(&cursor.packing, root, is_in_window, Priority(0), Origin::Seed(seed))
            };
            cursor
                .graph
                .plant(state, zone, 0, &mut add)
                .map_err(|fault| (Way { seed, choices: Vec::new(), window: None }, fault.into()))
        })
    }

    /// Loads one waiting state after the other for `visit`, until that finds something. A finding or a trouble comes
    /// with the way to the state at hand.
    pub fn search<E: Entry, T>(
        &mut self,
        cursor: &mut Cursor<'a, '_, E>,
        mut visit: impl FnMut(&mut Self, &mut Cursor<'a, '_, E>, Visit) -> Result<Option<T>, Trouble>,
    ) -> Option<(Way, Result<T, Trouble>)> {
        while let Some((priority, (ticket, is_in_window, origin))) = self.waiting.pop() {
            let (passed, turn) =
                (&mut self.passed[usize::from(is_in_window)], Visit { is_in_window, priority, origin });
            let loaded = passed.get(&ticket).map(|(key, signature)| {
                cursor.restore(key, signature, ticket.entries as usize).and(check_room(passed))
            });
            passed.retire(ticket);
            let found = loaded.and_then(|loaded| loaded.and_then(|()| visit(self, cursor, turn)).transpose());
            cursor.counts = Counts { generated: cursor.counts.generated, ..self.counts() };
            if let Some(found) = found {
                return Some((self.way(turn), found));
            }
        }
        None
    }

    /// Adds the successors of the loaded state by the `wanted` transitions.
    pub fn expand<E: Entry>(
        &mut self,
        cursor: &mut Cursor<'a, '_, E>,
        from: Visit,
        wanted: impl Fn(&[EdgeId]) -> bool,
    ) -> Result<(), Trouble> {
        let Cursor { graph, packing, counts, .. } = cursor;
        graph.avoid(self.avoid.filter(|_| from.is_in_window));
        for choice in 0..graph.transitions().len() as u32 {
            if wanted(graph.transitions().get(choice as usize)) {
                let taken = graph.take(choice as usize, &mut |edges, successor| {
                    counts.generated += 1;
                    let priority = self.lengths.after(from.priority, edges);
                    self.add(
                        packing,
                        successor,
                        from.is_in_window,
                        priority,
                        Origin::Step(from.origin, choice),
                    );
                });
                taken.map_err(|fault| Trouble::Fault(fault, vec![choice]))?;
            }
        }
        Ok(())
    }

    /// Opens a window wherever the loaded state meets the problem's goal.
    pub fn open<E: Entry>(&mut self, cursor: &mut Cursor<'a, '_, E>, from: Visit) -> Result<(), RunError> {
        cursor.graph.avoid(self.avoid);
        cursor.graph.reenter(&mut |root| {
            self.add(&cursor.packing, root, true, from.priority, Origin::Opening(from.origin))
        })
    }

    fn add<E: Entry>(
        &mut self,
        packing: &Packing,
        successor: Successor<E>,
        is_in_window: bool,
        priority: Priority,
        origin: Origin,
    ) {
        packing.pack(successor.state, &mut self.key);
        if let Some(ticket) =
            self.passed[usize::from(is_in_window)].insert(&self.key, hash_key(&self.key), successor.signature)
        {
            self.waiting.push(priority, (ticket, is_in_window, self.origins.len()));
            self.origins.push(origin);
        }
    }

    fn counts(&self) -> Counts {
        let layers = self.passed.each_ref().map(counts_of);
        let (sum, waiting) = (layers.into_iter().sum::<Counts>(), self.waiting.len());
        let bytes = sum.bytes
            + (size_of_val(&self.origins[..]) + waiting * size_of::<(Ticket, bool, usize)>()) as u64;
        Counts { discrete: layers[0].discrete.max(layers[1].discrete), waiting: waiting as u64, bytes, ..sum }
    }

    fn way(&self, to: Visit) -> Way {
        let (mut origin, mut choices, mut within) = (to.origin, Vec::new(), None);
        loop {
            match self.origins[origin] {
                Origin::Step(parent, choice) => {
                    choices.push(choice);
                    origin = parent;
                }
                Origin::Opening(parent) => (origin, within) = (parent, Some(choices.len())),
                Origin::Seed(seed) => {
                    choices.reverse();
                    let window = to.is_in_window.then(|| within.map_or(0, |within| choices.len() - within));
                    return Way { seed, choices, window };
                }
            }
        }
    }
}
