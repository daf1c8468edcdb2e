//! Runs with concrete delays.

use super::scale::Scale;
use crate::options::Delta;

/// A concrete run. It names transitions by number; [`Trace::unfold`] spells it out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    /// Times are counted in ticks, `unit` of them to a time unit. Bounds may be off by `slack` ticks.
    pub scale: Scale,
    /// The initial discrete state.
    pub start: Vec<i32>,
    /// The run.
    pub moves: Vec<Move>,
    /// The cycles along which an error adds up.
    pub cycles: Vec<Repetition>,
    /// What the run shows.
    pub ending: Ending,
}

impl Trace {
    /// How long all its moves take.
    pub(crate) fn ticks(&self) -> i64 {
        Move::ticks(&self.moves)
    }
}

impl Move {
    pub(crate) fn ticks(moves: &[Self]) -> i64 {
        moves.iter().map(|step| step.delay).sum()
    }
}

/// What drifting clocks read along a [`Trace`]. With these it keeps every bound as written, and needs no slack.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Readings {
    /// In each delay, every clock runs at a constant rate within this of 1.
    pub epsilon: Delta,
    /// For each move, the ticks that each clock from 1 on reads when the delay is over.
    pub values: Vec<i64>,
    /// The move from which a `-->` query waits in vain. Other moves without a transition only change the rates.
    pub trigger: Option<usize>,
}

/// A delay, and then mostly a transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    /// In ticks.
    pub delay: i64,
    /// The transition's position among those of its state. `None` marks a moment: the end of the run, or
    /// before that the one from which a `-->` query waits in vain.
    pub choice: Option<u32>,
}

/// Moves that go round one cycle again and again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repetition {
    /// The first of them.
    pub start: usize,
    /// The moves in one round.
    pub length: usize,
    /// How often.
    pub rounds: usize,
}

/// How a [`Trace`] ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// In the state that the query asks about.
    Goal,
    /// Just as a run-time error strikes.
    Fault,
    /// Where no transition is ever possible again.
    Deadlock,
    /// Where time can pass for ever.
    Idles,
    /// With moves, from this one on, whose transitions can be repeated for ever.
    Loops(usize),
}
