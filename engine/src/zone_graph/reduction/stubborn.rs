//! Partial-order reduction where time cannot pass, after Larsen, Mikučionis, Muñiz and Srba ("Urgent Partial Order
//! Reduction for Extended Timed Automata").
//!
//! A *blocker* is a process that stops time: everywhere in the zone, or on the *deadline* where its invariant runs out.
//! A *stubborn* set of processes holds a blocker, and the others can do nothing before time passes that enables, disables
//! or fails to commute with a next step of its own. It also has a *key*: a transition that is enabled all along the
//! deadline, that the goal cannot see, and that cannot be repeated in no time. Then a transition that is possible only on
//! the deadline, and only among the others, is not needed:
//!
//! - If a run from there moves the set, no time has passed until it does, and that step can be taken first.
//! - If it does not, no time passes at all, and the key can go before it. The goal or the fault is still reached, and the
//!   run was not to a deadlock, for the key stayed enabled. Keys cannot be put in front for ever, since none repeats.
//!
//! Where L and U are apart, a deadlock may lie only among the valuations that the zone stands in for. They are on the
//! deadline whenever their stand-ins are, so it is enough that the key is enabled for them too.
//!
//! A fault in a guard needs no step to be taken, so an edge that may have a part in one counts as a next step in any case.
//!
//! The paper reduces only zones that lie on the deadline as a whole. To reduce the step onto it as well saves a factor of
//! the number of processes.
//!
//! The argument is for one network with fixed bounds, so it is not used in the limit.

use driftzone_dbm::{Bound, Clock, Constraint, Entry};
use driftzone_model::{EdgeId, Predicate};
use smallvec::SmallVec;

use super::conflicts::Conflicts;
use super::deadline::Deadline;
use super::interference::Interference;
use crate::semantics::{Atom, Detail, Problem, RunError, Scale};
use crate::zone_graph::ZoneGraph;

/// Looking for a set is paid from a credit, so a model that has none loses next to nothing. An expansion earns one. A
/// glance at the guards costs this,
const GLANCE: i64 = 4;
/// and a look at the deadlines this. To skip k transitions earns k² looks, for they would have come in every order.
const LOOK: i64 = 64;
const FIRST_CREDIT: i64 = 1 << 13;
const MOST_CREDIT: i64 = 1 << 22;

/// What one searcher keeps from state to state.
pub struct Stubborn {
    credit: i64,
    possible: Vec<Possible>,
}

/// A choice whose guard the zone admits.
struct Possible {
    choice: usize,
    lower_bounds: SmallVec<[Constraint; 2]>,
}

impl Stubborn {
    /// `None` where the argument does not hold.
    pub fn new(problem: &Problem, scale: Scale) -> Option<Box<Self>> {
        fn denies_deadlock(predicate: &Predicate) -> bool {
            match predicate {
                Predicate::All(parts) | Predicate::Any(parts) => parts.iter().any(denies_deadlock),
                _ => matches!(predicate, Predicate::Deadlock(false)),
            }
        }
        let (network, focus) = (&*problem.network, &problem.focus);
        let is_plain = !scale.is_limit && focus.detail == Detail::Transitions && focus.ignored.is_empty();
        let is_entangled = network.features.priorities
            || network.features.open_channels
            || problem.has_timed_conditions()
            || problem.has_stopwatches()
            || network.before_update.is_some()
            || network.after_update.is_some();
        let is_reachability = problem.measures.is_empty() && !denies_deadlock(&problem.goal);
        (focus.reduces && !focus.keeps_orders && is_plain && !is_entangled && is_reachability)
            .then(|| Box::new(Self { credit: FIRST_CREDIT, possible: Vec::new() }))
    }
}

impl<E: Entry> ZoneGraph<'_, E> {
    /// Drops the choices that a stubborn set makes needless from those that are `kept`. Returns whether there are any.
    #[inline]
    pub(super) fn keep_stubborn(&mut self, kept: &mut Vec<usize>) -> bool {
        let can_pay = |stubborn: &mut Box<Stubborn>| {
            stubborn.credit += 1;
            stubborn.credit > 0
        };
        let Some(mut stubborn) = self.stubborn.take_if(can_pay) else { return false };
        let (Stubborn { credit, possible }, mut skipped) = (&mut *stubborn, 0);
        *credit -= GLANCE;
        // A fault is for the whole expansion to meet.
        if self.find_possible(possible).is_ok() {
            kept.clear();
            kept.extend(possible.iter().map(|possible| possible.choice));
            if kept.len() > 1 && self.keep_fewest(possible, kept).is_ok() {
                skipped = (possible.len() - kept.len()).min(1 << 16) as i64;
                *credit = MOST_CREDIT.min(*credit + LOOK * (skipped * skipped - i64::from(skipped == 0)));
            }
        }
        self.stubborn = Some(stubborn);
        skipped > 0
    }

    fn find_possible(&mut self, possible: &mut Vec<Possible>) -> Result<(), RunError> {
        let (source, scale) = (&self.source, self.abstraction.scale);
        possible.clear();
        for choice in 0..self.choices.len() {
            self.stepper.guard_of(&self.choices, choice, &source.state, &mut self.guard)?;
            let guard = self.guard.iter().map(|atom| source.frame.constraint(atom, scale.bound(atom)));
            if guard.clone().all(|constraint| source.zone.admits(constraint)) {
                possible.push(Possible {
                    choice,
                    lower_bounds: guard.filter(|constraint| constraint.left == Clock::ZERO).collect(),
                });
            }
        }
        Ok(())
    }

    /// Of the `possible` choices, keeps those of the deadline that needs `fewest`.
    fn keep_fewest(&mut self, possible: &[Possible], fewest: &mut Vec<usize>) -> Result<(), RunError> {
        let (deadlines, problem, abstraction) = (self.deadlines()?, self.problem, self.abstraction);
        let (network, source, choices, stepper) =
            (&*problem.network, &self.source, &self.choices, &mut self.stepper);
        let needed = |deadline: &Deadline, is_member: &dyn Fn(usize) -> bool| {
            let is_needed = |Possible { choice, lower_bounds }: &&Possible| {
                choices.edges(*choice).iter().any(|&edge| is_member(network.edge(edge).process.index()))
                    || !deadline.confines(&source.zone, lower_bounds)
            };
            Vec::from_iter(possible.iter().filter(is_needed).map(|possible| possible.choice))
        };
        let mut interference = None;
        for deadline in &deadlines {
            if fewest.len() == 1
                || needed(deadline, &|process| process == deadline.blocker).len() >= fewest.len()
            {
                continue;
            }
            let Some(conflicts) = abstraction.conflicts.get_or_init(|| Conflicts::new(problem, abstraction))
            else {
                break;
            };
            let interference = interference.get_or_insert_with(|| {
                Interference::new(problem, abstraction, conflicts, source, &choices.transitions)
            });
            let Some(is_member) = interference.closure(deadline.blocker) else { continue };
            let needed = needed(deadline, &|process| is_member[process]);
            let is_key = |&choice: &usize| {
                let is_own = |&edge: &EdgeId| {
                    is_member[network.edge(edge).process.index()] && !conflicts.edges[edge.index()].is_visible
                };
                let happens_once = |&edge: &EdgeId| !conflicts.onward(network, abstraction, edge).repeats;
                let is_implied = |atom: &Atom| {
                    let own = source.frame.constraint(atom, abstraction.scale.bound(atom));
                    let failure = source.frame.simulated(&atom.negated(), own.negated().bound);
                    match problem.focus.is_one_sided {
                        true => {
                            atom.is_upper() && source.frame.ceilings.get(own.left) <= own.bound
                                || failure.bound != Bound::INFINITY
                                    && deadline.implies(&source.zone, failure.negated())
                        }
                        false => deadline.implies(&source.zone, own),
                    }
                };
                let mut enabled = || {
                    stepper
                        .stay(&source.state)
                        .and_then(|stay| stepper.enabled(&source.state, &stay, &choices.transitions, choice))
                };
                choices.edges(choice).iter().all(is_own)
                    && choices.edges(choice).iter().any(happens_once)
                    && enabled().is_ok_and(|enabled| enabled.holds(&is_implied))
            };
            if needed.len() < fewest.len() && needed.iter().any(is_key) {
                *fewest = needed;
            }
        }
        Ok(())
    }
}
