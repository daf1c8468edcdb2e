//! What can be changed, what that does to the bounds, and what it costs.

use std::collections::{BTreeMap, BTreeSet};

use driftzone_model::{Bound, ClockId, Edit, Model, Number, Relation, Site, Source, Timing};

use crate::checks::Checks;
use crate::report::Change;
use crate::timers::{Timers, grouped, has_same_clocks, timer};

/// What is added to some of a model's numbers, by their positions. No amount is 0.
pub type Candidate = BTreeMap<usize, i64>;

/// Numbers that move by the same amount: a constant, a bound, or the bounds of a timer.
pub type Knob = Vec<usize>;

/// What is tried on a constant to see how bounds follow it. The first survives most divisions.
const NUDGES: [i64; 3] = [60, 1, -1];

/// Lower is better, in the order of the fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost {
    /// It tightens the guard of an edge that exact clocks never take, which may weaken a requirement.
    pub is_suspect: bool,
    pub changes: usize,
    size: i64,
    /// It is easier to wait longer than to be faster.
    hastened: usize,
    unnamed: usize,
}

pub struct Knobs<'a> {
    pub model: &'a Source,
    pub bounds: &'a [Bound],
    pub timers: Timers<'a>,
    /// The larger ones first.
    pub all: Vec<Knob>,
    numbers: Vec<Number>,
    /// For each number, the bounds that follow it, and by how much for each unit.
    slopes: Vec<BTreeMap<usize, f64>>,
    /// For each number that moves the guard of an edge that exact clocks never take, the signs that tighten one.
    idle: BTreeMap<usize, BTreeSet<i64>>,
}

impl<'a> Knobs<'a> {
    pub fn new(
        checks: &Checks,
        model: &'a Source,
        bounds: &'a [Bound],
        timing: &Timing,
        is_idle: impl Fn(Site) -> bool,
    ) -> Self {
        let followers = |number: &Number| match number.name.is_some() && !checks.is_time_up() {
            true => followers(model, bounds, number).unwrap_or_default(),
            false => BTreeMap::new(),
        };
        let mut slopes = checks.each(&timing.numbers, followers);
        for (bound, side) in timing.sides.iter().enumerate() {
            side.iter().for_each(|&(number, slope)| _ = slopes[number].insert(bound, slope.into()));
        }

        let timers = Timers::new(bounds);
        let deadlines = grouped(bounds, |bound| (timer(bound), bound.value));
        let repeats = grouped(bounds, |bound| (bound.site.process, bound.clocks, bound.value));
        let knob = |group: &Vec<usize>| {
            let sides = group.iter().filter_map(|&bound| timing.sides[bound]).filter(|(_, slope)| *slope > 0);
            Vec::from_iter(sides.map(|(number, _)| number).collect::<BTreeSet<_>>())
        };
        let groups = timers.all().chain(deadlines.values()).chain(repeats.values()).map(knob);
        let is_kept = |&bound: &usize| checks.request.keep.contains(&bounds[bound].site.process);
        let are_free =
            Vec::from_iter(slopes.iter().map(|moved| !moved.is_empty() && !moved.keys().any(is_kept)));
        let is_free = |&number: &usize| are_free[number];
        let all = groups.chain((0..slopes.len()).map(|number| vec![number]));
        let all: BTreeSet<Knob> = all.filter(|knob| !knob.is_empty() && knob.iter().all(is_free)).collect();
        let mut all = Vec::from_iter(all);
        all.sort_by_key(|knob| std::cmp::Reverse(knob.len()));

        let mut idle = BTreeMap::<_, BTreeSet<_>>::new();
        for (number, moved) in slopes.iter().enumerate() {
            for (&bound, slope) in moved.iter().filter(|(bound, _)| is_idle(bounds[**bound].site)) {
                let rise = slope.signum() as i64;
                idle.entry(number).or_default().extend(match bounds[bound].relation {
                    Relation::AtLeast => [rise; 2],
                    Relation::AtMost => [-rise; 2],
                    Relation::Exactly => [rise, -rise],
                });
            }
        }
        Self { model, bounds, all, numbers: timing.numbers.clone(), slopes, idle, timers }
    }

    /// By how much a `bound` grows for each unit of the `knob`.
    pub fn slope(&self, knob: &Knob, bound: usize) -> f64 {
        knob.iter().filter_map(|&number| self.slopes[number].get(&bound)).sum()
    }

    /// Those that move some bound on a clock of these `bounds`.
    pub fn on_clocks_of(&self, bounds: impl Iterator<Item = usize>) -> impl Iterator<Item = &Knob> {
        let clocks = BTreeSet::from_iter(bounds.flat_map(|bound| self.bounds[bound].clocks));
        let is_meant = move |clock: &Option<ClockId>| *clock != Some(ClockId::ZERO) && clocks.contains(clock);
        self.all.iter().filter(move |knob| {
            let mut moved = knob.iter().flat_map(|&number| self.slopes[number].keys());
            moved.any(|&bound| self.bounds[bound].clocks.iter().any(&is_meant))
        })
    }

    pub fn cost(&self, candidate: &Candidate) -> Cost {
        let size = |(&number, amount): (&usize, &i64)| {
            let steepest = self.slopes[number].values().fold(1.0, |most, slope| slope.abs().max(most));
            (amount.abs() as f64 * steepest).ceil()
        };
        let tightens_idle = |(number, amount): (&usize, &i64)| {
            self.idle.get(number).is_some_and(|signs| signs.contains(&amount.signum()))
        };
        Cost {
            is_suspect: candidate.iter().any(tightens_idle),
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

    /// Those of the `candidate`'s numbers that move the guard of an edge that exact clocks never take.
    pub fn idle_lines(&self, candidate: &Candidate) -> Vec<u32> {
        let idle = candidate.keys().filter(|number| self.idle.contains_key(number));
        Vec::from_iter(idle.map(|&number| self.numbers[number].line).collect::<BTreeSet<_>>())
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
        has_same_clocks(bounds, &nudged)
            .then(|| slopes.enumerate().filter(|(_, slope)| *slope != 0.0).collect())
    })
}
