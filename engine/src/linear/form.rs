//! Linear forms and inequalities.
//!
//! A strict inequality holds with an infinitesimal to spare, as in Dutertre and de Moura, "A Fast Linear-Arithmetic
//! Solver for DPLL(T)". So a form's constant has a number of those beside it.

use std::ops::{Add, Sub};

use super::Rational;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Variable(pub usize);

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Form {
    /// Ascending, and without a coefficient of 0.
    pub(super) terms: Vec<(Variable, Rational)>,
    pub(super) constant: Rational,
    pub(super) infinitesimals: Rational,
}

/// Its form is not negative.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Inequality(pub(super) Form);

impl From<Variable> for Form {
    fn from(variable: Variable) -> Self {
        Self { terms: vec![(variable, Rational::ONE)], ..Self::default() }
    }
}

impl Form {
    pub fn constant(value: impl Into<Rational>) -> Self {
        Self { constant: value.into(), ..Self::default() }
    }

    pub fn at_least(&self, other: &Self) -> Inequality {
        Inequality::new(self - other, false)
    }

    pub fn above(&self, other: &Self) -> Inequality {
        Inequality::new(self - other, true)
    }

    pub(super) fn coefficient(&self, variable: Variable) -> Option<&Rational> {
        self.terms.binary_search_by_key(&variable, |term| term.0).ok().map(|position| &self.terms[position].1)
    }

    /// Its value where every variable is 0, in the order of those values.
    pub(super) fn offset(&self) -> (&Rational, &Rational) {
        (&self.constant, &self.infinitesimals)
    }

    pub(super) fn has_negative_offset(&self) -> bool {
        self.offset() < (&Rational::ZERO, &Rational::ZERO)
    }

    pub(super) fn times(&self, factor: &Rational) -> Self {
        Self::default().plus(factor, self)
    }

    /// With `factor` times the `other` added.
    pub(super) fn plus(&self, factor: &Rational, other: &Self) -> Self {
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        let mut own = self.terms.iter().cloned().peekable();
        for (variable, coefficient) in &other.terms {
            terms.extend(std::iter::from_fn(|| own.next_if(|term| term.0 < *variable)));
            let mut sum = factor * coefficient;
            if let Some((_, coefficient)) = own.next_if(|term| term.0 == *variable) {
                sum = sum + &coefficient;
            }
            terms.extend((!sum.is_zero()).then_some((*variable, sum)));
        }
        terms.extend(own);
        let infinitesimals = factor * &other.infinitesimals + &self.infinitesimals;
        Self { terms, constant: factor * &other.constant + &self.constant, infinitesimals }
    }

    /// Puts `value` in the place of `variable`.
    pub(super) fn substitute(&mut self, variable: Variable, value: &Self) {
        if let Ok(position) = self.terms.binary_search_by_key(&variable, |term| term.0) {
            let (_, coefficient) = self.terms.remove(position);
            *self = self.plus(&coefficient, value);
        }
    }
}

impl Add for &Form {
    type Output = Form;

    fn add(self, other: Self) -> Form {
        self.plus(&Rational::ONE, other)
    }
}

impl Sub for &Form {
    type Output = Form;

    fn sub(self, other: Self) -> Form {
        self.plus(&Rational::MINUS_ONE, other)
    }
}

impl Inequality {
    /// That `form` is positive, or unless it `is_strict`, 0. Its first coefficient becomes 1 or −1, so parallel
    /// inequalities have the same terms.
    pub fn new(mut form: Form, is_strict: bool) -> Self {
        if let Some(size) = form.terms.first().map(|term| term.1.abs()).filter(|size| *size != Rational::ONE)
        {
            form = form.times(&(Rational::ONE / &size));
        }
        form.infinitesimals = if is_strict { Rational::MINUS_ONE } else { Rational::ZERO };
        Self(form)
    }

    pub(super) fn is_strict(&self) -> bool {
        !self.0.infinitesimals.is_zero()
    }

    pub fn negated(&self) -> Self {
        Self::new(self.0.times(&Rational::MINUS_ONE), !self.is_strict())
    }
}
