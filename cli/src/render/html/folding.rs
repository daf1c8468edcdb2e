//! Which steps of a run are shown: of repeated rounds the first and the last, and of a long run both ends.

use std::ops::Range;

use driftzone_engine::{Ending, Repetition};

use crate::render::counted;
use crate::render::story::Story;

/// Of rounds that the trace does not name, none are looked for that are longer, or fewer.
const LONGEST_ROUND: usize = 64;
const FEWEST_ROUNDS: usize = 5;

pub enum Line {
    /// The state of this snapshot, and the move that leads to it.
    Step(usize),
    /// About the steps that follow.
    Note(String),
    /// In place of steps.
    Fold(String),
}

/// The trace's own, or else the longest stretch in which the same edges come again and again.
pub fn cycles(story: &Story) -> Vec<Repetition> {
    if !story.trace.cycles.is_empty() {
        return story.trace.cycles.clone();
    }
    let end = if let Ending::Loops(start) = story.trace.ending { start } else { usize::MAX };
    let (moves, mut longest) = (&story.snapshots[1..], None::<Repetition>);
    for length in 1..=LONGEST_ROUND {
        let mut start = 0;
        for index in length..moves.len().min(end) {
            if moves[index].edges != moves[index - length].edges {
                start = index + 1 - length;
            }
            let found = Repetition { start, length, rounds: (index + 1 - start) / length };
            if found.rounds >= FEWEST_ROUNDS
                && longest.is_none_or(|longest| span(&found).len() > span(&longest).len())
            {
                longest = Some(found);
            }
        }
    }
    Vec::from_iter(longest)
}

/// About `most` steps, with what must be said between them.
pub fn lines(story: &Story, cycles: &[Repetition], most: usize) -> Vec<Line> {
    let (mut lines, mut next) = (vec![Line::Step(0)], 0);
    for index in shown(story, cycles, most) {
        let is_resumed = (next..index).any(|index| is_eventful(story, index));
        lines.extend(is_resumed.then(|| Line::Fold(fold(story, cycles, next..index))));
        lines.extend(note(story, cycles, index, next).map(Line::Note));
        lines.extend(is_eventful(story, index).then_some(Line::Step(index + 1)));
        if story.is_trigger(index) {
            lines.push(Line::Note(
                "The left side holds here, and from now on the right side never does".to_owned(),
            ));
        }
        next = index + 1;
    }
    lines
}

/// Its moves.
pub fn span(cycle: &Repetition) -> Range<usize> {
    cycle.start..cycle.start + cycle.length * cycle.rounds
}

/// A move without a transition only changes the clocks' rates, unless the run waits for its end or a trigger.
pub fn is_eventful(story: &Story, index: usize) -> bool {
    let now = &story.snapshots[index + 1];
    let has_waited = || {
        let is_told =
            |&earlier: &usize| !story.snapshots[earlier + 1].edges.is_empty() || story.is_trigger(earlier);
        now.time > (0..index).rfind(is_told).map_or(0, |earlier| story.snapshots[earlier + 1].time)
    };
    !now.edges.is_empty() || (index + 2 == story.snapshots.len() || story.is_trigger(index)) && has_waited()
}

/// The moves that are not folded, ascending. One that is taken again and again is folded too, wherever it is.
fn shown(story: &Story, cycles: &[Repetition], most: usize) -> Vec<usize> {
    let count = story.trace.moves.len();
    let mut is_shown = vec![true; count];
    let middle_rounds = cycles.iter().map(|cycle| cycle.start + cycle.length..span(cycle).end - cycle.length);
    let middle_cycles = if let [first, _, .., last] = cycles { span(first).end..last.start } else { 0..0 };
    middle_rounds.chain([middle_cycles]).flatten().for_each(|index| is_shown[index] = false);
    let mut start = 0;
    for same in story.snapshots[1..].chunk_by(|earlier, later| earlier.edges == later.edges) {
        if same.len() >= FEWEST_ROUNDS {
            is_shown[start + 1..start + same.len() - 1].fill(false);
        }
        start += same.len();
    }
    let unfolded: Vec<_> = (0..count).filter(|&index| is_shown[index] && is_eventful(story, index)).collect();
    if unfolded.len() > most {
        is_shown[unfolded[most / 4]..unfolded[unfolded.len() - most * 3 / 4]].fill(false);
    }
    let is_landmark =
        |index| index + 1 == count || story.is_trigger(index) || story.trace.ending == Ending::Loops(index);
    (0..count).filter(|&index| is_shown[index] || is_landmark(index)).collect()
}

fn fold(story: &Story, cycles: &[Repetition], moves: Range<usize>) -> String {
    let steps = moves.clone().filter(|&index| is_eventful(story, index)).count() as u64;
    let is_inside = |cycle: &&Repetition| moves.start <= cycle.start && span(cycle).end <= moves.end;
    let around = cycles.iter().find(|cycle| cycle.start <= moves.start && moves.end <= span(cycle).end);
    let what = match (
        around.filter(|cycle| moves.len().is_multiple_of(cycle.length)),
        cycles.iter().filter(is_inside).count(),
    ) {
        (Some(cycle), _) => counted((moves.len() / cycle.length) as u64, "more round"),
        (None, 0) => counted(steps, "more step"),
        (None, inside) => format!("{} in {}", counted(inside as u64, "more cycle"), counted(steps, "step")),
    };
    format!("{what}, until time {}", story.number(story.snapshots[moves.end].time))
}

/// What starts with the move at `index`, when all before `next` have been told.
fn note(story: &Story, cycles: &[Repetition], index: usize, next: usize) -> Option<String> {
    if story.trace.ending == Ending::Loops(index) {
        return Some("The loop".to_owned());
    }
    let position = cycles.partition_point(|cycle| cycle.start <= index).checked_sub(1)?;
    let cycle @ &Repetition { start, length, rounds } = &cycles[position];
    if index == span(cycle).end {
        return (index == next && is_eventful(story, index)).then(|| "The way on".to_owned());
    }
    let round = span(cycle).contains(&index).then(|| (index - start) / length + 1)?;
    (index - start).is_multiple_of(length).then(|| match (cycles.len(), rounds) {
        (1, _) => format!("Round {round} of {rounds}"),
        (all, 1) => format!("Cycle {} of {all}", position + 1),
        (all, _) => format!("Cycle {} of {all}, round {round} of {rounds}", position + 1),
    })
}
