//! Traces as text, JSON and a web page, and `inspect`.

mod support;

use serde_json::json;
use support::{Scratch, run};

#[test]
fn a_trace_has_concrete_delays_and_the_models_names() {
    let run = run(
        "check examples/crossing.tck -q 'E<> Gate.down && y > 1 && y < 2' --semantics standard --trace --threads 1",
    );
    let expected = "  trace, with exact clocks
    time
       0  start in Train.far, Gate.up
       0  Train: far -> near (approach), Gate: up -> closing (approach)  x := 0, y := 0
       1  Gate: closing -> down (tau)                                    y = 1
     1.5  wait
    this state decides the query, with Gate.down, y = 1.5
";
    assert!(run.stdout.ends_with(expected), "{}", run.stdout);
}

#[test]
fn a_trace_that_needs_drift_shows_the_cycle_locally_and_on_a_cluster() {
    for place in ["--threads 1", "--workers 2"] {
        let trace =
            run(&format!("check examples/sampler.xml --trace --json {place}")).results()[0]["trace"].clone();
        let steps = trace["steps"].as_array().unwrap();
        assert_eq!((&trace["epsilon"], &trace["ending"]), (&json!("1/10"), &json!("goal")));
        assert!(
            trace["cycles"][0]["rounds"].as_u64().unwrap() > 1,
            "half a period takes several tenths: {trace}"
        );
        assert_eq!(steps[steps.len() - 2]["variables"], json!({"unread": 2}));
    }
    let text = run("check examples/sampler.xml --trace").stdout;
    for part in [
        "the way in:",
        "a cycle along which the error adds up, round 1 of",
        "round 2 of",
        "the way on to the goal:",
    ] {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn every_kind_of_query_runs_on_a_cluster() {
    let queries = "-q 'A[] not deadlock' -q 'Train.near --> Train.far' -q 'A<> Train.on' -q 'sup{Gate.closing}: x' -q 'inf{Train.on}: y' -q 'sup: x'";
    let results = run(&format!(
        "check examples/crossing.tck {queries} --semantics standard --workers 2 --trace --json"
    ))
    .results();
    let verdicts: Vec<_> = results.iter().map(|result| result["verdict"].as_str().unwrap()).collect();
    assert_eq!(verdicts, ["satisfied", "satisfied", "not-satisfied", "satisfied", "satisfied", "satisfied"]);
    assert_eq!(results[2]["trace"]["ending"], "idles");
    assert_eq!(results[3]["values"], json!([{"expression": "x", "value": "2", "attained": true}]));
    assert_eq!([&results[4]["values"][0]["value"], &results[5]["values"][0]["value"]], ["3", "inf"]);
}

#[test]
fn labels_ask_tcheckers_question() {
    assert_eq!(
        run("check examples/crossing.tck --labels crossing,open --expect not-satisfied").status,
        Some(0)
    );
    assert_eq!(run("check examples/crossing.tck --labels crossing --expect satisfied").status, Some(0));
    assert!(
        run("check examples/crossing.tck --labels opne")
            .stderr
            .contains("unknown label `opne`; did you mean `open`?")
    );
}

#[test]
fn a_fault_comes_with_the_way_there() {
    let scratch = Scratch::new();
    let model = scratch.write("m.xta", "int[0,1] n; clock x; process P() { state a; init a; trans a -> a { guard x >= 2; assign x = 0, n++; }; } system P;");
    for place in ["", "--workers 2"] {
        let run = run(&format!("check {model} -q 'E<> false' {place}"));
        let expected = "m.xta:1: 2 is outside the range [0, 1] of `n`, on the edge P: a -> a
  trace, with exact clocks
    time
       0  start in P.a  n = 0
       2  P: a -> a     x = 2; x := 0, n := 1
       4  wait
    the error strikes here
";
        assert!(run.status == Some(2) && run.stderr.ends_with(expected), "{}", run.stderr);
    }
}

#[test]
fn inspect_shows_sizes_and_assumptions() {
    let expected = "\
examples/sampler.xml
  processes                2
  locations                3
  edges                    3
  clocks                   2
  integer variables        1
  channels                 0
  largest constant        10
robust analysis
  every clock drifts on its own, also within one process
symmetry
  no processes look alike
queries
  A[] unread <= 1
  A[] Logger.starting imply unread == 0
";
    assert_eq!(run("inspect examples/sampler.xml").stdout, expected);
    assert!(run("inspect examples/crossing.tck --json").stdout.contains("\"clocks\": 2"));
}

#[test]
fn a_maximal_run_waits_for_as_long_as_it_can() {
    let scratch = Scratch::new();
    for (invariant, end) in [("x <= 20", "20"), ("x < 20", "199/10"), ("x <= 20 && y <= 7", "10")] {
        let model = format!(
            "clock x, y; process P() {{ state a {{ x <= 3 }}, b {{ {invariant} }}; init a;
            trans a -> b {{ guard x == 3; assign y = 0; }}; }} system P;"
        );
        let found = run(&format!(
            "check {} -q 'E[] x <= 20' -q 'A<> x > 20' --trace --json",
            scratch.write("m.xta", model)
        ));
        let ends: Vec<_> =
            found.results().iter().map(|result| result["trace"]["steps"][1]["time"].clone()).collect();
        assert_eq!(ends, [end; 2]);
    }
}
