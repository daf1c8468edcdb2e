//! What all the hosts of one search must agree on.

use driftzone_dbm::Entry;
use driftzone_model::Loosening;

use super::halt::Halt;
use super::trail::Link;
use crate::options::Order;
use crate::semantics::{Problem, Scale, mix};
use crate::zone_graph::largest_constants;

pub const TOO_LARGE: &str = "the constants are too large for 64-bit zones";

/// The parameters of one search.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The semantics.
    pub scale: Scale,
    /// The integer type of zones.
    pub precision: Precision,
    /// The order of expansion.
    pub order: Order,
    /// For `sup` and `inf`: the value up to which the measured clocks are tracked.
    pub horizon: i64,
    /// What to do to the problem before searching.
    pub loosening: Option<Loosening>,
    /// Who owns what.
    pub shards: ShardMap,
}

/// The integer type of a zone's entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// `i16`.
    Bits16,
    /// `i32`.
    Bits32,
    /// `i64`.
    Bits64,
}

impl Precision {
    /// Narrowest first.
    pub const ALL: [Self; 3] = [Self::Bits16, Self::Bits32, Self::Bits64];

    /// The size of an entry.
    pub fn bits(self) -> u32 {
        16 << self as u32
    }

    /// The first that suffices.
    pub(crate) fn narrowest(problem: &Problem, scale: &Scale) -> Result<Self, Halt> {
        let found = Self::ALL.into_iter().find(|precision| precision.suffices(problem, scale));
        found.ok_or_else(|| Halt::unknown(TOO_LARGE))
    }

    /// Whether no entry of a search under `scale` can overflow this type.
    ///
    /// A signature's entries are at most a clock's constant, so a shortest path over them is at most
    /// the sum of all clocks' constants. A guard, a reset and an invariant add one constant each.
    /// Constraints on differences, as `deadlock` and stopwatches make them too, can chain up to twice that.
    pub(crate) fn suffices(self, problem: &Problem, scale: &Scale) -> bool {
        let scaled =
            |constant: i64| i128::from(constant + 1) * i128::from(scale.unit) + i128::from(scale.slack) + 1;
        let constants = largest_constants(problem);
        let largest = constants.iter().copied().fold(problem.network.largest_reset.into(), i64::max);
        let limit = match self {
            Self::Bits16 => i16::LIMIT,
            Self::Bits32 => i32::LIMIT,
            Self::Bits64 => i64::LIMIT,
        };
        let sum = constants[1..].iter().map(|&constant| scaled(constant)).sum::<i128>() + 3 * scaled(largest);
        let chains = if problem.has_differences() || problem.has_even_bounds() || problem.has_stopwatches() {
            4
        } else {
            1
        };
        // One update can add to a copied clock any number of times.
        chains * sum <= limit.into() && (problem.network.copies.is_empty() || self == Self::Bits64)
    }
}

/// A searcher's number among all those of a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SearcherId(pub u16);

impl SearcherId {
    pub(crate) fn index(self) -> usize {
        self.0.into()
    }
}

/// Which searcher owns which shard, and which host runs which searcher.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShardMap {
    owners: Vec<SearcherId>,
    /// The host of each searcher. A host's searchers are consecutive.
    hosts: Vec<usize>,
    threads: Vec<usize>,
}

impl ShardMap {
    /// The most searchers that a search can have.
    pub const MOST_SEARCHERS: usize = 4096;
    /// Enough that even the most searchers get nearly equal shares.
    const SHARDS: usize = 1 << 16;

    /// Deals the shards out evenly, to hosts with so many `threads` each.
    /// `None` if a host has none, or there are too many.
    pub fn even(threads: Vec<usize>) -> Option<Self> {
        let total = threads.iter().try_fold(0_usize, |total, &count| total.checked_add(count))?;
        if threads.contains(&0) || !(1..=Self::MOST_SEARCHERS).contains(&total) {
            return None;
        }
        let hosts =
            threads.iter().enumerate().flat_map(|(host, &count)| std::iter::repeat_n(host, count)).collect();
        let shards = (total * 64).next_power_of_two().min(Self::SHARDS);
        Some(Self {
            owners: (0..shards).map(|shard| SearcherId((shard % total) as u16)).collect(),
            hosts,
            threads,
        })
    }

    /// The number of searchers on each host.
    pub fn threads(&self) -> &[usize] {
        &self.threads
    }

    /// The host that runs `searcher`, if there is such a searcher.
    pub fn host(&self, searcher: SearcherId) -> Option<usize> {
        self.hosts.get(searcher.index()).copied()
    }

    /// The searcher that has `link`, which one of an earlier and larger search may have filed.
    pub fn keeper(&self, link: Link) -> SearcherId {
        SearcherId((link.searcher.index() % self.hosts.len()) as u16)
    }

    pub(crate) fn searchers(&self) -> impl Iterator<Item = SearcherId> + use<> {
        (0..self.hosts.len() as u16).map(SearcherId)
    }

    /// The owner of the discrete state with this `key`. It is the same on every machine.
    #[inline]
    pub(crate) fn owner(&self, key: &[u32]) -> SearcherId {
        if self.hosts.len() == 1 {
            return SearcherId(0);
        }
        let hash = mix(key.iter().fold(0x243f_6a88_85a3_08d3, |hash, &word| mix(hash ^ u64::from(word))));
        self.owners[(hash >> 40) as usize & (self.owners.len() - 1)]
    }
}
