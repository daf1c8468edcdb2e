//! Small SVG charts, with linear or logarithmic axes. Each carries its own styles and words, so it is the same within a
//! page and as a file.

mod axis;
pub(super) mod label;
mod series;

use axis::Axis;
use label::{FONT_SIZE, LINE_HEIGHT, Lines};
use maud::{Markup, html};
pub use series::{Point, Series};

/// Of the whole.
const WIDTH: f64 = 420.0;
/// Of the vertical axis.
const HEIGHT: f64 = 230.0;
const GAP: f64 = 6.0;
/// A bold text is at most so much wider.
const BOLD: f64 = 1.15;
/// Ticks around a larger value might overflow.
const LARGEST: f64 = 1e99;

/// One figure.
pub struct Chart {
    /// Its caption.
    pub title: String,
    /// The horizontal and the vertical one: each a caption, and whether it is logarithmic.
    pub axes: [(String, bool); 2],
    /// Those without points are left out, and so are points that are not finite.
    pub series: Vec<Series>,
    /// Both axes get the same range, and the line on which they are equal is drawn.
    pub has_diagonal: bool,
}

impl Chart {
    /// Whether there is anything to draw, once what cannot be drawn is gone.
    pub(super) fn prune(&mut self) -> bool {
        self.series.retain_mut(|series| {
            series.points.retain(|point| point.at.iter().all(|value| value.abs() < LARGEST));
            !series.points.is_empty()
        });
        !self.series.is_empty()
    }

    /// An `svg` element; or nothing, if there are no points.
    pub fn draw(mut self) -> Option<Markup> {
        self.prune().then_some(())?;
        label::distinguish(self.series.iter_mut().map(|series| &mut series.name));
        let [x_axis, y_axis] = [0, 1].map(|axis| self.axis(axis));
        let name = label::tidy(&self.title);
        let title = Lines::new(&name, (WIDTH - 2.0 * GAP) / BOLD);

        let y_caption = Lines::new(&label::tidy(&self.axes[1].0), HEIGHT);
        let y_ticks = y_axis.labels(HEIGHT, |_| LINE_HEIGHT + GAP);
        let widest = y_ticks.iter().map(|(_, tick)| label::width(tick)).fold(0.0, f64::max);
        let (left, right) = ((y_caption.height() + widest + 3.5 * GAP).ceil(), WIDTH - 4.0 * GAP);
        let x_ticks = x_axis.labels(right - left, |tick| label::width(tick) + GAP);
        let x_caption = Lines::new(&label::tidy(&self.axes[0].0), right - left);

        let top = title.height() + 3.0 * GAP;
        let bottom = top + HEIGHT;
        let caption_top = bottom + LINE_HEIGHT + 1.5 * GAP;
        let legend_top = caption_top + x_caption.height() + GAP;
        let (legend, legend_height) = series::legend(&self.series, WIDTH - 2.0 * GAP);
        let height = legend_top + legend_height + GAP;

        let between =
            |from: f64, to: f64, fraction: f64| ((from + fraction * (to - from)) * 10.0).round() / 10.0;
        let x = |value| between(left, right, x_axis.fraction(value));
        let y = |value| between(bottom, top, y_axis.fraction(value));
        Some(html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(WIDTH) height=(height) viewBox={ "0 0 " (WIDTH) " " (height) }
                role="img" aria-label=(name) font-family="Helvetica, Arial, sans-serif" font-size=(FONT_SIZE) fill="#1d2430" {
                rect width=(WIDTH) height=(height) fill="white" {}
                g.heading font-weight="bold" { (title.draw(GAP, GAP)) }
                g stroke="#e1e5eb" {
                    @for &(tick, _) in &x_ticks { line x1=(x(tick)) x2=(x(tick)) y1=(top) y2=(bottom) {} }
                    @for &(tick, _) in &y_ticks { line x1=(left) x2=(right) y1=(y(tick)) y2=(y(tick)) {} }
                }
                g stroke="#667085" stroke-width="0.8" fill="none" {
                    rect x=(left) y=(top) width=(right - left) height=(HEIGHT) {}
                    @if self.has_diagonal { line x1=(left) y1=(bottom) x2=(right) y2=(top) stroke-dasharray="4 3" {} }
                }
                g.ticks text-anchor="middle" { @for (tick, text) in &x_ticks { text x=(x(*tick)) y=(bottom + FONT_SIZE + GAP) { (text) } } }
                g.ticks text-anchor="end" { @for (tick, text) in &y_ticks { text x=(left - 1.5 * GAP) y=(y(*tick)) dy="3.5" { (text) } } }
                g text-anchor="middle" {
                    (x_caption.draw((left + right) / 2.0, caption_top))
                    g transform="rotate(-90)" { (y_caption.draw(-(top + bottom) / 2.0, GAP)) }
                }
                @for series in &self.series { (series.draw(|[across, up]| [x(across), y(up)])) }
                g.legend transform={ "translate(" (GAP) " " (legend_top) ")" } { (legend) }
            }
        })
    }

    fn axis(&self, axis: usize) -> Axis {
        let shared = if self.has_diagonal { 0..2 } else { axis..axis + 1 };
        let points = self.series.iter().flat_map(|series| &series.points);
        let values: Vec<_> = points.flat_map(|point| &point.at[shared.clone()]).copied().collect();
        Axis::new(&values, self.axes[axis].1)
    }
}
