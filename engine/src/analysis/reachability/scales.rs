//! Which integers a search under some semantics uses.

use super::rounds::{Conclusion, Effort, Exploration, search_in_rounds};
use crate::options::Semantics;
use crate::search::{Context, Halt, Precision};
use crate::semantics::{Problem, Scale};
use crate::witness::Replay;

/// The units that a widened search may use. Below the first, widths have too little room to grow.
const UNITS: std::ops::RangeInclusive<u32> = 8..=18;

/// Searches for the goal of `problem`, over the cluster.
pub fn explore(
    context: &mut Context,
    problem: &Problem,
    semantics: Semantics,
    effort: Effort,
) -> Result<Exploration, Halt> {
    let scale = match semantics {
        Semantics::Standard => Scale::EXACT,
        Semantics::Enlarged(delta) => Scale::enlarged(delta),
        Semantics::Drift | Semantics::Guards => return in_the_limit(context, problem, semantics, effort),
    };
    search_in_rounds(context, problem, Precision::narrowest(problem, &scale)?, scale, effort)
}

/// A widened search that runs out of room gets another go with wider integers and a larger unit.
fn in_the_limit(
    context: &mut Context,
    problem: &Problem,
    semantics: Semantics,
    effort: Effort,
) -> Result<Exploration, Halt> {
    let loosens_zero = semantics == Semantics::Guards;
    let widened =
        |bits: u32| Scale { unit: 1 << bits, slack: 1, loosens_zero, is_closed: true, is_limit: true };
    let finest = |precision: Precision| {
        Some((precision, UNITS.rev().map(widened).find(|scale| precision.suffices(problem, scale))?))
    };
    let mut attempts: Vec<_> = Precision::ALL.into_iter().filter_map(finest).collect();
    attempts.dedup_by_key(|(_, scale)| scale.unit);
    let mut last = Exploration::TooLarge;
    for (precision, scale) in attempts {
        last = search_in_rounds(context, problem, precision, scale, effort)?;
        if !matches!(
            last,
            Exploration::TooWide | Exploration::Ended(Conclusion::Found(_, Replay::Infeasible))
        ) {
            break;
        }
    }
    Ok(last)
}
