//! The clocks that are active in one discrete state, and their rows in its zones.

use driftzone_dbm::{Bound, Ceilings, Clock, Constraint, Entry, LuBounds};
use driftzone_model::{ClockId, Network};

use super::constants::Lu;
use super::locals::{Local, Locals};
use crate::semantics::{Atom, Scale};

pub struct Frame<E> {
    pub bounds: LuBounds<E>,
    /// Those of the plain invariants.
    pub ceilings: Ceilings<E>,
    /// The first `active` are the clocks of the rows after the reference clock's, those that have a U first.
    clocks: Vec<ClockId>,
    active: usize,
    /// Per clock of the network. An inactive clock has the reference clock's row, which is right for
    /// the only constraints that can name it: those that hold always, or never.
    rows: Vec<Clock>,
    /// Per clock of the network: what all that was made from.
    locals: Vec<Local<E>>,
    /// Scratch space, likewise.
    looked_up: Vec<Local<E>>,
    without_upper: Vec<ClockId>,
}

impl<E: Entry> Frame<E> {
    pub fn new(network: &Network) -> Self {
        let clocks = network.clocks.len();
        let unused = vec![Local::new(Lu::NONE, Bound::INFINITY); clocks];
        Self {
            bounds: LuBounds::new(std::iter::empty()),
            ceilings: Ceilings::new(0),
            clocks: vec![ClockId::ZERO; clocks],
            active: 0,
            rows: vec![Clock::ZERO; clocks],
            locals: unused.clone(),
            looked_up: unused,
            without_upper: vec![ClockId::ZERO; clocks],
        }
    }

    /// Becomes the frame of `state`.
    #[inline]
    pub fn set(&mut self, locals: &Locals<E>, state: &[i32]) {
        locals.look_up(state, &mut self.locals);
        self.arrange();
    }

    /// The same: quicker where it is that frame already, and slower where it is not.
    #[inline]
    pub fn refresh(&mut self, locals: &Locals<E>, state: &[i32]) {
        locals.look_up(state, &mut self.looked_up);
        if self.looked_up == self.locals {
            // An arrival may have lowered them.
            self.set_ceilings();
        } else {
            std::mem::swap(&mut self.locals, &mut self.looked_up);
            self.arrange();
        }
    }

    /// Gives each active clock its row.
    #[inline(always)]
    fn arrange(&mut self) {
        self.rows.fill(Clock::ZERO);
        let locals = &self.locals[..];
        let (clocks, without_upper) = (&mut self.clocks[..], &mut self.without_upper[..]);
        let (mut with, mut without) = (0, 0);
        // Each clock is written to both lists, and counted in at most one: a branch would be hard to predict.
        for (index, Local { bounds, .. }) in locals.iter().enumerate() {
            (clocks[with], without_upper[without]) = (ClockId(index as u32), ClockId(index as u32));
            with += usize::from(bounds.has_upper());
            without += usize::from(!bounds.has_upper() & bounds.has_lower());
        }
        self.active = with + without;
        clocks[with..self.active].copy_from_slice(&without_upper[..without]);

        let (clocks, rows) = (&clocks[..self.active], &mut self.rows[..]);
        self.bounds.set(clocks.iter().enumerate().map(|(position, clock)| {
            rows[clock.index()] = Clock(position as u32 + 1);
            locals[clock.index()].bounds
        }));
        self.set_ceilings();
    }

    #[inline(always)]
    fn set_ceilings(&mut self) {
        let (clocks, locals) = (&self.clocks[..self.active], &self.locals[..]);
        self.ceilings.set(clocks.iter().map(|clock| locals[clock.index()].ceiling));
    }

    #[inline]
    pub fn clocks(&self) -> &[ClockId] {
        &self.clocks[..self.active]
    }

    #[inline]
    pub fn row(&self, clock: ClockId) -> Clock {
        self.rows[clock.index()]
    }

    /// Whether `atom` is a lower bound that only the slack of a widened `scale` lets a plain invariant meet.
    #[inline]
    pub fn rules_out(&self, atom: &Atom, scale: &Scale) -> bool {
        let ceiling = self.locals[atom.right.index()].ceiling.decode();
        atom.is_lower() && atom.value != 0 && ceiling + scale.bound(atom) == Bound::below(2 * scale.slack)
    }

    /// What a zone admits whenever a valuation that it stands in for keeps `bound`, even if L and U do not cover that.
    pub fn simulated(&self, atom: &Atom, bound: Bound) -> Constraint {
        let bounds = self.locals[atom.left.max(atom.right).index()].bounds;
        let bound = match (atom.is_upper(), atom.is_lower()) {
            (true, false) => bounds.simulated_above(bound),
            (false, true) => bounds.simulated_below(bound),
            _ => bound,
        };
        self.constraint(atom, bound)
    }

    #[inline]
    pub fn constraint(&self, atom: &Atom, bound: Bound) -> Constraint {
        Constraint { left: self.row(atom.left), right: self.row(atom.right), bound }
    }
}
