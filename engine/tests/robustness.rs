//! The three semantics on models whose answers are known by hand.

mod support;

use std::time::Duration;

use driftzone_engine::Semantics::{Drift, Guards, Standard};
use driftzone_engine::{Engine, Error, Order, StableZones, Verdict};
use support::{Case, enlarged, fault, holds, holds_under, options, outcome};

/// Puri's automaton, as in De Wulf, Doyen, Markey and Raskin, with its constants multiplied by `k`.
fn puri(alpha: i64, k: i64) -> String {
    let (two, alpha) = (2 * k, alpha * k);
    format!(
        "clock a, b; process P() {{ state start, l1, l2, err; init start; trans
             start -> l1 {{ guard a == {k}; assign b = 0; }},
             l1 -> l2 {{ guard a <= {two}; assign a = 0; }},
             l2 -> l1 {{ guard b >= {two}; assign b = 0; }},
             l2 -> err {{ guard a == 0 && b >= {alpha}; }};
         }} system P;"
    )
}

#[test]
fn an_error_that_adds_up_breaks_puris_automaton() {
    // The factors call for 16-, 32- and 64-bit zones.
    for model in [1, 1000, 100_000_000].map(|k| puri(2, k)) {
        for semantics in [Drift, Guards] {
            let outcome = outcome(&model, "A[] not P.err", semantics);
            assert_eq!(
                (outcome.standard_verdict, outcome.verdict),
                (Verdict::Satisfied, Verdict::NotSatisfied)
            );
            assert!(outcome.statistics.stable_zones > 0 && !outcome.needs_closed_bounds);
        }
    }
}

#[test]
fn with_some_room_it_is_safe_below_one_third() {
    let model = puri(3, 1);
    let safe = outcome(&model, "A[] not P.err", Guards).safe_delta.expect("a proof of robustness");
    assert!(holds_under(&model, "A[] not P.err", enlarged(*safe.numer(), *safe.denom())));
    assert!(holds_under(&model, "A[] not P.err", enlarged(33, 100)));
    assert!(!holds_under(&model, "A[] not P.err", enlarged(1, 3)));
}

#[test]
fn a_loop_without_resets_adds_nothing() {
    let model = "clock x, y; process P() { state a, b; init a;
        trans a -> a { }, a -> b { guard x >= 2 && y <= 1; }; } system P;";
    assert!(!holds_under(model, "E<> P.b", Drift) && !holds_under(model, "E<> P.b", Guards));
}

#[test]
fn clocks_that_are_never_reset_stay_together_while_it_matters() {
    let model = "clock x, t, u; process P() { state a { x <= 1 }, b; init a;
        trans a -> a { guard x == 1; assign x = 0; }, a -> b { guard t >= 5 && u <= 4; }; } system P;";
    assert!(!holds_under(model, "E<> P.b", Drift));
}

#[test]
fn a_bound_of_zero_stays_urgent_under_drift_but_not_under_guards() {
    let model = "clock x, y; process P() { state a { x <= 0 }, b; init a;
        trans a -> a { assign x = 0; }, a -> b { guard y >= 3; }; } system P;";
    assert!(!holds_under(model, "E<> P.b", Drift));
    assert!(holds_under(model, "E<> P.b", Guards));
}

#[test]
fn creeping_stops_at_the_cycles_own_upper_bound() {
    let model = "clock x, y; process P() { state a { x <= 0 }, b, c; init a; trans
        a -> a { guard y <= 3; assign x = 0; }, a -> b { guard y >= 3; }, a -> c { guard y >= 4; }; } system P;";
    assert!(holds_under(model, "E<> P.b", Guards) && !holds_under(model, "E<> P.c", Guards));
}

#[test]
fn a_strict_bound_stays_strict_under_drift_and_is_closed_under_guards() {
    let model =
        "clock x; process P() { state a { x <= 1 }, b; init a; trans a -> b { guard x > 1; }; } system P;";
    let [drift, guards] = [Drift, Guards].map(|semantics| outcome(model, "E<> P.b", semantics));
    assert_eq!((drift.is_robust(), drift.safe_delta), (Some(true), None), "no loosening is safe");
    assert_eq!((guards.is_robust(), guards.needs_closed_bounds), (Some(false), true));
}

#[test]
fn a_querys_bounds_are_tested_against_the_limit() {
    let model = "clock x; process P() { state a { x <= 3 }; init a; } system P;";
    let tight = outcome(model, "A[] x <= 3", Drift);
    assert_eq!((tight.verdict, tight.safe_delta), (Verdict::Satisfied, None), "no delta above 0 is safe");
    assert!(outcome(model, "A[] x <= 4", Drift).safe_delta.is_some());
    assert!(!holds_under(model, "A[] x < 3", Drift));
    assert!(!holds_under(model, "A[] x <= 3", enlarged(1, 10)));
}

#[test]
fn a_long_finite_path_is_not_taken_for_a_cycle() {
    let model = "clock x, t; int[0,2000] n; process P() { state a { x <= 1 }, b; init a; trans
        a -> a { guard x == 1 && n < 2000; assign x = 0, n++; }, a -> b { guard n == 2000 && t <= 1999; }; } system P;";
    assert_eq!(outcome(model, "E<> P.b", Drift).is_robust(), Some(true));
}

/// Two timers with the same period, and a counter of how far one is ahead.
fn race(lead: u32, bystanders: usize) -> String {
    format!(
        "int[-{lead},{lead}] lead; const int L = {lead};
         process Timer(const int step) {{ clock x; state a {{ x <= 4 }}; init a;
             trans a -> a {{ guard x == 4 && lead + step <= L && lead + step >= -L; assign x = 0, lead += step; }}; }}
         Up = Timer(1); Down = Timer(-1); Other(const int[1,{bystanders}] i) = Timer(0);
         system Up, Down, Other;"
    )
}

#[test]
fn a_far_goal_is_reached_without_drifting_in_every_direction() {
    let model = race(200, 3);
    assert!(holds(&model, "A[] lead < 2"));
    let outcome = outcome(&model, "E<> lead == 200", Drift);
    assert_eq!(outcome.verdict, Verdict::Satisfied);
    assert!(
        outcome.statistics.stable_zones >= 100,
        "each lap gained needs its own: {:?}",
        outcome.statistics
    );
}

#[test]
fn a_fault_that_only_drift_reaches_is_reported_as_such() {
    let model = puri(2, 1)
        .replace("clock a, b;", "clock a, b; int[0,0] n;")
        .replace("b >= 2; };", "b >= 2; assign n++; };");
    assert!(holds(&model, "A[] n == 0"));
    assert_eq!(
        fault(&model, Drift),
        "test.xta:5: 1 is outside the range [0, 0] of `n`, on the edge P: l2 -> err; \
         exact clocks never get there, but imprecise ones do"
    );
}

#[test]
fn limits_give_unknown_with_the_reason() {
    let case = Case::new(
        "int[0,2000000000] n; process P() { state a; init a; trans a -> a { assign n++; }; } system P;",
        &["E<> n < 0"],
    );
    let mut options = options(Drift);
    options.time_limit = Some(Duration::from_millis(1));
    let reason = |options| case.try_check(0, options, 2).expect("no faults").verdict;
    assert_eq!(reason(&options), Verdict::Unknown("the time limit of 1ms was reached".to_owned()));
    let mut options = support::options(Standard);
    options.memory_limit = Some(1 << 20);
    assert_eq!(reason(&options), Verdict::Unknown("the memory limit of 1.0 MiB was reached".to_owned()));
}

#[test]
fn the_region_engine_refuses_large_models() {
    let mut options = options(Standard);
    options.engine = Engine::Regions;
    for (model, cause) in [(race(1, 5), "7 clocks"), (puri(2, 100_000_000), "a constant")] {
        let result = Case::new(&model, &["E<> false"]).try_check(0, &options, 1);
        assert!(matches!(&result, Err(Error::TooLarge(reason)) if reason.contains(cause)), "{result:?}");
    }
}

#[test]
fn the_automatic_order_waits_for_the_longer_path() {
    // At each stage the detour brings the larger zone, and breadth first it comes too late.
    let stages = 0..10;
    let locations: Vec<_> = stages.clone().map(|i| format!("s{i} {{ z <= 0 }}, d{i} {{ z <= 1 }}")).collect();
    let edges = stages.map(|i| format!("s{i} -> s{0} {{ assign x[{i}] = 0; }}, s{i} -> d{i} {{ }}, d{i} -> s{0} {{ assign x[{i}] = 0, z = 0; }}", i + 1));
    let model = format!(
        "clock z, x[10]; process P() {{ state {}, s10; init s0; trans {}, s10 -> s10 {{ guard forall (i : int[0,9]) x[i] == 20; }}; }} system P;",
        locations.join(", "),
        edges.collect::<Vec<_>>().join(", ")
    );
    let generated = |order| {
        let mut options = options(Standard);
        options.order = order;
        Case::new(&model, &["E<> false"])
            .try_check(0, &options, 1)
            .expect("no faults")
            .statistics
            .generated_states
    };
    assert!(generated(Order::Auto) <= 32 && generated(Order::BreadthFirst) > 100);
}

/// Time can pass in `b`, but a round in which it does is the last.
#[test]
fn a_cycle_that_time_would_end_does_not_creep() {
    let model = "clock x, y; process P() { state a, b, late; init a;
        trans a -> b { guard x <= 0; assign x = 0; }, b -> a { guard x <= 1 && y <= 1; },
              b -> late { guard y >= 3 && x <= 2; }; } system P;";
    let mut options = options(Drift);
    options.stable_zones = StableZones::Exhaustive;
    let outcome = Case::new(model, &["E<> P.late"]).try_check(0, &options, 1).unwrap();
    assert_eq!(outcome.verdict, Verdict::NotSatisfied);
}

#[test]
fn a_polling_loop_does_not_hide_what_follows_it() {
    let polling = "clock x, y, t; process P() { state w { x <= 1 && t <= 20 }, late, a, b, c, err; init w;
        trans w -> w { assign x = 0; }, w -> late { guard t > 20; }, w -> a { guard t >= 20; assign x = 0, y = 0; },
              a -> b { guard x == 1; assign y = 0; }, b -> c { guard x <= 2; assign x = 0; },
              c -> b { guard y >= 2; assign y = 0; }, c -> err { guard x <= 0 && y >= 2; }; } system P;";
    assert!(!holds(polling, "E<> P.err") && holds_under(polling, "E<> P.err", Drift));
    assert!(!holds_under(polling, "E<> P.late", Drift) && holds_under(polling, "E<> P.late", Guards));
}
