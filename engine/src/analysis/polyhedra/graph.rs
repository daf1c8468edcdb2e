//! Symbolic states whose valuations are a convex polyhedron, as in Henzinger, Ho and Wong-Toi, "HyTech: A Model Checker
//! for Hybrid Systems".
//!
//! To help the search end, a polyhedron gets some valuations that its own simulate. Every path is still that of a run.

use driftzone_dbm::Bound;
use driftzone_model::ClockId;

use crate::linear::{Condition, Form, Inequality, Polyhedron, Variable};
use crate::semantics::{Atom, ClockFormula, Problem, Scale, Stay, Step};
use crate::witness::condition;
use crate::zone_graph::{Abstraction, Exact, Lu};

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
            let offset = Form::constant(Exact(self.scale).value(reset));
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
        let (all, mut parts) = (entered.simplex(), entered.split(&invariant));
        for (clock, Lu { lower, upper }) in
            (0..).map(ClockId).zip(self.abstraction.bounds(&self.problem.network, state)).skip(1)
        {
            let (variable, is_exact) = (Variable(clock.index()), exact.contains(&clock));
            if !is_exact && lower < 0 && upper < 0 {
                parts.iter_mut().for_each(|part| part.forget(variable));
                continue;
            }
            let is_near = Form::constant(lower.max(upper)).at_least(&variable.into());
            if !is_exact && self.plain.contains(&clock) && !all.implies(&is_near) {
                parts = parts.into_iter().flat_map(|part| freed_beyond(part, variable, &is_near)).collect();
            }
            // Without an L, smaller values can do all that larger ones can; and without a U, the other way round.
            if !is_exact && (lower < 0 || upper < 0) {
                parts.iter_mut().for_each(|part| part.sweep(&[variable], lower < 0));
            }
            moving.extend((stay.can_delay && stay.moves(clock)).then_some(variable));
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
}

/// The part of `polyhedron` in which `variable` `is_near`, and the rest, with every value of it that is not.
fn freed_beyond(polyhedron: Polyhedron, variable: Variable, is_near: &Inequality) -> Vec<Polyhedron> {
    let (is_far, mut parts) = (is_near.negated().into(), polyhedron.clone().split(&is_near.clone().into()));
    for mut far in polyhedron.split(&is_far) {
        far.forget(variable);
        parts.extend(far.split(&is_far));
    }
    parts
}
