//! The search for a run that keeps out of some states: breadth first to a window, and depth first within it.

use driftzone_dbm::Entry;
use driftzone_model::Predicate;
use hashbrown::HashMap;

use crate::search::{
    Context, Cursor, Discovery, Halt, Identity, Layer, Precision, Sighting, Start, Stored, Successors,
    Trouble, search_sequentially,
};
use crate::semantics::{Problem, RunError, Scale};

/// How a path that keeps out of the states ends.
pub enum End {
    /// It can wait there for ever, or is deadlocked.
    Rests,
    /// So many of its last choices are a loop.
    Loops(usize),
    Fault,
}

impl From<RunError> for End {
    fn from(_: RunError) -> Self {
        Self::Fault
    }
}

/// A state on the path of the depth-first search, the choice that led to it, and the successors that are left.
struct OnPath<E> {
    state: Stored<E>,
    entry: Option<u32>,
    pending: Successors<E>,
}

/// What comes of a search.
pub enum Hunt {
    Found(Discovery<End>),
    Nothing,
    /// Nothing either, but some zones outside the window were too wide to expand.
    Cut,
}

/// Outside the window, it expands no zone that has gathered more than the `widest` slack.
pub fn hunt(
    context: &mut Context,
    problem: &Problem,
    precision: Precision,
    start: &Start,
    widest: i64,
) -> Result<Hunt, Halt> {
    let search = match precision {
        Precision::Bits16 => search::<i16>,
        Precision::Bits32 => search::<i32>,
        Precision::Bits64 => search::<i64>,
    };
    search(context, problem, start, widest)
}

fn search<E: Entry>(
    context: &mut Context,
    problem: &Problem,
    start: &Start,
    widest: i64,
) -> Result<Hunt, Halt> {
    // Under drift the discrete state knows its window, and the branches keep within it.
    let (scale, mut is_cut) = (start.scale, false);
    let layer = if problem.has_trigger || scale.is_drift() { Layer::Free } else { Layer::Window };
    let found =
        search_sequentially(context, problem, start, [layer], |frontier, cursor: &mut Cursor<E>, visit| {
            if visit.layer == Layer::Window || problem.window(cursor.graph.state()).is_some() {
                let root = cursor.source();
                return depth_first(cursor, frontier.avoided_in(visit.layer), scale, root);
            }
            if !scale.is_drift() {
                frontier.open(cursor, visit)?;
            } else if cursor.width(scale.unit) > widest {
                is_cut = true;
                return Ok(None);
            }
            frontier.expand(cursor, visit, |_| true).map(|()| None)
        })?;
    Ok(found.map_or(if is_cut { Hunt::Cut } else { Hunt::Nothing }, Hunt::Found))
}

fn depth_first<E: Entry>(
    cursor: &mut Cursor<E>,
    avoid: Option<&Predicate>,
    scale: Scale,
    root: Stored<E>,
) -> Result<Option<Sighting<End>>, Trouble> {
    let (mut path, mut depths) = (Vec::<OnPath<E>>::new(), HashMap::<Identity, usize>::new());
    // A widened zone may grow in every round of a loop, but its limit comes back.
    let identity = |state: &Stored<E>| {
        if scale.is_limit { state.identity_in_the_limit(scale.unit) } else { state.identity() }
    };
    let mut next = cursor.unless_closed(root).map(|root| (None, root));
    loop {
        if let Some((entry, state)) = next {
            let choices = || path.iter().map(|on_path| on_path.entry).chain([entry]).flatten().collect();
            if let Some(depth) = depths.insert(identity(&state), path.len()) {
                return Ok(Some(Sighting(End::Loops(path.len() - depth), choices())));
            }
            let from_here = |trouble: Trouble| trouble.after(choices());
            if cursor.load(&state).and_then(|()| Ok(cursor.graph.can_rest(avoid)?)).map_err(from_here)? {
                return Ok(Some(Sighting(End::Rests, choices())));
            }
            let pending = cursor.successors(avoid, |_| true).map_err(from_here)?;
            path.push(OnPath { state, entry, pending });
        }
        while let Some(OnPath { state, .. }) = path.pop_if(|on_path| on_path.pending.is_empty()) {
            depths.remove(&identity(&state));
            cursor.close(state);
        }
        let Some((choice, state)) = path.last_mut().and_then(|on_path| on_path.pending.pop()) else {
            return Ok(None);
        };
        next = cursor.unless_closed(state).map(|state| (Some(choice), state));
    }
}
