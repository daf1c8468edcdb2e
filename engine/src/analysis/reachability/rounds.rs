//! Directing one search over a cluster, from the initial states to a proof.
//!
//! Neither answer rests on the widths, limits and samples that steer the search. *Unreachable* means
//! that a search over the loosened bounds, with seeds that only add states, ran to its end.
//! *Reached* comes with a witness, which is replayed with exact bounds.

use std::time::Duration;

use driftzone_dbm::Bound;

use crate::analysis::outcome::Error;
use crate::drift::{Dealer, Scout, Seeds, pursue};
use crate::options::StableZones;
use crate::search::{Cluster, Counts, Directive, Monitor, Plan, Quiescence, Status, Trail, check_memory};
use crate::semantics::{Problem, Seed};
use crate::witness::{Claim, Replay, Witness};

/// How long a busy host may keep its report, and so how often limits are checked.
const PATIENCE: Duration = Duration::from_millis(20);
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
/// A scout's step costs a fraction of a symbolic state.
const SCOUT_STEPS_PER_STATE: u64 = 8;

pub(crate) enum SearchResult {
    Unreachable {
        has_grazed: bool,
        /// For each measure, its best score and the way there.
        records: Vec<Option<(Bound, Witness)>>,
    },
    /// With what the witness shows when it is replayed.
    Reached(Witness, Replay),
    /// Zones kept growing until their widths came near a whole unit.
    TooWide,
    /// A trial has met more than it follows.
    Abandoned,
    Stopped(String),
}

pub(crate) struct Director<'a> {
    pub(super) problem: &'a Problem,
    pub(super) plan: &'a Plan,
    pub(super) cluster: &'a mut dyn Cluster,
    pub(super) seeds: Seeds,
    scout: Scout<'a>,
    /// Successors that the search may generate before scouts go out.
    head_start: u64,
    /// Successors that the baseline strategy has generated.
    pub surveyed: u64,
    pub dealer: Dealer,
    /// The latest counts of each host.
    pub counts: Vec<Counts>,
}

impl<'a> Director<'a> {
    /// `spent` is the number of successors that the last search for this problem has generated.
    pub fn new(problem: &'a Problem, plan: &'a Plan, cluster: &'a mut dyn Cluster, spent: u64) -> Self {
        let hosts = plan.shards.threads().len();
        let seeds = Seeds::new(&problem.network);
        let (scout, head_start) = (Scout::new(problem), spent.saturating_mul(2));
        Self {
            problem,
            plan,
            cluster,
            seeds,
            scout,
            head_start,
            surveyed: 0,
            dealer: Dealer::new(hosts),
            counts: vec![Counts::default(); hosts],
        }
    }

    pub fn stable_zones(&self) -> u64 {
        self.seeds.stable_zones() as u64
    }

    pub fn total(&self) -> Counts {
        self.counts.iter().copied().sum()
    }

    pub fn run(&mut self, monitor: &mut Monitor) -> Result<SearchResult, Error> {
        let scale = self.plan.scale;
        let mut width_limit = scale.is_limit.then_some(FIRST_WIDTH_LIMIT);
        let (mut quota, mut seeds) = (FIRST_QUOTA, Seed::initial(&self.problem.network));
        self.cluster.start(self.problem, self.plan)?;
        if scale.is_limit && monitor.options.stable_zones == StableZones::Exhaustive {
            match self.add_all_stable_zones(&seeds, monitor)? {
                Ok(stable) => seeds.extend(stable),
                Err(reason) => return Ok(SearchResult::Stopped(reason)),
            }
        }
        loop {
            let first_seed = self.seeds.len() - seeds.len();
            self.cluster.direct(Directive { seeds, first_seed, width_limit, quota })?;
            let (mut parked, is_quiescent) = match self.wait(monitor)? {
                Pause::Round { parked, is_quiescent } => (parked, is_quiescent),
                Pause::End(ending) => return Ok(ending),
            };
            let limit =
                width_limit.ok_or_else(|| Error::Cluster("a host parked a zone unasked".to_owned()))?;
            parked.truncate(if monitor.is_trial { TRIAL_SAMPLE } else { usize::MAX });
            seeds = self.round(&parked, MOST_CYCLES.min(limit as usize))?;
            tracing::debug!(
                limit,
                parked = parked.len(),
                added = seeds.len(),
                is_quiescent,
                "round of stable zones"
            );
            if monitor.is_trial {
                let is_broad = self.total().parked > BROADEST_TRIAL * limit as u64;
                if !seeds.is_empty() || limit > WIDEST_TRIAL || is_broad {
                    return Ok(SearchResult::Abandoned);
                }
            } else if let Some(witness) = self.send_scouts()? {
                return Ok(SearchResult::Reached(witness, Replay::Goal));
            }
            if !seeds.is_empty() {
                quota = FIRST_QUOTA;
            } else if !is_quiescent {
                quota = quota.saturating_mul(2);
            } else if limit < scale.unit / 8 {
                (width_limit, quota) = (Some(limit * 2), FIRST_QUOTA);
                self.seeds.forget_zones();
            } else {
                return Ok(SearchResult::TooWide);
            }
        }
    }

    /// Lets the hosts search until there is something to decide.
    fn wait(&mut self, monitor: &mut Monitor) -> Result<Pause, Error> {
        let (mut quiescence, mut parked) = (Quiescence::default(), Vec::new());
        loop {
            let mut statuses = self.cluster.status(PATIENCE)?;
            self.counts = statuses.iter().map(|status| status.counts).collect();
            parked.extend(statuses.iter_mut().flat_map(|status| status.parked.drain(..)));
            if let Some(reason) = statuses.iter().find_map(|status| status.failure.clone()) {
                return Err(Error::Cluster(reason));
            }
            if let Some(trail) = statuses.iter().find_map(|status| status.finding) {
                let mut witness = self.seeds.witness(trail, self.plan, self.cluster)?;
                if !self.problem.measures.is_empty() {
                    witness.claim = Claim::Fault;
                }
                let replay = witness.replay(self.problem, &self.plan.scale, self.plan.scale.is_closed)?;
                return Ok(Pause::End(SearchResult::Reached(witness, replay)));
            }
            let is_quiescent = quiescence.observe(&statuses);
            if is_quiescent && self.counts.iter().all(|counts| counts.parked == 0) {
                let has_grazed = statuses.iter().any(|status| status.has_grazed);
                return Ok(Pause::End(SearchResult::Unreachable {
                    has_grazed,
                    records: self.records(&statuses)?,
                }));
            }
            let fits =
                |status: &Status| check_memory(&status.counts, status.memory, monitor.options.memory_limit);
            if let Err(reason) =
                statuses.iter().try_for_each(fits).and(monitor.check(&self.counts, self.stable_zones()))
            {
                return Ok(Pause::End(SearchResult::Stopped(reason)));
            }
            if is_quiescent || statuses.iter().any(|status| status.is_paused) {
                return Ok(Pause::Round { parked, is_quiescent });
            }
            quiescence.back_off();
        }
    }

    fn records(&mut self, statuses: &[Status]) -> Result<Vec<Option<(Bound, Witness)>>, Error> {
        let best = |measure| {
            let records =
                statuses.iter().flat_map(|status| &status.records).filter(|record| record.measure == measure);
            let best = records.max_by_key(|record| record.score);
            best.map(|best| Ok((best.score, self.seeds.witness(best.trail, self.plan, self.cluster)?)))
                .transpose()
        };
        (0..self.problem.measures.len()).map(best).collect()
    }

    /// Traces the `parked` zones back, has their cycles examined, and returns the new stable zones.
    fn round(&mut self, parked: &[Trail], most_cycles: usize) -> Result<Vec<Seed>, Error> {
        let paths = self.seeds.trace(parked, self.plan, self.cluster)?;
        let calls = self.dealer.deal(&self.problem.network, self.seeds.histories(&paths), most_cycles)?;
        let zones = self.cluster.all_stable_zones(calls)?;
        self.seeds.adopt(&self.problem.network, &paths, zones)
    }

    /// Once widening has made the search much larger than the exact one, scouts get a like effort.
    fn send_scouts(&mut self) -> Result<Option<Witness>, Error> {
        let allowance =
            self.total().generated.saturating_sub(self.head_start).saturating_mul(SCOUT_STEPS_PER_STATE);
        while let Some(run) = self.scout.walk_until(allowance) {
            if let Some(witness) =
                pursue(self.problem, &self.plan.scale, &run, &mut self.dealer, self.cluster)?
            {
                return Ok(Some(witness));
            }
            self.scout.slow_down();
        }
        Ok(None)
    }
}

enum Pause {
    Round { parked: Vec<Trail>, is_quiescent: bool },
    End(SearchResult),
}
