//! From a witness to a run of drifting clocks, and the proof that there is one for every drift.
//!
//! An [`Outline`] is a run with closed bounds for every ε, once its cycles are repeated often enough. Twice that ε
//! gives slack to every gap between two different constants. So what strict bounds can still spoil is only this: time
//! must pass, for a reading to leave a constant, in stays in which it must not. That does not depend on the rates,
//! nor, since no such gap spans a whole round, on the number of rounds beyond a few.
//!
//! The run for one ε is then built, and replayed on concrete readings against the model's own guards.

use std::iter::repeat;

use super::blend::Blend;
use super::lapse::Lapse;
use super::outline::Outline;
use super::rates::{Grid, Ticks, readings};
use super::replay::Witness;
use super::timeline::{Gap, Timeline};
use crate::options::Delta;
use crate::semantics::{
    ClockFormula, Ending, Error, Move, Problem, Readings, Repetition, RunError, Scale, Snapshot, Step,
    Stepper, Trace,
};

/// So many rounds of a cycle have a first, a last, and a pair in the middle that is like all the others.
const TELLING_ROUNDS: usize = 4;
/// The drift of a run is one in so many. Where it must add up, a smaller one would take more rounds.
const RACE: u32 = 100;
const ADDING_UP: u32 = 10;
const MOST_MOVES: usize = 1 << 20;
/// Up to so many rounds, all cycles get more when one needs them. That saves attempts where there are hundreds.
const FEW_ROUNDS: usize = 16;
/// A run with no more cycles than this shows each at least twice.
const FEW_CYCLES: usize = 8;

/// A witness that is real for every drift.
pub struct RealWitness {
    problem: Problem,
    outline: Outline,
    /// If there are stopwatches, this is the proof.
    blend: Option<Blend>,
}

/// One of its runs.
#[derive(Clone)]
pub struct DriftingRun {
    pub trace: Trace,
    pub readings: Readings,
    pub lapse: Lapse,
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

    /// The run for one drift. `None` if it is too long, or fails its replay.
    pub fn run(&self) -> Result<Option<DriftingRun>, Error> {
        let (outline, clocks) = (&self.outline, self.problem.network.clocks.len());
        let legs = outline.stretches.len() - 1;
        let parts = if legs == 0 { RACE } else { ADDING_UP };
        if let Some(blend) = &self.blend {
            let Some((steps, cycles, ticks)) = blend.run(outline, parts, MOST_MOVES) else { return Ok(None) };
            return self.replayed(&steps, ticks, cycles, Lapse::with_stopwatches(&self.problem, outline)?);
        }
        let mut rounds = vec![if legs > FEW_CYCLES { 1 } else { 2 }; legs];
        let (mut grid, tied) = (Grid::new(parts), outline.tied_clocks());
        loop {
            let lengths =
                outline.stretches.iter().zip(&rounds).map(|(stretch, rounds)| stretch.cycle_length * rounds);
            if lengths.sum::<usize>() > MOST_MOVES {
                return Ok(None);
            }
            let (steps, cycles) = outline.unrolled(rounds.iter().copied().chain([TELLING_ROUNDS]));
            let timeline = Timeline::new(&steps, clocks, &tied);
            let conflict: Vec<Gap> = match timeline.solve(|gap| grid.length(gap)) {
                Ok(times) => {
                    let Some(ticks) = readings(&timeline, grid, &times, outline.is_beyond) else {
                        return Ok(None);
                    };
                    return self.replayed(
                        &steps,
                        ticks,
                        cycles,
                        Lapse::of(&self.problem, &timeline, legs > 0)?,
                    );
                }
                Err(conflict) => conflict.into_iter().map(|position| timeline.gaps[position]).collect(),
            };
            let goes_on = if grid.is_to_blame(&conflict) {
                grid.refine()
            } else {
                lengthen(&mut rounds, &cycles, &conflict)
            };
            if !goes_on {
                return Ok(None);
            }
        }
    }

    fn replayed(
        &self,
        steps: &[&Step],
        Ticks { unit, parts, delays, values, slack }: Ticks,
        mut cycles: Vec<Repetition>,
        lapse: Lapse,
    ) -> Result<Option<DriftingRun>, Error> {
        let Self { problem, outline, .. } = self;
        let opens = |step: &&Step| step.choice.is_none() && problem.window(&step.source).is_none();
        let trigger = steps.iter().position(opens).filter(|_| problem.has_trigger && outline.fault.is_none());
        let mut readings = Readings { epsilon: Delta::new(1, parts), values, trigger };
        let last_cycle = cycles.pop().filter(|cycle| cycle.length > 0);
        let ending = match last_cycle {
            _ if outline.fault.is_some() => Ending::Fault,
            Some(cycle) => Ending::Loops(cycle.start),
            None if problem.avoid.is_none() => Ending::Goal,
            None if Stepper::new(&problem.network).stay(&outline.end.source)?.is_endless() => Ending::Idles,
            None => Ending::Deadlock,
        };
        let mut trace = Trace {
            scale: Scale {
                unit,
                slack: slack << u8::from(problem.has_differences()),
                is_closed: true,
                ..Scale::EXACT
            },
            start: outline.start.clone(),
            moves: delays
                .into_iter()
                .zip(steps)
                .map(|(delay, step)| Move { delay, choice: step.choice })
                .collect(),
            cycles,
            ending,
        };
        if !self.shows_its_claim(&trace, &readings)? {
            return Ok(None);
        }
        // One round of a loop is enough to show, and a transition that faults already marks the end.
        let is_marked =
            ending == Ending::Fault && matches!(trace.moves[..], [.., Move { choice: None, .. }, _]);
        let shown =
            last_cycle.map_or(trace.moves.len() - usize::from(is_marked), |cycle| cycle.start + cycle.length);
        trace.moves.truncate(shown);
        readings.values.truncate(shown * (problem.network.clocks.len() - 1));
        Ok(Some(DriftingRun { trace, readings, lapse }))
    }

    /// The replay knows nothing of cells, gaps or zones. It asks the query of the readings, as of any valuation.
    fn shows_its_claim(&self, trace: &Trace, readings: &Readings) -> Result<bool, Error> {
        let problem = &self.problem.focused(Default::default());
        let (stepper, mut moves) = (&mut Stepper::new(&problem.network), 0);
        let scale = Scale { unit: trace.scale.unit, ..Scale::EXACT };
        let window = readings.trigger.map_or(0, |trigger| trigger + 1);
        trace.replay(&problem.network, Some(readings), |now: &Snapshot| {
            let (taken, mut claims) = (moves, Vec::new());
            moves += 1;
            let is_last = taken == trace.moves.len();
            match &problem.avoid {
                _ if trace.ending == Ending::Fault => {}
                None if is_last => claims.push(stepper.formula(&problem.goal, &now.state)?),
                Some(avoid) if taken >= window => {
                    claims.push(stepper.formula(avoid, &now.state)?.negated());
                    if taken == window {
                        claims.push(stepper.formula(&problem.goal, &now.state)?);
                    }
                    if is_last && !matches!(trace.ending, Ending::Loops(_)) {
                        claims.push(stepper.rest(avoid, &now.state)?);
                    }
                }
                _ => {}
            }
            Ok(ClockFormula::All(claims).holds(&|atom| now.satisfies(atom, scale.bound(atom))))
        })
    }
}

/// Doubles the `rounds` of the `cycles` that a `conflict` spans. Returns false if it spans none.
fn lengthen(rounds: &mut [usize], cycles: &[Repetition], conflict: &[Gap]) -> bool {
    let moments = || conflict.iter().map(|gap| gap.earlier);
    let (first, last) = (moments().min().unwrap_or(0), moments().max().unwrap_or(0));
    let is_spanned =
        |cycle: &Repetition| cycle.start < last && first <= cycle.start + cycle.length * cycle.rounds;
    let Some(fewest) =
        cycles[..rounds.len()].iter().filter(|cycle| is_spanned(cycle)).map(|cycle| cycle.rounds).min()
    else {
        return false;
    };
    for (rounds, cycle) in rounds.iter_mut().zip(cycles) {
        if is_spanned(cycle) || cycle.start >= last && *rounds <= fewest.min(FEW_ROUNDS) {
            *rounds *= 2;
        }
    }
    true
}
