//! The search, guided by counterexamples.
//!
//! A candidate that falls short has a witness. Its successors each turn one knob far enough to rule that witness out.
//! One that does harm is tried again with half the turn, which leaves the rest to other knobs. Two orders take turns:
//! the candidate that has got furthest, which soon mends many independent faults, and the cheapest. Once there is a
//! repair, only cheaper candidates are left.
//!
//! A witness does not name a bound that would lead its run elsewhere, such as that of an edge which restarts a timer.
//! So before the search gives up, it guesses: it turns each knob on the witness's clocks a little, both ways.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use driftzone_engine::{Delta, Error};

use crate::checks::OUT_OF_TIME;
use crate::fault::Fault;
use crate::knobs::{Candidate, Cost, Knob, turned};
use crate::report::Harm;
use crate::shrink::{Verified, room};
use crate::trial::{Examiner, Finding};
use crate::trials::Trials;

/// So many more candidates may look for a better repair, once there is one.
const SECOND_THOUGHTS: usize = 128;

/// A guess turns a knob by these multiples of what two bounds must be apart for the margin.
const GUESSES: [i64; 6] = [1, -1, 2, -2, 4, -4];

/// What a search has found.
#[derive(Default)]
pub struct Searched {
    pub best: Option<Verified>,
    pub candidates: usize,
    pub harmful: Vec<(Candidate, Harm)>,
    /// The clocks whose timers would have been moved, if periods could change.
    pub periods: BTreeSet<String>,
    /// The last query in the examiner's order that has been the first to fall short.
    pub stubborn: usize,
    /// Why some candidate was not decided.
    pub doubt: Option<String>,
    /// The fewest changes of a candidate that was not ruled out.
    pub fewest_open: usize,
}

struct Search<'a> {
    trials: Trials<'a>,
    waiting: Vec<Step>,
    seen: BTreeSet<Candidate>,
    /// The bounds along which some error has added up, with their clocks.
    periodic: BTreeMap<usize, String>,
    /// The first candidate at which the stubborn query fell short, until guesses have been made from it.
    stuck: Option<(Candidate, Fault, Lineage)>,
    found: Searched,
}

/// A candidate, and how it came about.
struct Step {
    candidate: Candidate,
    cost: Cost,
    knob: Knob,
    amount: i64,
    before: Lineage,
    /// It is followed up only if it gets further.
    is_guess: bool,
}

/// Of the candidates that lead to a step.
#[derive(Clone, Default)]
struct Lineage {
    /// How many queries the last had mended, and the margin of the next one.
    reached: (usize, Delta),
    length: usize,
    /// The bounds of each cycle along which an error has added up.
    cycles: Vec<BTreeSet<usize>>,
}

/// For a model with these `faults`, of which there is at least one. It may go on from an `earlier` repair of others.
pub fn search(
    examiner: &Examiner,
    faults: &[Fault],
    earlier: Option<&Candidate>,
    observer: &mut dyn FnMut(usize),
) -> Result<Searched, Error> {
    let (trials, (waiting, seen, periodic, stuck)) = (Trials::new(examiner, observer), Default::default());
    let found = Searched { stubborn: faults[0].query, fewest_open: usize::MAX, ..Searched::default() };
    let mut search = Search { trials, waiting, seen, periodic, stuck, found };
    faults.iter().for_each(|fault| search.note_periods(fault));
    let candidate = earlier.cloned().unwrap_or_default();
    let (cost, before) = (examiner.knobs.cost(&candidate), Lineage::default());
    let start = Step { candidate, cost, knob: Knob::new(), amount: 0, before, is_guess: false };
    match earlier {
        Some(_) => search.waiting.push(start),
        None => search.expand(&start, &faults[0]),
    }

    let (mut turn, mut last_turn) = (0, usize::MAX);
    while turn < last_turn && !examiner.checks.is_time_up() && (!search.waiting.is_empty() || search.guess())
    {
        search.take(turn)?;
        turn += 1;
        if earlier.is_some() || search.found.best.is_some() {
            last_turn = last_turn.min(turn + SECOND_THOUGHTS);
        }
    }
    let Search { trials, waiting, mut found, .. } = search;
    waiting.iter().for_each(|step| found.leave_undecided(step.cost, OUT_OF_TIME));
    Ok(Searched { candidates: trials.count(), ..found })
}

impl Searched {
    fn leave_open(&mut self, cost: Cost) {
        self.fewest_open = self.fewest_open.min(cost.changes);
    }

    fn leave_undecided(&mut self, cost: Cost, reason: &str) {
        self.leave_open(cost);
        self.doubt.get_or_insert_with(|| reason.to_owned());
    }
}

impl Search<'_> {
    fn take(&mut self, turn: usize) -> Result<(), Error> {
        let order = self.order(turn);
        let mut next = order.iter().map(|&position| self.waiting[position].candidate.clone());
        let finding = self.trials.finding(&next.next().unwrap_or_default(), next)?;
        let step = self.waiting.remove(order[0]);
        match finding {
            Finding::Repair(outcomes) => {
                let repair = Verified::shrunk(step.candidate, outcomes, &mut self.trials)?;
                let cost = self.trials.examiner.knobs.cost(&repair.candidate);
                self.found.leave_open(cost);
                self.waiting
                    .extract_if(.., |step| step.cost >= cost)
                    .for_each(|step| self.found.leave_open(step.cost));
                self.found.best = Some(repair);
            }
            Finding::Short(fault)
                if step.is_guess && (self.rank(fault.query), fault.reached) <= step.before.reached => {}
            Finding::Short(fault) => self.expand(&step, &fault),
            Finding::Harmful(_) if step.is_guess => {}
            Finding::Harmful(harm) => {
                let Step { candidate, knob, amount, before, .. } = step;
                self.offer(&turned(&candidate, &knob, -amount), &knob, amount / 2, &before, false);
                self.found.harmful.push((candidate, harm));
            }
            Finding::Unknown(reason) => self.found.leave_undecided(step.cost, &reason),
        }
        Ok(())
    }

    /// The positions of the waiting steps, as they would be taken from this `turn` on. Each comes twice.
    fn order(&self, turn: usize) -> Vec<usize> {
        let mut cheapest = Vec::from_iter(0..self.waiting.len());
        // A suspect repair is better than none, so it does not wait for all the others.
        let best = self.best_cost();
        cheapest.sort_by_key(|&position| {
            let mut cost = self.waiting[position].cost;
            cost.is_suspect &= best.is_some();
            cost
        });
        let mut furthest = cheapest.clone();
        if best.is_none_or(|best| best.is_suspect) {
            furthest.sort_by_key(|&position| {
                let Step { cost, before, .. } = &self.waiting[position];
                (cost.is_suspect && best.is_some(), Reverse((before.reached, before.length)))
            });
        }
        let pairs = cheapest.into_iter().zip(furthest);
        pairs
            .flat_map(|(one, other)| if turn.is_multiple_of(2) { [one, other] } else { [other, one] })
            .collect()
    }

    /// Offers the successors of a `step` that has left this `fault`.
    fn expand(&mut self, step: &Step, fault: &Fault) {
        let (knobs, rank) = (self.trials.examiner.knobs, self.rank(fault.query));
        self.note_periods(fault);

        // A bound off the cycle mostly just puts the failure off. So each is tried to its end, but not with the others.
        let cycle: BTreeSet<_> = fault.recurring().flat_map(|used| used.bounds.iter().copied()).collect();
        let is_back = step.before.cycles.contains(&cycle);
        let is_promising = |knob: &&Knob| {
            !is_back || **knob == step.knob || cycle.iter().any(|&bound| knobs.slope(knob, bound) != 0.0)
        };
        let mut lineage = step.before.clone();
        (lineage.reached, lineage.length) = ((rank, fault.reached), lineage.length + 1);
        lineage.cycles.extend((!is_back && !cycle.is_empty()).then(|| cycle.clone()));
        if lineage.length == 1 || rank > self.rank(self.found.stubborn) {
            self.found.stubborn = fault.query;
            self.stuck = Some((step.candidate.clone(), fault.clone(), lineage.clone()));
        }

        for knob in knobs.all.iter().filter(is_promising) {
            for needed in fault.turns(knobs, knob) {
                let retimed = self.retimed(knob);
                if retimed.is_empty() {
                    self.turn_further(&step.candidate, knob, needed, &lineage);
                }
                self.found.periods.extend(retimed);
            }
        }
    }

    /// Whether there was a guess to offer.
    fn guess(&mut self) -> bool {
        let Examiner { knobs, checks, .. } = self.trials.examiner;
        if let Some((from, fault, lineage)) = self.stuck.take().filter(|_| self.found.best.is_none()) {
            let margin = checks.request.margin;
            let unit = (2 * i64::from(*margin.numer()) - 1) / i64::from(*margin.denom()) + 1;
            for knob in knobs.on_clocks_of(fault.uses.iter().flat_map(|used| used.bounds.iter().copied())) {
                if self.retimed(knob).is_empty() {
                    GUESSES.iter().for_each(|times| self.offer(&from, knob, times * unit, &lineage, true));
                }
            }
        }
        !self.waiting.is_empty()
    }

    /// A knob that is called for again goes twice as far, so that one which never helps soon gets to its end: well
    /// beyond every bound of the model. No number is turned back.
    fn turn_further(&mut self, candidate: &Candidate, knob: &Knob, needed: i64, lineage: &Lineage) {
        let largest = self.trials.examiner.knobs.bounds.iter().map(|bound| bound.value.abs()).max();
        let can_go_on = |so_far: &i64| {
            (0..=2 * largest.unwrap_or(0) + needed.abs()).contains(&(so_far * needed.signum()))
        };
        if knob.iter().filter_map(|number| candidate.get(number)).all(can_go_on) {
            let amount =
                std::cmp::max_by_key(needed, room(candidate, knob).unwrap_or(0), |amount| amount.abs());
            self.offer(candidate, knob, amount, lineage, false);
        }
    }

    fn offer(&mut self, from: &Candidate, knob: &Knob, amount: i64, lineage: &Lineage, is_guess: bool) {
        let candidate = turned(from, knob, amount);
        let cost = self.trials.examiner.knobs.cost(&candidate);
        if amount == 0 || candidate.is_empty() || !self.seen.insert(candidate.clone()) {
            return;
        }
        if self.best_cost().is_none_or(|best| cost < best) {
            self.waiting.push(Step {
                candidate,
                cost,
                knob: knob.clone(),
                amount,
                before: lineage.clone(),
                is_guess,
            });
        } else {
            self.found.leave_open(cost);
        }
    }

    fn best_cost(&self) -> Option<Cost> {
        self.found.best.as_ref().map(|best| self.trials.examiner.knobs.cost(&best.candidate))
    }

    fn rank(&self, query: usize) -> usize {
        self.trials.examiner.order.iter().position(|&other| other == query).unwrap_or(0)
    }

    /// The clocks whose periods the `knob` would change, although it may not.
    fn retimed(&self, knob: &Knob) -> Vec<String> {
        let knobs = self.trials.examiner.knobs;
        let is_moved = |bound| knobs.slope(knob, bound) != 0.0;
        let retimed = self.periodic.iter().filter(|(bound, _)| knobs.timers.moves(**bound, is_moved));
        retimed.map(|(_, clock)| clock.clone()).collect()
    }

    fn note_periods(&mut self, fault: &Fault) {
        for used in fault.recurring().filter(|_| !self.trials.examiner.checks.request.changes_periods) {
            self.periodic.extend(used.bounds.iter().map(|&bound| (bound, used.clock.clone())));
        }
    }
}
