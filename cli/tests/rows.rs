//! What the rows of a trace show, and what they leave out.

mod support;

use support::{Scratch, run};

/// Without their alignment.
fn rows(model: &str, options: &str) -> Vec<String> {
    let scratch = Scratch::new();
    let found = run(&format!("check {} --trace --threads 1 {options}", scratch.write("m.xta", model)));
    let rows = found.stdout.lines().skip_while(|line| line.trim() != "time").skip(1);
    rows.map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn a_row_has_what_its_step_tests_and_sets() {
    let model = "clock x[2], y, z, idle; int i, unused;
        process P() { state a { y <= 3 }, b { z <= 9 }; init a; trans a -> b { guard x[i] >= 2; assign x[i] = 1, i = 1; }; }
        process Q() { state q; init q; } system P, Q;";
    let expected = [
        "0 start in P.a; 1 other stays where it is i = 0",
        "2 P: a -> b x[0] = 2, y = 2, z = 2; x[0] := 1, i := 1",
        "this state decides the query, with i = 1, Q.q",
    ];
    assert_eq!(rows(model, "-q 'E<> Q.q && i == 1'"), expected);
}

#[test]
fn a_test_sees_what_a_drifting_or_stopped_clock_reads() {
    let race = "clock x, y; process P() { state a { y < 5 }, b; init a; trans a -> b { guard x == 5; assign x = 0; }; } system P;";
    let row = &rows(race, "-q 'A[] not P.b'")[1];
    assert!(row.contains("P: a -> b x = 5, y = 4.9") && row.ends_with("; x := 0"), "{row}");
    let stopwatch = "clock x, y; process P() { state a { x' == 0 }, b; init a; trans a -> b { guard y == 4 && x < 1; assign y = 0; }; } system P;";
    assert_eq!(rows(stopwatch, "-q 'E<> P.b' --semantics standard")[1], "4 P: a -> b x = 0, y = 4; y := 0");
}

#[test]
fn the_last_row_has_only_the_values_that_decide() {
    let model = "int n; bool done() { return n == 2; }
        process P(const int[0,9] id) { clock x; state a, b { x <= 4 }; init a;
            trans a -> b { guard id == 3 || id == 7; assign n++, x = 0; }; } system P;";
    for (query, values) in [
        ("A[] forall (i : int[0,9]) forall (j : int[0,9]) P(i).b && P(j).b imply i == j", "P(3).b, P(7).b"),
        ("E<> done()", "n = 2"),
        ("E<> exists (i : int[4,9]) P(i).b && P(i).x >= 3", "P(7).b, P(7).x = 3"),
        ("sup{P(3).b}: P(3).x", "P(3).b, P(3).x = 4"),
        ("A[] not deadlock", "P(3).b, P(7).b, P(3).x = 0, P(7).x = 0"),
        ("A<> n == 3", "n = 0"),
    ] {
        let rows = rows(model, &format!("-q '{query}' --semantics standard"));
        assert_eq!(rows.last().and_then(|row| Some(row.split_once(", with ")?.1)), Some(values), "{rows:?}");
    }
}
