//! The numbers of queries, `--pick`, and the closing summary.

mod support;

use serde_json::{Value, json};
use support::{ENDLESS, Run, Scratch, cluster_with_jobs, run};

const QUERIES: &str = "// not counted
E<> Logger.polling
a heading

A[] unread <= 1
A[] unread >= 0
A[] unread == 0
Pr[<=10](<> unread == 1)
";

fn sampler(scratch: &Scratch, options: &str) -> Run {
    run(&format!("check examples/sampler.xml {} {options}", scratch.write("m.q", QUERIES)))
}

fn field(run: &Run, name: &str) -> Value {
    run.results().iter().map(|result| result[name].clone()).collect()
}

#[track_caller]
fn assert_ends(run: &Run, end: &str) {
    assert!(run.stdout.ends_with(end), "{}{}", run.stdout, run.stderr);
}

#[test]
fn the_summary_names_what_needs_attention_as_the_option_takes_it() {
    let scratch = Scratch::new();
    let expected = "
6 queries: 2 satisfied, 1 not satisfied (no. 5), 1 not robust (no. 3), 2 unsupported (no. 2,6)
  those that need attention: --pick 2-3,5-6
";
    assert_ends(&sampler(&scratch, ""), expected);
    assert_eq!(field(&sampler(&scratch, "--pick 2-3,5-6 --json"), "number"), json!([2, 3, 5, 6]));
    assert_ends(&sampler(&scratch, "--pick 4 --pick 1,1"), " s\n\n2 queries: 2 satisfied\n");
    assert!(!sampler(&scratch, "--pick 3").stdout.contains("queries:"));
}

#[test]
fn a_picked_query_keeps_its_number_and_the_others_play_no_part() {
    for place in ["", "--workers 2"] {
        let scratch = Scratch::new();
        scratch.write("t-1.xtr", "my notes");
        let found = sampler(&scratch, &format!("--pick 3,5 --trace-xtr {} {place}", scratch.path("t")));
        assert_eq!((found.status, found.stderr.as_str()), (Some(0), ""));
        assert!(
            found.stdout.starts_with("3. A[] unread <= 1\n")
                && found.stdout.contains("\n5. A[] unread == 0\n")
        );
        assert_eq!([2, 3, 5].map(|number| scratch.has(&format!("t-{number}.xtr"))), [false, true, true]);
    }
}

#[test]
fn text_names_a_shared_search_by_number_and_json_by_position() {
    let check = "check examples/sampler.xml -q 'E<> true' -q 'A[] unread <= 1' -q 'A[] unread <= 2' --semantics standard --pick 2-3";
    assert!(run(check).stdout.contains("shared with query 2,"));
    assert_eq!(field(&run(&format!("{check} --json")), "shared_with"), json!([null, 0]));
}

#[test]
fn a_bad_pick_is_refused_with_its_cause() {
    for (pick, cause) in [
        ("3", "there is no query 3, for there are only 2"),
        ("1-99999999999", "there is no query 99999999999"),
        ("0", "numbered from 1"),
        ("2-1", "from the lower number"),
        ("-1", "such as 1,3-5"),
        ("1,,2", "such as 1,3-5"),
        ("first", "such as 1,3-5"),
    ] {
        run(&format!("check examples/sampler.xml --pick {pick}")).assert_fails(2, cause);
    }
}

#[test]
fn margins_and_integrations_are_summed_up_in_their_own_words() {
    let margin = "margin examples/handshake.xml -q 'A[] unread <= 1' -q 'E<> true' -q 'A[] unread == 0'";
    let expected = "3 queries: 1 with a margin, 1 reachable, 1 without a margin (no. 3)\n  those that need attention: --pick 3\n";
    assert_ends(&run(margin), expected);
    assert_ends(
        &run(&format!("{margin} --pick 1,3 --loop-period 1 --clock-tick 1")),
        "2 queries: 2 too tight for the platform (no. 1,3)\n",
    );
    let checks = "--check 'A[] true' --check 'Press.pressing --> Press.open' --check 'A[] Press.open'";
    assert_ends(
        &run(&format!("integrate examples/cell.xml --component Robot,Press {checks} --pick 2-3")),
        "2 queries: 1 satisfied, 1 inconclusive (no. 3)\n  those that need attention: --pick 3\n",
    );
}

#[test]
fn queries_that_a_fault_cuts_off_are_counted() {
    let found = run("check examples/sampler.xml -q 'E<> true' -q 'E<> 1 / unread == 2' -q 'E<> unread == 1'");
    assert_eq!(found.status, Some(2));
    assert_ends(
        &found,
        "3 queries: 1 satisfied, 2 not answered (no. 2-3)\n  those that need attention: --pick 2-3\n",
    );
}

#[test]
fn a_job_keeps_the_numbers() {
    let scratch = Scratch::new();
    let (_cluster, url) = cluster_with_jobs(&scratch);
    let ask = |arguments: &str| run(&format!("{arguments} --coordinator {url}"));
    let queries = "-q 'no query' -q 'E<> true' -q 'E<> false' -q 'A[] n >= 0'";
    ask(&format!("submit {} {queries} --pick 2,4 --time-limit 0.5", scratch.write("m.xta", ENDLESS)));
    let waited = ask("wait 1");
    assert!(
        waited.stdout.starts_with("2. E<> true\n") && waited.stdout.contains("unknown (no. 4)"),
        "{}",
        waited.stdout
    );
    assert_eq!(field(&ask("wait 1 --json"), "number"), json!([2, 4]));
    assert!(ask("status 1").stdout.contains("query 4 is unknown"));
    let job = ask("status 1 --json").json();
    assert_eq!([&job["total"], &job["unknown"][0]["position"], &job["unknown"][0]["number"]], [2, 1, 4]);
}
