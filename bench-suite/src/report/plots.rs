//! Which charts a set of results calls for.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use super::chart::{Chart, Point, Series};
use super::significant;
use crate::results::{Cell, Record, Setup, Status, grouped};

/// Of each kind.
const MOST_CHARTS: usize = 12;

type Measure = fn(&Cell) -> Option<f64>;

pub struct Plots<'a> {
    cells: &'a [Cell<'a>],
    /// The cells of each setup.
    setups: Vec<Vec<&'a Cell<'a>>>,
}

impl<'a> Plots<'a> {
    pub fn new(cells: &'a [Cell<'a>]) -> Self {
        Self { cells, setups: grouped(cells, setup) }
    }

    /// How many instances each setup solves within each time. A chart has only instances that all its setups were given.
    pub fn cactus(&self, growing: &[String]) -> Vec<Chart> {
        let instances = grouped(self.cells, Cell::instance);
        let given = self.given(&instances, growing);
        let mut teams: Vec<&Vec<usize>> =
            grouped(&given, |team| team).into_iter().map(|same| same[0]).collect();
        teams.sort_by_key(|team| Reverse(team.len()));
        let of = |team: &Vec<usize>| {
            let is_shared = |given: &Vec<usize>| team.iter().all(|member| given.contains(member));
            let shared: HashSet<_> = instances
                .iter()
                .zip(&given)
                .filter(|(_, given)| is_shared(given))
                .map(|(cells, _)| cells[0].instance())
                .collect();
            let series = team.iter().map(|&member| {
                let cells = self.setups[member].iter().filter(|cell| shared.contains(&cell.instance()));
                let mut solved: Vec<_> = cells.filter_map(|cell| Some((cell.seconds()?, cell))).collect();
                solved.sort_by(|a, b| a.0.total_cmp(&b.0));
                self.line(
                    setup(self.setups[member][0]),
                    (1..)
                        .zip(solved)
                        .map(|(count, (seconds, cell))| point(cell, [f64::from(count), seconds])),
                )
            });
            let across = format!("instances, of {} given to each", shared.len());
            chart("Instances solved within a time", [(&across, false), ("seconds", true)], series)
        };
        teams.into_iter().take(MOST_CHARTS).map(of).collect()
    }

    /// For each instance, the setups that were given it: those that ran it, and those whose series of growing sizes hit a
    /// limit on the way there.
    fn given(&self, instances: &[Vec<&Cell>], growing: &[String]) -> Vec<Vec<usize>> {
        let asked: HashSet<_> = self.cells.iter().map(Cell::instance).collect();
        let records = self.cells.iter().flat_map(|cell| &cell.records);
        let ends: Vec<_> =
            records.filter(|end| end.figures.status.is_limit() && growing.contains(&end.id)).collect();
        let team = |cells: &Vec<&Cell>| {
            let Record { family, size, query, .. } = cells[0].median();
            let cut_off = ends.iter().filter(|end| {
                let is_in_series = end.query == *query || !asked.contains(&(&end.model, query));
                end.family == *family && end.size < *size && is_in_series
            });
            let given: HashSet<_> =
                cells.iter().map(|cell| setup(cell)).chain(cut_off.map(|end| &end.setup)).collect();
            (0..self.setups.len()).filter(|&member| given.contains(setup(self.setups[member][0]))).collect()
        };
        instances.iter().map(team).collect()
    }

    /// One setup against another: different tools first, and then setups that differ in a single option.
    pub fn scatters(&self) -> Vec<Chart> {
        let pairs = self
            .setups
            .iter()
            .take(64)
            .enumerate()
            .flat_map(|(index, b)| self.setups[..index].iter().map(move |a| (a, b)));
        let rank = |a: &Setup, b: &Setup| {
            let differences = a.columns().into_iter().zip(b.columns()).filter(|(a, b)| a != b).count();
            let is_rivalry = a.tool != b.tool && a.semantics == b.semantics;
            (is_rivalry || differences == 1).then_some((!is_rivalry, differences))
        };
        let mut pairs: Vec<_> =
            pairs.filter_map(|(a, b)| Some((rank(setup(a[0]), setup(b[0]))?, a, b))).collect();
        pairs.sort_by_key(|(rank, ..)| *rank);
        let charts = pairs.into_iter().map(|(_, a, b)| scatter(a, b));
        charts
            .filter(|chart| chart.series.iter().any(|series| !series.points.is_empty()))
            .take(MOST_CHARTS)
            .collect()
    }

    /// For each family, time and memory against size.
    pub fn growth(&self) -> Vec<Chart> {
        let sized = self.cells.iter().filter(|cell| cell.median().size.is_some() && cell.seconds().is_some());
        let families = grouped(sized, |cell| &cell.median().family).into_iter();
        let families =
            families.filter(|cells| cells.iter().any(|cell| cell.median().size != cells[0].median().size));
        let charts = |mut cells: Vec<&Cell>| {
            cells.sort_by(|a, b| {
                a.median().size.partial_cmp(&b.median().size).unwrap_or(std::cmp::Ordering::Equal)
            });
            let [least, greatest] = [0, cells.len() - 1].map(|end| cells[end].median().size.unwrap_or(0.0));
            let spans_factors = least > 0.0 && greatest > 16.0 * least;
            let megabytes = |cell: &Cell| {
                cell.median().figures.peak_memory_bytes.map(|bytes| bytes as f64 / f64::from(1 << 20))
            };
            let measures: [(_, _, Measure); 2] =
                [("time", "seconds", |cell| cell.seconds()), ("memory", "MiB", megabytes)];
            measures.map(|(what, unit, measure)| {
                let series = grouped(cells.iter().copied(), setup).into_iter().map(|cells| {
                    self.line(
                        setup(cells[0]),
                        cells
                            .iter()
                            .filter_map(|cell| Some(point(cell, [cell.median().size?, measure(cell)?]))),
                    )
                });
                chart(
                    &format!("{}: {what} against size", cells[0].median().family),
                    [("size", spans_factors), (unit, true)],
                    series,
                )
            })
        };
        families.take(MOST_CHARTS).flat_map(charts).collect()
    }

    /// Speed-up against workers, and against threads, each relative to the fewest that were run.
    pub fn speed_ups(&self) -> Vec<Chart> {
        let workers: fn(&mut Setup) -> &mut u32 = |setup| &mut setup.workers;
        let of = |(what, field, unnamed): (&str, fn(&mut Setup) -> &mut u32, u32)| {
            let count = |cell: &Cell| *field(&mut setup(cell).clone());
            let all_but_count = |cell: &'a Cell| {
                let mut rest = setup(cell).clone();
                *field(&mut rest) = unnamed;
                (cell.instance(), rest)
            };
            let mut groups =
                grouped(self.cells.iter().filter(|cell| cell.seconds().is_some()), all_but_count);
            groups.retain(|cells| cells.len() > 1);
            groups.iter_mut().for_each(|cells| cells.sort_by_key(|cell| count(cell)));
            // The longest runs say the most about scaling.
            groups.sort_by(|a, b| b[0].median().figures.seconds.total_cmp(&a[0].median().figures.seconds));
            groups.truncate(10);
            let instances = grouped(&groups, |cells| cells[0].instance());
            let shows_queries = instances.len() > grouped(&groups, |cells| cells[0].instance().0).len();
            let series = groups.iter().enumerate().map(|(style, cells)| {
                let gain = |cell: &&Cell| {
                    point(
                        cell,
                        [
                            count(cell).into(),
                            cells[0].median().figures.seconds / cell.median().figures.seconds,
                        ],
                    )
                };
                let ((model, query), rest) = all_but_count(cells[0]);
                let query = if shows_queries { format!(", {query}") } else { String::new() };
                Series {
                    name: format!("{model}{query}: {}", rest.label()),
                    style,
                    is_line: true,
                    points: cells.iter().map(gain).collect(),
                }
            });
            chart(
                &format!("Speed-up against {}", what.split(' ').next().unwrap_or(what)),
                [(what, false), ("speed-up", false)],
                series,
            )
        };
        // Each with the count that a label does not mention.
        [
            ("workers (0 is one process without a cluster)", workers, 0),
            ("threads", |setup| &mut setup.threads, 1),
        ]
        .into_iter()
        .map(of)
        .collect()
    }

    fn line(&self, of: &Setup, points: impl Iterator<Item = Point>) -> Series {
        let style = self.setups.iter().position(|cells| setup(cells[0]) == of).unwrap_or(0);
        Series { name: of.label(), style, is_line: true, points: points.collect() }
    }
}

fn scatter(a: &[&Cell], b: &[&Cell]) -> Chart {
    let others: HashMap<_, _> = b.iter().map(|cell| (cell.instance(), *cell)).collect();
    let mut series = ["both have a verdict", "one hit a limit"].map(|name| Series {
        name: name.to_owned(),
        style: 0,
        is_line: false,
        points: Vec::new(),
    });
    series[1].style = 1;
    for pair in a.iter().filter_map(|cell| Some([*cell, others.get(&cell.instance())?])) {
        let figures = pair.map(|cell| &cell.median().figures);
        let limited = figures.iter().filter(|figures| figures.status != Status::Solved).count();
        if limited < 2 && figures.iter().all(|figures| figures.status <= Status::OutOfMemory) {
            series[limited].points.push(point(pair[0], figures.map(|figures| figures.seconds)));
        }
    }
    let [x, y] = [a, b].map(|cells| setup(cells[0]).label());
    Chart {
        has_diagonal: true,
        ..chart(
            &format!("{y} against {x}"),
            [(&format!("{x} (s)"), true), (&format!("{y} (s)"), true)],
            series.into_iter(),
        )
    }
}

fn setup<'a>(cell: &Cell<'a>) -> &'a Setup {
    &cell.median().setup
}

fn point(cell: &Cell, at: [f64; 2]) -> Point {
    Point { at, label: format!("{}: {}, {}", cell.instance().0, significant(at[0]), significant(at[1])) }
}

fn chart(title: &str, axes: [(&str, bool); 2], series: impl Iterator<Item = Series>) -> Chart {
    Chart {
        title: title.to_owned(),
        axes: axes.map(|(caption, is_logarithmic)| (caption.to_owned(), is_logarithmic)),
        series: series.collect(),
        has_diagonal: false,
    }
}
