//! What is shown of a proof: a trace, and how drift changes the verdict.

use std::time::Duration;

use super::proof::Proof;
use crate::search::{Context, Halt};
use crate::semantics::{Error, Readings, Trace};
use crate::witness::{Lapse, RealWitness, concrete_run};

/// To shorten a run, or to make one at a given drift.
pub const TIME_FOR_A_RUN: Duration = Duration::from_secs(20);

/// The run behind a verdict.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Evidence {
    /// There is no such run, or it was not asked for.
    #[default]
    None,
    /// With concrete delays.
    Trace(Trace),
    /// The same, and what drifting clocks read on the way.
    Drifting(Trace, Readings),
    /// It could not be written out within the limits.
    TooLong,
}

impl Evidence {
    /// The trace of `proof`, if there is one and it is asked for.
    pub(crate) fn of(context: &mut Context, proof: Option<Proof>) -> Result<Self, Error> {
        let Some(Proof { problem, witness, drifting }) = proof.filter(|_| context.options.trace) else {
            return Ok(Self::None);
        };
        match drifting {
            Some(run) => Ok(Self::Drifting(run.0.trace, run.0.readings)),
            None => Self::build(context, || concrete_run(&problem, &witness)),
        }
    }

    /// The same for a verdict, whose witness is first made short; and how drift changes that verdict, if it does.
    pub(crate) fn explained(
        context: &mut Context,
        proof: Option<Proof>,
    ) -> Result<(Self, Option<Lapse>), Error> {
        let Some(mut proof) = proof else { return Ok((Self::None, None)) };
        let drift = context.options.drift.filter(|_| proof.drifting.is_some());
        if context.options.trace || drift.is_some() {
            let shorter = |context: &mut Context| {
                Ok(context.keeping_a_quarter("the trace", |context| proof.shortened(context)))
            };
            proof = context.on_the_side(TIME_FOR_A_RUN, shorter).ok().flatten().unwrap_or(proof);
        }
        let mut failure = None;
        if let Some(drift) = drift {
            let _ = context.on_the_side(TIME_FOR_A_RUN, |_| {
                let real = RealWitness::new(&proof.problem, &proof.witness)?;
                Ok(real.map(|real| real.time(drift, &mut failure)).transpose()?)
            });
        }
        let lapse = proof.lapse().map(|lapse| Lapse { failure, ..lapse });
        Ok((Self::of(context, Some(proof))?, lapse))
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
        if let Self::Trace(trace) | Self::Drifting(trace, _) = self { Some(trace) } else { None }
    }
}
