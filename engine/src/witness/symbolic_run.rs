//! A path followed with exact zones, all the way to what it is meant to show.
//!
//! Where a condition is not convex, all its pieces are followed, and one chain that gets through is kept.

use driftzone_alarm::checkpoint;
use driftzone_dbm::{Bound, Constraint, Zone};
use driftzone_model::{ClockId, Quantity};
use serde::{Deserialize, Serialize};

use crate::semantics::{
    Atom, Choices, ClockFormula, Convex, Error, Path, Problem, RunError, Scale, Stay, Step, Stepper,
};
use crate::zone_graph::{Exact, Piece, constraint, wait_avoiding};

/// What the end of a path is meant to show. Atoms come in after a search has concluded, so no checkpoint has one.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Claim {
    /// The goal, at a valuation that also satisfies the atom; or else a fault.
    Goal(#[serde(skip)] Option<Atom>),
    /// Under drift: the goal, which the limit need not meet.
    Graze,
    /// Under drift: so many of the last choices can be repeated for ever.
    Loop(usize),
    Fault,
    /// A maximal run that keeps out of the states to avoid, from the goal after so many steps or else from the start.
    /// It goes round a loop from the step `loop_start` on, or else comes to rest.
    Avoid {
        trigger: Option<usize>,
        loop_start: Option<usize>,
    },
    /// In the limit: the goal, at valuations that come ever nearer to satisfying the atom.
    #[serde(skip)]
    Approach(Atom),
}

/// What must hold when one stay begins and when it ends, beyond invariants and guards.
#[derive(Clone, Debug, Default)]
pub struct Cuts {
    pub entry: Vec<Constraint>,
    pub exit: Vec<Constraint>,
}

pub struct SymbolicRun {
    pub path: Path,
    /// One for each step, and one for the last stay.
    pub cuts: Vec<Cuts>,
    /// What the last valuation satisfies, and all those that the cuts allow there.
    pub end: ClockFormula,
}

impl Claim {
    /// The first stay that keeps out of the states to avoid. The trigger has a step of its own.
    pub fn avoids_from(self) -> usize {
        let Self::Avoid { trigger, .. } = self else { return usize::MAX };
        trigger.map_or(0, |position| position + 1)
    }

    /// The first stay of the loop, in the same count.
    pub fn loop_start(self) -> Option<usize> {
        let Self::Avoid { trigger, loop_start } = self else { return None };
        Some(loop_start? + usize::from(trigger.is_some()))
    }

    /// What the limit must satisfy beyond the goal.
    pub fn of_the_limit(self) -> Option<Atom> {
        match self {
            Self::Goal(also) => also,
            Self::Approach(bound) => Some(bound),
            _ => None,
        }
    }

    /// The same for a single run, which need only come within a unit of what is approached.
    pub fn of_a_run(self) -> Option<Atom> {
        match self {
            Self::Approach(bound) => Some(Atom { is_strict: true, value: bound.value + 1, ..bound }),
            _ => self.of_the_limit(),
        }
    }
}

impl SymbolicRun {
    /// `None` if the clocks do not let `choices` lead from `zone` in `state` to the `claim`.
    pub fn follow(
        problem: &Problem,
        exact: Exact,
        state: &[i32],
        zone: Zone,
        choices: &[u32],
        claim: Claim,
    ) -> Result<Option<Self>, Error> {
        let (mut stepper, mut path) = (Stepper::of(problem), Path::new(problem, state, choices)?);
        if let Claim::Avoid { trigger: Some(position), .. } = claim {
            let (state, stay) = path.stay_at(position);
            path.steps.insert(position, Step::marker(state, stay, stepper.formula(&problem.goal, state)?));
        }
        let mut chains = Chains { exact, frontier: vec![(zone, None)], links: Vec::new() };
        for position in 0..=path.steps.len() {
            let (state, stay) = path.stay_at(position);
            let avoid = problem.avoid.as_ref().filter(|_| position >= claim.avoids_from());
            chains.wait(stay, avoid.map(|avoid| stepper.convex_parts(avoid, state)).transpose()?);
            if let Some(step) = path.steps.get(position) {
                chains.split(&step.condition, Scale::bound);
                chains.frontier.retain_mut(|(zone, _)| exact.fire(zone, step));
            }
        }

        let goal_and = |stepper: &mut Stepper, also| {
            let goal = stepper.formula(&problem.goal, &path.last)?;
            Ok(ClockFormula::junction(true, [stepper.heeded(goal), ClockFormula::conjunction(also)]))
        };
        let mismeasured = measure_fault(problem, &mut stepper, &path.last);
        let end = match (claim, &problem.avoid) {
            _ if path.fault.is_some() => Ok(ClockFormula::Constant(true)),
            _ if mismeasured.is_some() => goal_and(&mut stepper, None),
            (Claim::Goal(_) | Claim::Approach(_), _) => goal_and(&mut stepper, claim.of_a_run()),
            (Claim::Avoid { loop_start: None, .. }, Some(avoid)) => {
                problem.ending.clone().map_or_else(|| stepper.rest(avoid, &path.last), Ok)
            }
            (Claim::Avoid { .. }, _) => Ok(ClockFormula::Constant(true)),
            (Claim::Graze | Claim::Loop(_) | Claim::Fault, _) => Ok(ClockFormula::Constant(false)),
        };
        let mut reaching = chains.clone();
        reaching.split(end.as_ref().unwrap_or(&ClockFormula::Constant(false)), Scale::query_bound);
        if let (Ok(end), Some(cuts)) = (&end, reaching.finish()) {
            path.fault = path.fault.or(mismeasured);
            return Ok(Some(Self { path, cuts, end: end.clone() }));
        }
        path.fault = end.and_then(|_| evaluate_all(problem, &mut stepper, &path.last)).err();
        let end = ClockFormula::Constant(true);
        Ok(chains.finish().filter(|_| path.fault.is_some()).map(|cuts| Self { path, cuts, end }))
    }

    /// Its steps with the cuts at their ends as guards, and a last step for the goal.
    pub fn convex_steps(self) -> Vec<Step> {
        let Path { mut steps, last, last_stay, .. } = self.path;
        steps.push(Step::marker(&last, &last_stay, ClockFormula::Constant(true)));
        for (step, cuts) in steps.iter_mut().zip(self.cuts) {
            step.guard.extend(cuts.exit.iter().filter_map(|Constraint { left, right, bound }| {
                let (left, right) = (ClockId(left.0), ClockId(right.0));
                Some(Atom { left, right, is_strict: bound.is_strict(), value: bound.constant()? })
            }));
        }
        steps
    }
}

/// Evaluates whatever a search does in `state` before it takes a transition, to find the fault.
pub fn evaluate_all(problem: &Problem, stepper: &mut Stepper, state: &[i32]) -> Result<(), RunError> {
    stepper.list(state, &mut Choices::default())?;
    stepper.formula(&problem.goal, state)?;
    // Under drift the branches evaluate what a window needs.
    let mut avoided = problem.avoid.iter().filter(|_| problem.recall.is_none());
    avoided.try_for_each(|avoid| stepper.rest(avoid, state).map(drop))
}

/// What goes wrong in measuring `state`, which a search does only where it meets the goal.
pub fn measure_fault(problem: &Problem, stepper: &mut Stepper, state: &[i32]) -> Option<RunError> {
    problem.measures.iter().find_map(|quantity| match quantity {
        Quantity::Integer(operand) => stepper.value(operand, state).err(),
        Quantity::Clock(_) => None,
    })
}

/// The zones at one point of a path, each with the last link of the chain of cuts that leads to it.
#[derive(Clone)]
struct Chains {
    exact: Exact,
    frontier: Vec<(Zone, Option<usize>)>,
    /// The cuts of one stay, and the link of the stay before.
    links: Vec<(Cuts, Option<usize>)>,
}

impl Chains {
    fn wait(&mut self, stay: &Stay, avoid: Option<Vec<Convex>>) {
        let exact = self.exact;
        for (mut zone, previous) in std::mem::take(&mut self.frontier) {
            if let Some(avoid) = &avoid {
                for (entry, piece) in wait_avoiding(zone, stay, avoid, &|atom| exact.constraint(atom)) {
                    self.extend(piece.zone, Cuts { entry, exit: piece.cuts }, previous);
                }
            } else if exact.wait(&mut zone, stay) {
                self.extend(zone, Cuts::default(), previous);
            }
        }
    }

    /// Ends the current stay where `formula` holds, with this `bound` for each atom.
    fn split(&mut self, formula: &ClockFormula, bound: fn(&Scale, &Atom) -> Bound) {
        if *formula == ClockFormula::Constant(true) {
            return;
        }
        let scale = self.exact.0;
        for (zone, link) in std::mem::take(&mut self.frontier) {
            let (Cuts { entry, exit }, previous) =
                link.map(|link| self.links[link].clone()).unwrap_or_default();
            for piece in
                (Piece { zone, cuts: exit }).split(formula, &|atom| constraint(atom, bound(&scale, atom)))
            {
                self.extend(piece.zone, Cuts { entry: entry.clone(), exit: piece.cuts }, previous);
            }
        }
    }

    fn extend(&mut self, zone: Zone, cuts: Cuts, previous: Option<usize>) {
        checkpoint();
        if !self.frontier.iter().any(|(known, _)| known.includes(&zone)) {
            self.frontier.retain(|(known, _)| !zone.includes(known));
            self.frontier.push((zone, Some(self.links.len())));
            self.links.push((cuts, previous));
        }
    }

    fn finish(mut self) -> Option<Vec<Cuts>> {
        let (_, mut link) = self.frontier.pop()?;
        let mut chain = Vec::new();
        while let Some((cuts, previous)) = link.map(|link| std::mem::take(&mut self.links[link])) {
            chain.push(cuts);
            link = previous;
        }
        chain.reverse();
        Some(chain)
    }
}
