//! `E[]`, `A<>` and `-->`: is there a maximal run that keeps out of some states?
//!
//! As in UPPAAL, a run is maximal if it has infinitely many transitions, waits for ever, or ends in a
//! deadlock. Runs that take infinitely many transitions in finite time count.
//!
//! L and U are equal here, so all the valuations that a signature adds are bisimilar to real ones.

use driftzone_dbm::Entry;
use driftzone_model::Predicate;
use hashbrown::HashMap;

use crate::search::{Counts, Cursor, Frontier, Identity, Monitor, Stored, Successors, Trouble, Way};
use crate::semantics::{Problem, Scale, Seed};
use crate::witness::{Claim, Witness};
use crate::zone_graph::Abstraction;

pub enum Halt {
    /// The run, or a fault on the way.
    Found(Witness),
    Stopped(String),
}

/// Choices that keep out of the states, to where the run comes to rest or else back to the one at `loop_start`.
struct Run {
    choices: Vec<u32>,
    loop_start: Option<usize>,
}

/// A state on the path of the depth-first search, the choice that led to it, and the successors that are left.
struct Frame<E> {
    state: Stored<E>,
    entry: Option<u32>,
    pending: Successors<E>,
}

/// Looks for the run from the start, or if `has_trigger`, from every reachable state of the goal.
pub fn search<E: Entry>(
    problem: &Problem,
    avoid: &Predicate,
    has_trigger: bool,
    monitor: &mut Monitor,
) -> (Result<(), Halt>, Counts) {
    let (abstraction, seeds) = (Abstraction::new(problem, Scale::EXACT), Seed::initial(&problem.network));
    let (mut frontier, mut cursor) =
        (Frontier::new(problem, monitor.options.order), Cursor::<E>::new(problem, &abstraction, monitor));
    let found = match frontier.plant(&mut cursor, &seeds, !has_trigger) {
        Err((way, trouble)) => Some((way, Err(trouble))),
        Ok(()) => frontier.search(&mut cursor, |frontier, cursor, visit| {
            if visit.is_in_window {
                let root = cursor.source();
                return depth_first(cursor, avoid, root);
            }
            frontier.open(cursor, visit)?;
            frontier.expand(cursor, visit, |_| true).map(|()| None)
        }),
    };
    let ending = found.map_or(Ok(()), |(Way { seed, choices, window }, found)| {
        let (further, claim) = match found {
            Ok(run) => {
                let loop_start = run.loop_start.map(|start| choices.len() + start);
                (run.choices, Claim::Avoid { trigger: window.filter(|_| has_trigger), loop_start })
            }
            Err(Trouble::Fault(_, further)) => (further, Claim::Fault),
            Err(Trouble::Stopped(reason)) => return Err(Halt::Stopped(reason)),
        };
        let tail = [choices, further].concat();
        Err(Halt::Found(Witness { start: seeds[seed].state.clone(), legs: Vec::new(), tail, claim }))
    });
    (ending, cursor.totals())
}

fn depth_first<'a, E: Entry>(
    cursor: &mut Cursor<'a, '_, E>,
    avoid: &'a Predicate,
    root: Stored<E>,
) -> Result<Option<Run>, Trouble> {
    cursor.graph.avoid(Some(avoid));
    let (mut path, mut depths) = (Vec::<Frame<E>>::new(), HashMap::<Identity, usize>::new());
    let mut next = cursor.unless_closed(root).map(|root| (None, root));
    loop {
        if let Some((entry, state)) = next {
            let choices = || path.iter().map(|frame| frame.entry).chain([entry]).flatten().collect();
            if let Some(depth) = depths.insert(state.identity(), path.len()) {
                return Ok(Some(Run { choices: choices(), loop_start: Some(depth) }));
            }
            let Some(pending) = onward(cursor, avoid, &state).map_err(|trouble| trouble.after(choices()))?
            else {
                return Ok(Some(Run { choices: choices(), loop_start: None }));
            };
            path.push(Frame { state, entry, pending });
        }
        while let Some(Frame { state, .. }) = path.pop_if(|frame| frame.pending.is_empty()) {
            depths.remove(&state.identity());
            cursor.close(state);
        }
        let Some((choice, state)) = path.last_mut().and_then(|frame| frame.pending.pop()) else {
            return Ok(None);
        };
        next = cursor.unless_closed(state).map(|state| (Some(choice), state));
    }
}

/// The successors of `state`, unless a run can end there.
fn onward<E: Entry>(
    cursor: &mut Cursor<E>,
    avoid: &Predicate,
    state: &Stored<E>,
) -> Result<Option<Successors<E>>, Trouble> {
    cursor.load(state)?;
    if cursor.graph.can_rest(avoid)? { Ok(None) } else { cursor.successors(|_| true).map(Some) }
}
