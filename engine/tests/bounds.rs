//! `bounds`, and `sup` and `inf` of clock differences.
#![allow(clippy::unwrap_used)]

mod support;

use driftzone_engine::{End, Extreme, Semantics, Span, Verdict};
use fastrand::Rng;
use support::explicit::{Automaton, Bound, CLOCKS, GRAIN};
use support::{enlarged, outcome, seeds};

/// As a mathematician writes them.
fn written(spans: &[Span]) -> String {
    let span = |&Span { low, high }: &Span| {
        let low = low.map_or("(-inf".to_owned(), |End { value, is_attained }| {
            format!("{}{value}", if is_attained { '[' } else { '(' })
        });
        let high = high.map_or("inf)".to_owned(), |End { value, is_attained }| {
            format!("{value}{}", if is_attained { ']' } else { ')' })
        });
        format!("{low},{high}")
    };
    spans.iter().map(span).collect::<Vec<_>>().join(" ")
}

fn bounds(model: &str, query: &str) -> String {
    let outcome = outcome(model, query, Semantics::Standard);
    assert_eq!(outcome.verdict, Verdict::Satisfied, "{query}");
    outcome.bounds.iter().map(|spans| written(spans)).collect::<Vec<_>>().join("; ")
}

fn extremes(model: &str, query: &str) -> Vec<Extreme> {
    outcome(model, query, Semantics::Standard).extremes
}

fn attained(value: i64) -> Extreme {
    Extreme::Finite { value, is_attained: true }
}

const TWO_WAYS: &str = "clock x, y; int n; process P() { state a, b { y <= 1 }, c; init a; trans
    a -> b { guard x > 1 && x <= 2; assign y = 0, n = 3; }, a -> b { guard x == 7; assign y = 0, n = 4; },
    b -> c { assign n = -n; }; } system P;";
const TICKER: &str = "clock x, time; process P() { state a { x <= 3 }, b { x <= 2 }, done; init a; trans
    a -> b { guard x == 3; assign x = 0; }, b -> a { guard x == 2; assign x = 0; }, a -> done { guard x == 0 && time > 40; }; } system P;";

#[test]
fn bounds_are_the_intervals_that_an_expression_fills() {
    assert_eq!(bounds(TWO_WAYS, "bounds{P.b}: x, y, n"), "(1,3] [7,8]; [0,1]; [3,4]");
    assert_eq!(bounds(TWO_WAYS, "bounds: n, x"), "[-4,-3] [0,0] [3,4]; [0,inf)");
    assert_eq!(
        bounds(TWO_WAYS, "bounds{P.c}: x - y, y - x, 1 - y, x - y + n"),
        "(1,2] [7,7]; [-7,-7] [-2,-1); (-inf,1]; (-2,-1] [3,3]"
    );
    assert_eq!(bounds(TWO_WAYS, "bounds{P.b && n == 0}: x"), "");
}

#[test]
fn values_that_go_on_for_ever_are_found_by_their_cycle_or_are_unknown() {
    assert_eq!(bounds(TICKER, "bounds{!P.done}: time"), "[0,inf)");
    assert_eq!(bounds(TICKER, "bounds{P.b && time < 20}: time"), "[3,5] [8,10] [13,15] [18,20)");
    let gaps = outcome(TICKER, "bounds{P.b}: time", Semantics::Standard);
    assert!(
        matches!(gaps.verdict, Verdict::Unknown(reason) if reason.contains("horizon"))
            && gaps.bounds.is_empty()
    );
    assert_eq!(
        extremes(TICKER, "sup{P.b}: time - x, x - time, x"),
        [Extreme::Unbounded, attained(-3), attained(2)]
    );
    let counted = TICKER
        .replace("clock x,", "int n; clock x,")
        .replace("guard x == 2; assign", "guard x == 2 && n < 999; assign n++,");
    assert_eq!(extremes(&counted, "sup{P.b}: time - x"), [attained(4998)]);
    assert_eq!(extremes(TICKER, "inf{P.done}: time - x, x - time"), [attained(45), Extreme::Unbounded]);
}

#[test]
fn imprecision_widens_the_bounds() {
    let loose = outcome(TWO_WAYS, "bounds{P.b}: x, n", enlarged(1, 4));
    assert_eq!(
        (written(&loose.limit_bounds[0]), written(&loose.limit_bounds[1])),
        ("[3/4,7/2] [27/4,17/2]".into(), "[3,4]".into())
    );
    let (drift, guards) = (
        outcome(TWO_WAYS, "bounds{P.b}: x", Semantics::Drift),
        outcome(TWO_WAYS, "bounds{P.b}: x", Semantics::Guards),
    );
    assert_eq!((drift.is_robust(), written(&guards.limit_bounds[0])), (Some(true), "[1,3] [7,8]".to_owned()));
    let race = "clock x, y; int n; process P() { state a { x <= 5 }, b; init a; trans a -> b { guard y > 5; assign n = 7; }; } system P;";
    let raced = outcome(race, "bounds: n", Semantics::Drift);
    assert_eq!((raced.is_robust(), written(&raced.limit_bounds[0])), (Some(false), "[0,0] [7,7]".to_owned()));
    assert!(raced.lapse.is_some());
}

#[test]
fn under_drift_every_expression_has_the_limits_of_a_single_clock() {
    let model = "clock x, y; process P() { state a { x < 1 }; init a; } system P;";
    let limit = |query: &str| outcome(model, query, Semantics::Drift);
    let below = |value| Extreme::Finite { value, is_attained: false };
    for condition in ["y == 1", "y > 1"] {
        let sup = |expression| limit(&format!("sup{{{condition}}}: {expression}")).limit_extremes;
        assert_eq!([sup("x"), sup("x + 1"), sup("y - x")], [[below(1)], [below(2)], [attained(0)]]);
        // Every run has less than 1, by less as the drift falls.
        assert_eq!(written(&limit(&format!("bounds{{{condition}}}: x")).limit_bounds[0]), "[1,1)");
    }
}

#[test]
fn random_automata_have_the_same_limits_by_either_analysis() {
    let mut changed = 0;
    for seed in seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let (model, bound) = (Automaton::random(rng, false).text(), Bound::random(rng, false).text());
        let condition = format!("{{P.l{} && {bound} && x[0] <= 4}}", rng.usize(..Automaton::LOCATIONS));
        let (word, semantics) =
            (["sup", "inf"][rng.usize(..2)], [Semantics::Drift, Semantics::Guards][rng.usize(..2)]);
        // The second expression of the longer query hands it to the other analysis.
        let [plain, asked] = ["", ", 1 - x[0]"]
            .map(|more| outcome(&model, &format!("{word}{condition}: x[0]{more}"), semantics));
        if let (Some(is_robust), Some(_)) = (plain.is_robust(), asked.is_robust()) {
            assert_eq!(
                plain.limit_extremes[0], asked.limit_extremes[0],
                "seed {seed}: {word}{condition}\n{model}"
            );
            changed += usize::from(!is_robust);
        }
    }
    assert!(changed >= 10, "{changed}");
}

#[test]
fn random_automata_agree_with_their_regions() {
    let (mut gaps, mut decided) = (0, 0);
    for seed in seeds(200) {
        let (rng, has_differences) = (&mut Rng::with_seed(seed), seed % 2 == 0);
        let automaton = Automaton::random(rng, has_differences);
        let (model, nodes) = (automaton.text(), automaton.explore());
        let (at, left) = (rng.usize(..Automaton::LOCATIONS), rng.usize(..CLOCKS));
        // Only where every clock is bounded do regions know all differences.
        let right = has_differences.then_some((left + 1) % CLOCKS);
        let (amount, top) = (
            format!("x[{left}]{}", right.map(|right| format!(" - x[{right}]")).unwrap_or_default()),
            automaton.ceiling,
        );
        let condition = format!("{{P.l{at} && x[{left}] <= {top}}}");
        // An integer becomes its double, and what lies between two, the odd number between those.
        let mut cells: Vec<i64> =
            (nodes.iter().filter(|node| node.location == at && node.point[left] <= top * GRAIN))
                .map(|node| node.point[left] - right.map_or(0, |right| node.point[right]))
                .map(|value| (2 * value.div_euclid(GRAIN) + i32::from(value % GRAIN != 0)).into())
                .collect();
        cells.sort_unstable();
        cells.dedup();
        let end = |cell: i64, upwards: i64| End {
            value: (cell + upwards).div_euclid(2).into(),
            is_attained: cell % 2 == 0,
        };
        let span = |run: &[i64]| Span { low: Some(end(run[0], 0)), high: Some(end(run[run.len() - 1], 1)) };
        let expected: Vec<_> = cells.chunk_by(|a, b| a + 1 == *b).map(span).collect();
        assert_eq!(
            bounds(&model, &format!("bounds{condition}: {amount}")),
            written(&expected),
            "seed {seed}: {amount}\n{model}"
        );
        for (word, end) in [
            ("sup", expected.last().and_then(|span| span.high)),
            ("inf", expected.first().and_then(|span| span.low)),
        ] {
            let extreme = end.map_or(Extreme::NoState, |end| Extreme::Finite {
                value: end.value.to_integer(),
                is_attained: end.is_attained,
            });
            assert_eq!(
                extremes(&model, &format!("{word}{condition}: {amount}")),
                [extreme],
                "seed {seed}: {amount}\n{model}"
            );
        }
        (gaps, decided) =
            (gaps + usize::from(expected.len() > 1), decided + usize::from(!expected.is_empty()));
    }
    assert!(gaps >= 3 && decided >= 100, "{gaps} {decided}");
}
