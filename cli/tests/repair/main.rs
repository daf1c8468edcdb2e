//! `driftzone repair`.
#![allow(clippy::unwrap_used)]

mod claims;
mod refusals;
#[path = "../support/mod.rs"]
mod support;

use serde_json::{Value, json};
use support::{Scratch, example, run};

/// A job that is done by `DONE`, and a reader that relies on that from `READ` on.
const RACE: &str = "clock x; bool done;
process Job() { state busy { x <= DONE }, idle; init busy; trans busy -> idle { assign done = true; }; }
process Reader() { state waits, reads; init waits; trans waits -> reads { guard x > READ; }; }
system Job, Reader;
";
const IN_ORDER: &str = "-q 'A[] Reader.reads imply done'";

fn race(done: &str, read: &str) -> String {
    RACE.replace("DONE", done).replace("READ", read)
}

/// The JSON for a model with this `text`.
fn repair(text: &str, arguments: &str) -> Value {
    let scratch = Scratch::new();
    run(&format!("repair {} {arguments} --json", scratch.write("model", text))).json()
}

/// Each change's new text, after the name of its constant if it has one.
#[track_caller]
fn changes(text: &str, arguments: &str) -> Vec<String> {
    let found = repair(text, arguments);
    assert_eq!(found["status"], "repaired", "{found:#}");
    let written = |change: &Value| {
        let name = change["constant"].as_str().map(|name| format!("{name} = ")).unwrap_or_default();
        name + change["after"].as_str().unwrap()
    };
    found["changes"].as_array().unwrap().iter().map(written).collect()
}

#[test]
fn fischers_protocol_waits_one_longer() {
    let text = "typedef int[1,3] id_t; int id;
process P(const id_t pid) { clock x; const int k = 2;
  state idle, req { x<=k }, wait, cs; init idle;
  trans idle -> req { guard id==0; assign x=0; },
    req -> wait { guard x<=k; assign x=0, id=pid; },
    wait -> req { guard id==0; assign x=0; },
    wait -> cs { guard x>k && id==pid; },
    cs -> idle { assign id=0; }; }
system P;
";
    let (scratch, mutex) = (Scratch::new(), "-q 'A[] (sum (i : id_t) P(i).cs) <= 1'");
    scratch.write("f.xta", text);
    let arguments =
        format!("repair f.xta {mutex} -q 'A[] not deadlock' -q 'E<> P(1).cs' --margin 1/2 --out new.xta");
    let found =
        support::Run::from(support::command(&arguments).current_dir(scratch.file("")).output().unwrap());
    let expected = "1. A[] (sum (i : id_t) P(i).cs) <= 1
  exact clocks     satisfied
  margin           1/2, and was none

2. A[] not deadlock
  exact clocks     satisfied
  drifting clocks  robust, as before

3. E<> P(1).cs
  exact clocks     satisfied
  margin           none to repair: exact clocks already reach such a state

REPAIRED for a margin of 1/2, by 1 change
  line 7: x>k  becomes  x>k+1
  verified afresh: the verdicts above are kept, 12 locations and 15 edges are still in use, and there is still no deadlock
  not checked: any other query, and whether time can stop while transitions go on
  no change can be left out, or made smaller by 1
  `A[] not deadlock` has no margin, so 1/2 does not apply: it is only to be robust
  1 candidate, _ s

--- a/f.xta
+++ b/f.xta
@@ -4,6 +4,6 @@
   trans idle -> req { guard id==0; assign x=0; },
     req -> wait { guard x<=k; assign x=0, id=pid; },
     wait -> req { guard id==0; assign x=0; },
-    wait -> cs { guard x>k && id==pid; },
+    wait -> cs { guard x>k+1 && id==pid; },
     cs -> idle { assign id=0; }; }
 system P;
";
    assert_eq!((found.status, found.timeless().as_str()), (Some(0), expected));
    assert_eq!(scratch.read("new.xta"), text.replace("x>k", "x>k+1"));
    let margin = |name| run(&format!("margin {} {mutex} --json", scratch.path(name))).results().remove(0);
    assert_eq!(margin("new.xta")["margin"], "1/2");
    assert_eq!(margin("f.xta")["witness"]["bounds"].as_array().unwrap().len(), 2);
}

#[test]
fn the_sampler_is_beyond_repair_unless_its_periods_may_change() {
    let found = run("repair examples/sampler.xml --margin 1/2");
    assert_eq!(found.status, Some(1));
    assert!(found.stdout.contains("BEYOND REPAIR by constants, at these periods"), "{}", found.stdout);
    assert!(found.stdout.contains("Logger.y and Sensor.x must be brought back into step"));
    assert_eq!(run("repair examples/sampler.xml --margin 1/2 --keep Sensor,Logger").status, Some(5));
    let sampler = example("sampler.xml");
    assert_eq!(repair(&sampler, "--margin 1/1000")["timers"], json!(["Logger.y", "Sensor.x"]));
    assert_eq!(changes(&sampler, "--margin 1/2 --change-periods"), ["x <= PERIOD + 1", "x == PERIOD + 1"]);
}

#[test]
fn an_error_that_adds_up_is_repaired_where_a_bound_has_room_or_outlasts_it() {
    let queue = "clock x, y; int[0,3] n;
        process In() { state a; init a; trans a -> a { guard x >= 10 && n < 3; assign x = 0, n++; }; }
        process Out() { state a { y <= 10 }; init a; trans a -> a { guard y == 10; assign y = 0, n = n - 1 >? 0; }; }
        system In, Out;";
    assert_eq!(changes(queue, "-q 'A[] n < 3' --margin 1/2"), ["x >= 11"]);
    // The gap from a tick of A to the next of B creeps from 5 up to a whole period, but no further.
    let watched = "clock x, y, gap; bool open, late;
        process A() { state a { x <= 10 }; init a; trans a -> a { guard x == 10; assign x = 0, gap = 0, open = true; }; }
        process B() { state s { y <= 5 }, b { y <= 10 }; init s;
          trans s -> b { guard y == 5; assign y = 0; }, b -> b { guard y == 10; assign y = 0, open = false; }; }
        process W() { state w; init w; trans w -> w { guard open && gap > 7; assign late = true; }; }
        system A, B, W;";
    let found = repair(watched, "-q 'A[] !late' --margin 1/2");
    assert_eq!((&found["changes"][0]["after"], &found["idle_guards"]), (&json!("gap > 11"), &json!([5])));
}

#[test]
fn a_constant_of_its_own_is_preferred_but_never_one_with_other_uses() {
    let arguments = &format!("{IN_ORDER} --margin 1");
    let named = format!("const int WAIT = 4;\n{}", race("4", "WAIT"));
    assert_eq!(changes(&named, arguments), ["WAIT = 6"]);
    assert_eq!(changes(&named.replace("bool done;", "bool done, table[WAIT];"), arguments), ["x > WAIT + 2"]);
    assert_eq!(changes(&named, &format!("{arguments} -q 'E<> x > WAIT'")), ["x > WAIT + 2"]);
    let passed =
        race("4", "wait").replace("Reader()", "R(const int wait)").replace("system", "Reader = R(4); system");
    assert_eq!(changes(&passed, arguments), ["wait = 6"]);
    assert_eq!(changes(&named, &format!("{arguments} --keep Reader")), ["x <= 2"]);
    assert_eq!(changes(&named, &format!("{arguments} --only Reader")), ["WAIT = 5"]);
}

#[test]
fn the_cheapest_edit_is_refused_if_it_switches_something_off() {
    let arguments = &format!("{IN_ORDER} --margin 1/2");
    let with = |process: &str| race("4", "4").replace("system", &format!("{process} system Other,"));
    let early = "guard Reader_has_read && x < 5;";
    let reads = |text: String| {
        text.replace("x > 4;", "x > 4; assign Reader_has_read = true;")
            .replace("bool", "bool Reader_has_read,")
    };
    for (other, query, reason) in [
        (format!("state a, b; init a; trans a -> b {{ {early} }};"), "", "Other.b could no longer be reached"),
        (format!("state a; init a; trans a -> a {{ {early} }};"), "", "the edge Other: a -> a, line 4, could no longer be taken"),
        ("state a; init a;".to_owned(), "-q 'E<> Reader.reads && x < 5'", "the verdict of `E<> Reader.reads && x < 5` would change"),
        ("state a { x < 5 }, b; init a; trans a -> b { guard Reader_has_read; }, a -> b { guard x < 1; }, b -> b {};".to_owned(), "", "there would be a new deadlock"),
    ] {
        let found = repair(&reads(with(&format!("process Other() {{ {other} }}"))), &format!("{arguments} {query}"));
        assert_eq!((&found["changes"][0]["after"], &found["refused"][0]["reason"]), (&json!("x <= 3"), &json!(reason)));
    }
}

#[test]
fn what_one_bound_has_no_room_for_is_shared_and_what_none_has_is_not_found() {
    let tight = race("4", "4")
        .replace("bool done;", "bool done; process Z() { state z { x <= 6 }; init z; }")
        .replace("system", "system Z,");
    let arguments = |margin| format!("{IN_ORDER} -q 'E<> Job.busy && x > 2' --keep Z --margin {margin}");
    assert_eq!(changes(&tight, &arguments("1")), ["x <= 3", "x > 5"]);
    let found = repair(&tight, &arguments("3/2"));
    assert_eq!(
        (&found["status"], &found["stuck_at"], &found["diff"]),
        (&json!("not-found"), &json!(0), &Value::Null)
    );
}

#[test]
fn a_deadlock_under_drift_is_repaired_in_a_tchecker_file() {
    let text = "system:late\nevent:go\nevent:spin\nclock:1:x\nclock:1:y\nprocess:P
location:P:a{initial: : invariant: x<=5}\nlocation:P:b{}
edge:P:a:b:go{provided: y>=5}\nedge:P:b:b:spin{}\n";
    let found = repair(text, "-q 'A[] not deadlock' --margin 1/2");
    let query = &found["results"][0];
    assert_eq!([&query["before"]["robust"], &query["after"]["robust"]], [false, true], "{found:#}");
    assert_eq!(found["changes"][0]["after"], "x<=6");
}

#[test]
fn a_query_that_no_constant_makes_robust_does_not_hold_the_margins_up() {
    let strict = race("4", "4").replace("bool done;", "bool done; clock t;").replace("x <= 4", "x < 4");
    let found = repair(&strict, &format!("{IN_ORDER} -q 'sup{{Job.busy}}: t' --margin 1/2"));
    assert_eq!(
        (&found["status"], &found["changes"][0]["after"]),
        (&json!("partly-repaired"), &json!("x > 5"))
    );
    assert_eq!(found["results"][1]["after"]["robust"], false);
}

/// Each job races with a reader of its own, so the least repair follows from the numbers.
#[test]
fn independent_faults_get_the_least_repair_on_any_number_of_threads_and_workers() {
    for seed in 0..4 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut text, mut expected, halves) = (String::new(), Vec::new(), random.u32(3..7));
        for pair in 0..4 {
            let (done, gap) = (random.u32(1..20), random.u32(0..5));
            let names = ["Job", "Reader", "done", " x"].iter();
            let own = |text: String, name: &&str| text.replace(name, &format!("{name}{pair}"));
            let one = race(&done.to_string(), &(done + gap).to_string()).replace("system Job, Reader;", "");
            text += &names.fold(one, own);
            expected.extend((gap < halves).then(|| format!("x{pair} > {}", done + halves)));
        }
        text += "system Job0, Job1, Job2, Job3, Reader0, Reader1, Reader2, Reader3;";
        let safe = "(Reader0.reads imply done0) && (Reader1.reads imply done1)";
        let queries =
            format!("-q 'A[] {safe}' -q 'A[] Reader2.reads imply done2' -q 'E<> Reader3.reads && !done3'");
        let place = ["--threads 1", "--threads 3", "--workers 2", "--threads 8"][seed as usize];
        assert_eq!(
            changes(&text, &format!("{queries} --margin {halves}/2 {place}")),
            expected,
            "seed {seed}"
        );
    }
}

#[test]
fn the_file_keeps_its_bytes_and_no_other_is_replaced() {
    let scratch = Scratch::new();
    let latin =
        |text: String| text.replace('\n', "\r\n").chars().map(|letter| letter as u8).collect::<Vec<_>>();
    let file = |read| latin(format!("// d\u{e9}j\u{e0} \u{1b}[2J\n{}", race("4", read)));
    let model = scratch.write("old.xta", file("4"));
    let writing = |out: &str| run(&format!("repair {model} {IN_ORDER} --margin 1/2 --out {out}"));
    assert!(!writing(&scratch.path("new.xta")).stdout.contains('\u{1b}'));
    writing(&model).assert_fails(2, "the file exists, and is not replaced");
    writing(&scratch.path("none/new.xta")).assert_fails(2, "cannot write the file");
    let read = |name| std::fs::read(scratch.file(name)).unwrap();
    assert_eq!([read("old.xta"), read("new.xta")], [file("4"), file("5")]);
    run(&format!("repair {model} {IN_ORDER} --margin 1/2")).assert_fails(0, "the diff is only for reading");

    let windows = repair(&race("4", "4").replace('\n', "\r\n"), &format!("{IN_ORDER} --margin 1/2"));
    assert!(
        windows["diff"].as_str().unwrap().ends_with("x > 5; }; }\r\n system Job, Reader;\r\n"),
        "{windows:#}"
    );
}

#[test]
fn nothing_is_proposed_without_need_or_without_time() {
    let found = run("repair examples/handshake.xml --margin 5/2");
    assert!(found.status == Some(0) && found.stdout.contains("NO CHANGE NEEDED"), "{}", found.stdout);
    let found = run("repair examples/handshake.xml -q 'A[] unread == 0' --margin 1");
    assert!(found.stdout.contains("`A[] unread == 0` fails with exact clocks too"), "{}", found.stdout);
    assert!(found.stdout.contains("NOTHING TO REPAIR FOR DRIFT"), "{}", found.stdout);
    run("repair examples/handshake.xml -q 'A[] typo' --margin 1").assert_fails(2, "no query to repair");
    run("repair examples/handshake.xml --margin 0").assert_fails(2, "a margin of 0 tolerates nothing");

    let scratch = Scratch::new();
    let model = scratch.write("endless.xta", support::ENDLESS);
    for place in ["", "--workers 2"] {
        let out = scratch.path("new.xta");
        let found = run(&format!(
            "repair {model} -q 'A[] n >= 0' --margin 1 --time-limit 200ms --out {out} {place} --json"
        ));
        assert_eq!((found.status, &found.json()["status"]), (Some(3), &json!("unknown")));
        assert!(!scratch.has("new.xta"));
    }
}

#[test]
fn a_query_can_ask_whether_an_edge_was_taken() {
    let scratch = Scratch::new();
    let text = "clock x; process P(const int[0,1] i) { state a { x <= 3 }; init a;
        trans a -> a { guard x > 3; }, a -> a { select j : int[0,1]; guard i + j == 2; }; } system P;";
    let edges = ["P(1):#1", "P(0):#2", "P(1):#2", "P(1):#2[0]", "P(1):#2[1]", "P(1):#3"];
    let queries = edges.map(|edge| format!("-q 'E<> label(\"{edge}\")'")).join(" ");
    let found = run(&format!("check {} {queries} --json", scratch.write("a.xta", text))).results();
    let verdicts = Vec::from_iter(found.iter().map(|result| &result["standard_verdict"]));
    assert_eq!(
        verdicts,
        ["not-satisfied", "not-satisfied", "satisfied", "not-satisfied", "satisfied", "unsupported"]
    );
}

#[test]
fn queries_that_are_not_picked_are_not_repaired_but_kept() {
    // Waiting longer would be the first choice, but the second query holds only if a reader can be that early.
    let kept = format!("{IN_ORDER} -q 'E<> Reader.reads && x < 5' --margin 1/2 --pick 1");
    assert_eq!(changes(&race("4", "4"), &kept), ["x <= 3"]);
    let fragile = race("4", "4").replace("clock x;", "clock x, y;").replace("x > 4", "y > 4");
    let found = repair(&fragile, &format!("{IN_ORDER} -q 'A[] true' --margin 1/2 --pick 2"));
    assert_eq!((&found["status"], &found["results"][0]["demand"]), (&json!("unneeded"), &json!("verdict")));
}
