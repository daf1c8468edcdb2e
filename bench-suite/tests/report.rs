//! The files of a report, and the comparison of two campaigns.
#![allow(clippy::unwrap_used)]

mod support;

use driftzone_bench_suite::compare::{Kind, compare};
use driftzone_bench_suite::results::Results;
use serde_json::{Value, json};
use support::{Report, results};

#[test]
fn the_tables_have_the_median_of_each_cell() {
    let report = Report::of([
        json!({ "seconds": 3.0 }),
        json!({ "seconds": 0.25 }),
        json!({ "seconds": 1.234 }),
        json!({ "tool": "other", "status": "timeout", "verdict": null }),
    ]);
    let expected = "| model | driftzone, standard | other, standard |\n| --- | ---: | ---: |\n| ring-2 | 1.23 (no) | timeout |\n";
    assert!(report.read("table.md").starts_with(expected), "{}", report.read("table.md"));
    assert!(report.read("table.tex").contains(r"ring{-}2 & 1.23 (no) & timeout \\"));
    assert_eq!(report.read("results.csv").lines().count(), 1 + 4);
}

#[test]
fn names_and_queries_stay_text() {
    let (model, query) = (r"=a|b_\input{x}", "E<> x </script><img src=x> && \"y\", 50%");
    let report = Report::of([json!({ "model": model, "query": query }), json!({ "model": model })]);
    assert!(!report.read("report.html").contains("<img"));
    assert!(report.read("table.md").contains(r"| =a\|b\_\\input{x} | E\<\> x \</script\>"));
    assert!(report.read("table.tex").contains(r"=a\textbar{}b\_\textbackslash{}input\{x\} & E\textless{}"));
    assert!(report.read("table.tex").contains(r#"\&\& "y", 50\%"#));
    let csv = report.read("results.csv");
    let row = csv::Reader::from_reader(csv.as_bytes()).records().next().unwrap().unwrap();
    assert_eq!((&row[0], &row[3]), (format!("'{model}").as_str(), query));
    assert_eq!(Results::read(report.0.path()).unwrap().runs[0].model, model);
}

#[test]
fn the_exact_verdict_stands_where_drift_is_unsupported() {
    let report = Report::of([
        json!({ "semantics": "drift", "status": "unsupported", "verdict": null, "standard_verdict": "satisfied" }),
    ]);
    assert!(report.read("table.md").contains("| ring-2 | 1.00 (exact: yes) |"));
    assert!(report.read("report.html").contains("unsupported; exact clocks: satisfied"));
}

#[test]
fn latex_gets_only_characters_that_its_fonts_have() {
    let table = Report::of([json!({ "model": "Größe δ≤1 þ中" })]).read("table.tex");
    assert!(table.contains(r"Größe $\delta$$\le$1 {[}U+00FE]{[}U+4E2D] &"), "{table}");
}

#[test]
#[ignore = "needs pdflatex"]
fn the_table_compiles_by_itself_and_within_a_paper() {
    let letters: Vec<char> = (' '..'\u{2400}').chain(['中', '🙂']).collect();
    let report = Report::of(letters.chunks(6).map(|name| json!({ "model": String::from_iter(name) })));
    let paper = r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{table}\typeout{went on}\end{document}";
    std::fs::write(report.0.path().join("paper.tex"), paper).unwrap();
    for (file, sign) in [("table", "Output written"), ("paper", "went on")] {
        let mut latex = std::process::Command::new("pdflatex");
        let output = latex.args(["-halt-on-error", file]).current_dir(report.0.path()).output().unwrap();
        let log = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && log.contains(sign), "{log}");
        assert!(file == "paper" || !log.contains("Overfull"), "{log}");
    }
}

#[test]
fn a_cactus_plot_has_only_instances_that_all_its_setups_were_given() {
    let run = |tool, size: u32, status| json!({ "tool": tool, "model": format!("ring-{size}"), "size": size, "status": status });
    let shared = |others: &[Value]| -> Vec<String> {
        let ours = (2..=4).map(|size| run("driftzone", size, "solved"));
        let page = Report::of(ours.chain(others.to_vec())).read("report.html");
        page.split("instances, of ").skip(1).map(|rest| rest[..1].to_owned()).collect()
    };
    assert_eq!(shared(&[run("other", 2, "solved")]), ["1", "3"]);
    assert_eq!(shared(&[run("other", 9, "solved")]), ["3", "1"]);
    let mut series = [run("other", 2, "solved"), run("other", 3, "timeout")];
    assert_eq!(shared(&series), ["2", "3"]);
    // A growing series that ends at a limit was given the larger sizes too.
    series[1]["id"] = "grows".into();
    assert_eq!(shared(&series), ["3"]);
}

#[test]
fn wrong_and_disagreeing_verdicts_come_first() {
    let page = Report::of([
        json!({ "expected": "not-satisfied" }),
        json!({ "expected": "not-satisfied", "tool": "other", "verdict": "satisfied" }),
        json!({ "semantics": "drift", "verdict": "satisfied" }),
    ])
    .read("report.html");
    let at = |text| page.find(text).unwrap_or_else(|| panic!("no {text:?}"));
    assert!(at("Wrong verdicts: 1") < at("Disagreements: 1") && at("Disagreements: 1") < at("Overview"));
}

#[test]
fn each_plot_is_there_when_the_runs_call_for_it() {
    let plots = [
        "Instances solved",
        "other, standard against driftzone",
        "time against size",
        "memory against",
        "Speed-up",
    ];
    let drawn = |runs: &[Value]| {
        let page = Report::of(runs.to_vec()).read("report.html");
        plots.map(|title| page.contains(title))
    };
    assert_eq!(drawn(&[json!({})]), [true, false, false, false, false]);
    let varied = [
        json!({}),
        json!({ "tool": "other" }),
        json!({ "model": "ring-3", "size": 3 }),
        json!({ "workers": 2 }),
    ];
    assert_eq!(drawn(&varied), [true; 5]);
}

#[test]
fn only_changes_beyond_noise_are_reported() {
    let timed = |times: &[f64]| times.iter().map(|seconds| json!({ "seconds": seconds })).collect::<Vec<_>>();
    let kinds = |old: Vec<Value>, new: Vec<Value>| -> Vec<Kind> {
        compare(&results(old), &results(new)).changes.iter().map(|change| change.kind).collect()
    };
    assert_eq!(kinds(timed(&[1.0]), timed(&[1.2])), []);
    assert_eq!(kinds(timed(&[0.01]), timed(&[0.04])), []);
    assert_eq!(kinds(timed(&[1.0, 1.1, 2.0]), timed(&[1.9, 2.0, 2.1])), []);
    assert_eq!(kinds(timed(&[1.0, 1.01]), timed(&[1.2, 1.21])), [Kind::Slower]);
    assert_eq!(kinds(timed(&[1.0]), timed(&[0.5])), [Kind::Faster]);
    for (change, expected) in [
        (json!({ "verdict": "satisfied" }), &[Kind::Verdict][..]),
        (json!({ "verdict": null, "status": "timeout" }), &[Kind::Status]),
        (json!({ "peak_memory_bytes": 200 << 20 }), &[Kind::MoreMemory]),
        (json!({ "model": "ring-3" }), &[Kind::Removed, Kind::Added]),
    ] {
        assert_eq!(kinds(timed(&[1.0]), vec![change]), expected);
    }
}

#[test]
fn results_of_a_later_format_are_refused_by_name() {
    let report = Report::of([json!({})]);
    let later = report.read("results.json").replace("\"format\": 1", "\"format\": 99");
    std::fs::write(report.0.path().join("results.json"), later).unwrap();
    assert!(Results::read(report.0.path()).unwrap_err().to_string().contains("format 99"));
}
