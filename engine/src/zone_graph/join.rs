//! One zone in place of several.
//!
//! Events that exact clocks make simultaneous come in every order once bounds are loosened, and each order has a
//! zone of its own. Those all have the same limit, and so has their convex hull. Any hull only adds valuations.

use driftzone_dbm::{Block, Constraint, Entry, Signature, Zone};

use super::{Symbolic, ZoneGraph};

impl<E: Entry> ZoneGraph<'_, E> {
    /// Grows the source's zone to hold those of some `others` of its discrete state, and drops any bound that has
    /// gathered more than the `widest` slack. Returns the new signature.
    pub fn join<'s>(
        &mut self,
        others: impl Iterator<Item = &'s [Block]>,
        widest: Option<i64>,
    ) -> Signature<E> {
        let (Symbolic { frame, zone, .. }, unit) = (&mut self.source, self.abstraction.scale.unit);
        for other in others {
            frame.bounds.extrapolate(other, &mut self.guarded);
            zone.join(&self.guarded);
        }
        if let Some(widest) = widest {
            let is_narrow = |constraint: &Constraint| {
                constraint
                    .bound
                    .constant()
                    .is_some_and(|ticks| (ticks + widest).rem_euclid(unit) <= 2 * widest)
            };
            let kept = Zone::universe(frame.clocks().len()).restrict(zone.constraints().filter(is_narrow));
            *zone = kept.unwrap_or_else(|| Zone::universe(frame.clocks().len()));
        }
        let mut signature = Signature::default();
        frame.bounds.sign(zone, &mut signature);
        frame.bounds.extrapolate(signature.blocks(), zone);
        signature
    }
}
