//! What people and scripts read. Results go to standard output, and all else to standard error.

mod changes;
mod deciding;
pub mod diff;
pub mod html;
pub mod integration;
pub mod jobs;
pub mod json;
pub mod lifetime;
pub mod margin;
mod parametric;
mod progress;
pub mod repair;
pub mod story;
pub mod summary;
pub mod symmetry;
pub mod text;
pub mod uppaal;
mod values;

use std::io::{ErrorKind, Write};

use console::style;
use driftzone_engine::{Culprit, Outcome, Semantics};
use driftzone_model::Network;
use indicatif::HumanCount;
pub use progress::{ProgressLine, TallyBar};

use crate::failure::Failure;

/// Writes a result. A reader that has gone away, as `head` does, is no failure.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut stdout = std::io::stdout().lock();
    match writeln!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::bad_input(format!("cannot write the results: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes an `error` or a `warning`.
pub fn complain(kind: &str, message: &str) {
    let label = style(kind).for_stderr().bold();
    let label = if kind == "error" { label.red() } else { label.yellow() };
    let _ = writeln!(std::io::stderr(), "{label}: {}", inert(message));
}

/// `line` is as in [`driftzone_engine::Outcome::wrapped_line`].
pub fn warn_of_wrapping(network: &Network, line: u32) {
    let place = if line == 0 { "in a query".to_owned() } else { format!("{}:{line}", network.file) };
    complain("warning", &format!("{place}: a result does not fit in 32 bits, and wraps around as in UPPAAL"));
}

/// `text` without the control characters by which a file could steer the terminal.
pub fn inert(text: &str) -> String {
    text.replace(|character: char| character.is_control() && character != '\n', " ")
}

pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", HumanCount(count), if count == 1 { "" } else { "s" })
}

/// That of the query at this `position`, among those with these `numbers`.
fn number_at(position: usize, numbers: &[usize]) -> usize {
    numbers.get(position).copied().unwrap_or(position + 1)
}

/// The bounds that give way on the run behind a verdict or a margin.
fn culprits(outcome: &Outcome) -> &[Culprit] {
    let of_margin = outcome.margin.as_ref().map(|margin| &margin.culprits);
    outcome.lapse.as_ref().map(|lapse| &lapse.culprits).or(of_margin).map_or(&[], Vec::as_slice)
}

/// A line for each of the first `culprits`.
fn culprit_lines(culprits: &[Culprit], indent: usize) -> Vec<String> {
    const MOST: usize = 8;
    let width = culprits.iter().take(MOST).map(|culprit| culprit.bound.len()).max().unwrap_or(0);
    let line = |Culprit { bound, place, line, uses }: &Culprit| {
        let line = if *line > 0 { format!(", line {line}") } else { String::new() };
        let times = if *uses > 1 { format!(", {uses} times") } else { String::new() };
        inert(&format!("{bound:width$}  in {place}{line}{times}"))
    };
    let more = (culprits.len() > MOST).then(|| format!("and {} more", culprits.len() - MOST));
    culprits.iter().take(MOST).map(line).chain(more).map(|line| format!("{:indent$}{line}", "")).collect()
}

fn clocks(semantics: Semantics) -> String {
    match semantics {
        Semantics::Standard => "exact clocks".to_owned(),
        Semantics::Drift => "drifting clocks".to_owned(),
        Semantics::Guards => "loosened guards".to_owned(),
        Semantics::Enlarged(delta) => format!("guards loosened by {delta}"),
    }
}
