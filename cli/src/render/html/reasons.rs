//! Why a run goes as it does: the bounds that give way, or what keeps a deadlocked system from moving.

use driftzone_engine::{Culprit, Ending, Lifetime, Time};
use driftzone_model::{Direction, EdgeId, Machine, Process, Urgency};
use maud::{Markup, html};

use super::run::Run;
use super::section::{Answer, Asked, Section};
use super::summary::result;
use super::words::{clip, listed, name};
use crate::render::story::Story;
use crate::render::{clocks, lifetime};

const MOST: usize = 3;

/// Some sentences, each of which ends in a blank.
pub fn why(section: &Section, run: Option<&Run>) -> Markup {
    let culprit = |Culprit { bound, place, line, .. }: &Culprit| {
        html! {
            code.culprit title=(clip(place, 200)) { (clip(bound, 100)) }
            @if *line > 0 { " (line\u{a0}" (line) ")" } @else { " (in the query)" }
        }
    };
    html! {
        @if let Some(answer) = section.answer { (imprecision(answer, run)) }
        @match section.culprits() {
            [] => {}
            [only] => { "This bound gives way: " (culprit(only)) ". " }
            all => { "These bounds give way: " (listed(all.iter().map(culprit), MOST)) ". " }
        }
        @if let Some(run) = run.filter(|run| run.ending() == Ending::Deadlock && run.story.component.is_none()) {
            (blockage(run))
        }
    }
}

fn imprecision(answer @ Answer { query, outcome, .. }: Answer, run: Option<&Run>) -> Markup {
    html! {
        @if let (Asked::Verdicts(semantics), Some(false)) = (answer.asked, outcome.is_robust()) {
            @let [exact, imprecise] = [false, true].map(|is_imprecise| clip(&result(answer, is_imprecise), 200));
            @if query.spread.is_some() {
                "With exact clocks " code { (exact) } ", but with " (clocks(semantics)) " " code { (imprecise) } ". "
            } @else {
                "With exact clocks the query is " (exact) ". "
            }
        } @else if outcome.only_in_the_limit {
            "Every drift breaks a clock bound of the query, by less as the drift falls. "
        }
        @match outcome.lapse.as_ref().map(|lapse| lapse.adds_up) {
            Some(true) => { b { "An error adds up" } " round by round, so a smaller drift only takes longer. " }
            Some(false) => { b { "It is a race" } ", over the same steps however small the drift. " }
            None => {}
        }
        @if let Some(lifetime) = &outcome.lifetime { (at_drift(lifetime, run)) }
    }
}

fn at_drift(
    Lifetime { drift, is_tolerated, safe_until, failure, .. }: &Lifetime,
    run: Option<&Run>,
) -> Markup {
    // Drift makes a run only a little shorter.
    let is_sooner = |time: Time| {
        let shown = |Run { story, .. }: &Run| story.parting().time as f64 / story.trace.scale.unit as f64;
        run.is_some_and(|run| (*time.numer() as f64 / *time.denom() as f64) < 0.95 * shown(run))
    };
    html! {
        @match (failure, is_tolerated) {
            (Some(failure), _) => {
                b { "At " (drift) " " (lifetime::when(failure)) }
                @if is_sooner(failure.time) { ", sooner than on the run below" }
                @for more in failure.fault.iter().cloned().chain(lifetime::clocks(failure)) { "; " (clip(&more, 600)) }
                "."
            }
            (None, Some(true)) => { "A drift of " (drift) " is tolerated." }
            (None, Some(false)) => { "A drift of " (drift) " is not tolerated." }
            (None, None) => { "Whether a drift of " (drift) " is tolerated is not known." }
        }
        @if let Some(time) = safe_until { " Nothing fails before time " (lifetime::decimal(*time, false)) "." }
        " "
    }
}

fn blockage(Run { story, cast, .. }: &Run) -> Markup {
    let state = &story.snapshots[story.snapshots.len() - 1].state;
    let stops_time = |process: &Process| {
        let location = process.location(state);
        let mut bounds = location.invariant.clocks.iter().filter(|_| story.network.stopwatches.is_empty());
        location.urgency != Urgency::None
            || bounds.any(|bound| bound.when.is_none() && bound.right.constant() == Some(0))
    };
    let mut processes: Vec<_> =
        cast.ranked.iter().map(|&process| &story.network.processes[process]).collect();
    processes.sort_by_key(|process| !stops_time(process));
    html! {
        @for process in processes.into_iter().take(MOST + 1) {
            @let location = process.location(state);
            @let ways = ways_out(story, &location.edges, state);
            code { (name(&process.name)) }
            @if stops_time(process) { " may not stay in " code { (name(&location.name)) } " for ever, but" }
            @if ways.is_empty() { " has no way out" } @else { " cannot take " }
            @for (position, way) in ways.iter().take(MOST).enumerate() { @if position > 0 { " or " } code { (way) } }
            @if ways.len() > MOST { " or any other edge" }
            ". "
        }
    }
}

/// The `edges` by their synchronisations, or else by where they lead.
fn ways_out(Story { network, .. }: &Story, edges: &[EdgeId], state: &[i32]) -> Vec<String> {
    let (mut machine, mut ways) = (Machine::new(&network.memory), Vec::new());
    for edge in edges.iter().map(|&edge| network.edge(edge)) {
        let sync = edge.sync.as_ref().and_then(|(channel, direction)| {
            let channel = network.channels.get(machine.value(channel, state).ok()? as usize)?;
            let sign = match direction {
                Direction::Send => "!",
                Direction::Receive => "?",
                Direction::Join => "",
            };
            Some(name(&channel.name) + sign)
        });
        let target = &network.processes[edge.process.index()].locations[edge.target.index()];
        let way = sync.unwrap_or_else(|| format!("→ {}", name(&target.name)));
        if ways.len() <= MOST && !ways.contains(&way) {
            ways.push(way);
        }
    }
    ways
}
