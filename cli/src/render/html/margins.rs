//! For each query with a margin: a bar over the δ at which its goal is reached.

use driftzone_engine::{Delta, Extent};
use maud::{Markup, html};

use super::Section;
use super::words::{LETTER, clip, pixels};
use crate::render::margin::{is_attainable, reached};

const ROW: f64 = 22.0;
const WIDTH: f64 = 520.0;
const MOST_ROWS: usize = 500;
const MOST_LETTERS: usize = 40;

pub fn draw(sections: &[Section]) -> Markup {
    let row = |section: &Section| section.answer?.outcome.margin.as_ref().map(|margin| margin.extent);
    let mut rows: Vec<_> =
        sections.iter().filter_map(|section| Some((section, label(section), row(section)?))).collect();
    let is_cut = rows.len() > MOST_ROWS;
    rows.truncate(MOST_ROWS);
    let mut marks: Vec<Delta> =
        rows.iter().flat_map(|row| <[_; 2]>::from(ends(row.2))).flatten().chain([Delta::ZERO]).collect();
    marks.sort();
    let largest = marks.last().copied().filter(|&last| last > Delta::ZERO).map_or(1.0, real) * 1.2;
    let left = rows.iter().map(|row| row.1.chars().count()).max().unwrap_or(0) as f64 * LETTER + 14.0;
    let x = |delta: Option<Delta>| left + delta.map_or(1.0, |delta| real(delta) / largest) * WIDTH;
    marks.dedup_by(|later, earlier| x(Some(*later)) - x(Some(*earlier)) < 40.0);
    let height = rows.len() as f64 * ROW;
    html! { @if !rows.is_empty() { figure.margins {
        figcaption { "A bar covers the δ at which the location is reached, or the invariant fails. It leaves out a hollow dot, is pale where that is undecided, and grey where no imprecision is needed to get there." @if is_cut { " These are the first " (MOST_ROWS) "." } }
        svg width=(pixels(left + WIDTH + 260.0)) height=(height + 28.0) role="img" aria-label="margins" {
            @for &mark in &marks {
                line.grid x1=(pixels(x(Some(mark)))) x2=(pixels(x(Some(mark)))) y1="0" y2=(height + 4.0) {}
                text.axis x=(pixels(x(Some(mark)))) y=(height + 20.0) text-anchor="middle" { (mark) }
            }
            text.axis x=(pixels(x(None))) y=(height + 20.0) text-anchor="end" { "δ →" }
            @for (row, (section, label, extent)) in rows.iter().enumerate() {
                @let (middle, (safe, sure)) = ((row as f64 + 0.5) * ROW, ends(*extent));
                @let is_exact = section.answer.is_some_and(|answer| is_attainable(answer.query, answer.outcome));
                a href={ "#" (section.anchor()) } { text x=(pixels(left - 12.0)) y=(middle + 4.0) text-anchor="end" { (label) } }
                @for (class, from, to) in [("undecided", safe, sure), ("reached", sure, None)] {
                    rect.(class).exact[is_exact] x=(pixels(x(from))) y=(middle - 4.0) width=(pixels(x(to) - x(from))) height="8" {}
                }
                @if matches!(extent, Extent::Nothing | Extent::UpTo { .. }) {
                    circle.reached.exact[is_exact].hollow[matches!(extent, Extent::UpTo { is_safe: true, .. })] cx=(pixels(x(sure))) cy=(middle) r="5" {}
                }
                text.axis x=(pixels(x(None) + 10.0)) y=(middle + 4.0) { (reached(*extent)) }
            }
        }
    } } }
}

fn label(section: &Section) -> String {
    clip(section.heading.trim_start_matches("E<> "), MOST_LETTERS)
}

/// Up to where the goal is surely out of reach, and from where it is surely reached. `None` is infinity.
fn ends(extent: Extent) -> (Option<Delta>, Option<Delta>) {
    match extent {
        Extent::Nothing => (Some(Delta::ZERO), Some(Delta::ZERO)),
        Extent::UpTo { margin, .. } => (Some(margin), Some(margin)),
        Extent::Everything => (None, None),
        Extent::Between { at_least, at_most } => (at_least.or(Some(Delta::ZERO)), at_most),
    }
}

fn real(delta: Delta) -> f64 {
    f64::from(*delta.numer()) / f64::from(*delta.denom())
}
