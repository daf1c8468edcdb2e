//! What is known of a running job beyond what the store has.

use std::sync::Arc;
use std::time::{Duration, Instant};

use driftzone_proto::v1::{self, job::State};
use tokio::task::AbortHandle;

use crate::check::WAITING_FOR_SLOTS;
use crate::line::Claimant;

/// With so many, every other one goes, and they come half as often.
const MOST_SAMPLES: usize = 480;

pub struct Running {
    pub task: AbortHandle,
    pub claimant: Arc<Claimant>,
    progress: Option<v1::Progress>,
    /// It holds until the search moves again.
    notice: String,
    /// Why its results cannot be saved, and why its checkpoints cannot. Each holds until they can.
    pub store_trouble: Option<String>,
    pub checkpoint_trouble: Option<String>,
    pub samples: Vec<Sample>,
    began: Instant,
    interval: Duration,
}

/// A moment of a running job.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sample {
    /// Since this coordinator started it.
    pub time: Duration,
    /// Those of the search that was running.
    pub counts: v1::Counts,
}

impl Running {
    pub fn new(task: AbortHandle, claimant: Arc<Claimant>) -> Self {
        let (progress, notice, store_trouble, checkpoint_trouble, samples) = Default::default();
        let (began, interval) = (Instant::now(), Duration::from_millis(500));
        Self { task, claimant, progress, notice, store_trouble, checkpoint_trouble, samples, began, interval }
    }

    pub fn advance(&mut self, progress: v1::Progress) {
        (self.progress, self.notice) = (Some(progress), String::new());
        let time = self.began.elapsed();
        if self.samples.last().is_none_or(|last| time >= last.time + self.interval) {
            self.samples.push(Sample { time, counts: progress.counts.unwrap_or_default() });
        }
        if self.samples.len() > MOST_SAMPLES {
            (self.samples, self.interval) =
                (self.samples.iter().copied().step_by(2).collect(), 2 * self.interval);
        }
    }

    pub fn halt(&mut self, notice: String) {
        (self.progress, self.notice) = (None, notice);
    }

    /// `job` as the store has it, and with all this.
    pub fn complete(&self, job: v1::Job) -> v1::Job {
        let notice = Some(&self.notice)
            .filter(|&notice| !notice.is_empty() && self.checkpoint_trouble.as_ref() != Some(notice));
        let remarks = notice.into_iter().chain(&self.store_trouble).chain(&self.checkpoint_trouble);
        let message = remarks.map(String::as_str).collect::<Vec<_>>().join("; ");
        let state = if self.notice == WAITING_FOR_SLOTS { State::Queued } else { State::Running };
        v1::Job {
            state: state.into(),
            progress: self.progress.filter(|_| self.store_trouble.is_none()),
            message,
            ..job
        }
    }
}
