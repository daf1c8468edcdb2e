//! The search, guided by counterexamples.
//!
//! A candidate that falls short has a witness. Its successors each turn one knob far enough to rule that witness out.
//! One that does harm is tried again with half the turn, which leaves the rest to other knobs. Two orders take turns:
//! the candidate that has got furthest, which soon mends many independent faults, and the cheapest. Once there is a
//! repair, only cheaper candidates are left.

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
    /// The cheapest candidate that was not decided, and why.
    pub doubt: Option<(Cost, String)>,
}

struct Search<'a> {
    trials: Trials<'a>,
    waiting: Vec<Step>,
    seen: BTreeSet<Candidate>,
    /// The bounds along which some error has added up, with their clocks.
    periodic: BTreeMap<usize, String>,
    found: Searched,
}

/// A candidate, and how it came about.
struct Step {
    candidate: Candidate,
    cost: Cost,
    knob: Knob,
    amount: i64,
    before: Lineage,
}

/// Of the candidates that lead to a step.
#[derive(Clone, Default)]
struct Lineage {
    /// How many queries the last had mended, the margin of the next one, and how many there are.
    progress: (usize, Delta, usize),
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
    let (trials, (waiting, seen, periodic)) = (Trials::new(examiner, observer), Default::default());
    let found = Searched { stubborn: faults[0].query, ..Searched::default() };
    let mut search = Search { trials, waiting, seen, periodic, found };
    faults.iter().for_each(|fault| search.note_periods(fault));
    let candidate = earlier.cloned().unwrap_or_default();
    let (cost, before) = (examiner.knobs.cost(&candidate), Lineage::default());
    let start = Step { candidate, cost, knob: Knob::new(), amount: 0, before };
    match earlier {
        Some(_) => search.waiting.push(start),
        None => search.expand(&start, &faults[0]),
    }

    let (mut turn, mut last_turn) = (0, usize::MAX);
    while !search.waiting.is_empty() && turn < last_turn && !examiner.checks.is_time_up() {
        search.take(turn)?;
        turn += 1;
        if earlier.is_some() || search.found.best.is_some() {
            last_turn = last_turn.min(turn + SECOND_THOUGHTS);
        }
    }
    let untried = search.waiting.iter().map(|step| (step.cost, OUT_OF_TIME.to_owned()));
    let doubt = untried.chain(search.found.doubt).min();
    Ok(Searched { candidates: search.trials.count(), doubt, ..search.found })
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
                self.waiting.retain(|step| step.cost < cost);
                self.found.best = Some(repair);
            }
            Finding::Short(fault) => self.expand(&step, &fault),
            Finding::Harmful(harm) => {
                let Step { candidate, knob, amount, before, .. } = step;
                self.offer(&turned(&candidate, &knob, -amount), &knob, amount / 2, &before);
                self.found.harmful.push((candidate, harm));
            }
            Finding::Unknown(reason) => {
                self.found.doubt = self.found.doubt.take().into_iter().chain([(step.cost, reason)]).min();
            }
        }
        Ok(())
    }

    /// The positions of the waiting steps, as they would be taken from this `turn` on. Each comes twice.
    fn order(&self, turn: usize) -> Vec<usize> {
        let mut cheapest = Vec::from_iter(0..self.waiting.len());
        cheapest.sort_by_key(|&position| self.waiting[position].cost);
        let mut furthest = cheapest.clone();
        if self.found.best.is_none() {
            furthest.sort_by_key(|&position| Reverse(self.waiting[position].before.progress));
        }
        let pairs = cheapest.into_iter().zip(furthest);
        pairs
            .flat_map(|(one, other)| if turn.is_multiple_of(2) { [one, other] } else { [other, one] })
            .collect()
    }

    /// Offers the successors of a `step` that has left this `fault`.
    fn expand(&mut self, step: &Step, fault: &Fault) {
        let Examiner { knobs, order, .. } = self.trials.examiner;
        let rank = |query| order.iter().position(|&other| other == query).unwrap_or(0);
        self.found.stubborn = std::cmp::max_by_key(self.found.stubborn, fault.query, |&query| rank(query));
        self.note_periods(fault);

        // A bound off the cycle mostly just puts the failure off. So each is tried to its end, but not with the others.
        let cycle: BTreeSet<_> = fault.recurring().flat_map(|used| used.bounds.iter().copied()).collect();
        let is_back = step.before.cycles.contains(&cycle);
        let is_promising = |knob: &&Knob| {
            !is_back || **knob == step.knob || cycle.iter().any(|&bound| knobs.slope(knob, bound) != 0.0)
        };
        let mut lineage = step.before.clone();
        lineage.progress = (rank(fault.query), fault.reached, lineage.progress.2 + 1);
        lineage.cycles.extend((!is_back && !cycle.is_empty()).then(|| cycle.clone()));

        for knob in knobs.all.iter().filter(is_promising) {
            for needed in fault.turns(knobs, knob) {
                let retimed = self.periodic.iter().filter(|(bound, _)| knobs.retimes(knob, **bound));
                let retimed: Vec<_> = retimed.map(|(_, clock)| clock.clone()).collect();
                if retimed.is_empty() {
                    self.turn_further(&step.candidate, knob, needed, &lineage);
                }
                self.found.periods.extend(retimed);
            }
        }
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
            self.offer(candidate, knob, amount, lineage);
        }
    }

    fn offer(&mut self, from: &Candidate, knob: &Knob, amount: i64, lineage: &Lineage) {
        let (knobs, candidate) = (self.trials.examiner.knobs, turned(from, knob, amount));
        let cost = knobs.cost(&candidate);
        let is_cheaper = self.found.best.as_ref().is_none_or(|best| cost < knobs.cost(&best.candidate));
        if amount != 0 && is_cheaper && self.seen.insert(candidate.clone()) {
            self.waiting.push(Step { candidate, cost, knob: knob.clone(), amount, before: lineage.clone() });
        }
    }

    fn note_periods(&mut self, fault: &Fault) {
        for used in fault.recurring().filter(|_| !self.trials.examiner.checks.request.changes_periods) {
            self.periodic.extend(used.bounds.iter().map(|&bound| (bound, used.clock.clone())));
        }
    }
}
