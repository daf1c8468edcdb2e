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
    pub fn solve(self) -> Option<Simplex> {
        let mut open = vec![self];
        while let Some(mut system) = open.pop() {
            let is_broken = |parts: &Vec<Condition>| !parts.iter().any(|part| part.holds(&system.simplex));
            match system.disjunctions.iter().position(is_broken) {
                _ if !system.simplex.is_feasible() => {}
                Some(broken) => {
                    open.extend(system.disjunctions.remove(broken).into_iter().rev().map(|part| {
                        let mut case = system.clone();
                        case.require(part);
                        case
                    }))
                }
                None => {
                    // What holds already does not move the point.
                    while let Some(parts) = system.disjunctions.pop() {
                        system.require(parts.into_iter().find(|part| part.holds(&system.simplex))?);
                    }
                    return Some(system.simplex);
                }
            }
        }
        None
    }
}
