//! The sequence chart: a table with a row for each step, and a column for each lifeline and lane.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use driftzone_engine::{Ending, Snapshot};
use driftzone_model::{Direction, Edge};
use maud::{Markup, html};

use super::cast::Value;
use super::folding::{self, Line};
use super::run::Run;
use super::sentence::closing;
use super::words::{abridged, clip, name};
use crate::render::changes::after_delay;
use crate::render::story::Story;

const MOST_LANES: usize = 4;
const MOST_CHANGES: usize = 6;
const MOST_LETTERS: usize = 24;

pub struct Chart<'a> {
    run: &'a Run<'a>,
    story: &'a Story<'a>,
    lines: Vec<Line>,
    /// The variables and clocks that the query reads, each with the values that it takes.
    lanes: Vec<(Value, RangeInclusive<i64>)>,
    /// One more column stands for the processes that move and have no lifeline.
    has_others: bool,
    last: usize,
}

impl<'a> Chart<'a> {
    pub fn new(run: &'a Run<'a>, most_steps: usize) -> Self {
        let Run { story, cast, cycles, .. } = run;
        let lane = |&value: &Value| {
            let values = story.snapshots.iter().map(|now| value.at(story, now));
            (value, values.clone().fold(0, i64::min)..=values.fold(0, i64::max))
        };
        let read = cast.read.iter().filter(|value| !matches!(value, Value::Location(_)));
        let read: BTreeSet<_> = read.take(MOST_LANES).collect();
        let is_other = |process: &usize| cast.last_moves[*process] > 0 && !cast.lifelines.contains(process);
        Self {
            run,
            story,
            lines: folding::lines(story, cycles, most_steps),
            lanes: read.into_iter().map(lane).collect(),
            has_others: cast.ranked.iter().any(is_other),
            last: run.last(),
        }
    }

    pub fn draw(&self) -> Markup {
        let columns = self.columns() + self.lanes.len() + 2 + usize::from(self.story.component.is_some());
        let across =
            |class, words: Markup| html! { tr class=(class) { td colspan=(columns) { span { (words) } } } };
        let sign = if self.run.section.is_failure() { "✗ " } else { "● " };
        let mut rows = Vec::new();
        let mut is_resumed = true;
        for line in &self.lines {
            rows.push(match line {
                Line::Step(index) => self.step(*index, std::mem::take(&mut is_resumed)),
                Line::Note(note) => across("note", html! { (note) }),
                Line::Fold(fold) => across("fold", html! { "⋮ " (fold) }),
            });
            is_resumed |= matches!(line, Line::Fold(_));
        }
        html! {
            div.chart tabindex="0" { table {
                thead { tr {
                    th.time { "time" }
                    @for &process in &self.run.cast.lifelines {
                        th.process { b { (abridged(&self.story.network.processes[process].name, MOST_LETTERS)) } }
                    }
                    @if self.has_others { th.process { i { "others" } } }
                    @if self.story.component.is_some() { th { "the component alone" } }
                    @for (value, _) in &self.lanes { th.lane { (value.name(self.story)) } }
                    th.changes { "changes" }
                } }
                tbody { @for row in rows { (row) } (across("end", html! { (sign) (closing(self.run)) })) }
            } }
        }
    }

    fn columns(&self) -> usize {
        self.run.cast.lifelines.len() + usize::from(self.has_others)
    }

    fn column(&self, edge: &Edge) -> usize {
        let lifelines = &self.run.cast.lifelines;
        lifelines.binary_search(&edge.process.index()).unwrap_or(lifelines.len())
    }

    /// Only what changes, but all of the state where the chart `is_resumed` and where it ends.
    fn step(&self, index: usize, is_resumed: bool) -> Markup {
        let (story, is_whole) = (self.story, is_resumed || index == self.last);
        let (before, now) = (&story.snapshots[index.saturating_sub(1)], &story.snapshots[index]);
        let is_repeated = matches!(story.trace.ending, Ending::Loops(start) if start < index)
            || self.run.cycles.iter().any(|cycle| folding::span(cycle).contains(&index.wrapping_sub(1)));
        let has_wire = now.edges.len() > 1;
        let current: Vec<_> = self.run.current(index).map(|(process, part)| part.key(process)).collect();
        html! {
            tr.repeated[is_repeated].last[index == self.last].now[index == self.last]
                data-values=(self.run.values(index)) data-parts=(current.join(" ")) {
                td.time.same[!is_whole && now.time == before.time] { (story.number(now.time)) }
                (self.lifelines(before, now, is_whole && !has_wire))
                @if let Some(component) = &story.component { td.echo { (self.echo(component, index)) } }
                @for (value, range) in &self.lanes {
                    @let share = (value.at(story, now) - range.start()) as f64 / (range.end() - range.start()).max(1) as f64;
                    td.lane style={ "--share:" ((share * 100.0).round()) "%" } {
                        @if is_whole || value.at(story, before) != value.at(story, now) { (value.shown(story, now)) }
                    }
                }
                td.changes { div { (self.changes(index)) } }
            }
            // Under a wire, a process that stays would seem to take part.
            @if is_whole && has_wire && now.edges.len() != self.columns() {
                tr.repeated[is_repeated].last[index == self.last] {
                    td.time {}
                    (self.lifelines(now, &Snapshot { edges: Vec::new(), ..now.clone() }, true))
                    td.changes colspan=(self.lanes.len() + 1 + usize::from(story.component.is_some())) {}
                }
            }
        }
    }

    /// Each process that moves shows where it goes. A wire joins those that move together, with an arrow at each receiver.
    fn lifelines(&self, before: &Snapshot, now: &Snapshot, is_whole: bool) -> Markup {
        let edges: Vec<_> = now.edges.iter().map(|&edge| self.story.network.edge(edge)).collect();
        let columns = edges.iter().map(|edge| self.column(edge));
        let (left, right) = (columns.clone().min().unwrap_or(0), columns.max().unwrap_or(0));
        let (leader, channel) =
            (edges.first().map(|edge| self.column(edge)), self.channel(before, now, &edges));
        let cell = |column: usize| {
            let own: Vec<_> = edges.iter().copied().filter(|edge| self.column(edge) == column).collect();
            let is_sink =
                own.iter().any(|edge| matches!(edge.sync, Some((_, Direction::Receive | Direction::Join))));
            let is_joined = own.iter().any(|edge| matches!(edge.sync, Some((_, Direction::Join))));
            let (has_left, has_right) = (left < column && column <= right, left <= column && column < right);
            let from_left = has_left && is_sink && (is_joined || leader < Some(column));
            let from_right = has_right && is_sink && (is_joined || leader > Some(column));
            let stays = self.run.cast.lifelines.get(column).filter(|_| is_whole && own.is_empty());
            let wires =
                [(has_left, " l"), (has_right, " r"), (from_left, " from-l"), (from_right, " from-r")];
            let class: String =
                wires.into_iter().filter_map(|(is_there, class)| is_there.then_some(class)).collect();
            html! {
                td class={ "life" (class) } {
                    @if let Some(channel) = channel.as_ref().filter(|_| leader == Some(column)) { small { (channel) } }
                    div {
                        @if !own.is_empty() { (self.arrival(&own, column)) }
                        @if let Some(&process) = stays {
                            i { (abridged(&self.story.network.processes[process].location(&now.state).name, MOST_LETTERS)) }
                        }
                    }
                }
            }
        };
        html! { @for column in 0..self.columns() { (cell(column)) } }
    }

    fn arrival(&self, edges: &[&Edge], column: usize) -> Markup {
        let Edge { process, source, target, selection, line, .. } = edges[0];
        let process = &self.story.network.processes[process.index()];
        let [source, target] = [source, target].map(|location| &process.locations[location.index()].name);
        let target = abridged(target, MOST_LETTERS);
        html! {
            b title={ "from " (name(source)) ", line " (line) @if !selection.is_empty() { ", " (name(selection)) } } {
                @if column == self.run.cast.lifelines.len() { (name(&process.name)) "." }
                (target)
                @if edges.len() > 1 { " +" (edges.len() - 1) }
            }
        }
    }

    /// A channel, or TChecker's events.
    fn channel(&self, before: &Snapshot, now: &Snapshot, edges: &[&Edge]) -> Option<String> {
        let network = self.story.network;
        if let Some((channel, Direction::Send)) = &edges.first()?.sync {
            let is_broadcast =
                network.channels.get(channel.range().low as usize).is_some_and(|it| it.is_broadcast);
            let kind = if is_broadcast { " broadcast" } else { "" };
            return Some(format!("{}!{kind}", name(self.story.channel(before, now)?)));
        }
        let event =
            |edge: &&Edge| Some(&*network.channels.get(edge.sync.as_ref()?.0.constant()? as usize)?.name);
        let mut events: Vec<_> = edges.iter().filter_map(event).collect();
        events.dedup();
        (!events.is_empty()).then(|| name(&events.join(", ")))
    }

    /// What the `component` does in a step.
    fn echo(&self, component: &Story, index: usize) -> String {
        let (network, now) = (self.story.network, &self.story.snapshots[index]);
        let is_own = |cell| component.network.processes.iter().any(|process| process.cell == cell);
        let own = now
            .edges
            .iter()
            .filter(|&&edge| is_own(network.processes[network.edge(edge).process.index()].cell));
        let own: Vec<_> = own.map(|&edge| network.describe(edge)).collect();
        if own.is_empty() && !now.edges.is_empty() { "τ".to_owned() } else { clip(&own.join(", "), 200) }
    }

    /// The variables without a lane that the step changes, and the clocks that it sets.
    fn changes(&self, index: usize) -> Markup {
        let Some(earlier) = index.checked_sub(1) else { return html! { span.aside { "start" } } };
        let (story, before, now) = (self.story, &self.story.snapshots[earlier], &self.story.snapshots[index]);
        if now.edges.is_empty() {
            return html! { span.aside { "time passes" } };
        }
        let variables = self.run.cast.variables.iter().filter(|&&cell| before.state[cell] != now.state[cell]);
        let waited = after_delay(story, earlier);
        let clocks =
            story.clocks().map(|(clock, _)| clock).filter(|&clock| now.clocks[clock] != waited[clock]);
        let changes: Vec<_> = (variables.map(|&cell| Value::Variable(cell)))
            .filter(|&value| self.lanes.iter().all(|lane| lane.0 != value))
            .chain(clocks.map(Value::Clock))
            .collect();
        html! {
            @for value in changes.iter().take(MOST_CHANGES) { span { (value.name(story)) " = " (value.shown(story, now)) } }
            @if changes.len() > MOST_CHANGES { span { "and " (changes.len() - MOST_CHANGES) " more" } }
        }
    }
}
