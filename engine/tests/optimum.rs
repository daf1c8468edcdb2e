//! Shortest and fastest traces against an explicit search on seeded random automata, and the zones along traces.
#![allow(clippy::unwrap_used)]

mod support;

use std::collections::VecDeque;

use driftzone_dbm::{Clock, Zone};
use driftzone_engine::{Optimum, Outcome, Semantics, Trace};
use fastrand::Rng;
use support::explicit::{Automaton, Bound, Node, is_deadlock};
use support::{Case, options, seeds};

/// Only drifting clocks get to `b`.
const RACE: &str =
    "clock x, y; process P() { state a, b; init a; trans a -> b { guard x < 3 && y >= 3; }; } system P;";

fn check(case: &Case, optimum: Option<Optimum>, semantics: Semantics) -> Outcome {
    let mut options = options(semantics);
    (options.trace, options.optimum) = (true, optimum);
    case.try_check(0, &options, 1).unwrap()
}

fn length(trace: &Trace) -> usize {
    trace.moves.iter().filter(|step| step.choice.is_some()).count()
}

/// Twice the duration if that is whole, and else the odd number between.
fn duration(trace: &Trace) -> i64 {
    let ticks: i64 = trace.moves.iter().map(|step| step.delay).sum();
    2 * (ticks / trace.scale.unit) + i64::from(ticks % trace.scale.unit != 0)
}

/// The fewest actions that lead to a goal. Waiting is free.
fn fewest_actions(nodes: &[Node], is_goal: impl Fn(usize) -> bool) -> Option<usize> {
    let (mut queue, mut is_done) = (VecDeque::from([(0, 0)]), vec![false; nodes.len()]);
    while let Some((node, actions)) = queue.pop_front() {
        if is_goal(node) {
            return Some(actions);
        }
        if !std::mem::replace(&mut is_done[node], true) {
            nodes[node].later.into_iter().for_each(|later| queue.push_front((later, actions)));
            queue.extend(nodes[node].actions.iter().map(|&next| (next, actions + 1)));
        }
    }
    None
}

/// Calls `compare` with a case, its automaton, and which of its regions are goals.
fn on_random_cases(mut compare: impl FnMut(&Case, &Automaton, &[Node], &dyn Fn(usize) -> bool, &str)) {
    for seed in seeds(400) {
        let (rng, has_differences) = (&mut Rng::with_seed(seed), seed % 4 == 0);
        let automaton = Automaton::random_with_shortcuts(rng, has_differences);
        let (model, nodes) = (automaton.text(), automaton.explore());
        for location in 0..Automaton::LOCATIONS {
            let [one, other, third] = [(); 3].map(|()| Bound::random(rng, has_differences));
            let or_deadlock = rng.u8(..4) == 0;
            let last = if or_deadlock { "deadlock".to_owned() } else { third.text() };
            let query = format!("E<> P.l{location} && {} && ({} || {last})", one.text(), other.text());
            let is_goal = |node: usize| {
                let Node { point, location: at, .. } = &nodes[node];
                let last = if or_deadlock { is_deadlock(&nodes, node) } else { third.holds(point) };
                *at == location && one.holds(point) && (other.holds(point) || last)
            };
            compare(
                &Case::new(&model, &[&query]),
                &automaton,
                &nodes,
                &is_goal,
                &format!("{query}\n{model}"),
            );
        }
    }
}

#[test]
fn the_shortest_trace_has_the_fewest_transitions() {
    let mut longest = 0;
    on_random_cases(|case, _, nodes, is_goal, description| {
        let outcome = check(case, Some(Optimum::Shortest), Semantics::Standard);
        assert_eq!(outcome.trace.as_ref().map(length), fewest_actions(nodes, is_goal), "{description}");
        assert_eq!(outcome.is_trace_optimal, outcome.trace.is_some());
        longest = longest.max(outcome.trace.as_ref().map_or(0, length));
    });
    assert!(longest >= 6, "{longest}");
}

#[test]
fn the_fastest_trace_takes_the_least_time() {
    let (mut improved, mut approached) = (0, 0);
    on_random_cases(|case, automaton, nodes, is_goal, description| {
        let [any, fastest] = [None, Some(Optimum::Fastest)]
            .map(|optimum| check(case, optimum, Semantics::Standard).trace.as_ref().map(duration));
        assert_eq!(fastest, automaton.least_time(nodes, is_goal), "{description}");
        improved += usize::from(fastest < any);
        approached += usize::from(fastest.is_some_and(|halves| halves % 2 == 1));
    });
    assert!(improved >= 10 && approached >= 10, "{improved}, {approached}");
}

/// The zone of `b` by way of `a` covers the one that is reached at once, while that still waits.
#[test]
fn a_larger_zone_further_on_does_not_lengthen_the_shortest_trace() {
    let model = "clock x; process P() { state s, a, b, c; init s;
        trans s -> a {}, s -> b { guard x >= 2; }, a -> b {}, b -> c { guard x <= 3; }; } system P;";
    let outcome = check(&Case::new(model, &["A[] not P.c"]), Some(Optimum::Shortest), Semantics::Drift);
    assert_eq!(length(&outcome.trace.unwrap()), 2);
}

#[test]
fn a_synchronisation_is_one_transition() {
    let model = "broadcast chan all; int n;
        process P() { state s, a, b; init s; trans s -> a {}, a -> b {}, s -> b { sync all!; }; }
        process Q(const int[0,3] i) { state s; init s; trans s -> s { sync all?; assign n++; }; } system P, Q;";
    let outcome = check(&Case::new(model, &["E<> P.b"]), Some(Optimum::Shortest), Semantics::Standard);
    assert_eq!(length(&outcome.trace.unwrap()), 1);
}

#[test]
fn no_other_trace_is_called_optimal() {
    for query in ["E<> P.b", "E[] true"] {
        let outcome = check(&Case::new(RACE, &[query]), Some(Optimum::Shortest), Semantics::Drift);
        assert!(outcome.trace.is_some() && !outcome.is_trace_optimal, "{query}");
    }
}

/// The least and the greatest value of the first clock in each stay.
fn ranges(case: &Case, is_pre_stable: bool) -> Vec<String> {
    let Outcome { trace, readings, .. } = check(case, None, Semantics::Drift);
    let answers = is_pre_stable.then_some(&case.queries[0]);
    let range = |zone: &Zone| {
        format!("{:?} {:?}", zone.bound(Clock::ZERO, Clock(1)), zone.bound(Clock(1), Clock::ZERO))
    };
    let states = trace.unwrap().symbolic(&case.network, readings.as_ref(), answers).unwrap();
    states.iter().map(|state| range(&state.zone)).collect()
}

#[test]
fn zones_are_post_stable_and_on_request_pre_stable() {
    let model = "clock x; process P() { state a { x <= 9 }, b, c; init a;
        trans a -> b { guard x > 2; }, b -> c { guard x <= 7; }; } system P;";
    let case = Case::new(model, &["E<> P.c && x < 5"]);
    assert_eq!(ranges(&case, false), ["≤0 ≤9", "<-2 <∞", "<-2 <∞"]);
    assert_eq!(ranges(&case, true), ["≤0 <5", "<-2 <5", "<-2 <5"]);
}

#[test]
fn zones_keep_to_where_a_receiver_is_not_enabled() {
    let model = "clock x; broadcast chan c;
        process P() { state a, b; urgent b; init a; trans a -> b { guard x >= 3; sync c!; }; }
        process Q() { state a, b; init a; trans a -> b { guard x >= 2 && x <= 4; sync c?; }; } system P, Q;";
    assert_eq!(ranges(&Case::new(model, &["E<> P.b && Q.a"]), false), ["≤0 <∞", "<-4 <∞"]);
}

#[test]
fn a_run_that_needs_drift_gets_the_hull_of_its_readings() {
    assert_eq!(ranges(&Case::new(RACE, &["E<> P.b"]), false), ["≤0 <3", "<-2 <3"]);
}
