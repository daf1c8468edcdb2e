//! The proof that an outline with stopwatches has a run for every drift, and that run.
//!
//! The runs along given steps are a convex set, so a weighted mean of runs is a run, and keeps each strict bound that one
//! of them keeps. Call a run *loose* if its clocks gain any amount in the stays in which another, the *limit*, takes time.
//! The limit has exact rates and closed bounds. With a small enough weight on a loose run that keeps the bounds as
//! written, each error of their mean is as small a part of its delay as one likes.
//!
//! An error adds up as in Puri, "Dynamical Properties of Timed Automata". In the limit a cycle has a first and a last
//! round, each of which ends as it began, and so does every mean of the two. Let a loose round *cross* from where the
//! first ends to where the last begins. With a weight of 1/n on that, n rounds get there in equal steps.

use std::ops::Range;

use driftzone_model::{ClockId, Reset};

use super::linear_run::{Gains, LinearRun};
use super::outline::Outline;
use super::rates::Ticks;
use super::rational_timing::in_ticks;
use crate::linear::{Condition, Form, Rational, Simplex};
use crate::semantics::{Atom, ClockFormula, Repetition, Scale, Step};

pub struct Blend {
    /// The outline's steps, with each cycle twice. Its second round stands for all but the first.
    steps: Vec<Step>,
    cycles: Vec<Range<usize>>,
    /// For each of those steps.
    stays: Vec<Stays>,
}

/// One stay of each run. Outside cycles the first three are the same.
struct Stays {
    first: Gains<Rational>,
    last: Gains<Rational>,
    crossing: Gains<Rational>,
    as_written: Gains<Rational>,
}

/// The clocks' values where a cycle's first round ends, and where its last begins.
type Shores<T> = [Vec<T>; 2];

impl Blend {
    /// `None` unless linear constraints prove that `outline` is real.
    pub fn new(outline: &Outline, clocks: usize) -> Option<Self> {
        if outline.is_beyond
            || outline.loop_length() > 0
            || outline.has_legs() && !outline.tied_clocks().is_empty()
        {
            return None;
        }
        let (steps, cycles) = outline.unrolled(std::iter::repeat(2));
        let second = |cycle: &Repetition| cycle.start + cycle.length..cycle.start + 2 * cycle.length;
        let cycles = cycles.iter().map(second).filter(|cycle| !cycle.is_empty()).collect();
        let mut blend = Self { steps: steps.into_iter().cloned().collect(), cycles, stays: Vec::new() };
        let shores = blend.find_limit(outline, clocks)?;
        blend
            .cycles
            .clone()
            .into_iter()
            .zip(shores)
            .try_for_each(|(cycle, shores)| blend.cross(cycle, shores))?;
        blend.keep_strict_bounds(clocks).map(|()| blend)
    }

    /// It takes time wherever it can.
    fn find_limit(&mut self, outline: &Outline, clocks: usize) -> Option<Vec<Shores<Rational>>> {
        let (steps, mut run) = (&self.steps, LinearRun::new(Scale::CLOSED, clocks));
        let (mut lasts, mut shores) = (Vec::new(), Vec::new());
        for cycle in &self.cycles {
            let round = |run: &mut LinearRun| run.follow(&steps[cycle.clone()]);
            run.follow(&steps[run.gains.len()..cycle.start]);
            run.repeat(steps, cycle.clone(), &[], round);
            let near = run.clocks.clone();
            for reset in steps[cycle.clone()].iter().flat_map(|step| &step.resets) {
                run.clocks[reset.clock.index()] = run.variable();
            }
            shores.push([near, run.clocks.clone()]);
            run.repeat(steps, cycle.clone(), &[], round);
            lasts.extend(cycle.clone().zip(run.gains.split_off(cycle.end)));
        }
        let mut exits = Vec::new();
        for step in &steps[run.gains.len()..] {
            run.wait(step, false, &[]);
            exits.push(run.clocks.clone());
            run.fire(step);
        }
        let end = ClockFormula::conjunction(outline.of_the_limit.iter().copied());
        run.system.require(run.condition(&end, Scale::query_bound));

        let mut simplex = run.system.solve()?;
        for gains in run.gains.iter().chain(lasts.iter().map(|(_, last)| last)) {
            simplex = Some(simplex.with([&gains[0].above(&Form::default())]))
                .filter(Simplex::is_feasible)
                .unwrap_or(simplex);
        }
        let value = simplex.solution();
        let values = |forms: &Vec<Form>| forms.iter().map(&value).collect::<Vec<_>>();
        let stays = |own: Gains<_>| Stays {
            first: own.clone(),
            last: own.clone(),
            crossing: own,
            as_written: Vec::new(),
        };
        self.stays = run.gains.iter().map(values).map(stays).collect();
        lasts.iter().for_each(|(position, last)| self.stays[*position].last = values(last));
        // A mean keeps to a condition only within one convex part.
        for (step, exit) in self.steps.iter_mut().rev().zip(exits.iter().rev()) {
            let holds = |atom: &Atom| {
                value(&(&exit[atom.left.index()] - &exit[atom.right.index()])) <= atom.value.into()
            };
            step.guard.extend(
                std::mem::replace(&mut step.condition, ClockFormula::Constant(true)).convex_part(&holds),
            );
        }
        Some(shores.iter().map(|shores| shores.each_ref().map(values)).collect())
    }

    fn cross(&mut self, cycle: Range<usize>, [near, far]: Shores<Rational>) -> Option<()> {
        let mut run = LinearRun::new(Scale::CLOSED, near.len());
        run.clocks = near.into_iter().map(Form::constant).collect();
        self.follow_loosely(&mut run, cycle.clone());
        run.test(self.steps[cycle.start].stay.invariant.iter());
        for (clock, far) in far.into_iter().enumerate() {
            // One that grows from round to round has been found to do no harm by that.
            let grows = !self.steps[cycle.clone()].iter().any(|step| step.sets(ClockId(clock as u32)))
                && self.stays[cycle.clone()].iter().any(|stays| !stays.first[clock].is_zero());
            if !grows {
                run.system.require(Condition::equal(&run.clocks[clock], &Form::constant(far)));
            }
        }
        self.stays[cycle].iter_mut().zip(solved(run)?).for_each(|(stays, gains)| stays.crossing = gains);
        Some(())
    }

    fn keep_strict_bounds(&mut self, clocks: usize) -> Option<()> {
        let (mut run, mut next) = (LinearRun::new(Scale::EXACT, clocks), 0);
        for cycle in &self.cycles {
            self.follow_loosely(&mut run, std::mem::replace(&mut next, cycle.end)..cycle.start);
            run.repeat(&self.steps, cycle.clone(), &[], |run| self.follow_loosely(run, cycle.clone()));
        }
        self.follow_loosely(&mut run, next..self.steps.len());
        self.stays.iter_mut().zip(solved(run)?).for_each(|(stays, gains)| stays.as_written = gains);
        Some(())
    }

    fn follow_loosely(&self, run: &mut LinearRun, positions: Range<usize>) {
        for position in positions {
            run.wait(&self.steps[position], !self.stays[position].least_delay().is_zero(), &[]);
            run.fire(&self.steps[position]);
        }
    }

    /// The steps, cycles and numbers of a run with a drift of one in so many `parts`, unless it has too many moves.
    pub fn run<'a>(
        &self,
        outline: &'a Outline,
        parts: u32,
        most_moves: usize,
    ) -> Option<(Vec<&'a Step>, Vec<Repetition>, Ticks)> {
        let dilution = |stays: &[Stays], loose: fn(&Stays) -> &Gains<Rational>| {
            stays.iter().try_fold(2, |most, stays| Some(stays.dilution(loose(stays), parts)?.max(most)))
        };
        let counts =
            self.cycles.iter().map(|cycle| dilution(&self.stays[cycle.clone()], |stays| &stays.crossing));
        let counts: Vec<usize> =
            counts.map(|count| count.filter(|&count| count <= most_moves)).collect::<Option<_>>()?;
        let moves: usize = self.cycles.iter().zip(&counts).map(|(cycle, count)| cycle.len() * count).sum();
        let (steps, cycles) = (moves <= most_moves)
            .then(|| outline.unrolled(counts.iter().map(|count| count + 3).chain([0])))?;

        let number = |count: usize| Rational::from(count as i64);
        let strictness =
            Rational::ONE / &number(dilution(&self.stays, |stays| &stays.as_written)?) / &2.into();
        let (mut gains, mut next) = (Vec::new(), 0);
        let mut blend = |positions: Range<usize>, shares: [usize; 3]| {
            let share = (Rational::ONE - &strictness) / &number(shares.iter().sum());
            let [a, b, c] = shares.map(|parts| number(parts) * &share);
            for Stays { first, crossing, last, as_written } in &self.stays[positions] {
                let runs = [(&a, first), (&b, crossing), (&c, last), (&strictness, as_written)];
                let mean = |at: usize| {
                    runs.iter().fold(Rational::ZERO, |sum, &(weight, run)| weight * &run[at] + &sum)
                };
                gains.extend((0..first.len()).map(mean));
            }
        };
        for (cycle, &count) in self.cycles.iter().zip(&counts) {
            blend(std::mem::replace(&mut next, cycle.end)..cycle.end, [1, 0, 0]);
            (0..count).for_each(|done| blend(cycle.clone(), [count - 1 - done, 1, done]));
            blend(cycle.clone(), [0, 0, 1]);
        }
        blend(next..self.steps.len(), [1, 0, 0]);
        read_out(&steps, &gains, parts).map(|ticks| (steps, cycles, ticks))
    }
}

impl Stays {
    fn least_delay(&self) -> &Rational {
        (&self.first[0]).min(&self.last[0])
    }

    /// One in how many parts may be those `loose` gains, for half of a drift of one in so many `parts`. The rest of the mean
    /// keeps at least half of the least delay.
    fn dilution(&self, loose: &Gains<Rational>, parts: u32) -> Option<usize> {
        let error = loose.iter().map(|gain| (gain - &loose[0]).abs()).max()? * &i64::from(4 * parts).into();
        let needed = if self.least_delay().is_zero() { Rational::ZERO } else { error / self.least_delay() };
        (u32::try_from(needed.floor().whole()?).ok()? as usize + 1).checked_next_power_of_two()
    }
}

/// The gains of `run` in one of its solutions.
fn solved(run: LinearRun) -> Option<Vec<Gains<Rational>>> {
    let simplex = run.system.solve()?;
    let value = simplex.solution();
    Some(run.gains.iter().map(|gains| gains.iter().map(&value).collect()).collect())
}

/// From the `gains` of all the `steps`, one after the other.
fn read_out(steps: &[&Step], gains: &[Rational], parts: u32) -> Option<Ticks> {
    let ((gains, unit), clocks) = (in_ticks(gains)?, gains.len() / steps.len());
    let mut ticks = Ticks { unit, parts, delays: Vec::new(), values: Vec::new(), slack: 0 };
    let (mut read, mut error) = (vec![0_i64; clocks], vec![0_i64; clocks]);
    for (step, gains) in steps.iter().zip(gains.chunks(clocks)) {
        for clock in (1..clocks).filter(|&clock| step.stay.moves(ClockId(clock as u32))) {
            read[clock] = read[clock].checked_add(gains[clock])?;
            error[clock] += gains[clock] - gains[0];
        }
        ticks.delays.push(gains[0]);
        ticks.values.extend(&read[1..]);
        let tested = step.tests().flat_map(|atom| [atom.left.index(), atom.right.index()]);
        ticks.slack = tested.map(|clock| error[clock].abs()).fold(ticks.slack, i64::max);
        for Reset { clock, from, value } in &step.resets {
            read[clock.index()] = read[from.index()].checked_add(i64::from(*value).checked_mul(unit)?)?;
            error[clock.index()] = error[from.index()];
        }
    }
    Some(ticks)
}
