//! From an outline to a run of drifting clocks, which is replayed on concrete readings against the model's own guards.

use super::blend::Blend;
use super::outline::Outline;
use super::rates::{Grid, Ticks, readings};
use super::rounds::Rounds;
use super::timeline::{Gap, Timeline};
use crate::options::Delta;
use crate::semantics::{
    ClockFormula, Ending, Error, Move, Problem, Readings, Repetition, RunError, Scale, Snapshot, Step,
    Stepper, Trace,
};

/// So many rounds of a cycle have a first, a last, and a pair in the middle that is like all the others.
pub const TELLING_ROUNDS: usize = 4;

/// What runs are made from.
#[derive(Clone, Copy)]
pub struct Runner<'a> {
    pub problem: &'a Problem,
    pub outline: &'a Outline,
    /// If there are stopwatches.
    pub blend: Option<&'a Blend>,
}

/// It has passed its replay.
#[derive(Clone)]
pub struct DriftingRun {
    pub trace: Trace,
    pub readings: Readings,
}

impl Runner<'_> {
    /// The earliest run at the drift of a `grid`, with few rounds, and what is `explained` from its timeline. With
    /// stopwatches there is no timeline. `None` if there is no such run within `most_moves`.
    pub fn run<T>(
        self,
        mut grid: Grid,
        least_rounds: usize,
        most_moves: usize,
        explained: impl FnOnce(Option<&Timeline>) -> Result<T, RunError>,
    ) -> Result<Option<(DriftingRun, T)>, Error> {
        let (outline, clocks) = (self.outline, self.problem.network.clocks.len());
        if let Some(blend) = self.blend {
            let Some((steps, cycles, ticks)) = blend.run(outline, grid.parts(), most_moves) else {
                return Ok(None);
            };
            return Ok(self.replayed(&steps, ticks, cycles)?.zip(Some(explained(None)?)));
        }
        let (mut rounds, tied) = (Rounds::new(outline, least_rounds), outline.tied_clocks());
        while rounds.moves(outline) <= most_moves {
            let (steps, cycles) = outline.unrolled(rounds.counts.iter().copied().chain([TELLING_ROUNDS]));
            let timeline = Timeline::new(&steps, clocks, &tied);
            let conflict: Vec<Gap> = match timeline.solve(|gap| grid.length(gap)) {
                Ok(times) => {
                    let Some(ticks) = readings(&timeline, grid, &times, outline.is_beyond) else { break };
                    return Ok(self.replayed(&steps, ticks, cycles)?.zip(Some(explained(Some(&timeline))?)));
                }
                Err(conflict) => conflict.into_iter().map(|position| timeline.gaps[position]).collect(),
            };
            let shortfall = grid.shortfall(&conflict);
            if !(shortfall < 1.0 && grid.refine() || rounds.lengthen(&cycles, &conflict, shortfall)) {
                break;
            }
        }
        Ok(None)
    }

    fn replayed(
        self,
        steps: &[&Step],
        Ticks { unit, parts, delays, values, slack }: Ticks,
        mut cycles: Vec<Repetition>,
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
        Ok(Some(DriftingRun { trace, readings }))
    }

    /// The replay knows nothing of cells, gaps or zones. It asks the query of the readings, as of any valuation.
    fn shows_its_claim(self, trace: &Trace, readings: &Readings) -> Result<bool, Error> {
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
            Ok(ClockFormula::All(claims).holds(&|atom| now.satisfies(atom, scale.concrete_bound(atom))))
        })
    }
}
