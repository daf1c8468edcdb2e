//! When a search must stop for want of memory, or turn to the disk.

use std::path::PathBuf;

use super::host::Status;
use super::statistics::Counts;
use crate::options::{Limits, Memory, Options};

/// A search is polled, so it has to stop this fraction of a limit early,
const MARGIN: u64 = 8;
/// but no earlier than this.
const WIDEST_MARGIN: u64 = 512 << 20;

/// What a process needs beside its states.
const RESERVE: u64 = 16 << 20;
const LEAST_BUDGET: u64 = 16 << 10;

/// What one host may use.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Room {
    /// Only those on memory count.
    pub limits: Limits,
    /// A folder for the states that do not fit.
    pub spill: Option<PathBuf>,
}

impl Room {
    /// Within the memory limit of these `options`.
    pub fn new(options: &Options, spill: Option<PathBuf>) -> Self {
        Self { limits: options.search().limits, spill }
    }

    /// What each of so many `searchers` may hold, if they can spill. Two thirds of the memory are left for the lists and
    /// buffers of an eviction, for searches that are shelved, and for what the allocator does not hand back.
    pub(super) fn budget(&self, searchers: usize) -> Option<usize> {
        let memory = self.spill.as_ref().map(|_| self.limits.own_memory())?;
        let limit = memory.map(Memory::ceiling);
        let limit = limit.into_iter().chain(self.limits.memory).min()?;
        let budget = limit.saturating_sub(if memory.is_some() { RESERVE } else { 0 }) / 3 / searchers as u64;
        Some(budget.max(LEAST_BUDGET).try_into().unwrap_or(usize::MAX))
    }
}

/// Fails if a host with these `counts` is about to pass the user's `limit`, or the system's.
pub fn check_memory(counts: &Counts, memory: Option<Memory>, limit: Option<u64>) -> Result<(), String> {
    let needed = |limit: u64| counts.growth.saturating_add((limit / MARGIN).min(WIDEST_MARGIN));
    let mebibytes = |bytes: u64| bytes as f64 / f64::from(1 << 20);
    let held = memory.map_or(counts.bytes, |memory| memory.resident.max(counts.bytes));
    match (limit, memory) {
        (Some(limit), _) if limit.saturating_sub(held) <= needed(limit) => {
            Err(format!("the memory limit of {:.1} MiB was reached", mebibytes(limit)))
        }
        (_, Some(Memory { capacity, available, .. })) if available <= needed(capacity) => Err(format!(
            "the memory limit of the machine, its control group, `ulimit` or the worker, {:.1} MiB, was reached",
            mebibytes(capacity)
        )),
        _ => Ok(()),
    }
}

impl Status {
    /// Whether its host can get no more, whatever the check allows.
    pub fn is_out_of_memory(&self) -> bool {
        check_memory(&self.counts, self.memory, None).is_err()
    }
}

impl Options {
    /// Whether this process can take so many more `bytes` within its limits.
    pub fn has_room_for(&self, bytes: u64) -> bool {
        let (counts, limits) = (Counts { growth: bytes, ..Counts::default() }, self.search().limits);
        check_memory(&counts, limits.own_memory(), limits.memory).is_ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_stops_before_a_table_would_grow_past_a_limit() {
        let memory = Some(Memory { resident: 500, capacity: 1600, available: 600 });
        let fits =
            |growth, limit| check_memory(&Counts { growth, ..Counts::default() }, memory, limit).is_ok();
        assert!(fits(399, None) && !fits(400, None));
        assert!(fits(199, Some(800)) && !fits(200, Some(800)));
    }
}
