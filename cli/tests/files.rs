//! What the command line makes of the files that it is given, to read and to write.
#![allow(clippy::unwrap_used)]

mod support;

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};
use support::{Run, Scratch, cluster_with_jobs, command, run};

const COUNTER: &str = "int[0,2] n;
    process P() { state a; init a; trans a -> a { guard n < 2; assign n++; }; } system P;";
const CAMPAIGN: &str = "[[runs]]\ngenerate = 'fischer'\nsizes = 2\n";

fn verdicts(run: &Run) -> Value {
    run.results().iter().map(|result| result["verdict"].clone()).collect()
}

#[test]
fn a_query_that_cannot_be_read_keeps_its_place_and_stops_no_other() {
    let scratch = Scratch::new();
    let (_cluster, url) = cluster_with_jobs(&scratch);
    // The `n` that the third query binds must not outlive it.
    let queries = "==== safety ====\nE<> n == 2\nA[] forall (n : int[5,6]) P.gone\nA[] n < 2\n";
    let files = format!("{} {}", scratch.write("m.xta", COUNTER), scratch.write("m.q", queries));
    let id = run(&format!("submit {files} --coordinator {url} --json")).json()["id"].clone();
    for command in [
        format!("check {files} --expect satisfied"),
        format!("check {files} --coordinator {url}"),
        format!("wait {id} --coordinator {url}"),
    ] {
        let run = run(&format!("{command} --json"));
        assert_eq!(verdicts(&run), json!(["unsupported", "satisfied", "unsupported", "not-satisfied"]));
        assert_eq!(
            run.results()[2]["reason"],
            "the query cannot be read: unknown location or variable `gone`"
        );
        run.assert_fails(2, "m.q:3: unknown location or variable `gone`");
    }
    let integrated = run(&format!(
        "integrate {} --component P -q 'E<> gone' -q 'A[] n <= 2' --json",
        scratch.path("m.xta")
    ));
    assert_eq!((integrated.status, verdicts(&integrated)), (Some(2), json!(["unsupported", "preserved"])));
    let hopeless = format!("{} -q 'E<> gone' --coordinator {url}", scratch.path("m.xta"));
    assert_eq!(verdicts(&run(&format!("check {hopeless} --json"))), json!(["unsupported"]));
    run(&format!("submit {hopeless}")).assert_fails(2, "unknown name `gone`");
}

#[test]
fn a_result_that_wraps_is_told_once_wherever_it_is_computed() {
    let scratch = Scratch::new();
    let model = "const int BIG = 2147483647; int[0,1] n = 1; bool hit; clock x;
        process P() { state a, b; init a; trans a -> a { guard BIG + n < 0; assign hit = true; }; } system P;";
    let model = scratch.write("m.xta", model);
    for command in ["check", "check --workers 2", "margin --workers 2"] {
        let run = run(&format!("{command} {model} -q 'E<> P.b' -q 'E<> P.b && hit'"));
        run.assert_fails(0, "m.xta:2: a result does not fit in 32 bits");
        assert_eq!(run.stderr.lines().count(), 1, "{}", run.stderr);
    }
}

#[test]
fn a_file_of_the_wrong_kind_is_called_what_it_is() {
    let scratch = Scratch::new();
    let picture = scratch.write("shot.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR");
    for (arguments, cause) in [
        ("check examples/fischer.q".to_owned(), "this is a query file, not a model"),
        (
            format!("check {}", scratch.write("q.txt", "// all\nA[] true")),
            "this is a query file, not a model",
        ),
        ("inspect examples/campaign.toml".to_owned(), "this is a campaign file, not a model"),
        (format!("margin {picture}"), "this is an image, not a model"),
        (
            format!("check {}", scratch.write("a.out", b"\x7fELF\x02\0\0")),
            "this is a binary file, not a model",
        ),
        ("check examples/sampler.xml examples/handshake.xml".to_owned(), "this is a model, not a query file"),
        (format!("check examples/sampler.xml {picture}"), "this is an image, not a query file"),
        (
            format!("campaign run examples/puri.xta --out {}", scratch.path("out")),
            "this is a model, not a campaign file",
        ),
    ] {
        let run = run(&arguments);
        run.assert_fails(2, cause);
        assert_eq!(run.stderr.lines().count(), 1, "{}", run.stderr);
    }
    assert_eq!(run(&format!("check {} -q 'E<> n == 2'", scratch.write("odd.q", COUNTER))).status, Some(0));
}

#[test]
fn a_dash_is_standard_input() {
    let piped = |arguments: &str, input: &str| {
        let mut child = command(arguments).stdin(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        verdicts(&child.wait_with_output().unwrap().into())
    };
    for format in ["xml", "tck"] {
        let model = run(&format!("generate fischer 2 --format {format}")).stdout;
        assert_eq!(piped("check - -q 'E<> lock == 2' --json", &model), json!(["satisfied"]));
    }
    assert_eq!(piped("check examples/sampler.xml - --json", "E<> unread == 1"), json!(["satisfied"]));
    run("check - -").assert_fails(2, "but not both");
}

#[test]
fn a_campaign_replaces_only_its_own_files_and_says_so_before_it_runs() {
    for name in ["results.json", "results.csv", "table.md", "table.tex", "report.html", "journal.jsonl"] {
        let (scratch, mine) = (Scratch::new(), r#"{"mine": 1}"#);
        scratch.write(name, mine);
        run(&format!("campaign run {} --out {}", scratch.write("c.toml", CAMPAIGN), scratch.path("")))
            .assert_fails(2, name);
        assert_eq!(scratch.read(name), mine);
        assert_eq!(std::fs::read_dir(scratch.file("")).unwrap().count(), 2);
    }
}

#[test]
fn a_coordinator_leaves_other_files_in_its_folder_alone() {
    let scratch = Scratch::new();
    for name in ["url", "lock"] {
        scratch.write(name, "my notes");
    }
    run(&format!("coordinator --listen 127.0.0.1:0 --state {}", scratch.path("")))
        .assert_fails(2, "is not replaced");
    assert_eq!([scratch.read("url"), scratch.read("lock")], ["my notes"; 2]);
}

#[test]
fn a_title_in_windows_1252_is_kept_even_among_utf_8() {
    for title in [&b"\x84Ma\xdf\x93"[..], b"\x84Ma\xc3\x9f\xe2\x80\x9c"] {
        let scratch = Scratch::new();
        let file = scratch.write("c.toml", [b"title = '", title, b"'\n", CAMPAIGN.as_bytes()].concat());
        run(&format!("campaign run {file} --out {}", scratch.path("out")))
            .assert_fails(0, "c.toml:1: this is not UTF-8, and is read as Windows-1252");
        assert!(scratch.read("out/report.html").contains("<h1>„Maß“</h1>"));
    }
}
