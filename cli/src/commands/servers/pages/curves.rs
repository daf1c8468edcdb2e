//! A running check's states, rate and memory over time.

use driftzone_bench_suite::report::chart::{Chart, Point, Series};
use driftzone_coordinator::Sample;
use maud::{Markup, html};

const COUNTS: [(f64, &str); 4] = [(1.0, "states"), (1e3, "thousand"), (1e6, "million"), (1e9, "billion")];
const BYTES: [(f64, &str); 3] = [(1024.0, "KiB"), (1_048_576.0, "MiB"), (1_073_741_824.0, "GiB")];
const TIMES: [(f64, &str); 3] = [(1.0, "seconds"), (60.0, "minutes"), (3600.0, "hours")];

type Curve = Vec<[f64; 2]>;

pub fn draw(samples: &[Sample]) -> Markup {
    let curve = |value: fn(&Sample) -> u64| -> Curve {
        samples.iter().map(|sample| [sample.time.as_secs_f64(), value(sample) as f64]).collect()
    };
    // The count falls where another search begins.
    let generated = curve(|sample| sample.counts.generated);
    let rates =
        generated.windows(2).map(|pair| [pair[1][0], (pair[1][1] - pair[0][1]) / (pair[1][0] - pair[0][0])]);
    let states = [
        ("stored", curve(|sample| sample.counts.stored)),
        ("waiting", curve(|sample| sample.counts.waiting)),
    ];
    html! {
        div.charts {
            (chart("States", &COUNTS, &states))
            (chart("Successors a second", &COUNTS, &[("", rates.filter(|[_, rate]| *rate >= 0.0).collect())]))
            (chart("Memory of the states", &BYTES, &[("", curve(|sample| sample.counts.bytes))]))
        }
    }
}

fn chart(title: &str, units: &[(f64, &str)], curves: &[(&str, Curve)]) -> Markup {
    let unit = |units: &[(f64, &str)], axis: usize| {
        let largest =
            curves.iter().flat_map(|(_, curve)| curve).fold(0.0, |largest, point| point[axis].max(largest));
        let (size, name) = units.iter().rfind(|(size, _)| largest >= 2.0 * size).unwrap_or(&units[0]);
        (*size, (*name).to_owned())
    };
    let [(across, time), (up, quantity)] = [unit(&TIMES, 0), unit(units, 1)];
    let point = |&[x, y]: &[f64; 2]| Point { at: [x / across, y / up], label: format!("{y:.0} at {x:.0} s") };
    let series = |(style, (name, curve)): (usize, &(&str, Curve))| Series {
        name: (*name).to_owned(),
        style,
        is_line: true,
        points: curve.iter().map(point).collect(),
    };
    let (axes, series) =
        ([(time, false), (quantity, false)], curves.iter().enumerate().map(series).collect());
    Chart { title: title.to_owned(), axes, series, has_diagonal: false }.draw().unwrap_or_default()
}
