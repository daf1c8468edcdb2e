//! What becomes of a witness: a proof, or an error in the model.

use crate::search::{Context, Halt};
use crate::semantics::{Error, Problem};
use crate::witness::{DriftingRun, Lapse, RealWitness, Replay, Witness, concrete_run, shorten};

/// A witness that its replay has borne out.
#[derive(Clone)]
pub struct Proof {
    /// With all its clocks.
    pub problem: Box<Problem>,
    pub witness: Box<Witness>,
    /// Under drift the proof includes a run.
    pub drifting: Option<Box<(DriftingRun, Lapse)>>,
}

impl Proof {
    /// Replays `witness`. One that leads to a fault becomes that error, with a short way there.
    pub fn of(problem: &Problem, mut witness: Witness) -> Result<Self, Halt> {
        let fault = match Self::as_it_is(problem, witness.clone()) {
            Err(fault @ Halt::Error(Error::Model(_))) => fault,
            other => return other,
        };
        let length = witness.len();
        let _ = shorten(&problem.with_all_clocks(), &mut witness);
        match (witness.len() < length).then(|| Self::as_it_is(problem, witness)) {
            Some(Err(sooner @ Halt::Error(Error::Model(_)))) => Err(sooner),
            _ => Err(fault),
        }
    }

    /// The same, where the way to a fault is not shown.
    pub fn as_it_is(problem: &Problem, witness: Witness) -> Result<Self, Halt> {
        let problem = problem.with_all_clocks();
        if witness.scale.is_drift() {
            return Self::drifting(problem, witness);
        }
        match witness.replay(&problem)? {
            Replay::Goal => Ok(Self::replayed(problem, witness)),
            Replay::Fault(fault) => Err(fault.with_trace(concrete_run(&problem, &witness)?).into()),
            Replay::Infeasible => Err(Halt::Refuted(Box::new(witness))),
        }
    }

    fn drifting(problem: Problem, witness: Witness) -> Result<Self, Halt> {
        let Some(real) = RealWitness::new(&problem, &witness)? else {
            return Err(Halt::Refuted(Box::new(witness)));
        };
        let (run, lapse) =
            real.run()?.ok_or(Halt::Stuck("a witness was found, but no run along it could be replayed"))?;
        match real.fault().cloned() {
            Some(fault) => Err(fault.with_trace(Some(run.trace)).with_readings(Some(run.readings)).into()),
            None => Ok(Self { drifting: Some(Box::new((run, lapse))), ..Self::replayed(problem, witness) }),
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
            Self::as_it_is(problem, witness.clone()),
            Err(Halt::Refuted(_) | Halt::Stuck(_) | Halt::Unknown(_))
        )
    }

    /// What gives way on it, if its clocks drift.
    pub fn lapse(&self) -> Option<Lapse> {
        self.drifting.as_ref().map(|run| run.1.clone())
    }

    /// One with fewer steps, if there is one.
    pub fn shortened(&self, context: &mut Context) -> Option<Self> {
        let mut witness = Witness::clone(&self.witness);
        // What was found by the time of a limit is as good.
        let _ = context.within_limits(|_| Ok(shorten(&self.problem, &mut witness)?));
        let is_shorter = witness.len() < self.witness.len();
        is_shorter.then(|| context.within_limits(|_| Self::of(&self.problem, witness)).ok())?
    }
}
