//! Paths of transitions, and their exact effect on zones over all the clocks: no narrow integers, no
//! extrapolation, no inactive clocks.
//!
//! Zones here are *entry* zones: the valuations with which a state is entered, before any delay.

use driftzone_alarm::checkpoint;
use driftzone_dbm::{Bound, Clock, Constraint, Origins, Zone};
use driftzone_model::{ClockId, Network, Reset};

use super::error::RunError;
use super::formula::{Atom, ClockFormula};
use super::scale::Scale;
use super::stepper::{Stay, Stepper};
use super::transitions::Transitions;
use crate::analysis::Error;

/// A stay in a discrete state, and the transition that ends it.
#[derive(Clone, Debug)]
pub struct Step {
    pub source: Vec<i32>,
    pub stay: Stay,
    /// `None` for a step that only marks a moment, and changes nothing.
    pub choice: Option<u32>,
    pub guard: Vec<Atom>,
    /// What the transition needs beyond its guard. It is constant in the models that robust analysis accepts.
    pub condition: ClockFormula,
    pub resets: Vec<Reset>,
    /// The invariant of the target.
    pub arrival: Vec<Atom>,
}

impl Step {
    pub fn marker(source: &[i32], stay: &Stay, condition: ClockFormula) -> Self {
        Self {
            source: source.to_vec(),
            stay: stay.clone(),
            choice: None,
            guard: Vec::new(),
            condition,
            resets: Vec::new(),
            arrival: Vec::new(),
        }
    }
}

/// The steps that a list of choices stands for.
#[derive(Clone, Debug)]
pub struct Path {
    pub steps: Vec<Step>,
    pub last: Vec<i32>,
    pub last_stay: Stay,
    /// What went wrong in the last transition. Its step then marks the moment at which it is tried.
    pub fault: Option<RunError>,
}

impl Path {
    pub fn new(network: &Network, start: &[i32], choices: &[u32]) -> Result<Self, Error> {
        let (mut stepper, mut transitions) = (Stepper::new(network), Transitions::default());
        let mut path =
            Self { steps: Vec::new(), last: start.to_vec(), last_stay: Stay::default(), fault: None };
        let mut is_valid = stepper.enter(start, &mut path.last_stay)?;
        for &choice in choices {
            stepper.enumerate(&path.last, &mut transitions)?;
            if !is_valid || choice as usize >= transitions.len() {
                return Err(Error::broken_trail());
            }
            let condition = stepper.conditions(&path.last, &transitions)?.into_iter().nth(choice as usize);
            let mut step =
                Step::marker(&path.last, &path.last_stay, condition.unwrap_or(ClockFormula::Constant(true)));
            let edges = transitions.get(choice as usize);
            let entered = stepper
                .guard(edges, &step.source, &mut step.guard)
                .and_then(|()| stepper.fire(edges, &mut path.last, &mut step.resets))
                .and_then(|fired| Ok(fired && stepper.enter(&path.last, &mut path.last_stay)?));
            is_valid = entered == Ok(true);
            path.fault = entered.err();
            if path.fault.is_some() {
                step.resets.clear();
                (path.last, path.last_stay) = (step.source.clone(), step.stay.clone());
            } else {
                (step.choice, step.arrival) = (Some(choice), path.last_stay.invariant.clone());
            }
            path.steps.push(step);
        }
        if is_valid || path.fault.is_some() { Ok(path) } else { Err(Error::broken_trail()) }
    }

    /// The discrete state before the step at `position`, or the last one, and the stay there.
    pub fn stay_at(&self, position: usize) -> (&[i32], &Stay) {
        self.steps.get(position).map_or((&self.last, &self.last_stay), |step| (&step.source, &step.stay))
    }

    /// Whether some step has a condition that does not plainly hold.
    pub fn is_blocked(&self) -> bool {
        self.steps.iter().any(|step| step.condition != ClockFormula::Constant(true))
    }
}

/// Zone operations under one reading of the bounds. They leave a step's `condition` to the caller.
#[derive(Clone, Copy)]
pub struct Exact(pub Scale);

impl Exact {
    pub fn constraint(self, atom: &Atom) -> Constraint {
        constraint(atom, self.0.bound(atom))
    }

    /// Keeps the valuations that satisfy all the `atoms`. Returns false if there are none.
    #[must_use]
    pub fn constrain(self, zone: &mut Zone, atoms: &[Atom]) -> bool {
        checkpoint();
        atoms.iter().all(|atom| zone.constrain(self.constraint(atom)))
    }

    /// Lets time pass as `stay` allows.
    #[must_use]
    pub fn wait(self, zone: &mut Zone, stay: &Stay) -> bool {
        if !self.constrain(zone, &stay.invariant) {
            return false;
        }
        if stay.can_delay {
            zone.up();
        }
        self.constrain(zone, &stay.invariant)
    }

    /// Takes the transition of `step` at once.
    #[must_use]
    pub fn fire(self, zone: &mut Zone, step: &Step) -> bool {
        if !self.constrain(zone, &step.guard) {
            return false;
        }
        step.resets.iter().for_each(|reset| self.reset(zone, reset));
        self.constrain(zone, &step.arrival)
    }

    /// The valuations at the end of `steps`, if any.
    pub fn post(self, mut zone: Zone, steps: &[Step]) -> Option<Zone> {
        steps
            .iter()
            .all(|step| self.wait(&mut zone, &step.stay) && self.fire(&mut zone, step))
            .then_some(zone)
    }

    /// The valuations from which `steps`, which copy no clock, can lead into `zone`, if any.
    pub fn pre(self, mut zone: Zone, steps: &[Step]) -> Option<Zone> {
        steps.iter().rev().all(|step| self.back(&mut zone, step)).then_some(zone)
    }

    /// The valuations at the end of `steps`, with one more clock that tells how long they took.
    pub fn timed_post(self, zone: &Zone, steps: &[Step]) -> Option<(Zone, Clock)> {
        let (clocks, mut timed) = (zone.clocks().chain([Clock::ZERO]).collect::<Vec<_>>(), Zone::zero(0));
        timed.assign(zone, &Origins::new(clocks.iter().copied()));
        Some((self.post(timed, steps)?, Clock(clocks.len() as u32)))
    }

    /// Forgets what no guard can see, given each clock's `largest` constant, and any clocks beyond those.
    /// There are finitely many results. It is sound unless clocks are subtracted or copied.
    pub fn normalise(self, zone: &Zone, largest: &[i64]) -> Option<Zone> {
        let beyond = |clock: Clock| {
            largest.get(clock.0 as usize).map(|constant| (constant + 1) * self.0.unit + self.0.slack)
        };
        let kept = zone.constraints().filter_map(|constraint| {
            let bound = constraint.bound.max(Bound::at_most(-beyond(constraint.right)?));
            (bound <= Bound::at_most(beyond(constraint.left)?)).then_some(Constraint { bound, ..constraint })
        });
        Zone::universe(largest.len() - 1).restrict(kept)
    }

    fn back(self, zone: &mut Zone, step: &Step) -> bool {
        if !self.constrain(zone, &step.arrival)
            || !step.resets.iter().rev().all(|reset| self.undo(zone, reset))
        {
            return false;
        }
        if !self.constrain(zone, &step.guard) || !self.constrain(zone, &step.stay.invariant) {
            return false;
        }
        if step.stay.can_delay {
            zone.down();
        }
        self.constrain(zone, &step.stay.invariant)
    }

    fn reset(self, zone: &mut Zone, reset: &Reset) {
        let (target, offset) = (Clock(reset.clock.0), self.value(reset));
        if reset.from == ClockId::ZERO {
            return zone.reset(target, offset);
        }
        let mut origins = Origins::new(zone.clocks());
        origins.reset(target, Clock(reset.from.0), offset);
        zone.assign(&zone.clone(), &origins);
    }

    fn undo(self, zone: &mut Zone, reset: &Reset) -> bool {
        let (clock, value) = (Clock(reset.clock.0), self.value(reset));
        let fits = zone.constrain(Constraint::upper(clock, Bound::at_most(value)))
            && zone.constrain(Constraint::lower(clock, Bound::at_most(-value)));
        zone.free(clock);
        fits
    }

    pub fn value(self, reset: &Reset) -> i64 {
        i64::from(reset.value) * self.0.unit
    }
}

pub fn constraint(atom: &Atom, bound: Bound) -> Constraint {
    Constraint { left: Clock(atom.left.0), right: Clock(atom.right.0), bound }
}
