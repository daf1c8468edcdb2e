//! Scouts: random runs in which every clock keeps a rate of its own, slightly off.
//!
//! Where clocks can drift apart in several directions, the search adds stable zones in all of them, and
//! their number is a power of the distance to the goal. A run with constant rates goes in a straight
//! line. One that reaches the goal proves nothing yet, but it names the few cycles worth examining.

use driftzone_model::ClockId;
use fastrand::Rng;
use hashbrown::HashSet;

use super::walker::{Moment, Walker};
use crate::semantics::{Detail, Problem};
use crate::zone_graph::largest_constants;

/// Ticks in a time unit, for each unit of the largest constant: drift takes some laps to add up to one unit.
const FIRST_FINENESS: i64 = 2;
/// Keeps every time within 64 bits.
const MOST_TICKS_PER_UNIT: i64 = 1 << 24;
/// A run is given up when it has drifted by so many units without meeting a new discrete state,
const DULL_DRIFT: i64 = 3;
/// or has taken so many steps for each tick in a time unit.
const DULL_STEPS: usize = 16;
const STEPS_AT_ONCE: usize = 256;
const LONGEST_RUN: usize = 1 << 24;
/// How far a run can back out of a dead end, and how often it tries.
const MEMORY: usize = 128;

/// What the scouts of one query have done so far.
#[derive(Default)]
pub struct Expedition {
    pub steps: u64,
    runs: u64,
    /// The runs that reached the goal, and the steps up to the last of them.
    arrivals: u32,
    steps_to_arrival: u64,
    /// The one that is under way, and what its steps are.
    current: Option<(Detail, Run)>,
}

impl Expedition {
    /// Whether a run has reached the goal, and the next, with half its drift, is not yet overdue.
    pub fn is_promising(&self) -> bool {
        self.steps < 8 * self.steps_to_arrival
    }
}

pub struct Scout<'a> {
    problem: &'a Problem,
    /// The clocks that are likely to matter. In every other run, the others keep exact rates.
    aim: &'a [ClockId],
    walker: Walker<'a>,
    initial: Vec<Vec<i32>>,
    largest: i64,
    ticks_per_unit: i64,
}

struct Run {
    rng: Rng,
    /// Per clock, the ticks in one of its time units.
    units: Vec<i64>,
    initial: Vec<i32>,
    choices: Vec<u32>,
    /// The latest moments, each at its number of steps modulo the length.
    moments: Vec<Moment>,
    /// The most steps that it has had, and the dead ends that it has met since.
    record: usize,
    dead_ends: usize,
    seen: HashSet<Vec<i32>>,
    /// The tick and the step at which `seen` last grew.
    last_news: (i64, usize),
}

enum Fate {
    Continues,
    Ends,
    ReachesGoal,
}

impl<'a> Scout<'a> {
    pub fn new(problem: &'a Problem, aim: &'a [ClockId]) -> Self {
        let largest = largest_constants(problem).into_iter().fold(1, i64::max);
        Self {
            problem,
            aim,
            walker: Walker::new(problem),
            initial: problem.network.initial_states(),
            largest,
            ticks_per_unit: 0,
        }
    }

    /// Takes some steps. If a run reaches the goal, returns its initial state and its choices.
    pub fn walk(&mut self, expedition: &mut Expedition) -> Option<(Vec<i32>, Vec<u32>)> {
        // One that arrived and was of no use may have drifted so fast that it skipped stable zones.
        let (fineness, detail) = (FIRST_FINENESS << expedition.arrivals.min(24), self.problem.focus.detail);
        self.ticks_per_unit = fineness.saturating_mul(self.largest).min(MOST_TICKS_PER_UNIT);
        let current = expedition.current.take().filter(|(of, _)| *of == detail);
        let mut run = current.map_or_else(|| self.new_run(&mut expedition.runs), |(_, run)| run);
        self.walker.set_rates(self.ticks_per_unit, &run.units);
        for _ in 0..STEPS_AT_ONCE {
            expedition.steps += 1;
            match self.advance(&mut run) {
                Fate::Continues => {}
                Fate::Ends => return None,
                Fate::ReachesGoal => {
                    expedition.arrivals += 1;
                    expedition.steps_to_arrival = expedition.steps;
                    return Some((run.initial, run.choices));
                }
            }
        }
        expedition.current = Some((detail, run));
        None
    }

    fn new_run(&mut self, runs: &mut u64) -> Run {
        let (mut rng, is_aimed) = (Rng::with_seed(*runs), *runs % 2 == 1 && !self.aim.is_empty());
        *runs += 1;
        let units = (0..self.problem.network.clocks.len() as u32).map(ClockId).map(|clock| {
            self.ticks_per_unit + if is_aimed && !self.aim.contains(&clock) { 0 } else { rng.i64(-1..=1) }
        });
        let mut moments = vec![Moment::default(); MEMORY];
        let units = units.collect();
        let initial = self.initial[rng.usize(..self.initial.len())].clone();
        moments[0] = self.walker.start(initial.clone());
        Run {
            rng,
            units,
            initial,
            choices: Vec::new(),
            moments,
            record: 0,
            dead_ends: 0,
            seen: HashSet::new(),
            last_news: (0, 0),
        }
    }

    fn advance(&mut self, run: &mut Run) -> Fate {
        let taken = run.choices.len();
        let Ok([from, to]) = run.moments.get_disjoint_mut([taken % MEMORY, (taken + 1) % MEMORY]) else {
            return Fate::Ends;
        };
        let longest_delay = self.ticks_per_unit * self.ticks_per_unit / FIRST_FINENESS;
        // A fault is a dead end here; whether it can really be reached is the search's business.
        let Ok(Some(choice)) = self.walker.step(from, to, longest_delay, &mut run.rng) else {
            run.dead_ends += 1;
            run.choices.truncate(taken.saturating_sub(run.rng.usize(1..=run.dead_ends)));
            let can_retry = run.dead_ends < MEMORY && run.record - run.choices.len() + 2 < MEMORY;
            return if can_retry { Fate::Continues } else { Fate::Ends };
        };
        run.choices.push(choice as u32);
        if taken >= run.record {
            (run.record, run.dead_ends) = (taken + 1, 0);
        }
        if !run.seen.contains(&to.state) {
            run.seen.insert(to.state.clone());
            run.last_news = (to.now, taken);
        }
        let is_dull = to.now - run.last_news.0 > DULL_DRIFT * self.ticks_per_unit * self.ticks_per_unit
            || taken > run.last_news.1 + DULL_STEPS * self.ticks_per_unit as usize;
        match self.walker.has_arrived(to) {
            true => Fate::ReachesGoal,
            false if is_dull || taken > LONGEST_RUN || to.now > i64::MAX / 4 => Fate::Ends,
            false => Fate::Continues,
        }
    }
}
