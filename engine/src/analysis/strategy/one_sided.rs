//! Deadlocks and the ends of runs with exact clocks: L and U stay apart for as long as nothing is wrongly suspected.

use crate::analysis::exploration::{Conclusion, Explorer};
use crate::analysis::proof::Proof;
use crate::options::{Order, Semantics};
use crate::search::{Context, Halt};
use crate::semantics::{Error, Focus, Problem};

const TURNS_OF_A_DIVE: u32 = 8;

/// With exact clocks: what `search` gives with L and U apart, unless that suspects an end of a run where there is none.
pub fn one_sided_first<T>(
    context: &mut Context,
    problem: &Problem,
    mut search: impl FnMut(&mut Context, &Problem) -> Result<T, Halt>,
) -> Result<T, Halt> {
    let is_one_sided = context.cluster.is_current() && problem.network.copies.is_empty();
    let first = problem.focused(Focus { is_one_sided, ..problem.focus.clone() });
    context.within_limits(|context| {
        context.monitor.begin_search(Semantics::Standard);
        match search(context, &first) {
            Err(Halt::Refuted(_)) if first.focus.is_one_sided => {
                tracing::debug!("a suspect was cleared, so L and U are made the same");
                search(context, problem)
            }
            result => result,
        }
    })
}

/// A depth-first search beside the one that decides. Breadth first, a false suspect may come up only near the end, and
/// all that went before is then done again.
pub(super) struct Dive {
    explorer: Explorer,
    turns: u32,
}

impl Dive {
    /// Unless the search that decides has this `order` itself.
    pub fn new(problem: &Problem, semantics: Semantics, order: Order) -> Option<Self> {
        let may_suspect = problem.focus.is_one_sided && semantics == Semantics::Standard;
        (may_suspect && order != Order::DepthFirst)
            .then(|| Self { explorer: Explorer::exact().shelving(), turns: 0 })
    }

    /// Takes a turn, and fails at a false suspect. Returns whether it wants another.
    pub fn go_on(&mut self, context: &mut Context, problem: &Problem) -> Result<bool, Halt> {
        let (order, agenda) =
            (std::mem::replace(&mut context.options.order, Order::DepthFirst), context.agenda.take());
        let conclusion = self.explorer.explore(context, problem);
        (context.options.order, context.agenda, self.turns) = (order, agenda, self.turns + 1);
        match conclusion {
            Ok(Conclusion::Found(witness)) if Proof::is_refuted(problem, &witness) => {
                Err(Halt::Refuted(Box::new(witness)))
            }
            Err(halt @ Halt::Error(Error::Cluster(_))) => Err(halt),
            Err(Halt::TurnIsOver) if self.turns < TURNS_OF_A_DIVE => Ok(true),
            _ => {
                self.explorer.discard(context);
                Ok(false)
            }
        }
    }
}
