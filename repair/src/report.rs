//! What a repair comes to.

use driftzone_model::Edit;

use crate::demand::Standing;

/// The result of [`repair`](crate::repair).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The answer.
    pub conclusion: Conclusion,
    /// One for each query; none if a limit came before their verdicts.
    pub queries: Vec<Standing>,
    /// How many the search has examined.
    pub candidates: usize,
    /// The cheapest few of those that were refused.
    pub refused: Vec<(Vec<Change>, Harm)>,
    /// The clocks of timers along which an error adds up, and that were therefore not moved.
    pub periods: Vec<String>,
}

/// Each `query` is a position: that of the one at which the search was stuck.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum Conclusion {
    /// Every query already has what is demanded of it.
    Unneeded,
    Repaired(Repair),
    /// No candidate is a repair, and a replayed run shows that an error adds up between these `timers`, none of which
    /// has any room to be tightened.
    BeyondRepair {
        query: usize,
        timers: Vec<String>,
    },
    /// No candidate is a repair.
    NotFound {
        query: usize,
    },
    /// A limit was hit, or a candidate could not be decided.
    Unknown {
        reason: String,
    },
}

/// Changes that have been verified together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repair {
    /// In the order of the file.
    pub changes: Vec<Change>,
    /// The same, as edits of the model's text.
    pub edits: Vec<Edit>,
    /// None can be left out, or made smaller by one.
    pub is_minimal: bool,
    /// Every candidate with fewer changes has been ruled out.
    pub is_fewest: bool,
    /// The lines of changes that move the guard of an edge that exact clocks never take. Such a guard may state a requirement.
    pub idle_guards: Vec<u32>,
    /// What the model can still do.
    pub kept: Kept,
}

/// A change of one written number.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The line of the file.
    pub line: u32,
    /// The constant or parameter that gets another value, unless it is a bound that changes.
    pub constant: Option<String>,
    /// The bound or the value.
    pub before: String,
    /// Likewise.
    pub after: String,
    /// What is added.
    pub amount: i64,
}

/// What a model could do with exact clocks, and still can.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Kept {
    /// The locations that its processes can reach.
    pub locations: usize,
    /// The edges that its processes can take, with one for each choice of a `select` that is not large.
    pub edges: usize,
    /// Whether it had a deadlock; there is none with a process in a location that had none. `None` if deadlocks are not
    /// supported for this model.
    pub had_deadlock: Option<bool>,
}

/// Why a candidate is refused.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Harm {
    /// Something that took time would have to take none, or no guard would hold at an invariant's end.
    Timer,
    /// The query at this position would have another verdict with exact clocks.
    Verdict(usize),
    /// This location could no longer be reached.
    Location(String),
    /// This edge could no longer be taken.
    Edge(String),
    /// There would be a new one.
    Deadlock,
    /// The model could not be read, or would run into this fault.
    Error(String),
}
