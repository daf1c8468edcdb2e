//! What can be changed, what that does to the bounds, and what it costs.

use std::collections::{BTreeMap, BTreeSet};

use driftzone_model::{Bound, ClockId, Edit, Model, Number, Relation, Site, Source, Timing};

use crate::checks::Checks;
use crate::report::Change;

/// What is added to some of a model's numbers, by their positions. No amount is 0.
pub type Candidate = BTreeMap<usize, i64>;

/// Numbers that move by the same amount: a constant, a bound, or the bounds of a timer.
pub type Knob = Vec<usize>;

/// What is tried on a constant to see how bounds follow it. The first survives most divisions.
const NUDGES: [i64; 3] = [60, 1, -1];

/// Lower is better, in the order of the fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost {
    pub changes: usize,
    size: i64,
    /// It is easier to wait longer than to be faster.
    hastened: usize,
    unnamed: usize,
}

pub struct Knobs<'a> {
    pub model: &'a Source,
    pub bounds: Vec<Bound>,
    /// The larger ones first.
    pub all: Vec<Knob>,
    numbers: Vec<Number>,
    /// For each number, the bounds that follow it, and by how much for each unit.
    slopes: Vec<BTreeMap<usize, f64>>,
    /// The bounds on one clock in a location's invariant and in the guards that leave it.
    timers: Vec<Vec<usize>>,
}

impl<'a> Knobs<'a> {
    pub fn new(checks: &Checks, model: &'a Source, bounds: Vec<Bound>, timing: &Timing) -> Self {
        let followers = |number: &Number| match number.name.is_some() && !checks.is_time_up() {
            true => followers(model, &bounds, number).unwrap_or_default(),
            false => BTreeMap::new(),
        };
        let mut slopes = checks.each(&timing.numbers, followers);
        for (bound, side) in timing.sides.iter().enumerate() {
            side.iter().for_each(|&(number, slope)| _ = slopes[number].insert(bound, slope.into()));
        }

        let timer = |bound: &Bound| (bound.site.process, bound.site.location, bound.clocks);
        let timers = grouped(&bounds, timer);
        let deadlines = grouped(&bounds, |bound| (timer(bound), bound.value));
        let repeats = grouped(&bounds, |bound| (bound.site.process, bound.clocks, bound.value));
        let knob = |group: &Vec<usize>| {
            let sides = group.iter().filter_map(|&bound| timing.sides[bound]).filter(|(_, slope)| *slope > 0);
            Vec::from_iter(sides.map(|(number, _)| number).collect::<BTreeSet<_>>())
        };
        let groups = timers.iter().chain(&deadlines).chain(&repeats).map(knob);
        let is_kept = |&bound: &usize| checks.request.keep.contains(&bounds[bound].site.process);
        let is_free = |&number: &usize| !slopes[number].is_empty() && !slopes[number].keys().any(is_kept);
        let all = groups.chain((0..slopes.len()).map(|number| vec![number]));
        let all: BTreeSet<Knob> = all.filter(|knob| !knob.is_empty() && knob.iter().all(is_free)).collect();
        let mut all = Vec::from_iter(all);
        all.sort_by_key(|knob| std::cmp::Reverse(knob.len()));
        Self { model, bounds, all, numbers: timing.numbers.clone(), slopes, timers }
    }

    /// By how much a `bound` grows for each unit of the `knob`.
    pub fn slope(&self, knob: &Knob, bound: usize) -> f64 {
        knob.iter().filter_map(|&number| self.slopes[number].get(&bound)).sum()
    }

    /// Whether the `knob` moves the timer that has this `bound`, and does not just narrow or widen it.
    pub fn retimes(&self, knob: &Knob, bound: usize) -> bool {
        let moved = || self.timer_of(bound).filter(|&other| self.slope(knob, other) != 0.0);
        [Relation::AtMost, Relation::AtLeast]
            .iter()
            .all(|&side| moved().any(|other| self.bounds[other].relation != side))
    }

    /// Whether an opposite bound of the same value leaves this one no room to be tightened.
    pub fn is_rigid(&self, bound: usize) -> bool {
        let Bound { relation, value, .. } = self.bounds[bound];
        let mut others = self.timer_of(bound).map(|other| &self.bounds[other]);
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
            |timer: &Vec<usize>| has_way_out(timer, changed) || !has_way_out(timer, &self.bounds);
        changed.len() == self.bounds.len()
            && self.bounds.iter().zip(changed).all(has_time)
            && self.timers.iter().all(keeps_way_out)
    }

    pub fn cost(&self, candidate: &Candidate) -> Cost {
        let size = |(&number, amount): (&usize, &i64)| {
            let steepest = self.slopes[number].values().fold(1.0, |most, slope| slope.abs().max(most));
            (amount.abs() as f64 * steepest).ceil()
        };
        Cost {
            changes: candidate.len(),
            size: candidate.iter().map(size).sum::<f64>() as i64,
            hastened: candidate.values().filter(|amount| **amount < 0).count(),
            unnamed: candidate.keys().filter(|&&number| self.numbers[number].name.is_none()).count(),
        }
    }

    pub fn edits(&self, candidate: &Candidate) -> Vec<Edit> {
        candidate.iter().flat_map(|(&number, &amount)| self.numbers[number].edits(amount)).collect()
    }

    /// In the order of the file.
    pub fn changes(&self, candidate: &Candidate) -> Vec<Change> {
        let change = |(&number, &amount): (&usize, &i64)| {
            let number = &self.numbers[number];
            let (before, after) = (number.quoted(0), number.quoted(amount));
            Change { line: number.line, constant: number.name.clone(), before, after, amount }
        };
        let mut changes: Vec<_> = candidate.iter().map(change).collect();
        changes.sort_by_key(|change| change.line);
        changes
    }

    /// Those of the `candidate`'s numbers whose bounds are all at sites that are `chosen`.
    pub fn lines(&self, candidate: &Candidate, is_chosen: impl Fn(Site) -> bool) -> Vec<u32> {
        let is_meant =
            |&&number: &&usize| self.slopes[number].keys().all(|&bound| is_chosen(self.bounds[bound].site));
        let lines = candidate.keys().filter(is_meant).map(|&number| self.numbers[number].line);
        Vec::from_iter(lines.collect::<BTreeSet<_>>())
    }

    fn timer_of(&self, bound: usize) -> impl Iterator<Item = usize> {
        self.timers.iter().find(|timer| timer.contains(&bound)).into_iter().flatten().copied()
    }
}

/// `candidate`, with a `knob` turned further by this `amount`.
pub fn turned(candidate: &Candidate, knob: &Knob, amount: i64) -> Candidate {
    let mut candidate = candidate.clone();
    knob.iter().for_each(|&number| *candidate.entry(number).or_default() += amount);
    candidate.retain(|_, amount| *amount != 0);
    candidate
}

/// The slopes of the `bounds` that a `constant` feeds. Reading the model again tells them, however it feeds them.
fn followers(model: &Source, bounds: &[Bound], constant: &Number) -> Option<BTreeMap<usize, f64>> {
    NUDGES.into_iter().find_map(|nudge| {
        let nudged = Model::read(&model.edited(&constant.edits(nudge))).ok()?.bounds().ok()?;
        let slopes =
            bounds.iter().zip(&nudged).map(|(old, new)| (new.value - old.value) as f64 / nudge as f64);
        (nudged.len() == bounds.len())
            .then(|| slopes.enumerate().filter(|(_, slope)| *slope != 0.0).collect())
    })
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
fn grouped<K: Ord>(bounds: &[Bound], key: impl Fn(&Bound) -> K) -> Vec<Vec<usize>> {
    let mut groups: BTreeMap<K, Vec<usize>> = BTreeMap::new();
    bounds
        .iter()
        .enumerate()
        .for_each(|(position, bound)| groups.entry(key(bound)).or_default().push(position));
    groups.into_values().collect()
}
