//! The `integrate` command on the production cell: here, as a job and in a campaign.

mod support;

use serde_json::json;
use support::{Scratch, coordinator_at, example, lasting_address, run, worker};

#[test]
fn the_examples_are_what_the_generator_writes() {
    for family in ["cell", "cell-deadline"] {
        assert_eq!(run(&format!("generate {family} 2")).stdout, example(&format!("{family}.xml")));
    }
}

#[test]
fn the_cell_preserves_its_robot_in_both_formats() {
    let scratch = Scratch::new();
    for model in [
        "examples/cell.xml".to_owned(),
        scratch.write("cell.tck", run("generate cell 3 --format tck").stdout),
    ] {
        for component in ["Robot", "Robot,Press"] {
            let result =
                run(&format!("integrate {model} --component {component} --json")).results().remove(0);
            assert_eq!((&result["verdict"], &result["clause"]), (&json!("preserved"), &json!(null)));
        }
    }
}

#[test]
fn a_deadline_on_the_press_breaks_stability_and_both_runs_are_shown() {
    let command = "integrate examples/cell-deadline.xml --component Robot";
    let text = run(&format!("{command} --expect preserved"));
    assert_eq!(text.status, Some(1));
    for part in [
        "NOT PRESERVED: stability fails",
        "no time at which Press: done -> open",
        "press_time = 26",
        "the component alone",
        "τ",
    ] {
        assert!(text.stdout.contains(part), "{part}\n{}", text.stdout);
    }

    let result = run(&format!("{command} --json")).results().remove(0);
    let own = result["component_trace"]["steps"].as_array().expect("steps");
    assert!(
        own.iter()
            .flat_map(|step| step["edges"].as_array().expect("edges"))
            .all(|edge| edge["process"] == "Robot")
    );
    let last = own.last().expect("a step");
    assert_eq!(
        (&last["time"], &last["clocks"]),
        (&result["parting"]["time"], &json!({ "held": "28", "robot_time": "10" }))
    );
    assert_eq!(
        (&result["trace"]["ending"], &result["parting"]["locations"]["Press"]),
        (&json!("deadlock"), &json!("done"))
    );
}

#[test]
fn a_partial_check_fails_only_where_the_deadlock_concerns_it() {
    let responses = "--response 'Robot.dropping --> Robot.idle' --response 'Robot.fetching --> Robot.idle'";
    let results =
        run(&format!("integrate examples/cell-deadline.xml --component Robot {responses} --json")).results();
    assert_eq!([&results[0]["verdict"], &results[1]["verdict"]], ["preserved", "not-preserved"]);
}

#[test]
fn a_query_is_concluded_only_if_it_holds_alone_and_is_preserved() {
    let check = |model: &str, query: &str| {
        run(&format!(
            "integrate examples/{model}.xml --component Robot --check '{query}' --expect satisfied --trace"
        ))
    };
    let concluded = check("cell", "Robot.fetching --> Robot.idle");
    assert!(
        concluded.status == Some(0)
            && concluded.stdout.contains("whole system     satisfied by every run in which time diverges"),
        "{}",
        concluded.stdout
    );
    for (unproved, sign) in [
        (check("cell-deadline", "A[] not deadlock"), "NOT PRESERVED"),
        (check("cell", "A[] Robot.loading imply held < 14"), "trace of the component alone"),
    ] {
        assert!(
            unproved.status == Some(3)
                && unproved.stdout.contains("nothing follows")
                && unproved.stdout.contains(sign),
            "{}",
            unproved.stdout
        );
    }
    check("cell", "E<> Robot.idle").assert_fails(2, "only linear-time properties");
    run("integrate examples/fischer.xta --component 'P(1)'").assert_fails(2, "P(1) shares the variable");
}

#[test]
fn an_integration_can_be_a_job() {
    let (scratch, url) = (Scratch::new(), lasting_address());
    let _cluster = [coordinator_at(&format!("{url} --state {}", scratch.path("state"))), worker(&url)];
    let question = "integrate examples/cell-deadline.xml --component Robot --check 'A[] not deadlock'";
    let job = run(&format!("submit {question} --coordinator {url} --json")).json();
    assert_eq!(job["kind"], "integrate");
    let waited = run(&format!("wait {} --coordinator {url}", job["id"])).timeless();
    assert_eq!(waited.replace(" on 1 worker", ""), run(question).timeless());
    run(&format!("submit integrate examples/fischer.xta --component 'P(1)' --coordinator {url}"))
        .assert_fails(2, "shares the variable");
}

#[test]
fn a_campaign_sets_incremental_runs_beside_direct_ones() {
    let scratch = Scratch::new();
    let group = |rest: &str| {
        format!("[[runs]]\ngenerate = 'cell-deadline'\nsizes = 2\ncomponent = 'Robot'\n{rest}\n")
    };
    let file = [
        "kind = 'integrate'\nexpect = 'not-preserved'",
        "kind = 'integrate'\nresponses = 'Robot.dropping --> Robot.idle'\nexpect = 'preserved'",
        "kind = ['check', 'integrate']\nsemantics = 'standard'\nqueries = 'A[] not deadlock'",
    ];
    let finished = run(&format!(
        "campaign run {} --out {}",
        scratch.write("c.toml", file.map(group).concat()),
        scratch.path("out")
    ));
    assert_eq!(finished.status, Some(0), "{}{}", finished.stdout, finished.stderr);
    let misspelt = scratch.write("e.toml", group(file[0]).replace("Robot", "Robto"));
    run(&format!("campaign run {misspelt} --out {}", scratch.path("other")))
        .assert_fails(2, "e.toml:4: on cell-deadline-2: there is no process `Robto`");
    let table = scratch.read("out/table.md");
    assert!(
        ["every linear-time property", "(not-preserved)", "(preserved)", "(inconclusive)", "(no)"]
            .iter()
            .all(|part| table.contains(part)),
        "{table}"
    );
    run(&format!("campaign run {} --out {}", scratch.write("d.toml", group("")), scratch.path("other")))
        .assert_fails(2, "d.toml:1: `component`");
}
