//! One search for the goal of a problem, over the cluster, and the integers that it uses.

mod exhaustive;
mod passes;
mod resumption;
mod riders;
mod rounds;
mod scouting;

use driftzone_dbm::Bound;
use driftzone_model::ClockId;
use resumption::{Shelved, search_in_rounds};
pub use riders::{for_the_riders, recalled};
use serde::{Deserialize, Serialize};

use crate::drift::{Expedition, Seeds};
use crate::options::{Delta, Semantics};
use crate::search::{Context, Halt, Precision, TOO_LARGE};
use crate::semantics::{Problem, Scale};
use crate::witness::Witness;

/// The units that a widened search may use. Below the first, widths have too little room to grow.
const UNITS: std::ops::RangeInclusive<u32> = 8..=18;

pub const CYCLE: &str = "the stored states have a cycle, which need not be one of a run";
const ADDS_UP: &str = "errors add up";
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
    },
}

/// Explores one problem after another, in the same way.
pub struct Explorer {
    semantics: Semantics,
    pub effort: Effort,
    /// A search whose time runs out is shelved, and goes on when the same problem comes again.
    pub may_shelve: bool,
    may_reduce: bool,
    shelved: Option<Shelved>,
    pub scouts: Expedition,
}

/// What is found is no more than a list of choices, and counts for what its replay shows.
#[derive(Serialize, Deserialize)]
pub enum Conclusion {
    Complete(Box<Completion>),
    Found(Witness),
}

/// What is left of a search that has covered every state.
#[derive(Serialize, Deserialize)]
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

impl Explorer {
    pub fn new(semantics: Semantics, effort: Effort) -> Self {
        Self {
            semantics,
            effort,
            may_shelve: false,
            may_reduce: true,
            shelved: None,
            scouts: Expedition::default(),
        }
    }

    /// For a full search with exact clocks.
    pub fn exact() -> Self {
        Self::new(Semantics::Standard, Effort::Full)
    }

    /// The same, but it goes on in its next turn from where it was stopped.
    pub fn shelving(self) -> Self {
        Self { may_shelve: true, ..self }
    }

    pub fn semantics(&self) -> Semantics {
        self.semantics
    }

    /// Whether it has shelved a search of `problem`.
    pub fn has_begun(&self, problem: &Problem) -> bool {
        self.shelved.as_ref().is_some_and(|shelved| shelved.is_of(problem))
    }

    /// That of the search that it has shelved.
    pub fn horizon(&self) -> Option<i64> {
        self.shelved.as_ref().map(Shelved::horizon)
    }

    /// Lets the search that it has shelved end.
    pub fn discard(&mut self, context: &mut Context) {
        self.shelved.take().into_iter().for_each(|shelved| context.unshelve(shelved.number));
    }

    /// A widened search that runs out of room gets another go with wider integers and a larger unit.
    pub fn explore(&mut self, context: &mut Context, problem: &Problem) -> Result<Conclusion, Halt> {
        if !self.has_begun(problem) {
            self.discard(context);
        }
        let scales = scales(problem, self.semantics)?;
        let begun = scales
            .iter()
            .position(|(_, scale)| self.shelved.as_ref().is_some_and(|shelved| shelved.scale == *scale));
        let mut last = Err(Halt::Stuck(TOO_LARGE));
        for &(precision, scale) in
            &scales[begun.unwrap_or(if self.effort == Effort::Finest { scales.len() - 1 } else { 0 })..]
        {
            last = match &self.effort {
                Effort::Scouts { aim } => {
                    scouting::scout(context, problem, precision, scale, aim, &mut self.scouts)
                }
                _ => match search_in_rounds(context, problem, precision, scale, self) {
                    Err(Halt::Untranslatable) if std::mem::take(&mut self.may_reduce) => {
                        tracing::debug!("a path has no like under its real names");
                        search_in_rounds(context, problem, precision, scale, self)
                    }
                    conclusion => conclusion,
                },
            };
            if !matches!(last, Err(Halt::Stuck(TOO_WIDE))) {
                break;
            }
        }
        last
    }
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
    // Under drift `x > 0` still takes time.
    let is_closed = loosens_zero;
    let widened = |bits: u32| Scale { unit: 1 << bits, slack: 1, loosens_zero, is_closed, is_limit: true };
    let finest = |precision: Precision| {
        Some((precision, UNITS.rev().map(widened).find(|scale| precision.suffices(problem, scale))?))
    };
    let mut scales: Vec<_> = Precision::ALL.into_iter().filter_map(finest).collect();
    scales.dedup_by_key(|(_, scale)| scale.unit);
    if scales.is_empty() { Err(Halt::Stuck(TOO_LARGE)) } else { Ok(scales) }
}
