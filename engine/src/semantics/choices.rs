//! The steps that a search can take from a discrete state, by number.
//!
//! As a rule they are the network's transitions. With more [`Detail`](super::Detail) they are its *branches*, each of which asks
//! something convex of the clocks. Either way a list of numbers names a path. A step that opens a window comes last.

use driftzone_model::{EdgeId, Loosening, LooseningKind, Reset};

use super::branches::Branch;
use super::error::RunError;
use super::formula::{Atom, ClockFormula};
use super::recall::Stage;
use super::stay::Stay;
use super::stepper::Stepper;
use super::transitions::Transitions;

#[derive(Debug, Default)]
pub struct Choices {
    pub transitions: Transitions,
    /// For each transition, what it needs of the clocks beyond its guard. Empty if the model never needs anything.
    conditions: Vec<ClockFormula>,
    branches: Option<Vec<Branch>>,
    /// The valuations at which a window opens, if there may be any.
    opening: Option<ClockFormula>,
}

impl Choices {
    #[inline]
    pub fn len(&self) -> usize {
        self.branches.as_ref().map_or(self.transitions.len() + usize::from(self.opening.is_some()), Vec::len)
    }

    /// The number of the network's transition, unless the step is one of the search's own.
    #[inline]
    pub fn transition(&self, choice: usize) -> Option<usize> {
        match &self.branches {
            None => (choice < self.transitions.len()).then_some(choice),
            Some(branches) => branches[choice].transition,
        }
    }

    #[inline]
    pub fn edges(&self, choice: usize) -> &[EdgeId] {
        self.transition(choice).map_or(&[], |transition| self.transitions.get(transition))
    }

    /// What the step needs beyond its guard, unless that is nothing.
    #[inline]
    pub fn condition(&self, choice: usize) -> Option<&ClockFormula> {
        let condition = self
            .opening
            .as_ref()
            .filter(|_| choice == self.transitions.len())
            .or(self.conditions.get(choice));
        condition.filter(|condition| **condition != ClockFormula::Constant(true))
    }

    /// Whether its guard may allow more than the model does.
    pub fn is_loose(&self, choice: usize) -> bool {
        self.branches.as_ref().is_some_and(|branches| branches[choice].is_loose)
    }
}

impl Stepper<'_> {
    /// Lists the `choices` of `state`.
    #[inline]
    pub fn list(&mut self, state: &[i32], choices: &mut Choices) -> Result<(), RunError> {
        self.enumerate(state, &mut choices.transitions)?;
        choices.conditions = match &mut self.written {
            None => self.conditions(state, &choices.transitions)?,
            Some(written) => written.conditions(state, &choices.transitions)?,
        };
        if let Some(problem) = self.focused.filter(|problem| problem.focus.detail.has_branches()) {
            let conditions = std::mem::take(&mut choices.conditions);
            choices.branches = Some(self.branches(problem, state, &choices.transitions, &conditions)?);
        } else if self.written.is_some() {
            let loosened = |atom| ClockFormula::conjunction(self.loosened(atom));
            choices.conditions.iter_mut().for_each(|condition| *condition = condition.mapped(&loosened));
        }
        if self.focused.is_some() {
            choices.conditions =
                choices.conditions.drain(..).map(|condition| self.heeded(condition)).collect();
        }
        if let Some((goal, cell)) = self.trigger {
            let opening = (state[cell] == 0).then(|| self.formula(goal, state)).transpose()?;
            choices.opening = opening.filter(|opening| *opening != ClockFormula::Constant(false));
        }
        Ok(())
    }

    /// What becomes of an `atom` of a condition if the network is loosened. A guard that is near its bound may then
    /// be taken to fail as well as to hold, so looser bounds mean more runs.
    pub(super) fn loosened(&self, atom: Atom) -> Option<Atom> {
        let Some((_, Loosening { unit, slack, kind, .. })) = &self.network.written else { return Some(atom) };
        let value = atom.value * i64::from(*unit) + i64::from(*slack);
        (*kind != LooseningKind::Dropped).then_some(Atom {
            is_strict: *kind == LooseningKind::Strict,
            value,
            ..atom
        })
    }

    /// The clock guard of a `choice` of `state`.
    #[inline(always)]
    pub fn guard_of(
        &mut self,
        choices: &Choices,
        choice: usize,
        state: &[i32],
        guard: &mut Vec<Atom>,
    ) -> Result<(), RunError> {
        match &choices.branches {
            None => self.guard(choices.edges(choice), state, guard)?,
            Some(branches) => guard.clone_from(&branches[choice].guard),
        }
        if self.focused.is_some() {
            guard.retain(|atom| self.heeds(atom));
        }
        Ok(())
    }

    /// As [`Stepper::fire`], for one of the `choices` of `state`.
    #[inline(always)]
    pub fn take(
        &mut self,
        choices: &Choices,
        choice: usize,
        state: &mut [i32],
        resets: &mut Vec<Reset>,
    ) -> Result<bool, RunError> {
        let Some(branches) = &choices.branches else {
            if let Some((_, cell)) = self.trigger.filter(|_| choice == choices.transitions.len()) {
                resets.clear();
                self.machine.write(state, cell, 1);
                return Ok(true);
            }
            return self.fire(choices.transitions.get(choice), state, resets);
        };
        let (target, own) = branches[choice].outcome.as_ref().map_err(RunError::clone)?;
        target.iter().enumerate().for_each(|(cell, &value)| self.machine.write(state, cell, value));
        resets.clone_from(own);
        Ok(true)
    }

    /// As [`Stepper::enter`], with the stay as the search sees it.
    pub fn arrive(&mut self, state: &[i32], stay: &mut Stay) -> Result<bool, RunError> {
        Ok(self.enter(state, stay)? && self.focus_on(state, stay).map(|()| true)?)
    }

    /// Turns the model's `stay` in `state` into the search's.
    #[inline]
    pub fn focus_on(&mut self, state: &[i32], stay: &mut Stay) -> Result<(), RunError> {
        let Some(problem) = self.focused else { return Ok(()) };
        if let Some(recall) = &problem.recall {
            stay.can_delay &= recall.stage(state) == Stage::Lasting;
            // Drift changes differences, so the branches test those when the stay ends.
            stay.invariant.retain(|atom| !atom.is_difference());
            stay.invariant.extend(self.window_tests(problem, state)?.iter().map(Atom::closed));
        }
        stay.invariant.retain(|atom| self.heeds(atom));
        Ok(())
    }

    /// What `formula` asks of the clocks that the zones have.
    pub fn heeded(&self, formula: ClockFormula) -> ClockFormula {
        if self.focused.is_none() {
            return formula;
        }
        formula.mapped(&|atom| if self.heeds(&atom) { atom.into() } else { ClockFormula::Constant(true) })
    }

    /// Whether the zones have the clocks of `atom`.
    pub fn heeds(&self, atom: &Atom) -> bool {
        let ignored = self.focused.map_or(&[][..], |problem| &problem.focus.ignored);
        ignored.binary_search(&atom.left).is_err() && ignored.binary_search(&atom.right).is_err()
    }
}
