//! What are the successors of a symbolic state?
//!
//! A state's zone holds only the clocks that are active there, includes the delay, and is handed out
//! as its signature. Extrapolation thus costs nothing until a state is expanded. Once the buffers have
//! grown nothing is allocated, unless a zone has to be split.

mod arrival;
mod constants;
mod differences;
mod exact;
mod exits;
mod frame;
mod inspection;
mod join;
mod locals;
mod reduction;
mod riders;
mod split;
mod symbolic;
mod windows;

use std::sync::OnceLock;

use arrival::Arrival;
pub(crate) use arrival::Successor;
pub(crate) use constants::{Lu, largest_constants};
use constants::{Table, global_bounds, local_bounds};
pub(crate) use differences::Differences;
use driftzone_dbm::{Block, Bound, Clock, Constraint, Entry, Origins, Zone};
use driftzone_model::{ClockId, EdgeId, Network, Reset};
pub(crate) use exact::{Exact, constraint};
use exits::Exits;
use frame::Frame;
pub(crate) use inspection::Contact;
use locals::Invariants;
use reduction::{Conflicts, Stubborn};
pub(crate) use split::{Piece, wait_avoiding};
use symbolic::Symbolic;

use crate::semantics::{Atom, Choices, Clauses, Packing, Problem, RunError, Scale, Sorter, Stepper};

/// What a zone graph needs to know of a problem under one scale.
#[derive(Debug)]
pub(crate) struct Abstraction {
    scale: Scale,
    pub packing: Packing,
    /// See [`Problem::shares`].
    shares: i64,
    /// The goal is dear to test, and so is tested only on the states that are expanded.
    pub inspects_on_expansion: bool,
    /// Under drift, a guard and an invariant may have one constant, with a strict bound between them.
    compares_readings: bool,
    /// Per process and location.
    local_bounds: Vec<Vec<Table>>,
    global_bounds: Table,
    differences: Differences,
    conflicts: OnceLock<Option<Conflicts>>,
}

impl Abstraction {
    pub fn new(problem: &Problem, scale: Scale) -> Self {
        Self {
            scale,
            packing: Packing::new(&problem.network),
            shares: problem.shares(),
            inspects_on_expansion: problem.inspects_on_expansion
                || scale.is_drift()
                    && (problem.recall.is_some() || problem.query_constraints().next().is_some()),
            compares_readings: scale.is_drift() && problem.network.features.strict_bounds,
            local_bounds: problem
                .network
                .processes
                .iter()
                .map(|process| local_bounds(problem, process, scale))
                .collect(),
            global_bounds: global_bounds(problem, scale),
            differences: Differences::new(problem, scale),
            conflicts: OnceLock::new(),
        }
    }

    /// The L and U of each clock in `state`.
    pub fn bounds(&self, network: &Network, state: &[i32]) -> Vec<Lu> {
        let local = network
            .processes
            .iter()
            .zip(&self.local_bounds)
            .map(|(own, tables)| &tables[state[own.cell] as usize]);
        let mut bounds = vec![Lu::NONE; network.clocks.len()];
        for (clock, &lu) in local.chain([&self.global_bounds]).flatten() {
            bounds[clock.index()] = bounds[clock.index()].max(lu);
        }
        bounds
    }
}

/// A cursor on the zone graph: load a state, then take its transitions one by one.
pub(crate) struct ZoneGraph<'a, E: Entry> {
    problem: &'a Problem,
    abstraction: &'a Abstraction,
    stepper: Stepper<'a>,
    source: Symbolic<E>,
    target: Arrival<'a, E>,
    choices: Choices,
    guard: Vec<Atom>,
    guarded: Zone<E>,
    resets: Vec<Reset>,
    origins: Origins<E>,
    /// Those of the source, if they can tell that it has no deadlock and that matters.
    exits: Option<Exits>,
    /// It has left out a transition that loosened bounds allow, but no reading does.
    pub has_used_readings: bool,
    /// For an integration.
    clauses: Option<Box<Clauses<'a>>>,
    sorter: Option<Box<Sorter<'a>>>,
    stubborn: Option<Box<Stubborn>>,
    /// It has left out a transition by partial order.
    pub has_skipped: bool,
}

impl<'a, E: Entry> ZoneGraph<'a, E> {
    pub fn new(problem: &'a Problem, abstraction: &'a Abstraction) -> Self {
        let (stepper, target) = (Stepper::of(problem), Arrival::new(problem, abstraction));
        let mut all = problem.riders.iter().map(|(_, rider)| rider).chain([problem]);
        let seeks_ends = problem.avoid.is_some() || all.any(Problem::seeks_only_deadlock);
        let sees_all = stepper.is_plain() && problem.network.copies.is_empty() && !problem.has_stopwatches();
        Self {
            problem,
            abstraction,
            stepper,
            source: Symbolic::new(problem, abstraction),
            target,
            exits: (seeks_ends && sees_all).then(Exits::default),
            choices: Choices::default(),
            guard: Vec::new(),
            guarded: Zone::zero(0),
            resets: Vec::new(),
            origins: Origins::new(std::iter::empty()),
            has_used_readings: false,
            clauses: problem
                .obligations
                .as_ref()
                .map(|all| Box::new(Clauses::new(&all.whole, &all.component))),
            sorter: problem.orbits.as_deref().map(Sorter::new).map(Box::new),
            stubborn: Stubborn::new(problem, abstraction.scale),
            has_skipped: false,
        }
    }

    /// Makes the state with this `key` and `signature` the source. Returns false if there can be no such state.
    #[must_use]
    pub fn load(&mut self, key: &[u32], signature: &[Block], entries: usize) -> bool {
        let (Abstraction { packing, differences, scale, .. }, source) = (self.abstraction, &mut self.source);
        let is_state = packing.replace(&mut source.key, key, |cell, value| {
            let old = std::mem::replace(&mut source.state[cell], value);
            for clock in self.target.locals.moved(cell, [old, value]) {
                source.frame.touch(clock);
                self.target.symbolic.frame.touch(clock);
            }
            self.target.follow(cell, value);
        });
        let Arrival { locals, invariants, .. } = &mut self.target;
        source.frame.update(locals, &source.state, |_| {});
        let frame = &source.frame;
        if !is_state
            || frame.bounds.signature_entries() + differences.entries(frame) != entries
            || !invariants.refresh(&mut self.stepper, locals, &source.state)
        {
            return false;
        }
        if let Some(exits) = &mut self.exits {
            exits.clear();
            if source.enter(&mut self.stepper, (locals, scale), invariants, Invariants::default()) != Ok(true)
            {
                return false;
            }
        }
        source.frame.bounds.extrapolate(signature, &mut source.zone);
        differences.restore(&source.frame, signature, &mut source.zone)
    }

    /// Lists the source's choices, and returns their number.
    pub fn enumerate(&mut self) -> Result<usize, RunError> {
        self.stepper.list(&self.source.state, &mut self.choices)?;
        Ok(self.choices.len())
    }

    /// That of the source's discrete state.
    pub fn key(&self) -> &[u32] {
        &self.source.key
    }

    /// Those that [`ZoneGraph::enumerate`] has listed.
    pub fn choices(&self) -> &Choices {
        &self.choices
    }

    /// Passes the successors by one transition to `emit`, with its edges. There is mostly one, or none.
    /// In a window they keep out of the states to avoid, at every moment of their delay.
    #[inline]
    pub fn take(
        &mut self,
        choice: usize,
        emit: &mut impl FnMut(&[EdgeId], Successor<E>),
    ) -> Result<(), RunError> {
        let (choices, source, scale) = (&self.choices, &self.source, &self.abstraction.scale);
        self.stepper.guard_of(choices, choice, &source.state, &mut self.guard)?;
        let translate = |atom: &Atom| source.frame.constraint(atom, scale.bound(atom));
        let Some(zone) = cut(&source.zone, self.guard.iter().map(translate), &mut self.guarded) else {
            return Ok(());
        };
        if self.abstraction.compares_readings
            && self.guard.iter().any(|atom| source.frame.rules_out(atom, scale))
        {
            self.has_used_readings = true;
            return Ok(());
        }
        let pieces = choices
            .condition(choice)
            .map(|condition| Piece::whole(zone.clone()).split(condition, &translate));
        if pieces.as_ref().is_some_and(Vec::is_empty) {
            return Ok(());
        }

        self.target.depart(&source.state);
        self.stepper.machine.forget_changes();
        let is_taken = self.stepper.take(choices, choice, &mut self.target.symbolic.state, &mut self.resets);
        let seating = self.sorter.as_mut().filter(|_| is_taken == Ok(true)).map_or(0, |sorter| {
            let most = reduction::places(sorter.orbits.members.len(), choices.len()) - 1;
            let overtakes = |count, members: [&_; 2]| count < most && reduction::is_older(source, members);
            choices.len() * sorter.sort(&mut self.target.symbolic.state, &self.resets, overtakes)
        });
        self.target.note_changes(&source.state, self.sorter.is_none().then_some(&mut self.stepper.machine));
        if !is_taken? {
            return Ok(());
        }
        let edges = choices.edges(choice);
        self.target.settle(source, self.sorter.is_none().then_some(edges));
        let target = &self.target.symbolic;
        let frames = [&source.frame, &target.frame];
        trace_origins(frames, &self.resets, scale.unit, &mut self.origins, self.sorter.as_deref());
        let mut emit = |successor: Successor<E>| emit(edges, Successor { seating, ..successor });
        if let Some(pieces) = pieces {
            return self.target.arrive_in_pieces(&mut self.stepper, &pieces, &self.origins, &mut emit);
        }
        let is_left = self.target.arrive(&mut self.stepper, (zone, &self.origins), &mut emit)?;
        if let (true, Some(exits)) = (is_left && !edges.is_empty(), &mut self.exits) {
            exits.add(scale, [source, &self.target.symbolic], (&self.guard, &self.resets), &self.origins);
        }
        Ok(())
    }

    /// Enters `state` with the valuations that `constraints` allow. They are in model units, and once
    /// scaled each is loosened by `padding`.
    pub fn plant(
        &mut self,
        state: &[i32],
        constraints: &[Constraint],
        padding: i64,
        emit: &mut impl FnMut(Successor<E>),
    ) -> Result<(), RunError> {
        self.target.jump(&self.source, state);
        let (target, unit) = (&self.target.symbolic, self.abstraction.scale.unit);
        let row = |clock: Clock| {
            Some(target.frame.row(ClockId(clock.0))).filter(|&row| row != Clock::ZERO || clock == Clock::ZERO)
        };
        let scaled = constraints.iter().filter_map(|constraint| {
            let constant = constraint.bound.constant()?.saturating_mul(unit).saturating_add(padding);
            let bound = Bound::at_most(constant.clamp(-E::LIMIT, E::LIMIT));
            Some(Constraint { left: row(constraint.left)?, right: row(constraint.right)?, bound })
        });
        let Some(zone) = Zone::universe(target.frame.clocks().len()).restrict(scaled) else { return Ok(()) };
        let origins = Origins::new(zone.clocks());
        self.target.arrive_in_pieces(&mut self.stepper, &[Piece::whole(zone)], &origins, emit)
    }
}

/// `zone` under `constraints`, copied into `scratch` only if they change it. `None` if nothing is left.
#[inline]
fn cut<'z, E: Entry>(
    zone: &'z Zone<E>,
    mut constraints: impl Iterator<Item = Constraint>,
    scratch: &'z mut Zone<E>,
) -> Option<&'z Zone<E>> {
    while let Some(first) = constraints.next() {
        if zone.implies(first) {
            continue;
        }
        if !zone.admits(first) {
            return None;
        }
        scratch.clone_from(zone);
        return (scratch.constrain(first) && constraints.all(|next| scratch.constrain(next)))
            .then_some(scratch);
    }
    Some(zone)
}

/// Where each clock of the `target` frame gets its value from. A `sorter` has renamed them.
#[inline(always)]
fn trace_origins<E: Entry>(
    [source, target]: [&Frame<E>; 2],
    resets: &[Reset],
    unit: i64,
    origins: &mut Origins<E>,
    sorter: Option<&Sorter>,
) {
    let old = |clock| sorter.map_or(clock, |sorter| sorter.orbits.old_name(&sorter.permutation, clock));
    let new = |clock| sorter.map_or(clock, |sorter| sorter.orbits.new_name(&sorter.permutation, clock));
    if sorter.is_none() && source.has_rows_of(target) {
        origins.keep(target.clocks().len());
    } else {
        origins.set(target.clocks().iter().map(|&clock| source.row(old(clock))));
    }
    for reset in resets {
        // A clock that others are set from is active everywhere.
        let row = target.row(new(reset.clock));
        if row != Clock::ZERO {
            origins.reset(row, target.row(new(reset.from)), i64::from(reset.value) * unit);
        }
    }
}
