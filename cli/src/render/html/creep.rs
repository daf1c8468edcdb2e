//! For a cycle: the difference between two clocks, round by round.

use driftzone_engine::Repetition;
use maud::{Markup, html};

use super::pixels;
use crate::render::story::Story;

const MOST_CHARTS: usize = 3;
const MOST_POINTS: usize = 200;
const LEFT: f64 = 64.0;
const TOP: f64 = 12.0;
const WIDTH: f64 = 340.0;
const HEIGHT: f64 = 130.0;

/// Charts for the cycles with the most rounds.
pub fn draw(story: &Story) -> Markup {
    let mut cycles: Vec<&Repetition> = story.trace.cycles.iter().collect();
    cycles.sort_by_key(|cycle| std::cmp::Reverse(cycle.rounds));
    let charts = cycles.into_iter().filter_map(|cycle| chart(story, cycle)).take(MOST_CHARTS);
    html! { div.charts { @for chart in charts { (chart) } } }
}

fn chart(story: &Story, cycle: &Repetition) -> Option<Markup> {
    let clocks = |round: usize| &story.snapshots[cycle.start + round * cycle.length].clocks;
    let (later, earlier) = creeping_pair(story, cycle)?;
    let difference = |round| clocks(round)[later] - clocks(round)[earlier];
    let rounds: Vec<usize> =
        (0..cycle.rounds).step_by(cycle.rounds.div_ceil(MOST_POINTS)).chain([cycle.rounds]).collect();
    let (low, high) = (
        rounds.iter().map(|&round| difference(round)).min()?,
        rounds.iter().map(|&round| difference(round)).max()?,
    );
    let point = |round: usize| {
        let height = (difference(round) - low) as f64 / (high - low).max(1) as f64;
        (pixels(LEFT + round as f64 / cycle.rounds as f64 * WIDTH), pixels(TOP + (1.0 - height) * HEIGHT))
    };
    let line: Vec<String> =
        rounds.iter().map(|&round| point(round)).map(|(x, y)| format!("{x},{y}")).collect();
    let names = &story.network.clocks;
    let label =
        if earlier == 0 { names[later].clone() } else { format!("{} − {}", names[later], names[earlier]) };
    Some(html! {
        figure {
            figcaption { code { (label) } " after each round, from time " (story.number(story.snapshots[cycle.start].time)) }
            svg width=(LEFT + WIDTH + 40.0) height=(TOP + HEIGHT + 26.0) role="img" aria-label={ (label) " creeping" } {
                @for (value, y) in [(high, TOP), (low, TOP + HEIGHT)] {
                    line.grid x1=(LEFT) x2=(LEFT + WIDTH) y1=(y) y2=(y) {}
                    text.axis x=(LEFT - 8.0) y=(y + 4.0) text-anchor="end" { (story.number(value)) }
                }
                @for (round, x) in [(0, LEFT), (cycle.rounds, LEFT + WIDTH)] {
                    text.axis x=(x) y=(TOP + HEIGHT + 20.0) text-anchor="middle" { "round " (round) }
                }
                polyline.creep points=(line.join(" ")) {}
                @for &round in &rounds {
                    @let (x, y) = point(round);
                    circle.creep cx=(x) cy=(y) r="2.5" { title { "round " (round) ": " (story.number(difference(round))) } }
                }
            }
        }
    })
}

/// The two clocks that have moved furthest apart. One that the cycle never resets counts only if no others move.
fn creeping_pair(story: &Story, cycle: &Repetition) -> Option<(usize, usize)> {
    // The first round also settles the clocks into the cycle.
    let [first, last] = [usize::from(cycle.rounds > 1), cycle.rounds]
        .map(|round| &story.snapshots[cycle.start + round * cycle.length]);
    let change = |&clock: &usize| last.clocks[clock] - first.clocks[clock];
    let all = 0..first.clocks.len();
    // One that is never reset gains the time that has passed, give or take its drift.
    let reset: Vec<usize> =
        all.clone().skip(1).filter(|clock| 4 * change(clock) < 3 * (last.time - first.time)).collect();
    [reset, all.collect()].into_iter().find_map(|clocks| {
        let pair = (clocks.iter().copied().max_by_key(change)?, clocks.iter().copied().min_by_key(change)?);
        (change(&pair.0) != change(&pair.1)).then_some(if pair.0 == 0 { (pair.1, 0) } else { pair })
    })
}
