//! Flags, variables, exit statuses and JSON.

use serde_json::Value;

use crate::lab::{Kept, Lab, lost, released};
use crate::support::{eventually, run};

/// Each line has a command with flags and their values, after the `$VARIABLES` that it reads.
#[test]
fn every_flag_and_variable_is_still_taken() {
    run("check --no-such-flag --help").assert_fails(2, "unexpected argument");
    run("check --order sideways --help").assert_fails(2, "invalid value");
    for line in std::fs::read_to_string(released("flags.txt")).unwrap().lines() {
        let (variables, arguments): (Vec<_>, Vec<_>) =
            line.split(' ').partition(|word| word.starts_with('$'));
        let help = run(&format!("{} --help", arguments.join(" ")));
        assert_eq!(help.status, Some(0), "{line}: {}", help.stderr);
        for variable in variables {
            assert!(help.stdout.contains(&format!(" {}=", &variable[1..])), "{variable} in {line}");
        }
    }
}

/// Between them, the commands have every field that the release could print.
#[test]
fn every_json_field_is_still_printed() {
    let lab = Lab::open();
    let _worker = lab.worker();
    for line in std::fs::read_to_string(released("transcript.jsonl")).unwrap().lines() {
        let then: Value = serde_json::from_str(line).unwrap();
        let arguments = then["arguments"].as_str().unwrap();
        let missing = || {
            let now = lab.run(arguments);
            assert_eq!(now.status.map(i64::from), then["status"].as_i64(), "{arguments}: {}", now.stderr);
            lost(&then["output"], &now.json(), Kept::Fields)
        };
        if arguments.starts_with("status") {
            // A job has progress only once it runs.
            eventually(|| missing().is_empty());
        }
        assert_eq!(missing(), [""; 0], "{arguments}");
    }
}
