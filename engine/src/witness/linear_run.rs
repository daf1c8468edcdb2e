//! Steps as linear constraints on their times. Unlike a zone, those say exactly what stopwatches allow.
//!
//! The variables are the moments at which stays end, so a clock that has never stopped is the difference of two.

use std::ops::Range;

use driftzone_dbm::Bound;
use driftzone_model::ClockId;

use crate::linear::{Condition, Form, Inequality, System, Variable};
use crate::semantics::{Atom, ClockFormula, Convex, Scale, Step};
use crate::zone_graph::Exact;

/// One stay: its length, and then what each clock from 1 on gains.
pub type Gains<T> = Vec<T>;

pub struct LinearRun {
    pub system: System,
    scale: Scale,
    now: Form,
    /// Their values at present, starting with the reference clock's.
    pub clocks: Vec<Form>,
    /// Of each stay so far.
    pub gains: Vec<Gains<Form>>,
    /// The slack of each atom of a guard or an invariant, and the number of its stay.
    pub tests: Vec<(Variable, usize, Atom)>,
}

impl LinearRun {
    /// At the start, with so many `clocks`.
    pub fn new(scale: Scale, clocks: usize) -> Self {
        let (system, now, clocks) = (System::default(), Form::default(), vec![Form::default(); clocks]);
        Self { system, scale, now, clocks, gains: Vec::new(), tests: Vec::new() }
    }

    /// Takes the `steps` at exact rates.
    pub fn follow<'a>(&mut self, steps: impl IntoIterator<Item = &'a Step>) {
        for step in steps {
            self.wait(step, false, &[]);
            self.fire(step);
        }
    }

    /// The stay of `step`, which keeps out of the sets to `avoid`. If it `is_loose`, each clock that runs gains any amount.
    pub fn wait(&mut self, Step { stay, .. }: &Step, is_loose: bool, avoid: &[Convex]) {
        // What holds at both ends holds between them.
        self.test(stay.invariant.iter().filter(|atom| !atom.is_upper()));
        let clear: Vec<_> =
            avoid.iter().map(|set| self.condition(&set.ahead(stay).negated(), Scale::bound)).collect();
        let mut gains = vec![Form::default(); self.clocks.len()];
        if stay.can_delay {
            let later = self.variable();
            self.system.require(later.at_least(&self.now));
            gains[0] = &later - &std::mem::replace(&mut self.now, later.clone());
            for clock in (1..gains.len()).filter(|&clock| stay.moves(ClockId(clock as u32))) {
                gains[clock] = if is_loose { self.variable() } else { gains[0].clone() };
                self.clocks[clock] = &self.clocks[clock] + &gains[clock];
            }
        }
        // A delay meets a convex set exactly if the set lies ahead of its start and behind its end.
        for (set, clear) in avoid.iter().zip(clear) {
            let stops_short = self.condition(&set.behind(stay).negated(), Scale::bound);
            self.system.require(Condition::Any(vec![clear, stops_short]));
        }
        self.gains.push(gains);
    }

    /// Ends the stay of `step`. The next one must follow, unless the step has no target.
    pub fn fire(&mut self, step: &Step) {
        // An upper bound that goes on holding is tested when it has become harder to keep.
        let is_due = |atom: &&Atom| !atom.is_upper() || step.sets(atom.left) || !step.arrival.contains(atom);
        self.test(step.stay.invariant.iter().filter(is_due).chain(&step.guard));
        self.system.require(self.condition(&step.condition, Scale::bound));
        for reset in &step.resets {
            let offset = Form::constant(Exact(self.scale).value(reset));
            self.clocks[reset.clock.index()] = &self.clocks[reset.from.index()] + &offset;
        }
    }

    /// Has a `round` of the `cycle` among the `steps` end as it began, so that any number of them can take its place.
    ///
    /// A clock that the cycle does not reset may grow, if nothing bounds it from above before its next reset, and if it
    /// is not among those that are `capped` anyway. A larger value then allows all that a smaller one does.
    pub fn repeat(
        &mut self,
        steps: &[Step],
        cycle: Range<usize>,
        capped: &[ClockId],
        round: impl FnOnce(&mut Self),
    ) {
        let before = self.clocks.clone();
        round(self);
        // Those that the round has left to the next one.
        self.test(steps[cycle.start].stay.invariant.iter());
        for (clock, before) in (0..).map(ClockId).zip(before).skip(1) {
            let reset = steps[cycle.start..].iter().position(|step| step.sets(clock));
            let ahead = &steps[cycle.start..reset.map_or(steps.len(), |reset| cycle.start + reset + 1)];
            let may_grow = reset.is_none_or(|reset| reset >= cycle.len())
                && !capped.contains(&clock)
                && !ahead.iter().any(|step| step.caps(clock));
            if !may_grow {
                self.system.require(Condition::equal(&before, &self.clocks[clock.index()]));
            }
        }
    }

    pub fn variable(&mut self) -> Form {
        self.system.simplex.add_variable().into()
    }

    /// That `formula` holds at present, with this `bound` for each atom.
    pub fn condition(&self, formula: &ClockFormula, bound: fn(&Scale, &Atom) -> Bound) -> Condition {
        condition(&self.clocks, formula, &|atom| bound(&self.scale, atom))
    }

    /// Requires the `atoms` to hold at present.
    pub fn test<'a>(&mut self, atoms: impl Iterator<Item = &'a Atom>) {
        for atom in atoms {
            let slack = self.system.simplex.require(&inequality(&self.clocks, atom, self.scale.bound(atom)));
            self.tests.push((slack, self.gains.len().saturating_sub(1), *atom));
        }
    }
}

/// That `formula` holds of the values of these `clocks`, with this `bound` for each atom.
pub fn condition(clocks: &[Form], formula: &ClockFormula, bound: &dyn Fn(&Atom) -> Bound) -> Condition {
    let each = |parts: &[ClockFormula]| parts.iter().map(|part| condition(clocks, part, bound)).collect();
    match formula {
        ClockFormula::Constant(true) => Condition::All(Vec::new()),
        ClockFormula::Constant(false) => Condition::Any(Vec::new()),
        ClockFormula::Atom(atom) => inequality(clocks, atom, bound(atom)).into(),
        ClockFormula::All(parts) => Condition::All(each(parts)),
        ClockFormula::Any(parts) => Condition::Any(each(parts)),
    }
}

fn inequality(clocks: &[Form], atom: &Atom, bound: Bound) -> Inequality {
    let difference = &clocks[atom.left.index()] - &clocks[atom.right.index()];
    let room = bound.constant().map_or(Form::constant(1), |constant| &Form::constant(constant) - &difference);
    Inequality::new(room, bound.is_strict())
}
