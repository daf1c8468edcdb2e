//! Symbolic states whose valuations are a convex polyhedron, as in Henzinger, Ho and Wong-Toi, "HyTech: A Model Checker
//! for Hybrid Systems".
//!
//! To help the search end, a polyhedron gets some valuations that its own simulate. Every path is still that of a run.

use driftzone_dbm::Bound;
use driftzone_model::ClockId;

use crate::linear::{Condition, Form, Polyhedron, Variable};
use crate::semantics::{Atom, ClockFormula, Problem, Scale, Stay, Step};
use crate::witness::condition;
use crate::zone_graph::{Abstraction, Lu};

pub struct Graph<'a> {
    problem: &'a Problem,
    scale: Scale,
    abstraction: Abstraction,
    /// The value of each clock.
    pub clocks: Vec<Form>,
    /// Beyond its constants, one value of these is as good as another.
    plain: Vec<ClockId>,
}

impl<'a> Graph<'a> {
    pub fn new(problem: &'a Problem, scale: Scale) -> Self {
        let clocks = (1..problem.network.clocks.len()).map(|clock| Variable(clock).into());
        let clocks = [Form::default()].into_iter().chain(clocks).collect();
        Self {
            problem,
            scale,
            abstraction: Abstraction::new(problem, scale),
            clocks,
            plain: problem.ignorable_clocks(),
        }
    }

    /// The parts of `polyhedron` at which `step` can be taken, before its resets.
    pub fn guarded(&self, polyhedron: &Polyhedron, step: &Step) -> Vec<Polyhedron> {
        let guard = self.all(&step.guard);
        polyhedron.clone().split(&Condition::All(vec![guard, self.condition(&step.condition, Scale::bound)]))
    }

    pub fn reset(&self, polyhedron: &mut Polyhedron, step: &Step) {
        for reset in &step.resets {
            let offset = Form::constant(i64::from(reset.value) * self.scale.unit);
            polyhedron.assign(Variable(reset.clock.index()), &(&self.clocks[reset.from.index()] + &offset));
        }
    }

    /// All that a `stay` in `state` leads to from the valuations with which it is `entered`.
    pub fn enter(
        &self,
        entered: Polyhedron,
        state: &[i32],
        stay: &Stay,
        exact: &[ClockId],
    ) -> Vec<Polyhedron> {
        let (invariant, mut moving) = (self.all(&stay.invariant), Vec::new());
        let mut parts = entered.split(&invariant);
        for (clock, lu) in
            (0..).map(ClockId).zip(self.abstraction.bounds(&self.problem.network, state)).skip(1)
        {
            let is_exact = exact.contains(&clock);
            if !is_exact {
                parts = parts.into_iter().flat_map(|part| self.widened(part, clock, lu)).collect();
            }
            if stay.can_delay && stay.moves(clock) && (is_exact || lu.lower >= 0 || lu.upper >= 0) {
                moving.push(Variable(clock.index()));
            }
        }
        parts.iter_mut().for_each(|part| part.sweep(&moving, true));
        parts.into_iter().flat_map(|part| part.split(&invariant)).collect()
    }

    pub fn condition(&self, formula: &ClockFormula, bound: fn(&Scale, &Atom) -> Bound) -> Condition {
        condition(&self.clocks, formula, &|atom| bound(&self.scale, atom))
    }

    fn all(&self, atoms: &[Atom]) -> Condition {
        self.condition(
            &ClockFormula::All(atoms.iter().copied().map(ClockFormula::Atom).collect()),
            Scale::bound,
        )
    }

    /// With the values of `clock` that can do no more than those that it has.
    fn widened(&self, mut part: Polyhedron, clock: ClockId, Lu { lower, upper }: Lu) -> Vec<Polyhedron> {
        let variable = Variable(clock.index());
        if lower < 0 && upper < 0 {
            part.forget(variable);
            return vec![part];
        }
        let mut parts = vec![part];
        if self.plain.contains(&clock) {
            let is_far = self.clocks[clock.index()].above(&Form::constant(lower.max(upper)));
            let mut far = parts[0].clone().split(&is_far.clone().into());
            far.iter_mut().for_each(|far| far.forget(variable));
            if let Some(far) = far.pop() {
                parts = [parts.remove(0).split(&is_far.negated().into()), far.split(&is_far.into())].concat();
            }
        }
        if lower < 0 || upper < 0 {
            parts.iter_mut().for_each(|part| part.sweep(&[variable], lower < 0));
        }
        parts
    }
}
