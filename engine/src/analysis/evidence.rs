//! What becomes of a witness: a proof, an error in the model, and a trace.

use std::time::Duration;

use crate::search::{Context, Halt};
use crate::semantics::{Error, Problem, Readings, Trace};
use crate::witness::{DriftingRun, Lapse, RealWitness, Replay, Witness, concrete_run, shorten};

/// For the run at a given drift.
const TIME_FOR_A_FAILURE: Duration = Duration::from_secs(20);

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

/// A witness that its replay has borne out.
#[derive(Clone)]
pub struct Proof {
    /// With all its clocks.
    pub problem: Box<Problem>,
    pub witness: Box<Witness>,
    /// Under drift the proof includes a run.
    pub drifting: Option<Box<(DriftingRun, Lapse)>>,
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
            proof =
                context.keeping_a_quarter("the trace", |context| proof.shortened(context)).unwrap_or(proof);
        }
        let failure = drift.and_then(|drift| {
            let real = || RealWitness::new(&proof.problem, &proof.witness);
            let failure =
                |_: &mut Context| Ok(real()?.map(|real| real.failure(drift)).transpose()?.flatten());
            context.on_the_side(TIME_FOR_A_FAILURE, failure).ok()?
        });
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

impl Proof {
    /// Replays `witness`. One that leads to a fault becomes that error, with the way there.
    pub fn of(problem: &Problem, witness: Witness) -> Result<Self, Halt> {
        let problem = problem.with_all_clocks();
        if witness.scale.is_drift() {
            let Some(real) = RealWitness::new(&problem, &witness)? else {
                return Err(Halt::Refuted(Box::new(witness)));
            };
            let (run, lapse) = real
                .run()?
                .ok_or(Halt::Stuck("a witness was found, but no run along it could be replayed"))?;
            return match real.fault() {
                Some(fault) => {
                    let failure = problem.drift.map(|drift| real.failure(drift)).transpose()?.flatten();
                    let when = problem
                        .drift
                        .zip(failure)
                        .map(|(drift, failure)| format!("; at {drift} it can strike {failure}"));
                    let fault = fault.clone().remarking(&when.unwrap_or_default());
                    Err(fault.with_trace(Some(run.trace)).with_readings(Some(run.readings)).into())
                }
                None => {
                    Ok(Self { drifting: Some(Box::new((run, lapse))), ..Self::replayed(problem, witness) })
                }
            };
        }
        match witness.replay(&problem)? {
            Replay::Goal => Ok(Self::replayed(problem, witness)),
            Replay::Fault(fault) => Err(fault.with_trace(concrete_run(&problem, &witness)?).into()),
            Replay::Infeasible => Err(Halt::Refuted(Box::new(witness))),
        }
    }

    /// For a `witness` that has just been replayed to its goal.
    pub fn replayed(problem: Problem, witness: Witness) -> Self {
        Self { problem: Box::new(problem), witness: Box::new(witness), drifting: None }
    }

    /// The same for a `witness` that can lead to nothing but a fault.
    pub fn fault(problem: &Problem, witness: Witness) -> Halt {
        Self::of(problem, witness).err().unwrap_or_else(|| Error::broken_trail().into())
    }

    /// Whether `witness` leads neither to the goal nor to a fault.
    pub fn is_refuted(problem: &Problem, witness: &Witness) -> bool {
        matches!(
            Self::of(problem, witness.clone()),
            Err(Halt::Refuted(_) | Halt::Stuck(_) | Halt::Unknown(_))
        )
    }

    /// What gives way on it, if its clocks drift.
    pub fn lapse(&self) -> Option<Lapse> {
        self.drifting.as_ref().map(|run| run.1.clone())
    }

    /// One with fewer steps, if there is one.
    fn shortened(&self, context: &mut Context) -> Option<Self> {
        let mut witness = Witness::clone(&self.witness);
        // What was found by the time of a limit is as good.
        let _ = context.within_limits(|_| Ok(shorten(&self.problem, &mut witness)?));
        let is_shorter = witness.without_legs().tail.len() < self.witness.without_legs().tail.len();
        is_shorter.then(|| context.within_limits(|_| Self::of(&self.problem, witness)).ok())?
    }
}
