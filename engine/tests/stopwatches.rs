//! Stopwatches: what zones alone get wrong, what drift does to them, and what is refused.
#![allow(clippy::unwrap_used)]

mod support;

use driftzone_engine::{Engine, Extreme, MarginOptions, Optimum, Options, Semantics, Verdict};
use fastrand::Rng;
use support::{Case, enlarged, fault, holds, options, outcome, seeds};

/// In each of three stays one clock stands still. Each gets to 1 only if all three take half a unit.
const HALVES: &str =
    "clock x, y, z, t; process P() { state a { z' == 0 }, b { x' == 0 }, c { y' == 0 }, d; urgent d; init a;
    trans a -> b {}, b -> c {}, c -> d { guard x == 1 && y == 1 && z == 1; }; } system P;";

fn attained(value: i64) -> Extreme {
    Extreme::Finite { value, is_attained: true }
}

#[test]
fn a_witness_counts_only_if_rational_times_bear_it_out() {
    assert!(holds(HALVES, "E<> P.d && t > 1 && t < 2"));
    assert!(!holds(HALVES, "E<> P.d && t <= 1") && !holds(HALVES, "E<> P.d && t >= 2"));
    let (case, mut options) = (Case::new(HALVES, &["E<> P.d"]), options(Semantics::Standard));
    options.trace = true;
    let trace = case.try_check(0, &options, 1).unwrap().trace.unwrap();
    assert_eq!(
        (trace.scale.unit, trace.moves.iter().map(|step| step.delay).collect()),
        (2, vec![1, 1, 1, 0])
    );
}

#[test]
fn the_shortest_and_the_fastest_trace_are_real() {
    // Zones take the direct edge to `e`, but only the detour is possible.
    let model = HALVES.replace(", d; urgent d;", ", d, detour, e; urgent d;").replace(
        "z == 1; };",
        "z == 1; }, d -> e { guard t <= 1; }, d -> detour {}, detour -> e {}, d -> e { guard t >= 2; };",
    );
    for optimum in [Optimum::Shortest, Optimum::Fastest] {
        let mut options = options(Semantics::Standard);
        (options.trace, options.optimum) = (true, Some(optimum));
        let outcome = Case::new(&model, &["E<> P.e"]).try_check(0, &options, 1).unwrap();
        let trace = outcome.trace.unwrap();
        let ticks: i64 = trace.moves.iter().map(|step| step.delay).sum();
        assert!(
            outcome.is_trace_optimal && trace.moves.len() == 6 && 2 * ticks == 3 * trace.scale.unit,
            "{trace:?}"
        );
    }
}

#[test]
fn values_may_be_fractions() {
    for word in ["sup", "inf"] {
        let found = outcome(HALVES, &format!("{word}{{P.d}}: t, x"), Semantics::Standard);
        assert_eq!((found.extremes, found.denominators), (vec![attained(3), attained(1)], vec![2, 1]));
    }
    let found = outcome(HALVES, "sup{P.d}: t - x", enlarged(1, 4));
    assert_eq!((found.extremes, found.denominators), (vec![attained(1)], vec![2]));
    assert_eq!((found.limit_extremes, found.limit_denominators), (vec![attained(7)], vec![8]));
}

#[test]
fn a_difference_changes_while_one_of_its_clocks_stands_still() {
    let model = "clock x, y; process P() { state a { y' == 0 && x <= 3 }, b, c; init a;
        trans a -> b { guard x - y >= 2; }, a -> c { guard x - y > 3; }; } system P;";
    assert!(holds(model, "E<> P.b") && !holds(model, "E<> P.c") && holds(model, "A[] P.b imply x - y >= 2"));
    assert!(matches!(
        outcome(model, "A[] not deadlock", Semantics::Standard).verdict,
        Verdict::Unsupported(_)
    ));
}

#[test]
fn a_clock_that_stands_still_keeps_no_time_from_passing() {
    let model = "clock x, t; process P() { state a { x' == 0 && x <= 1 }, b; init a; trans a -> b { guard x == 1; }; } system P;";
    assert!(holds(model, "E<> t > 100") && holds(model, "A[] deadlock") && holds(model, "E[] x == 0"));
    assert_eq!(
        outcome(model, "sup: x, t", Semantics::Drift).limit_extremes,
        [attained(0), Extreme::Unbounded]
    );
}

#[test]
fn a_rate_that_is_neither_0_nor_1_is_an_error_where_it_is_reached() {
    let model = |rates: &str| {
        format!(
            "clock x; int n; process P() {{ state a {{ {rates} && x <= 9 }}; init a; trans a -> a {{ guard n < 2; assign n++; }}; }} system P;"
        )
    };
    assert!(
        fault(&model("x' == n"), Semantics::Standard)
            .contains("`x` is given the rate 2, which is neither 0 nor 1")
    );
    assert!(
        fault(&model("x' == 0 && x' == (n > 0)"), Semantics::Standard).contains("the rates 0 and 1 at once")
    );
}

#[test]
fn drift_wins_a_race_against_a_stopwatch_that_runs() {
    let model = |rate: u8| {
        format!(
            "clock x, w; process P() {{ state a {{ x <= 2 }}, b {{ w' == {rate} && x <= 3 }}, late; init a; trans
             a -> b {{ guard w == 2; assign x = 0; }}, b -> late {{ guard w > 2 + 3 * {rate}; }}; }}
             process W() {{ clock v; state s {{ v' == 0 && v <= 1 }}; init s; }} system P, W;"
        )
    };
    let [stands, runs] = [0, 1].map(|rate| outcome(&model(rate), "E<> P.late", Semantics::Drift));
    assert_ne!(stands.verdict, Verdict::Satisfied);
    assert_eq!(runs.is_robust(), Some(false));
    assert!(
        runs.lapse.is_some_and(
            |lapse| !lapse.adds_up && lapse.culprits.iter().any(|culprit| culprit.bound == "w > 5")
        )
    );
}

#[test]
fn a_guard_may_fail_in_a_search_that_ignores_its_clock() {
    let model = "clock x, y, w; broadcast chan go;
        process S() { state s0 { x <= 5 && w' == 0 && w <= 1 }, s1; init s0; trans s0 -> s1 { guard x == 5; sync go!; }; }
        process R() { state r0, r1; init r0; trans r0 -> r1 { guard y >= 5; sync go?; }; } system S, R;";
    for semantics in [Semantics::Drift, Semantics::Guards] {
        let found = outcome(model, "E<> S.s1 && R.r0", semantics);
        assert_eq!((found.standard_verdict, found.verdict), (Verdict::NotSatisfied, Verdict::Satisfied));
    }
}

#[test]
fn an_error_adds_up_across_preemption() {
    // The job has the processor for 3 units of every 5, and needs just those, so it is done when the frame ends.
    let model = "clock frame, work; bool on = true;
        process Frame() { state own { frame <= 3 }, other { frame <= 5 }; init own; trans
            own -> other { guard frame == 3; assign on = false; }, other -> own { guard frame == 5; assign frame = 0, on = true; }; }
        process Job() { state busy { work' == on && work <= 3 }; init busy; trans busy -> busy { guard work == 3; assign work = 0; }; }
        system Frame, Job;";
    let found = outcome(model, "E<> Frame.other && work > 1 && work < 2", Semantics::Drift);
    assert_eq!((found.is_robust(), found.lapse.map(|lapse| lapse.adds_up)), (Some(false), Some(true)));
}

#[test]
fn what_needs_clocks_that_never_stop_says_so() {
    let case = Case::new(HALVES, &["E<> P.d && t <= 1"]);
    let mut margin = Options::default();
    margin.margin = Some(MarginOptions::default());
    for outcome in
        [case.check(0, Semantics::Standard, Engine::Regions), case.try_check(0, &margin, 1).unwrap()]
    {
        assert!(matches!(outcome.verdict, Verdict::Unsupported(reason) if reason.contains("stopwatches")));
    }
}

/// The worst response time of each task, unit by unit over a hyperperiod, unless one is late.
fn simulated(tasks: &[(i64, i64)]) -> Option<Vec<i64>> {
    let (mut left, mut worst) = (vec![0; tasks.len()], vec![0; tasks.len()]);
    for now in 0..=tasks.iter().map(|task| task.0).product() {
        for (left, (_, work)) in left.iter_mut().zip(tasks).filter(|(_, task)| now % task.0 == 0) {
            (std::mem::replace(left, *work) == 0).then_some(())?;
        }
        if let Some(task) = left.iter().position(|&left| left > 0) {
            left[task] -= 1;
            worst[task] = worst[task].max(now % tasks[task].0 + 1);
        }
    }
    Some(worst)
}

#[test]
fn response_times_agree_with_a_simulation() {
    let mut schedulable = 0;
    for seed in seeds(40) {
        let rng = &mut Rng::with_seed(seed);
        let tasks = [3..6, 5..9, 8..14].map(|periods| (rng.i64(periods), rng.i64(1..3)));
        let list = |of: fn(&(i64, i64)) -> i64| tasks.each_ref().map(|task| of(task).to_string()).join(", ");
        let model = include_str!("../../examples/preemption.xta")
            .replace("4, 6, 12", &list(|task| task.0))
            .replace("1, 2, 3", &list(|task| task.1));
        let Some(worst) = simulated(&tasks) else {
            assert!(holds(&model, "E<> exists (id : id_t) Task(id).Late"), "{tasks:?}");
            continue;
        };
        for (task, worst) in worst.into_iter().enumerate() {
            let query = format!("sup{{Task({task}).Ready}}: Task({task}).age");
            assert_eq!(outcome(&model, &query, Semantics::Standard).extremes, [attained(worst)], "{tasks:?}");
        }
        schedulable += 1;
    }
    assert!((10..seeds(40).count()).contains(&schedulable), "{schedulable}");
}
