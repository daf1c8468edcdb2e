//! The zone engine: it chooses the integers for a search, has it run, and says what its ending means.

use driftzone_model::Predicate;

use super::rounds::{Director, SearchResult};
use crate::analysis::check::{Evidence, Reach};
use crate::analysis::liveness;
use crate::analysis::liveness::Halt;
use crate::analysis::outcome::{Error, HostStatistics, Statistics};
use crate::options::{Delta, Semantics};
use crate::search::{Cluster, Counts, Monitor, Plan, Precision, ShardMap};
use crate::semantics::{Problem, Scale};
use crate::witness::{Replay, concrete_run};

/// The units that a widened search may use. Below the first, widths have too little room to grow.
const UNITS: std::ops::RangeInclusive<u32> = 8..=18;
pub(crate) const TOO_LARGE: &str = "the constants are too large for 64-bit zones";

/// What a search proves, or why it proves nothing although a finer one might.
type Proof = Result<Reach, &'static str>;

pub(crate) struct Context<'a, 'w> {
    pub cluster: &'a mut dyn Cluster,
    pub monitor: &'a mut Monitor<'w>,
    pub statistics: &'a mut Statistics,
    /// The successors that the last search generated.
    pub spent: u64,
}

impl Context<'_, '_> {
    /// Runs `work`, unless a limit comes first. The inner error then says which.
    pub fn within_limits<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<Result<T, String>, Error> {
        let watchdog = self.monitor.start_watchdog();
        let result = watchdog.alarm.guard(|| work(self));
        let unrecorded = std::mem::take(&mut self.monitor.latest);
        if result.is_err() && !unrecorded.is_empty() {
            self.record(&unrecorded, &vec![0; unrecorded.len()]);
        }
        result.map_or_else(|reason| Ok(Err(reason)), |done| done.map(Ok))
    }

    /// Whether the goal can be reached.
    pub fn reach(&mut self, problem: &Problem, semantics: Semantics) -> Result<Reach, Error> {
        Ok(self.try_reach(problem, semantics)?.unwrap_or_else(Reach::unknown))
    }

    /// The same, but `None` as soon as it turns out to need stable zones, or meets a fault in the model.
    pub fn trial(&mut self, problem: &Problem, semantics: Semantics) -> Result<Option<Reach>, Error> {
        self.monitor.begin_search(semantics);
        self.monitor.is_trial = true;
        let reach = self.within_limits(|zones| zones.try_reach(problem, semantics));
        self.monitor.is_trial = false;
        match reach {
            Err(Error::Model(_)) => Ok(None),
            Err(other) => Err(other),
            Ok(Err(limit)) => Ok(Some(Reach::unknown(limit))),
            Ok(Ok(proof)) => Ok(proof.ok()),
        }
    }

    fn try_reach(&mut self, problem: &Problem, semantics: Semantics) -> Result<Proof, Error> {
        let fixed = match semantics {
            Semantics::Standard => Scale::EXACT,
            Semantics::Enlarged(delta) => Scale::enlarged(delta),
            Semantics::Drift | Semantics::Guards => {
                let last = self.search_in_the_limit(problem, semantics == Semantics::Guards)?;
                return last
                    .map_or(Ok(Err(TOO_LARGE)), |(ending, scale)| self.conclude(problem, scale, ending));
            }
        };
        let ending = self.search_exactly(problem, fixed)?;
        self.conclude(problem, fixed, ending)
    }

    /// Whether a maximal run can `avoid` some states. It runs on this thread.
    pub fn avoid(&mut self, problem: &Problem, avoid: &Predicate, has_trigger: bool) -> Result<Reach, Error> {
        let search = match narrowest(problem, &Scale::EXACT) {
            Some(Precision::Bits16) => liveness::search::<i16>,
            Some(Precision::Bits32) => liveness::search::<i32>,
            Some(Precision::Bits64) => liveness::search::<i64>,
            None => return Ok(Reach::unknown(TOO_LARGE)),
        };
        let (result, counts) = search(problem, avoid, has_trigger, self.monitor);
        self.record(&[counts], &[0]);
        let ending = match result {
            Ok(()) => SearchResult::Unreachable { has_grazed: false, records: Vec::new() },
            Err(Halt::Stopped(reason)) => SearchResult::Stopped(reason),
            Err(Halt::Found(witness)) => {
                let replay = witness.replay(problem, &Scale::EXACT, false)?;
                SearchResult::Reached(witness, replay)
            }
        };
        Ok(self.conclude(problem, Scale::EXACT, ending)?.unwrap_or_else(Reach::unknown))
    }

    /// A widened search that runs out of room gets another go with a larger unit. Returns the last one's ending and
    /// scale, unless the constants are too large for any.
    pub fn search_in_the_limit(
        &mut self,
        problem: &Problem,
        loosens_zero: bool,
    ) -> Result<Option<(SearchResult, Scale)>, Error> {
        let widened =
            |bits: u32| Scale { unit: 1 << bits, slack: 1, loosens_zero, is_closed: true, is_limit: true };
        let finest = |precision: Precision| {
            Some((precision, UNITS.rev().map(widened).find(|scale| precision.suffices(problem, scale))?))
        };
        let mut attempts: Vec<_> = Precision::ALL.into_iter().filter_map(finest).collect();
        attempts.dedup_by_key(|(_, scale)| scale.unit);
        let mut last = None;
        for (precision, scale) in attempts {
            let (ending, _) = last.insert((self.search(problem, precision, scale)?, scale));
            if !matches!(ending, SearchResult::TooWide | SearchResult::Reached(_, Replay::Infeasible)) {
                break;
            }
        }
        Ok(last)
    }

    /// A search under a `scale` that is no limit.
    pub fn search_exactly(&mut self, problem: &Problem, scale: Scale) -> Result<SearchResult, Error> {
        narrowest(problem, &scale).map_or(Ok(SearchResult::Stopped(TOO_LARGE.to_owned())), |precision| {
            self.search(problem, precision, scale)
        })
    }

    fn search(
        &mut self,
        problem: &Problem,
        precision: Precision,
        scale: Scale,
    ) -> Result<SearchResult, Error> {
        tracing::debug!(?precision, ?scale, "search");
        let too_many =
            || Error::Cluster(format!("a search needs from 1 to {} threads", ShardMap::MOST_SEARCHERS));
        let shards = ShardMap::even(self.cluster.threads()).ok_or_else(too_many)?;
        let plan = Plan {
            scale,
            precision,
            order: self.monitor.options.order,
            shards,
            horizon: problem.horizon,
            loosening: problem.loosening.clone(),
        };
        let mut director = Director::new(problem, &plan, self.cluster, self.spent);
        let ending = director.run(self.monitor)?;
        self.spent = director.total().generated;
        self.statistics.generated_states += director.surveyed;
        let legs =
            if let SearchResult::Reached(witness, _) = &ending { witness.legs.len() as u64 } else { 0 };
        self.statistics.stable_zones = director.stable_zones().max(legs);
        let (counts, loads) = (director.counts, director.dealer.loads);
        self.record(&counts, &loads);
        Ok(ending)
    }

    /// What an `ending` proves.
    pub fn conclude(&self, problem: &Problem, scale: Scale, ending: SearchResult) -> Result<Proof, Error> {
        Ok(match ending {
            SearchResult::Stopped(reason) => Ok(Reach::unknown(reason)),
            SearchResult::Unreachable { has_grazed, .. } => {
                let is_safe = scale.is_closed && !has_grazed;
                Ok(Reach::Unreachable {
                    safe_delta: is_safe.then(|| Delta::new(scale.slack as u32, scale.unit as u32)),
                })
            }
            SearchResult::Reached(witness, Replay::Goal) => {
                let may_need = scale.is_closed && problem.network.features.strict_bounds;
                let needs_closed_bounds = may_need && witness.replay(problem, &scale, false)? != Replay::Goal;
                Ok(Reach::Reachable { needs_closed_bounds, evidence: Some(Evidence { witness, scale }) })
            }
            SearchResult::Reached(witness, Replay::Fault(fault)) => {
                return Err(fault.with_trace(concrete_run(problem, &witness, &scale)?).into());
            }
            SearchResult::Reached(_, Replay::Infeasible) => {
                Err("a witness was found, but its replay with exact bounds fails")
            }
            SearchResult::TooWide | SearchResult::Abandoned => {
                Err("errors keep adding up along some path, but no stable zone accounts for that")
            }
        })
    }

    pub fn record(&mut self, hosts: &[Counts], calls: &[u64]) {
        self.monitor.latest.clear();
        let (statistics, total) = (&mut *self.statistics, hosts.iter().copied().sum::<Counts>());
        statistics.discrete_states = total.discrete;
        statistics.stored_states = total.stored;
        statistics.generated_states = statistics.generated_states.saturating_add(total.generated);
        statistics.hosts.resize(hosts.len(), HostStatistics::default());
        for ((host, counts), calls) in statistics.hosts.iter_mut().zip(hosts).zip(calls) {
            *host = HostStatistics {
                stored_states: counts.stored,
                allszones_calls: host.allszones_calls + calls,
                probes: host.probes,
                bytes_sent: host.bytes_sent.saturating_add(counts.bytes_sent),
            };
        }
    }
}

pub(crate) fn narrowest(problem: &Problem, scale: &Scale) -> Option<Precision> {
    Precision::ALL.into_iter().find(|precision| precision.suffices(problem, scale))
}
