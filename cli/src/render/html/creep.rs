//! What creeps from round to round: the difference between two clocks, or a variable that counts it.

use std::collections::BTreeMap;

use driftzone_engine::{Repetition, Snapshot};
use maud::{Markup, html};

use super::cast::Value;
use super::run::Run;
use super::words::pixels;
use crate::render::story::Story;

const MOST_PLOTS: usize = 3;
const MOST_POINTS: usize = 200;
/// Up to so many points get a dot each.
const FEW_POINTS: usize = 40;
const LEFT: f64 = 64.0;
const TOP: f64 = 10.0;
const WIDTH: f64 = 330.0;
const HEIGHT: f64 = 84.0;

/// Something's value between rounds.
struct Series<'a> {
    label: String,
    is_time: bool,
    points: Vec<(&'a Snapshot, i64)>,
}

pub fn draw(Run { story, cast, cycles, .. }: &Run) -> Markup {
    let borders = |&Repetition { start, length, rounds }: &Repetition| {
        (0..=rounds).map(move |round| start + round * length)
    };
    let mut borders: Vec<_> = cycles.iter().flat_map(borders).collect();
    borders.dedup();
    let borders: Vec<_> = borders.into_iter().map(|index| &story.snapshots[index]).collect();
    // Clocks compare only between moments at which all processes are in the same locations.
    let mut alike = BTreeMap::<Vec<_>, Vec<_>>::new();
    for &now in borders.iter().filter(|_| story.readings.is_some() || story.trace.scale.slack > 0) {
        alike
            .entry(story.network.processes.iter().map(|process| now.state[process.cell]).collect())
            .or_default()
            .push(now);
    }
    let mut alike: Vec<_> = alike.into_values().collect();
    alike.sort_by_key(|moments| std::cmp::Reverse(moments.len()));
    let differences = alike.iter().take(2).filter_map(|moments| difference(story, moments));
    let counters = cast.variables.iter().map(|&cell| Series {
        label: Value::Variable(cell).name(story),
        is_time: false,
        points: borders.iter().map(|&now| (now, now.state[cell].into())).collect(),
    });
    let mut all: Vec<_> = differences.chain(counters).filter(Series::creeps).take(MOST_PLOTS).collect();
    all.sort_by_key(|series| std::cmp::Reverse(series.points.len()));
    html! { @if !all.is_empty() { div.plots { @for series in all { (series.plot(story)) } } } }
}

/// Between the two clocks that have moved furthest apart.
fn difference<'a>(story: &Story, moments: &[&'a Snapshot]) -> Option<Series<'a>> {
    // The first round also settles the clocks into the cycle.
    let (first, last) = (moments[usize::from(moments.len() > 2)], moments.last()?);
    let change = |&clock: &usize| last.clocks[clock] - first.clocks[clock];
    // One that is never reset gains the time that has passed, give or take its drift. That is no creep.
    let reset = (0..first.clocks.len())
        .filter(|clock| *clock == 0 || change(clock) < (last.time - first.time) / 4 * 3);
    let (gaining, losing) = (reset.clone().max_by_key(change)?, reset.min_by_key(change)?);
    let total = |clock: usize| moments.iter().map(|now| i128::from(now.clocks[clock])).sum::<i128>();
    let (left, right) = if total(gaining) < total(losing) { (losing, gaining) } else { (gaining, losing) };
    let names = [left, right].map(|clock| Value::Clock(clock).name(story));
    Some(Series {
        label: if right == 0 { names[0].clone() } else { names.join(" − ") },
        is_time: true,
        points: moments.iter().map(|&now| (now, now.clocks[left] - now.clocks[right])).collect(),
    })
}

impl Series<'_> {
    fn range(&self) -> (i64, i64) {
        let values = self.points.iter().map(|point| point.1);
        (values.clone().min().unwrap_or(0), values.max().unwrap_or(0))
    }

    /// Whether it gets somewhere, and does not just go to and fro.
    fn creeps(&self) -> bool {
        let (&[(_, first), .., (_, last)], (low, high)) = (&self.points[..], self.range()) else {
            return false;
        };
        let travel: u128 = self.points.windows(2).map(|pair| u128::from(pair[0].1.abs_diff(pair[1].1))).sum();
        let net = u128::from(first.abs_diff(last));
        (self.is_time || high - low > 1) && net > 0 && 8 * net >= travel
    }

    fn plot(&self, story: &Story) -> Markup {
        let ((low, high), count) = (self.range(), self.points.len());
        let (start, end) = (self.points[0].0.time, self.points[count - 1].0.time);
        let shown = |value: i64| if self.is_time { story.number(value) } else { value.to_string() };
        let place = |index: usize| {
            let (now, value) = self.points[index];
            let across = if end > start {
                (now.time - start) as f64 / (end - start) as f64
            } else {
                index as f64 / (count - 1) as f64
            };
            (
                pixels(LEFT + across * WIDTH),
                pixels(TOP + (high - value) as f64 / (high - low) as f64 * HEIGHT),
            )
        };
        let sample = (0..count - 1).step_by(count.div_ceil(MOST_POINTS)).chain([count - 1]);
        html! {
            figure.creep {
                figcaption { code { (self.label) } " creeps from round to round" }
                svg viewBox={ "0 0 " (LEFT + WIDTH + 10.0) " " (TOP + HEIGHT + 24.0) } role="img" aria-label={ (self.label) " over time" } {
                    @for (value, y) in [(high, TOP), (low, TOP + HEIGHT)] {
                        line.grid x1=(LEFT) x2=(LEFT + WIDTH) y1=(y) y2=(y) {}
                        text.axis x=(LEFT - 8.0) y=(y + 4.0) text-anchor="end" { (shown(value)) }
                    }
                    @for (time, x, anchor) in [(start, LEFT, "start"), (end, LEFT + WIDTH, "end")] {
                        text.axis x=(x) y=(TOP + HEIGHT + 19.0) text-anchor=(anchor) { "time " (story.number(time)) }
                    }
                    polyline points={ @for (x, y) in sample.map(place) { (x) "," (y) " " } } {}
                    @for (index, &(now, value)) in self.points.iter().enumerate().take_while(|_| count <= FEW_POINTS) {
                        circle cx=(place(index).0) cy=(place(index).1) r="3" { title { "time " (story.number(now.time)) ": " (shown(value)) } }
                    }
                }
            }
        }
    }
}
