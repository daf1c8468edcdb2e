//! The workers that a check is on: which it gets, and when it had better have others.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use driftzone_engine::ShardMap;

use super::{Caller, Check};
use crate::PATIENCE;
use crate::line::{Hold, Place, Rival};
use crate::registry::{Member, Site};

pub const WAITING_FOR_SLOTS: &str = "waiting for slots";
/// A job waits no longer than this for workers that keep coming in.
const LONGEST_FILLING: Duration = Duration::from_secs(5);
const RECHECK: Duration = Duration::from_millis(50);

pub struct Crew {
    /// Each with the threads that it is to use.
    pub members: Vec<Member>,
    /// When it was hired, or had taken up a checkpoint.
    pub since: Instant,
    pub holds: Vec<Hold>,
    /// To one slot, for a query that one worker solves by itself.
    pub is_cut_down: bool,
    _under_way: Arc<()>,
}

/// What a check asks of its next crew, beyond its request.
#[derive(Clone, Default)]
pub struct Terms {
    pub fewest: usize,
    /// A worker of the first release could not take it up.
    pub has_checkpoint: bool,
    /// The workers that it had rather do without, each until some time: it has failed as soon as it had them.
    pub shunned: HashMap<u64, Instant>,
}

/// Why a check is to leave its crew.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    Shutdown,
    /// The worker at this address is leaving.
    Departure(String),
    Rival(Rival),
    /// There are more for it.
    Growth,
    /// Its checkpoint does not fit the memory of so many.
    TooFew(usize),
}

impl Check {
    /// Waits for workers. A job also waits for their slots, in the `place` that it has kept if it has.
    pub(super) async fn recruit(&self, terms: &Terms, mut place: Option<Place>) -> Result<Crew, String> {
        let (registry, line, needed) = (&self.cluster.registry, &self.cluster.line, terms.fewest);
        let Caller::Job(job) = &self.caller else {
            let found = registry.gather(needed, |_| true, PATIENCE).await.len();
            return self.hire(terms, |_| true).ok_or_else(|| match found < needed {
                true => format!(
                    "the cluster has {found} workers after {PATIENCE:?}, and the check needs {needed}"
                ),
                false => format!("the cluster has no {needed} workers that can work together"),
            });
        };
        let available = || self.choose(terms, |_| true).len();
        let take = || self.hire(terms, |member| self.has_room_on(member) && !self.cluster.is_draining());
        loop {
            if available() < needed {
                drop(place.take());
                self.notify("waiting for workers").await;
            }
            while available() < needed {
                tokio::time::sleep(RECHECK).await;
            }
            let (place, began) = (
                place.take().unwrap_or_else(|| line.enter(&job.claimant, terms.has_checkpoint)),
                Instant::now(),
            );
            while registry.is_filling()
                && available() < at_most(self.request.max_workers)
                && began.elapsed() < LONGEST_FILLING
            {
                tokio::time::sleep(RECHECK).await;
            }
            let mut waiting = std::pin::pin!(place.wait(|| available() >= needed, take));
            let crew = match tokio::time::timeout(RECHECK, &mut waiting).await {
                Ok(crew) => crew,
                Err(_) => tokio::join!(waiting, self.notify(WAITING_FOR_SLOTS)).0,
            };
            if let Some(crew) = crew {
                return Ok(crew);
            }
        }
    }

    /// What speaks against staying on `crew`, if anything.
    pub(super) fn change(&self, crew: &Crew, terms: &Terms) -> Option<Change> {
        let (registry, line, is_job) = (&self.cluster.registry, &self.cluster.line, self.is_job());
        let rival = if let Caller::Job(job) = &self.caller { line.rival_of(&job.claimant) } else { None };
        let has_had_its_turn = crew.since.elapsed() >= self.cluster.settings.turn;
        if self.cluster.is_draining() {
            Some(Change::Shutdown)
        } else if let Some(gone) = crew.members.iter().find(|member| !registry.has(member)) {
            Some(Change::Departure(gone.address.clone()))
        } else if let Some(rival) = rival.filter(|&rival| rival == Rival::Higher || has_had_its_turn) {
            Some(Change::Rival(rival))
        } else {
            let is_free = |member: &Member| member.is_current && (!is_job || self.has_room_on(member));
            let larger = self.choose(terms, |member| crew.has(member) || is_free(member));
            let threads = |members: &[Member]| members.iter().map(|member| member.threads).sum::<usize>();
            let can_grow = larger.len() > crew.members.len() && threads(&larger) > threads(&crew.members);
            let is_time = !registry.is_filling() && (!is_job || line.is_empty());
            (can_grow && is_time || crew.is_cut_down).then_some(Change::Growth)
        }
    }

    fn hire(&self, terms: &Terms, is_free: impl Fn(&Member) -> bool) -> Option<Crew> {
        let members = Some(self.choose(terms, is_free)).filter(|members| members.len() >= terms.fewest)?;
        let holds = members.iter().map(|member| self.cluster.line.hold(member, member.threads)).collect();
        Some(Crew {
            members,
            since: Instant::now(),
            holds,
            is_cut_down: false,
            _under_way: self.cluster.work.clone(),
        })
    }

    /// The largest crew that the request allows among the members that are free.
    fn choose(&self, terms: &Terms, is_free: impl Fn(&Member) -> bool) -> Vec<Member> {
        let mut members = self.cluster.registry.members();
        members.retain(|member| is_free(member) && (member.is_current || !terms.has_checkpoint));
        let is_welcome =
            |member: &Member| terms.shunned.get(&member.id).is_none_or(|until| *until < Instant::now());
        if members.iter().filter(|member| is_welcome(member)).count() >= terms.fewest {
            members.retain(is_welcome);
        }
        if members.iter().any(|member| member.site == Site::Remote) {
            members.retain(|member| member.site != Site::Hidden);
        }
        members.truncate(at_most(self.request.max_workers));
        let threads: Vec<_> = members.iter().map(|member| self.threads_on(member)).collect();
        let cap = thread_cap(&threads);
        members.iter_mut().zip(threads).for_each(|(member, threads)| member.threads = threads.min(cap));
        members
    }

    fn has_room_on(&self, member: &Member) -> bool {
        member.free_slots() >= self.threads_on(member)
    }

    fn threads_on(&self, member: &Member) -> usize {
        member.threads.min(at_most(self.request.max_threads))
    }
}

impl Crew {
    pub fn has(&self, member: &Member) -> bool {
        self.members.iter().any(|own| own.id == member.id)
    }
}

impl Change {
    pub fn describe(&self) -> String {
        match self {
            Self::Shutdown => "stopped, for the coordinator is shutting down".to_owned(),
            Self::Departure(address) => {
                format!("the worker at {address} is leaving, and hands its shards on")
            }
            Self::Rival(Rival::Higher) => "giving way to work of a higher priority".to_owned(),
            Self::Rival(Rival::Equal) => "giving another owner a turn".to_owned(),
            Self::Growth => "handing shards to more workers".to_owned(),
            Self::TooFew(workers) => {
                format!("the checkpoint does not fit the memory of {workers} workers; waiting for more")
            }
        }
    }
}

fn at_most(limit: u32) -> usize {
    if limit == 0 { ShardMap::MOST_SEARCHERS } else { ShardMap::MOST_SEARCHERS.min(limit as usize) }
}

/// The most threads that each of these workers may use, so that a search can have them all.
fn thread_cap(threads: &[usize]) -> usize {
    let total = |cap: usize| threads.iter().map(|&threads| threads.min(cap)).sum::<usize>();
    let largest = threads.iter().copied().max().unwrap_or(1);
    (1..=largest).rev().find(|&cap| total(cap) <= ShardMap::MOST_SEARCHERS).unwrap_or(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cluster_with_too_many_threads_uses_fewer_of_its_largest_workers() {
        assert_eq!(thread_cap(&[64; 64]), 64);
        assert_eq!(thread_cap(&[64; 65]), 63);
        assert_eq!(thread_cap(&[4096, 4096, 2]), 2047);
    }
}
