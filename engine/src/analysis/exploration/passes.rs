//! The passes that follow a complete search with windows, to find its cycles.

use super::CYCLE;
use super::rounds::Rounds;
use crate::search::{Cue, Halt, Pass};
use crate::witness::{Claim, Witness};

impl Rounds<'_, '_> {
    /// Goes on from a pass that has left some nodes. After the last, returns the way to a cycle and round it.
    pub fn next_pass(&mut self) -> Result<Option<Witness>, Halt> {
        let next = match self.course.pass {
            Pass::Search => Pass::Count,
            Pass::Count => Pass::Eliminate,
            // A widened zone may grow in each round, and a cycle of the environment may take no time.
            Pass::Eliminate if self.scale.is_limit || self.problem.obligations.is_some() => {
                return Err(Halt::Stuck(CYCLE));
            }
            Pass::Eliminate => Pass::Unfold,
            Pass::Unfold => Pass::EliminateUnfolded,
            Pass::EliminateUnfolded => Pass::Link,
            Pass::Link => {
                let (stem, round) = self.search.lasso(self.context.cluster)?;
                let mut witness = self.witness(stem, Claim::Loop(round.len()))?;
                witness.tail.extend(round);
                return Ok(Some(witness));
            }
        };
        tracing::debug!(pass = ?next, nodes = self.search.total().parked, "pass");
        self.course.pass = next;
        self.context.cluster.cue(Cue::Pass(next))?;
        Ok(None)
    }
}
