//! Taking back as much of a repair as it can do without.

use driftzone_engine::{Error, Outcome};

use crate::knobs::{Candidate, Knob, turned};
use crate::trial::Finding;
use crate::trials::Trials;

/// A candidate that has passed every check.
pub struct Verified {
    pub candidate: Candidate,
    pub outcomes: Vec<Option<Outcome>>,
    /// No knob can be turned back by one, or all the way.
    pub is_minimal: bool,
}

impl Verified {
    /// Turns each knob back in turn, until none will go.
    pub fn shrunk(
        candidate: Candidate,
        outcomes: Vec<Option<Outcome>>,
        trials: &mut Trials,
    ) -> Result<Self, Error> {
        let (mut repair, knobs) =
            (Self { candidate, outcomes, is_minimal: true }, &trials.examiner.knobs.all);
        loop {
            let before = repair.candidate.clone();
            repair.is_minimal = true;
            for position in 0..knobs.len() {
                repair.turn_back(&knobs[position..], trials)?;
            }
            if repair.candidate == before {
                return Ok(repair);
            }
        }
    }

    /// The first of the `knobs`: all the way, or by one and then by bisection. The others are to follow.
    fn turn_back(&mut self, knobs: &[Knob], trials: &mut Trials) -> Result<(), Error> {
        let (start, knob) = (self.candidate.clone(), &knobs[0]);
        let Some(all) = room(&start, knob) else { return Ok(()) };
        let first_tries = |knob| {
            let amounts = room(&start, knob).into_iter().flat_map(|all| [all, all.signum()]);
            amounts.map(|amount| turned(&start, knob, -amount))
        };
        let mut takes = |amount: i64| {
            let candidate = turned(&start, knob, -amount * all.signum());
            if candidate.is_empty() {
                return Ok(false);
            }
            let next = knobs.iter().flat_map(first_tries).filter(|next| !next.is_empty());
            match trials.finding(&candidate, next)? {
                Finding::Repair(outcomes) => (self.candidate, self.outcomes) = (candidate.clone(), outcomes),
                Finding::Unknown(_) => self.is_minimal = false,
                Finding::Short(_) | Finding::Harmful(_) => {}
            }
            Ok::<_, Error>(self.candidate == candidate)
        };
        let (mut possible, mut impossible) = (1, all.abs());
        if !takes(impossible)? && takes(possible)? {
            while possible + 1 < impossible {
                let middle = i64::midpoint(possible, impossible);
                *(if takes(middle)? { &mut possible } else { &mut impossible }) = middle;
            }
        }
        Ok(())
    }
}

/// How far the `candidate` has turned all of the `knob`'s numbers, if it has, and the same way.
pub fn room(candidate: &Candidate, knob: &Knob) -> Option<i64> {
    let amounts: Vec<i64> =
        knob.iter().map(|number| candidate.get(number).copied()).collect::<Option<_>>()?;
    let least = *amounts.iter().min_by_key(|amount| amount.abs())?;
    amounts.iter().all(|amount| amount.signum() == least.signum()).then_some(least)
}
