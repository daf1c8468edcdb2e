//! An aimed search for a witness: scouts name cycles, and the hosts examine them.

use driftzone_model::ClockId;

use super::Conclusion;
use crate::drift::{Dealer, Expedition, Scout, pursue};
use crate::search::{Context, Counts, Halt, Precision, ShardedSearch, Statistics};
use crate::semantics::{Problem, Scale};
use crate::witness::{Claim, Witness};

/// The cycles that are tried for each piece of a scout's run.
const MOST_CYCLES: usize = 8;

/// Ends only with a scout that has reached the goal, or at a limit of the check.
pub fn scout(
    context: &mut Context,
    problem: &Problem,
    precision: Precision,
    scale: Scale,
    aim: &[ClockId],
    expedition: &mut Expedition,
) -> Result<Conclusion, Halt> {
    // The hosts get no seeds. They only answer calls.
    let counts = ShardedSearch::start(context, problem, precision, scale)?.counts;
    let (mut scout, mut dealer) = (Scout::new(problem, aim), Dealer::new(counts.len()));
    loop {
        context.monitor.check(&[Counts { generated: expedition.steps, ..Counts::default() }], 0)?;
        context.take_checkpoint()?;
        let Some((start, run)) = scout.walk(expedition) else { continue };
        let (legs, tail) = pursue(problem, &start, &run, |history| {
            context.cluster.all_stable_zones(dealer.deal(problem, vec![history], MOST_CYCLES)?)
        })?;
        tracing::debug!(steps = run.len(), stable_zones = legs.len(), "a scout reached the goal");
        context.record(Statistics::of(&counts, legs.len() as u64).with_calls(&dealer.loads));
        return Ok(Conclusion::Found(Witness { start, legs, tail, claim: Claim::Goal(None), scale }));
    }
}
