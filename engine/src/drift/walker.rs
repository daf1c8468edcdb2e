//! Random steps on concrete clock values. Time is counted in ticks, and each clock has its own number
//! of ticks to a time unit. Bounds are read as closed.
//!
//! Clocks that must agree could not each keep a rate of their own. So where no step is possible, each may be as fast or
//! as slow as any.

use driftzone_model::{ClockId, Reset};
use fastrand::Rng;

use crate::semantics::{Atom, Choices, Problem, RunError, Stay, Stepper};

/// A concrete state.
#[derive(Clone, Default)]
pub struct Moment {
    pub now: i64,
    pub state: Vec<i32>,
    stay: Stay,
    /// Per clock, the tick at which it was 0.
    zeros: Vec<i64>,
}

/// The first and the last tick at which something can happen.
type Interval = (i64, i64);

pub struct Walker<'a> {
    problem: &'a Problem,
    stepper: Stepper<'a>,
    /// Per clock, the ticks in one of its time units.
    units: Vec<i64>,
    /// Those of an exact clock. The others have at most one more or less.
    unit: i64,
    is_lenient: bool,
    choices: Choices,
    untried: Vec<usize>,
    guard: Vec<Atom>,
    resets: Vec<Reset>,
}

impl<'a> Walker<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            stepper: Stepper::of(problem),
            units: Vec::new(),
            unit: 0,
            is_lenient: false,
            choices: Choices::default(),
            untried: Vec::new(),
            guard: Vec::new(),
            resets: Vec::new(),
        }
    }

    pub fn set_rates(&mut self, unit: i64, units: &[i64]) {
        (self.unit, self.units) = (unit, units.to_vec());
    }

    /// The first moment of a run. If an invariant rules it out, it is a dead end.
    pub fn start(&mut self, state: Vec<i32>) -> Moment {
        let mut start =
            Moment { state, zeros: vec![0; self.problem.network.clocks.len()], ..Moment::default() };
        if self.stepper.arrive(&start.state, &mut start.stay) != Ok(true)
            || !start.stay.invariant.iter().all(Atom::admits_zero)
        {
            start.stay.invariant =
                vec![Atom { left: ClockId::ZERO, right: ClockId::ZERO, is_strict: false, value: -1 }];
        }
        start
    }

    /// Takes a random transition at a random time, and returns its number. `None` at a dead end.
    pub fn step(
        &mut self,
        from: &Moment,
        to: &mut Moment,
        longest_delay: i64,
        rng: &mut Rng,
    ) -> Result<Option<usize>, RunError> {
        self.stepper.list(&from.state, &mut self.choices)?;
        for is_lenient in [false, true] {
            self.is_lenient = is_lenient;
            if let Some(choice) = self.try_choices(from, to, longest_delay, rng)? {
                return Ok(Some(choice));
            }
        }
        Ok(None)
    }

    fn try_choices(
        &mut self,
        from: &Moment,
        to: &mut Moment,
        longest_delay: i64,
        rng: &mut Rng,
    ) -> Result<Option<usize>, RunError> {
        self.untried.clear();
        let is_plain =
            |&choice: &usize| self.choices.condition(choice).is_none() && !self.choices.is_loose(choice);
        self.untried.extend((0..self.choices.len()).filter(is_plain));
        while !self.untried.is_empty() {
            let choice = self.untried.swap_remove(rng.usize(..self.untried.len()));
            let Some((first, last)) = self.interval(from, choice, to)? else { continue };
            let last = last.min(first + longest_delay);
            to.now = [first, last, rng.i64(first..=last)][rng.usize(..3)];
            to.zeros.clone_from(&from.zeros);
            for reset in &self.resets {
                to.zeros[reset.clock.index()] =
                    to.now - self.units[reset.clock.index()] * i64::from(reset.value);
            }
            return Ok(Some(choice));
        }
        Ok(None)
    }

    /// Whether waiting from `moment` can lead to a target.
    pub fn has_arrived(&mut self, moment: &Moment) -> bool {
        self.is_lenient = true;
        let targets = self.stepper.targets(self.problem, &moment.state).unwrap_or_default();
        targets
            .iter()
            .any(|target| !target.cell.is_loose && self.window(moment, &target.cell.tests).is_some())
    }

    /// When the stay that begins at `moment` passes the `tests`, if ever.
    fn window(&self, moment: &Moment, tests: &[Atom]) -> Option<Interval> {
        let whole = (moment.now, if moment.stay.can_delay { i64::MAX } else { moment.now });
        tests
            .iter()
            .chain(&moment.stay.invariant)
            .try_fold(whole, |interval, atom| self.narrow(moment, interval, atom))
    }

    /// When a transition can be taken, if ever. Leaves its discrete outcome in `to`.
    fn interval(
        &mut self,
        from: &Moment,
        choice: usize,
        to: &mut Moment,
    ) -> Result<Option<Interval>, RunError> {
        self.stepper.guard_of(&self.choices, choice, &from.state, &mut self.guard)?;
        let Some(interval) = self.window(from, &self.guard) else { return Ok(None) };
        to.state.clone_from(&from.state);
        if !self.stepper.take(&self.choices, choice, &mut to.state, &mut self.resets)?
            || !self.stepper.arrive(&to.state, &mut to.stay)?
        {
            return Ok(None);
        }
        // What the invariant says of a clock that was just reset is tested at the next step.
        let is_kept = |atom: &&Atom| {
            self.resets.iter().all(|reset| reset.clock != atom.left && reset.clock != atom.right)
        };
        Ok(to
            .stay
            .invariant
            .iter()
            .filter(is_kept)
            .try_fold(interval, |interval, atom| self.narrow(from, interval, atom)))
    }

    /// The part of an interval in which `atom` holds.
    fn narrow(&self, moment: &Moment, (first, last): Interval, atom: &Atom) -> Option<Interval> {
        let interval = match atom.right {
            ClockId::ZERO => {
                (first, last.min(moment.zeros[atom.left.index()] + self.ticks(atom.left, atom.value)))
            }
            clock => (first.max(moment.zeros[clock.index()] - self.ticks(clock, atom.value)), last),
        };
        (interval.0 <= interval.1).then_some(interval)
    }

    /// For a bound of this `value` on `clock`, or on its negation.
    fn ticks(&self, clock: ClockId, value: i64) -> i64 {
        if self.is_lenient { self.unit * value + value.abs() } else { self.units[clock.index()] * value }
    }
}
