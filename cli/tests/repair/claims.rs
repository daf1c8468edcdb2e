//! The output claims no more than was verified.

use super::support::{self, Run, Scratch, run};
use super::{IN_ORDER, changes, race};

fn text(model: &str, arguments: &str) -> String {
    let scratch = Scratch::new();
    run(&format!("repair {} {arguments}", scratch.write("model", model))).stdout
}

#[test]
fn a_margin_is_claimed_only_for_picked_queries_that_have_one() {
    let model =
        race("4", "4").replace("x <= 4", "x < 4").replace("x > 4", "y >= 4").replace("clock x", "clock x, y");
    let found = text(&model, "-q 'A[] (Reader.reads imply done) && (Job.busy imply !deadlock)' --margin 5");
    assert!(found.contains("REPAIRED for robustness") && found.contains("5 does not apply"), "{found}");
    let found = text(&model, "-q 'A[] Job.busy imply !deadlock' --margin 5");
    assert!(found.contains("NO CHANGE NEEDED") && !found.contains("margin below"), "{found}");
    let found = text(&model, &format!("{IN_ORDER} -q 'A[] Job.busy imply x < 9' --pick 1 --margin 1"));
    assert!(found.contains("it stays robust, but if it has a margin, that may have shrunk"), "{found}");
}

#[test]
fn a_query_that_is_undecided_under_drift_is_not_said_to_need_no_change() {
    // Only drift gets past the first edge, and then the search has no end.
    let model = "clock x, y; int[0,2000000000] n; process P() { state a { x < 1 }, b; init a;
        trans a -> b { guard y >= 1; }, b -> b { guard n < 2000000000; assign n++; }; } system P;";
    let found = text(model, "-q 'A[] P.b imply (n >= 0 && (!deadlock || n > 0))' --margin 1 --time-limit 1s");
    assert!(found.contains("UNKNOWN"), "{found}");
}

#[test]
fn a_part_of_a_constant_is_named_in_full() {
    let table = "const struct { int first, wait; } T[int[1,2]] = { {1, 9}, {1, 4} };";
    let model = format!("{table} {}", race("4", "T[2].wait"));
    assert_eq!(changes(&model, &format!("{IN_ORDER} --margin 1/2")), ["T[2].wait = 5"]);
}

#[test]
fn a_diff_names_its_file_as_the_tools_want_it_or_warns() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.file("d")).unwrap();
    let from = |folder: &str, path: &str| {
        let mut command = support::command(&format!("repair {IN_ORDER} --margin 1/2"));
        Run::from(command.arg(path).current_dir(scratch.file(folder)).output().unwrap())
    };
    for (name, header) in [("m.xta", "--- a/m.xta\n"), ("m\t.xta", "--- \"a/m\\011.xta\"\n")] {
        scratch.write(name, race("4", "4"));
        let found = from("", &format!("d/../{name}"));
        assert!(found.stdout.contains(header) && found.stderr.is_empty(), "{}", found.stdout);
    }
    from("d", "../m.xta").assert_fails(0, "only `patch MODEL` takes the diff");
}
