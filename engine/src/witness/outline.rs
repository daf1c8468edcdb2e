//! A witness under drift, spelt out and held against the limit.

use std::collections::BTreeSet;

use driftzone_dbm::Zone;
use driftzone_model::ClockId;

use super::anchors::anchored_in;
use super::replay::Witness;
use super::symbolic_run::{Claim, evaluate_all, measure_fault};
use crate::drift::can_repeat;
use crate::semantics::{
    Atom, ClockFormula, Error, Path, Problem, Repetition, RunError, Scale, Step, Stepper,
};
use crate::zone_graph::{Exact, constraint, largest_constants};

/// Convex steps from an initial state to what a witness claims. Exact clocks can take them under closed bounds, but
/// for the jumps to stable zones. With stopwatches that is for a blend to show, and the tail may have conditions.
pub struct Outline {
    pub start: Vec<i32>,
    /// The legs, and then the tail.
    pub stretches: Vec<Stretch>,
    /// The last stay. Its guard is where that ends.
    pub end: Step,
    /// What the limit must satisfy there, as it is written.
    pub of_the_limit: Vec<Atom>,
    /// That is on the bound of a strict invariant, and the run stops just before.
    pub is_beyond: bool,
    pub fault: Option<RunError>,
    /// The valuations with which the tail starts.
    pub entered: Zone,
}

pub struct Stretch {
    pub steps: Vec<Step>,
    /// So many of the last are a cycle.
    pub cycle_length: usize,
}

/// One way for a tail to end.
#[derive(Clone)]
struct End {
    step: Step,
    of_the_limit: Vec<Atom>,
    is_beyond: bool,
    fault: Option<RunError>,
}

impl Witness {
    /// The first of its outlines that is `wanted`. They differ only in their ends, and may be made narrower.
    pub fn outline(
        &self,
        problem: &Problem,
        mut wanted: impl FnMut(&mut Outline) -> bool,
    ) -> Result<Option<Outline>, Error> {
        let exact = Exact(Scale::CLOSED);
        let Some((legs, entered)) = self.through_legs(problem, exact)? else { return Ok(None) };
        let tail = Path::new(problem, legs.last().map_or(&self.start, |leg| &leg.last), &self.tail)?;
        let is_open = !tail.is_blocked() || problem.has_stopwatches();
        let Some(zone) = exact.post(entered.clone(), &tail.steps).filter(|_| is_open) else {
            return Ok(None);
        };
        let ends = self.ends(problem, &tail, zone)?;
        let loop_length = if let Claim::Loop(length) = self.claim { length } else { 0 };
        let lengths = self.legs.iter().map(|leg| leg.cycle_length).chain([loop_length]);
        let mut stretches: Vec<_> = (legs.into_iter().chain([tail]).zip(lengths))
            .map(|(path, cycle_length)| Stretch { steps: path.steps, cycle_length })
            .collect();
        if problem.recall.is_some() && !stretches[0].steps.is_empty() {
            // It only enters the initial state.
            stretches[0].steps.remove(0);
        }
        let start = self.start[..problem.own_cells()].to_vec();
        for End { step: end, of_the_limit, is_beyond, fault } in ends {
            let mut outline = Outline {
                start: start.clone(),
                stretches,
                end,
                of_the_limit,
                is_beyond,
                fault,
                entered: entered.clone(),
            };
            if wanted(&mut outline) {
                return Ok(Some(outline));
            }
            stretches = outline.stretches;
        }
        Ok(None)
    }

    /// Those that the `zone` after the `tail` can get to.
    fn ends(&self, problem: &Problem, tail: &Path, mut zone: Zone) -> Result<Vec<End>, Error> {
        let (exact, stepper) = (Exact(Scale::CLOSED), &mut Stepper::of(problem));
        let step = Step::marker(&tail.last, &tail.last_stay, ClockFormula::Constant(true));
        let here = End { step, of_the_limit: Vec::new(), is_beyond: false, fault: tail.fault.clone() };
        if let Claim::Loop(length) = self.claim {
            let goes_on = can_repeat(exact, &tail.steps[tail.steps.len() - length..], &zone);
            return Ok(Vec::from_iter(goes_on.then_some(here)));
        }
        if tail.fault.is_some() {
            return Ok(vec![here]);
        }
        if !exact.wait(&mut zone, &tail.last_stay) {
            return Ok(Vec::new());
        }
        let (limit, run) = (self.claim.of_the_limit(), self.claim.of_a_run());
        let mismeasured = measure_fault(problem, stepper, &tail.last);
        let has_targets = !matches!(self.claim, Claim::Fault) || mismeasured.is_some();
        let (targets, mut ends) = (stepper.targets(problem, &tail.last), Vec::new());
        let largest = (!self.legs.is_empty()).then(|| largest_constants(problem));
        for target in targets.iter().flatten().filter(|target| has_targets && !target.cell.is_loose) {
            let of_the_limit =
                target.of_the_limit.iter().copied().filter(|_| !matches!(self.claim, Claim::Graze));
            let of_the_limit: Vec<_> = of_the_limit.filter(|atom| stepper.heeds(atom)).chain(limit).collect();
            let tests = target.cell.tests.iter().map(Atom::closed).filter(|atom| stepper.heeds(atom));
            let tests = tests.chain(of_the_limit.iter().copied());
            if let Some(zone) = zone.restrict(tests.map(|atom| constraint(&atom, atom.bound()))) {
                let mut end = End {
                    step: here.step.clone(),
                    of_the_limit,
                    is_beyond: target.is_beyond,
                    fault: mismeasured.clone(),
                };
                end.step.guard = target.cell.tests.iter().copied().chain(run).collect();
                if target.is_beyond {
                    end.step.stay = end.step.stay.closed();
                }
                if let Some(largest) = &largest {
                    let anchored = anchored_in(&zone, &end.step.guard, largest);
                    ends.extend(
                        anchored
                            .into_iter()
                            .map(|guard| End { step: Step { guard, ..end.step.clone() }, ..end.clone() }),
                    );
                }
                ends.push(end);
            }
        }
        if let Err(fault) = evaluate_all(problem, stepper, &tail.last).and(targets) {
            ends.push(End { fault: Some(fault), ..here });
        }
        Ok(ends)
    }
}

impl Outline {
    /// Whether it passes through a stable zone.
    pub fn has_legs(&self) -> bool {
        self.stretches.len() > 1
    }

    pub fn loop_length(&self) -> usize {
        self.stretches.last().map_or(0, |tail| tail.cycle_length)
    }

    /// The clocks that it subtracts or copies.
    pub fn tied_clocks(&self) -> BTreeSet<ClockId> {
        self.steps().flat_map(Step::tied_clocks).collect()
    }

    pub fn has_strict_tests(&self) -> bool {
        self.steps().flat_map(Step::tests).any(|atom| atom.is_strict)
    }

    fn steps(&self) -> impl Iterator<Item = &Step> {
        self.stretches.iter().flat_map(|stretch| &stretch.steps).chain([&self.end])
    }

    /// Its steps, with so many `rounds` of each stretch's cycle, and where those are.
    pub fn unrolled(&self, rounds: impl IntoIterator<Item = usize>) -> (Vec<&Step>, Vec<Repetition>) {
        let (mut all, mut cycles) = (Vec::new(), Vec::new());
        for (Stretch { steps, cycle_length: length }, rounds) in self.stretches.iter().zip(rounds) {
            let (way_in, cycle) = steps.split_at(steps.len() - length);
            all.extend(way_in);
            cycles.push(Repetition { start: all.len(), length: *length, rounds });
            (0..rounds).for_each(|_| all.extend(cycle));
        }
        all.push(&self.end);
        (all, cycles)
    }
}
