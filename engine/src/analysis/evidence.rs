//! What becomes of a witness: a proof, an error in the model, and a trace.

use crate::search::{Context, Halt};
use crate::semantics::{Error, Problem, Readings, Trace};
use crate::witness::{DriftingRun, Lapse, RealWitness, Replay, Witness, concrete_run};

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
pub enum Proof {
    /// For this problem.
    Replayed(Box<(Problem, Witness)>),
    Drifting(Box<DriftingRun>),
}

impl Evidence {
    /// The trace of `proof`, if there is one and it is asked for.
    pub(crate) fn of(context: &mut Context, proof: Option<Proof>) -> Result<Self, Error> {
        match proof.filter(|_| context.options.trace) {
            Some(Proof::Replayed(replayed)) => {
                Self::build(context, || concrete_run(&replayed.0, &replayed.1))
            }
            Some(Proof::Drifting(run)) => Ok(Self::Drifting(run.trace, run.readings)),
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
        if let Self::Trace(trace) | Self::Drifting(trace, _) = self { Some(trace) } else { None }
    }
}

impl Proof {
    /// Replays `witness`. One that leads to a fault becomes that error, with the way there.
    pub fn of(problem: &Problem, witness: Witness) -> Result<Self, Halt> {
        if witness.scale.is_drift() {
            let real = RealWitness::new(problem, &witness)?;
            return Self::drifting(&real.ok_or(Halt::Refuted(Box::new(witness)))?);
        }
        let problem = problem.with_all_clocks();
        match witness.replay(&problem)? {
            Replay::Goal => Ok(Self::Replayed(Box::new((problem, witness)))),
            Replay::Fault(fault) => Err(fault.with_trace(concrete_run(&problem, &witness)?).into()),
            Replay::Infeasible => Err(Halt::Refuted(Box::new(witness))),
        }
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

    fn drifting(witness: &RealWitness) -> Result<Self, Halt> {
        let run = witness
            .run()?
            .ok_or(Halt::Stuck("a witness was found, but no run along it could be replayed"))?;
        match witness.fault() {
            Some(fault) => {
                Err(fault.clone().with_trace(Some(run.trace)).with_readings(Some(run.readings)).into())
            }
            None => Ok(Self::Drifting(Box::new(run))),
        }
    }

    /// What gives way on it, if its clocks drift.
    pub fn lapse(&self) -> Option<Lapse> {
        if let Self::Drifting(run) = self { Some(run.lapse.clone()) } else { None }
    }
}
