//! Liveness under drift.
//!
//! The graph is the widened one, which has every run of a small enough drift. If the search ends there with no cycle
//! and no end in the window, that is a proof. It needs stable zones only on the way to a window: the cycle of one
//! within the window would itself be a run that goes on for ever. So it first does without, and if zones grow too
//! wide for that, starts again from the stable zones of a complete search.

use super::lasso::Hunt;
use crate::analysis::exploration::{Conclusion, Effort, Explorer, TOO_WIDE, scales};
use crate::analysis::proof::Proof;
use crate::drift::Seeds;
use crate::options::Semantics;
use crate::search::{Context, Discovery, Halt, Start};
use crate::semantics::{Focus, Join, Problem};
use crate::witness::Witness;

/// Without stable zones, no zone is expanded that has gathered more slack than this.
const WIDEST_AT_FIRST: i64 = 6;
/// The same for joined zones, whose number does not grow with their slack.
const WIDEST_JOINED: i64 = 32;

/// The hunts whose turn was over.
#[derive(Default)]
pub struct Hunts(Vec<Paused>);

struct Paused {
    focus: Focus,
    hunt: Hunt,
    /// Those of a complete search, if it starts from them.
    seeds: Option<Seeds>,
}

impl Hunts {
    /// A maximal run that keeps within the window, if there is one.
    pub fn find(
        &mut self,
        context: &mut Context,
        problem: &Problem,
        explorer: &mut Explorer,
    ) -> Result<Option<Proof>, Halt> {
        let (precision, scale) = scales(problem, Semantics::Drift)?.pop().ok_or(Halt::Stuck(TOO_WIDE))?;
        let (focus, initial) = (&problem.focus, Seeds::new(&problem.network));
        let is_first = !matches!(explorer.effort, Effort::Scouts { .. }) && !explorer.has_begun(problem);
        self.0.retain(|paused| paused.focus.detail == focus.detail && explorer.may_shelve);
        let paused = self.0.extract_if(.., |paused| is_first && paused.focus == *focus).next();
        let widest = if focus.join == Join::Never { WIDEST_AT_FIRST } else { WIDEST_JOINED };
        let mut next = match paused {
            Some(Paused { hunt, seeds, .. }) => Some((hunt, seeds)),
            None => {
                is_first.then(|| (Hunt::new(precision, Start::widened(scale, &initial, 0), widest), None))
            }
        };
        loop {
            let (mut hunt, seeds) = match next.take() {
                Some(next) => next,
                None => match explorer.explore(context, problem)? {
                    Conclusion::Found(witness) => return Proof::of(problem, witness).map(Some),
                    Conclusion::Complete(complete) => {
                        let start = Start::widened(scale, &complete.seeds, complete.padding);
                        (Hunt::new(precision, start, scale.unit / 8), Some(complete.seeds))
                    }
                },
            };
            let Discovery { seed, choices: tail, finding: claim, .. } = match hunt.run(context, problem) {
                Ok(Some(discovery)) => discovery,
                Ok(None) if !hunt.is_cut => return Ok(None),
                Ok(None) if seeds.is_none() => continue,
                Ok(None) => return Err(Halt::Stuck(TOO_WIDE)),
                Err(halt) => {
                    self.0.extend(matches!(halt, Halt::TurnIsOver).then(|| Paused {
                        focus: focus.clone(),
                        hunt,
                        seeds,
                    }));
                    return Err(halt);
                }
            };
            let (start, legs) = seeds.as_ref().unwrap_or(&initial).legs_to(seed);
            return Proof::of(problem, Witness { start, legs, tail, claim, scale }).map(Some);
        }
    }
}
