//! A network whose clock bounds are loosened by a fraction, as another network with integer bounds.

use std::sync::Arc;

use crate::{ClockConstraint, Features, Guard, Network, Operand, Predicate, ProcessId};

/// Which bounds are loosened, and by how much: `slack / unit`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loosening {
    /// What one time unit becomes. It is positive.
    pub unit: u32,
    /// What is then added to each bound.
    pub slack: u32,
    /// What becomes of the loosened bounds.
    pub kind: LooseningKind,
    /// The processes whose bounds are loosened, or none for all. The others keep theirs, strict or not.
    pub only: Vec<ProcessId>,
}

/// Which runs a loosened network has. Each is exact, because a run meets only finitely many bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LooseningKind {
    /// Those that the amount allows.
    Closed,
    /// Those that some smaller amount allows.
    Strict,
    /// Those that some amount allows.
    Dropped,
}

impl Loosening {
    /// Whether the bounds of `process` are loosened.
    pub fn applies_to(&self, process: ProcessId) -> bool {
        self.only.is_empty() || self.only.contains(&process)
    }

    /// `None` if a constant would not fit in 32 bits.
    pub fn network(&self, original: &Network) -> Option<Network> {
        let (mut network, unit) = (original.clone(), i32::try_from(self.unit).ok().filter(|&unit| unit > 0)?);
        network.largest_reset = network.largest_reset.checked_mul(unit)?;
        network.time_unit = Some(network.time_unit.unwrap_or(1).checked_mul(unit)?);
        let Features { timed_priorities, timed_receivers, .. } = original.features;
        let loosen = |guard: &mut Guard, process| {
            if self.applies_to(process) && self.kind == LooseningKind::Dropped {
                guard.clocks = guard
                    .clocks
                    .iter()
                    .filter_map(|constraint| vacuous(constraint, timed_receivers))
                    .collect();
                return Some(());
            }
            guard
                .clocks
                .iter_mut()
                .try_for_each(|constraint| self.constraint(constraint, self.applies_to(process)))
        };
        for (id, process) in (0..).map(ProcessId).zip(&mut network.processes) {
            process.locations.iter_mut().try_for_each(|location| loosen(&mut location.invariant, id))?;
        }
        network.edges.iter_mut().try_for_each(|edge| loosen(&mut edge.guard, edge.process))?;
        network.features = Features { timed_priorities, timed_receivers, ..Features::of(&network) };
        network.written =
            (timed_priorities || timed_receivers).then(|| (Arc::new(original.clone()), self.clone()));
        Some(network)
    }

    /// A query's `predicate` in the units of [`Loosening::network`]. Its bounds are not loosened.
    pub fn predicate(&self, predicate: &Predicate) -> Option<Predicate> {
        predicate.with_constraints(&|constraint| {
            let mut constraint = constraint.clone();
            self.constraint(&mut constraint, false).map(|()| constraint)
        })
    }

    fn constraint(&self, constraint: &mut ClockConstraint, is_loosened: bool) -> Option<()> {
        let slack = if is_loosened { self.slack.try_into().ok()? } else { 0 };
        constraint.bound = constraint.bound.affine(self.unit.try_into().ok()?, slack)?;
        constraint.is_strict =
            if is_loosened { self.kind == LooseningKind::Strict } else { constraint.is_strict };
        Some(())
    }
}

/// A constraint that always holds, but still meets any run-time error that `constraint` would. `None` if there can be none,
/// unless it `is_needed` to mark its guard as one that may fail.
fn vacuous(constraint: &ClockConstraint, is_needed: bool) -> Option<ClockConstraint> {
    let ClockConstraint { when, left, right, bound, .. } = constraint;
    let (zero, bound) = (Operand::zero_after(&[]), Operand::zero_after(&[left, right, bound]));
    let clock = if left.constant() == Some(0) { right } else { left };
    (is_needed || when.is_some() || bound.constant().is_none()).then(|| ClockConstraint {
        when: when.clone(),
        left: zero,
        right: clock.clone(),
        is_strict: false,
        bound,
    })
}
