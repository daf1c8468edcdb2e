//! What searches take.

use std::collections::BTreeSet;
use std::iter::Sum;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::options::Reduction;

/// How much a search has done, or one host's share of that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// Distinct pairs of location vector and variable values.
    pub discrete: u64,
    /// Symbolic states in the passed set.
    pub stored: u64,
    /// Successors computed.
    pub generated: u64,
    /// States that await expansion.
    pub waiting: u64,
    /// States that are too wide to expand for now.
    pub parked: u64,
    /// Memory held by all those.
    pub bytes: u64,
    /// Memory that a table will soon need at one go.
    pub growth: u64,
    /// The size of the batches that went to other hosts.
    pub bytes_sent: u64,
}

impl Sum for Counts {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |a, b| Self {
            discrete: a.discrete.saturating_add(b.discrete),
            stored: a.stored.saturating_add(b.stored),
            generated: a.generated.saturating_add(b.generated),
            waiting: a.waiting.saturating_add(b.waiting),
            parked: a.parked.saturating_add(b.parked),
            bytes: a.bytes.saturating_add(b.bytes),
            growth: a.growth.saturating_add(b.growth),
            bytes_sent: a.bytes_sent.saturating_add(b.bytes_sent),
        })
    }
}

/// The size of a check. Of several searches, what is stored is the last one's, and what is done is the sum.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    /// Distinct pairs of location vector and variable values. Under symmetry, with all that those stand for.
    pub discrete_states: u64,
    /// Symbolic states in the passed set at the end.
    pub stored_states: u64,
    /// Successors computed.
    pub generated_states: u64,
    /// Stable zones added.
    pub stable_zones: u64,
    /// Those that were at work.
    pub reductions: BTreeSet<Reduction>,
    /// The position of an earlier query, if it is that one's search that has answered and is described here.
    pub shared_with: Option<usize>,
    /// Each host's share.
    pub hosts: Vec<HostStatistics>,
    /// Wall-clock time.
    pub elapsed: Duration,
}

/// One host's share of a check.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct HostStatistics {
    /// Symbolic states in its shards at the end.
    pub stored_states: u64,
    /// Calls of AllSZones that it ran.
    pub allszones_calls: u64,
    /// A margin's probes that it answered by itself.
    pub probes: u64,
    /// The size of the batches that it sent to other hosts.
    pub bytes_sent: u64,
}

impl Statistics {
    /// Those of one search, from the `counts` of each host.
    pub(crate) fn of(counts: &[Counts], stable_zones: u64) -> Self {
        let total: Counts = counts.iter().copied().sum();
        let host = |counts: &Counts| HostStatistics {
            stored_states: counts.stored,
            bytes_sent: counts.bytes_sent,
            ..HostStatistics::default()
        };
        Self {
            discrete_states: total.discrete,
            stored_states: total.stored,
            generated_states: total.generated,
            stable_zones,
            hosts: counts.iter().map(host).collect(),
            ..Self::default()
        }
    }

    /// With the number of AllSZones `calls` of each host.
    pub(crate) fn with_calls(mut self, calls: &[u64]) -> Self {
        self.hosts.iter_mut().zip(calls).for_each(|(host, &calls)| host.allszones_calls = calls);
        self
    }

    /// What a `later` search has stored takes the place of this, and what it has done is added. Scouts store nothing.
    pub(crate) fn continue_with(&mut self, mut later: Self) {
        let keeps_sizes = later.discrete_states == 0;
        if keeps_sizes {
            (later.discrete_states, later.stored_states) = (self.discrete_states, self.stored_states);
        }
        later.reductions.append(&mut self.reductions);
        later.generated_states = later.generated_states.saturating_add(self.generated_states);
        for (host, earlier) in later.hosts.iter_mut().zip(&self.hosts) {
            host.stored_states += if keeps_sizes { earlier.stored_states } else { 0 };
            host.allszones_calls += earlier.allszones_calls;
            host.probes += earlier.probes;
            host.bytes_sent = host.bytes_sent.saturating_add(earlier.bytes_sent);
        }
        *self = later;
    }
}
