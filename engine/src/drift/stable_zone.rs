//! The stable zone of one cycle σ: what repeating σ for ever adds to the limit semantics.
//!
//! If σ resets every clock, then from any zone that meets νPre_σ all of νPost_σ is reachable with an arbitrarily
//! small error (Jaubert and Reynier, "Quantitative Robustness Analysis of Flat Timed Automata", Lemma 3). The
//! lemma is for loosened bounds. Drift has the same limit where every cycle resets every clock (De Wulf, Doyen,
//! Markey and Raskin, "Robustness and Implementability of Timed Automata"). But it needs time to act, so σ must
//! also be able to take time within its fixpoints.
//!
//! A clock that σ does not reset only grows. If σ has no upper bound on it, each test of it that has held once
//! holds in all later rounds, so the lemma applies to the other clocks. Since σ takes time, enough rounds carry
//! the clock above its largest constant, where no guard tells one value from another. The stable zone has it
//! there. Failing either condition, σ has no such zone, and can at most [creep](Cycle::creep).

use driftzone_dbm::{Bound, Clock, Constraint, Zone};

use crate::semantics::Step;
use crate::zone_graph::Exact;

/// The fixpoints of one cycle. They do not depend on the zone from which it is entered.
#[derive(Debug)]
pub struct Cycle {
    /// Per clock, whether the cycle resets it.
    is_reset: Vec<bool>,
    /// νPre and νPost, if the cycle can take time for ever.
    stable: Option<(Zone, Zone)>,
    /// Where the cycle can be taken in no time, if it could also let a little pass.
    instant: Option<Zone>,
}

impl Cycle {
    /// `largest` has each clock's largest constant. The cycle creeps if time can pass in it under `creeps_under`.
    pub fn new(exact: Exact, steps: &[Step], largest: &[i64], creeps_under: Exact) -> Self {
        let mut is_reset = vec![false; largest.len()];
        steps.iter().flat_map(|step| &step.resets).for_each(|reset| is_reset[reset.clock.index()] = true);
        let mut cycle = Self { is_reset, stable: None, instant: None };
        cycle.stable = cycle.fixpoints(exact, steps, largest);
        let clocks = largest.len() - 1;
        // Time that passes in a round counts only if the next round can follow it.
        let lets_time_pass = || {
            let again = creeps_under.pre(Zone::universe(clocks), steps);
            let zones = instant_zone(creeps_under, steps, clocks).zip(again);
            zones.is_some_and(|(instant, again)| takes_time(creeps_under, steps, &instant, &again))
        };
        if cycle.is_reset[1..].contains(&false) && lets_time_pass() {
            cycle.instant = instant_zone(exact, steps, clocks);
        }
        cycle
    }

    /// Zones that are reachable in the limit if `entered` is.
    pub fn accelerate(&self, entered: &Zone) -> impl Iterator<Item = Zone> {
        let stable = self.stable.as_ref().filter(|(pre, _)| pre.intersect(entered).is_some());
        stable.map(|(_, post)| post.clone()).into_iter().chain(self.creep(entered))
    }

    /// Each round lets some δ pass. The clocks that are reset never get further than that from their exact
    /// values, while the others advance together for as long as the cycle admits them.
    fn creep(&self, entered: &Zone) -> Option<Zone> {
        let instant = self.instant.as_ref()?;
        let mut zone = instant.intersect(entered)?;
        zone.up_only(|clock| !self.is_reset[clock.0 as usize]);
        zone.intersect(instant)
    }

    fn fixpoints(&self, exact: Exact, steps: &[Step], largest: &[i64]) -> Option<(Zone, Zone)> {
        let mut atoms = steps.iter().flat_map(|step| step.guard.iter().chain(&step.stay.invariant));
        if atoms.any(|atom| atom.left.0 != 0 && !self.is_reset[atom.left.index()]) {
            return None;
        }
        let universe = Zone::universe(largest.len() - 1);
        let idle: Vec<Clock> = universe.clocks().filter(|clock| !self.is_reset[clock.0 as usize]).collect();
        let pre = greatest_fixpoint(&universe, |zone| exact.pre(zone, steps))?;
        let mut post = greatest_fixpoint(&universe, |zone| {
            let mut zone = exact.post(zone, steps)?;
            idle.iter().for_each(|&clock| zone.free(clock));
            Some(zone)
        })?;
        let beyond = |clock: Clock| Constraint::lower(clock, Bound::at_most(-largest[clock.0 as usize] - 1));
        let is_stable = idle.iter().all(|&clock| post.constrain(beyond(clock)))
            && takes_time(exact, steps, &pre.intersect(&post)?, &pre);
        is_stable.then_some((pre, post))
    }
}

/// Whether exact clocks can repeat `steps` for ever from some valuation of `zone`.
pub fn can_repeat(exact: Exact, steps: &[Step], zone: &Zone) -> bool {
    let for_ever = greatest_fixpoint(&Zone::universe(zone.clocks().len()), |zone| exact.pre(zone, steps));
    for_ever.is_some_and(|start| start.intersect(zone).is_some())
}

/// Iterates from `universe`. By Jaubert and Reynier's Lemma 2, what has not settled after as many rounds
/// as the matrix has entries is going to be empty.
fn greatest_fixpoint(universe: &Zone, round: impl Fn(Zone) -> Option<Zone>) -> Option<Zone> {
    let mut zone = universe.clone();
    for _ in 0..=(universe.clocks().count() + 1).pow(2) {
        let next = round(zone.clone())?;
        if next == zone {
            return Some(zone);
        }
        zone = next;
    }
    None
}

/// Whether some round from `start` has a positive duration and ends in `end`.
fn takes_time(exact: Exact, steps: &[Step], start: &Zone, end: &Zone) -> bool {
    let Some((after, timer)) = exact.timed_post(start, steps) else { return false };
    after.restrict(end.constraints()).is_some_and(|after| after.bound(timer, Clock::ZERO) > Bound::ZERO)
}

/// The valuations that one round without any delay leads back to.
fn instant_zone(exact: Exact, steps: &[Step], clocks: usize) -> Option<Zone> {
    let mut zone = Zone::universe(clocks);
    // The first round gives the clocks that are reset the values that they have in every later one.
    steps.iter().chain(steps).all(|step| exact.fire(&mut zone, step)).then_some(zone)
}
