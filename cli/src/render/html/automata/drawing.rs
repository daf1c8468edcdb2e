//! An automaton whose parts have their places, as SVG.

use driftzone_model::{CaptionKind, LocationId};
use maud::{Markup, html};

use super::{Automaton, Part};
use crate::render::html::words::{LETTER, clip, name, pixels};

/// The height of a line of text.
pub const LINE: f64 = 14.0;
const MOST_LINES: usize = 8;
const MOST_LETTERS: usize = 72;
const MARGIN: f64 = 10.0;
const ARROW: f64 = 9.0;
const BEND: f64 = 14.0;
const CORNER: f64 = 14.0;
/// A drawing shrinks to fit, but its text must stay legible.
const LEAST_SCALE: f64 = 0.72;

pub type Point = [f64; 2];

pub struct Drawing(pub Vec<Shape>);

pub struct Shape {
    pub part: Part,
    /// Of a location: two opposite corners. Of an edge: its way, from outline to outline.
    pub points: Vec<Point>,
    /// Each with its upper left corner.
    pub labels: Vec<(Point, Label)>,
}

#[derive(Clone)]
pub struct Label {
    pub kind: CaptionKind,
    lines: Vec<String>,
}

impl Label {
    pub fn new(kind: CaptionKind, text: &str) -> Self {
        let mut lines: Vec<_> = text.trim_end().lines().map(|line| clip(line.trim(), MOST_LETTERS)).collect();
        if lines.len() > MOST_LINES {
            lines.splice(MOST_LINES - 1.., ["…".to_owned()]);
        }
        Self { kind, lines }
    }

    pub fn size(&self) -> Point {
        let letters = self.lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        [letters as f64 * LETTER, self.lines.len() as f64 * LINE]
    }

    fn svg(&self, [x, y]: Point, is_culprit: bool) -> Markup {
        let class = match self.kind {
            CaptionKind::Name => "name",
            CaptionKind::Condition => "condition",
            CaptionKind::Sync => "sync",
            CaptionKind::Update => "update",
            _ => "remark",
        };
        let [width, height] = self.size();
        html! {
            @if is_culprit { rect.culprit x=(pixels(x - 3.0)) y=(pixels(y)) width=(pixels(width + 6.0)) height=(height + 1.0) rx="3" {} }
            @for (row, line) in (1..).zip(&self.lines) {
                text.(class) x=(pixels(x)) y=(pixels(y + f64::from(row) * LINE - 3.0)) { (line) }
            }
        }
    }
}

/// The `labels` one below the other, centred on a point.
pub fn stacked(labels: Vec<Label>, [x, y]: Point) -> Vec<(Point, Label)> {
    let mut top = y - stack_size(&labels)[1] / 2.0;
    let place = |label: Label| {
        let [width, height] = label.size();
        top += height;
        ([x - width / 2.0, top - height], label)
    };
    labels.into_iter().map(place).collect()
}

pub fn stack_size(labels: &[Label]) -> Point {
    labels
        .iter()
        .map(Label::size)
        .fold([0.0; 2], |[width, height], size| [width.max(size[0]), height + size[1]])
}

/// The corners of a box around `centre`.
pub fn around([x, y]: Point, [width, height]: Point) -> Vec<Point> {
    vec![[x - width / 2.0, y - height / 2.0], [x + width / 2.0, y + height / 2.0]]
}

pub fn distance(a: Point, b: Point) -> f64 {
    (b[0] - a[0]).hypot(b[1] - a[1])
}

/// The point at this `length` on the way `from` one `to` another.
pub fn towards(from: Point, to: Point, length: f64) -> Point {
    let share = length / distance(from, to).max(0.01);
    [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * share)
}

impl Drawing {
    pub fn svg(&self, automaton: &Automaton) -> Markup {
        let ([left, top], [right, bottom]) = self.bounds();
        let (width, height) = ((right - left + 2.0 * MARGIN).ceil(), (bottom - top + 2.0 * MARGIN).ceil());
        // Locations go over edges, and the run over the rest.
        let mut shapes: Vec<_> =
            self.0.iter().map(|shape| (shape, automaton.taken.contains(&shape.part))).collect();
        shapes.sort_by_key(|&(shape, is_taken)| (is_taken, matches!(shape.part, Part::Location(_))));
        html! {
            svg viewBox={ (pixels(left - MARGIN)) " " (pixels(top - MARGIN)) " " (width) " " (height) }
                style={ "--width:" (width) "px;--least:" ((width * LEAST_SCALE).round()) "px;--ratio:" (pixels(100.0 * width / height)) }
                role="img" aria-label={ "The automaton " (name(&automaton.process.name)) } {
                @for (Shape { part, points, labels }, is_taken) in shapes {
                    @let is_strained = automaton.strained.contains(part);
                    g.taken[is_taken].now[automaton.current.contains(part)].strained[is_strained]
                        data-part=[is_taken.then(|| part.key(automaton.number))] {
                        @match *part {
                            Part::Location(location) => (outline(points, automaton.process.initial.contains(&LocationId(location as u32)))),
                            Part::Edge(_) => (arrow(points)),
                        }
                        @for (corner, label) in labels { (label.svg(*corner, is_strained && label.kind == CaptionKind::Condition)) }
                    }
                }
            }
        }
    }

    fn bounds(&self) -> (Point, Point) {
        let far = |([x, y], label): &(Point, Label)| [x + label.size()[0], y + label.size()[1]];
        let corners = self.0.iter().flat_map(|shape| &shape.labels).flat_map(|label| [label.0, far(label)]);
        let all = self.0.iter().flat_map(|shape| &shape.points).copied().chain(corners);
        all.fold(([f64::MAX; 2], [f64::MIN; 2]), |(least, most), point| {
            ([0, 1].map(|axis| least[axis].min(point[axis])), [0, 1].map(|axis| most[axis].max(point[axis])))
        })
    }
}

/// An initial location has a second one inside.
fn outline(corners: &[Point], is_initial: bool) -> Markup {
    let &[[left, top], [right, bottom]] = corners else { return html! {} };
    html! {
        @for inset in [0.0, 3.5].into_iter().take(1 + usize::from(is_initial)) {
            rect.place x=(pixels(left + inset)) y=(pixels(top + inset)) rx=(CORNER - inset)
                width=(pixels(right - left - 2.0 * inset)) height=(pixels(bottom - top - 2.0 * inset)) {}
        }
    }
}

fn arrow(way: &[Point]) -> Markup {
    let (&[start, ..], &[.., before, tip]) = (way, way) else { return html! {} };
    let written = |[x, y]: Point| format!("{} {}", pixels(x), pixels(y));
    let bend = |corner: &[Point]| {
        let [enter, leave] = [corner[0], corner[2]].map(|neighbour| {
            written(towards(corner[1], neighbour, BEND.min(distance(corner[1], neighbour) / 2.0)))
        });
        format!("L{enter}Q{} {leave}", written(corner[1]))
    };
    let base = towards(tip, before, ARROW);
    let across = [(base[1] - tip[1]) * 0.45, (tip[0] - base[0]) * 0.45];
    let [one, other] =
        [1.0, -1.0].map(|side| written([base[0] + side * across[0], base[1] + side * across[1]]));
    html! {
        path.way d={ "M" (written(start)) @for corner in way.windows(3) { (bend(corner)) } "L" (written(base)) } {}
        path.tip d={ "M" (written(tip)) "L" (one) " " (other) "Z" } {}
    }
}
