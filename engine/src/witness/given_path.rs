//! Outlines of paths that come from no witness in the limit. They prove nothing until a run along them is replayed.

use driftzone_dbm::Zone;

use super::outline::{Outline, Stretch};
use super::symbolic_run::evaluate_all;
use crate::semantics::{Choices, ClockFormula, Error, Move, Path, Problem, Step, Stepper, Trace};

impl Outline {
    /// One for each way in which `choices` end in the goal, or else the one in which they end in a fault.
    pub fn all_along(problem: &Problem, start: &[i32], choices: &[u32]) -> Result<Vec<Self>, Error> {
        let (mut path, stepper) = (Path::new(problem, start, choices)?, &mut Stepper::of(problem));
        path.fault = path.fault.or_else(|| evaluate_all(problem, stepper, &path.last).err());
        let ends = match path.fault {
            Some(_) => vec![Vec::new()],
            None => stepper.convex_parts(&problem.goal, &path.last)?.into_iter().map(|part| part.0).collect(),
        };
        let ending_at = |guard| {
            let outline = Self::of_path(problem, path.clone(), &[]);
            Self { end: Step { guard, ..outline.end }, ..outline }
        };
        Ok(ends.into_iter().map(ending_at).collect())
    }

    /// With the cycles of a `trace` that ends in a fault. That does not name the transition that fails, so there is one
    /// for each that may.
    pub fn all_of_a_fault(problem: &Problem, trace: &Trace) -> Result<Vec<Self>, Error> {
        let taken = |moves: &[Move]| moves.iter().filter_map(|step| step.choice).collect::<Vec<_>>();
        let (mut choices, mut legs, mut done) = (Vec::new(), Vec::new(), 0);
        for cycle in &trace.cycles {
            let leg = taken(&trace.moves[done..cycle.start + cycle.length]);
            legs.push((leg.len(), taken(&trace.moves[cycle.start..][..cycle.length]).len()));
            choices.extend(leg);
            done = cycle.start + cycle.length * cycle.rounds;
        }
        choices.extend(taken(&trace.moves[done..]));
        let (path, stepper) = (Path::new(problem, &trace.start, &choices)?, &mut Stepper::of(problem));
        let mut last = Choices::default();
        let paths = match evaluate_all(problem, stepper, &path.last)
            .and_then(|()| stepper.list(&path.last, &mut last))
        {
            Err(fault) => vec![Path { fault: Some(fault), ..path }],
            Ok(()) => {
                let further = |choice| {
                    let mut path = path.clone();
                    path.take(stepper, &last, choice);
                    Some(path).filter(|path| path.fault.is_some())
                };
                (0..last.len()).filter_map(further).collect()
            }
        };
        // A replay tests the conditions of transitions, but not of one that fails.
        let is_free = |path: &Path| {
            path.steps
                .iter()
                .all(|step| step.choice.is_some() || step.condition == ClockFormula::Constant(true))
        };
        Ok(paths.into_iter().filter(is_free).map(|path| Self::of_path(problem, path, &legs)).collect())
    }

    /// Each of the `legs` has so many steps, and so many of those in its cycle.
    fn of_path(problem: &Problem, path: Path, legs: &[(usize, usize)]) -> Self {
        let start = path.stay_at(0).0.to_vec();
        let Path { mut steps, last, last_stay, fault } = path;
        let leg = |&(length, cycle_length)| Stretch { steps: steps.drain(..length).collect(), cycle_length };
        let mut stretches: Vec<_> = legs.iter().map(leg).collect();
        stretches.push(Stretch { steps, cycle_length: 0 });
        Self {
            start,
            stretches,
            end: Step::marker(&last, &last_stay, ClockFormula::Constant(true)),
            of_the_limit: Vec::new(),
            is_beyond: false,
            fault,
            entered: Zone::zero(problem.network.clocks.len() - 1),
        }
    }
}
