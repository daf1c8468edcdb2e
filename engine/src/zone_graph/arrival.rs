//! The second half of a step: the invariant, the delay, and the signature.
//!
//! The target is the source's twin, but for the few cells that the last step has changed.

use driftzone_dbm::{Entry, Origins, Signature, Zone};
use driftzone_model::{EdgeId, Machine, Predicate, Urgency};

use super::Abstraction;
use super::inspection::Contact;
use super::locals::{Invariants, Locals};
use super::split::{Piece, wait_avoiding};
use super::symbolic::{Evaluated, Symbolic};
use crate::semantics::{Atom, ClockFormula, Detail, Problem, RunError, Stepper, Transitions};

/// A state of the zone graph, on loan.
pub(crate) struct Successor<'a, E> {
    pub state: &'a [i32],
    pub key: &'a [u32],
    /// It may be swapped for a spare one.
    pub signature: &'a mut Signature<E>,
    pub contact: Contact,
    /// Under symmetry: what is to be added to the number of the choice, to tell how the state was sorted.
    pub seating: usize,
    /// It is committed to its one transition, and so need not be stored.
    pub is_fleeting: bool,
}

pub(super) struct Arrival<'a, E: Entry> {
    abstraction: &'a Abstraction,
    problem: &'a Problem,
    /// The state to enter, with the valuations that enter it.
    pub symbolic: Symbolic<E>,
    pub locals: Locals<E>,
    pub invariants: Evaluated,
    /// The cells in which its state may differ from the source's.
    changed: Vec<usize>,
    /// Those that may differ by that.
    affected: Invariants,
    signature: Signature<E>,
    /// Scratch space, if states may be fleeting.
    onward: Option<Transitions>,
}

impl<'a, E: Entry> Arrival<'a, E> {
    pub fn new(problem: &'a Problem, abstraction: &'a Abstraction) -> Self {
        let locals = Locals::new(problem, abstraction);
        Self {
            abstraction,
            problem,
            symbolic: Symbolic::new(problem, abstraction),
            invariants: Evaluated::new(&locals),
            locals,
            changed: Vec::new(),
            affected: Invariants::ALL,
            signature: Signature::default(),
            onward: (problem.focus.reduces && problem.focus.detail == Detail::Transitions)
                .then(Transitions::default),
        }
    }

    /// Follows the source, one of whose cells has a new `value`.
    #[inline(always)]
    pub fn follow(&mut self, cell: usize, value: i32) {
        self.symbolic.state[cell] = value;
        self.invariants.stale.add(self.locals.invariants(cell));
    }

    /// Goes back to the `source`'s discrete state, for a step to change it.
    #[inline(always)]
    pub fn depart(&mut self, source: &[i32]) {
        self.changed.iter().for_each(|&cell| self.symbolic.state[cell] = source[cell]);
    }

    /// Learns which cells have changed: from the `machine` if it knows, and else by a look at the `source`.
    #[inline(always)]
    pub fn note_changes(&mut self, source: &[i32], machine: Option<&mut Machine>) {
        if !machine.is_some_and(|machine| machine.hand_over_changes(&mut self.changed)) {
            self.changed.clear();
            self.changed.extend((0..source.len()).filter(|&cell| self.symbolic.state[cell] != source[cell]));
        }
    }

    /// Brings the key and the frame up to date. Locations have changed along some `edges` alone, if those are known.
    #[inline(always)]
    pub fn settle(&mut self, source: &Symbolic<E>, edges: Option<&[EdgeId]>) {
        let (Symbolic { state, key, frame, .. }, locals) = (&mut self.symbolic, &self.locals);
        key.copy_from_slice(&source.key);
        self.affected = self.invariants.stale;
        for &cell in &self.changed {
            self.abstraction.packing.set(key, cell, state[cell]);
            self.affected.add(locals.invariants(cell));
        }
        // The next step starts from the source again, so these stay out of date for it.
        frame.update(locals, state, |stale| {
            for &edge in edges.unwrap_or_default() {
                locals.touched(edge).iter().for_each(|&clock| stale.push(clock));
            }
            if edges.is_none() {
                let moved = |&cell: &usize| locals.moved(cell, [source.state[cell], state[cell]]);
                stale.extend(self.changed.iter().flat_map(moved));
            }
        });
    }

    /// Makes `state` the discrete one, however it differs from the `source`'s.
    pub fn jump(&mut self, source: &Symbolic<E>, state: &[i32]) {
        self.symbolic.state.copy_from_slice(state);
        self.note_changes(&source.state, None);
        self.settle(source, None);
    }

    /// Enters it from `entry`, a zone and where its clocks go. Returns whether the invariants have left anything.
    #[inline(always)]
    pub fn arrive(
        &mut self,
        stepper: &mut Stepper,
        entry: (&Zone<E>, &Origins<E>),
        emit: &mut impl FnMut(Successor<E>),
    ) -> Result<bool, RunError> {
        let (Abstraction { scale, differences, .. }, target) = (self.abstraction, &mut self.symbolic);
        if !target.enter(stepper, (&self.locals, scale), &self.invariants, self.affected)? {
            return Ok(false);
        }
        let avoid = self.problem.avoided_in(&target.state);
        let avoided = avoid.map(|avoid| stepper.formula(avoid, &target.state)).transpose()?;
        let is_plain = matches!(avoided, None | Some(ClockFormula::Constant(_)))
            && differences.is_empty()
            && !target.stay.has_stops()
            && target.stay.invariant.iter().all(Atom::is_upper);
        // As a rule the signature is all that is needed of the zone.
        let stay = (target.ceilings(), target.stay.can_delay);
        let Some(is_left) =
            is_plain.then(|| target.frame.bounds.sign_step(entry, stay, &mut self.signature)).flatten()
        else {
            return self.arrive_in_full(stepper, entry, avoided, emit);
        };
        if is_left && !matches!(avoided, Some(ClockFormula::Constant(true))) {
            let contact = self.contact(stepper, |target| _ = target.make_zone(entry, scale))?;
            let is_fleeting = self.is_fleeting(stepper);
            let (Symbolic { state, key, .. }, signature) = (&self.symbolic, &mut self.signature);
            emit(Successor { state, key, signature, contact, seating: 0, is_fleeting });
        }
        Ok(is_left)
    }

    /// The same from each of some `pieces`.
    #[inline(never)]
    pub fn arrive_in_pieces(
        &mut self,
        stepper: &mut Stepper,
        pieces: &[Piece<E>],
        origins: &Origins<E>,
        emit: &mut impl FnMut(Successor<E>),
    ) -> Result<(), RunError> {
        pieces.iter().try_for_each(|piece| self.arrive(stepper, (&piece.zone, origins), emit).map(drop))
    }

    #[inline(never)]
    fn arrive_in_full(
        &mut self,
        stepper: &mut Stepper,
        entry: (&Zone<E>, &Origins<E>),
        avoided: Option<ClockFormula>,
        emit: &mut impl FnMut(Successor<E>),
    ) -> Result<bool, RunError> {
        let scale = &self.abstraction.scale;
        let is_left = self.symbolic.make_zone(entry, scale);
        let Some(avoided) = avoided.filter(|avoided| *avoided != ClockFormula::Constant(false)) else {
            return if is_left { self.emit_zone(stepper, emit).map(|()| true) } else { Ok(false) };
        };
        let Symbolic { state, frame, zone, .. } = &mut self.symbolic;
        zone.assign(entry.0, entry.1);
        let translate = |atom: &Atom| frame.constraint(atom, scale.bound(atom));
        for (_, piece) in
            wait_avoiding(zone.clone(), &stepper.stay(state)?, &avoided.convex_parts()?, &translate)
        {
            self.symbolic.zone = piece.zone;
            self.emit_zone(stepper, emit)?;
        }
        Ok(is_left)
    }

    fn emit_zone(
        &mut self,
        stepper: &mut Stepper,
        emit: &mut impl FnMut(Successor<E>),
    ) -> Result<(), RunError> {
        let (contact, is_fleeting) = (self.contact(stepper, |_| {})?, self.is_fleeting(stepper));
        let Symbolic { state, key, frame, zone, .. } = &self.symbolic;
        let mut emit =
            |signature: &mut _| emit(Successor { state, key, signature, contact, seating: 0, is_fleeting });
        if self.abstraction.differences.is_empty() {
            frame.bounds.sign(zone, &mut self.signature);
            emit(&mut self.signature);
        } else {
            self.abstraction.differences.sign(frame, zone).iter_mut().for_each(emit);
        }
        Ok(())
    }

    /// For a goal that is tested on arrival. If that takes the zone, the caller has to `make_zone`.
    #[inline(always)]
    fn contact(
        &mut self,
        stepper: &mut Stepper,
        make_zone: impl FnOnce(&mut Symbolic<E>),
    ) -> Result<Contact, RunError> {
        let goal = match &*self.problem.goal {
            _ if self.abstraction.inspects_on_expansion => return Ok(Contact::None),
            Predicate::Data(condition) => {
                return stepper.holds(condition, &self.symbolic.state).map(Contact::from);
            }
            goal => stepper.formula(goal, &self.symbolic.state)?,
        };
        if let ClockFormula::Constant(holds) = goal {
            return Ok(holds.into());
        }
        make_zone(&mut self.symbolic);
        Ok(self.symbolic.contact(&stepper.heeded(goal), self.abstraction))
    }

    #[inline(always)]
    fn is_fleeting(&mut self, stepper: &mut Stepper) -> bool {
        let Symbolic { state, urgency, .. } = &self.symbolic;
        *urgency == Urgency::Committed
            && self.onward.as_mut().is_some_and(|onward| {
                self.locals.committed(state) == 1
                    && stepper.enumerate(state, onward).is_ok_and(|()| onward.len() == 1)
            })
    }
}
