//! Drift on readings, in models whose answers are known by reasoning.

mod support;

use driftzone_engine::Semantics::{Drift, Guards};
use driftzone_engine::{Delta, Ending, Engine, Error, Extent, Extreme, MarginOptions, Outcome, Verdict};
use support::{Case, enlarged, holds, holds_under, options, outcome};

fn automaton(locations: &str, edges: &str) -> String {
    format!("clock x, y, z; process P() {{ state {locations}, goal; init a; trans {edges}; }} system P;")
}

/// A sender that is due at 5, and a receiver with this `guard` and `invariant`.
fn meeting(channel: &str, guard: &str, invariant: &str) -> String {
    format!(
        "{channel} go; clock x, y;
         process S() {{ state a {{ x <= 5 }}; init a; trans a -> a {{ guard x >= 5; sync go!; assign x = 0; }}; }}
         process R() {{ state a {{ {invariant} }}; init a; trans a -> a {{ guard {guard}; sync go?; assign y = 0; }}; }}
         system S, R;"
    )
}

/// Two timers with one period. If the first is fast, it fills the buffer.
const BUFFER: &str = "int[0,3] items; clock x, y, since;
    process P() { state a { x <= 10 }; init a; trans a -> a { guard x >= 10 && items < 3; assign x = 0, items++; }; }
    process C() { state start { y <= 5 }, a { y <= 10 }; init start;
        trans start -> a { guard y >= 5; assign y = 0; }, a -> a { guard y >= 10; assign y = 0, items -= items > 0; }; }
    system P, C;";

fn traced(model: &str, query: &str) -> Outcome {
    let mut options = options(Drift);
    options.trace = true;
    Case::new(model, &[query]).try_check(0, &options, 1).expect("no faults")
}

fn finite(value: i64, is_attained: bool) -> Extreme {
    Extreme::Finite { value, is_attained }
}

#[test]
fn a_clock_has_one_reading_which_never_falls() {
    for (locations, edges) in [
        ("a { x < 5 }", "a -> goal { guard x >= 5; }"),
        ("a, b, c", "a -> b { guard x > 5; }, b -> c { }, c -> goal { guard x <= 5; }"),
        // While x stays at 5 no time passes, so y stays at 0.
        (
            "a, b, c",
            "a -> b { guard x >= 5; assign y = 0; }, b -> c { guard y > 0; }, c -> goal { guard x <= 5; }",
        ),
        (
            "a { y <= 0 }, b { x <= 5 }",
            "a -> b { assign x = 5; }, b -> b { assign x = 5; }, b -> goal { guard y >= 1; }",
        ),
    ] {
        let case = Case::new(&automaton(locations, edges), &["E<> P.goal"]);
        for engine in [Engine::Zones, Engine::Regions] {
            assert_eq!(case.check(0, Drift, engine).verdict, Verdict::NotSatisfied, "{engine:?}: {edges}");
        }
        assert_eq!(case.check(0, Guards, Engine::Zones).verdict, Verdict::Satisfied, "{edges}");
    }
}

#[test]
fn a_refuted_witness_does_not_hide_a_real_one() {
    let edges =
        "a -> b { guard x > 5; }, b -> goal { guard x <= 5; }, b -> c { }, c -> goal { guard y <= 5; }";
    let model = automaton("a, b, c", edges);
    let found = traced(&model, "E<> P.goal");
    assert_eq!((found.is_robust(), found.needs_closed_bounds), (Some(false), false));
    assert_eq!(found.trace.expect("a run").moves.len(), 4);
}

#[test]
fn a_race_names_its_bounds() {
    let found = outcome(&meeting("chan", "y >= 5", "y <= 6"), "A[] not deadlock", Drift);
    let lapse = found.lapse.expect("not robust");
    let bounds: Vec<_> =
        lapse.culprits.iter().map(|culprit| (&*culprit.bound, &*culprit.place, culprit.line)).collect();
    assert_eq!(
        bounds,
        [("x <= 5", "the invariant of S.a", 2), ("y >= 5", "the failing guard of R: a -> a", 3)]
    );
    assert!(!lapse.adds_up);
    assert!(holds_under(&meeting("chan", "y >= 4", "y <= 6"), "A[] not deadlock", Drift));
}

#[test]
fn an_error_that_adds_up_is_told_from_a_race() {
    let found = traced(BUFFER, "A[] not deadlock");
    assert!(found.lapse.expect("not robust").adds_up);
    assert!(found.trace.expect("a run").cycles.iter().any(|cycle| cycle.rounds > 1));
    // One lapse would break these by a hair. It takes many to break them in the limit.
    for query in ["A[] C.a && items == 1 imply x <= 5", "A[] C.a imply x - y <= 5"] {
        let found = outcome(BUFFER, query, Drift);
        let lapse = found.lapse.as_ref().expect(query);
        assert!(found.is_robust() == Some(false) && lapse.adds_up, "{query}: {found:?}");
    }
}

#[test]
fn a_deadlock_can_lie_just_before_a_strict_invariant() {
    let model =
        |guard| automaton("a { x < 5 }", &format!("a -> goal {{ guard {guard}; }}, goal -> goal {{ }}"));
    let late = "clock x, y; process P() { state a { x <= 1 }, b { y < 5 }, c; init a;
        trans a -> b { guard x >= 1; assign x = 0; }, b -> c { guard x < 4; }, c -> c { }; } system P;";
    assert!(holds(late, "A[] not deadlock") && !holds_under(late, "A[] not deadlock", Drift));
    assert!(holds_under(&model("x > 4"), "A[] not deadlock", Drift));
    assert!(holds_under(&model("y > 4"), "A<> P.goal", Drift));
}

#[test]
fn a_window_can_be_passed_at_a_corner() {
    let model = automaton("a { x <= 7 }", "a -> goal { guard x >= 7; }");
    let corner = traced(&model, "A<> x >= 5 && y <= 5");
    assert_eq!(
        (corner.is_robust(), corner.trace.map(|trace| trace.ending)),
        (Some(false), Some(Ending::Idles))
    );
    assert!(holds_under(&model, "A<> x >= 4 && y <= 5", Drift) && holds_under(&model, "A<> x == 5", Drift));
}

#[test]
fn a_loop_must_go_on_for_ever_under_every_drift() {
    // Each round takes some time, of which there is none once y has reached 1.
    let shrinking = |start| {
        automaton(
            "a { y <= 1 }, b { y <= 1 }",
            &format!(
                "a -> b {{ guard {start}; assign x = 0; }}, b -> b {{ guard x > 0; assign x = 0; }}, b -> goal {{ }}, a -> goal {{ }}"
            ),
        )
    };
    assert!(
        holds(&shrinking("z >= 1"), "A<> P.goal") && !holds_under(&shrinking("z >= 1"), "A<> P.goal", Drift)
    );
    assert!(holds_under(&shrinking("y >= 1"), "A<> P.goal", Drift));
}

#[test]
fn a_bound_that_every_drift_misses_by_a_hair_holds_only_in_the_limit() {
    let model = automaton("a { x <= 3 }", "a -> goal { guard x > 3; }");
    let [own, other, far] = ["A[] x <= 3", "A[] y <= 3", "A[] y <= 4"].map(|query| traced(&model, query));
    assert!([&own, &other, &far].iter().all(|outcome| outcome.is_robust() == Some(true)));
    assert_eq!([own.only_in_the_limit, other.only_in_the_limit, far.only_in_the_limit], [false, true, false]);
    let culprits = &other.lapse.as_ref().expect("a run").culprits;
    assert_eq!(
        culprits.iter().map(|culprit| &*culprit.place).collect::<Vec<_>>(),
        ["the query", "the invariant of P.a"]
    );
    assert!(other.readings.is_some() && own.trace.is_none());
}

#[test]
fn values_are_their_limits() {
    let limit = |model: &str, query| outcome(model, query, Drift).limit_extremes;
    assert_eq!(limit(BUFFER, "sup: items, x"), [finite(3, true), finite(10, true)]);
    let strict = automaton("a { x < 5 }", "a -> goal { guard x > 2; }");
    assert_eq!(limit(&strict, "sup{P.a}: x, y"), [finite(5, false), finite(5, true)]);
    assert_eq!(limit(&strict, "inf{P.goal}: x, y"), [finite(2, false), finite(2, true)]);
    // A receiver that lags a little misses one broadcast, and is surely ready for the next.
    let missed = outcome(&meeting("broadcast chan", "y >= 5", "true"), "sup: y", Drift);
    assert_eq!((missed.is_robust(), &missed.limit_extremes[..]), (Some(false), &[finite(10, true)][..]));
    assert_eq!(limit(&meeting("broadcast chan", "y == 5", "true"), "sup: y"), [Extreme::Unbounded]);
}

#[test]
fn differences_and_copies_get_verdicts_where_the_clocks_are_bounded() {
    let difference = |bound| {
        automaton(
            "a { x <= 2 }, b { x <= 9 }",
            &format!("a -> b {{ guard x >= 2; assign y = 0; }}, b -> goal {{ guard x - y > {bound}; }}"),
        )
    };
    assert!(!holds(&difference(2), "E<> P.goal") && holds_under(&difference(2), "E<> P.goal", Drift));
    assert!(!holds_under(&difference(3), "E<> P.goal", Drift));
    let copy = |bound| {
        automaton(
            "a, b { x <= 4 }",
            &format!("a -> b {{ guard x >= 1; assign y = x; }}, b -> goal {{ guard y > {bound}; }}"),
        )
    };
    assert!(!holds(&copy(4), "E<> P.goal") && holds_under(&copy(4), "E<> P.goal", Drift));
    assert!(!holds_under(&copy(5), "E<> P.goal", Drift));
    // Two clocks that run for ever drift any way apart. That is not proved, but nor is the opposite claimed.
    let endless = outcome(&automaton("a", "a -> goal { guard x - y > 3; }"), "E<> P.goal", Drift);
    assert!(matches!(endless.verdict, Verdict::Unknown(_) | Verdict::Satisfied));
}

#[test]
fn a_guard_that_must_fail_is_loosened_too() {
    // The sender can be δ early, and the receiver taken to be δ late.
    let model = meeting("broadcast chan", "y >= 4", "true");
    assert!(
        holds_under(&model, "A[] y <= 7", enlarged(2, 5))
            && !holds_under(&model, "A[] y <= 7", enlarged(1, 2))
    );
    assert!(holds_under(&model, "A[] y <= 7", Guards));
    assert!(!holds_under(&meeting("broadcast chan", "y >= 5", "true"), "A[] y <= 7", Guards));
    let mut options = options(Guards);
    (options.margin, options.trace) = (Some(MarginOptions::default()), true);
    let case = Case::new(&model, &["A[] y <= 7"]);
    let found = case.try_check(0, &options, 1).expect("no faults");
    assert_eq!(
        found.margin.expect("a margin").extent,
        Extent::UpTo { margin: Delta::new(1, 2), is_safe: false }
    );
    assert!(found.trace.expect("a run").unfold(&case.network).is_ok());
    for (parts, value, denominator) in [(4, 21, 4), (2, 10, 1)] {
        let found = outcome(&model, "sup: y", enlarged(1, parts));
        assert_eq!(
            (found.limit_extremes, found.limit_denominators),
            (vec![finite(value, true)], vec![denominator])
        );
    }
}

/// The precise search would go through every phase and every order of six timers.
#[test]
fn timers_that_the_query_does_not_care_about_are_left_out() {
    let model = "bool busy; process Job(const int[0,5] i) { clock age, step; state rest { age <= 20 }, due, work { step <= 1 }; init rest;
        trans rest -> due { guard age >= 20; assign age = 0; }, due -> work { guard !busy; assign busy = true, step = 0; },
              work -> rest { guard step >= 1 && age <= 20; assign busy = false; }; } system Job;";
    assert!(holds_under(model, "A[] not (Job(0).work && Job(1).work)", Drift));
}

#[test]
fn a_difference_in_an_invariant_is_the_models_and_not_the_querys() {
    let model = automaton("a { x <= 2 }, b { x - y < 0 && x <= 3 }", "a -> b { guard x >= 1; }");
    let found = outcome(&model, "A[] not P.b", Drift);
    assert_eq!((found.is_robust(), found.only_in_the_limit), (Some(false), false));
    // It must hold on entry too, when no time has passed.
    let at_once = automaton("a { z <= 0 }, b { x - y < 0 && x <= 3 }", "a -> b { }, b -> goal { }");
    assert_ne!(outcome(&at_once, "E<> P.goal", Drift).verdict, Verdict::Satisfied);
}

#[test]
fn a_difference_in_a_query_is_held_against_the_limit() {
    let model = automaton(
        "a { x <= 2 }, b { y <= 5 }",
        "a -> b { guard x >= 1; assign y = 0; }, b -> a { assign x = 0; }",
    );
    let [tight, loose] =
        [2, 3].map(|bound| outcome(&model, &format!("A[] P.b imply x - y <= {bound}"), Drift));
    assert_eq!((tight.verdict, tight.only_in_the_limit), (Verdict::Satisfied, true));
    assert_eq!((loose.verdict, loose.only_in_the_limit), (Verdict::Satisfied, false));
}

#[test]
fn a_difference_that_must_fail_has_its_own_threshold() {
    let model = "clock x, y; broadcast chan go; process S() { state a, b, c, d; init a; trans
        a -> c { guard x == 3; assign y = 0; }, a -> b { guard x == 9; assign y = 0; }, b -> c { guard y >= 20; }, c -> d { sync go!; }; }
        process R() { state a, b; init a; trans a -> b { guard x - y <= 10; sync go?; }; } system S, R;";
    let mut options = options(Guards);
    options.margin = Some(MarginOptions::default());
    let found = Case::new(model, &["A[] not (S.d && R.a)"]).try_check(0, &options, 1).expect("no faults");
    assert_eq!(
        found.margin.expect("a margin").extent,
        Extent::UpTo { margin: Delta::new(1, 2), is_safe: false }
    );
    assert_eq!(outcome(model, "sup{S.d && R.a}: 1", enlarged(1, 1)).limit_extremes, [finite(1, true)]);
}

#[test]
fn a_query_faults_only_where_it_is_asked() {
    let ticking = "clock x, y; int n; process P() { state a { x <= 1 }, b; urgent b; init a;
        trans a -> a { guard x >= 1; assign x = 0, y = 0; }, a -> b { }, b -> a { }; } system P;";
    for query in ["y > 5 --> 1 / n > 0", "sup{P.b && x > 1}: 1 / n"] {
        assert_eq!(outcome(ticking, query, Drift).is_robust(), Some(true), "{query}");
    }
    let asked = Case::new(ticking, &["sup{P.b && y > 1}: 1 / n"]).try_check(0, &options(Drift), 1);
    assert!(matches!(asked, Err(Error::Model(fault)) if fault.readings().is_some()));
}
