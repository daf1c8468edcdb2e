//! The proof that a witness has a run for every drift.
//!
//! An [`Outline`] is a run with closed bounds for every ε, once its cycles are repeated often enough. Twice that ε
//! gives slack to every gap between two different constants. So what strict bounds can still spoil is only this: time
//! must pass, for a reading to leave a constant, in stays in which it must not. That does not depend on the rates,
//! nor, since no such gap spans a whole round, on the number of rounds beyond a few.

use std::iter::repeat;

use super::blend::Blend;
use super::drifting_run::{DriftingRun, Runner, TELLING_ROUNDS};
use super::failure::Failure;
use super::lapse::Lapse;
use super::outline::Outline;
use super::rates::Grid;
use super::replay::Witness;
use super::rounds::FEW_CYCLES;
use super::timeline::{Gap, Timeline};
use crate::options::Drift;
use crate::semantics::{Error, Problem, RunError};

/// The drift of a run is one in so many. Where it must add up, a smaller one would take more rounds.
const RACE: u32 = 100;
const ADDING_UP: u32 = 10;
const MOST_MOVES: usize = 1 << 20;

/// A witness that is real for every drift.
pub struct RealWitness {
    problem: Problem,
    outline: Outline,
    /// If there are stopwatches, this is the proof.
    blend: Option<Blend>,
}

impl RealWitness {
    /// `None` if some drift has no run along `witness`, or if that cannot be shown.
    pub fn new(problem: &Problem, witness: &Witness) -> Result<Option<Self>, Error> {
        let (problem, clocks) = (problem.with_all_clocks(), problem.network.clocks.len());
        let is_possible = |outline: &Outline, length: fn(&Gap) -> i128| {
            let (steps, _) = outline.unrolled(repeat(TELLING_ROUNDS));
            Timeline::new(&steps, clocks, &outline.tied_clocks()).solve(length).is_ok()
        };
        let mut blend = None;
        let mut is_real = |outline: &mut Outline| {
            let is_tied = !outline.tied_clocks().is_empty();
            if problem.has_stopwatches() {
                blend = Blend::new(outline, clocks);
                return blend.is_some();
            }
            if outline.has_legs() || outline.loop_length() > 0 {
                // Without a strict bound there is nothing to spoil.
                return !is_tied && (!outline.has_strict_tests() || is_possible(outline, Gap::at_any_rate));
            }
            is_possible(outline, Gap::in_the_limit) || is_tied && outline.anchor(clocks).is_some()
        };
        // A search may pass through a stable zone that the run does not need.
        let race = if witness.legs.is_empty() {
            None
        } else {
            witness.without_legs().outline(&problem, &mut is_real)?
        };
        let outline = if race.is_some() { race } else { witness.outline(&problem, is_real)? };
        Ok(outline.map(|outline| Self { problem, outline, blend }))
    }

    pub fn fault(&self) -> Option<&RunError> {
        self.outline.fault.as_ref()
    }

    /// A run to show, at a drift that makes it short, and what gives way on it. `None` if it is too long, or fails its replay.
    pub fn run(&self) -> Result<Option<(DriftingRun, Lapse)>, Error> {
        let Self { problem, outline, .. } = self;
        let grid = Grid::decimal(if outline.has_legs() { ADDING_UP } else { RACE });
        // Where there are few cycles, each is shown at least twice.
        let least_rounds = if outline.stretches.len() > FEW_CYCLES + 1 { 1 } else { 2 };
        self.runner().run(grid, least_rounds, MOST_MOVES, |timeline| match timeline {
            Some(timeline) => Lapse::of(problem, timeline, outline.has_legs()),
            None => Lapse::with_stopwatches(problem, outline),
        })
    }

    /// Keeps the `best` that is known of when it gets to its end at this `drift`.
    pub fn time(&self, drift: Drift, best: &mut Option<Failure>) -> Result<(), Error> {
        Failure::estimate_and_measure(self.runner(), drift, best)
    }

    fn runner(&self) -> Runner<'_> {
        Runner { problem: &self.problem, outline: &self.outline, blend: self.blend.as_ref() }
    }
}
