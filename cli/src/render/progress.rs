//! One live line on standard error, if that is a terminal.

use std::time::Duration;

use driftzone_bench_suite::campaign::Tally;
use driftzone_engine::Progress;
use indicatif::{HumanBytes, HumanCount, HumanDuration, ProgressBar, ProgressStyle};

use super::{clocks, counted};

/// A search that is over by then needs no line.
const DELAY: Duration = Duration::from_millis(150);

#[derive(Default)]
pub struct ProgressLine(Option<ProgressBar>);

impl ProgressLine {
    pub fn show(&mut self, progress: &Progress) {
        if self.0.is_none() && progress.elapsed < DELAY {
            return;
        }
        let bar = self.0.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{spinner} {wide_msg}");
            ProgressBar::new_spinner().with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
        });
        bar.set_message(describe(progress));
        bar.tick();
    }

    pub fn clear(&mut self) {
        if let Some(bar) = self.0.take() {
            bar.finish_and_clear();
        }
    }
}

pub fn describe(Progress { semantics, counts, stable_zones, elapsed }: &Progress) -> String {
    let rate = (counts.generated as f64 / elapsed.as_secs_f64()) as u64;
    let mut parts = vec![
        counted(counts.stored, "state"),
        format!("{}/s", HumanCount(rate)),
        HumanBytes(counts.bytes).to_string(),
    ];
    parts.push(format!("{} waiting", HumanCount(counts.waiting)));
    parts.extend((*stable_zones > 0).then(|| counted(*stable_zones, "stable zone")));
    format!("{}: {}", clocks(*semantics), parts.join(", "))
}

/// A campaign's progress. It goes when it is dropped.
pub struct TallyBar(ProgressBar);

impl TallyBar {
    pub fn new(runs: usize) -> Self {
        let style = ProgressStyle::with_template("{bar:30} {pos}/{len} done, {msg}");
        let bar =
            ProgressBar::new(runs as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.set_message("0 failed");
        Self(bar)
    }

    pub fn show(&self, tally: Tally) {
        let left =
            tally.time_left.map(|left| format!(", about {} left", HumanDuration(left))).unwrap_or_default();
        self.0.set_length(tally.total as u64);
        self.0.set_position(tally.done as u64);
        self.0.set_message(format!("{} failed{left}", tally.failed));
    }
}

impl Drop for TallyBar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
