//! Termination detection by Mattern's four counters ("Algorithms for distributed termination detection").
//!
//! Hosts report at different moments, so one wave of idle reports proves nothing: a batch may have woken a host
//! that had already reported. But if the next wave finds every counter unchanged, these were the counters of one
//! moment between the two. They balance, so every batch that was sent has been counted as received; a sender
//! stays busy until it has counted its own. A host is idle only once it has dealt with all that it has counted,
//! and between directives only a batch wakes it. So nothing can happen any more. A single host has no batch under
//! way, and one report is enough.

use super::host::Status;

#[derive(Default)]
pub struct Quiescence {
    /// The counters of the last wave, if it looked quiet.
    quiet: Option<Vec<(u64, u64)>>,
    /// As many batches had been received as sent.
    pub is_balanced: bool,
}

impl Quiescence {
    /// Takes a wave of reports. Returns whether the search has come to rest, with nothing left to expand.
    pub fn observe(&mut self, statuses: &[Status]) -> bool {
        self.observe_that(statuses, |status| {
            status.is_idle && !status.is_paused && status.counts.waiting == 0
        })
    }

    /// The same for a search that is paused, whatever is left.
    pub fn observe_pause(&mut self, statuses: &[Status]) -> bool {
        self.observe_that(statuses, |status| status.is_idle && status.is_paused)
    }

    /// Whether the next wave may confirm a rest.
    pub fn looks_quiet(&self) -> bool {
        self.quiet.is_some()
    }

    fn observe_that(&mut self, statuses: &[Status], is_done: impl Fn(&Status) -> bool) -> bool {
        let counters: Vec<(u64, u64)> =
            statuses.iter().map(|status| (status.sent, status.received)).collect();
        let under_way = counters
            .iter()
            .fold(0_u64, |sum, &(sent, received)| sum.wrapping_add(sent).wrapping_sub(received));
        let looks_quiet = under_way == 0 && statuses.iter().all(is_done);
        let is_confirmed = looks_quiet && (statuses.len() == 1 || self.quiet.as_ref() == Some(&counters));
        self.quiet = looks_quiet.then_some(counters);
        self.is_balanced = under_way == 0;
        is_confirmed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn idle(counters: [(u64, u64); 2]) -> [Status; 2] {
        counters.map(|(sent, received)| Status { is_idle: true, sent, received, ..Status::default() })
    }

    #[test]
    fn rest_takes_two_equal_balanced_waves() {
        let mut quiescence = Quiescence::default();
        assert!(!quiescence.observe(&idle([(1, 0), (0, 0)])));
        assert!(!quiescence.observe(&idle([(1, 0), (0, 0)])), "a batch is under way");
        assert!(!quiescence.observe(&idle([(1, 0), (0, 1)])));
        assert!(!quiescence.observe(&idle([(1, 1), (1, 1)])), "a batch moved between the waves");
        assert!(quiescence.observe(&idle([(1, 1), (1, 1)])));
    }

    #[test]
    fn a_paused_host_is_not_at_rest() {
        let mut statuses = idle([(0, 0), (0, 0)]);
        statuses[1].is_paused = true;
        let mut quiescence = Quiescence::default();
        assert!(!quiescence.observe(&statuses) && !quiescence.observe(&statuses));
    }
}
