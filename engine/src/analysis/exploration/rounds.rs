//! One search from the initial states to its end, with a round of stable zones whenever zones have grown too
//! wide.
//!
//! Widths, limits and samples only steer. The search is *complete* when no state waits and none is parked. Every
//! state that the loosened bounds can reach is then covered, for seeds and joins only add states and a parked one
//! is never dropped; and those bounds have every run of a small enough drift.

use serde::{Deserialize, Serialize};

use super::exhaustive::stable_zones_everywhere;
use super::{ADDS_UP, Completion, Conclusion, TOO_WIDE};
use crate::drift::{Dealer, Seeds};
use crate::options::{Delta, Reduction, StableZones};
use crate::search::{Context, Counts, Event, Halt, Pass, ShardedSearch, Statistics, Trail};
use crate::semantics::{Error, Join, Problem, Scale, Seed, SeedPath};
use crate::witness::{Claim, Witness};

const FIRST_WIDTH_LIMIT: i64 = 4;
/// A trial examines only so many parked zones in a round. It gives up if one of them has a stable zone,
const TRIAL_SAMPLE: usize = 1;
/// if the width limit passes this,
const WIDEST_TRIAL: i64 = 2048;
/// or if over so many zones are parked for each unit of the limit: errors then add up on a broad front.
const BROADEST_TRIAL: u64 = 8;
/// Parked zones per host before a round. It doubles after each round that adds nothing.
const FIRST_QUOTA: u64 = 8;
/// Per history and round. Up to here, it grows with the width limit.
const MOST_CYCLES: usize = 256;
/// Under symmetry, one in so many of those is unrolled.
const UNROLLED: usize = 2;

/// How far a search has come, but for what its hosts have.
#[derive(Serialize, Deserialize)]
pub(super) struct Course {
    seeds: Seeds,
    /// The last of those, which the hosts have yet to get.
    new_seeds: Vec<Seed>,
    pub width_limit: Option<i64>,
    quota: u64,
    /// The states that were stored when the limit last rose.
    stored_at_rise: u64,
    /// Only the first can be saved.
    #[serde(skip)]
    pub pass: Pass,
}

pub(super) struct Rounds<'a, 'c> {
    pub context: &'a mut Context<'c>,
    pub problem: &'a Problem,
    pub scale: Scale,
    /// What checkpoints know it by.
    pub key: &'a str,
    pub dealer: Dealer,
    pub search: ShardedSearch,
    pub course: Course,
}

impl Course {
    pub fn new(problem: &Problem, scale: Scale) -> Self {
        let seeds = Seeds::new(&problem.network);
        Self {
            new_seeds: seeds.first_planted(problem),
            seeds,
            width_limit: (scale.is_limit && problem.focus.join != Join::Always).then_some(FIRST_WIDTH_LIMIT),
            quota: FIRST_QUOTA,
            stored_at_rise: 0,
            pass: Pass::Search,
        }
    }
}

impl Rounds<'_, '_> {
    pub fn run(&mut self, is_trial: bool) -> Result<Conclusion, Halt> {
        if self.scale.is_limit
            && self.context.options.stable_zones == StableZones::Exhaustive
            && !self.search.has_seeds()
        {
            let Course { seeds, new_seeds, .. } = &mut self.course;
            new_seeds.extend(stable_zones_everywhere(self.context, self.problem, seeds, &mut self.dealer)?);
        }
        loop {
            self.take_checkpoint()?;
            let Course { seeds, new_seeds, width_limit, quota, pass, .. } = &mut self.course;
            self.search.resume(self.context.cluster, std::mem::take(new_seeds), *width_limit, *quota)?;
            let event = self.search.wait(self.context, seeds.stable_zones(), *pass == Pass::Search)?;
            let needs_a_pass = match event {
                Event::Complete => self.course.pass == Pass::Search && self.problem.window_cell.is_some(),
                // In the later passes, the nodes that are left count as parked.
                Event::Parked { is_quiescent, .. } => self.course.pass != Pass::Search && is_quiescent,
                Event::Found(_) | Event::CheckpointIsDue => false,
            };
            let (mut sample, is_quiescent) = match event {
                _ if needs_a_pass => match self.next_pass()? {
                    Some(lasso) => return Ok(Conclusion::Found(lasso)),
                    None => continue,
                },
                Event::Parked { sample, is_quiescent } => (sample, is_quiescent),
                Event::Found(trail) => {
                    // A search that measures ends early only at a fault.
                    let claim =
                        if self.problem.measures.is_empty() { Claim::Goal(None) } else { Claim::Fault };
                    return Ok(Conclusion::Found(self.witness(trail, claim)?));
                }
                Event::Complete => return self.complete(),
                Event::CheckpointIsDue => continue,
            };
            let limit = self
                .course
                .width_limit
                .ok_or_else(|| Error::Cluster("a host parked a zone unasked".to_owned()))?;
            sample.truncate(if is_trial { TRIAL_SAMPLE } else { usize::MAX });
            self.course.new_seeds = self.round(&sample, MOST_CYCLES.min(limit as usize))?;
            let added = self.course.new_seeds.len();
            tracing::debug!(limit, parked = sample.len(), added, is_quiescent, "round of stable zones");
            self.steer(limit, is_quiescent, is_trial)?;
        }
    }

    /// Of the whole search so far.
    pub fn statistics(&self) -> Statistics {
        let (search, seeds) = (&self.search, &self.course.seeds);
        let mut statistics =
            Statistics::of(&search.counts, seeds.stable_zones()).with_calls(&self.dealer.loads);
        statistics.reductions = search.tally.standing.reductions.clone();
        statistics.reductions.extend(self.problem.orbits.as_ref().map(|_| Reduction::Symmetry));
        statistics
    }

    /// Sets the quota and the width `limit` for the next round.
    fn steer(&mut self, limit: i64, is_quiescent: bool, is_trial: bool) -> Result<(), Halt> {
        let (Counts { stored, parked, .. }, course) = (self.search.total(), &mut self.course);
        let (has_added, has_room) = (!course.new_seeds.is_empty(), limit < self.scale.unit / 8);
        // Joined zones take no more room as they widen. While their number grows, the widths are those of long paths.
        let is_breaking_ground = self.problem.focus.join == Join::Alike
            && !is_trial
            && has_room
            && stored > course.stored_at_rise / 8 * 9;
        let is_broad = parked > BROADEST_TRIAL * limit as u64;
        if is_trial && (has_added || is_broad || limit > WIDEST_TRIAL) {
            return Err(Halt::Stuck(ADDS_UP));
        }
        if has_added {
            course.quota = FIRST_QUOTA;
        } else if !is_quiescent && !is_breaking_ground {
            course.quota = course.quota.saturating_mul(2);
        } else if has_room {
            (course.width_limit, course.quota, course.stored_at_rise) =
                (Some(limit * 2), FIRST_QUOTA, stored);
            course.seeds.forget_zones();
        } else {
            return Err(Halt::Stuck(TOO_WIDE));
        }
        Ok(())
    }

    /// Traces the `parked` zones back, has their cycles examined, and returns the new stable zones.
    fn round(&mut self, parked: &[Trail], most_cycles: usize) -> Result<Vec<Seed>, Halt> {
        let paths = self.real_paths(parked, most_cycles / UNROLLED)?;
        let calls = self.dealer.deal(self.problem, self.course.seeds.histories(&paths), most_cycles)?;
        let zones = self.context.cluster.all_stable_zones(calls)?;
        Ok(self.course.seeds.adopt(self.problem, &paths, zones)?)
    }

    fn real_paths(&mut self, trails: &[Trail], cycles: usize) -> Result<Vec<SeedPath>, Halt> {
        let (search, seeds) = (&mut self.search, &self.course.seeds);
        let paths = search.trace_back(self.context.cluster, trails)?.into_iter();
        Ok(paths.map(|path| seeds.real(self.problem, path, cycles)).collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// The search's own slack, unless a zone has grazed the goal: that δ then reaches it, although the limit does not.
    pub fn safe_delta(&self) -> Option<Delta> {
        let Scale { unit, slack, is_closed, is_limit, .. } = self.scale;
        // What a search knows of readings does not hold of loosened bounds.
        let is_loosened = (is_closed || is_limit) && self.problem.recall.is_none();
        (is_loosened && !self.search.tally.has_grazed).then(|| Delta::new(slack as u32, unit as u32))
    }

    fn complete(&mut self) -> Result<Conclusion, Halt> {
        let (problem, has_grazed) = (self.problem, self.search.tally.has_grazed);
        let safe_delta = self.safe_delta().filter(|_| !problem.inspects_on_expansion);
        let records = self.search.tally.records.clone();
        let mut best = |measure, claim| {
            let best =
                records.iter().filter(|record| record.measure == measure).max_by_key(|record| record.score);
            best.map(|best| Ok((best.score, self.witness(best.trail, claim)?))).transpose()
        };
        let graze = if has_grazed { best(0, Claim::Graze)? } else { None };
        let records = (0..problem.measures.len()).map(|measure| best(measure, Claim::Goal(None)));
        Ok(Conclusion::Complete(Box::new(Completion {
            safe_delta,
            records: records.collect::<Result<_, Halt>>()?,
            graze: graze.map(|(_, witness)| witness),
            seeds: self.course.seeds.clone(),
            padding: self.course.width_limit.unwrap_or(0) / 2,
        })))
    }

    /// The whole way from an initial state to the end of `trail`.
    pub fn witness(&mut self, trail: Trail, claim: Claim) -> Result<Witness, Halt> {
        let SeedPath { seed, choices, .. } = self.real_paths(&[trail], 0)?.remove(0);
        let (start, legs) = self.course.seeds.legs_to(seed);
        Ok(Witness { start, legs, tail: choices, claim, scale: self.scale })
    }
}
