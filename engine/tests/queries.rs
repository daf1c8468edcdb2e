//! `deadlock`, liveness, `sup` and `inf`, and what robust analysis makes of them.

mod support;

use driftzone_engine::Semantics::{Drift, Guards, Standard};
use driftzone_engine::{Extreme, Verdict};
use support::{enlarged, holds, holds_under, outcome};

fn automaton(locations: &str, edges: &str) -> String {
    format!("clock x, y; int[0,9] n; process P() {{ state {locations}; init a; trans {edges}; }} system P;")
}

#[test]
fn deadlock_is_a_property_of_each_valuation() {
    let model = automaton("a, b", "a -> b { guard x >= 1 && x <= 2; }, b -> b { }");
    assert!(
        holds(&model, "E<> deadlock")
            && holds(&model, "A[] (deadlock imply P.a && x > 2) && (P.a && x > 2 imply deadlock)")
    );
}

#[test]
fn deadlock_heeds_both_invariants() {
    assert!(holds(&automaton("a { x < 1 }, b", "a -> b { guard x >= 1; }"), "A[] deadlock"));
    assert!(holds(
        &automaton("a, b { y <= 1 }", "a -> b { }, b -> b { assign y = 0; }"),
        "A[] deadlock imply P.a && y > 1"
    ));
    assert!(holds(
        &automaton("a, b { y <= 1 }", "a -> b { assign y = 0; }, b -> b { assign y = 0; }"),
        "A[] not deadlock"
    ));
}

#[test]
fn extrapolation_invents_no_deadlock() {
    // Nothing bounds `x` from below, so L and U alone would let it drift past the guard.
    assert!(holds(
        &automaton("a { y <= 1 }", "a -> a { guard x <= 1; assign x = 0, y = 0; }"),
        "A[] not deadlock"
    ));
}

#[test]
fn a_run_may_idle_deadlock_or_loop_in_no_time() {
    assert!(!holds(&automaton("a, b", "a -> b { }"), "A<> P.b"));
    assert!(holds(&automaton("a { x <= 5 }, b", "a -> b { }"), "A<> P.b"));
    assert!(!holds(&automaton("a { x <= 5 }, b", "a -> b { guard x <= 4; }"), "A<> P.b"));
    assert!(holds(&automaton("a { x <= 5 }, b", "a -> b { }, a -> a { }"), "E[] P.a"));
}

#[test]
fn liveness_sees_every_moment_of_a_delay() {
    let model = automaton("a { x <= 5 }, b", "a -> b { guard x >= 3; assign x = 7; }");
    assert!(
        holds(&model, "A<> x == 2") && !holds(&model, "A<> x == 4") && holds(&model, "E[] x <= 3 || x >= 7")
    );
    assert!(
        holds(&model, "x == 1 --> x == 3")
            && !holds(&model, "x == 4 --> x == 3")
            && holds(&model, "P.a --> P.b")
    );
}

#[test]
fn a_covered_zone_closes_no_cycle() {
    // Each round shrinks the zone, and there are only three.
    let model = automaton("a { x <= 3 }, b", "a -> a { guard y >= 1; assign y = 0; }, a -> b { }");
    assert!(holds(&model, "A<> P.b"));
}

fn extremes(model: &str, query: &str) -> Vec<Extreme> {
    outcome(model, query, Standard).extremes
}

fn attained(value: i64) -> Extreme {
    Extreme::Finite { value, is_attained: true }
}

#[test]
fn sup_and_inf_are_exact_far_beyond_the_models_constants() {
    let model = automaton(
        "a { x < 3 }, b",
        "a -> a { guard x >= 2 && n < 9; assign x = 0, n++; }, a -> b { guard n == 9; }",
    );
    assert_eq!(
        extremes(&model, "sup{P.a}: y, n - 1"),
        [Extreme::Finite { value: 30, is_attained: false }, attained(8)]
    );
    assert_eq!(extremes(&model, "inf{P.b}: y, n"), [attained(18), attained(9)]);
    assert_eq!(extremes(&model, "sup: y"), [Extreme::Unbounded]);
    assert_eq!(extremes(&model, "sup{P.b && n == 0}: y"), [Extreme::NoState]);
}

#[test]
fn a_clock_that_a_cycle_never_resets_is_unbounded() {
    let model = automaton("a { x <= 3 }, b { x <= 1 }", "a -> b { assign x = 0; }, b -> a { assign x = 0; }");
    assert_eq!(extremes(&model, "sup{P.b}: y, x"), [Extreme::Unbounded, attained(1)]);
    let timers = "clock x, y, t; process P() { state a { x <= 1 && y <= 7 }; init a;
        trans a -> a { guard x == 1; assign x = 0; }, a -> a { guard y == 7; assign y = 0; }; } system P;";
    assert_eq!(extremes(timers, "sup: t"), [Extreme::Unbounded]);
}

#[test]
fn where_looser_bounds_need_not_mean_more_runs_only_drift_has_a_verdict() {
    let plain = automaton("a", "a -> a { }");
    for query in ["A[] not deadlock", "E[] true", "sup{deadlock}: n"] {
        assert!(holds_under(&plain, query, Drift), "{query}");
        for semantics in [Guards, enlarged(1, 10)] {
            let outcome = outcome(&plain, query, semantics);
            assert!(matches!(outcome.verdict, Verdict::Unsupported(_)), "{query}");
            assert_eq!(outcome.standard_verdict, Verdict::Satisfied);
        }
    }
}

#[test]
fn a_counter_on_self_loops_starves_no_other_process() {
    for (sync, listener) in [("", ""), ("sync tick!;", "a -> a { sync tick?; },")] {
        let model = format!(
            "int32_t ticks; chan tick; process Ticker() {{ state a; init a; trans a -> a {{ {sync} assign ticks++; }}; }}
            process Walker() {{ state a, b, goal; init a; trans {listener} a -> b {{ }}, b -> goal {{ }}; }} system Ticker, Walker;"
        );
        let found = outcome(&model, "E<> Walker.goal", Standard);
        assert!(found.verdict == Verdict::Satisfied && found.statistics.generated_states < 20, "{found:?}");
    }
}
