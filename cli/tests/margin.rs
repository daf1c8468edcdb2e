//! The `margin` command, here, on a cluster and in campaigns.

mod support;

use serde_json::json;
use support::{Scratch, coordinator_at, lasting_address, run, worker};

#[test]
fn a_margin_comes_with_its_meaning_and_its_witness() {
    assert_eq!(
        run("margin examples/handshake.xml --loop-period 0.5 --clock-tick 1/10").timeless(),
        "1. A[] unread <= 1
  margin    5/2: every smaller δ is safe, but not this one
  drift     any below 200000 ppm is tolerated
  hardware  any with 4·(loop period + clock tick) < 5/2
  platform  fits: it needs a margin above 12/5
  witness   a run at δ = 5/2, which uses up the slack of
              Sensor.x >= 10  in the guard of Sensor: measuring -> measuring, line 17
              Logger.y <= 5   in the invariant of Logger.waiting, line 33
  2 states, _ s
"
    );
}

#[test]
fn a_platform_that_needs_the_whole_margin_does_not_fit() {
    let found = run("margin examples/handshake.xml --loop-period 0.125 --clock-tick 0.5 --json");
    assert_eq!(
        (found.status, &found.results()[0]["platform"]),
        (Some(1), &json!({ "needs": "5/2", "fits": false }))
    );
}

#[test]
fn a_state_that_exact_clocks_reach_is_not_called_unsafe() {
    let found = run("margin examples/handshake.xml -q 'E<> unread == 1'");
    assert!(
        found.stdout.contains("none: it is reachable with exact clocks, and so has no margin"),
        "{}",
        found.stdout
    );
    assert!(
        run("margin examples/handshake.xml -q 'A[] unread == 0'").stdout.contains("even δ = 0 is unsafe")
    );
}

#[test]
fn only_the_named_processes_are_loosened() {
    assert_eq!(run("margin examples/handshake.xml --only Logger --json").results()[0]["margin"], "5");
    let approached = run("margin examples/sampler.xml --only Sensor --tolerance 1/10 --time-limit 1m --json");
    assert_eq!((approached.status, &approached.results()[0]["at_least"]), (Some(0), &json!("0")));
    run("margin examples/handshake.xml --only Logger,Nobody").assert_fails(2, "no process `Nobody`");
}

#[test]
fn what_is_not_proved_is_an_interval() {
    // Under any δ the clock passes 3, by less and less; no single run and no stable zone shows that.
    let model = "clock x, y; process P() { state start, a, b { y <= 1 }; init start; trans start -> a { guard x == 1; assign x = 0; },
        a -> b { guard y == 2; assign y = 0; }, b -> a { guard x >= 2; assign x = 0; }; } system P;";
    let scratch = Scratch::new();
    let found = run(&format!(
        "margin {} -q 'E<> P.b && y != 1 && x > 3' --tolerance 1/50 --json",
        scratch.write("m.xta", model)
    ));
    let result = &found.results()[0];
    assert_eq!(
        (found.status, &result["margin"], &result["is_exact"], &result["at_least"]),
        (Some(0), &json!("interval"), &json!(false), &json!("0"))
    );
    let most = driftzone_engine::parse_delta(result["at_most"].as_str().expect("an upper end"));
    assert!(most.is_ok_and(|most| most <= driftzone_engine::Delta::new(1, 50)), "{result}");

    let stopped = run(&format!(
        "margin {} -q 'E<> false' --time-limit 0.1 --json",
        scratch.write("e.xta", support::ENDLESS)
    ));
    assert_eq!((stopped.status, &stopped.results()[0]["margin"]), (Some(3), &json!("unknown")));
}

#[test]
fn every_location_gets_its_delta() {
    let scratch = Scratch::new();
    let found = run("margin examples/puri.xta --all-locations --zones").stdout;
    assert!(
        found.starts_with("1. P.start  δ ≥ 0\n2. P.one    δ ≥ 0\n3. P.two    δ ≥ 0\n4. P.error  δ ≥ 1/3\n"),
        "{found}"
    );
    assert!(found.contains("δ in [1/3, 3/2]  b >= 3 - δ, a - b <= -3 + 2δ, a - b >= -2 - δ"), "{found}");
    run("margin examples/fischer.xta examples/fischer.q --zones")
        .assert_fails(2, "--zones is for flat automata");

    let unnamed = support::example("handshake.xml").replace("<name x=\"260\" y=\"-17\">waiting</name>", "");
    let found = run(&format!("margin {} --all-locations", scratch.write("unnamed.xml", unnamed)));
    assert!(found.stdout.contains("Logger.id2"), "{}{}", found.stdout, found.stderr);
}

#[test]
fn probes_are_spread_over_a_cluster_and_a_margin_can_be_a_job() {
    let (scratch, url) = (Scratch::new(), lasting_address());
    let _coordinator = coordinator_at(&format!("{url} --state {}", scratch.path("state")));
    let _workers = [worker(&url), worker(&url)];
    let result = run(&format!("margin examples/sampler.xml --coordinator {url} --json")).results().remove(0);
    assert_eq!((&result["margin"], &result["safe_at_margin"]), (&json!("0"), &json!(true)));
    assert!((0..2).all(|worker| result["workers"][worker]["probes"].as_u64() > Some(0)), "{result}");

    let job =
        run(&format!("submit margin examples/handshake.xml --only Logger --coordinator {url} --json")).json();
    let waited =
        run(&format!("wait {} --coordinator {url} --loop-period 1 --clock-tick 0 --json", job["id"]))
            .results();
    assert_eq!(
        (&job["kind"], &waited[0]["margin"], &waited[0]["platform"]["fits"]),
        (&json!("margin"), &json!("5"), &json!(true))
    );
}

#[test]
fn campaigns_report_margins_and_hold_them_to_expectations() {
    let scratch = Scratch::new();
    let campaign = |expect: &str| {
        let file = scratch.write(
            "c.toml",
            format!("[[runs]]\ngenerate = 'fischer'\nsizes = 3\nkind = 'margin'\nexpect = {expect}"),
        );
        run(&format!("campaign run {file} --out {}", scratch.path("out")))
    };
    assert_eq!(campaign("0.5").status, Some(0));
    assert!(
        scratch.read("out/table.md").contains(" (1/2) |")
            && scratch.read("out/results.csv").contains(",margin,1/2")
    );
    let wrong = campaign("'inf'");
    assert!(
        wrong.status == Some(1) && wrong.stdout.contains("driftzone, margin says 1/2"),
        "{}",
        wrong.stdout
    );
    campaign("'satisfied'").assert_fails(2, "c.toml:5: \"satisfied\": expected a margin");
}

/// No single run comes near the margin here, and the first scouts drift too fast to meet a stable zone.
#[test]
fn an_error_that_needs_hundreds_of_stable_zones_leaves_a_margin_of_zero() {
    let scratch = Scratch::new();
    let model = scratch.write("m.xml", run("generate lipsync 0.4").stdout);
    assert_eq!(run(&format!("margin {model} --json")).results()[0]["margin"], "0");
    assert_eq!(run(&format!("check {model} --json")).results()[0]["robust"], false);
}
