//! Results made up for a test.
#![allow(dead_code, clippy::unwrap_used, reason = "each test file uses its own part")]

use driftzone_bench_suite::report;
use driftzone_bench_suite::results::Results;
use serde_json::{Value, json};
use tempfile::TempDir;

/// A solved run, with these `changes`.
pub fn run(changes: Value) -> Value {
    let mut run = json!({
        "id": "0", "model": "ring-2", "family": "ring", "size": 2.0, "query": "E<> P.bad",
        "tool": "driftzone", "semantics": "standard", "order": "auto", "stable_zones": "on-demand",
        "threads": 1, "workers": 0, "repetition": 1, "status": "solved", "verdict": "not-satisfied",
        "seconds": 1.0, "peak_memory_bytes": 100 << 20, "machine": "here", "command": ["driftzone"],
    });
    run.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    run
}

pub fn results(runs: impl IntoIterator<Item = Value>) -> Results {
    let runs: Vec<Value> = runs.into_iter().map(run).collect();
    let results = json!({
        "format": 1, "title": "Test", "notes": [], "command": [], "is_complete": true,
        "machines": [], "published": [], "growing": ["grows"], "runs": runs,
    });
    serde_json::from_value(results).unwrap()
}

/// A dozen setups, with names that are long, alike or markup, and with figures from nothing to far too much.
pub fn odd_runs() -> Vec<Value> {
    let long = "W".repeat(300);
    let odd = ["twin", "twin ", "<img src=x>\u{1}&", "中文の道具", &long, &long[1..]].map(str::to_owned);
    let mut runs = Vec::new();
    for (index, tool) in (0..).zip(odd.into_iter().chain((0..6).map(|tool| format!("tool{tool}")))) {
        for (family, scale) in [("../Ring", 1e-9), ("ring", 1.0), ("環", 1e12), (&long, 1e5)] {
            runs.extend((1..=4 + index % 2).map(|step: i32| {
                let (size, seconds) = (f64::from(step) * scale, f64::from(step.pow(3) * (1 + index)) * scale);
                json!({ "tool": tool, "family": family, "model": format!("{family}-{step}"), "size": size, "seconds": seconds })
            }));
        }
    }
    for (query, seconds) in [("E<> a", 0.0), ("E<> b", 2.0), ("E<> c", 3.0)] {
        runs.extend([1, 2].map(|threads| json!({ "query": query, "threads": threads, "seconds": seconds })));
    }
    runs
}

pub struct Report(pub TempDir);

impl Report {
    pub fn of(runs: impl IntoIterator<Item = Value>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        report::write(&results(runs), folder.path()).unwrap();
        Self(folder)
    }

    /// The names of its SVG files, in order.
    pub fn plots(&self) -> Vec<String> {
        let names =
            self.0.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<_> = names.filter(|name| name.ends_with(".svg")).collect();
        names.sort();
        names
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}
