//! Every kind of query under drift, against an explicit search of readings on a grid.

mod support;

use std::collections::BTreeMap;
use std::time::Duration;

use driftzone_engine::{Ending, Extreme, Outcome, Semantics, Verdict};
use fastrand::Rng;
use support::grid::{Feature, Graph, State, System, TOP, Test, UNIT};
use support::{Case, options, seeds};

const KINDS: [&str; 9] =
    ["E<>", "E<> with a clock", "deadlock", "A<>", "E[]", "-->", "sup", "sup of a clock", "inf"];

/// An answer in the terms that the grid can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Answer {
    Holds(bool),
    /// The goal is out of the limit's reach, but every drift gets there.
    Grazed,
    Value(Extreme),
}

struct Questions {
    location: usize,
    test: Test,
    clock: usize,
}

impl Questions {
    /// In the order of [`KINDS`].
    fn texts(&self) -> [String; 9] {
        let (Self { location, clock, .. }, test) = (self, self.test.text());
        [
            "E<> P.l3".to_owned(),
            format!("E<> P.l{location} && x[{clock}] > {}", self.test.constant),
            "A[] not deadlock".to_owned(),
            format!("A<> P.l{location} && Q.l1"),
            format!("E[] P.l3 || items == 0 || {test}"),
            format!("P.l{location} && items > 0 --> items == 0 || P.l3 && {test}"),
            "sup: items".to_owned(),
            format!("sup{{P.l{location}}}: x[{clock}]"),
            format!("inf{{P.l{location} && Q.l1}}: x[{clock}]"),
        ]
    }

    fn answers(&self, system: &System, graph: &Graph) -> [Answer; 9] {
        let (&Self { location, test, clock }, states) = (self, &graph.states);
        let there = || states.iter().filter(|state| state.locations[0] == location);
        let highest = there().map(|state| state.readings[clock]).max();
        let lowest = there().filter(|state| state.locations[1] == 1).map(|state| state.readings[clock]).min();
        let avoids = system.can_stay(graph, |state, _| state.locations != [location, 1]);
        let keeps = |state: &State, unit| {
            state.locations[0] == 3 || state.items == 0 || test.holds(state.readings, unit)
        };
        let waits = system.can_stay(graph, |state, unit| {
            state.items > 0 && !(state.locations[0] == 3 && test.holds(state.readings, unit))
        });
        [
            Answer::Holds(states.iter().any(|state| state.locations[0] == 3)),
            match highest.map_or(0, |ticks| ticks - test.constant * UNIT) {
                excess if excess > 0 && excess < 3 * UNIT / 4 => Answer::Grazed,
                excess => Answer::Holds(excess > 0),
            },
            Answer::Holds(!graph.is_deadlock.contains(&true)),
            Answer::Holds(!avoids[0]),
            Answer::Holds(system.can_stay(graph, keeps)[0]),
            Answer::Holds(
                !states.iter().zip(waits).any(|(state, waits)| waits && state.locations[0] == location),
            ),
            extreme(states.iter().map(|state| i32::from(state.items) * UNIT).max(), true),
            extreme(highest, true),
            extreme(lowest, false),
        ]
    }
}

/// The whole number for some `ticks`. Drift can take them well past it, and a strict bound only just short of it.
fn extreme(ticks: Option<i32>, is_supremum: bool) -> Answer {
    Answer::Value(ticks.map_or(Extreme::NoState, |ticks| {
        let value = (ticks + if is_supremum { UNIT / 4 } else { 3 * UNIT / 4 }) / UNIT;
        let is_attained = if is_supremum { ticks >= value * UNIT } else { ticks <= value * UNIT };
        coarse(Extreme::Finite { value: value.into(), is_attained })
    }))
}

/// The grid ends at some value.
fn coarse(extreme: Extreme) -> Extreme {
    if matches!(extreme, Extreme::Finite { value, .. } if value >= (TOP / UNIT).into()) {
        Extreme::Unbounded
    } else {
        extreme
    }
}

/// With exact clocks, and under drift if that is decided.
fn answers(outcome: &Outcome) -> (Answer, Option<Answer>) {
    let answer = |verdict: &Verdict, values: &[Extreme]| match values.first() {
        Some(&value) => Answer::Value(coarse(value)),
        None => Answer::Holds(*verdict == Verdict::Satisfied),
    };
    let drifting = if outcome.only_in_the_limit {
        Answer::Grazed
    } else {
        answer(&outcome.verdict, &outcome.limit_extremes)
    };
    (answer(&outcome.standard_verdict, &outcome.extremes), outcome.is_robust().map(|_| drifting))
}

/// For each kind of query, how many were robust, how many were not, and how many had no verdict.
fn compare(count: u64, feature: Feature) -> BTreeMap<&'static str, [usize; 3]> {
    let (mut tally, mut wrong) = (BTreeMap::<_, [usize; 3]>::new(), Vec::new());
    for seed in seeds(count) {
        let rng = &mut Rng::with_seed(seed);
        let system = System::random(rng, feature);
        let questions = Questions {
            location: rng.usize(..3),
            test: Test::random(rng, &["<", "<=", ">=", ">"]),
            clock: rng.usize(..2),
        };
        let (model, texts) = (system.text(), questions.texts());
        let [exact, drifting] =
            [false, true].map(|drifts| questions.answers(&system, &system.explore(drifts)));
        let (case, mut options) = (Case::new(&model, &texts), options(Semantics::Drift));
        (options.trace, options.time_limit) = (true, Some(Duration::from_secs(2)));
        for (index, kind) in KINDS.into_iter().enumerate() {
            let outcome = case.try_check(index, &options, 1 + seed as usize % 2).expect("no faults");
            let (standard, found) = answers(&outcome);
            // The grid lacks the loops that take ever shorter delays.
            let may_shrink = model.contains("] > 0")
                && outcome.trace.as_ref().is_some_and(|trace| matches!(trace.ending, Ending::Loops(_)));
            let is_open = matches!(outcome.standard_verdict, Verdict::Unknown(_));
            if is_open || may_shrink && (standard, found) != (exact[index], Some(drifting[index])) {
                continue;
            }
            // No run shows a graze that needs a copy between two whole numbers.
            let is_unshown = matches!(feature, Feature::Copies)
                && (found, drifting[index]) == (Some(Answer::Holds(false)), Answer::Grazed);
            let found = found.filter(|_| !is_unshown);
            assert_eq!(standard, exact[index], "seed {seed}, {}\n{model}", texts[index]);
            let is_changed = found.is_some_and(|found| found != standard);
            tally.entry(kind).or_default()[found.map_or(2, |_| usize::from(is_changed))] += 1;
            if found.is_some_and(|found| found != drifting[index]) {
                wrong.push(format!(
                    "seed {seed}, {}: {found:?} {:?}, and on the grid {:?}\n{model}",
                    texts[index],
                    outcome.limit(),
                    drifting[index]
                ));
            }
            if let Some((trace, readings)) = outcome.trace.as_ref().zip(outcome.readings.as_ref()) {
                assert!(
                    trace.unfold_drifting(&case.network, readings).is_ok()
                        && trace.unfold(&case.network).is_ok(),
                    "{}\n{model}",
                    texts[index]
                );
            }
            assert!(
                !is_changed || outcome.readings.is_some() && outcome.lapse.is_some(),
                "{}\n{model}",
                texts[index]
            );
        }
    }
    println!("{feature:?}: {tally:?}");
    assert!(wrong.is_empty(), "{} differ:\n{}", wrong.len(), wrong[..wrong.len().min(5)].join("\n"));
    tally
}

/// Asserts that the comparison has met both answers often enough, and has left at most one in so many undecided.
fn assert_telling(tally: &BTreeMap<&str, [usize; 3]>, undecided_in: usize) {
    for kind in KINDS {
        let [robust, changed, undecided] = tally[kind];
        assert!(
            robust >= 20 && changed >= 1 && undecided * undecided_in <= robust + changed,
            "{kind}: {tally:?}"
        );
    }
}

#[test]
fn every_kind_of_query_agrees() {
    assert_telling(&compare(150, Feature::Nothing), 50);
}

#[test]
fn so_it_does_with_guarded_receivers() {
    assert_telling(&compare(150, Feature::Receivers), 50);
}

#[test]
fn so_it_does_with_priorities() {
    assert_telling(&compare(150, Feature::Priorities), 50);
}

#[test]
fn with_differences_no_verdict_is_wrong() {
    assert_telling(&compare(100, Feature::Differences), 4);
}

#[test]
fn with_copies_no_verdict_is_wrong() {
    assert_telling(&compare(200, Feature::Copies), 4);
}
