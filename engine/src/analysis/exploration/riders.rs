//! What one search has shown of the goals of other queries, and what becomes of that in their turn.

use super::rounds::Rounds;
use super::{Completion, Conclusion, Effort, Explorer};
use crate::analysis::proof::Proof;
use crate::drift::Seeds;
use crate::options::{Reduction, Semantics};
use crate::search::{Context, Halt, Ride, Statistics};
use crate::semantics::{Focus, Problem};
use crate::witness::Claim;

impl Rounds<'_, '_> {
    /// What the search, which has ended with these `statistics`, shows of its riders, by their positions.
    pub fn rides(&mut self, statistics: &Statistics, is_complete: bool) -> Result<Vec<(usize, Ride)>, Halt> {
        let (problem, mut rides) = (self.problem, Vec::new());
        // A stubborn set heeds the search's own goal alone.
        let has_seen_all = is_complete && !statistics.reductions.contains(&Reduction::PartialOrder);
        // For each rider: whether its goal was touched, and the way there if it was reached.
        let mut contacts = vec![(false, None); problem.riders.len()];
        for record in &self.search.tally.records {
            if let Some((rider, reaches)) = record.rider(problem).filter(|(rider, _)| *rider < contacts.len())
            {
                contacts[rider] = (true, contacts[rider].1.or(reaches.then_some(record.trail)));
            }
        }
        if let Some(agenda) = self.context.agenda.as_mut().filter(|_| is_complete && !has_seen_all) {
            agenda.note_left(
                contacts.iter().filter(|(_, trail)| trail.is_none()).count(),
                self.context.monitor.elapsed(),
            );
        }
        for ((position, rider), (is_touched, trail)) in problem.riders.iter().zip(contacts) {
            let witness = trail.map(|trail| self.witness(trail, Claim::Goal(None))).transpose()?;
            let safe_delta = self.safe_delta().filter(|_| !is_touched && !rider.inspects_on_expansion);
            if has_seen_all || witness.is_some() {
                rides.push((*position, Ride { witness, safe_delta, statistics: statistics.clone() }));
            }
        }
        Ok(rides)
    }
}

/// What the search for an earlier query has shown of `problem`, if anything.
pub fn recalled(context: &mut Context, problem: &Problem, semantics: Semantics) -> Option<Conclusion> {
    let Ride { witness, safe_delta, statistics } = context.agenda.as_mut()?.recall(problem, semantics)?;
    let conclusion = match witness {
        // A fault is left to its own search, which may get to the goal first.
        Some(witness) if Proof::as_it_is(problem, witness.clone()).is_err() => return None,
        Some(witness) => Conclusion::Found(witness),
        None => {
            let seeds = Seeds::new(&problem.network);
            Conclusion::Complete(Box::new(Completion {
                safe_delta,
                records: Vec::new(),
                graze: None,
                seeds,
                padding: 0,
            }))
        }
    };
    context.record(statistics);
    Some(conclusion)
}

/// What a search without partial order concludes, if the agenda stakes some time on one, and that is enough.
pub fn for_the_riders(
    context: &mut Context,
    problem: &Problem,
    semantics: Semantics,
) -> Result<Option<Conclusion>, Halt> {
    let is_exact = !matches!(semantics, Semantics::Drift | Semantics::Guards);
    let Some(stake) = context.agenda.as_mut().filter(|_| is_exact).and_then(|agenda| agenda.take_stake())
    else {
        return Ok(None);
    };
    let turn = context.monitor.time_left().map_or(stake, |left| stake.min(left / 4));
    let problem = &problem.focused(Focus { keeps_orders: true, ..problem.focus.clone() });
    match context.for_a_turn(turn, |context| Explorer::new(semantics, Effort::Full).explore(context, problem))
    {
        Err(Halt::TurnIsOver | Halt::Unknown(_)) => Ok(None),
        conclusion => conclusion.map(Some),
    }
}
