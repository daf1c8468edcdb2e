//! One search for the goal of a problem, over the cluster, and the integers that it uses.

mod exhaustive;
mod rounds;
mod scouting;

use driftzone_dbm::Bound;
use driftzone_model::ClockId;
use rounds::search_in_rounds;

use crate::drift::Seeds;
use crate::options::{Delta, Semantics};
use crate::search::{Context, Halt, Precision, TOO_LARGE};
use crate::semantics::{Problem, Scale};
use crate::witness::Witness;

/// The units that a widened search may use. Below the first, widths have too little room to grow.
const UNITS: std::ops::RangeInclusive<u32> = 8..=18;

pub const TOO_WIDE: &str = "errors keep adding up along some path, but no stable zone accounts for that";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Give up as soon as errors are seen to add up.
    Trial,
    Full,
    /// The same, with the largest unit from the start.
    Finest,
    /// Only send out scouts, until one gets through. These clocks are likely to matter.
    Scouts {
        aim: Vec<ClockId>,
        seed: u64,
    },
}

/// What is found is no more than a list of choices, and counts for what its replay shows.
pub enum Conclusion {
    Complete(Box<Completion>),
    Found(Witness),
}

/// What is left of a search that has covered every state.
pub struct Completion {
    /// The search's own slack, if it has shown the goal to be out of reach under that too.
    pub safe_delta: Option<Delta>,
    /// For each measure, its best score and the way there.
    pub records: Vec<Option<(Bound, Witness)>>,
    /// A way to readings that may meet the goal, although the limit does not.
    pub graze: Option<Witness>,
    /// All that it started from, and the slack that the stable zones among those were last given.
    pub seeds: Seeds,
    pub padding: i64,
}

/// A widened search that runs out of room gets another go with wider integers and a larger unit.
pub fn explore(
    context: &mut Context,
    problem: &Problem,
    semantics: Semantics,
    effort: &Effort,
) -> Result<Conclusion, Halt> {
    let scales = scales(problem, semantics)?;
    let mut last = Err(Halt::Stuck(TOO_LARGE));
    for &(precision, scale) in &scales[if *effort == Effort::Finest { scales.len() - 1 } else { 0 }..] {
        last = match effort {
            Effort::Scouts { aim, seed } => scouting::scout(context, problem, precision, scale, aim, *seed),
            _ => search_in_rounds(context, problem, precision, scale, *effort == Effort::Trial),
        };
        if !matches!(last, Err(Halt::Stuck(TOO_WIDE))) {
            break;
        }
    }
    last
}

/// Those that a search under `semantics` can use, the narrowest first. There is at least one.
pub fn scales(problem: &Problem, semantics: Semantics) -> Result<Vec<(Precision, Scale)>, Halt> {
    let fixed = |scale| Ok(vec![(Precision::narrowest(problem, &scale)?, scale)]);
    let loosens_zero = match semantics {
        Semantics::Standard => return fixed(Scale::EXACT),
        Semantics::Enlarged(delta) => return fixed(Scale::enlarged(delta)),
        Semantics::Drift => false,
        Semantics::Guards => true,
    };
    let is_closed = loosens_zero || std::env::var("STRICT").is_err();
    let widened = |bits: u32| Scale { unit: 1 << bits, slack: 1, loosens_zero, is_closed, is_limit: true };
    let finest = |precision: Precision| {
        Some((precision, UNITS.rev().map(widened).find(|scale| precision.suffices(problem, scale))?))
    };
    let mut scales: Vec<_> = Precision::ALL.into_iter().filter_map(finest).collect();
    scales.dedup_by_key(|(_, scale)| scale.unit);
    if scales.is_empty() { Err(Halt::Stuck(TOO_LARGE)) } else { Ok(scales) }
}
