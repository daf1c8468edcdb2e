//! The exact effect of a path on zones over all the clocks: no narrow integers, no extrapolation, no inactive
//! clocks. Replays and stable zones use this, and not the search's own successors. Only while a stopwatch stands still
//! is a zone no more than a hull of the valuations.
//!
//! Zones here are *entry* zones: the valuations with which a state is entered, before any delay.

use driftzone_alarm::checkpoint;
use driftzone_dbm::{Bound, Clock, Constraint, Origins, Zone};
use driftzone_model::{ClockId, Reset};

use crate::semantics::{Atom, Scale, Stay, Step};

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
        if stay.has_stops() {
            let room = |atom: &Atom| self.0.bound(atom) + zone.bound(Clock::ZERO, Clock(atom.left.0));
            let longest = stay.deadlines().map(room).min().unwrap_or(Bound::INFINITY);
            zone.stretch(|clock| stay.moves(ClockId(clock.0)), longest);
        } else if stay.can_delay {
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

    /// The valuations from which `steps` can lead into `zone`, if any.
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
    /// There are finitely many results.
    ///
    /// This is the classic extrapolation by maximal constants: each valuation that it adds lies in a region that `zone`
    /// meets, and so has the same paths ahead of it. Regions do not tell that where clocks are subtracted or copied.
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
        if step.stay.has_stops() {
            let is_kept = |Constraint { left, right, .. }: &Constraint| {
                step.stay.moves(ClockId(left.0)) || !step.stay.moves(ClockId(right.0))
            };
            let earlier = Zone::universe(zone.clocks().len()).restrict(zone.constraints().filter(is_kept));
            earlier.into_iter().for_each(|earlier| *zone = earlier);
        } else if step.stay.can_delay {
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
        let (clock, from, value) = (Clock(reset.clock.0), Clock(reset.from.0), self.value(reset));
        if clock == from {
            let fits = zone.constrain(Constraint::lower(clock, Bound::at_most(-value)));
            self.reset(zone, &Reset { value: -reset.value, ..*reset });
            return fits;
        }
        let fits = zone.constrain(Constraint { left: clock, right: from, bound: Bound::at_most(value) })
            && zone.constrain(Constraint { left: from, right: clock, bound: Bound::at_most(-value) });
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
