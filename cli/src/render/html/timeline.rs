//! The end of a run with time to scale: where each process is when, and a tick for each of its steps.

use driftzone_engine::Snapshot;
use driftzone_model::Process;
use maud::{Markup, html};

use super::folding::span;
use super::run::Run;
use super::words::{LETTER, name, pixels};
use crate::render::story::Story;

const LANE: usize = 28;
const TOP: usize = 24;
const WIDTH: f64 = 1200.0;
const MOST_MOVES: usize = 150;
const MOST_LANES: usize = 12;
const COLOURS: i32 = 8;

/// That of its lifelines, and in an integration that of the component alone.
pub fn draw(Run { story, cast, .. }: &Run) -> Markup {
    let own = |component: &Story| Vec::from_iter((0..component.network.processes.len()).take(MOST_LANES));
    html! {
        (figure(story, &cast.lifelines, "Time to scale"))
        @if let Some(component) = &story.component { (figure(component, &own(component), "The component alone")) }
    }
}

fn figure(story: &Story, lanes: &[usize], caption: &str) -> Markup {
    let (processes, first) = (&story.network.processes, story.snapshots.len().saturating_sub(MOST_MOVES + 1));
    let shown = &story.snapshots[first..];
    let (start, end, unit) = (shown[0].time, shown[shown.len() - 1].time, story.trace.scale.unit);
    if start == end {
        return html! {};
    }
    // The last state gets some room too, although no time may pass in it.
    let length = (end - start) as f64 * 1.08;
    let letters = lanes.iter().map(|&lane| name(&processes[lane].name).chars().count()).max().unwrap_or(0);
    let (left, height) = (letters as f64 * LETTER + 16.0, TOP + LANE * lanes.len());
    let x = |time: i64| pixels(left + (time - start).max(0) as f64 / length * (WIDTH - left));
    let step = tick_step(length / unit as f64 / 12.0).saturating_mul(unit);
    let ticks = std::iter::successors(Some(start / step * step), |tick| tick.checked_add(step));
    html! {
        figure.timeline {
            figcaption { (caption) @if first > 0 { ": the last " (MOST_MOVES) " steps" } }
            svg viewBox={ "0 0 " (WIDTH) " " (height + 4) } role="img" aria-label="A timeline for each process" {
                @for cycle in story.trace.cycles.iter().filter(|cycle| span(cycle).end > first) {
                    @let [from, to] = [cycle.start, span(cycle).end].map(|index| x(story.snapshots[index].time));
                    rect.cycle x=(from) y=(TOP - 5) width=(pixels(to - from)) height=(height - TOP + 8) {}
                }
                @for tick in ticks.skip_while(|&tick| tick < start).take_while(|&tick| x(tick) < WIDTH - 20.0) {
                    line.grid x1=(x(tick)) x2=(x(tick)) y1=(TOP - 8) y2=(height) {}
                    text.axis x=(x(tick)) y="12" text-anchor="middle" { (story.number(tick)) }
                }
                @for (row, &lane) in lanes.iter().enumerate() {
                    @let moves = |now: &&Snapshot| now.edges.iter().any(|&edge| story.network.edge(edge).process.index() == lane);
                    g transform={ "translate(0 " (TOP + row * LANE) ")" } {
                        text y="15" { (name(&processes[lane].name)) }
                        (stays(&processes[lane], shown, &x))
                        path.moves d={ @for now in shown.iter().filter(moves) { "M" (x(now.time)) " 16v9" } } {}
                    }
                }
                path.end d={ "M" (x(end)) " " (TOP - 8) "V" (height + 4) } {}
            }
        }
    }
}

fn stays(process: &Process, shown: &[Snapshot], x: &dyn Fn(i64) -> f64) -> Markup {
    let entries: Vec<&Snapshot> =
        shown.chunk_by(|a, b| a.state[process.cell] == b.state[process.cell]).map(|run| &run[0]).collect();
    html! {
        @for (index, entry) in entries.iter().enumerate() {
            @let (from, to) = (x(entry.time), entries.get(index + 1).map_or(WIDTH, |next| x(next.time)));
            @let name = name(&process.location(&entry.state).name);
            @if to > from {
                rect class={ "stay c" (entry.state[process.cell] % COLOURS) } x=(from) width=(pixels(to - from)) height="21" { title { (name) } }
            }
            @if to - from > name.chars().count() as f64 * LETTER + 8.0 { text x=(pixels(from + 5.0)) y="14" { (name) } }
        }
    }
}

/// The least of 1, 2, 5, 10, 20 and so on that is at least `rough`.
fn tick_step(rough: f64) -> i64 {
    let mut steps = (0..18).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i64.pow(power)));
    steps.find(|&step| step as f64 >= rough).unwrap_or(i64::MAX / 2)
}
