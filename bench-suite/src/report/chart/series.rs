//! Lines and marks that differ in shape and dashes, so that they need no colour, and their legend.

use maud::{Markup, html};

use super::label::{self, LINE_HEIGHT, Lines};

/// More points than this in a series only blur, and make the page heavy.
const MOST_POINTS: usize = 400;
/// More marks than this on a line would hide its dashes.
const MOST_MARKS: usize = 20;
/// The length of the line in a legend.
const SAMPLE: f64 = 44.0;

const COLOURS: [&str; 10] = [
    "#0b66c2", "#d45a12", "#12875a", "#c23d8f", "#6b4fbb", "#997700", "#148a9c", "#8c4a2f", "#d42a2a",
    "#555e6b",
];
/// Paths around their centre: circle, square, triangle, diamond, wedge, star and hourglass. Every other style has its shape
/// hollow, and as the counts of shapes and dashes are odd and coprime, 14 styles differ in their marks and 126 in all.
const SHAPES: [&str; 7] = [
    "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0 -6 0z",
    "m-3 -3h6v6h-6z",
    "m0 -4l3.6 6.4h-7.2z",
    "m0 -4.4l3.6 4.4l-3.6 4.4l-3.6 -4.4z",
    "m0 4l3.6 -6.4h-7.2z",
    "m0 -4.8l1.3 3.1l3.3 .2l-2.5 2.2l.7 3.2l-2.8 -1.7l-2.8 1.7l.7 -3.2l-2.5 -2.2l3.3 -.2z",
    "m-3 -3.4h6l-6 6.8h6z",
];
const DASHES: [&str; 9] =
    ["none", "6 3", "1.5 2.5", "7 2 1.5 2", "12 3", "3 2", "6 2 1.5 2 1.5 2", "2 5", "10 2 4 2"];

/// Points that belong together.
pub struct Series {
    /// For the legend, which a series without one is left out of.
    pub name: String,
    /// Picks the colour, the marks and the dashes. A setup has the same one in every chart.
    pub style: usize,
    /// Whether its points are joined.
    pub is_line: bool,
    /// From left to right.
    pub points: Vec<Point>,
}

/// One mark.
pub struct Point {
    /// Its values on the two axes.
    pub at: [f64; 2],
    /// What shows under the mouse.
    pub label: String,
}

impl Series {
    /// `place` gives the coordinates of a point's values.
    pub(super) fn draw(&self, place: impl Fn([f64; 2]) -> [f64; 2]) -> Markup {
        // From the end, so that the last and largest is always there.
        let points = self.points.iter().rev().step_by(self.points.len().div_ceil(MOST_POINTS));
        let points: Vec<_> = points.map(|point| (place(point.at), label::tidy(&point.label))).collect();
        let line: Vec<_> = points.iter().map(|([x, y], _)| format!("{x},{y}")).collect();
        let stride = if self.is_line { points.len().div_ceil(MOST_MARKS) } else { 1 };
        self.styled(&html! {
            @if self.is_line { polyline points=(line.join(" ")) fill="none" stroke-dasharray=(self.dashes()) {} }
            @for (index, (at, label)) in points.iter().enumerate() {
                // One that is not seen still answers to the mouse.
                path d=(self.mark(*at)) opacity=[(index % stride > 0).then_some(0)] { title { (label) } }
            }
        })
    }

    fn sample(&self, x: f64, y: f64) -> Markup {
        self.styled(&html! {
            @if self.is_line { line x1=(x) x2=(x + SAMPLE) y1=(y) y2=(y) stroke-dasharray=(self.dashes()) {} }
            path d=(self.mark([x + if self.is_line { SAMPLE / 2.0 } else { SAMPLE - 4.0 }, y])) {}
        })
    }

    fn styled(&self, shapes: &Markup) -> Markup {
        let colour = COLOURS[self.style % COLOURS.len()];
        let fill = if self.style.is_multiple_of(2) { colour } else { "white" };
        html! { g stroke=(colour) fill=(fill) stroke-width="1.2" stroke-linejoin="round" { (shapes) } }
    }

    fn mark(&self, [x, y]: [f64; 2]) -> String {
        format!("M{x} {y}{}", SHAPES[self.style % SHAPES.len()])
    }

    fn dashes(&self) -> &'static str {
        DASHES[self.style % DASHES.len()]
    }
}

/// In as many columns as fit the `room`, with its height. Its top left corner is at the origin.
pub fn legend(all: &[Series], room: f64) -> (Markup, f64) {
    const INDENT: f64 = SAMPLE + 6.0;
    let named: Vec<_> = all.iter().filter(|series| !series.name.is_empty()).collect();
    let widest = named.iter().map(|series| label::width(&series.name)).fold(0.0, f64::max);
    let pitch = (INDENT + widest + 8.0).ceil().min(room);
    let (mut entries, mut top) = (Vec::new(), 0.0);
    for row in named.chunks((room / pitch) as usize) {
        let mut bottom = top;
        for (column, series) in row.iter().enumerate() {
            let (left, name) = (column as f64 * pitch, Lines::new(&series.name, pitch - INDENT));
            entries.push(html! { g { (series.sample(left, top + LINE_HEIGHT / 2.0)) (name.draw(left + INDENT, top)) } });
            bottom = top + name.height() + 2.0;
        }
        top = bottom;
    }
    (html! { @for entry in entries { (entry) } }, top)
}
