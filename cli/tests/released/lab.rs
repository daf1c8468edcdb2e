//! A copy of the release's files to work on, and comparisons with what it printed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::{Daemon, Run, Scratch, command, coordinator_at, lasting_address, worker};

pub fn released(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/3c60204").join(name)
}

pub fn read_json(file: &Path) -> Value {
    serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap()
}

/// The stored files and the models in one folder, and a coordinator on the stored jobs.
pub struct Lab {
    _coordinator: Daemon,
    address: String,
    pub folder: Scratch,
}

impl Lab {
    pub fn open() -> Self {
        let (folder, address) = (Scratch::new(), lasting_address());
        ["stored", "models"].into_iter().for_each(|part| copy(&released(part), &folder.file("")));
        let coordinator = coordinator_at(&format!("{address} --state {}", folder.path("state")));
        Self { _coordinator: coordinator, address, folder }
    }

    pub fn worker(&self) -> Daemon {
        worker(&self.address)
    }

    /// In that folder, with that coordinator, and with `--json`.
    pub fn run(&self, arguments: &str) -> Run {
        let mut command = command(&format!("{arguments} --json"));
        command.current_dir(self.folder.file("")).env("DRIFTZONE_COORDINATOR", &self.address);
        command.output().unwrap().into()
    }
}

fn copy(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy(&entry.path(), &to.join(entry.file_name()));
        } else {
            std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

/// How much of some JSON has to stay.
#[derive(Clone, Copy, PartialEq)]
pub enum Kept {
    /// Each value, in its place.
    Values,
    /// Each field, with its type; and the answers themselves.
    Fields,
}

/// What `old` has and `new` lacks. It may have more.
pub fn lost(old: &Value, new: &Value, kept: Kept) -> Vec<String> {
    let [old, new] = [old, new].map(|value| BTreeSet::from_iter(facts("", value, kept)));
    old.difference(&new).cloned().collect()
}

fn facts(path: &str, value: &Value, kept: Kept) -> Vec<String> {
    let is_answer = path.ends_with("verdict") || path.ends_with(".margin");
    let mut found = match value {
        Value::Object(fields) => {
            fields.iter().flat_map(|(name, field)| facts(&format!("{path}.{name}"), field, kept)).collect()
        }
        Value::Array(items) => {
            let place =
                |index| if kept == Kept::Values { format!("{path}[{index}]") } else { format!("{path}[]") };
            items.iter().enumerate().flat_map(|(index, item)| facts(&place(index), item, kept)).collect()
        }
        _ if kept == Kept::Values || is_answer => vec![format!("{path} = {value}")],
        Value::Null => Vec::new(),
        Value::Bool(_) => vec![format!("{path} is a truth value")],
        Value::Number(_) => vec![format!("{path} is a number")],
        Value::String(_) => vec![format!("{path} is text")],
    };
    found.push(path.to_owned());
    found
}

#[test]
fn a_lost_field_type_answer_or_value_is_noticed() {
    let old = serde_json::json!({ "a": [1, 2], "b": null, "c": "x", "verdict": "satisfied" });
    let new = serde_json::json!({ "a": [1], "c": 0, "d": 0, "verdict": "unknown" });
    assert_eq!(lost(&old, &new, Kept::Fields), [".b", ".c is text", r#".verdict = "satisfied""#]);
    assert!(lost(&old, &new, Kept::Values).contains(&".a[1] = 2".to_owned()));
}
