//! Timers: the bounds on one clock in a location's invariant and in the guards that leave it.

use std::collections::BTreeMap;

use driftzone_model::{Bound, ClockId, LocationId, ProcessId, Relation};

type Timer = (ProcessId, LocationId, [Option<ClockId>; 2]);

pub struct Timers<'a> {
    bounds: &'a [Bound],
    positions: BTreeMap<Timer, Vec<usize>>,
}

impl<'a> Timers<'a> {
    pub fn new(bounds: &'a [Bound]) -> Self {
        Self { bounds, positions: grouped(bounds, timer) }
    }

    /// The positions of each one's bounds.
    pub fn all(&self) -> impl Iterator<Item = &Vec<usize>> {
        self.positions.values()
    }

    /// Whether the timer that has this `bound` moves with those that are `moved`, and does not just narrow or widen.
    pub fn moves(&self, bound: usize, moved: impl Fn(usize) -> bool) -> bool {
        let moved = self.timer_of(bound).filter(|&other| moved(other));
        let (guards, invariant): (Vec<_>, Vec<_>) =
            moved.map(|other| &self.bounds[other]).partition(|other| other.site.edge.is_some());
        // Opposite guards of two edges are an if and its else, and not the two ends of an interval.
        let has_both_ends = |guard: &[&Bound]| {
            let has_other = |side| guard.iter().chain(&invariant).any(|other| other.relation != side);
            has_other(Relation::AtMost) && has_other(Relation::AtLeast)
        };
        guards.chunk_by(|one, next| one.site == next.site).any(has_both_ends)
    }

    /// Whether an opposite bound of the same value, which must hold with this one, leaves it no room to be tightened.
    pub fn is_rigid(&self, bound: usize) -> bool {
        let Bound { relation, value, site, .. } = self.bounds[bound];
        let holds_too = |other: &&Bound| other.site == site || other.site.edge.and(site.edge).is_none();
        let mut others = self.timer_of(bound).map(|other| &self.bounds[other]).filter(holds_too);
        relation == Relation::Exactly
            || others.any(|other| other.value == value && other.relation != relation)
    }

    /// Whether the `changed` bounds are still those of a design: nothing that took time has to take none, and where an
    /// invariant's end was met by a guard, it still is.
    pub fn is_sensible(&self, changed: &[Bound]) -> bool {
        let has_time = |(old, new): (&Bound, &Bound)| {
            let least = i64::from(old.relation != Relation::AtLeast);
            !old.is_constant || old.clocks[1] != Some(ClockId::ZERO) || new.value >= least.min(old.value)
        };
        let keeps_way_out =
            |timer: &Vec<usize>| has_way_out(timer, changed) || !has_way_out(timer, self.bounds);
        has_same_clocks(self.bounds, changed)
            && self.bounds.iter().zip(changed).all(has_time)
            && self.all().all(keeps_way_out)
    }

    fn timer_of(&self, bound: usize) -> impl Iterator<Item = usize> {
        self.positions[&timer(&self.bounds[bound])].iter().copied()
    }
}

/// A constant may also choose a clock from an array.
pub fn has_same_clocks(old: &[Bound], new: &[Bound]) -> bool {
    old.iter().map(|bound| bound.clocks).eq(new.iter().map(|bound| bound.clocks))
}

pub fn timer(bound: &Bound) -> Timer {
    (bound.site.process, bound.site.location, bound.clocks)
}

/// Whether some guard of the `timer` holds when its invariant ends, or it has none.
fn has_way_out(timer: &[usize], bounds: &[Bound]) -> bool {
    let (guards, invariant): (Vec<_>, Vec<_>) =
        timer.iter().map(|&bound| &bounds[bound]).partition(|bound| bound.site.edge.is_some());
    let ends = invariant.iter().filter(|bound| bound.relation != Relation::AtLeast);
    ends.map(|bound| bound.value).min().is_none_or(|end| {
        let holds = |bound: &&Bound| match bound.relation {
            Relation::AtMost => end <= bound.value,
            Relation::AtLeast => end >= bound.value,
            Relation::Exactly => end == bound.value,
        };
        guards.chunk_by(|one, next| one.site == next.site).any(|guard| guard.iter().all(holds))
    })
}

/// The positions of the `bounds` that have the same `key`.
pub fn grouped<K: Ord>(bounds: &[Bound], key: impl Fn(&Bound) -> K) -> BTreeMap<K, Vec<usize>> {
    let mut groups: BTreeMap<K, Vec<usize>> = BTreeMap::new();
    bounds
        .iter()
        .enumerate()
        .for_each(|(position, bound)| groups.entry(key(bound)).or_default().push(position));
    groups
}
