//! The search of the whole system, which puts the clauses to every state that it expands.
//!
//! L and U are equal, so a zone's valuations are bisimilar to reachable ones, and subsumption loses no failure.

use driftzone_dbm::Entry;
use driftzone_model::{Component, Network};

use super::Clause;
use super::clauses::Clauses;
use super::divergence::{Divergence, Lasso};
use super::scope::{Needs, Scope};
use super::silent::recurrent_edges;
use crate::search::{
    Context, Cursor, Discovery, Frontier, Halt, Layer, Sighting, Start, Trouble, Visit, search_sequentially,
};
use crate::semantics::{ClockFormula, RunError};

/// What is wrong at the end of a path of the system with its metronome.
pub enum Flaw {
    /// The clause fails at these valuations.
    At(Clause, ClockFormula),
    /// So many choices at its end are a loop.
    Diverges(usize),
    Fault(RunError),
}

impl From<RunError> for Flaw {
    fn from(fault: RunError) -> Self {
        Self::Fault(fault)
    }
}

struct Inspector<'a, E> {
    scope: &'a Scope,
    clauses: Clauses<'a>,
    at_risk: Vec<Clause>,
    divergence: Divergence<E>,
}

pub fn find_flaw<E: Entry>(
    context: &mut Context,
    whole: &Network,
    component: &Component,
    scope: &Scope,
) -> Result<Option<Discovery<Flaw>>, Halt> {
    let (problem, clauses) = (&scope.problem, Clauses::new(whole, component));
    let divergence = Divergence::<E>::new(scope.metronome, recurrent_edges(whole, component));
    let mut inspector = Inspector { scope, at_risk: clauses.at_risk(), clauses, divergence };
    let needs_all =
        !matches!(scope.needs, Needs::Safety | Needs::Eventually) || !inspector.at_risk.is_empty();
    let layers =
        [needs_all.then_some(Layer::Free), (scope.needs == Needs::Eventually).then_some(Layer::Window)];
    search_sequentially(
        context,
        problem,
        &mut Start::exact(problem),
        layers.into_iter().flatten(),
        |frontier, cursor, visit| inspector.visit(frontier, cursor, visit),
    )
}

impl<E: Entry> Inspector<'_, E> {
    /// What is wrong with the loaded state, or with the loops that start there, if anything.
    fn visit(
        &mut self,
        frontier: &mut Frontier,
        cursor: &mut Cursor<E>,
        visit: Visit,
    ) -> Result<Option<Sighting<Flaw>>, Trouble> {
        let Scope { needs, metronome, .. } = *self.scope;
        let is_watched = visit.layer == Layer::Window || needs == Needs::Everything;
        let everywhere = self.at_risk.iter().copied().filter(|_| visit.layer == Layer::Free);
        for clause in everywhere.chain((is_watched || needs == Needs::Deadlocks).then_some(Clause::Stability))
        {
            let failure = self.clauses.failure(clause, cursor.graph.state())?;
            if cursor.graph.meets(&failure) {
                return Ok(Some(Sighting(Flaw::At(clause, failure), Vec::new())));
            }
        }
        if needs == Needs::Response && visit.layer == Layer::Free {
            frontier.open(cursor, visit)?;
        }
        frontier.expand(cursor, visit, |edges| edges != [metronome.start])?;

        // No τ resets the component's clocks, so an invariant of the component would end any run of them.
        let may_diverge = is_watched
            && cursor.graph.choices().transitions.iter().any(|edges| self.divergence.is_silent(edges))
            && self.clauses.alone.stay(cursor.graph.state())?.invariant.iter().all(|atom| !atom.is_upper());
        let lasso = if may_diverge {
            self.divergence.search(cursor, frontier.avoided_in(visit.layer).as_deref())?
        } else {
            None
        };
        Ok(lasso.map(|Lasso { stem, round }| Sighting(Flaw::Diverges(round.len()), [stem, round].concat())))
    }
}
