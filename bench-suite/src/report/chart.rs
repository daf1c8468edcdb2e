//! Small SVG charts, with linear or logarithmic axes.

use maud::{Markup, html};

const WIDTH: f64 = 340.0;
const HEIGHT: f64 = 230.0;
const LEFT: f64 = 56.0;
const TOP: f64 = 10.0;
/// More marks than this in a series only blur, and make the page heavy.
const MOST_POINTS: usize = 400;
const STYLES: usize = 10;

/// One figure.
pub struct Chart {
    /// Its caption.
    pub title: String,
    /// The horizontal and the vertical one: each a caption, and whether it is logarithmic.
    pub axes: [(String, bool); 2],
    /// Those without points are left out.
    pub series: Vec<Series>,
    /// Both axes get the same range, and the line on which they are equal is drawn.
    pub has_diagonal: bool,
}

/// Points that belong together.
pub struct Series {
    /// For the legend, which a series without one is left out of.
    pub name: String,
    /// Picks the colour. A setup has the same one in every chart.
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

struct Axis {
    ticks: Vec<f64>,
    is_logarithmic: bool,
}

impl Axis {
    fn new(values: impl Iterator<Item = f64>, is_logarithmic: bool) -> Self {
        let (low, high) =
            values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let ticks = if is_logarithmic {
            let first = low.max(1e-4).log10().floor() as i32;
            (first..=(high.max(1e-4).log10().ceil() as i32).max(first + 1))
                .map(|power| 10_f64.powi(power))
                .collect()
        } else {
            let rough = (high - low).max(high.abs() / 4.0).max(1e-9) / 6.0;
            let least = if [low, high].iter().all(|end| end.fract() == 0.0) { 1.0 } else { 0.0 };
            let steps = [1.0, 2.0, 5.0, 10.0].map(|digit| digit * 10_f64.powf(rough.log10().floor()));
            let step = steps.into_iter().find(|&step| step >= rough).unwrap_or(rough).max(least);
            let first = (low / step).floor() as i64;
            (first..=((high / step).ceil() as i64).max(first + 1))
                .map(|index| (index as f64 * step * 1e6).round() / 1e6)
                .collect()
        };
        Self { ticks, is_logarithmic }
    }

    /// From 0 at the first tick to 1 at the last.
    fn fraction(&self, value: f64) -> f64 {
        let scale = |value: f64| if self.is_logarithmic { value.max(1e-4).ln() } else { value };
        let (first, last) = (scale(self.ticks[0]), scale(self.ticks[self.ticks.len() - 1]));
        (scale(value) - first) / (last - first)
    }
}

impl Chart {
    /// Nothing, if there are no points.
    pub fn draw(mut self) -> Option<Markup> {
        self.series.retain(|series| !series.points.is_empty());
        self.series.first()?;
        let [x_axis, y_axis] = [0, 1].map(|axis| {
            let shared = if self.has_diagonal { 0..2 } else { axis..axis + 1 };
            let points = self.series.iter().flat_map(|series| &series.points);
            Axis::new(points.flat_map(|point| &point.at[shared.clone()]).copied(), self.axes[axis].1)
        });
        let x = |value| ((LEFT + x_axis.fraction(value) * WIDTH) * 10.0).round() / 10.0;
        let y = |value| ((TOP + (1.0 - y_axis.fraction(value)) * HEIGHT) * 10.0).round() / 10.0;
        Some(html! {
            figure {
                figcaption { (self.title) }
                svg viewBox={ "0 0 " (LEFT + WIDTH + 20.0) " " (TOP + HEIGHT + 42.0) } role="img" aria-label=(self.title) {
                    @for &tick in &x_axis.ticks {
                        line.grid x1=(x(tick)) x2=(x(tick)) y1=(TOP) y2=(TOP + HEIGHT) {}
                        text x=(x(tick)) y=(TOP + HEIGHT + 15.0) text-anchor="middle" { (tick) }
                    }
                    @for &tick in &y_axis.ticks {
                        line.grid x1=(LEFT) x2=(LEFT + WIDTH) y1=(y(tick)) y2=(y(tick)) {}
                        text x=(LEFT - 6.0) y=(y(tick) + 4.0) text-anchor="end" { (tick) }
                    }
                    text x=(LEFT + WIDTH / 2.0) y=(TOP + HEIGHT + 35.0) text-anchor="middle" { (self.axes[0].0) }
                    text transform={ "translate(11 " (TOP + HEIGHT / 2.0) ") rotate(-90)" } text-anchor="middle" { (self.axes[1].0) }
                    @if self.has_diagonal { line.diagonal x1=(LEFT) y1=(TOP + HEIGHT) x2=(LEFT + WIDTH) y2=(TOP) {} }
                    @for series in &self.series { (series.draw(&x, &y)) }
                }
                ul.legend {
                    @for series in self.series.iter().filter(|series| !series.name.is_empty()) { li { span class={ "swatch s" (series.style % STYLES) } {} (series.name) } }
                }
            }
        })
    }
}

impl Series {
    fn draw(&self, x: &dyn Fn(f64) -> f64, y: &dyn Fn(f64) -> f64) -> Markup {
        // From the end, so that the last and largest is always there.
        let points: Vec<&Point> =
            self.points.iter().rev().step_by(self.points.len().div_ceil(MOST_POINTS)).collect();
        let line: Vec<String> =
            points.iter().map(|point| format!("{},{}", x(point.at[0]), y(point.at[1]))).collect();
        html! {
            g class={ "series s" (self.style % STYLES) } {
                @if self.is_line { polyline points=(line.join(" ")) {} }
                @for point in &points {
                    circle cx=(x(point.at[0])) cy=(y(point.at[1])) r=(if points.len() > 60 { 1.5 } else { 3.0 }) { title { (point.label) } }
                }
            }
        }
    }
}
