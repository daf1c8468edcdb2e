//! Seeded random automata with stopwatches: against an explicit search, and under drift against what needs none.
#![allow(clippy::unwrap_used)]

mod support;

use std::collections::BTreeMap;
use std::ops::ControlFlow::{Break, Continue};

use driftzone_engine::{End, Extreme, InProcess, Outcome, Progress, Semantics, Span, Verdict};
use fastrand::Rng;
use num_rational::Ratio;
use support::stopwatches::{Automaton, Bound, CLOCKS, GRAIN, LOCATIONS, Node, TOP, can_stay, is_deadlock};
use support::{Case, enlarged, options, seeds};

/// A search that may never end is called off after so many successors.
const PATIENCE: u64 = 1500;

fn check(model: &str, query: &str, semantics: Semantics, threads: usize) -> (Case, Outcome) {
    let (case, mut options) = (Case::new(model, &[query]), options(semantics));
    options.trace = true;
    let observer = &mut |progress: &Progress| {
        if progress.counts.generated < PATIENCE { Continue(()) } else { Break(()) }
    };
    let outcome = driftzone_engine::check(
        &case.network,
        &case.queries[0],
        &options,
        &mut InProcess::new(threads),
        observer,
    );
    (case, outcome.unwrap_or_else(|error| panic!("{error}: {query}\n{model}")))
}

/// Whether the run that `query` is about exists, if that is known.
fn exists(query: &str, verdict: &Verdict) -> Option<bool> {
    matches!(verdict, Verdict::Satisfied | Verdict::NotSatisfied)
        .then(|| (*verdict == Verdict::Satisfied) == query.starts_with('E'))
}

/// Replays the trace by the rules of the explicit search. Returns its last location and values, and the ticks to a unit.
fn replayed(automaton: &Automaton, case: &Case, outcome: &Outcome) -> (usize, [i64; CLOCKS], i64) {
    let trace = outcome.trace.as_ref().unwrap();
    let (mut location, mut values, unit) = (0, [0; CLOCKS], trace.scale.unit);
    for (step, after) in trace.moves.iter().zip(&trace.unfold(&case.network).unwrap()[1..]) {
        let here = &automaton.locations[location];
        (0..CLOCKS).for_each(|clock| values[clock] += step.delay * i64::from(here.runs[clock]));
        assert!(step.delay >= 0 && here.invariant.is_none_or(|bound| bound.holds(&values, unit)));
        for edge in &after.edges {
            let edge = &automaton.edges[edge.index()];
            assert!(edge.source == location && edge.guard.iter().all(|bound| bound.holds(&values, unit)));
            edge.resets.iter().for_each(|&clock| values[clock] = 0);
            location = edge.target;
        }
    }
    (location, values, unit)
}

#[test]
fn verdicts_agree_with_the_explicit_search() {
    let mut tally: BTreeMap<(usize, Option<bool>), usize> = BTreeMap::new();
    for seed in seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let automaton = Automaton::random(rng);
        let (model, nodes) = (automaton.text(), automaton.explore());
        let (at, [p, q]) = (rng.usize(2..LOCATIONS), [(); 2].map(|()| Bound::random(rng)));
        let holds = |bound: Bound, node: &Node| node.location == at && bound.holds(&node.point, GRAIN.into());
        let [p_text, q_text] = [p, q].map(|bound| format!("(P.l{at} && {})", bound.text()));
        let avoids_q = can_stay(&nodes, |node| !holds(q, node));
        let any = |wanted: &dyn Fn(usize, &Node) -> bool| {
            nodes.iter().enumerate().any(|(index, node)| wanted(index, node))
        };
        let is_moment = |node: &Node| node.point.iter().all(|value| value % 2 == 0);
        let cases = [
            (format!("E<> {p_text} && {q_text}"), any(&|_, node| holds(p, node) && holds(q, node))),
            (
                format!("E<> {p_text} && deadlock"),
                any(&|index, node| is_moment(node) && holds(p, node) && is_deadlock(&nodes, index)),
            ),
            (
                format!("A[] !(P.l{at} && deadlock)"),
                any(&|index, node| is_moment(node) && node.location == at && is_deadlock(&nodes, index)),
            ),
            (
                format!("A<> {q_text} || P.l{}", LOCATIONS - 1),
                can_stay(&nodes, |node| !holds(q, node) && node.location < LOCATIONS - 1)[0],
            ),
            (
                format!("{p_text} --> {q_text}"),
                any(&|index, node| is_moment(node) && holds(p, node) && avoids_q[index]),
            ),
        ];
        for (kind, (query, on_the_grid)) in cases.into_iter().enumerate() {
            let (case, outcome) = check(&model, &query, Semantics::Standard, 1 + seed as usize % 2);
            let found = exists(&query, &outcome.verdict);
            assert!(found != Some(false) || !on_the_grid, "seed {seed}: {query}\n{model}");
            if found == Some(true) {
                let (location, values, unit) = replayed(&automaton, &case, &outcome);
                let is_goal = location == at && p.holds(&values, unit) && q.holds(&values, unit);
                assert!(if kind == 0 { is_goal } else { on_the_grid }, "seed {seed}: {query}\n{model}");
            }
            *tally.entry((kind, found)).or_default() += 1;
        }
    }
    let is_fair = |(&(_, found), &count): (&(usize, Option<bool>), &usize)| {
        if found.is_some() { count >= 5 } else { count <= seeds(300).count() / 50 }
    };
    assert!(tally.len() >= 10 && tally.iter().all(is_fair), "{tally:?}");
}

fn has(spans: &[Span], value: Ratio<i64>) -> bool {
    let is_within = |end: Option<End>, side| {
        end.is_none_or(|end| end.value.cmp(&value) == side || end.is_attained && end.value == value)
    };
    spans.iter().any(|span| {
        is_within(span.low, std::cmp::Ordering::Less) && is_within(span.high, std::cmp::Ordering::Greater)
    })
}

#[test]
fn values_agree_with_the_explicit_search() {
    let (mut decided, mut unbounded) = (0, 0);
    for seed in seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let automaton = Automaton::random(rng);
        let (model, nodes, at, clock) =
            (automaton.text(), automaton.explore(), rng.usize(1..LOCATIONS), rng.usize(..CLOCKS));
        let [bounds, sup, inf] = ["bounds", "sup", "inf"]
            .map(|word| check(&model, &format!("{word}{{P.l{at}}}: x[{clock}]"), Semantics::Standard, 1).1);
        let Some(spans) = bounds.bounds.first() else { continue };
        let mut is_taken = [false; TOP as usize + 3];
        nodes
            .iter()
            .filter(|node| node.location == at)
            .for_each(|node| is_taken[node.point[clock] as usize] = true);
        for value in 0..=TOP {
            let (is_taken, is_claimed) =
                (is_taken[value as usize], has(spans, Ratio::new(value.into(), GRAIN.into())));
            // A value in between may need finer times.
            assert!(
                is_taken == is_claimed || is_claimed && value % GRAIN != 0,
                "seed {seed}: {value} {spans:?}\n{model}"
            );
        }
        for (outcome, end) in
            [(sup, spans.last().map(|span| span.high)), (inf, spans.first().map(|span| span.low))]
        {
            let (expected, parts) = match end {
                None => (Extreme::NoState, 1),
                Some(None) => (Extreme::Unbounded, 1),
                Some(Some(End { value, is_attained })) => {
                    (Extreme::Finite { value: *value.numer(), is_attained }, *value.denom())
                }
            };
            let found = (outcome.extremes, outcome.denominators.first().map_or(1, |&parts| parts.into()));
            assert_eq!(found, (vec![expected], parts), "seed {seed}: x[{clock}] in l{at}\n{model}");
            unbounded += usize::from(expected == Extreme::Unbounded);
        }
        decided += 1;
    }
    assert!(decided >= seeds(250).count() && unbounded >= 10, "{decided} {unbounded}");
}

/// A stopwatch that stands at 0 changes nothing but the way to the verdict.
#[test]
fn an_idle_stopwatch_changes_no_verdict_under_imprecision() {
    let mut tally: BTreeMap<_, usize> = BTreeMap::new();
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let mut automaton = Automaton::random(rng);
        automaton.locations.iter_mut().for_each(|location| location.runs = [true; CLOCKS]);
        let (model, at, bound) = (automaton.text(), rng.usize(2..LOCATIONS), Bound::random(rng).text());
        let idle = model.replace(
            "system P;",
            "process W() { clock w; state s { w' == 0 && w <= 1 }; init s; } system P, W;",
        );
        let semantics =
            [Semantics::Drift, Semantics::Drift, Semantics::Guards, enlarged(1, 3)][seed as usize % 4];
        let queries = [
            format!("E<> P.l{at}"),
            format!("E<> P.l{at} && {bound}"),
            format!("E<> P.l{at} && deadlock"),
            format!("P.l{at} --> P.l{}", LOCATIONS - 1),
            format!("sup{{P.l{at}}}: x[0]"),
        ];
        for query in queries {
            let [plain, with] = [&model, &idle].map(|model| check(model, &query, semantics, 1).1);
            if plain.is_robust().is_some() {
                let answer = |outcome: &Outcome| {
                    (outcome.verdict.clone(), outcome.limit_extremes.clone(), outcome.only_in_the_limit)
                };
                assert!(
                    with.is_robust().is_none() || answer(&with) == answer(&plain),
                    "seed {seed}: {query}\n{model}"
                );
                *tally.entry((plain.is_robust(), with.is_robust())).or_default() += 1;
            }
        }
    }
    let count = |plain, with| tally.get(&(Some(plain), with)).copied().unwrap_or(0);
    assert!(
        count(true, Some(true)) > 10 * count(true, None) && count(false, Some(false)) > count(false, None),
        "{tally:?}"
    );
}

/// Exact clocks drift too, and every small drift keeps within bounds that are a little looser.
#[test]
fn drift_lies_between_exact_clocks_and_loosened_bounds() {
    let (mut decided, mut lapses) = (0, 0);
    for seed in seeds(1000) {
        let (model, query) =
            (Automaton::random(&mut Rng::with_seed(seed)).text(), format!("E<> P.l{}", LOCATIONS - 1));
        let [(case, drift), (_, guards), (_, loose)] = [Semantics::Drift, Semantics::Guards, enlarged(1, 10)]
            .map(|semantics| check(&model, &query, semantics, 1));
        let verdicts = [&drift.standard_verdict, &drift.verdict, &guards.verdict, &loose.verdict];
        let reached: Vec<_> = verdicts.into_iter().filter_map(|verdict| exists(&query, verdict)).collect();
        assert!(reached.is_sorted(), "seed {seed}: {verdicts:?}\n{model}");
        decided += usize::from(reached.len() == 4);
        if drift.is_robust() == Some(false) {
            let run = drift.trace.unwrap().unfold_drifting(&case.network, &drift.readings.unwrap()).unwrap();
            assert_eq!(run.last().unwrap().state[0], LOCATIONS as i32 - 1);
            lapses += 1;
        }
    }
    assert!(decided >= seeds(930).count() && lapses >= 5, "{decided} {lapses}");
}
