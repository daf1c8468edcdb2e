//! A trace replayed on concrete clock values. No zone is involved.

use driftzone_dbm::Bound;
use driftzone_model::{ClockId, EdgeId, Network};

use super::choices::Choices;
use super::error::Error;
use super::formula::Atom;
use super::scale::Scale;
use super::stay::Stay;
use super::stepper::Stepper;
use super::trace::{Move, Readings, Repetition, Trace};
use crate::options::Delta;

/// The state of a run after one move.
#[derive(Clone, Debug)]
pub struct Snapshot {
    /// Ticks since the start.
    pub time: i64,
    /// The edges of the move's transition, if it has one.
    pub edges: Vec<EdgeId>,
    /// The discrete state.
    pub state: Vec<i32>,
    /// Each clock's value in ticks, starting with the reference clock's 0.
    pub clocks: Vec<i64>,
}

impl Snapshot {
    pub(crate) fn satisfies(&self, atom: &Atom, bound: Bound) -> bool {
        Bound::at_most(self.clocks[atom.left.index()] - self.clocks[atom.right.index()]) <= bound
    }
}

impl Trace {
    /// The initial state, and then the state after each move. Every invariant and guard is checked on the way.
    pub fn unfold(&self, network: &Network) -> Result<Vec<Snapshot>, Error> {
        self.snapshots(network, None)
    }

    /// The same with drifting clocks, whose values are the `readings`. Their rates are checked, and no bound has
    /// any slack.
    pub fn unfold_drifting(&self, network: &Network, readings: &Readings) -> Result<Vec<Snapshot>, Error> {
        self.snapshots(network, Some(readings))
    }

    fn snapshots(&self, network: &Network, readings: Option<&Readings>) -> Result<Vec<Snapshot>, Error> {
        let mut snapshots = Vec::new();
        let is_run = self.replay(network, readings, |snapshot| {
            snapshots.push(snapshot.clone());
            Ok(true)
        })?;
        is_run
            .then_some(snapshots)
            .ok_or_else(|| Error::Cluster("a trace is not a run of the model".to_owned()))
    }

    /// Whether it is a run of `network`, and each of its snapshots `is_right`.
    pub(crate) fn replay(
        &self,
        network: &Network,
        readings: Option<&Readings>,
        mut is_right: impl FnMut(&Snapshot) -> Result<bool, Error>,
    ) -> Result<bool, Error> {
        let fits = |cycle: &Repetition| {
            let end = cycle.length.checked_mul(cycle.rounds).and_then(|moves| moves.checked_add(cycle.start));
            cycle.length > 0 && cycle.rounds > 0 && end.is_some_and(|end| end <= self.moves.len())
        };
        let clocks = network.clocks.len() - 1;
        let is_plausible = (1..1 << 56).contains(&self.scale.unit)
            && (0..1 << 56).contains(&self.scale.slack)
            && self.cycles.iter().all(fits)
            && readings.is_none_or(|readings| {
                readings.epsilon < Delta::ONE && readings.values.len() == self.moves.len() * clocks
            });
        let mut replay = Replay {
            stepper: Stepper::new(network),
            choices: Choices::default(),
            scale: if readings.is_some() {
                Scale { unit: self.scale.unit, ..Scale::EXACT }
            } else {
                self.scale
            },
            now: Snapshot {
                time: 0,
                edges: Vec::new(),
                state: self.start.clone(),
                clocks: vec![0; clocks + 1],
            },
        };
        if !is_plausible || !network.initial_states().contains(&self.start) || !is_right(&replay.now)? {
            return Ok(false);
        }
        for (index, &Move { delay, choice }) in self.moves.iter().enumerate() {
            let drift =
                readings.map(|readings| (readings.epsilon, &readings.values[index * clocks..][..clocks]));
            let is_taken = replay.wait(delay, drift)?
                && choice.map_or(Ok(true), |choice| replay.take(choice as usize))?;
            if !is_taken || !is_right(&replay.now)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

struct Replay<'a> {
    stepper: Stepper<'a>,
    choices: Choices,
    scale: Scale,
    now: Snapshot,
}

impl Replay<'_> {
    /// With some `drift`, the clocks go to the values that come with it.
    fn wait(&mut self, delay: i64, drift: Option<(Delta, &[i64])>) -> Result<bool, Error> {
        let mut stay = Stay::default();
        let may_wait = self.stepper.enter(&self.now.state, &mut stay)?
            && self.allows(&stay.invariant)
            && (delay == 0 || stay.can_delay);
        if !may_wait || !(0..(1 << 60) - self.now.time).contains(&delay) {
            return Ok(false);
        }
        self.now.time += delay;
        self.now.edges.clear();
        // The run does not depend on observers, so they keep exact rates, and a fault in one of those ends nothing.
        let (observers, mut idle) = (&self.stepper.network.observers, Vec::new());
        let _ = self.stepper.stop(observers, &self.now.state, &mut idle);
        for (clock, value) in (0..).map(ClockId).zip(&mut self.now.clocks).skip(1) {
            let gain = if stay.moves(clock) && !idle.contains(&clock) { delay } else { 0 };
            *value = value.saturating_add(gain);
            if let Some((epsilon, values)) = drift.filter(|_| !observers.contains(&clock)) {
                let reading = values[clock.index() - 1];
                let error = i128::from(std::mem::replace(value, reading).abs_diff(reading));
                if reading < 0
                    || error * i128::from(*epsilon.denom()) > i128::from(gain) * i128::from(*epsilon.numer())
                {
                    return Ok(false);
                }
            }
        }
        Ok(self.allows(&stay.invariant))
    }

    fn take(&mut self, choice: usize) -> Result<bool, Error> {
        let (mut guard, mut resets) = (Vec::new(), Vec::new());
        self.stepper.list(&self.now.state, &mut self.choices)?;
        if choice >= self.choices.len() {
            return Ok(false);
        }
        self.now.edges.extend(self.choices.edges(choice));
        self.stepper.guard(&self.now.edges, &self.now.state, &mut guard)?;
        let condition = self.choices.condition(choice);
        let is_free = condition.is_none_or(|condition| condition.holds(&|atom| self.allows(&[*atom])));
        if !(is_free
            && self.allows(&guard)
            && self.stepper.fire(&self.now.edges, &mut self.now.state, &mut resets)?)
        {
            return Ok(false);
        }
        for reset in resets {
            self.now.clocks[reset.clock.index()] = self.now.clocks[reset.from.index()]
                .saturating_add(self.scale.unit.saturating_mul(reset.value.into()));
        }
        Ok(true)
    }

    fn allows(&self, atoms: &[Atom]) -> bool {
        atoms.iter().all(|atom| self.now.satisfies(atom, self.scale.concrete_bound(atom)))
    }
}
