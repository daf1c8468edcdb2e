//! Convex polyhedra that need not be closed, as lists of inequalities.
//!
//! A variable is eliminated after Fourier and Motzkin, and the simplex method drops the inequalities that others imply.

use super::Rational;
use super::condition::Condition;
use super::form::{Form, Inequality, Variable};
use super::simplex::{Simplex, Supremum};

/// It is no coordinate.
const SCRATCH: Variable = Variable(0);

/// It is never empty.
#[derive(Clone, Debug)]
pub struct Polyhedron {
    /// Its coordinates are the variables from 1 up to this.
    dimension: usize,
    inequalities: Vec<Inequality>,
}

impl Polyhedron {
    pub fn origin(dimension: usize) -> Self {
        let is_zero = |coordinate| Form::default().at_least(&Variable(coordinate).into());
        Self { dimension, inequalities: (1..=dimension).map(is_zero).collect() }
    }

    /// Convex parts that together are those of its points that satisfy `condition`.
    pub fn split(self, condition: &Condition) -> Vec<Self> {
        let mut parts = Vec::new();
        self.split_along(self.simplex(), vec![condition], &mut parts);
        parts
    }

    fn split_along(&self, mut simplex: Simplex, mut conditions: Vec<&Condition>, parts: &mut Vec<Self>) {
        let (mut part, mut disjunctions) = (self.clone(), Vec::new());
        while let Some(condition) = conditions.pop() {
            match condition {
                Condition::Inequality(inequality) => {
                    simplex.require(inequality);
                    part.inequalities.push(inequality.clone());
                }
                Condition::All(all) => conditions.extend(all),
                Condition::Any(_) => disjunctions.push(condition),
            }
        }
        let is_implied =
            |option: &_| matches!(option, Condition::Inequality(option) if simplex.implies(option));
        disjunctions.retain(
            |condition| !matches!(condition, Condition::Any(options) if options.iter().any(is_implied)),
        );
        match disjunctions.pop() {
            _ if !simplex.is_feasible() => {}
            Some(Condition::Any(options)) => (options.iter()).for_each(|option| {
                part.split_along(simplex.clone(), [&disjunctions[..], &[option]].concat(), parts)
            }),
            _ => parts.push(part),
        }
    }

    /// Adds all that lies any distance from one of its points, in the direction in which the coordinates that are
    /// `moving` all rise, or all fall.
    pub fn sweep(&mut self, moving: &[Variable], rises: bool) {
        let back = if rises { Rational::MINUS_ONE } else { Rational::ONE };
        for &variable in moving {
            self.replace(variable, &Form::from(variable).plus(&back, &SCRATCH.into()));
        }
        self.forget(SCRATCH);
    }

    /// Sets a coordinate to `value`, which is a coordinate or nothing, and a constant that is not negative.
    pub fn assign(&mut self, variable: Variable, value: &Form) {
        let own = Form::from(variable);
        if value.coefficient(variable).is_some() {
            return self.replace(variable, &(&own - &(value - &own)));
        }
        self.forget(variable);
        self.inequalities.extend([own.at_least(value), value.at_least(&own)]);
    }

    /// Lets a coordinate have any value.
    pub fn forget(&mut self, variable: Variable) {
        let (mut lower, mut upper) = (vec![(Form::from(variable), false)], Vec::new());
        for inequality in
            self.inequalities.extract_if(.., |Inequality(form)| form.coefficient(variable).is_some())
        {
            let rate = inequality.0.coefficient(variable).cloned().unwrap_or_default();
            let side = if rate.is_positive() { &mut lower } else { &mut upper };
            side.push((inequality.0.times(&(Rational::ONE / &rate.abs())), inequality.is_strict()));
        }
        let sum = |(low, a): &(Form, bool), (high, b): &(Form, bool)| Inequality::new(low + high, *a || *b);
        let mut pairs = lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high)));
        // Two that make an equation tell the value, so all the others need only be paired with those.
        match pairs.clone().find(|(low, high)| sum(low, high).0 == Form::default()) {
            Some((low, high)) => self.inequalities.extend(
                upper.iter().map(|other| sum(low, other)).chain(lower.iter().map(|other| sum(other, high))),
            ),
            None => self.inequalities.extend(pairs.by_ref().map(|(low, high)| sum(low, high))),
        }
        self.inequalities.retain(|Inequality(form)| !form.terms.is_empty());
        // Of parallel ones the tightest comes first.
        self.inequalities.sort_unstable();
        self.inequalities.dedup_by(|later, first| later.0.terms == first.0.terms);
        if self.inequalities.len() > 4 * self.dimension {
            self.minimise();
        }
    }

    /// Drops every inequality that the others imply.
    pub fn minimise(&mut self) {
        fn essential(given: &Simplex, inequalities: &[Inequality]) -> Vec<Inequality> {
            match inequalities.split_at(inequalities.len() / 2) {
                ([], one) => one.iter().filter(|one| !given.implies(one)).cloned().collect(),
                (first, second) => {
                    let first = essential(&given.with(second), first);
                    [essential(&given.with(&first), second), first].concat()
                }
            }
        }
        self.inequalities = essential(&Simplex::new(self.dimension + 1), &self.inequalities);
    }

    /// For questions about its points.
    pub fn simplex(&self) -> Simplex {
        Simplex::new(self.dimension + 1).with(&self.inequalities)
    }

    /// Whether it has all the solutions of `other`.
    pub fn includes(&self, other: &Simplex) -> bool {
        let mut inequalities = self.inequalities.iter();
        inequalities.clone().all(|own| other.satisfies(own)) && inequalities.all(|own| other.implies(own))
    }

    pub fn supremum(&self, form: &Form) -> Supremum {
        self.simplex().maximise(form)
    }

    /// About what it takes of the heap.
    pub fn bytes(&self) -> usize {
        let terms = self.inequalities.iter().map(|Inequality(form)| size_of_val(&form.terms[..]));
        size_of_val(&self.inequalities[..]) + terms.sum::<usize>()
    }

    /// Moves each point to where `earlier` is what its coordinate was.
    fn replace(&mut self, variable: Variable, earlier: &Form) {
        for inequality in
            self.inequalities.iter_mut().filter(|Inequality(form)| form.coefficient(variable).is_some())
        {
            let (is_strict, mut form) = (inequality.is_strict(), std::mem::take(&mut inequality.0));
            form.substitute(variable, earlier);
            *inequality = Inequality::new(form, is_strict);
        }
        self.inequalities.push(Inequality::new(earlier.clone(), false));
    }
}
