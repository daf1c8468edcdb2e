//! What becomes of a witness: a proof, an error in the model, and a trace.

use crate::search::{Context, Halt};
use crate::semantics::{Error, Problem, Trace};
use crate::witness::{Replay, Witness, concrete_run};

/// The run behind a verdict.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Evidence {
    /// There is no such run, or it was not asked for.
    #[default]
    None,
    /// With concrete delays.
    Trace(Trace),
    /// It could not be written out within the limits.
    TooLong,
}

impl Evidence {
    /// The trace of `witness`, if there is one and it is asked for.
    pub(crate) fn of(
        context: &mut Context,
        problem: &Problem,
        witness: Option<&Witness>,
    ) -> Result<Self, Error> {
        match witness.filter(|_| context.options.trace) {
            Some(witness) => Self::build(context, || concrete_run(problem, witness)),
            None => Ok(Self::None),
        }
    }

    /// What `write_out` gives within the limits.
    pub(crate) fn build(
        context: &mut Context,
        write_out: impl FnOnce() -> Result<Option<Trace>, Error>,
    ) -> Result<Self, Error> {
        match context.within_limits(|_| Ok(write_out()?)) {
            Ok(Some(trace)) => Ok(Self::Trace(trace)),
            Err(Halt::Error(error)) => Err(error),
            Ok(None) | Err(_) => Ok(Self::TooLong),
        }
    }

    /// The run, if it was written out.
    pub fn into_trace(self) -> Option<Trace> {
        if let Self::Trace(trace) = self { Some(trace) } else { None }
    }
}

/// `witness`, if its `replay` has borne it out. One that leads to a fault becomes that error, with the way there.
pub fn confirmed(problem: &Problem, witness: Witness, replay: Replay) -> Result<Witness, Halt> {
    match replay {
        Replay::Goal => Ok(witness),
        Replay::Fault(fault) => Err(fault.with_trace(concrete_run(problem, &witness)?).into()),
        Replay::Infeasible => {
            Err(Halt::unknown("a witness was found, but its replay with exact bounds fails"))
        }
    }
}
