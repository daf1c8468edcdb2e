//! Reachability with subsumption, in which each state remembers the way to it.

use driftzone_dbm::Entry;
use driftzone_model::EdgeId;

use super::Start;
use super::cursor::{Cursor, Trouble, check_room, counts_of};
use super::origins::{Origin, way};
use crate::options::Order;
use crate::search::halt::Halt;
use crate::search::joiner::Joiner;
use crate::search::order::{Lengths, Priority};
use crate::search::passed::{PassedSet, Ticket};
use crate::search::statistics::Counts;
use crate::search::waiting::Waiting;
use crate::semantics::{Packing, Problem, RunError, Seed};
use crate::zone_graph::Successor;

pub struct Frontier {
    problem: Problem,
    discrete: u64,
    joiner: Joiner,
    passed: PassedSet,
    waiting: Waiting<(Ticket, usize)>,
    origins: Vec<Origin>,
    lengths: Lengths,
}

/// A state whose turn has come.
#[derive(Clone, Copy)]
pub struct Visit {
    priority: Priority,
    origin: usize,
}

/// What a visit finds, and the choices that lead there from the visited state.
pub struct Sighting<T>(pub T, pub Vec<u32>);

/// What a search finds, and the whole way there.
pub struct Discovery<T> {
    /// The number of its seed, and the discrete state of that.
    pub seed: usize,
    pub start: Vec<i32>,
    pub choices: Vec<u32>,
    pub finding: T,
}

impl Frontier {
    pub(super) fn new(problem: &Problem, unit: i64, order: Order) -> Self {
        Self {
            problem: problem.clone(),
            discrete: 0,
            joiner: Joiner::new(problem.focus.join, unit),
            passed: PassedSet::new(&Packing::new(&problem.network)),
            waiting: Waiting::new(order == Order::DepthFirst),
            origins: Vec::new(),
            lengths: Lengths::new(&problem.network, order),
        }
    }

    /// Adds the seeds, unless one of them has a fault.
    pub(super) fn plant<E: Entry, T: From<RunError>>(
        &mut self,
        cursor: &mut Cursor<E>,
        start: &Start,
    ) -> Option<Discovery<T>> {
        start.seeds.iter().enumerate().find_map(|(seed, Seed { state, zone })| {
            let (priority, padding) = if seed < start.initial {
                (Priority::of_seed(0), 0)
            } else {
                (Priority::of_seed(seed), start.padding)
            };
            let mut add = |root: Successor<E>| self.add(root, priority, Origin::Seed(seed));
            let fault = cursor.graph.plant(state, zone, padding, &mut add).err()?;
            Some(Discovery { seed, start: state.clone(), choices: Vec::new(), finding: fault.into() })
        })
    }

    /// After a halt it can be called again. The visit that was cut short is then made anew.
    pub(super) fn search<E: Entry, T: From<RunError>>(
        &mut self,
        cursor: &mut Cursor<E>,
        seeds: &[Seed],
        mut visit: impl FnMut(&mut Self, &mut Cursor<E>, Visit) -> Result<Option<Sighting<T>>, Trouble>,
    ) -> Result<Option<Discovery<T>>, Halt> {
        while let Some((priority, (mut ticket, origin))) = self.waiting.pop() {
            let turn = Visit { priority, origin };
            let visited = match self.load(cursor, &mut ticket) {
                Ok(true) => visit(self, cursor, turn),
                other => other.map(|_| None),
            };
            cursor.counts = Counts { generated: cursor.counts.generated, ..self.counts() };
            let sighting = match visited {
                Ok(None) => {
                    self.passed.retire::<E>(ticket);
                    continue;
                }
                Ok(Some(sighting)) => sighting,
                Err(Trouble::Fault(fault, further)) => Sighting(fault.into(), further),
                Err(Trouble::Halt(halt)) => {
                    self.waiting.push(priority, (ticket, origin));
                    return Err(halt);
                }
            };
            return Ok(Some(self.discovery(seeds, turn, sighting)));
        }
        Ok(None)
    }

    /// Makes the state of `ticket` the source. Returns false if a later one has covered it.
    fn load<E: Entry>(&mut self, cursor: &mut Cursor<E>, ticket: &mut Ticket) -> Result<bool, Trouble> {
        let passed = &mut self.passed;
        if !passed.has(ticket) {
            return Ok(false);
        }
        let (key, signature) = passed.read::<E>(ticket);
        cursor.restore(key, signature, ticket.entries as usize)?;
        if let Some(hull) = self.joiner.join(&mut cursor.graph, passed, ticket) {
            cursor.signature = hull;
        }
        check_room(passed).map(|()| true)
    }

    /// Adds the successors of the loaded state by the `wanted` transitions.
    pub fn expand<E: Entry>(
        &mut self,
        cursor: &mut Cursor<E>,
        from: Visit,
        wanted: impl Fn(&[EdgeId]) -> bool,
    ) -> Result<(), Trouble> {
        let Cursor { graph, counts, .. } = cursor;
        for choice in 0..graph.choices().len() as u32 {
            if wanted(graph.choices().edges(choice as usize)) {
                let taken = graph.take(choice as usize, &mut |edges, successor| {
                    counts.generated += 1;
                    let priority = self.lengths.after(from.priority, edges);
                    self.add(successor, priority, Origin::Step(from.origin, choice));
                });
                taken.map_err(|fault| Trouble::Fault(fault, vec![choice]))?;
            }
        }
        Ok(())
    }

    fn add<E: Entry>(&mut self, successor: Successor<E>, priority: Priority, origin: Origin) {
        let (state, known) = (self.passed.identify(successor.key), self.passed.discrete_states());
        if let Some(ticket) = self.passed.insert(state, successor.signature) {
            self.waiting.push(priority, (ticket, self.origins.len()));
            self.origins.push(origin);
            if self.passed.discrete_states() > known {
                self.discrete += self.problem.represented_by(successor.state);
            }
        }
    }

    fn counts(&self) -> Counts {
        let (passed, waiting) = (counts_of(&self.passed), self.waiting.len());
        let bytes =
            passed.bytes + (size_of_val(&self.origins[..]) + waiting * size_of::<(Ticket, usize)>()) as u64;
        Counts { discrete: self.discrete, waiting: waiting as u64, bytes, ..passed }
    }

    fn discovery<T>(
        &self,
        seeds: &[Seed],
        to: Visit,
        Sighting(finding, further): Sighting<T>,
    ) -> Discovery<T> {
        let (seed, choices) = way(&self.origins, to.origin, further);
        Discovery { seed, start: seeds[seed].state.clone(), choices, finding }
    }
}
