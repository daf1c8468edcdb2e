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
    /// The workers that it had rather do without, each until some time.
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
    /// Memory has run out, and the worker at this address has much less of it than the others.
    TooSmall(String),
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
                let number = if needed > 1 { format!(", of which it needs {needed}") } else { String::new() };
                self.notify(&format!("waiting for workers{number}")).await;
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
        members.retain(|member| member.is_current || !terms.has_checkpoint);
        if members.iter().filter(|member| terms.welcome(member)).count() >= terms.fewest {
            members.retain(|member| terms.welcome(member));
        }
        members.retain(is_free);
        if members.iter().any(|member| member.site == Site::Remote) {
            members.retain(|member| member.site != Site::Hidden);
        }
        let most = at_most(self.request.max_workers);
        if members.len() > most {
            // So that narrow checks which run at once spread over the cluster.
            members.sort_by_cached_key(|member| member.threads.saturating_sub(member.free_slots()));
            members.truncate(most);
        }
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

impl Terms {
    pub fn welcome(&self, member: &Member) -> bool {
        self.shunned.get(&member.id).is_none_or(|until| *until < Instant::now())
    }

    pub fn shun<'a>(&mut self, members: impl Iterator<Item = &'a Member>, how_long: Duration) {
        self.shunned.extend(members.map(|member| (member.id, Instant::now() + how_long)));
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
            Self::TooSmall(address) => {
                format!("the worker at {address} has too little memory for its share; going on without it")
            }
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

/// The positions of those `workers`, each with its memory and its threads, without which a search has a quarter more room.
/// All threads get equal shares, so the one with the least memory bounds them all.
pub fn too_small(workers: &[(u64, usize)]) -> Vec<usize> {
    let per_thread = |position: usize| u128::from(workers[position].0) / workers[position].1.max(1) as u128;
    let mut order: Vec<_> = (0..workers.len()).collect();
    order.sort_by_key(|&position| per_thread(position));
    let room = |dropped: usize| {
        let threads: usize = order[dropped..].iter().map(|&position| workers[position].1).sum();
        per_thread(order[dropped]) * threads as u128
    };
    let best = (1..order.len()).max_by_key(|&dropped| room(dropped));
    order[..best.filter(|&dropped| room(dropped) > room(0) / 4 * 5).unwrap_or(0)].to_vec()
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

    #[test]
    fn a_worker_is_too_small_only_if_the_others_hold_more_without_it() {
        assert_eq!(too_small(&[(1000, 1), (100, 1), (1000, 1), (120, 1)]), [1, 3]);
        assert_eq!(too_small(&[(1000, 1), (1000, 16)]), [] as [usize; 0]);
        assert_eq!(too_small(&[(1000, 4), (1000, 4), (1000, 32)]), [2]);
        assert_eq!(too_small(&[(1000, 1), (500, 1)]), [] as [usize; 0]);
    }
}
