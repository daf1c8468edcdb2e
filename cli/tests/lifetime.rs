//! `--drift`, as a user sees it.

mod support;

use serde_json::json;
use support::{Scratch, run};

/// The sensor's sample 5001 is due at 50010, and the logger's reading 5000 at 50005. At 50 ppm they are the first to
/// change places: 50010/1.00005 is just below 50005/0.99995.
#[test]
fn the_sampler_fails_when_its_periods_say_so() {
    for place in ["--threads 1", "--workers 2"] {
        let results = run(&format!("check examples/sampler.xml --drift 50ppm --json {place}")).results();
        let mut lifetime = results[0]["at_drift"].clone();
        let safe_until: num_rational::Ratio<i64> =
            lifetime["safe_until"].take().as_str().unwrap().parse().unwrap();
        assert!((49_990..=50_007).contains(&safe_until.to_integer()), "{safe_until}");
        let fails_by = num_rational::Ratio::new(50_010 * 20_000, 20_001).to_string();
        assert_eq!(
            lifetime,
            json!({"epsilon": "1/20000", "tolerated": false, "safe_until": null, "fails_by": fails_by,
                "fast": ["Sensor.x"], "slow": ["Logger.y"]})
        );
        assert_eq!(results[1]["at_drift"], json!({"epsilon": "1/20000", "tolerated": true}));
    }
    let text = run("check examples/sampler.xml --drift 50ppm").stdout;
    let line = "at 50 ppm  NOT TOLERATED: it can fail by time 50007.5\n    it is enough for Sensor.x to run fast and Logger.y slow";
    assert!(text.contains(line) && text.contains("nothing fails before time 4999"), "{text}");
}

/// The sensor takes at least 10/(1 + ε), and the logger at most 5/(1 − ε). Those meet at 1/3, but the margin vouches only for 1/5.
#[test]
fn a_margin_answers_whether_a_drift_is_tolerated() {
    for (drift, status, tolerated) in [("50ppm", 0, true), ("33%", 0, true), ("1/3", 1, false)] {
        for place in ["--threads 1", "--workers 2"] {
            let run = run(&format!("margin examples/handshake.xml --drift {drift} --json {place}"));
            assert_eq!(
                (run.status, &run.results()[0]["at_drift"]["tolerated"]),
                (Some(status), &json!(tolerated)),
                "{drift}"
            );
        }
    }
    let status = |query| run(&format!("margin examples/handshake.xml --drift 50ppm -q '{query}'")).status;
    assert_eq!(["E<> unread == 1", "A[] unread == 0", "A[] not deadlock"].map(status), [0, 1, 3].map(Some));
}

#[test]
fn a_margin_does_not_guess_where_exact_clocks_were_too_much() {
    let scratch = Scratch::new();
    let model = scratch.write(
        "endless.xta",
        "clock x, y; int[0,1000000000] k;
        process P() { state a { x < 5 }, b; init a; trans a -> b { guard y >= 5; }; }
        process Q() { state q; init q; trans q -> q { guard k < 1000000000; assign k++; }; } system P, Q;",
    );
    let run = run(&format!("margin {model} -q 'E<> P.b' --drift 1% --time-limit 300ms --json"));
    assert_eq!((run.status, &run.results()[0]["at_drift"]["tolerated"]), (Some(3), &json!(null)));
}

#[test]
fn a_robust_query_that_fails_at_a_drift_has_that_run_and_a_page_that_says_so() {
    let scratch = Scratch::new();
    let run = run(&format!(
        "check examples/handshake.xml --drift 1/3 --trace --json --html {}",
        scratch.path("page.html")
    ));
    let result = &run.results()[0];
    assert_eq!((&result["robust"], &result["trace"]["epsilon"]), (&json!(true), &json!("1/3")));
    assert_eq!(
        result["trace"]["steps"].as_array().unwrap().last().unwrap()["time"],
        result["at_drift"]["fails_by"]
    );
    let page = scratch.read("page.html");
    assert!(page.contains("✗ failing at this drift") && page.contains("it can fail by time 15<"), "{page}");
}

#[test]
fn a_failure_at_the_drift_is_one_in_the_summary_whatever_the_margin() {
    let scratch = Scratch::new();
    let model = scratch.write(
        "watchdog.xta",
        "clock x, y; process P() { state a { x <= 10 }, bite, b; init a;
        trans a -> bite { guard y > 10; }, a -> b { guard x == 10; }, b -> b { }; } system P;",
    );
    let queries = "-q 'E<> P.bite' -q 'A[] not deadlock' -q 'E<> P.b'";
    let text = run(&format!("margin {model} {queries} --drift 50ppm")).stdout;
    assert!(text.contains("3 queries: 1 reachable, 2 failing at this drift (no. 1-2)"), "{text}");
    let text = run(&format!("margin {model} {queries}")).stdout;
    assert!(text.contains("1 reachable, 1 without a margin (no. 1)"), "{text}");
}

#[test]
fn a_drift_that_makes_no_sense_is_refused() {
    run("check examples/sampler.xml --drift 50").assert_fails(2, "with its unit, such as 50ppm");
    run("check examples/sampler.xml --drift 50ppm --semantics guards").assert_fails(2, "--drift goes with");
    run("margin examples/sampler.xml --drift 50ppm --only Sensor").assert_fails(2, "--only");
}
