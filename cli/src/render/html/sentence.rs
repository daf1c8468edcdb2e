//! The words that an explanation opens with: what happens and when, and then why.

use driftzone_engine::{Drift, Ending, Readings};
use driftzone_model::{Predicate, Property};
use maud::{Markup, html};

use super::cast::Value;
use super::reasons::why;
use super::run::Run;
use super::section::{Asked, Section};
use super::summary::{badge, result};
use super::words::{clip, listed, name};
use crate::render::{clocks, counted};

const MOST_FACTS: usize = 5;
/// The letters of a side of `-->`.
const MOST_QUOTED: usize = 40;

pub fn opening(section: &Section, run: Option<&Run>) -> Markup {
    let (what, why) = (run.map(what).or_else(|| without_run(section)), why(section, run));
    html! {
        h2 {
            @if let Some(answer) = section.answer { span.aside { (answer.number) } }
            code { (clip(&section.heading, 2000)) }
            (badge(section))
        }
        @if let Some(what) = what { p.what { (what) } }
        @if !why.0.is_empty() { p.why { (why) } }
    }
}

/// The line under the last step.
pub fn closing(run: &Run) -> Markup {
    let time = run.story.number(run.story.parting().time);
    html! {
        @match (run.ending(), run.property()) {
            (Ending::Fault, _) => "The error strikes here",
            (Ending::Deadlock, _) => "Deadlock: no transition is ever possible again",
            (Ending::Idles, _) => "Time can pass for ever here",
            (Ending::Loops(_), _) => { "The loop from time " (time) " can be repeated for ever" }
            (Ending::Goal, _) if run.story.component.is_some() => "Here the two part",
            (Ending::Goal, Some(Property::Invariantly { .. })) => { "The query is violated here" (facts(run, ": ")) }
            (Ending::Goal, Some(Property::Possibly { .. })) => { "The state is reached here" (facts(run, ": ")) }
            (Ending::Goal, _) => { "This state decides the query" (facts(run, ": ")) }
        }
    }
}

/// Whether only deadlocks satisfy `predicate`.
pub fn is_deadlock(predicate: &Predicate) -> bool {
    match predicate {
        Predicate::Deadlock(is_meant) => *is_meant,
        Predicate::All(parts) => parts.iter().any(is_deadlock),
        Predicate::Any(parts) => !parts.is_empty() && parts.iter().all(is_deadlock),
        Predicate::Data(_) | Predicate::Clock(_) => false,
    }
}

fn what(run: &Run) -> Markup {
    let (story, outcome) = (run.story, run.section.answer.map(|answer| answer.outcome));
    let time = html! { b { "time " (story.number(story.parting().time)) } };
    let fault = outcome.map_or(run.section.lines.first(), |outcome| outcome.margin.as_ref()?.fault.as_ref());
    let breach = outcome.and_then(|outcome| outcome.integration.as_ref()?.breach.as_ref());
    let breach = breach.filter(|_| story.component.is_some());
    let everyone = || states(run, run.cast.ranked.iter().map(|&process| Value::Location(process)));
    html! {
        (circumstances(run)) ", "
        @if let Some(breach) = breach {
            "the whole system and the component part at " (time) ": " (clip(&breach.explanation, 600))
        } @else {
            (unmet(run))
            @match (run.ending(), run.property()) {
                (Ending::Fault, _) => {
                    "a run-time error strikes at " (time) @if let Some(fault) = fault { ": " (clip(fault, 600)) }
                }
                (Ending::Deadlock, _) => { "the system is deadlocked at " (time) ", with " (everyone()) }
                (Ending::Idles, _) => { "from " (time) " on, the system can idle for ever, with " (everyone()) }
                (Ending::Loops(start), _) => { "from " (time) " on, " (lasso(run, start)) }
                (Ending::Goal, Some(Property::Invariantly { .. })) => { "the query is violated at " (time) (facts(run, ", with ")) }
                (Ending::Goal, Some(Property::Possibly { .. })) => { "such a state is reached at " (time) (facts(run, ", with ")) }
                (Ending::Goal, _) => { "this run goes on until " (time) (facts(run, ", with ")) }
            }
        }
        "."
    }
}

/// How imprecise the clocks are on the run.
fn circumstances(Run { section, story, .. }: &Run) -> String {
    let is_integration = section.answer.is_some_and(|answer| matches!(answer.asked, Asked::Integration));
    let scale = story.trace.scale;
    match story.readings {
        Some(&Readings { epsilon, .. }) => {
            format!(
                "With clock rates off by up to {}",
                Drift::new(epsilon).map_or(epsilon.to_string(), |drift| drift.to_string())
            )
        }
        None if scale.slack > 0 => format!("With bounds off by up to {}", story.number(scale.slack)),
        None if scale.is_closed => "With strict bounds read as closed".to_owned(),
        None if is_integration && story.component.is_none() => "In the component alone".to_owned(),
        None => "With exact clocks".to_owned(),
    }
}

/// What a maximal run shows of its query.
fn unmet(run: &Run) -> Markup {
    let story = run.story;
    let trigger = (0..story.trace.moves.len()).find(|&index| story.is_trigger(index));
    let sides: Vec<_> = run.section.heading.split("-->").map(str::trim).collect();
    let side = |which: usize, otherwise: &str| {
        html! {
            @if sides.len() == 2 && sides[which].len() <= MOST_QUOTED { code { (clip(sides[which], MOST_QUOTED)) } } @else { (otherwise) }
        }
    };
    html! {
        @match (run.property().filter(|_| run.ending() != Ending::Fault), trigger) {
            (Some(Property::LeadsTo { .. }), Some(index)) => {
                (side(0, "the left side")) " holds at time " (story.number(story.snapshots[index + 1].time))
                ", and " (side(1, "the right side")) " never follows: "
            }
            (Some(Property::LeadsTo { .. }), None) => "the right side need not follow the left: ",
            (Some(Property::Eventually { .. }), _) => "the awaited state need never come: ",
            (Some(Property::PotentiallyAlways { .. }), _) => "the condition can hold throughout: ",
            _ => {}
        }
    }
}

fn lasso(Run { story, cast, .. }: &Run, start: usize) -> Markup {
    let steps = story.snapshots.iter().skip(start + 1).filter(|now| !now.edges.is_empty()).count();
    let movers: Vec<_> = cast.ranked.iter().filter(|&&process| cast.last_moves[process] > start).collect();
    let names =
        movers.iter().map(|&&process| html! { code { (name(&story.network.processes[process].name)) } });
    let is_instant = story.snapshots.last().is_some_and(|last| last.time == story.parting().time);
    html! {
        (listed(names, MOST_FACTS)) " can repeat a loop of " (counted(steps as u64, "step")) " for ever"
        @if is_instant { ", and here it takes no time" }
    }
}

/// What the query reads in the last state, if anything, after some `lead`.
fn facts(run: &Run, lead: &str) -> Markup {
    html! { @if !run.cast.read.is_empty() { (lead) (states(run, run.cast.read.iter().copied())) } }
}

fn states(Run { story, .. }: &Run, values: impl ExactSizeIterator<Item = Value>) -> Markup {
    let last = &story.snapshots[story.snapshots.len() - 1];
    let fact = |value: Value| match (value, value.name(story), value.shown(story, last)) {
        (Value::Location(_), process, location) => html! { code { (process) } " in " code { (location) } },
        (_, name, shown) => html! { code { (name) " = " (shown) } },
    };
    listed(values.map(fact), MOST_FACTS)
}

fn without_run(section: &Section) -> Option<Markup> {
    let Some(answer) = section.answer else {
        return Some(html! { "The check stopped: " (clip(section.lines.first()?, 600)) });
    };
    section.is_failure().then(|| html! {
        @if let Asked::Verdicts(semantics) = answer.asked {
            "With " (clocks(semantics)) " the answer is: " (clip(&result(answer, true), 200)) ". "
        }
        (if answer.outcome.is_trace_too_long { "The run is too long to show." } else { "There is no run to show." })
    })
}
