//! One search from the initial states to its end, with a round of stable zones whenever zones have grown too
//! wide.
//!
//! Widths, limits and samples only steer. The search is *complete* when no state waits and none is parked. Every
//! state that the loosened bounds can reach is then covered, for seeds and joins only add states and a parked one
//! is never dropped; and those bounds have every run of a small enough drift.

use super::exhaustive::stable_zones_everywhere;
use super::{Completion, Conclusion, TOO_WIDE};
use crate::drift::{Dealer, Seeds};
use crate::options::{Delta, StableZones};
use crate::search::{Context, Event, Halt, Precision, Record, ShardedSearch, Statistics, Trail};
use crate::semantics::{Detail, Error, Join, Problem, Scale, Seed, SeedPath};
use crate::witness::{Claim, Witness};

const FIRST_WIDTH_LIMIT: i64 = 4;
/// A trial examines only so many parked zones in a round. It gives up if one of them has a stable zone,
const TRIAL_SAMPLE: usize = 1;
/// if the width limit passes this,
const WIDEST_TRIAL: i64 = 512;
/// or if over so many zones are parked for each unit of the limit: errors then add up on a broad front.
const BROADEST_TRIAL: u64 = 8;
/// Parked zones per host before a round. It doubles after each round that adds nothing.
const FIRST_QUOTA: u64 = 8;
/// Per history and round. Up to here, it grows with the width limit.
const MOST_CYCLES: usize = 256;

pub fn search_in_rounds(
    context: &mut Context,
    problem: &Problem,
    precision: Precision,
    scale: Scale,
    is_trial: bool,
) -> Result<Conclusion, Halt> {
    let search = ShardedSearch::start(context, problem, precision, scale)?;
    let (seeds, dealer) = (Seeds::new(&problem.network), Dealer::new(search.counts.len()));
    let mut rounds = Rounds { context, problem, scale, search, seeds, dealer };
    let conclusion = rounds.run(is_trial);

    let Rounds { search, seeds, dealer, .. } = rounds;
    context.record(Statistics::of(&search.counts, seeds.stable_zones()).with_calls(&dealer.loads));
    conclusion
}

struct Rounds<'a, 'c> {
    context: &'a mut Context<'c>,
    problem: &'a Problem,
    scale: Scale,
    search: ShardedSearch,
    seeds: Seeds,
    dealer: Dealer,
}

impl Rounds<'_, '_> {
    fn run(&mut self, is_trial: bool) -> Result<Conclusion, Halt> {
        let (mut quota, mut new_seeds) = (FIRST_QUOTA, self.seeds.initial.clone());
        if self.scale.is_limit && self.context.options.stable_zones == StableZones::Exhaustive {
            new_seeds.extend(stable_zones_everywhere(
                self.context,
                self.problem,
                &mut self.seeds,
                &mut self.dealer,
            )?);
        }
        let may_grow = self.scale.is_limit && self.problem.focus.join != Join::Always;
        let mut width_limit = may_grow.then_some(FIRST_WIDTH_LIMIT);
        loop {
            self.search.resume(self.context.cluster, new_seeds, width_limit, quota)?;
            let (mut sample, is_quiescent) =
                match self.search.wait(self.context, self.seeds.stable_zones())? {
                    Event::Parked { sample, is_quiescent } => (sample, is_quiescent),
                    Event::Found(trail) => {
                        // A search that measures ends early only at a fault.
                        let claim =
                            if self.problem.measures.is_empty() { Claim::Goal(None) } else { Claim::Fault };
                        return Ok(Conclusion::Found(self.witness(trail, claim)?));
                    }
                    Event::Complete { has_grazed, records } => {
                        return Ok(self.complete(has_grazed, &records, width_limit.unwrap_or(0) / 2)?);
                    }
                };
            let limit =
                width_limit.ok_or_else(|| Error::Cluster("a host parked a zone unasked".to_owned()))?;
            sample.truncate(if is_trial { TRIAL_SAMPLE } else { usize::MAX });
            new_seeds = self.round(&sample, MOST_CYCLES.min(limit as usize))?;
            tracing::debug!(
                limit,
                parked = sample.len(),
                added = new_seeds.len(),
                is_quiescent,
                "round of stable zones"
            );
            if is_trial && (!new_seeds.is_empty() || self.is_beyond_a_trial(limit)) {
                return Err(Halt::Stuck("errors add up"));
            }
            if !new_seeds.is_empty() {
                quota = FIRST_QUOTA;
            } else if !is_quiescent {
                quota = quota.saturating_mul(2);
            } else if limit < self.scale.unit / 8 {
                (width_limit, quota) = (Some(limit * 2), FIRST_QUOTA);
                self.seeds.forget_zones();
            } else {
                return Err(Halt::Stuck(TOO_WIDE));
            }
        }
    }

    fn is_beyond_a_trial(&self, width_limit: i64) -> bool {
        width_limit > WIDEST_TRIAL || self.search.total().parked > BROADEST_TRIAL * width_limit as u64
    }

    /// Traces the `parked` zones back, has their cycles examined, and returns the new stable zones.
    fn round(&mut self, parked: &[Trail], most_cycles: usize) -> Result<Vec<Seed>, Error> {
        let paths = self.search.trace_back(self.context.cluster, parked)?;
        let calls = self.dealer.deal(self.problem, self.seeds.histories(&paths), most_cycles)?;
        let zones = self.context.cluster.all_stable_zones(calls)?;
        self.seeds.adopt(&self.problem.network, &paths, zones)
    }

    /// If a zone `has_grazed` the goal, the search's own δ reaches it, although the limit does not.
    fn complete(&mut self, has_grazed: bool, records: &[Record], padding: i64) -> Result<Conclusion, Error> {
        let (Scale { unit, slack, is_closed, is_limit, .. }, problem) = (self.scale, self.problem);
        // What a search knows of readings does not hold of loosened bounds.
        let is_loosened = (is_closed || is_limit) && problem.focus.detail != Detail::Readings;
        let is_safe = is_loosened && !has_grazed && !problem.inspects_on_expansion;
        let mut best = |measure, claim| {
            let best =
                records.iter().filter(|record| record.measure == measure).max_by_key(|record| record.score);
            best.map(|best| Ok((best.score, self.witness(best.trail, claim)?))).transpose()
        };
        let graze = if has_grazed { best(0, Claim::Graze)? } else { None };
        let records = (0..problem.measures.len()).map(|measure| best(measure, Claim::Goal(None)));
        Ok(Conclusion::Complete(Box::new(Completion {
            safe_delta: is_safe.then(|| Delta::new(slack as u32, unit as u32)),
            records: records.collect::<Result<_, Error>>()?,
            graze: graze.map(|(_, witness)| witness),
            seeds: self.seeds.clone(),
            padding,
        })))
    }

    /// The whole way from an initial state to the end of `trail`.
    fn witness(&mut self, trail: Trail, claim: Claim) -> Result<Witness, Error> {
        let SeedPath { seed, choices } = self.search.trace_back(self.context.cluster, &[trail])?.remove(0);
        let (start, legs) = self.seeds.legs_to(seed);
        Ok(Witness { start, legs, tail: choices, claim, scale: self.scale })
    }
}
