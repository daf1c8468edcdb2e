//! A search beside a helper, which gets a small share of the time: it often decides at once what the search takes hours
//! for, and where it does not, little is lost.

use std::time::{Duration, Instant};

use crate::search::{Context, Halt};

/// A thread that only steers may have little memory, so it searches for no longer than this.
const WHILE_STEERING: Duration = Duration::from_secs(5);

#[derive(Clone, Copy)]
pub struct Terms {
    /// That of the search, which then double.
    pub first_turn: Duration,
    /// What the helper gets before that,
    pub head_start: Option<Duration>,
    /// and of the time after it, one part in so many.
    pub share: u32,
}

/// Has a `sharded` search for cycles helped by one `depth_first`, which finds most at once, and is all that a small
/// model needs.
pub fn on_the_fly<T>(
    context: &mut Context,
    mut sharded: impl FnMut(&mut Context) -> Result<T, Halt>,
    mut depth_first: impl FnMut(&mut Context) -> Result<T, Halt>,
) -> Result<T, Halt> {
    let terms = Terms {
        first_turn: Duration::from_millis(50),
        head_start: Some(Duration::from_millis(5)),
        share: 16,
    };
    if context.options.only_shards {
        return sharded(context);
    }
    let mut left = if context.has_declined.is_some() { WHILE_STEERING } else { Duration::MAX };
    let helper = |context: &mut Context| {
        let began = Instant::now();
        let found = context.for_a_turn(left, &mut depth_first);
        left = left.saturating_sub(began.elapsed());
        if left.is_zero() && matches!(found, Err(Halt::TurnIsOver)) {
            Err(Halt::Stuck("its time is used up"))
        } else {
            found
        }
    };
    assisted(context, terms, sharded, helper)
}

/// What the `search` or its `helper` gives first. Each goes on from where its turn was over. A helper that is stuck, or
/// short of memory, drops out.
pub fn assisted<T>(
    context: &mut Context,
    terms: Terms,
    search: impl FnMut(&mut Context) -> Result<T, Halt>,
    helper: impl FnMut(&mut Context) -> Result<T, Halt>,
) -> Result<T, Halt> {
    let decided = take_turns(context, terms, search, helper);
    context.clear_shelf();
    decided
}

fn take_turns<T>(
    context: &mut Context,
    Terms { first_turn, head_start, share }: Terms,
    mut search: impl FnMut(&mut Context) -> Result<T, Halt>,
    mut helper: impl FnMut(&mut Context) -> Result<T, Halt>,
) -> Result<T, Halt> {
    let (began, mut used, mut due) = (Instant::now(), Duration::ZERO, head_start);
    loop {
        if let Some(length) = due {
            let now = Instant::now();
            match context.for_a_turn(length, &mut helper) {
                Err(Halt::TurnIsOver) => used += now.elapsed(),
                Err(Halt::Stuck(_) | Halt::Unknown(_)) if !context.monitor.is_over() => {
                    return search(context);
                }
                decided => return decided,
            }
        }
        match context.for_a_turn(began.elapsed().max(first_turn), &mut search) {
            Err(Halt::TurnIsOver) if !context.monitor.is_turn_over() => {}
            // Memory is short, and the helper may need less.
            Err(halt @ Halt::Unknown(_)) if !context.monitor.is_over() => {
                return helper(context).map_err(|other| {
                    if matches!(other, Halt::Stuck(_) | Halt::Unknown(_)) { halt } else { other }
                });
            }
            decided => return decided,
        }
        due = (began.elapsed() / share).checked_sub(used);
    }
}
