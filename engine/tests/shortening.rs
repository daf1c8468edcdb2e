//! Witnesses lose what does not matter, and still show what they claim.
#![allow(clippy::unwrap_used)]

mod support;

use std::collections::BTreeSet;

use driftzone_engine::{Ending, Error, Order, Outcome, Semantics, Snapshot};
use support::random::{Features, RandomNetwork};
use support::{Case, options, seeds};

/// Two processes that are busy with each other, and matter to nothing else.
const NOISE: &str = "chan ping; int[0,3] turn;
    process Noise() { state a, b; init a; trans a -> b { sync ping!; }, b -> a { assign turn = (turn + 1) % 4; }; }
    process Echo() { state a; init a; trans a -> a { sync ping?; }; }";

/// The outcome of a depth-first search, which strays the most, and its states.
fn run(case: &Case, query: usize, semantics: Semantics) -> (Outcome, Vec<Snapshot>) {
    let mut options = options(semantics);
    (options.trace, options.order) = (true, Order::DepthFirst);
    let outcome = case.try_check(query, &options, 1).unwrap();
    let states = outcome.trace.as_ref().map(|trace| match &outcome.readings {
        Some(readings) => trace.unfold_drifting(&case.network, readings),
        None => trace.unfold(&case.network),
    });
    (outcome, states.transpose().unwrap().unwrap_or_default())
}

fn steps(processes: &str, system: &str, query: &str, semantics: Semantics) -> (Outcome, Vec<String>) {
    let case = Case::new(&format!("{NOISE} {processes} system {system};"), &[query]);
    let (outcome, states) = run(&case, 0, semantics);
    (outcome, states.iter().flat_map(|state| &state.edges).map(|&edge| case.network.describe(edge)).collect())
}

/// Whichever processes the search tries first.
const SYSTEMS: [&str; 2] = ["P, Noise, Echo", "Noise, Echo, P"];

#[test]
fn processes_and_detours_that_do_not_matter_are_left_out() {
    let process = "int[0,5] n; process P() { state a, b, c; init a;
        trans a -> b { }, a -> a { guard n < 5; assign n++; }, b -> a { }, b -> c { guard n >= 2; }; }";
    for system in SYSTEMS {
        let (_, taken) = steps(process, system, "E<> P.c", Semantics::Standard);
        assert_eq!(taken, ["P: a -> a", "P: a -> a", "P: a -> b", "P: b -> c"]);
        let (_, taken) = steps(process, system, "E<> P.b && turn == 1", Semantics::Standard);
        assert_eq!(taken.len(), 4, "{taken:?}");
    }
}

#[test]
fn so_they_are_on_the_way_to_an_error() {
    let process = "int[0,1] n; process P() { state a, b; init a; trans a -> b { }, b -> a { assign n++; }; }";
    for system in SYSTEMS {
        let (case, mut options) = (
            Case::new(&format!("{NOISE} {process} system {system};"), &["E<> false"]),
            options(Semantics::Standard),
        );
        options.order = Order::DepthFirst;
        let Err(Error::Model(fault)) = case.try_check(0, &options, 1) else { panic!() };
        assert_eq!(fault.trace().unwrap().moves.iter().filter(|step| step.choice.is_some()).count(), 3);
    }
}

#[test]
fn a_step_that_only_the_clocks_need_stays() {
    let process = "clock x, y; process P() { state a { x <= 2 }, b; init a;
        trans a -> a { guard x >= 1; assign x = 0; }, a -> b { guard y >= 7; }; }";
    for system in SYSTEMS {
        let (_, taken) = steps(process, system, "E<> P.b", Semantics::Standard);
        assert_eq!(taken, ["P: a -> a", "P: a -> a", "P: a -> a", "P: a -> b"]);
    }
}

#[test]
fn an_error_still_adds_up_without_the_bystanders() {
    let process = "clock x, y; int[0,2] n; process P() { state a { x <= 10 && y <= 5 }, b { x <= 10 && y <= 10 }; init a;
        trans a -> b { guard y == 5; assign y = 0; }, b -> b { guard x == 10 && n < 2; assign x = 0, n++; },
        b -> b { guard y == 10; assign y = 0, n = 0; }; }";
    for (system, semantics) in SYSTEMS.into_iter().zip([Semantics::Drift, Semantics::Guards]) {
        let (outcome, taken) = steps(process, system, "A[] n < 2", semantics);
        assert!(taken.iter().all(|step| step.starts_with("P:")), "{taken:?}");
        assert_eq!(outcome.trace.unwrap().cycles.iter().map(|cycle| cycle.length).collect::<Vec<_>>(), [2]);
    }
}

#[test]
fn a_loop_keeps_what_lets_it_go_on_for_ever() {
    // One round of either edge is possible without the other, but not for ever.
    let model = "clock x, y; process P() { state a { x <= 2 && y <= 3 }, never; init a;
        trans a -> a { guard x == 2; assign x = 0; }, a -> a { guard y == 3; assign y = 0; }; } system P;";
    let (outcome, states) = run(&Case::new(model, &["A<> P.never"]), 0, Semantics::Standard);
    let Ending::Loops(start) = outcome.trace.unwrap().ending else { panic!() };
    let edges: BTreeSet<_> = states[start + 1..].iter().flat_map(|state| &state.edges).collect();
    assert_eq!(edges.len(), 2);

    let waiting = "process P() { state a, b, c; init a; trans a -> b { }, b -> c { }; }";
    for system in SYSTEMS {
        let (outcome, taken) = steps(waiting, system, "P.b --> P.c", Semantics::Standard);
        assert_eq!(outcome.trace.unwrap().ending, Ending::Idles, "{taken:?}");
        assert_eq!(taken, ["P: a -> b"]);
    }
}

#[test]
fn on_random_networks_bystanders_go_and_nothing_else_changes() {
    let mut traces = 0;
    for seed in seeds(150) {
        let features = Features { strict_bounds: seed % 2 == 0, network: seed % 3 > 0, long_bounds: false };
        let RandomNetwork { text, queries } = RandomNetwork::new(seed, features);
        let case =
            Case::new(&format!("{NOISE} {}", text.replace("system P", "system Noise, P, Echo")), &queries);
        let semantics = [Semantics::Drift, Semantics::Guards][seed as usize / 2 % 2];
        for (number, query) in queries.iter().enumerate() {
            let (outcome, states) = run(&case, number, semantics);
            assert_eq!(outcome.verdict, case.try_check(number, &options(semantics), 1).unwrap().verdict);
            let Some(last) = states.last() else { continue };
            let place = &case.network.processes[1].location(&last.state).name;
            assert!(query.contains(&format!("P.{place}")), "{query} {place}\n{text}");
            let edges = states.iter().flat_map(|state| &state.edges);
            assert!(
                edges.clone().all(|&edge| !case.network.describe(edge).starts_with("Noise")),
                "{query}\n{text}"
            );
            traces += 1;
        }
    }
    assert!(traces > 200, "{traces}");
}
