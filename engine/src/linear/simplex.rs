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
    /// For each variable: no earlier row has it. On a long path, a pivot thus looks only at the latest rows.
    first_uses: Vec<usize>,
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
        Self { rows: vec![None; variables], first_uses: vec![variables; variables], conflict: None }
    }

    pub fn add_variable(&mut self) -> Variable {
        self.rows.push(None);
        self.first_uses.push(self.rows.len());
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
        if !self.is_feasible()
            || !row.has_negative_offset() && row.terms.iter().all(|term| term.1.is_positive())
        {
            return slack;
        }
        self.rows[slack.0] = Some(row);
        self.repair(slack.0);
        slack
    }

    /// Puts 0 for the variables that some row from the `first` on leaves no other value. That keeps the rows of a long path
    /// short, but no later conflict names those inequalities.
    pub fn pin(&mut self, first: usize) {
        let is_tight =
            |row: &Form| row.offset() == (&Rational::ZERO, &Rational::ZERO) && raiser(row).is_none();
        loop {
            let tight = self.basics(first).filter(|(_, row)| is_tight(row)).flat_map(|(_, row)| &row.terms);
            let Some(pinned) = tight.map(|term| term.0).next() else { return };
            self.replace(pinned, Form::default());
        }
    }

    /// How many variables it has.
    pub fn size(&self) -> usize {
        self.rows.len()
    }

    /// Takes back the inequalities that have come since it had this `size`, and was feasible.
    pub(super) fn retract(&mut self, size: usize) {
        for slack in (size..self.size()).rev().map(Variable) {
            let user =
                self.basics(self.first_uses[slack.0]).find(|(_, row)| row.coefficient(slack).is_some());
            if let Some((basic, _)) = user {
                self.pivot(basic, slack);
            }
            self.rows.pop();
            self.first_uses.pop();
        }
        self.conflict = None;
        self.repair(0);
    }

    /// Moves the point until no row is negative, as none is before the first that has `changed`.
    fn repair(&mut self, mut changed: usize) {
        loop {
            let Some((leaving, row)) = self.basics(changed).find(|(_, row)| row.has_negative_offset()) else {
                return;
            };
            let Some(entering) = raiser(row) else {
                self.conflict = Some(row.terms.iter().map(|term| term.0).chain([leaving]).collect());
                return;
            };
            changed = changed.min(self.pivot(leaving, entering));
        }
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
            let Some((.., leaving)) = self.basics(self.first_uses[entering.0]).filter_map(room).min() else {
                return Supremum::Infinite;
            };
            self.pivot(leaving.0, entering);
        }
    }

    /// The value of any form at its point. The infinitesimal becomes the largest power of a half that will do.
    pub fn solution(&self) -> impl Fn(&Form) -> Rational {
        let (mut small, at) =
            (Rational::ONE, |form: &Form, small: &Rational| &form.infinitesimals * small + &form.constant);
        for (_, row) in self.basics(0).filter(|_| self.is_feasible()) {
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

    /// From the `first` on, the latest first.
    fn basics(&self, first: usize) -> impl Iterator<Item = (Variable, &Form)> {
        (first..self.rows.len()).rev().filter_map(|basic| Some((Variable(basic), self.rows[basic].as_ref()?)))
    }

    /// `form` without basic variables.
    fn restated(&self, form: &Form) -> Form {
        let mut restated = form.clone();
        for (variable, _) in &form.terms {
            self.rows[variable.0].iter().for_each(|row| restated.substitute(*variable, row));
        }
        restated
    }

    fn pivot(&mut self, leaving: Variable, entering: Variable) -> usize {
        checkpoint();
        let zero = &self.rows[leaving.0].take().unwrap_or_default() - &leaving.into();
        let factor = zero.coefficient(entering).map_or(Rational::ZERO, |rate| Rational::MINUS_ONE / rate);
        let value = Form::from(entering).plus(&factor, &zero);
        self.replace(entering, value)
    }

    /// Makes `variable` basic. Returns the first row that may have changed.
    fn replace(&mut self, variable: Variable, value: Form) -> usize {
        let first = self.first_uses[variable.0].min(variable.0);
        self.rows.iter_mut().skip(first).flatten().for_each(|row| row.substitute(variable, &value));
        value.terms.iter().for_each(|(used, _)| self.first_uses[used.0] = self.first_uses[used.0].min(first));
        self.rows[variable.0] = Some(value);
        first
    }
}

/// The last variable that raises `form` as it grows.
fn raiser(form: &Form) -> Option<Variable> {
    form.terms.iter().rfind(|(_, coefficient)| coefficient.is_positive()).map(|term| term.0)
}
