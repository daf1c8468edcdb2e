//! The plots of a report, as SVG files.
#![allow(clippy::unwrap_used)]

mod support;

use std::collections::BTreeSet;

use driftzone_bench_suite::report;
use driftzone_bench_suite::report::chart::{Chart, Point, Series};
use roxmltree::{Document, Node};
use serde_json::json;
use support::{Report, odd_runs, results};

const CACTUS: &str = "plot-instances-solved-within-a-time.svg";

fn groups<'a>(svg: &'a Document, class: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    svg.descendants().filter(move |node| node.attribute("class") == Some(class))
}

fn words(node: Node) -> Vec<String> {
    node.descendants().filter(Node::is_text).map(|text| text.text().unwrap().to_owned()).collect()
}

#[track_caller]
fn assert_distinct<T: Ord + std::fmt::Debug>(items: &[T]) {
    assert_eq!(BTreeSet::from_iter(items).len(), items.len(), "{items:?}");
}

#[test]
fn each_plot_is_a_file_with_a_safe_name_and_labels_of_its_own() {
    let (report, mut titles) = (Report::of(odd_runs()), Vec::new());
    let names = report.plots();
    assert_eq!(names.len(), report.read("report.html").matches("<svg").count());
    for name in names {
        let is_safe = |letter| matches!(letter, 'a'..='z' | '0'..='9' | '-');
        assert!(name.len() < 120 && name.trim_end_matches(".svg").chars().all(is_safe), "{name}");
        let text = report.read(&name);
        let svg = Document::parse(&text).unwrap();
        assert!(svg.root_element().has_tag_name(("http://www.w3.org/2000/svg", "svg")));
        assert!(!["<img", "NaN", "inf"].iter().any(|sign| text.contains(sign)), "{text}");
        titles.extend(groups(&svg, "heading").map(words));
        groups(&svg, "ticks").for_each(|axis| assert_distinct(&words(axis)));
        assert_distinct(&Vec::from_iter(groups(&svg, "legend").next().unwrap().children().map(words)));
    }
    assert_distinct(&titles);
}

#[test]
fn a_dozen_series_differ_without_colour_and_the_legend_shows_how() {
    let text = Report::of((0..12).map(|tool| json!({ "tool": format!("tool{tool}") }))).read(CACTUS);
    let svg = Document::parse(&text).unwrap();
    let look = |series: Node| {
        let find = |name| series.descendants().find_map(|node| node.attribute(name));
        let shape = find("d")?.split_once('m')?.1;
        Some(((shape.to_owned(), find("fill") == Some("white")), find("stroke-dasharray")?.to_owned()))
    };
    let shown: Vec<_> = groups(&svg, "legend").next().unwrap().children().filter_map(look).collect();
    let drawn: Vec<_> = svg.root_element().children().filter_map(look).take(12).collect();
    assert_eq!((shown.len(), &shown), (12, &drawn));
    assert_distinct(&Vec::from_iter(shown.iter().map(|(mark, _)| mark)));
    assert_distinct(&Vec::from_iter(shown[..9].iter().map(|(_, dashes)| dashes)));
}

#[test]
fn a_speed_up_names_the_query_where_the_model_does_not_tell() {
    let runs =
        ["E<> a", "E<> b"].map(|query| [2, 4].map(|threads| json!({ "query": query, "threads": threads })));
    let text = Report::of(runs.concat()).read("plot-speed-up-against-threads.svg");
    assert_eq!(
        words(groups(&Document::parse(&text).unwrap(), "legend").next().unwrap()),
        ["ring-2, E<> a: driftzone, standard", "ring-2, E<> b: driftzone, standard"]
    );
}

#[test]
fn ticks_are_round_and_few_whatever_the_values() {
    let ticks = |values: &[f64], is_logarithmic| {
        let points = values.iter().map(|&value| Point { at: [value, 1.0], label: String::new() }).collect();
        let series = vec![Series { name: String::new(), style: 0, is_line: true, points }];
        let axes = [is_logarithmic, false].map(|is_logarithmic| (String::new(), is_logarithmic));
        let text = Chart { title: String::new(), axes, series, has_diagonal: false }.draw().unwrap().0;
        words(groups(&Document::parse(&text).unwrap(), "ticks").next().unwrap()).join(" ")
    };
    assert_eq!(ticks(&[0.1, 0.7], false), "0.1 0.2 0.3 0.4 0.5 0.6 0.7");
    assert_eq!(ticks(&[1.0, 1.5, 2.0], false), "1 1.2 1.4 1.6 1.8 2");
    assert_eq!(ticks(&[0.0, f64::INFINITY, f64::NAN], false), "0 1");
    assert_eq!(ticks(&[1e-8, 2.9e-8], false), "1e-8 1.5e-8 2e-8 2.5e-8 3e-8");
    assert_eq!(ticks(&[0.0, 3e9], false), "0 5e8 1e9 1.5e9 2e9 2.5e9 3e9");
    assert_eq!(ticks(&[0.0, 0.5], true), "0.0001 0.001 0.01 0.1 1");
    assert_eq!(ticks(&[1.0, 1e20], true), "1e0 1e2 1e4 1e6 1e8 1e10 1e12 1e14 1e16 1e18 1e20");
    assert_eq!(ticks(&[0.03, 0.2], true), "0.02 0.05 0.1 0.2");
    assert_eq!(ticks(&[100.0], true), "100 200");
}

#[test]
fn earlier_plots_go_but_not_those_that_somebody_has_made_edited_or_renamed() {
    let report = Report::of([json!({}), json!({ "model": "ring-3", "size": 3 })]);
    let (folder, time) = (report.0.path(), "plot-ring-time-against-size.svg");
    assert_eq!(report.plots(), [CACTUS, "plot-ring-memory-against-size.svg", time]);
    let theirs = [
        (CACTUS, report.read(CACTUS).replace("seconds", "Sekunden")),
        ("plot-kept.svg", report.read(time)),
        ("plot-mine.svg", String::new()),
    ];
    theirs.iter().for_each(|(name, text)| std::fs::write(folder.join(name), text).unwrap());
    for _ in 0..2 {
        report::write(&results([json!({})]), folder).unwrap();
        assert_eq!(
            report.plots(),
            ["plot-instances-solved-within-a-time-2.svg", CACTUS, "plot-kept.svg", "plot-mine.svg"]
        );
    }
    theirs.iter().for_each(|(name, text)| assert_eq!(report.read(name), *text));
}
