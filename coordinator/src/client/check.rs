//! A check for which the client waits.

use std::time::Duration;

use driftzone_engine::{Error, Options, Outcome, Progress};
use driftzone_model::{Excerpt, Source};
use driftzone_proto::v1::check_event;
use driftzone_proto::{PROTOCOL_VERSION, v1};

use super::Client;

/// A check to run on a cluster.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// The model. It travels with the request, so the cluster needs no shared files.
    pub model: Source,
    /// The queries.
    pub queries: Vec<Excerpt>,
    /// How to check them. The engine is always the zone engine.
    pub options: Options,
    /// Wait until so many workers have joined.
    pub min_workers: usize,
    /// Use at most so many workers.
    pub max_workers: Option<usize>,
    /// Use at most so many threads of each worker.
    pub max_threads: Option<usize>,
    /// A folder on each worker, for the states that do not fit its memory.
    pub spill: Option<String>,
    /// Go on from no earlier check's checkpoints, and leave none. A job ignores it.
    pub is_fresh: bool,
}

/// News of a running check.
#[derive(Clone, Debug)]
pub enum Event {
    /// How far the current search has come.
    Progress(Progress),
    /// The result of the next query that is not blank.
    Outcome(Box<Outcome>),
    /// Something that a person should hear of, such as a lost worker.
    Notice(String),
}

impl Check {
    /// A check on whatever workers there are.
    pub fn new(model: Source, queries: Vec<Excerpt>, options: Options) -> Self {
        Self {
            model,
            queries,
            options,
            min_workers: 1,
            max_workers: None,
            max_threads: None,
            spill: None,
            is_fresh: false,
        }
    }
}

impl From<Check> for v1::CheckRequest {
    fn from(check: Check) -> Self {
        Self {
            protocol_version: PROTOCOL_VERSION,
            task: Some(v1::Task::new(check.model, check.queries)),
            options: Some((&check.options).into()),
            min_workers: check.min_workers as u32,
            max_workers: check.max_workers.unwrap_or(0) as u32,
            max_threads: check.max_threads.unwrap_or(0) as u32,
            spill: check.spill,
            is_fresh: check.is_fresh,
        }
    }
}

impl Client {
    /// Runs `check`. Dropping the future calls it off.
    pub async fn check(&self, check: Check, mut on_event: impl FnMut(Event)) -> Result<(), Error> {
        let request = &v1::CheckRequest::from(check);
        let mut events =
            self.call(Duration::ZERO, |mut to| async move { to.check(request.clone()).await }).await?;
        while let Some(v1::CheckEvent { event }) =
            events.message().await.map_err(|status| self.explain(&status))?
        {
            match event {
                Some(check_event::Event::Progress(progress)) => {
                    on_event(Event::Progress(progress.try_into()?))
                }
                Some(check_event::Event::Outcome(outcome)) => {
                    on_event(Event::Outcome(Box::new(outcome.try_into()?)))
                }
                Some(check_event::Event::Notice(notice)) => on_event(Event::Notice(notice)),
                Some(check_event::Event::Fault(fault)) => return Err(Error::Model(fault.into())),
                None => {}
            }
        }
        Ok(())
    }
}
