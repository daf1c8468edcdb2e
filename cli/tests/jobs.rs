//! Jobs on a standing cluster, with real processes.
#![allow(clippy::unwrap_used)]

mod support;

use serde_json::{Value, json};
use support::{Daemon, Lab, Run, command, eventually, run, script, worker};

const FISCHER: &str = "[[runs]]\ngenerate = \"fischer\"\nsizes = \"2..4\"\n";

impl Lab {
    /// A campaign whose runs each wait for a file named `open`.
    fn gated(&self) -> String {
        let wait =
            format!("until [ -e {:?} ]; do sleep 0.05; done; echo holds not", self.scratch.file("open"));
        self.scratch.write("gated.toml", format!("{FISCHER}tools = 'gated'\n{}", script("gated", &wait)))
    }

    fn busy_slots(&self) -> Value {
        self.run("workers --json").json()["workers"][0]["busy_slots"].clone()
    }
}

#[test]
fn a_job_gives_what_the_same_check_gives_here() {
    let lab = Lab::new("");
    let _worker = worker(&lab.address);
    let id = lab.submit("examples/sampler.xml --trace");
    let (waited, here) =
        (lab.run(&format!("wait {id}")), run("check examples/sampler.xml --trace --workers 1 --threads 1"));
    assert_eq!((waited.status, waited.timeless()), (Some(0), here.timeless()));
    assert_eq!(lab.run(&format!("wait {id} --expect satisfied")).status, Some(1));
    let listed = lab.run("jobs").stdout;
    assert!(listed.contains("done   2/2") && listed.contains("examples/sampler.xml"), "{listed}");
}

#[test]
fn an_acknowledged_job_survives_a_kill_and_its_key_stays_taken() {
    let mut lab = Lab::new("");
    let submission = "check examples/handshake.xml --key monday";
    let id = lab.submit(submission);
    lab.restart();
    assert_eq!(lab.submit(submission), id);
    lab.run("submit examples/sampler.xml --key monday").assert_fails(2, "is another job");
    assert_eq!(lab.run("jobs --json").json()["jobs"].as_array().unwrap().len(), 1);

    let waiting = command(&format!("wait {id} --json --coordinator {}", lab.address)).spawn().unwrap();
    lab.restart();
    let _worker = worker(&lab.address);
    let first = Run::from(waiting.wait_with_output().unwrap());
    assert_eq!(first.results()[0]["verdict"], "satisfied");
    lab.restart();
    assert_eq!(lab.run(&format!("wait {id} --json")).stdout, first.stdout);
}

#[test]
fn a_running_job_shows_its_progress_and_can_be_cancelled() {
    let lab = Lab::new("");
    let mut worker = worker(&lab.address);
    let id = lab.submit(&lab.endless());
    assert!(eventually(|| lab.status(&id)["progress"]["stored_states"].as_u64() > Some(0)));
    assert_eq!(lab.run(&format!("cancel {id} --json")).json()["state"], "cancelled");
    assert!(worker.await_log("closed").contains(&format!("id=\"{id}\"")));
    lab.run(&format!("wait {id}")).assert_fails(3, "was cancelled");
    lab.run("status 99").assert_fails(2, "there is no job 99");
}

#[test]
fn a_fault_in_the_model_fails_the_job_with_its_trace() {
    let lab = Lab::new("");
    let _worker = worker(&lab.address);
    let id = lab.submit("examples/sampler.xml -q 'E<> true' -q 'A[] 1 / (1 - unread) > 0'");
    let waited = lab.run(&format!("wait {id}"));
    waited.assert_fails(2, "the error strikes here");
    assert!(waited.stdout.starts_with("1. E<> true"));
    assert_eq!(lab.status(&id)["state"], "failed");
}

#[test]
fn a_job_that_keeps_losing_workers_fails() {
    let lab = Lab::new("--max-tries 2");
    let id = lab.submit(&lab.endless());
    (0..2).for_each(|_| {
        _ = Daemon::start(&format!("worker --threads 1 --coordinator {}", lab.address)).await_log("opened")
    });
    lab.run(&format!("wait {id}")).assert_fails(4, "giving up after 2 tries");
}

#[test]
fn a_frozen_worker_is_noticed_and_its_work_is_redone() {
    let lab = Lab::new("--heartbeat-timeout 1s");
    let frozen = worker(&lab.address);
    frozen.signal("STOP");
    let id = lab.submit("examples/handshake.xml");
    let _healthy = worker(&lab.address);
    assert_eq!(lab.run(&format!("wait {id} --expect satisfied")).status, Some(0));
    frozen.signal("CONT");
    assert_eq!(lab.run("workers --at-least 2").status, Some(0));
}

#[test]
fn a_full_queue_and_a_coordinator_without_a_store_refuse_jobs() {
    let lab = Lab::new("--max-queue 1");
    lab.submit("examples/sampler.xml");
    lab.run("submit examples/sampler.xml").assert_fails(4, "the queue is full");
    lab.run(&format!("submit campaign {}", lab.gated())).assert_fails(4, "--allow-commands");
    let (_coordinator, url) = support::coordinator();
    run(&format!("submit examples/sampler.xml --coordinator {url}")).assert_fails(4, "--state");
}

#[test]
fn a_submitted_campaign_has_the_report_of_one_that_is_run() {
    let lab = Lab::new("");
    let _worker = worker(&lab.address);
    let growing = "[[runs]]\ngenerate = \"csma\"\nsizes = [2, 40, 41]\ngrow = true\nmemory_limit = \"40MiB\"";
    let id = lab.submit(&format!("campaign {}", lab.scratch.write("c.toml", format!("{FISCHER}{growing}"))));
    assert_eq!(lab.run(&format!("wait {id} --out {}", lab.scratch.path("job"))).status, Some(0));
    run(&format!("campaign run {} --out {}", lab.scratch.path("c.toml"), lab.scratch.path("here")));
    let [job, here] = ["job", "here"].map(|folder| {
        let results: Value =
            serde_json::from_str(&lab.scratch.read(&format!("{folder}/results.json"))).unwrap();
        let essentials =
            |run: &Value| json!([run["id"], run["status"], run["verdict"], run["discrete_states"]]);
        results["runs"].as_array().unwrap().iter().map(essentials).collect::<Vec<_>>()
    });
    assert_eq!((job.len(), job), (5, here));
}

#[test]
fn a_long_campaign_holds_up_neither_a_check_nor_another_owner() {
    let lab = Lab::new("");
    let _worker = worker(&format!("{} --allow-commands", lab.address));
    let slow =
        format!("repetitions = 1000\n{FISCHER}tools = 'slow'\n{}", script("slow", "sleep 0.05; echo holds"));
    let long = lab.submit(&format!("campaign {}", lab.scratch.write("long.toml", slow)));
    let short =
        format!("submit campaign {} --coordinator {}", lab.scratch.write("short.toml", FISCHER), lab.address);
    let short = Run::from(command(&short).env("DRIFTZONE_OWNER", "someone else").output().unwrap());
    assert_eq!(lab.run(&format!("wait {} --out {}", short.stdout, lab.scratch.path("out"))).status, Some(0));
    assert_eq!(lab.run(&format!("wait {}", lab.submit("examples/sampler.xml"))).status, Some(0));
    assert_eq!(lab.status(&long)["state"], "running");
}

#[test]
fn after_sigterm_a_worker_finishes_its_run_and_takes_no_other() {
    let lab = Lab::new("");
    let mut worker = worker(&format!("{} --allow-commands", lab.address));
    let id = lab.submit(&format!("campaign {}", lab.gated()));
    assert!(eventually(|| lab.busy_slots() == 1));
    worker.signal("TERM");
    assert!(eventually(|| lab.busy_slots().is_null()));
    lab.scratch.write("open", "");
    assert!(worker.0.wait().unwrap().success());
    assert!(eventually(|| lab.status(&id)["done"] == 1));
}

#[test]
fn after_sigterm_a_coordinator_saves_what_is_under_way_and_leaves_the_rest_to_the_next() {
    let mut lab = Lab::new("");
    let worker = worker(&format!("{} --allow-commands", lab.address));
    let id = lab.submit(&format!("campaign {}", lab.gated()));
    assert!(eventually(|| lab.busy_slots() == 1));
    let mut coordinator = lab.coordinator.take().unwrap();
    coordinator.signal("TERM");
    coordinator.await_log("draining");
    lab.run("check examples/sampler.xml").assert_fails(4, "shutting down");
    lab.scratch.write("open", "");
    assert!(coordinator.0.wait().unwrap().success());
    drop(worker);
    lab.restart();
    assert_eq!((&lab.status(&id)["done"], &lab.status(&id)["total"]), (&json!(1), &json!(3)));
}
