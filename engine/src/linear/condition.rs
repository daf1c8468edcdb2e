//! Inequalities with `and` and `or`.

use super::form::{Form, Inequality};
use super::simplex::{Simplex, Supremum};

#[derive(Clone, Debug)]
pub enum Condition {
    Inequality(Inequality),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

/// Conditions that are to hold together. A disjunction is looked into only once a solution of the rest breaks it.
#[derive(Clone, Debug, Default)]
pub struct System {
    pub simplex: Simplex,
    disjunctions: Vec<Vec<Condition>>,
}

impl From<Inequality> for Condition {
    fn from(inequality: Inequality) -> Self {
        Self::Inequality(inequality)
    }
}

impl Condition {
    pub fn equal(left: &Form, right: &Form) -> Self {
        Self::All(vec![left.at_least(right).into(), right.at_least(left).into()])
    }

    fn holds(&self, at: &Simplex) -> bool {
        match self {
            Self::Inequality(inequality) => at.satisfies(inequality),
            Self::All(parts) => parts.iter().all(|part| part.holds(at)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(at)),
        }
    }
}

impl System {
    pub fn require(&mut self, condition: impl Into<Condition>) {
        match condition.into() {
            Condition::Inequality(inequality) => _ = self.simplex.require(&inequality),
            Condition::All(parts) => parts.into_iter().for_each(|part| self.require(part)),
            Condition::Any(parts) => self.disjunctions.push(parts),
        }
    }

    /// The supremum of `form` over its solutions, and a convex part of them whose point is there. `None` if it has none.
    pub fn maximise(mut self, form: &Form) -> Option<(Supremum, Simplex)> {
        let mut best = None;
        while let Some(mut part) = self.clone().solve() {
            let reach = part.maximise(form);
            best = Some((reach.clone(), part));
            let Supremum::Finite { value, is_attained } = reach else { break };
            self.require(Inequality::new(form - &Form::constant(value), is_attained));
        }
        best
    }

    /// A convex part of its solutions, if it has any.
    pub fn solve(mut self) -> Option<Simplex> {
        // For each disjunction that was looked into: the parts that are left, and the system's sizes before.
        let mut decisions = Vec::new();
        loop {
            if self.simplex.is_feasible() {
                // The latest first, for it may be within an earlier one.
                let is_broken = |parts: &&Vec<Condition>| !parts.iter().any(|part| part.holds(&self.simplex));
                let Some(parts) = self.disjunctions.iter().rfind(is_broken) else { break };
                decisions.push((parts.clone().into_iter(), self.simplex.size(), self.disjunctions.len()));
            }
            while decisions.pop_if(|(parts, ..)| parts.len() == 0).is_some() {}
            let (parts, variables, disjunctions) = decisions.last_mut()?;
            if self.simplex.size() > *variables {
                self.simplex.retract(*variables);
            }
            self.disjunctions.truncate(*disjunctions);
            self.require(parts.next()?);
        }
        // What holds already does not move the point.
        while let Some(parts) = self.disjunctions.pop() {
            self.require(parts.into_iter().find(|part| part.holds(&self.simplex))?);
        }
        Some(self.simplex)
    }
}
