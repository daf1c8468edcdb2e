//! What `driftzone check` prints, and its exit statuses.

mod support;

use serde_json::json;
use support::{Scratch, example, run};

#[test]
fn a_person_sees_both_verdicts_and_whether_they_agree() {
    let run = run("check examples/sampler.xml --threads 1");
    let expected = "\
1. A[] unread <= 1
  exact clocks     satisfied
  drifting clocks  not satisfied
  NOT ROBUST: any drift at all changes the verdict
  an error adds up, over more rounds as the drift falls; these bounds give way:
    Sensor.x >= 10  in the guard of Sensor: measuring -> measuring, line 16, 4 times
    Logger.y <= 10  in the invariant of Logger.polling, line 32, 3 times
    Logger.y <= 5   in the invariant of Logger.starting, line 28
  3 states, 1 stable zone, _ s

2. A[] Logger.starting imply unread == 0
  exact clocks     satisfied
  drifting clocks  satisfied
  robust: it stays so with non-zero bounds off by up to 1/256
  4 states, 1 stable zone, _ s

2 queries: 1 satisfied, 1 not robust (no. 1)
  those that need attention: --pick 1
";
    assert_eq!((run.timeless().as_str(), run.stderr.as_str(), run.status), (expected, "", Some(0)));
}

#[test]
fn fractions_and_intervals_are_shown_the_same_from_a_cluster() {
    let scratch = Scratch::new();
    let model = scratch.write(
        "halves.xta",
        "clock x, y, z, t; process P() { state a { z' == 0 }, b { x' == 0 }, c { y' == 0 }, d; init a;
         trans a -> b {}, b -> c {}, c -> d { guard x == 1 && y == 1 && z == 1; }; } system P;",
    );
    let queries = "-q 'inf{P.d}: t' -q 'inf{P.d}: 2 - t' -q 'bounds{P.d && x < 2}: t, t - x'";
    let check = |options| run(&format!("check {model} {queries} --semantics standard {options}"));
    let text = check("").stdout;
    let values: Vec<_> = text.lines().filter_map(|line| line.strip_prefix("    ")).collect();
    assert_eq!(values, ["t >= 3/2", "2 - t is unbounded", "t in [3/2, 5/2)", "t - x in [1/2, 1/2]"]);
    for options in ["--json", "--json --workers 2"] {
        let results = check(options).results();
        assert_eq!([0, 1].map(|query| &results[query]["values"][0]["value"]), ["3/2", "-inf"]);
        let interval = json!({"low": "3/2", "low_attained": true, "high": "5/2", "high_attained": false});
        assert_eq!(results[2]["bounds"][0], json!({"expression": "t", "intervals": [interval]}));
    }
}

#[test]
fn a_script_gets_one_object() {
    let mut results = run("check examples/handshake.xml --json").results();
    assert!(results[0].as_object_mut().unwrap().remove("seconds").unwrap().is_f64());
    let expected = json!({
        "query": "A[] unread <= 1", "verdict": "satisfied", "standard_verdict": "satisfied", "safe_delta": "1/256",
        "needs_closed_bounds": false, "only_in_the_limit": false, "robust": true, "discrete_states": 2, "stored_states": 2, "generated_states": 3, "stable_zones": 0,
        "reductions": [], "number": 1,
    });
    assert_eq!(results, [expected]);
}

#[test]
fn queries_come_from_the_options_else_the_file_else_the_model() {
    let queries = |arguments: &str| -> Vec<_> {
        run(&format!("check {arguments} --json"))
            .results()
            .iter()
            .map(|result| result["query"].clone())
            .collect()
    };
    let scratch = Scratch::new();
    let file = scratch.write("own.q", "// a comment\n\nE<> unread == 1\n");
    assert_eq!(queries("examples/handshake.xml"), ["A[] unread <= 1"]);
    assert_eq!(queries(&format!("examples/handshake.xml {file}")), ["E<> unread == 1"]);
    assert_eq!(
        queries(&format!("examples/handshake.xml {file} -q 'E<> true' -q ' ' -q 'A[] true'")),
        ["E<> true", "A[] true"]
    );
}

#[test]
fn fischers_protocol_breaks_at_a_delta_of_one_half() {
    let verdict = |delta| {
        run(&format!(
            "check examples/fischer.xta examples/fischer.q --semantics guards --delta {delta} --json"
        ))
        .results()[0]["verdict"]
            .clone()
    };
    assert_eq!([verdict("0.49"), verdict("1/2")], ["satisfied", "not-satisfied"]);
}

#[test]
fn the_exit_status_tells_scripts_what_happened() {
    let scratch = Scratch::new();
    let endless = scratch.write(
        "endless.xta",
        "int[0,2000000000] n; process P() { state a; init a; trans a -> a { assign n++; }; } system P;",
    );
    for (arguments, status) in [
        ("examples/handshake.xml --expect satisfied", 0),
        ("examples/sampler.xml --expect satisfied", 1),
        ("examples/sampler.xml --expect satisfied --semantics standard", 0),
        ("examples/sampler.xml -q 'Pr[<=10](<> unread == 2)'", 0),
        ("examples/sampler.xml --delta 1/2", 2),
        ("examples/sampler.xml --semantics guards --delta 1/0", 2),
        ("examples/sampler.xml --threads 0", 2),
        (&format!("{endless} -q 'E<> n < 0' --time-limit 10ms"), 3),
        (&format!("{endless} -q 'E<> n < 0' --memory-limit 1MiB --expect satisfied"), 3),
        ("examples/sampler.xml --coordinator http://127.0.0.1:1", 4),
    ] {
        assert_eq!(run(&format!("check {arguments}")).status, Some(status), "{arguments}");
    }
}

#[test]
fn a_bad_file_is_named_with_its_line_and_the_cause() {
    let (scratch, good) = (Scratch::new(), example("sampler.xml"));
    for (file, message) in [
        (scratch.path("missing.xml"), "missing.xml: cannot read the file: "),
        (scratch.write("empty.xml", ""), "empty.xml:1: the file is empty"),
        (
            scratch.write("cut.xml", &good[..good.find("<init").unwrap()]),
            "cut.xml:14: the file ends before </nta>",
        ),
        (
            scratch.write("typo.xml", good.replace("unread++", "unraed++")),
            "typo.xml:20: unknown name `unraed`; did you mean `unread`?",
        ),
        (
            scratch.write("type.xml", good.replace("unread = 0", "unread = y")),
            "type.xml:47: expected an integer, found a clock",
        ),
        (
            scratch.write("rate.xml", good.replace("x &lt;= PERIOD", "x' == 2")),
            "rate.xml:13: clock rates other than 0 and 1",
        ),
    ] {
        let run = run(&format!("check {file}"));
        assert_eq!((run.status, run.stdout.as_str()), (Some(2), ""), "{file}");
        assert!(run.stderr.starts_with("error: ") && run.stderr.contains(message), "{}", run.stderr);
    }
}

#[test]
fn verdicts_before_a_fault_are_kept() {
    let run = run("check examples/sampler.xml -q 'E<> unread == 1' -q 'A[] 1 / (1 - unread) > 0' --json");
    assert_eq!((run.status, run.results().len()), (Some(2), 1));
    assert!(run.stderr.starts_with("error: division by zero, in the query\n  trace"), "{}", run.stderr);
}

#[test]
fn a_memory_limit_ends_a_search_here_and_on_workers() {
    let scratch = Scratch::new();
    let model = scratch.write("endless.xta", support::ENDLESS);
    for place in ["--threads 1", "--workers 1"] {
        let run = run(&format!("check {model} -q 'A[] n >= 0' --memory-limit 32MiB --json {place}"));
        assert_eq!(run.status, Some(3));
        assert_eq!(run.results()[0]["reason"], "the memory limit of 32.0 MiB was reached");
    }
}

#[test]
fn any_number_of_threads_finds_the_same_states() {
    let scratch = Scratch::new();
    let model = scratch.write("fischer.xml", run("generate fischer 6").stdout);
    for threads in [1, 2, 3, 17, 128] {
        let result = &run(&format!("check {model} --json --threads {threads}")).results()[0];
        assert_eq!((&result["verdict"], &result["discrete_states"]), (&"not-satisfied".into(), &2378.into()));
    }
}
