//! The job store and a campaign's folder.

use crate::lab::{Kept, Lab, lost, read_json, released};

#[track_caller]
fn assert_whole(file: &str, now: &serde_json::Value) {
    assert_eq!(lost(&read_json(&released("stored").join(file)), now, Kept::Values), [""; 0], "{file}");
}

#[test]
fn finished_jobs_come_back_with_every_value() {
    let lab = Lab::open();
    assert_whole("jobs.json", &lab.run("jobs").json());
    for id in 1..=3 {
        assert_whole(&format!("job-{id}.json"), &lab.run(&format!("wait {id}")).json());
    }
    assert_eq!(lab.run("wait 4").json()["solved"], 7);
    assert_whole("job-4.json", &read_json(&lab.folder.file("job-4/results.json")));
}

#[test]
fn the_store_is_then_one_file_that_takes_the_new_commands() {
    let lab = Lab::open();
    assert!(!lab.folder.has("state/jobs.sqlite-wal"));
    assert_eq!(lab.run("priority 5 3").json()["priority"], 3);
    assert_eq!(lab.run("log 1").json()["log"].as_array().unwrap().len(), 1);
    assert!(lab.run("status 1").json()["elapsed_seconds"].is_null());
    assert_eq!(lab.run("delete 2").status, Some(0));
    assert_eq!(lab.run("jobs").json()["jobs"].as_array().unwrap().len(), 4);
}

#[test]
fn the_unfinished_job_runs() {
    let lab = Lab::open();
    assert_eq!(lab.run("status 5").json()["done"], 0);
    let _worker = lab.worker();
    assert_eq!(lab.run("wait 5").results()[0]["verdict"], "satisfied");
}

#[test]
fn a_campaign_resumes_with_every_run_and_compares_as_equal() {
    let lab = Lab::open();
    let summary = lab.run("campaign run campaign.toml --out campaign").json();
    assert_eq!([&summary["runs"], &summary["resumed"]], [7, 7]);
    let [then, now] = [released("stored/campaign"), lab.folder.file("campaign")];
    let runs = |folder: &std::path::Path| read_json(&folder.join("results.json"))["runs"].take();
    assert_eq!(lost(&runs(&then), &runs(&now), Kept::Values), [""; 0]);
    let comparison = lab.run(&format!("campaign compare '{}' campaign", then.display())).json();
    assert_eq!((&comparison["compared"], &comparison["changes"]), (&7.into(), &serde_json::json!([])));
}
