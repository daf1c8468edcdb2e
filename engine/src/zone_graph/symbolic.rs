//! A symbolic state that is changed in place, at a cost in proportion to the change.

use driftzone_dbm::{Bound, Ceilings, Clock, Entry, Origins, Zone};
use driftzone_model::Urgency;

use super::Abstraction;
use super::frame::Frame;
use super::locals::{Invariants, Locals};
use crate::semantics::{Atom, Problem, RunError, Scale, Stay, Stepper};

pub(super) struct Symbolic<E> {
    pub state: Vec<i32>,
    pub key: Vec<u32>,
    pub frame: Frame<E>,
    pub zone: Zone<E>,
    /// With only the invariants that are not plain.
    pub stay: Stay,
    pub urgency: Urgency,
    /// The frame's, lowered by the stay's. They are not kept up while it has none.
    lowered: Ceilings<E>,
}

/// The clock parts of the source's irregular invariants, which most of its successors share.
pub(super) struct Evaluated {
    atoms: Vec<Vec<Atom>>,
    /// These are still those of an earlier source.
    pub stale: Invariants,
}

impl<E: Entry> Symbolic<E> {
    pub fn new(problem: &Problem, abstraction: &Abstraction) -> Self {
        let state = problem.network.initial_state();
        Self {
            key: abstraction.packing.key(&state),
            frame: Frame::new(&problem.network),
            state,
            zone: Zone::zero(0),
            stay: Stay::default(),
            urgency: Urgency::None,
            lowered: Ceilings::new(0),
        }
    }

    /// Finds its stay. Of the invariants that are `known`, only the `changed` ones are evaluated. Returns false if the
    /// data part of one rules it out.
    #[inline(always)]
    pub fn enter(
        &mut self,
        stepper: &mut Stepper,
        (locals, scale): (&Locals<E>, &Scale),
        known: &Evaluated,
        changed: Invariants,
    ) -> Result<bool, RunError> {
        let Self { state, stay, frame, lowered, .. } = self;
        stay.invariant.clear();
        for (position, (&process, atoms)) in locals.irregular.iter().zip(&known.atoms).enumerate() {
            if !changed.contains(position) {
                atoms.iter().for_each(|&atom| stay.invariant.push(atom));
            } else if !stepper.invariant(&stepper.network.processes[process], state, &mut stay.invariant)? {
                return Ok(false);
            }
        }
        self.urgency = locals.urgency(state);
        stay.can_delay = self.urgency == Urgency::None && !stepper.has_urgent_channel(state)?;
        stepper.find_stopped(state, stay)?;
        stepper.focus_on(state, stay)?;
        if !stay.invariant.is_empty() {
            lowered.copy_from(&frame.ceilings);
            for atom in stay.invariant.iter().filter(|atom| frame.row(atom.right) == Clock::ZERO) {
                lowered.add(frame.row(atom.left), scale.bound(atom));
            }
        }
        Ok(true)
    }

    /// The upper bounds of all its invariants, once it is entered.
    #[inline(always)]
    pub fn ceilings(&self) -> &Ceilings<E> {
        if self.stay.invariant.is_empty() { &self.frame.ceilings } else { &self.lowered }
    }

    /// Enters its stay from the `source` zone, and lets time pass. Returns false if nothing is left.
    pub fn make_zone(&mut self, (source, origins): (&Zone<E>, &Origins<E>), scale: &Scale) -> bool {
        let Self { stay, frame, zone, lowered, .. } = self;
        zone.assign(source, origins);
        // An upper bound that holds after a delay held before it, so those can all wait until then.
        let mut others = stay.invariant.iter().filter(|atom| frame.row(atom.right) != Clock::ZERO);
        let (ceilings, stops) =
            (if stay.invariant.is_empty() { &frame.ceilings } else { &*lowered }, stay.has_stops());
        let is_left = others.all(|atom| zone.constrain(frame.constraint(atom, scale.bound(atom))))
            && zone.cap(ceilings, stay.can_delay && !stops);
        if !is_left || !stops {
            return is_left;
        }
        let moves = |row: Clock| stay.moves(frame.clocks()[row.0 as usize - 1]);
        let rooms = frame
            .rows()
            .filter(|&row| moves(row))
            .map(|row| ceilings.get(row) + zone.bound(Clock::ZERO, row));
        zone.stretch(moves, rooms.min().unwrap_or(Bound::INFINITY));
        zone.cap(ceilings, false)
    }
}

impl Evaluated {
    pub fn new<E>(locals: &Locals<E>) -> Self {
        Self { atoms: vec![Vec::new(); locals.irregular.len()], stale: Invariants::ALL }
    }

    /// Makes them those of `state`. Returns false if they rule it out.
    #[inline(always)]
    pub fn refresh<E>(&mut self, stepper: &mut Stepper, locals: &Locals<E>, state: &[i32]) -> bool {
        for (position, (&process, atoms)) in locals.irregular.iter().zip(&mut self.atoms).enumerate() {
            if self.stale.contains(position) {
                atoms.clear();
                if stepper.invariant(&stepper.network.processes[process], state, atoms) != Ok(true) {
                    return false;
                }
            }
        }
        self.stale = Invariants::default();
        true
    }
}
