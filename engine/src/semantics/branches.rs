//! A state's transitions as *branches*: steps that each ask something convex of the clocks, and have one outcome.
//!
//! A transition has a branch for each cell of its condition, in which priorities and receivers let it go ahead.
//! Under drift only cells that can be read are kept, and the branch settles what its target remembers, and whether
//! time passes there.
//!
//! A run that must keep out of some states does so in a *window*. What it may read there is divided into cells,
//! each of which serves as an invariant. Steps of the search's own open the window, and cross from one cell to a
//! later one, so they make no cycle.

use driftzone_model::Reset;
use smallvec::{SmallVec, smallvec};

use super::cell::{Cell, Intervals};
use super::error::RunError;
use super::formula::{Atom, ClockFormula};
use super::problem::Problem;
use super::recall::{Recall, Stage};
use super::stay::Stay;
use super::stepper::Stepper;
use super::transitions::Transitions;

/// The next discrete state, and the clock assignments on the way.
type Outcome = (Vec<i32>, Vec<Reset>);

#[derive(Debug)]
pub struct Branch {
    pub transition: Option<usize>,
    pub guard: Vec<Atom>,
    pub is_loose: bool,
    /// A fault counts only if the clocks let the branch be taken.
    pub outcome: Result<Outcome, RunError>,
}

/// A cell of a window.
#[derive(Clone, Default)]
struct Room {
    tests: Vec<Atom>,
    is_loose: bool,
}

/// Where in the window a step leads.
#[derive(Clone, Copy)]
enum Into {
    Outside,
    AnyCell,
    /// The step itself tests for it.
    Cell(usize),
}

struct Brancher<'a, 's> {
    stepper: &'a mut Stepper<'s>,
    problem: &'a Problem,
    recall: &'a Recall,
    state: &'a [i32],
    branches: Vec<Branch>,
}

impl Stepper<'_> {
    pub(super) fn branches(
        &mut self,
        problem: &Problem,
        state: &[i32],
        transitions: &Transitions,
        conditions: &[ClockFormula],
    ) -> Result<Vec<Branch>, RunError> {
        let mut needs = Vec::new();
        for (number, edges) in transitions.iter().enumerate() {
            let mut guard = Vec::new();
            let condition = conditions.get(number).unwrap_or(&ClockFormula::Constant(true));
            needs.push(self.guard(edges, state, &mut guard).map(|()| (guard, condition)));
        }
        let Some(recall) = &problem.recall else {
            return self.parts(state, transitions, needs);
        };
        let mut brancher = Brancher { stepper: self, problem, recall, state, branches: Vec::new() };
        if recall.stage(state) == Stage::Start {
            brancher.start();
        } else {
            brancher.go_on(transitions, needs)?;
        }
        Ok(brancher.branches)
    }

    /// The cells of the readings that a window allows in `state`. Where that depends on a difference they are
    /// loose, for drift could take it back and forth between two cells.
    fn window_cells(&mut self, problem: &Problem, state: &[i32]) -> Result<SmallVec<[Room; 1]>, RunError> {
        let Some(avoid) = &problem.avoid else { return Ok(SmallVec::new()) };
        let allowed = match self.formula(avoid, state)? {
            ClockFormula::Constant(is_avoided) => {
                return Ok(smallvec![Room::default(); usize::from(!is_avoided)]);
            }
            avoided => avoided.negated(),
        };
        let wider = allowed
            .mapped(&|atom| if atom.is_difference() { ClockFormula::Constant(true) } else { atom.into() });
        let is_loose = wider != allowed.mapped(&ClockFormula::from);
        let all = Cell { intervals: Intervals::any(self.network.clocks.len()), tests: Vec::new(), is_loose };
        Ok(all
            .split(&wider)
            .into_iter()
            .map(|Cell { tests, is_loose, .. }| Room { tests, is_loose })
            .collect())
    }

    /// Those of the cell of the window that `state` is in, if it is in one.
    pub(super) fn window_tests(&mut self, problem: &Problem, state: &[i32]) -> Result<Vec<Atom>, RunError> {
        let Some(cell) = problem.window(state) else { return Ok(Vec::new()) };
        Ok(self.window_cells(problem, state)?.into_iter().nth(cell).unwrap_or_default().tests)
    }

    /// For loosened guards, which need not agree on a reading.
    fn parts(
        &mut self,
        state: &[i32],
        transitions: &Transitions,
        needs: Vec<Need>,
    ) -> Result<Vec<Branch>, RunError> {
        let mut branches = Vec::new();
        for (number, need) in needs.into_iter().enumerate() {
            let ((guard, condition), transition) = (need?, Some(number));
            for part in condition.convex_parts()? {
                let guard = guard
                    .iter()
                    .copied()
                    .chain(part.0.into_iter().filter_map(|atom| self.loosened(atom)))
                    .collect();
                let outcome = self.outcome(state, transitions, number).transpose();
                branches.extend(outcome.map(|outcome| Branch {
                    transition,
                    guard,
                    is_loose: false,
                    outcome,
                }));
            }
        }
        Ok(branches)
    }

    fn outcome(
        &mut self,
        state: &[i32],
        transitions: &Transitions,
        number: usize,
    ) -> Result<Option<Outcome>, RunError> {
        let (mut target, mut resets) = (state.to_vec(), Vec::new());
        Ok(self.fire(transitions.get(number), &mut target, &mut resets)?.then_some((target, resets)))
    }
}

/// A transition's guard and its condition.
type Need<'a> = Result<(Vec<Atom>, &'a ClockFormula), RunError>;

impl Brancher<'_, '_> {
    fn start(&mut self) {
        let intervals = Intervals::zero(self.problem.network.clocks.len());
        let into = if self.problem.avoid.is_some() && !self.problem.has_trigger {
            Into::AnyCell
        } else {
            Into::Outside
        };
        self.add_own(Cell::within(intervals, &[]), into);
    }

    fn go_on(&mut self, transitions: &Transitions, needs: Vec<Need>) -> Result<(), RunError> {
        let (problem, state) = (self.problem, self.state);
        let stay = self.stepper.stay(state)?;
        let Some(now) = Cell::within(problem.intervals(state), &stay.invariant) else { return Ok(()) };
        let window = problem.window(state);
        if let Some(now) = now.clone().and(self.stepper.window_tests(problem, state)?) {
            for (number, need) in needs.into_iter().enumerate() {
                let (guard, condition) = need?;
                let cells = now.clone().and(guard).map(|cell| cell.split(condition)).unwrap_or_default();
                cells.into_iter().for_each(|cell| self.add_transition(transitions, number, cell));
            }
        }
        match window {
            Some(cell) if stay.can_delay => self.cross(&now, cell),
            None if problem.has_trigger => {
                let triggers = now.split(&self.stepper.formula(&problem.goal, state)?);
                triggers.into_iter().for_each(|cell| self.add_own(Some(cell), Into::AnyCell));
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// At the moment of a crossing the readings are in one of the two cells, and on the edge of the other.
    fn cross(&mut self, now: &Cell, from: usize) -> Result<(), RunError> {
        let cells = self.stepper.window_cells(self.problem, self.state)?;
        let closing =
            |side: fn(&Atom) -> bool| move |atom: &Atom| if side(atom) { atom.closed() } else { *atom };
        for (to, next) in cells.iter().enumerate().skip(from + 1) {
            let (here, there) = (cells[from].tests.iter(), next.tests.iter());
            let arriving: Vec<_> =
                here.clone().map(closing(Atom::is_upper)).chain(there.clone().copied()).collect();
            let leaving = here.copied().chain(there.map(closing(Atom::is_lower))).collect();
            for tests in [arriving, leaving] {
                self.add_own(Cell { is_loose: next.is_loose, ..now.clone() }.and(tests), Into::Cell(to));
            }
        }
        Ok(())
    }

    fn add_own(&mut self, cell: Option<Cell>, into: Into) {
        if let Some(cell) = cell {
            self.add(None, cell, Ok((self.state.to_vec(), Vec::new())), into);
        }
    }

    fn add_transition(&mut self, transitions: &Transitions, number: usize, cell: Cell) {
        let into = if self.problem.window(self.state).is_some() { Into::AnyCell } else { Into::Outside };
        if let Some(outcome) = self.stepper.outcome(self.state, transitions, number).transpose() {
            self.add(Some(number), cell, outcome, into);
        }
    }

    /// Adds the branches of a step from `cell`, or the one that faults.
    fn add(&mut self, transition: Option<usize>, cell: Cell, outcome: Result<Outcome, RunError>, into: Into) {
        let (mut stay, far) = (Stay::default(), self.problem.focus.far);
        let added = outcome.and_then(|outcome| {
            if !self.stepper.enter(&outcome.0, &mut stay)? {
                return Ok(());
            }
            let differences = stay.invariant.iter().filter(|atom| atom.is_difference());
            let cells = cell.clone().and(differences.map(|atom| atom.before(&outcome.1)));
            let mut cells = cells.into_iter().flat_map(|cell| cell.or_far(far));
            cells.try_for_each(|cell| self.add_stays(transition, &cell, &outcome, &stay, into))
        });
        if let Err(fault) = added {
            let fails = |cell: Cell| Branch {
                transition,
                guard: cell.tests,
                is_loose: cell.is_loose,
                outcome: Err(fault.clone()),
            };
            self.branches.extend(cell.or_far(far).into_iter().map(fails));
        }
    }

    /// Adds a branch for each way to `stay` in the `target` after a step from `cell`.
    fn add_stays(
        &mut self,
        transition: Option<usize>,
        cell: &Cell,
        (target, resets): &Outcome,
        stay: &Stay,
        into: Into,
    ) -> Result<(), RunError> {
        let mut entered = cell.intervals.clone();
        resets.iter().for_each(|reset| entered.reset(reset));
        if !entered.cut(&stay.invariant) {
            return Ok(());
        }
        let rooms = match into {
            Into::Outside => smallvec![Room::default()],
            _ => self.stepper.window_cells(self.problem, target)?,
        };
        for (index, Room { tests: bounds, is_loose }) in rooms.into_iter().enumerate() {
            let window = match into {
                Into::Outside => None,
                Into::Cell(only) if only != index => continue,
                _ => Some(index),
            };
            let (mut entered, mut guard) = (entered.clone(), cell.tests.clone());
            if matches!(into, Into::AnyCell) {
                if !entered.cut(&bounds) {
                    continue;
                }
                guard.extend(
                    bounds.iter().map(|atom| atom.before(resets)).filter(|atom| atom.left != atom.right),
                );
            }
            let (later, bounds) = (entered.later(), Vec::from_iter(bounds.iter().map(Atom::closed)));
            let lasts = stay.can_delay && later.clone().cut(stay.invariant.iter().chain(&bounds));
            let is_instant = !lasts || self.recall.needs_no_time(target, &entered);
            let stays = [(lasts, Stage::Lasting, &later), (is_instant, Stage::Instant, &entered)];
            for (_, stage, intervals) in stays.into_iter().filter(|(is_possible, ..)| *is_possible) {
                let mut target = target.clone();
                self.recall.note(&mut target, stage, window, intervals);
                let (guard, is_loose) = (guard.clone(), is_loose || cell.is_loose);
                self.branches.push(Branch {
                    transition,
                    guard,
                    is_loose,
                    outcome: Ok((target, resets.clone())),
                });
            }
        }
        Ok(())
    }
}
