//! The readings at which a search has found what it looks for, where its zones alone cannot tell: under drift, or with
//! L and U apart.
//!
//! A deadlock is looked for where waiting ends. From a deadlocked state exact rates lead there without enabling
//! anything, and exact rates are a drift too. At the end only the guards of that one moment count, so the test is
//! one of single clocks, and an invariant and a guard of the same clock see the same reading.

use super::cell::{Cell, Intervals};
use super::error::RunError;
use super::formula::{Atom, ClockFormula, Convex};
use super::problem::Problem;
use super::recall::Stage;
use super::stay::Stay;
use super::stepper::Stepper;
use super::transitions::Transitions;

#[derive(Clone, Debug)]
pub struct Target {
    pub cell: Cell,
    /// It lies on the bound of a strict invariant, and stands for the readings just before that.
    pub is_beyond: bool,
    /// Those of its tests that the limit must pass as they are written: the query's own.
    pub of_the_limit: Vec<Atom>,
}

impl Stepper<'_> {
    /// Those of the goal in `state`, or for liveness, those at which a run through the window can end.
    pub fn targets(&mut self, problem: &Problem, state: &[i32]) -> Result<Vec<Target>, RunError> {
        let is_start = problem.recall.as_ref().is_some_and(|recall| recall.stage(state) == Stage::Start);
        if is_start || problem.avoid.is_some() && problem.window(state).is_none() {
            return Ok(Vec::new());
        }
        // It counts only where there is a deadlock to ask it of.
        let mut fault = Ok(());
        let goal = match &problem.avoid {
            Some(_) => None,
            None if !problem.seeks_only_deadlock() => Some(self.formula(&problem.goal, state)?),
            None if self.truth(&problem.goal, state, false)? => Some(ClockFormula::Constant(true)),
            None => match self.truth(&problem.goal, state, true) {
                Ok(false) => return Ok(Vec::new()),
                other => {
                    fault = other.map(drop);
                    None
                }
            },
        };
        if goal == Some(ClockFormula::Constant(false)) {
            return Ok(Vec::new());
        }
        let stay = self.stay(state)?;
        let Some(now) = Cell::within(problem.intervals(state), &stay.invariant) else {
            return Ok(Vec::new());
        };
        let held = problem
            .limit_goal
            .as_ref()
            .map(|part| self.formula(part, state))
            .transpose()?
            .map(|part| part.atoms());
        let is_held = |atom: &Atom| {
            problem.is_tested_in_the_limit() && held.as_ref().is_none_or(|held| held.contains(atom))
        };
        let targets = match goal {
            None => self.ends(problem, state, &stay, now)?,
            Some(goal) if problem.goal.mentions_deadlock() => within(now.split(&goal)),
            Some(goal) => (goal.convex_parts()?.into_iter())
                .filter_map(|Convex(tests)| {
                    let cell = now.clone().and(tests.iter().copied())?;
                    let of_the_limit = tests.into_iter().filter(is_held).collect();
                    Some(Target { cell, is_beyond: false, of_the_limit })
                })
                .collect(),
        };
        if targets.is_empty() {
            return Ok(targets);
        }
        let or_far = |target: Target| {
            target
                .cell
                .clone()
                .or_far(problem.focus.far)
                .into_iter()
                .map(move |cell| Target { cell, ..target.clone() })
        };
        fault.map(|()| targets.into_iter().flat_map(or_far).collect())
    }

    /// As [`Stepper::targets`], with exact clocks, and without the atoms that the caller rules out.
    ///
    /// Where waiting runs up against a strict bound, it passes through the last unit before that.
    pub fn suspects(
        &mut self,
        problem: &Problem,
        state: &[i32],
        is_possible: &dyn Fn(&Atom) -> bool,
    ) -> Result<Vec<Target>, RunError> {
        let stay = self.stay(state)?;
        let end = match &problem.avoid {
            Some(avoid) if stay.is_endless() => self.formula(avoid, state)?.negated(),
            Some(avoid) => ClockFormula::junction(
                true,
                [self.formula(avoid, state)?.negated(), self.stuck(state, &stay)?],
            ),
            None if !problem.seeks_only_deadlock() => {
                return self
                    .formula(&problem.goal, state)
                    .map(|goal| self.cells_of(&goal, &stay, is_possible));
            }
            None if self.truth(&problem.goal, state, false)? => ClockFormula::Constant(true),
            // A fault in the goal is for the replay to find.
            None if self.truth(&problem.goal, state, true) == Ok(false) => return Ok(Vec::new()),
            None => self.stuck(state, &stay)?,
        };
        let near = |bound: &Atom| match bound.is_strict {
            true => Atom { value: bound.value - 1, ..bound.closed() }.negated().into(),
            false => bound.negated().closed().into(),
        };
        let end = match stay.can_delay {
            true if stay.is_endless() => for_good(&end, &stay),
            true => {
                ClockFormula::junction(true, [end, ClockFormula::junction(false, stay.deadlines().map(near))])
            }
            false => end,
        };
        Ok(self.cells_of(&end, &stay, is_possible))
    }

    fn cells_of(
        &self,
        formula: &ClockFormula,
        stay: &Stay,
        is_possible: &dyn Fn(&Atom) -> bool,
    ) -> Vec<Target> {
        let formula = formula.mapped(&|atom| match !self.heeds(&atom) || is_possible(&atom) {
            true => atom.into(),
            false => ClockFormula::Constant(false),
        });
        let all = Cell::within(Intervals::any(self.network.clocks.len()), &stay.invariant);
        within(all.into_iter().flat_map(|all| all.split(&formula)))
    }

    /// Where waiting in `state` ends, or may go on for ever, with no transition that has to be taken.
    fn ends(
        &mut self,
        problem: &Problem,
        state: &[i32],
        stay: &Stay,
        now: Cell,
    ) -> Result<Vec<Target>, RunError> {
        let window = self.window_tests(problem, state)?;
        let inside = now.and(window.iter().copied());
        if stay.is_endless() && problem.avoid.is_some() {
            return Ok(within(
                inside.filter(|_| !window.iter().any(|atom| atom.is_upper() && stay.moves(atom.left))),
            ));
        }
        let stuck = self.stuck(state, stay)?;
        if stuck == ClockFormula::Constant(false) {
            return Ok(Vec::new());
        }
        let split = |cell: Option<Cell>, formula| cell.map(|cell| cell.split(formula)).unwrap_or_default();
        if !stay.can_delay {
            return Ok(within(split(inside, &stuck)));
        }
        if stay.is_endless() {
            return Ok(within(split(inside, &for_good(&stuck, stay))));
        }
        let run_out = |bound: &Atom| [bound.negated().closed()];
        let (strict, closed): (Vec<&Atom>, _) = stay.deadlines().partition(|atom| atom.is_strict);
        let at_bounds = closed.into_iter().map(|bound| inside.clone()?.and(run_out(bound)));
        let mut targets = within(at_bounds.flat_map(|cell| split(cell, &stuck)));

        let may_last = problem.recall.as_ref().is_none_or(|recall| recall.stage(state) == Stage::Lasting);
        if may_last && !strict.is_empty() {
            let all = ClockFormula::junction(true, [stuck.clone(), ClockFormula::conjunction(window)]);
            let all = with_room(&all, stay, self.network.clocks.len());
            let edge = Cell::within(problem.intervals(state), &stay.closed().invariant);
            let cells = strict
                .into_iter()
                .flat_map(|bound| split(edge.clone().and_then(|edge| edge.and(run_out(bound))), &all));
            targets.extend(cells.map(|cell| Target { cell, is_beyond: true, of_the_limit: Vec::new() }));
        }
        Ok(targets)
    }

    /// The valuations of a `stay` at which no transition can be taken at once.
    fn stuck(&mut self, state: &[i32], stay: &Stay) -> Result<ClockFormula, RunError> {
        let (mut transitions, mut ways_out) = (Transitions::default(), Vec::new());
        self.enumerate(state, &mut transitions)?;
        for choice in 0..transitions.len() {
            match self.enabled(state, stay, &transitions, choice)? {
                ClockFormula::Constant(true) => return Ok(ClockFormula::Constant(false)),
                way_out => ways_out.push(way_out),
            }
        }
        Ok(ClockFormula::junction(false, ways_out).negated())
    }
}

/// What it takes for `formula` to hold from some time of an endless `stay` on.
fn for_good(formula: &ClockFormula, stay: &Stay) -> ClockFormula {
    let runs_out = |atom: &Atom| atom.is_upper() && stay.moves(atom.left);
    formula.mapped(&|atom| if runs_out(&atom) { ClockFormula::Constant(false) } else { atom.into() })
}

fn within(cells: impl IntoIterator<Item = Cell>) -> Vec<Target> {
    cells.into_iter().map(|cell| Target { cell, is_beyond: false, of_the_limit: Vec::new() }).collect()
}

/// What must hold on the bound of a strict invariant for `formula` to hold all along the last stretch before it.
/// It asks for room on every side of a clock that runs. That loses nothing, since a clock that would tie can lag a little instead.
fn with_room(formula: &ClockFormula, stay: &Stay, clocks: usize) -> ClockFormula {
    let mut allowed = Intervals::any(clocks);
    let _ = allowed.cut(&stay.invariant);
    formula.mapped(&|atom| match (allowed.implies(&atom), allowed.implies(&atom.negated())) {
        (false, false) => Atom { is_strict: atom.is_strict || stay.trend(&atom) != 0, ..atom }.into(),
        (holds, _) => ClockFormula::Constant(holds),
    })
}
