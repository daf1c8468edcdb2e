//! Lazy bounds: a clock stays out of the zones until a witness shows that it is needed.
//!
//! That is the idea of Herbreteau, Srivathsan and Walukiewicz ("Lazy Abstractions for Timed Automata"), with one set of
//! clocks for the whole search. Their bounds for each state would have to travel back along the edges, from shard to
//! shard. Where few clocks matter this decides at once; where all do it is wasted, so it gets only a small share of the
//! time, beside a search with all of them.

use std::time::Duration;

use driftzone_model::ClockId;

use super::assistance::{Terms, assisted};
use super::one_sided::Dive;
use crate::analysis::exploration::{Conclusion, Effort, Explorer, for_the_riders, recalled};
use crate::analysis::proof::Proof;
use crate::options::{Reduction, Semantics};
use crate::search::{Context, Halt};
use crate::semantics::{Error, Focus, Problem};
use crate::witness::Witness;

/// A small model never gets to the lazy search.
const TERMS: Terms = Terms { first_turn: Duration::from_millis(250), head_start: None, share: 24 };

/// What a search of `problem` concludes, with all its clocks or with fewer, unless one for an earlier query has.
pub fn explore_lazily(
    context: &mut Context,
    problem: &Problem,
    semantics: Semantics,
    effort: Effort,
) -> Result<Conclusion, Halt> {
    if let Some(conclusion) = recalled(context, problem, semantics) {
        return Ok(conclusion);
    }
    if let Some(conclusion) = for_the_riders(context, problem, semantics)? {
        return Ok(conclusion);
    }
    let [mut full, explorer] =
        [effort.clone(), effort].map(|effort| Explorer::new(semantics, effort).shelving());
    let is_lazy = context.reduces() && problem.can_be_reduced() && !problem.has_timed_conditions();
    let ignored = if is_lazy { problem.ignorable_clocks() } else { Vec::new() };
    let mut dive = Dive::new(problem, semantics, context.options.order);
    if ignored.is_empty() && dive.is_none() {
        return full.explore(context, problem);
    }
    let mut lazy = Lazy { problem: problem.focused(Focus { ignored, ..problem.focus.clone() }), explorer };
    let helper = |context: &mut Context| {
        let conclusion = lazy.refine(context);
        let Some(diving) =
            dive.as_mut().filter(|_| matches!(conclusion, Err(Halt::TurnIsOver | Halt::Stuck(_))))
        else {
            return conclusion;
        };
        if !diving.go_on(context, problem)? {
            dive = None;
        }
        Err(Halt::TurnIsOver)
    };
    assisted(context, TERMS, |context| full.explore(context, problem), helper)
}

/// It has given up once it ignores no clock.
struct Lazy {
    problem: Problem,
    explorer: Explorer,
}

impl Lazy {
    /// Searches until there is a conclusion that holds of all clocks.
    fn refine(&mut self, context: &mut Context) -> Result<Conclusion, Halt> {
        while !self.problem.focus.ignored.is_empty() {
            if context.monitor.is_turn_over() {
                return Err(Halt::TurnIsOver);
            }
            let needed = match self.explorer.explore(context, &self.problem) {
                Ok(Conclusion::Found(witness))
                    if !witness.is_feasible(&self.problem.with_all_clocks())? =>
                {
                    witness
                        .is_feasible(&self.problem)?
                        .then(|| needed_clocks(&self.problem, &witness))
                        .transpose()?
                }
                // The full search knows more of readings, and may never meet such a witness or graze.
                Ok(Conclusion::Found(witness)) if Proof::is_refuted(&self.problem, &witness) => None,
                Ok(Conclusion::Complete(completion)) if completion.graze.is_some() => None,
                Ok(conclusion) => {
                    context.statistics.reductions.insert(Reduction::LazyBounds);
                    return Ok(conclusion);
                }
                Err(halt @ (Halt::TurnIsOver | Halt::Unknown(_) | Halt::Error(_))) => return Err(halt),
                Err(_) => None,
            };
            let mut focus = self.problem.focus.clone();
            focus.ignored.retain(|clock| {
                needed.as_ref().is_some_and(|needed| !needed.is_empty() && !needed.contains(clock))
            });
            self.problem = self.problem.focused(focus);
        }
        Err(Halt::Stuck("every clock is needed"))
    }
}

/// Some of the clocks that `problem` ignores, which together refute `witness`. None of them is needless.
pub fn needed_clocks(problem: &Problem, witness: &Witness) -> Result<Vec<ClockId>, Error> {
    let (mut fewer, mut needed) = (problem.with_all_clocks(), Vec::new());
    // Most clocks are needless, so they are tried by halves.
    let mut open = vec![&problem.focus.ignored[..]];
    while let Some(clocks) = open.pop() {
        let known = fewer.focus.ignored.len();
        fewer.focus.ignored.extend(clocks);
        if witness.is_feasible(&fewer)? {
            fewer.focus.ignored.truncate(known);
            match clocks.split_at(clocks.len() / 2) {
                ([], one) => needed.extend(one),
                (first, second) => open.extend([second, first]),
            }
        }
    }
    tracing::debug!(clocks = ?needed, "needed");
    Ok(needed)
}
