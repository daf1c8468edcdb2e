//! What an operator sees of a cluster, and does to it.
#![allow(clippy::unwrap_used)]

mod support;

use serde_json::{Value, json};
use support::{Daemon, Lab, Run, command, eventually, http_get, run, worker};

fn is_searching(lab: &Lab, id: &str) -> bool {
    lab.status(id)["progress"].is_object()
}

#[test]
fn status_tells_why_a_result_is_unknown_and_the_log_what_has_happened() {
    let lab = Lab::new("");
    let _worker = worker(&lab.address);
    let id = lab.submit(&format!("{} -q 'E<> n == 1' --time-limit 200ms", lab.endless()));
    assert_eq!(lab.run(&format!("wait {id}")).status, Some(3));
    let (status, text) = (lab.status(&id), lab.run(&format!("status {id}")).stdout);
    assert_eq!(
        status["unknown"],
        json!([{ "position": 0, "number": 1, "reason": "the time limit of 200ms was reached" }])
    );
    for sign in ["elapsed, 1 worker, 0 restarts\n", "\n  query 1 is unknown: the time limit"] {
        assert!(text.contains(sign), "{text}");
    }
    let log = lab.log(&id);
    let mut lines: Vec<_> = log.lines().map(|line| line.split_once("  ").unwrap().1).collect();
    // So short a limit may pass before the last checkpoint is taken.
    lines.retain(|line| !line.starts_with("wrote a checkpoint"));
    assert!(matches!(lines[..], [_, "running: workers 1, threads 1", "done"]), "{log}");
}

#[test]
fn a_job_waits_for_slots_and_a_higher_priority_takes_them_without_loss() {
    let lab = Lab::new("");
    let _worker = worker(&lab.address);
    let long = lab.submit(&lab.endless());
    assert!(eventually(|| is_searching(&lab, &long)));
    let listed = &lab.run("workers --json").json()["workers"][0];
    assert!(listed["busy_slots"] == 1 && listed["memory_bytes"].as_u64() > Some(1 << 20), "{listed}");

    let urgent = lab.submit("examples/sampler.xml --priority 1");
    assert_eq!(lab.run(&format!("wait {urgent}")).status, Some(0));
    assert!(eventually(|| lab.log(&long).contains("resumed")));

    let late = lab.submit("examples/handshake.xml");
    assert!(eventually(|| lab.status(&late)["message"] == "waiting for slots"));
    assert_eq!(lab.run(&format!("priority {late} 5 --json")).json()["priority"], 5);
    assert_eq!(lab.run(&format!("wait {late}")).status, Some(0));
    assert_eq!(lab.status(&long)["restarts"], 0);
}

#[test]
fn a_job_keeps_its_place_through_a_handover() {
    let lab = Lab::new("");
    let [leaver, _stayer] = [worker(&lab.address), worker(&lab.address)];
    let long = lab.submit(&lab.endless());
    assert!(eventually(|| is_searching(&lab, &long)));
    let next = lab.submit("examples/sampler.xml");
    assert!(eventually(|| lab.status(&next)["message"] == "waiting for slots"));
    leaver.signal("TERM");
    assert!(eventually(|| lab.log(&long).contains("resumed")));
    assert_eq!((&lab.status(&next)["state"], &lab.status(&next)["done"]), (&json!("queued"), &json!(0)));
}

#[test]
fn another_owner_gets_a_turn() {
    let lab = Lab::new("--turn 300ms");
    let _worker = worker(&lab.address);
    let long = lab.submit(&lab.endless());
    assert!(eventually(|| is_searching(&lab, &long)));
    let mut submission = command(&format!("submit examples/sampler.xml --coordinator {}", lab.address));
    let other = Run::from(submission.env("DRIFTZONE_OWNER", "someone else").output().unwrap()).stdout;
    assert_eq!(lab.run(&format!("wait {other}")).status, Some(0));
    assert!(lab.log(&long).contains("giving another owner a turn"));
}

#[test]
fn a_job_that_was_queued_first_gets_all_the_workers() {
    let lab = Lab::new("");
    let id = lab.submit(&lab.endless());
    let _workers =
        [(); 3].map(|()| Daemon::start(&format!("worker --threads 1 --coordinator {}", lab.address)));
    assert!(eventually(|| lab.status(&id)["workers"] == 3));
}

#[test]
fn a_cancelled_job_leaves_checkpoints_for_its_like_until_they_are_deleted() {
    let lab = Lab::new("--checkpoint-every 50ms");
    let _worker = worker(&lab.address);
    let first = lab.submit(&lab.endless());
    assert!(eventually(|| lab.log(&first).matches("wrote a checkpoint").count() > 1));
    lab.run(&format!("delete {first}")).assert_fails(2, "cancel it first");
    let deleted =
        |what: &str| lab.run(&format!("delete {what} --json")).json()["checkpoint_bytes"].as_u64().unwrap();
    assert_eq!(deleted("--checkpoints"), 0);

    lab.run(&format!("cancel {first}"));
    let second = lab.submit(&lab.endless());
    assert!(eventually(|| lab.log(&second).contains("resumed")));
    assert_eq!(deleted(&first), 0, "the second needs them");
    lab.run(&format!("status {first}")).assert_fails(2, "there is no job");
    lab.run(&format!("cancel {second}"));
    assert!(eventually(|| deleted(&format!("{second} --checkpoints")) > 0));
    assert_eq!(lab.scratch.file("state/checkpoints").read_dir().unwrap().count(), 0);
    assert_eq!(lab.status(&second)["last_checkpoint"], Value::Null);
}

#[test]
fn a_job_under_which_the_coordinator_keeps_ending_fails() {
    let mut lab = Lab::new("--max-tries 2");
    let _worker = worker(&lab.address);
    let id = lab.submit(&lab.endless());
    for _ in 0..2 {
        assert!(eventually(|| is_searching(&lab, &id)));
        lab.restart();
    }
    lab.run(&format!("wait {id}")).assert_fails(4, "the coordinator ended 2 times");
}

#[test]
fn the_pages_need_the_token_and_a_refusal_is_logged() {
    let secret = support::Scratch::new();
    let mut lab = Lab::new(&format!("--token-file {}", secret.write("token", "sesame")));
    let status = |headers| http_get(&lab.address, "/", headers)[9..12].to_owned();
    // The second is `anyone:sesame`.
    let tries = ["", "Authorization: Basic YW55b25lOnNlc2FtZQ==\r\n", "Authorization: Bearer sesame\r\n"];
    assert_eq!(tries.map(status), ["401", "200", "200"]);
    run(&format!("jobs --coordinator {} --token-file {}", lab.address, secret.write("wrong", "x")))
        .assert_fails(4, "wrong");
    assert!(lab.coordinator.as_mut().unwrap().await_log("refused a caller").contains("127.0.0.1"));
}

#[test]
fn without_a_token_no_other_web_site_can_use_a_browser_against_the_cluster() {
    let lab = Lab::new("");
    let status = |path, host| http_get(&lab.address, path, &format!("Host: {host}\r\n"))[9..12].to_owned();
    assert_eq!([status("/", "localhost:1"), status("/", "elsewhere.example")], ["200", "403"]);
    assert_eq!(
        [status("/jobs/7", "[::1]"), status("/driftzone.v1.Coordinator/Cancel", "localhost")],
        ["404"; 2]
    );
}

#[test]
fn a_coordinator_that_is_out_of_open_files_says_so_and_recovers() {
    let address = support::lasting_address();
    let mut confined = std::process::Command::new("sh");
    confined.args([
        "-c",
        "ulimit -n 32 && exec \"$0\" coordinator --listen $1",
        env!("CARGO_BIN_EXE_driftzone"),
        &address,
    ]);
    let mut coordinator = Daemon(
        confined.stdout(std::process::Stdio::null()).stderr(std::process::Stdio::piped()).spawn().unwrap(),
    );
    coordinator.await_log("listening");
    let connections: Vec<_> = (0..40).map(|_| std::net::TcpStream::connect(&address).unwrap()).collect();
    assert!(coordinator.await_log("cannot accept").contains("limit_on_open_files=32"));
    drop(connections);
    assert_eq!(run(&format!("workers --coordinator {address}")).status, Some(0));
}
