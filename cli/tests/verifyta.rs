//! The `verifyta` command, and traces in UPPAAL's formats. deploy/tests/pyuppaal.sh has a real client read them.
#![allow(clippy::unwrap_used)]

mod support;

use std::process::Command;

use support::{Lab, Run, Scratch, command, run};

/// The short way to `done` is slow, and the long one is fast.
const WAYS: &str = "clock x; int[0,3] n; chan go[3];
process P() {
    state start { x <= 9 }, middle, done; init start;
    trans start -> done { guard x >= 8; },
        start -> middle { select i : int[1,2]; guard x > 1 && i == 2; sync go[i]!; assign n = i, /* anew */
            x = 0; },
        middle -> done { guard x >= 2; };
}
process Q() { state idle, busy; init idle; trans idle -> busy { sync go[2]?; }; }
system P, Q;";

/// The arguments for [`WAYS`] with these `queries`.
fn ways(scratch: &Scratch, queries: &str) -> String {
    format!("{} {}", scratch.write("ways.xta", WAYS), scratch.write("queries.q", queries))
}

fn run_with(variable: &str, value: &str, arguments: &str) -> Run {
    command(arguments).env(variable, value).output().unwrap().into()
}

/// The lines of standard output that start with ` -- `, without that.
fn verdicts(run: &Run) -> Vec<&str> {
    run.stdout.lines().filter_map(|line| line.strip_prefix(" -- ")).collect()
}

const SATISFIED: &str = "Formula is satisfied.";
const NOT_SATISFIED: &str = "Formula is NOT satisfied.";

#[test]
fn it_prints_what_clients_parse_and_nothing_on_standard_error() {
    let run = run("verifyta examples/fischer.xta -o 1 -S0 -r 7");
    let expected = "Options for the verification:
  Generating no trace
  Search order is depth first
  Using no space optimisation
  Seed is 7
  State space representation uses minimal constraint systems

Verifying formula 1 at examples/fischer.q:2
 -- Formula is satisfied.

Verifying formula 2 at examples/fischer.q:5
 -- Formula is satisfied.
";
    assert_eq!((run.status, &run.stdout[..], &run.stderr[..]), (Some(0), expected, ""));
}

#[test]
fn it_answers_to_its_name_and_to_bundled_options() {
    let scratch = Scratch::new();
    std::os::unix::fs::symlink(command("").get_program(), scratch.file("verifyta")).unwrap();
    let call =
        |words: &[&str]| Run::from(Command::new(scratch.file("verifyta")).args(words).output().unwrap());
    let version = call(&["-v"]).stdout;
    assert!(version.starts_with("driftzone ") && version.contains(" UPPAAL 4.1.26 "), "{version}");
    let run = call(&["-squ", concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/handshake.xml")]);
    let expected = "
Verifying formula  at /nta/queries/query[]/formula
 -- Formula is satisfied.
 -- States stored :  states
 -- States explored :  states
 -- CPU user time used :  ms
 -- Virtual memory used :  KiB
 -- Resident memory used :  KiB
";
    assert_eq!(run.stdout.replace(char::is_numeric, ""), expected);
}

#[test]
fn clocks_are_exact_unless_drift_is_asked_for() {
    let arguments = "verifyta -q examples/sampler.xml";
    assert_eq!(verdicts(&run(arguments))[0], SATISFIED);
    assert_eq!(verdicts(&run(&format!("{arguments} --semantics drift")))[0], NOT_SATISFIED);
    let drifting = run_with("DRIFTZONE_SEMANTICS", "drift", &format!("{arguments} -t1"));
    assert_eq!((drifting.status, verdicts(&drifting)[0]), (Some(0), NOT_SATISFIED));
    assert!(drifting.stderr.ends_with("unread=2 \n"), "{}", drifting.stderr);
}

#[test]
fn the_shortest_trace_and_the_fastest_differ() {
    let scratch = Scratch::new();
    let files = ways(&scratch, "A[] not P.done");
    let shortest = run(&format!("verifyta -qt1 {files}"));
    assert!(shortest.stdout.ends_with(" -- Formula is NOT satisfied.\nShowing counter example.\n"));
    let expected = "
State:
( P.start Q.idle )
x=0 n=0 #depth=0 

Delay: 8

State:
( P.start Q.idle )
x=8 n=0 #depth=0 

Transitions:
  P.start->P.done { x >= 8, tau, 1 }

State:
( P.done Q.idle )
x=8 n=0 #depth=1 
";
    assert_eq!(shortest.stderr, expected);
    let fastest = run(&format!("verifyta -t0 {files} -t 2")).stderr;
    assert!(fastest.ends_with("( P.done Q.busy )\nx=2 #tau=3.5 n=2 \n"), "{fastest}");
    let together =
        "  P.start->P.middle { x > 1 && i == 2, go[i]!, n = i, x = 0 }\n  Q.idle->Q.busy { 1, go[2]?, 1 }\n";
    assert!(fastest.contains(together), "{fastest}");
    for (flag, end) in [("shortest", "8"), ("fastest", "7/2")] {
        let results = run(&format!("check {files} --{flag} --json")).results();
        assert_eq!(results[0]["trace"]["steps"].as_array().unwrap().last().unwrap()["time"], end);
    }
}

#[test]
fn check_says_where_a_trace_is_not_known_to_be_optimal() {
    let run = run("check examples/sampler.xml -q 'A[] unread <= 1' --shortest");
    run.assert_fails(0, "this trace may not be the shortest");
}

#[test]
fn symbolic_traces_show_zones() {
    let scratch = Scratch::new();
    let files = ways(&scratch, "E<> P.middle && x < 4");
    let zones = |flag| {
        let text = run(&format!("verifyta -t0 {flag} {files}")).stderr;
        text.lines().filter(|line| line.contains("n=")).map(str::to_owned).collect::<Vec<_>>()
    };
    assert_eq!(zones("-y"), ["x>=0, x<=9 n=0 ", "x>=0 n=2 "]);
    assert_eq!(zones("-Y"), ["x>=0, x<=9 n=0 ", "x>=0, x<4 n=2 "]);
}

#[test]
fn traces_go_to_files_by_the_number_of_their_query() {
    let scratch = Scratch::new();
    let (files, prefix) = (ways(&scratch, "A[] n < 3\nE<> P.middle"), scratch.path("t"));
    let written = run(&format!("verifyta {files} -f {prefix} -X {prefix} -t 1"));
    written.assert_fails(0, &format!("Writing example trace to {}\n", scratch.file("t-2.xtr").display()));
    assert!(!scratch.has("t-1.xtr") && !written.stdout.contains("Showing"));
    let xtr = "0 0 \n.\n0 1 0\n.\n1 0 18\n.\n.\n0 \n.\n1 1 \n.\n0 1 0\n.\n.\n2 \n.\n0 1 2 ; 1 0 ; .\n.\n";
    assert_eq!(scratch.read("t-2.xtr"), xtr);
    let xml = scratch.read("t2.xml");
    for line in [
        r#"<guard>x &gt; 1 &amp;&amp; i == 2</guard>"#,
        r#"<clockbound clock1="sys.x" clock2="sys.t(0)" bound="9" comp="&lt;="/>"#,
        r#"<variable_state variable="sys.n" value="2"/>"#,
        r#"<transition from="State1" to="State2" edges="P.Edge2 Q.Edge1 "/>"#,
    ] {
        assert!(xml.contains(line), "{line}\n{xml}");
    }
    scratch.write("t-2.xtr", "1 \n.\n");
    assert_eq!(run(&format!("check {files} --trace-xtr {prefix}")).status, Some(0));
    assert_eq!(scratch.read("t-2.xtr"), xtr);
}

#[test]
fn a_trace_replaces_no_other_file_and_needs_its_folder() {
    let scratch = Scratch::new();
    let files = ways(&scratch, "E<> P.done");
    scratch.write("model1.xml", "<nta/>");
    run(&format!("verifyta -t0 -X {} {files}", scratch.path("model"))).assert_fails(1, "is not replaced");
    assert_eq!(scratch.read("model1.xml"), "<nta/>");
    let nowhere = run(&format!("check {files} --trace-xtr {}", scratch.path("missing/t")));
    nowhere.assert_fails(2, "t-1.xtr: cannot write the file");
    assert_eq!(nowhere.stdout, "");
}

#[test]
fn the_intermediate_format_names_what_a_trace_numbers() {
    let scratch = Scratch::new();
    let model = r#"<nta><declaration>clock x; int[0,5] n = 1;</declaration><template><name>P</name>
        <location id="a: b"><label kind="invariant">x &lt;= 3 // at most</label></location>
        <location id="end"><name>done</name><committed/></location><branchpoint id="fork"/><init ref="a: b"/>
        <transition><source ref="fork"/><target ref="end"/><label kind="assignment">n = n ? 2 :
          3</label></transition>
        <transition><source ref="a: b"/><target ref="fork"/></transition></template><system>system P;</system>
        <queries><query><formula/></query><query><formula>E&lt;&gt; P.done</formula></query></queries></nta>"#;
    let model = scratch.write("fork.xml", model);
    let expected = "layout
0:clock:0:t(0)
1:clock:1:x
2:var:0:5:1:0:n
3:location::_a__b
4:location:committed:done
5:location::_fork

instructions

processes
0:3:P

locations
3:0:0
4:0:1
5:0:2

edges
0:5:4:3:4:5
0:3:5:6:7:8

expressions
0:::x <= 3
1:::1
2:::1
3:::1
4:::0
5:::n = n ? 2 : 3
6:::1
7:::0
8:::1

";
    assert_eq!(run_with("UPPAAL_COMPILE_ONLY", "1", &format!("verifyta {model}")).stdout, expected);
    let verified =
        run_with("UPPAAL_COMPILE_ONLY", "", &format!("verifyta -t0 -f {} {model}", scratch.path("t")));
    assert!(verified.stdout.contains("Verifying formula 1 at /nta/queries/query[2]/formula\n"));
    assert!(scratch.read("t-1.xtr").ends_with("\n0 1 ; 0 0 ; .\n.\n"));
}

#[test]
fn a_continuous_quantity_is_in_no_format() {
    let scratch = Scratch::new();
    let model =
        "hybrid clock energy; clock x; process P() { state a { energy' == 2 && x <= 3 }; init a; } system P;";
    let files = format!("{} {}", scratch.write("m.xta", model), scratch.write("m.q", "E<> x == 3"));
    assert!(run(&format!("verifyta -t0 {files}")).stderr.ends_with("( P.a )\nx=3 \n"));
    assert!(run(&format!("verifyta -yt0 {files}")).stderr.ends_with("( P.a )\nx>=0, x<=3 \n"));
    let compiled = run_with("UPPAAL_COMPILE_ONLY", "1", &format!("verifyta {files}")).stdout;
    assert!(compiled.starts_with("layout\n0:clock:0:t(0)\n1:clock:1:x\n2:location::a\n"), "{compiled}");
}

#[test]
fn extremes_come_after_their_verdict() {
    let scratch = Scratch::new();
    let run = run(&format!("verifyta -q {}", ways(&scratch, "sup{P.start}: x, n\ninf{Q.busy && P.done}: x")));
    assert!(run.stdout.contains(" -- Formula is satisfied.\nsup:\nx <= 9\nn <= 0\n"), "{}", run.stdout);
    assert!(run.stdout.ends_with("inf:\nx >= 2\n"), "{}", run.stdout);
}

#[test]
fn nothing_is_verified_if_a_query_is_bad() {
    let scratch = Scratch::new();
    let run = run(&format!("verifyta {}", ways(&scratch, "E<> P.done\nE<> P.gone")));
    run.assert_fails(1, "queries.q:2: [error] ");
    assert_eq!(run.stdout, "");
}

#[test]
fn a_query_without_a_verdict_is_aborted_and_the_others_go_on() {
    let scratch = Scratch::new();
    let queries = "E<> 1 / n > 5\nPr[<=10](<> P.done)\nE<> P.done";
    let faulty = run(&format!("verifyta {}", ways(&scratch, queries)));
    assert_eq!(verdicts(&faulty), ["Aborted.", "Aborted.", SATISFIED]);
    faulty.assert_fails(1, "queries.q:1: [error] division by zero");
    faulty.assert_fails(1, "queries.q:2: [error] ");

    scratch.write("endless.q", "A[] n >= 0");
    let endless = format!("verifyta {}", scratch.write("endless.xta", support::ENDLESS));
    let limited = run_with("DRIFTZONE_TIME_LIMIT", "50ms", &endless);
    limited.assert_fails(1, "time limit");
    assert!(verdicts(&limited) == ["Aborted."] && !limited.stdout.contains("satisfied"));
}

#[test]
fn what_would_change_the_answer_is_refused() {
    for (option, cause) in [("-A", "convex hulls"), ("-Z", "bit state"), ("-E", "'-E'"), ("-t3", "'3'")] {
        let run = run(&format!("verifyta {option} examples/sampler.xml"));
        run.assert_fails(1, cause);
        assert_eq!(run.stdout, "");
    }
    run_with("UPPAAL_OLD_SYNTAX", "1", "verifyta examples/sampler.xml").assert_fails(1, "UPPAAL_OLD_SYNTAX");
    run("verifyta missing.xml").assert_fails(1, "missing.xml: cannot read the file");
    assert_eq!(verdicts(&run("verifyta -CTWbd -n0 -H 30 examples/handshake.xml")), [SATISFIED]);
}

#[test]
fn a_variable_sends_it_to_a_cluster() {
    let lab = Lab::new("");
    let arguments = format!("verifyta -t2 {}", ways(&lab.scratch, "E<> 1 / n > 5\nE<> P.done"));
    let _worker = support::worker(&lab.address);
    let (here, there) = (run(&arguments), run_with("DRIFTZONE_COORDINATOR", &lab.address, &arguments));
    assert!(here.stderr.contains("#tau=3.5"), "{}", here.stderr);
    assert_eq!((here.status, here.stdout, here.stderr), (there.status, there.stdout, there.stderr));
    let address = lab.address.clone();
    drop(lab.coordinator);
    run_with("DRIFTZONE_COORDINATOR", &address, &arguments).assert_fails(1, &address);
}

#[test]
fn completions_and_man_pages_know_every_command() {
    for shell in ["bash", "zsh", "fish"] {
        let script = run(&format!("completions {shell}")).stdout;
        assert!(script.contains("verifyta") && script.contains("trace-xtr"), "{shell}");
    }
    let page = run("man").stdout;
    assert!(page.contains(".TH driftzone 1") && page.contains(r"driftzone\-margin(1)"), "{page}");
    let scratch = Scratch::new();
    assert_eq!(run(&format!("man --out {}", scratch.path("man1"))).status, Some(0));
    assert!(scratch.read("man1/driftzone-check.1").contains(r"\-\-shortest"));
    assert!(scratch.has("man1/driftzone-campaign-run.1"));
}
