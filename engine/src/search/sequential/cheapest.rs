//! Reachability with exact clocks, cheapest first.
//!
//! A run costs the time that a measured clock shows at its end, if there is one, and after that its transitions. States
//! wait in batches of equal cost, and none costs less than its predecessor. So the best way to the goal is known once
//! no batch is cheaper.
//!
//! A state is passed over only if it is covered when its batch is taken up. Without a measured clock, all that is
//! stored then has taken at most as many transitions; a larger zone that comes later may have taken one more. With one,
//! a zone covers another only if it is there as early.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use driftzone_dbm::{Bound, Entry, Signature};
use driftzone_model::ClockId;

use super::cursor::{Cursor, Trouble, check_room, counts_of};
use super::origins::{Origin, way};
use crate::search::context::Context;
use crate::search::halt::Halt;
use crate::search::passed::{PassedSet, Ticket};
use crate::search::plan::Precision;
use crate::search::statistics::{Counts, Statistics};
use crate::semantics::{Atom, Problem, Scale, Seed};
use crate::witness::{Claim, Witness};
use crate::zone_graph::{Abstraction, Successor};

/// At first, for each discrete state.
const ZONES_BEFORE_FORGETTING: u64 = 256;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    /// A bound on the negated time, so the greater is the earlier.
    time: Reverse<Bound>,
    transitions: usize,
}

impl Cost {
    fn earliest(self) -> i64 {
        self.time.0.constant().map_or(0, |negated| -negated)
    }
}

struct Search<'a> {
    /// The measured clock.
    time: Option<ClockId>,
    seeds: Vec<Seed>,
    passed: PassedSet,
    /// Each with its origin, under a cost that no run through it goes below.
    batches: BTreeMap<Cost, Vec<(Ticket, usize)>>,
    waiting: usize,
    origins: Vec<Origin>,
    /// The cheapest way to the goal so far, and the origin of its last state.
    best: Option<(Cost, usize)>,
    /// With more than so many for each discrete state, all but the waiting ones are forgotten.
    most_zones: u64,
    safe_until: &'a mut i64,
}

/// The cheapest way to the goal of `problem`, or a way to a fault that is met before.
pub fn cheapest_witness(context: &mut Context, problem: &Problem) -> Result<Option<Witness>, Halt> {
    search(context, problem, u64::MAX, &mut 0)
}

/// The same where an error may add up. However it ends, neither the goal nor a fault is reached while the measured
/// clock is below what is then `safe_until`.
///
/// Each round of such an error has a zone that is larger than the last, but later, so none covers another. To compare
/// them all would take quadratic time. So the search forgets its past now and then, and ever more seldom, so that it ends.
pub fn earliest_witness(
    context: &mut Context,
    problem: &Problem,
    safe_until: &mut i64,
) -> Result<Option<Witness>, Halt> {
    search(context, problem, ZONES_BEFORE_FORGETTING, safe_until)
}

fn search(
    context: &mut Context,
    problem: &Problem,
    most_zones: u64,
    safe_until: &mut i64,
) -> Result<Option<Witness>, Halt> {
    let search = match Precision::narrowest(problem, &Scale::EXACT)? {
        Precision::Bits16 => search_with::<i16>,
        Precision::Bits32 => search_with::<i32>,
        Precision::Bits64 => search_with::<i64>,
    };
    search(context, problem, most_zones, safe_until)
}

fn search_with<E: Entry>(
    context: &mut Context,
    problem: &Problem,
    most_zones: u64,
    safe_until: &mut i64,
) -> Result<Option<Witness>, Halt> {
    let abstraction = Abstraction::new(problem, Scale::EXACT);
    let mut cursor = Cursor::<E>::new(problem, &abstraction, &mut context.monitor);
    let mut search = Search {
        time: problem.measured_clocks().next(),
        seeds: Seed::initial(&problem.network),
        passed: PassedSet::new(&abstraction.packing),
        batches: BTreeMap::new(),
        waiting: 0,
        origins: Vec::new(),
        best: None,
        most_zones,
        safe_until,
    };
    let witness = search.run(&mut cursor, &abstraction);
    let statistics = Statistics::of(&[cursor.totals()], 0);
    context.record(statistics);
    witness
}

impl Search<'_> {
    fn run<E: Entry>(
        &mut self,
        cursor: &mut Cursor<E>,
        abstraction: &Abstraction,
    ) -> Result<Option<Witness>, Halt> {
        let free = Cost { time: Reverse(Bound::ZERO), transitions: 0 };
        for (seed, Seed { state, zone }) in self.seeds.clone().iter().enumerate() {
            cursor.graph.plant(state, zone, 0, &mut |root| self.add(root, free, Origin::Seed(seed)))?;
        }
        while let Some((cost, batch)) = self.batches.pop_first() {
            *self.safe_until = self.best.map_or(cost, |(best, _)| best.min(cost)).earliest();
            let is_uncovered: Vec<_> = batch.iter().map(|(ticket, _)| self.passed.has(ticket)).collect();
            for ((ticket, origin), is_uncovered) in batch.into_iter().zip(is_uncovered) {
                let is_due = is_uncovered && self.is_improved_by(cost);
                match if is_due { self.visit(cursor, &ticket, cost, origin) } else { Ok(()) } {
                    Ok(()) => self.passed.retire::<E>(ticket),
                    Err(Trouble::Halt(halt)) => return Err(halt),
                    Err(Trouble::Fault(_, further)) => {
                        return Ok(Some(self.witness(origin, further, Claim::Fault)));
                    }
                }
                self.waiting -= 1;
                cursor.counts = Counts { generated: cursor.counts.generated, ..self.counts() };
            }
            if cursor.counts.stored > cursor.counts.discrete.saturating_mul(self.most_zones) {
                self.forget::<E>(PassedSet::new(&abstraction.packing));
            }
        }
        *self.safe_until = self.best.map_or(i64::MAX, |(best, _)| best.earliest());
        Ok(self.best.map(|(cost, origin)| self.witness(origin, Vec::new(), self.claim(cost))))
    }

    fn visit<E: Entry>(
        &mut self,
        cursor: &mut Cursor<E>,
        ticket: &Ticket,
        mut cost: Cost,
        origin: usize,
    ) -> Result<(), Trouble> {
        check_room(&self.passed)?;
        let (key, signature) = self.passed.read::<E>(ticket);
        cursor.restore(key, signature, ticket.entries as usize)?;
        let Cursor { graph, counts, .. } = cursor;
        if let Some(scores) = graph.inspect()? {
            let in_goal = Cost { time: scores.first().map_or(cost.time, |&score| Reverse(score)), ..cost };
            self.best = Some((in_goal, origin)).filter(|_| self.is_improved_by(in_goal)).or(self.best);
        }
        cost.time = self.time.map_or(cost.time, |time| Reverse(graph.lower_bound(time)));
        cost.transitions += 1;
        let choices = if self.is_improved_by(cost) { graph.choices().len() as u32 } else { 0 };
        for choice in 0..choices {
            let taken = graph.take(choice as usize, &mut |_, successor| {
                counts.generated += 1;
                self.add(successor, cost, Origin::Step(origin, choice));
            });
            taken.map_err(|fault| Trouble::Fault(fault, vec![choice]))?;
        }
        Ok(())
    }

    /// Moves the waiting states to an `empty` set, and goes on with that.
    fn forget<E: Entry>(&mut self, empty: PassedSet) {
        let (mut old, mut signature) =
            (std::mem::replace(&mut self.passed, empty), Signature::<E>::default());
        for batch in self.batches.values_mut() {
            let moved = |(ticket, origin): (Ticket, usize)| {
                let (key, blocks) = old.has(&ticket).then(|| old.read::<E>(&ticket))?;
                signature.restore(blocks, ticket.entries as usize);
                let state = self.passed.identify(key);
                Some((self.passed.insert(state, &signature)?, origin))
            };
            *batch = std::mem::take(batch).into_iter().filter_map(moved).collect();
        }
        self.waiting = self.batches.values().map(Vec::len).sum();
        self.most_zones += ZONES_BEFORE_FORGETTING / 16;
    }

    fn is_improved_by(&self, cost: Cost) -> bool {
        self.best.is_none_or(|(best, _)| cost < best)
    }

    fn add<E: Entry>(&mut self, successor: Successor<E>, cost: Cost, origin: Origin) {
        let state = self.passed.identify(successor.key);
        if let Some(ticket) = self.passed.insert(state, successor.signature) {
            self.batches.entry(cost).or_default().push((ticket, self.origins.len()));
            self.origins.push(origin);
            self.waiting += 1;
        }
    }

    /// That the goal is reached by the time of `cost`.
    fn claim(&self, Cost { time: Reverse(bound), .. }: Cost) -> Claim {
        let Some((left, negated)) = self.time.zip(bound.constant()) else { return Claim::Goal(None) };
        let deadline = Atom { left, right: ClockId::ZERO, is_strict: false, value: -negated };
        if bound.is_strict() { Claim::Approach(deadline) } else { Claim::Goal(Some(deadline)) }
    }

    /// The way to the state with this `origin`, and `further`.
    fn witness(&self, origin: usize, further: Vec<u32>, claim: Claim) -> Witness {
        let (seed, choices) = way(&self.origins, origin, further);
        Witness::exact(self.seeds[seed].state.clone(), choices, claim)
    }

    fn counts(&self) -> Counts {
        let passed = counts_of(&self.passed);
        let own = size_of_val(&self.origins[..]) + self.waiting * size_of::<(Ticket, usize)>();
        Counts { waiting: self.waiting as u64, bytes: passed.bytes + own as u64, ..passed }
    }
}
