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
use crate::trial::Finding;
use crate::trials::Trials;

/// So many more candidates may look for a cheaper repair than the first.
const SECOND_THOUGHTS: usize = 64;

pub struct Search<'a> {
    pub trials: Trials<'a>,
    waiting: Vec<Step<'a>>,
    seen: BTreeSet<Candidate>,
    /// The bounds that a witness has gone through again and again, with their clocks.
    recurring: BTreeMap<usize, String>,
    /// The clocks of those whose timers would have been moved, if periods could change.
    pub periods: BTreeSet<String>,
    /// The last query in the examiner's order that has been the first to fall short.
    pub stubborn: usize,
    pub harmful: Vec<(Candidate, Harm)>,
    /// The cheapest candidate that could not be decided, and why.
    pub undecided: Option<(Cost, String)>,
    pub best: Option<Verified>,
}

/// A candidate, and how it came about.
#[derive(Clone)]
struct Step<'a> {
    candidate: Candidate,
    cost: Cost,
    knob: &'a Knob,
    amount: i64,
    /// Of the candidate before it: the queries that it had mended, the margin of the next, and the steps to it.
    progress: (usize, Delta, usize),
}

impl<'a> Search<'a> {
    /// From the `faults` of the model as it is. There is at least one.
    pub fn run(trials: Trials<'a>, faults: &[Fault]) -> Result<Self, Error> {
        let (waiting, seen, recurring, periods, harmful) = Default::default();
        let stubborn = faults[0].query;
        let mut search = Self {
            trials,
            waiting,
            seen,
            recurring,
            periods,
            stubborn,
            harmful,
            undecided: None,
            best: None,
        };
        faults.iter().for_each(|fault| search.note_recurring(fault));
        search.expand(&Candidate::new(), &faults[0], 0);

        let (mut turn, mut last_turn) = (0, usize::MAX);
        while !search.waiting.is_empty() && turn < last_turn && !search.trials.examiner.checks.is_time_up() {
            search.take(turn)?;
            turn += 1;
            if search.best.is_some() {
                last_turn = last_turn.min(turn + SECOND_THOUGHTS);
            }
        }
        Ok(search)
    }

    /// Why some candidate with fewer than so many `changes` is still in doubt, if one is.
    pub fn doubt(&self, changes: usize) -> Option<&str> {
        let undecided = self.undecided.as_ref().filter(|(cost, _)| cost.changes < changes);
        let is_waiting = self.waiting.iter().any(|step| step.cost.changes < changes);
        is_waiting.then_some(OUT_OF_TIME).or(undecided.map(|(_, reason)| reason.as_str()))
    }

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
                self.best = Some(repair);
            }
            Finding::Short(fault) => self.expand(&step.candidate, &fault, step.progress.2 + 1),
            Finding::Harmful(harm) => {
                self.offer(
                    &turned(&step.candidate, step.knob, -step.amount),
                    step.knob,
                    step.amount / 2,
                    step.progress,
                );
                self.harmful.push((step.candidate, harm));
            }
            Finding::Unknown(reason) => {
                self.undecided = self.undecided.take().into_iter().chain([(step.cost, reason)]).min()
            }
        }
        Ok(())
    }

    /// The positions of the waiting steps, as they would be taken from this `turn` on. Some come twice.
    fn order(&self, turn: usize) -> Vec<usize> {
        let mut cheapest = Vec::from_iter(0..self.waiting.len());
        cheapest.sort_by_key(|&position| self.waiting[position].cost);
        let mut furthest = cheapest.clone();
        if self.best.is_none() {
            furthest.sort_by_key(|&position| Reverse(self.waiting[position].progress));
        }
        let pairs = cheapest.into_iter().zip(furthest);
        pairs
            .flat_map(|(one, other)| if turn.is_multiple_of(2) { [one, other] } else { [other, one] })
            .collect()
    }

    fn expand(&mut self, candidate: &Candidate, fault: &Fault, depth: usize) {
        let examiner = self.trials.examiner;
        let (knobs, rank) = (examiner.knobs, |query| examiner.order.iter().position(|&other| other == query));
        self.stubborn = std::cmp::max_by_key(self.stubborn, fault.query, |&query| rank(query));
        self.note_recurring(fault);
        let largest = knobs.bounds.iter().map(|bound| bound.value.abs()).max().unwrap_or(0);
        let turns = |knob| fault.turns(knobs, knob).into_iter().map(move |needed| (knob, needed));
        for (knob, needed) in knobs.all.iter().flat_map(turns) {
            let retimed = self.recurring.iter().filter(|(bound, _)| knobs.retimes(knob, **bound));
            let retimed: Vec<_> = retimed.map(|(_, clock)| clock.clone()).collect();
            // A knob that is called for again is turned twice as far, so that one which never helps soon reaches its end.
            let amount = needed.signum() * needed.abs().max(room(candidate, knob).map_or(0, i64::abs));
            let is_spent = |so_far: &i64| {
                so_far.signum() != amount.signum() || so_far.abs() > 2 * largest + needed.abs()
            };
            if retimed.is_empty() && !knob.iter().filter_map(|number| candidate.get(number)).any(is_spent) {
                self.offer(candidate, knob, amount, (rank(fault.query).unwrap_or(0), fault.reached, depth));
            }
            self.periods.extend(retimed);
        }
    }

    fn offer(&mut self, before: &Candidate, knob: &'a Knob, amount: i64, progress: (usize, Delta, usize)) {
        let (knobs, candidate) = (self.trials.examiner.knobs, turned(before, knob, amount));
        let cost = knobs.cost(&candidate);
        let is_cheaper = self.best.as_ref().is_none_or(|best| cost < knobs.cost(&best.candidate));
        if amount != 0 && is_cheaper && self.seen.insert(candidate.clone()) {
            self.waiting.push(Step { candidate, cost, knob, amount, progress });
        }
    }

    fn note_recurring(&mut self, fault: &Fault) {
        for used in fault.recurring().filter(|_| !self.trials.examiner.checks.request.changes_periods) {
            self.recurring.extend(used.bounds.iter().map(|&bound| (bound, used.clock.clone())));
        }
    }
}
