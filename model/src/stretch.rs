//! A network with exact clocks that has all the runs of another's drifting ones, at one drift.
//!
//! Let each clock count real time since it was set. If rates are within ε of 1, a reading of at most c has taken at most
//! c/(1−ε), and one of at least c has taken at least c/(1+ε). So each bound is loosened in proportion, and a bound of 0
//! not at all. That does not hold of a difference of clocks.

use crate::{ClockConstraint, Guard, Loosening, LooseningKind, Network, Predicate};

/// What one time unit becomes: in the values that clocks are set to, in upper bounds and in lower ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretching {
    unit: u32,
    upper: i32,
    lower: i32,
    /// What is added to the failure of a guard: as much as to the largest bound.
    slack: u32,
}

impl Stretching {
    /// For the drift `error / parts`, which is below 1, and bounds up to `largest`. Both factors are rounded outwards
    /// to the `unit`. `None` if they do not fit in 32 bits, or one would be 0 and so change the sign of a bound.
    pub fn new(unit: u32, (error, parts): (u32, u32), largest: u32) -> Option<Self> {
        let ([error, parts], whole) = ([error, parts].map(u64::from), u64::from(unit) * u64::from(parts));
        let (upper, lower) = (whole.div_ceil(parts - error), whole / (parts + error));
        let slack = u64::from(largest).checked_mul(upper - u64::from(unit))?.try_into().ok()?;
        (lower > 0).then_some(Self {
            unit,
            upper: upper.try_into().ok()?,
            lower: lower.try_into().ok()?,
            slack,
        })
    }

    /// `None` if a constant would not fit in 32 bits.
    pub fn network(self, original: &Network) -> Option<Network> {
        let evenly =
            Loosening { unit: self.unit, slack: self.slack, kind: LooseningKind::Closed, only: Vec::new() };
        let mut network = evenly.network(original)?;
        let locations = network.processes.iter_mut().flat_map(|process| &mut process.locations);
        let invariants = locations.map(|location| &mut location.invariant);
        let guards = invariants.chain(network.edges.iter_mut().map(|edge| &mut edge.guard));
        for (guard, Guard { clocks, .. }) in guards.zip(original.guards()) {
            guard.clocks =
                clocks.iter().map(|constraint| self.constraint(constraint)).collect::<Option<_>>()?;
        }
        network.features = original.features;
        Some(network)
    }

    /// A query's `predicate` for [`Stretching::network`]. It too tests readings, so its bounds are loosened alike.
    pub fn predicate(self, predicate: &Predicate) -> Option<Predicate> {
        predicate.with_constraints(&|constraint| self.constraint(constraint))
    }

    fn constraint(self, constraint: &ClockConstraint) -> Option<ClockConstraint> {
        let factor = if constraint.left.constant() == Some(0) { self.lower } else { self.upper };
        Some(ClockConstraint { bound: constraint.bound.affine(factor, 0)?, ..constraint.clone() })
    }
}
