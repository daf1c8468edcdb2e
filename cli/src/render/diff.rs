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

/// Whether the file lies outside the current folder, where neither tool follows a diff's name.
pub fn is_outside(name: &str) -> bool {
    Path::new(name).is_file() && from_here(name).is_none()
}

/// Without `..` and links, which both tools refuse.
fn from_here(name: &str) -> Option<PathBuf> {
    let [path, here] = [name, "."].map(|path| Path::new(path).canonicalize().ok());
    Some(path?.strip_prefix(here?).ok()?.to_owned())
}

fn unified(name: &str, old: &str, new: &str) -> String {
    let is_named = |part: &Component| matches!(part, Component::Normal(_) | Component::ParentDir);
    let path = from_here(name).unwrap_or_else(|| Path::new(name).components().filter(is_named).collect());
    let [from, to] = ["a", "b"].map(|side| header(&Path::new(side).join(&path)));
    TextDiff::from_lines(old, new).unified_diff().header(&from, &to).to_string()
}

/// A tab tells where a name with blanks ends. One with control characters is quoted as in C.
fn header(path: &Path) -> String {
    let name = path.to_string_lossy();
    let escaped = |byte: &u8| match byte {
        b' '..=b'~' if !br#""\"#.contains(byte) => char::from(*byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    if name.contains(char::is_control) {
        format!("\"{}\"", String::from_iter(name.as_bytes().iter().map(escaped)))
    } else {
        format!("{name}{}", if name.contains(' ') { "\t" } else { "" })
    }
}
