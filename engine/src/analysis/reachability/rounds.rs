//! One search from the initial states to its end, with a round of stable zones whenever zones have grown too
//! wide.
//!
//! Widths, limits, samples and scouts only steer. The search is *complete* when no state waits and none is
//! parked. Every state that the loosened bounds can reach is then covered, for seeds only add states and a parked
//! one is never dropped; and those bounds have every run of a small enough drift. What is *found* is no more than
//! a list of choices, and counts for what its replay shows.

use driftzone_dbm::Bound;

use super::exhaustive::stable_zones_everywhere;
use crate::drift::{Dealer, History, Scout, Seeds, StableZone, pursue};
use crate::options::{Delta, StableZones};
use crate::search::{Context, Event, Halt, Precision, Record, ShardedSearch, Statistics, TOO_LARGE, Trail};
use crate::semantics::{Error, Problem, Scale, Seed, SeedPath};
use crate::witness::{Claim, Replay, Witness};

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
/// The same, for each piece of a scout's run.
const MOST_SCOUT_CYCLES: usize = 8;
/// A scout's step costs a fraction of a symbolic state.
const SCOUT_STEPS_PER_STATE: u64 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// Give up as soon as errors are seen to add up.
    Trial,
    Full,
}

/// What comes of a search that no limit stops.
pub enum Exploration {
    Ended(Conclusion),
    /// Zones kept growing until their widths came near a whole unit.
    TooWide,
    /// A trial has met more than it follows.
    Abandoned,
    /// No integers have room for widened zones.
    TooLarge,
}

pub enum Conclusion {
    Complete {
        /// The search's own slack, if it has shown the goal to be out of reach under that too.
        safe_delta: Option<Delta>,
        /// For each measure, its best score and the way there.
        records: Vec<Option<(Bound, Witness)>>,
    },
    /// With what the witness shows when it is replayed.
    Found(Witness, Replay),
}

impl Exploration {
    pub fn conclusive(self) -> Result<Conclusion, Halt> {
        match self {
            Self::Ended(conclusion) => Ok(conclusion),
            Self::TooLarge => Err(Halt::unknown(TOO_LARGE)),
            Self::TooWide | Self::Abandoned => Err(Halt::unknown(
                "errors keep adding up along some path, but no stable zone accounts for that",
            )),
        }
    }
}

pub fn search_in_rounds(
    context: &mut Context,
    problem: &Problem,
    precision: Precision,
    scale: Scale,
    effort: Effort,
) -> Result<Exploration, Halt> {
    let search = ShardedSearch::start(context, problem, precision, scale)?;
    let (seeds, dealer) = (Seeds::new(&problem.network), Dealer::new(search.counts.len()));
    let mut rounds = Rounds { context, problem, scale, search, seeds, dealer };
    let exploration = rounds.run(effort);

    let Rounds { search, seeds, dealer, .. } = rounds;
    let legs = match &exploration {
        Ok(Exploration::Ended(Conclusion::Found(witness, _))) => witness.legs.len() as u64,
        _ => 0,
    };
    let mut statistics = Statistics::of(&search.counts, seeds.stable_zones().max(legs));
    statistics.hosts.iter_mut().zip(dealer.loads).for_each(|(host, calls)| host.allszones_calls = calls);
    context.last_generated = statistics.generated_states;
    context.record(statistics);
    exploration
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
    fn run(&mut self, effort: Effort) -> Result<Exploration, Halt> {
        let (mut quota, mut new_seeds) = (FIRST_QUOTA, self.seeds.initial.clone());
        if self.scale.is_limit && self.context.options.stable_zones == StableZones::Exhaustive {
            new_seeds.extend(stable_zones_everywhere(
                self.context,
                self.problem,
                &mut self.seeds,
                &mut self.dealer,
            )?);
        }
        let (mut width_limit, mut scout) =
            (self.scale.is_limit.then_some(FIRST_WIDTH_LIMIT), Scout::new(self.problem));
        loop {
            self.search.resume(self.context.cluster, new_seeds, width_limit, quota)?;
            let (mut sample, is_quiescent) =
                match self.search.wait(self.context, self.seeds.stable_zones())? {
                    Event::Parked { sample, is_quiescent } => (sample, is_quiescent),
                    Event::Found(trail) => return Ok(Exploration::Ended(self.found(trail)?)),
                    Event::Complete { has_grazed, records } => {
                        return Ok(Exploration::Ended(self.complete(has_grazed, &records)?));
                    }
                };
            let limit =
                width_limit.ok_or_else(|| Error::Cluster("a host parked a zone unasked".to_owned()))?;
            sample.truncate(if effort == Effort::Trial { TRIAL_SAMPLE } else { usize::MAX });
            new_seeds = self.round(&sample, MOST_CYCLES.min(limit as usize))?;
            tracing::debug!(
                limit,
                parked = sample.len(),
                added = new_seeds.len(),
                is_quiescent,
                "round of stable zones"
            );
            if effort == Effort::Trial {
                if !new_seeds.is_empty() || self.is_beyond_a_trial(limit) {
                    return Ok(Exploration::Abandoned);
                }
            } else if let Some(witness) = self.run_scout(&mut scout)? {
                return Ok(Exploration::Ended(Conclusion::Found(witness, Replay::Goal)));
            }
            if !new_seeds.is_empty() {
                quota = FIRST_QUOTA;
            } else if !is_quiescent {
                quota = quota.saturating_mul(2);
            } else if limit < self.scale.unit / 8 {
                (width_limit, quota) = (Some(limit * 2), FIRST_QUOTA);
                self.seeds.forget_zones();
            } else {
                return Ok(Exploration::TooWide);
            }
        }
    }

    fn is_beyond_a_trial(&self, width_limit: i64) -> bool {
        width_limit > WIDEST_TRIAL || self.search.total().parked > BROADEST_TRIAL * width_limit as u64
    }

    /// Traces the `parked` zones back, has their cycles examined, and returns the new stable zones.
    fn round(&mut self, parked: &[Trail], most_cycles: usize) -> Result<Vec<Seed>, Error> {
        let paths = self.search.trace_back(self.context.cluster, parked)?;
        let zones = self.all_stable_zones(self.seeds.histories(&paths), most_cycles)?;
        self.seeds.adopt(&self.problem.network, &paths, zones)
    }

    fn all_stable_zones(
        &mut self,
        histories: Vec<History>,
        most_cycles: usize,
    ) -> Result<Vec<StableZone>, Error> {
        let calls = self.dealer.deal(&self.problem.network, histories, most_cycles)?;
        self.context.cluster.all_stable_zones(calls)
    }

    /// Once widening has made the search twice as large as the one before it, the `scout` gets a like effort.
    fn run_scout(&mut self, scout: &mut Scout) -> Result<Option<Witness>, Error> {
        let (problem, head_start) = (self.problem, self.context.last_generated.saturating_mul(2));
        let steps =
            self.search.total().generated.saturating_sub(head_start).saturating_mul(SCOUT_STEPS_PER_STATE);
        while let Some((start, run)) = scout.walk_until(steps) {
            let (legs, tail) = pursue(&problem.network, &start, &run, |history| {
                self.all_stable_zones(vec![history], MOST_SCOUT_CYCLES)
            })?;
            let witness = Witness { start, legs, tail, claim: Claim::Goal(None), scale: self.scale };
            let replay = witness.replay(problem)?;
            tracing::debug!(
                steps = run.len(),
                stable_zones = witness.legs.len(),
                ?replay,
                "a scout reached the goal"
            );
            if replay == Replay::Goal {
                return Ok(Some(witness));
            }
            scout.slow_down();
        }
        Ok(None)
    }

    fn found(&mut self, trail: Trail) -> Result<Conclusion, Error> {
        let claim = if self.problem.measures.is_empty() { Claim::Goal(None) } else { Claim::Fault };
        let witness = self.witness(trail, claim)?;
        let replay = witness.replay(self.problem)?;
        Ok(Conclusion::Found(witness, replay))
    }

    /// If a zone `has_grazed` the goal, the search's own δ reaches it, although the limit does not.
    fn complete(&mut self, has_grazed: bool, records: &[Record]) -> Result<Conclusion, Error> {
        let Scale { unit, slack, is_closed, .. } = self.scale;
        let safe_delta = (is_closed && !has_grazed).then(|| Delta::new(slack as u32, unit as u32));
        let measures = 0..self.problem.measures.len();
        let best = |measure| {
            let best =
                records.iter().filter(|record| record.measure == measure).max_by_key(|record| record.score);
            best.map(|best| Ok((best.score, self.witness(best.trail, Claim::Goal(None))?))).transpose()
        };
        Ok(Conclusion::Complete { safe_delta, records: measures.map(best).collect::<Result<_, Error>>()? })
    }

    /// The whole way from an initial state to the end of `trail`.
    fn witness(&mut self, trail: Trail, claim: Claim) -> Result<Witness, Error> {
        let SeedPath { seed, choices } = self.search.trace_back(self.context.cluster, &[trail])?.remove(0);
        let (start, legs) = self.seeds.legs_to(seed);
        Ok(Witness { start, legs, tail: choices, claim, scale: self.scale })
    }
}
