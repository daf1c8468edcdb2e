//! The simplex method, on a dictionary that takes one inequality after another.
//!
//! Each inequality has a variable for its slack. The *point* is where all variables that are not basic are 0, and between
//! calls it satisfies everything. Bland's rule keeps the pivots from cycling. It prefers later variables, which occur in
//! few rows.

use driftzone_alarm::checkpoint;
use driftzone_dbm::Bound;

use super::Rational;
use super::form::{Form, Inequality, Variable};

#[derive(Clone, Debug, Default)]
pub struct Simplex {
    /// For each basic variable, its value in terms of the others.
    rows: Vec<Option<Form>>,
    /// Once there is no solution: variables that cannot all be 0 or more.
    conflict: Option<Vec<Variable>>,
}

/// A least upper bound.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Supremum {
    Finite { value: Rational, is_attained: bool },
    Infinite,
}

impl From<Bound> for Supremum {
    fn from(bound: Bound) -> Self {
        let finite = |value: i64| Self::Finite { value: value.into(), is_attained: !bound.is_strict() };
        bound.constant().map_or(Self::Infinite, finite)
    }
}

impl Supremum {
    /// With its value changed, if it has one.
    pub fn map(self, change: impl FnOnce(Rational) -> Rational) -> Self {
        let Self::Finite { value, is_attained } = self else { return self };
        Self::Finite { value: change(value), is_attained }
    }
}

impl Simplex {
    /// With the first so many `variables`.
    pub fn new(variables: usize) -> Self {
        Self { rows: vec![None; variables], conflict: None }
    }

    pub fn add_variable(&mut self) -> Variable {
        self.rows.push(None);
        Variable(self.rows.len() - 1)
    }

    pub fn is_feasible(&self) -> bool {
        self.conflict.is_none()
    }

    /// Among them are the slacks of some inequalities that contradict each other, if any do.
    pub fn conflict(&self) -> &[Variable] {
        self.conflict.as_deref().unwrap_or_default()
    }

    /// Returns the variable of its slack.
    pub fn require(&mut self, inequality: &Inequality) -> Variable {
        let (row, slack) = (self.restated(&inequality.0), self.add_variable());
        let mut broken = (self.is_feasible() && row.has_negative_offset()).then(|| (slack, row.clone()));
        self.rows[slack.0] = Some(row);
        while let Some((leaving, row)) = broken {
            let Some(entering) = raiser(&row) else {
                self.conflict = Some(row.terms.iter().map(|term| term.0).chain([leaving]).collect());
                break;
            };
            self.pivot(leaving, entering);
            broken = self
                .basics()
                .find(|(_, row)| row.has_negative_offset())
                .map(|(basic, row)| (basic, row.clone()));
        }
        slack
    }

    /// The same with these `inequalities` as well.
    pub fn with<'a>(&self, inequalities: impl IntoIterator<Item = &'a Inequality>) -> Self {
        let mut narrower = self.clone();
        inequalities.into_iter().for_each(|inequality| _ = narrower.require(inequality));
        narrower
    }

    /// Whether its point satisfies `inequality`.
    pub fn satisfies(&self, Inequality(form): &Inequality) -> bool {
        let (mut constant, mut infinitesimals) = (form.constant.clone(), form.infinitesimals.clone());
        for (variable, coefficient) in &form.terms {
            if let Some(row) = &self.rows[variable.0] {
                constant = coefficient * &row.constant + &constant;
                infinitesimals = coefficient * &row.infinitesimals + &infinitesimals;
            }
        }
        (constant, infinitesimals) >= (Rational::ZERO, Rational::ZERO)
    }

    /// Whether all its solutions do.
    pub fn implies(&self, inequality: &Inequality) -> bool {
        let is_plain = || raiser(&self.restated(&inequality.negated().0)).is_none();
        !self.is_feasible()
            || self.satisfies(inequality) && (is_plain() || !self.with([&inequality.negated()]).is_feasible())
    }

    /// That of `form` over its solutions, of which it must have some. Its point moves there.
    pub fn maximise(&mut self, form: &Form) -> Supremum {
        loop {
            let objective = self.restated(form);
            let Some(entering) = raiser(&objective) else {
                return Supremum::Finite {
                    is_attained: objective.infinitesimals.is_zero(),
                    value: objective.constant,
                };
            };
            let room = |(basic, row): (Variable, &Form)| {
                let rate = -row.coefficient(entering).filter(|rate| **rate < Rational::ZERO)?;
                Some((&row.constant / &rate, &row.infinitesimals / &rate, std::cmp::Reverse(basic)))
            };
            let Some((.., leaving)) = self.basics().filter_map(room).min() else { return Supremum::Infinite };
            self.pivot(leaving.0, entering);
        }
    }

    /// The value of any form at its point. The infinitesimal becomes the largest power of a half that will do.
    pub fn solution(&self) -> impl Fn(&Form) -> Rational {
        let (mut small, at) =
            (Rational::ONE, |form: &Form, small: &Rational| &form.infinitesimals * small + &form.constant);
        for (_, row) in self.basics().filter(|_| self.is_feasible()) {
            while at(row, &small) < Rational::ZERO {
                small = small / &2.into();
            }
        }
        move |form| {
            let term = |(variable, factor): &(Variable, _)| {
                Some(at(self.rows[variable.0].as_ref()?, &small) * factor)
            };
            form.terms.iter().filter_map(term).fold(form.constant.clone(), |sum, term| sum + &term)
        }
    }

    /// The latest first.
    fn basics(&self) -> impl Iterator<Item = (Variable, &Form)> {
        self.rows.iter().enumerate().rev().filter_map(|(basic, row)| Some((Variable(basic), row.as_ref()?)))
    }

    /// `form` without basic variables.
    fn restated(&self, form: &Form) -> Form {
        let mut restated = form.clone();
        for (variable, _) in &form.terms {
            self.rows[variable.0].iter().for_each(|row| restated.substitute(*variable, row));
        }
        restated
    }

    fn pivot(&mut self, leaving: Variable, entering: Variable) {
        checkpoint();
        let zero = &self.rows[leaving.0].take().unwrap_or_default() - &leaving.into();
        let factor = zero.coefficient(entering).map_or(Rational::ZERO, |rate| Rational::MINUS_ONE / rate);
        let value = Form::from(entering).plus(&factor, &zero);
        self.rows.iter_mut().flatten().for_each(|row| row.substitute(entering, &value));
        self.rows[entering.0] = Some(value);
    }
}

/// The last variable that raises `form` as it grows.
fn raiser(form: &Form) -> Option<Variable> {
    form.terms.iter().rfind(|(_, coefficient)| coefficient.is_positive()).map(|term| term.0)
}
