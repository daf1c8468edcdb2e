//! What a check has done so far, kept so that it can go on elsewhere and later.
//!
//! A check that is cut off is simply run again. Each of its searches first looks itself up here, by a *key* that says all
//! that its graph depends on. One that had ended gives its conclusion at once, and one that had not takes up its states.
//! Which searches are run, and in which order, decides no verdict, so nothing else needs to be kept.
//!
//! A checkpoint is a manifest with those conclusions, and for each unfinished search its course and the parts that hold
//! its states. The last two are kept, in case one is damaged.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};
use std::{fmt, io};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::cluster::Cluster;
use crate::semantics::Error;
use crate::storage::{Folder, Part};

/// An interval of at least this length is stretched to so many times what a checkpoint takes, so that they cost a large
/// search no more than a fortieth of its time.
const ELASTIC: (Duration, u32) = (Duration::from_secs(600), 40);

/// Whoever runs a check that keeps checkpoints.
pub trait Operator {
    /// What it wants of the check now. It is asked some fifty times a second, until it wants something.
    fn wish(&mut self) -> Option<Wish>;
    /// Hears what has become of a checkpoint.
    fn hear(&mut self, news: News);
    /// Whether a check that runs out of time may be taken up later, and so is worth a last checkpoint.
    fn may_come_back(&self) -> bool {
        true
    }
    /// A checkpoint does not fit the memory of fewer hosts than wrote it. If it had rather wait for more than have an
    /// unknown verdict, the check ends with [`Error::Cluster`].
    fn waits_for_more_hosts(&mut self) -> bool {
        false
    }
}

/// A checkpoint out of turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wish {
    /// The check goes on after it.
    Save,
    /// If it can be written, the check then ends with [`Error::Cluster`].
    Leave,
}

/// What has become of a checkpoint.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum News {
    /// It is on the disk.
    Saved {
        /// Its size.
        bytes: u64,
        /// For how long the search stood still.
        took: Duration,
        /// Why, if it was not its turn.
        wish: Option<Wish>,
    },
    /// A search has taken up its states.
    Resumed {
        /// Their number.
        stored: u64,
        /// How long that took.
        took: Duration,
    },
    /// It cannot be written, or read. The check goes on without it.
    Trouble(String),
}

impl fmt::Display for News {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Saved { bytes, took, .. } => {
                let mebibytes = *bytes as f64 / f64::from(1 << 20);
                write!(f, "wrote a checkpoint of {mebibytes:.1} MiB in {:.2} s", took.as_secs_f64())
            }
            Self::Resumed { stored, took } => {
                write!(f, "resumed {stored} states from a checkpoint in {:.2} s", took.as_secs_f64())
            }
            Self::Trouble(text) => f.write_str(text),
        }
    }
}

/// Those of one check.
pub struct Checkpoints {
    folder: Folder,
    every: Duration,
    operator: Box<dyn Operator>,
    wish: Option<Wish>,
    /// When the last was taken or resumed, or else when the check began.
    last: Instant,
    /// How long that took.
    took: Duration,
    /// The next one, as far as it is known.
    draft: Manifest,
    /// Those on the disk, newest first, with their numbers.
    written: Vec<(u64, Manifest)>,
    /// The conclusions of earlier runs that no search has asked for yet.
    untold: Vec<Ended>,
    /// The searches that have changed since the last one, by their numbers on the cluster's shelf.
    shelved: BTreeMap<u64, Unfinished>,
    /// The position of the current query, and the time that earlier runs have spent on it.
    query: (usize, Duration),
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Manifest {
    ended: Vec<Ended>,
    unfinished: Vec<Unfinished>,
    /// For each query.
    spent: BTreeMap<usize, Duration>,
    wrapped_line: Option<u32>,
}

type Ended = (Key, Vec<u8>);
/// A query's position, and which of its searches.
type Key = (usize, String);

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Unfinished {
    key: Key,
    course: Vec<u8>,
    parts: Vec<String>,
}

impl Checkpoints {
    /// Goes on from those in `folder`, and takes one `every` so often.
    pub fn open(folder: Folder, every: Duration, mut operator: Box<dyn Operator>) -> Self {
        let read = |serial| match folder.read(serial).and_then(|bytes| decode::<Manifest>(&bytes)) {
            Ok(manifest) => Some((serial, manifest)),
            Err(error) => {
                let place = folder.path().display();
                operator.hear(News::Trouble(format!("checkpoint {serial} in {place} is not used: {error}")));
                None
            }
        };
        let written: Vec<_> = folder.serials().into_iter().filter_map(read).take(2).collect();
        let draft = written.first().map(|(_, manifest)| manifest.clone()).unwrap_or_default();
        let (last, (took, wish, untold, shelved, query)) = (Instant::now(), Default::default());
        let checkpoints =
            Self { folder, every, operator, wish, last, took, draft, written, untold, shelved, query };
        // A run that was killed may have left parts that fill the disk.
        if checkpoints.written.len() == checkpoints.folder.serials().len() {
            checkpoints.prune();
        }
        checkpoints
    }

    /// Whether one is on the disk.
    pub fn has_any(&self) -> bool {
        !self.written.is_empty()
    }

    /// For a check that is done.
    pub fn delete(self) -> io::Result<()> {
        self.folder.prune(&[], &[])
    }

    /// A run of the `query` at this position begins.
    pub(super) fn turn_to(&mut self, query: usize) {
        self.untold = self.draft.ended.iter().filter(|((other, _), _)| *other == query).cloned().collect();
        (self.wish, self.shelved) = (None, BTreeMap::new());
        self.query = (query, self.draft.spent.get(&query).copied().unwrap_or_default());
    }

    /// On the current query, in earlier runs.
    pub(super) fn spent(&self) -> Duration {
        self.query.1
    }

    /// That of any run so far, this one's being `line`.
    pub(crate) fn wrapped_line(&mut self, line: Option<u32>) -> Option<u32> {
        self.draft.wrapped_line = self.draft.wrapped_line.or(line);
        self.draft.wrapped_line
    }

    /// So much time has `elapsed` on the query in this run.
    pub(super) fn note_time(&mut self, elapsed: Duration) {
        self.draft.spent.insert(self.query.0, self.spent().saturating_add(elapsed));
    }

    pub(crate) fn note_resumption(&mut self, stored: u64, took: Duration) {
        (self.last, self.took) = (Instant::now(), took);
        self.operator.hear(News::Resumed { stored, took });
    }

    pub(crate) fn waits_for_more_hosts(&mut self) -> bool {
        self.operator.waits_for_more_hosts()
    }

    /// One is also due if there has been none since a `last_call`.
    pub(super) fn is_due(&mut self, last_call: Option<Instant>) -> bool {
        self.wish = self.wish.or_else(|| self.operator.wish());
        self.wish.is_some()
            || self.last.elapsed() >= interval(self.every, self.took)
            || last_call.is_some_and(|call| self.last < call) && self.operator.may_come_back()
    }

    /// What an earlier run has concluded from this `search`. It is told once.
    pub(crate) fn conclusion<T: DeserializeOwned>(&mut self, search: &str) -> Option<T> {
        let key = self.key(search);
        decode(&self.untold.extract_if(.., |(other, _)| *other == key).next()?.1).ok()
    }

    pub(crate) fn conclude(&mut self, search: &str, conclusion: &impl Serialize) {
        let key = self.key(search);
        self.draft.unfinished.retain(|other| other.key != key);
        self.draft.ended.extend(postcard::to_stdvec(conclusion).ok().map(|bytes| (key, bytes)));
    }

    /// The newest course and parts of this `search`, if it is unfinished.
    pub(crate) fn unfinished<T: DeserializeOwned>(&self, search: &str) -> Option<(T, Vec<Part>)> {
        let key = self.key(search);
        let Unfinished { course, parts, .. } = self.draft.unfinished.iter().find(|other| other.key == key)?;
        Some((decode(course).ok()?, parts.iter().map(|name| self.folder.part(name)).collect()))
    }

    /// Puts the one before, if any, in the place of those that [`Checkpoints::unfinished`] gave.
    pub(crate) fn reject(&mut self, search: &str, error: &io::Error) {
        let key = self.key(search);
        let bad = self.draft.unfinished.extract_if(.., |other| other.key == key).next();
        self.written
            .iter_mut()
            .for_each(|(_, old)| old.unfinished.retain(|other| Some(other) != bad.as_ref()));
        let before = self.written.iter().flat_map(|(_, old)| &old.unfinished).find(|other| other.key == key);
        let remedy = if before.is_some() { "the one before is used" } else { "the search starts afresh" };
        self.draft.unfinished.extend(before.cloned());
        let place = self.folder.path().display();
        self.operator
            .hear(News::Trouble(format!("a checkpoint in {place} cannot be read: {error}; {remedy}")));
    }

    /// The next checkpoint is to have this `search`, which is at rest on the shelf under this `number`.
    pub(crate) fn shelve(&mut self, number: u64, search: &str, course: &impl Serialize) {
        if let Ok(course) = postcard::to_stdvec(course) {
            self.shelved.insert(number, Unfinished { key: self.key(search), course, parts: Vec::new() });
        }
    }

    /// Of the search with this `number`, or without one of all.
    pub(super) fn unshelve(&mut self, number: Option<u64>) {
        self.shelved.retain(|&other, _| number.is_some_and(|number| other != number));
    }

    pub(super) fn take(&mut self, cluster: &mut dyn Cluster) -> Result<(), Error> {
        let (began, wish, mut begun) = (Instant::now(), self.wish.take(), Vec::new());
        let written = self.save_shelved(cluster, &mut begun).map(|saved| self.commit(saved?));
        if !matches!(written, Ok(Ok(()))) {
            begun.iter().for_each(Part::delete);
        }
        let written = written?;
        (self.last, self.took) = (Instant::now(), began.elapsed());
        self.operator.hear(match &written {
            Ok(()) => {
                let bytes = self.draft.parts().map(|name| self.folder.size(name)).sum();
                News::Saved { bytes, took: self.took, wish }
            }
            Err(error) => News::Trouble(format!(
                "no checkpoint can be written to {}: {error}",
                self.folder.path().display()
            )),
        });
        match (written, wish) {
            (Ok(()), Some(Wish::Leave)) => {
                Err(Error::Cluster("the check has stopped at a checkpoint".to_owned()))
            }
            _ => Ok(()),
        }
    }

    /// Notes the parts that it has `begun`.
    fn save_shelved(
        &self,
        cluster: &mut dyn Cluster,
        begun: &mut Vec<Part>,
    ) -> Result<io::Result<Manifest>, Error> {
        let mut manifest = self.draft.clone();
        for (&number, search) in &self.shelved {
            let parts: Vec<_> = cluster.threads().iter().map(|_| self.folder.new_part()).collect();
            begun.extend_from_slice(&parts);
            if let Err(error) = cluster.save(number, &parts)? {
                return Ok(Err(error));
            }
            let parts = parts.iter().map(|part| part.name().to_owned()).collect();
            manifest.unfinished.retain(|other| other.key != search.key);
            manifest.unfinished.push(Unfinished { parts, ..search.clone() });
        }
        Ok(Ok(manifest))
    }

    fn commit(&mut self, manifest: Manifest) -> io::Result<()> {
        let serial = self.folder.serials().first().map_or(1, |newest| newest.saturating_add(1));
        self.folder.write(serial, &postcard::to_stdvec(&manifest).map_err(io::Error::other)?)?;
        self.written.insert(0, (serial, manifest.clone()));
        self.written.truncate(2);
        self.draft = manifest;
        self.shelved.clear();
        self.prune();
        Ok(())
    }

    /// What cannot be deleted now is tried again next time.
    fn prune(&self) {
        let serials: Vec<_> = self.written.iter().map(|(serial, _)| *serial).collect();
        let parts: Vec<_> = self.written.iter().flat_map(|(_, manifest)| manifest.parts()).collect();
        let _ = self.folder.prune(&serials, &parts);
    }

    fn key(&self, search: &str) -> Key {
        (self.query.0, search.to_owned())
    }
}

impl Manifest {
    fn parts(&self) -> impl Iterator<Item = &str> {
        self.unfinished.iter().flat_map(|search| &search.parts).map(String::as_str)
    }
}

fn interval(every: Duration, took: Duration) -> Duration {
    if every < ELASTIC.0 { every } else { every.max(took.saturating_mul(ELASTIC.1)) }
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> io::Result<T> {
    postcard::from_bytes(bytes).map_err(io::Error::other)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_long_interval_grows_with_the_time_that_a_checkpoint_takes() {
        let seconds = |every, took| interval(Duration::from_secs(every), Duration::from_secs(took)).as_secs();
        assert_eq!([seconds(600, 2), seconds(600, 65), seconds(599, 65)], [600, 2600, 599]);
    }
}
