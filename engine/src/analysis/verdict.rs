//! Verdicts, and how they follow from what a search has found.

use crate::options::Semantics;
use crate::search::Halt;
use crate::semantics::{Error, Problem};

/// The answer to a query under one semantics.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Proved.
    Satisfied,
    /// Refuted.
    NotSatisfied,
    /// A limit was hit, for this reason.
    Unknown(String),
    /// driftzone does not decide such queries, for this reason.
    Unsupported(String),
}

impl Verdict {
    /// That of the query, given whether what its `problem` looks for exists.
    pub(crate) fn of(problem: &Problem, exists: bool) -> Self {
        if exists == problem.is_existential { Self::Satisfied } else { Self::NotSatisfied }
    }
}

/// A query's verdict, twice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdicts {
    /// Under the chosen semantics.
    pub chosen: Verdict,
    /// Under exact clocks.
    pub standard: Verdict,
}

impl Verdicts {
    pub(crate) fn both(verdict: Verdict) -> Self {
        Self { chosen: verdict.clone(), standard: verdict }
    }

    /// For a `problem` that is decided with exact clocks only, whatever `semantics` were chosen.
    pub(crate) fn standard_only(standard: Verdict, problem: &Problem, semantics: Semantics) -> Self {
        Self {
            chosen: problem.obstacle(semantics).map_or_else(|| standard.clone(), Verdict::Unsupported),
            standard,
        }
    }
}

impl Halt {
    pub(crate) fn into_verdict(self) -> Result<Verdict, Error> {
        match self {
            Self::Unknown(reason) => Ok(Verdict::Unknown(reason)),
            Self::Unsupported(reason) => Ok(Verdict::Unsupported(reason)),
            Self::Error(error) => Err(error),
        }
    }

    pub(crate) fn into_verdicts(self) -> Result<Verdicts, Error> {
        self.into_verdict().map(Verdicts::both)
    }
}
