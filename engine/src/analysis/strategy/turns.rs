//! Whose turn it is, and for how long. This changes the cost of a verdict, and never the verdict.

use std::time::Duration;

use crate::analysis::exploration::Explorer;

const SHORTEST_TURN: Duration = Duration::from_millis(10);
/// A scout that gets through mostly does so soon.
const SCOUTS_HEAD_START: Duration = Duration::from_millis(60);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Attempt {
    Precise,
    FewerClocks,
    Hull,
    Scouts,
    Joined,
}

/// An attempt that has not given up.
pub struct Contender {
    pub attempt: Attempt,
    pub explorer: Explorer,
    pub used: Duration,
}

pub struct Turns {
    pub contenders: Vec<Contender>,
    /// What the check took before the first turn, mostly for exact clocks.
    pub exact: Duration,
    /// Some search has found a stable zone.
    pub adds_up: bool,
}

impl Turns {
    /// The one that has had least of its share, and how long it may go on. Scouts alone could prove nothing.
    pub fn next(&mut self) -> Option<(Contender, Duration)> {
        self.contenders.iter().find(|contender| contender.attempt != Attempt::Scouts)?;
        // Each has one short turn before any head start.
        let debt = |contender: &Contender| {
            let (share, head_start) = self.terms(contender);
            (contender.used.saturating_sub(head_start) / share, !head_start.is_zero(), contender.attempt)
        };
        let next = (0..self.contenders.len()).min_by_key(|&index| debt(&self.contenders[index]))?;
        let next = self.contenders.remove(next);
        // As a rule a search goes on from where it was stopped. For those that start afresh, the turns double.
        let ahead = self.terms(&next).1.checked_sub(next.used).filter(|ahead| !ahead.is_zero());
        let length = ahead.unwrap_or(next.used).max(SHORTEST_TURN);
        Some((next, if self.contenders.is_empty() { Duration::MAX } else { length }))
    }

    /// An attempt's share of the time, and what it gets beforehand.
    fn terms(&self, contender: &Contender) -> (u32, Duration) {
        match (contender.attempt, self.adds_up) {
            // Where joining is the remedy, it leaves about as many states as exact clocks have.
            (Attempt::Joined, false) => (4, 3 * self.exact),
            (Attempt::Scouts, true) if contender.explorer.scouts.is_promising() => (32, SCOUTS_HEAD_START),
            (Attempt::Scouts, _) => (1 + u32::from(self.adds_up), SCOUTS_HEAD_START),
            (Attempt::FewerClocks, _) | (Attempt::Precise, true) => (4, Duration::ZERO),
            _ => (1, Duration::ZERO),
        }
    }
}
