//! The search of the whole system, which puts the clauses to every state that it expands.
//!
//! L and U are equal, so a zone's valuations are bisimilar to reachable ones, and subsumption loses no failure.

use driftzone_dbm::Entry;
use driftzone_model::{Component, Network};

use super::Clause;
use super::clauses::Clauses;
use super::divergence::{Divergence, Lasso};
use super::scope::{Extent, Scope};
use super::silent::recurrent_edges;
use crate::search::{Counts, Cursor, Frontier, Monitor, Trouble, Visit, Way};
use crate::semantics::{ClockFormula, RunError, Scale, Seed};
use crate::zone_graph::Abstraction;

pub enum Halt {
    Stopped(String),
    Found(Box<Counterexample>),
}

/// A path of the system with its metronome, and what is wrong at its end.
pub struct Counterexample {
    pub start: Vec<i32>,
    pub choices: Vec<u32>,
    /// If it ends in a window: after how many choices that opens.
    pub window: Option<usize>,
    pub flaw: Flaw,
}

pub enum Flaw {
    /// The clause fails at these valuations.
    At(Clause, ClockFormula),
    /// So many choices at its end are a loop.
    Diverges(usize),
    Fault(RunError),
}

struct Inspector<'a, E> {
    scope: &'a Scope,
    clauses: Clauses<'a>,
    at_risk: Vec<Clause>,
    divergence: Divergence<E>,
}

pub fn run<E: Entry>(
    whole: &Network,
    component: &Component,
    scope: &Scope,
    monitor: &mut Monitor,
) -> (Result<(), Halt>, Counts) {
    let (problem, clauses) = (&scope.problem, Clauses::new(whole, component));
    let (abstraction, seeds) = (Abstraction::new(problem, Scale::EXACT), Seed::initial(&problem.network));
    let (mut frontier, mut cursor) =
        (Frontier::new(problem, monitor.options.order), Cursor::<E>::new(problem, &abstraction, monitor));
    let divergence = Divergence::new(scope.metronome, recurrent_edges(whole, component));
    let mut inspector = Inspector { scope, at_risk: clauses.at_risk(), clauses, divergence };

    let needs_all =
        !matches!(scope.extent, Extent::Safety | Extent::Eventually) || !inspector.at_risk.is_empty();
    let layers = [needs_all.then_some(false), (scope.extent == Extent::Eventually).then_some(true)];
    let found = match layers
        .into_iter()
        .flatten()
        .try_for_each(|is_in_window| frontier.plant(&mut cursor, &seeds, is_in_window))
    {
        Ok(()) => {
            frontier.search(&mut cursor, |frontier, cursor, visit| inspector.visit(frontier, cursor, visit))
        }
        Err((way, trouble)) => Some((way, Err(trouble))),
    };
    let ending = found.map_or(Ok(()), |(Way { seed, choices, window }, found)| {
        let (flaw, further) = match found {
            Ok(found) => found,
            Err(Trouble::Fault(fault, further)) => (Flaw::Fault(fault), further),
            Err(Trouble::Stopped(reason)) => return Err(Halt::Stopped(reason)),
        };
        let (start, choices) = (seeds[seed].state.clone(), [choices, further].concat());
        Err(Halt::Found(Box::new(Counterexample { start, choices, window, flaw })))
    });
    (ending, cursor.totals())
}

impl<E: Entry> Inspector<'_, E> {
    /// What is wrong with the loaded state, if anything, and the choices that lead from it to there.
    fn visit<'a>(
        &mut self,
        frontier: &mut Frontier<'a>,
        cursor: &mut Cursor<'a, '_, E>,
        visit: Visit,
    ) -> Result<Option<(Flaw, Vec<u32>)>, Trouble> {
        let Scope { extent, metronome, .. } = *self.scope;
        let is_watched = visit.is_in_window || extent == Extent::Everything;
        let everywhere = self.at_risk.iter().copied().filter(|_| !visit.is_in_window);
        for clause in
            everywhere.chain((is_watched || extent == Extent::Deadlocks).then_some(Clause::Stability))
        {
            let failure = self.clauses.failure(clause, cursor.graph.state())?;
            if cursor.graph.meets(&failure) {
                return Ok(Some((Flaw::At(clause, failure), Vec::new())));
            }
        }
        if extent == Extent::Response && !visit.is_in_window {
            frontier.open(cursor, visit)?;
        }
        frontier.expand(cursor, visit, |edges| edges != [metronome.start])?;

        // No τ resets the component's clocks, so an invariant of the component would end any run of them.
        let may_diverge = is_watched
            && cursor.graph.transitions().iter().any(|edges| self.divergence.is_silent(edges))
            && self.clauses.alone.stay(cursor.graph.state())?.invariant.iter().all(|atom| !atom.is_upper());
        let lasso = if may_diverge { self.divergence.search(cursor)? } else { None };
        Ok(lasso.map(|Lasso { stem, round }| (Flaw::Diverges(round.len()), [stem, round].concat())))
    }
}
