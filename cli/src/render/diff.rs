//! Unified diffs, as `patch -p1` and `git apply` take them.

use std::path::{Component, Path, PathBuf};

use similar::TextDiff;

/// `None` if it would not be UTF-8, or could steer a terminal.
pub fn of_files(name: &str, old: &[u8], new: &[u8]) -> Option<String> {
    let [old, new] = [old, new].map(String::from_utf8_lossy);
    let diff = unified(name, &old, &new);
    let is_unfit = |letter: char| is_control(letter) || letter == char::REPLACEMENT_CHARACTER;
    // Both tools count lines by their line feeds alone.
    let has_lone_return = old.replace("\r\n", "").contains('\r');
    (!has_lone_return && !diff.replace("\r\n", "").contains(is_unfit)).then_some(diff)
}

/// That of two decoded texts, without their control characters.
pub fn for_reading(name: &str, old: &str, new: &str) -> String {
    unified(name, old, new).replace(is_control, " ")
}

fn is_control(letter: char) -> bool {
    letter.is_control() && !matches!(letter, '\t' | '\n')
}

fn unified(name: &str, old: &str, new: &str) -> String {
    let (path, here) = (Path::new(name), std::env::current_dir().unwrap_or_default());
    let parts = path.strip_prefix(here).unwrap_or(path).components();
    let path: PathBuf =
        parts.filter(|part| matches!(part, Component::Normal(_) | Component::ParentDir)).collect();
    let name = path.display().to_string().replace(char::is_control, " ");
    // A tab tells where a name with blanks ends.
    let [from, to] =
        ["a", "b"].map(|side| format!("{side}/{name}{}", if name.contains(' ') { "\t" } else { "" }));
    TextDiff::from_lines(old, new).unified_diff().header(&from, &to).to_string()
}
