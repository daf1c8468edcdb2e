//! Work that outlasts its processes: checkpoints, workers that come and go, and the disk.
#![allow(clippy::unwrap_used)]

mod support;

use serde_json::Value;
use support::{Daemon, ENDLESS, Lab, Run, Scratch, command, eventually, run, worker};

/// A second or so of work, in which each state has a known number of successors.
const GRID: &str = "int[0, 1000] a, b; process P() { state s; init s;
    trans s -> s { guard a < 1000; assign a++; }, s -> s { guard b < 1000; assign b++; }; } system P;";

fn grid(scratch: &Scratch) -> String {
    format!("{} -q 'E<> false' --semantics standard", scratch.write("grid.xta", GRID))
}

/// Every state is there, and none has been expanded twice.
#[track_caller]
fn assert_whole(run: &Run) -> Value {
    let result = run.results().remove(0);
    let counts = ["discrete_states", "stored_states", "generated_states"].map(|count| result[count].clone());
    assert_eq!(counts, [1001 * 1001, 1001 * 1001, 1 + 2 * 1000 * 1001], "{}", run.stderr);
    result
}

fn has_checkpoints(scratch: &Scratch, folder: &str) -> bool {
    let mut checks = scratch.file(folder).read_dir().into_iter().flatten();
    checks.any(|check| {
        check
            .unwrap()
            .path()
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .any(|file| file.path().extension().is_some_and(|kind| kind == "manifest"))
    })
}

#[test]
fn a_local_check_goes_on_after_a_kill_and_after_sigterm() {
    let scratch = Scratch::new();
    let check = format!("check {} --json --checkpoint {}", grid(&scratch), scratch.path("kept"));
    Daemon::start(&format!("{check} --threads 2 --checkpoint-every 30ms")).await_log("wrote a checkpoint");

    let mut second = Daemon::start(&format!("{check} --threads 1"));
    second.await_log("resumed");
    second.signal("TERM");
    second.await_log("interrupted at a checkpoint");
    assert_eq!(second.0.wait().unwrap().code(), Some(130));

    let last = run(&format!("{check} --workers 3"));
    assert!(last.stderr.contains("states from a checkpoint"), "{}", last.stderr);
    assert_whole(&last);
    assert!(!has_checkpoints(&scratch, "kept"));
}

#[test]
fn a_check_that_runs_out_of_time_goes_on_from_there() {
    for place in ["", "--workers 2"] {
        let scratch = Scratch::new();
        let (model, kept) = (scratch.write("endless.xta", ENDLESS), scratch.path("kept"));
        let check = format!("check {model} -q 'A[] n >= 0' --checkpoint {kept} --threads 1 {place}");
        assert_eq!(run(&format!("{check} --time-limit 3s")).status, Some(3));
        Daemon::start(&check).await_log("states from a checkpoint");
    }
}

#[test]
fn a_folder_that_cannot_be_written_to_is_refused_at_once() {
    for option in ["--checkpoint", "--spill"] {
        run(&format!("check examples/sampler.xml {option} /dev/null/x"))
            .assert_fails(2, "/dev/null/x: cannot write");
    }
}

#[test]
fn a_job_whose_every_process_is_killed_goes_on_with_other_workers() {
    for is_shared in [false, true] {
        let shared = Scratch::new();
        let option = if is_shared { format!("--shared {}", shared.path("kept")) } else { String::new() };
        let mut lab = Lab::new(&format!("--checkpoint-every 30ms {option}"));
        let workers = [worker(&lab.address), worker(&lab.address)];
        let id = lab.submit(&format!("{} --use-workers 2", grid(&lab.scratch)));
        assert!(eventually(|| lab.status(&id)["last_checkpoint"].is_string()));
        lab.coordinator = None;
        drop(workers);
        assert_eq!(
            [has_checkpoints(&lab.scratch, "state/checkpoints"), has_checkpoints(&shared, "kept")],
            [!is_shared, is_shared]
        );

        lab.options = lab.options.replace("30ms", "1h");
        lab.restart();
        let _worker = worker(&lab.address);
        assert_whole(&lab.run(&format!("wait {id} --json")));
        assert!(
            lab.log(&id).contains("states from a checkpoint") && lab.status(&id)["restarts"] == 1,
            "{}",
            lab.log(&id)
        );
        assert!(eventually(
            || !has_checkpoints(&lab.scratch, "state/checkpoints") && !has_checkpoints(&shared, "kept")
        ));
    }
}

#[test]
fn a_worker_that_joins_gets_shards_and_one_that_drains_hands_them_on() {
    let lab = Lab::new("");
    let mut first = worker(&lab.address);
    let id = lab.submit(&lab.endless());
    let stored = || lab.status(&id)["progress"]["stored_states"].as_u64();
    assert!(eventually(|| stored() > Some(0)));
    let _second = worker(&lab.address);
    assert!(eventually(|| lab.status(&id)["workers"] == 2 && lab.log(&id).contains("resumed")));
    first.signal("TERM");
    assert!(first.0.wait().unwrap().success());
    assert!(eventually(|| lab.log(&id).matches("resumed").count() == 2));
    let status = lab.status(&id);
    assert_eq!([&status["workers"], &status["restarts"]], [1, 0], "{}", lab.log(&id));
}

#[test]
fn a_check_whose_client_waits_is_handed_on_too_even_without_a_state_folder() {
    let (scratch, (_coordinator, url)) = (Scratch::new(), support::coordinator());
    let (mut leaver, _stayer) = (worker(&url), worker(&url));
    let client = command(&format!("check {} --json --coordinator {url}", grid(&scratch))).spawn().unwrap();
    leaver.await_log("opened");
    leaver.signal("TERM");
    let run = Run::from(client.wait_with_output().unwrap());
    assert_eq!(assert_whole(&run)["workers"].as_array().unwrap().len(), 1);
    assert!(!run.stderr.contains("lost"), "{}", run.stderr);
}

#[test]
fn a_check_that_has_run_out_of_time_goes_on_unless_it_is_to_be_fresh() {
    let lab = Lab::new("--checkpoint-every 20ms");
    let _worker = worker(&lab.address);
    let resumes = |option| {
        lab.run(&format!("check {} --time-limit 400ms {option}", lab.endless())).stderr.contains("resumed")
    };
    assert_eq!(["--fresh", "", "--fresh", ""].map(resumes), [false, false, false, true]);
    assert!(eventually(|| lab.scratch.file("state/checkpoints").read_dir().unwrap().count() == 1));
}

#[test]
fn a_coordinator_that_is_stopped_leaves_a_checkpoint_and_one_file_of_jobs() {
    let mut lab = Lab::new("");
    let _worker = worker(&lab.address);
    let id = lab.submit(&lab.endless());
    assert!(eventually(|| lab.status(&id)["progress"].is_object()));
    let mut coordinator = lab.coordinator.take().unwrap();
    coordinator.signal("TERM");
    assert!(coordinator.0.wait().unwrap().success());
    for file in ["jobs.sqlite-wal", "jobs.sqlite-journal"] {
        let _ = std::fs::remove_file(lab.scratch.file("state").join(file));
    }
    lab.restart();
    assert!(eventually(|| lab.log(&id).contains("resumed")));
    assert_eq!(lab.status(&id)["restarts"], 0);
}

#[test]
fn at_its_memory_limit_a_search_goes_on_on_disk() {
    let scratch = Scratch::new();
    let model = scratch.write("ring.xml", run("generate fddi 44").stdout);
    let check = format!("check {model} -q 'E<> false' --semantics standard --threads 1 --json");
    let counts = |options: &str| {
        let result = run(&format!("{check} {options}")).results().remove(0);
        ["verdict", "discrete_states", "stored_states"].map(|field| result[field].clone())
    };
    let plain = counts("");
    assert_eq!(counts("--memory-limit 64MiB")[0], "unknown");
    for place in ["", "--workers 1"] {
        assert_eq!(counts(&format!("--memory-limit 64MiB --spill {} {place}", scratch.path("spill"))), plain);
    }
}

#[test]
fn a_job_whose_checkpoint_does_not_fit_its_workers_waits_for_more() {
    let lab = Lab::new("");
    let mut roomy = [worker(&lab.address), worker(&lab.address)];
    let model = lab.scratch.write("ring.xml", run("generate fddi 200").stdout);
    let id = lab.submit(&format!("{model} -q 'E<> false' --semantics standard"));
    assert!(eventually(|| lab.status(&id)["progress"]["bytes"].as_u64() > Some(64 << 20)));
    roomy.iter().for_each(|worker| worker.signal("TERM"));
    roomy.iter_mut().for_each(|worker| _ = worker.0.wait());
    let _cramped = worker(&format!("{} --memory-limit 64MiB", lab.address));
    assert!(eventually(|| lab.log(&id).contains("does not fit the memory")), "{}", lab.log(&id));
    assert_eq!(lab.status(&id)["done"], 0);
}

#[test]
fn a_newcomer_that_cannot_be_reached_is_done_without() {
    let lab = Lab::new("--max-tries 2");
    let _worker = worker(&lab.address);
    let id = lab.submit(&lab.endless());
    assert!(eventually(|| lab.status(&id)["progress"].is_object()));
    let _newcomer = worker(&format!("{} --advertise {}", lab.address, support::lasting_address()));
    assert!(eventually(|| lab.log(&id).contains("resumed")));
    std::thread::sleep(std::time::Duration::from_secs(4));
    let status = lab.status(&id);
    assert_eq!([&status["workers"], &status["restarts"]], [1, 1], "{}", lab.log(&id));
}

#[test]
fn a_newcomer_with_too_little_memory_is_done_without() {
    let lab = Lab::new("");
    let _worker = worker(&lab.address);
    let model = lab.scratch.write("ring.xml", run("generate fddi 200").stdout);
    let id = lab.submit(&format!("{model} -q 'E<> false' --semantics standard"));
    assert!(eventually(|| lab.status(&id)["progress"].is_object()));
    let _newcomer = worker(&format!("{} --memory-limit 48MiB", lab.address));
    let log = || lab.log(&id);
    let goes_on = || log().split_once("too little memory").is_some_and(|(_, rest)| rest.contains("resumed"));
    assert!(eventually(goes_on), "{}", log());
    let status = lab.status(&id);
    assert_eq!([&status["workers"], &status["restarts"], &status["done"]], [1, 0, 0], "{}", log());
}

#[test]
fn a_worker_keeps_to_its_own_memory_limit() {
    let (scratch, (_coordinator, url)) = (Scratch::new(), support::coordinator());
    let _worker = worker(&format!("{url} --memory-limit 48MiB"));
    let check =
        run(&format!("check {} -q 'A[] n >= 0' --coordinator {url}", scratch.write("endless.xta", ENDLESS)));
    assert!(check.status == Some(3) && check.stdout.contains("48.0 MiB"), "{}", check.stdout);
}
