//! Verdicts, and how they follow from what a search has found.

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
}

impl Halt {
    pub(crate) fn into_verdict(self) -> Result<Verdict, Error> {
        match self {
            Self::Unsupported(reason) => Ok(Verdict::Unsupported(reason)),
            Self::Error(error) => Err(error),
            other => Ok(Verdict::Unknown(other.reason())),
        }
    }

    /// The same, where exact clocks have been searched to their end without a fault.
    pub(crate) fn into_imprecise_verdict(self) -> Result<Verdict, Error> {
        self.into_verdict().map_err(|error| match error {
            Error::Model(fault) => {
                fault.remarking("; exact clocks never get there, but imprecise ones do").into()
            }
            other => other,
        })
    }

    pub(crate) fn into_verdicts(self) -> Result<Verdicts, Error> {
        self.into_verdict().map(Verdicts::both)
    }
}
