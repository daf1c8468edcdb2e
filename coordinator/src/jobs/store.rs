//! Jobs and their results, in SQLite. What a call has written survives even a power cut.

use std::fs::File;
use std::path::Path;

use driftzone_proto::v1::{self, job::State};
use prost::Message;
use rusqlite::{Connection, OptionalExtension, Result, Row, params};

use crate::check::Milestone;

const JOBS: &str = "SELECT id, owner, kind, title, state, submitted, done, total, message, code, priority,
    max(0, coalesce(ended, unixepoch()) - started), workers, restarts, checkpointed FROM jobs";
/// The lines that a job's log keeps.
const LOG_LINES: u32 = 1000;
/// The most results that one call reads.
const PAGE: u32 = 256;

pub struct Store {
    database: Connection,
    _lock: File,
}

impl Store {
    pub fn open(folder: &Path) -> Result<Self, String> {
        let (database, lock) = super::schema::open(folder)?;
        Ok(Self { database, _lock: lock })
    }

    /// Takes note of the checks that were searching when the last coordinator ended. One that has seen so many end as is
    /// `fatal`, without getting anywhere, may well be the cause, and fails.
    pub fn recover(&mut self, fatal: usize) -> Result<()> {
        let struck = "UPDATE jobs SET is_searching = 0, restarts = restarts + 1, crashes = crashes + 1
            WHERE state = 0 AND is_searching RETURNING id, crashes";
        let struck: Result<Vec<(u64, usize)>> =
            self.database.prepare(struck)?.query_map([], |row| row.try_into())?.collect();
        for (id, crashes) in struck? {
            self.note(id, Milestone::Remark, "the coordinator ended while this job was running")?;
            if crashes >= fatal {
                let cause =
                    format!("the coordinator ended {crashes} times while this job was running; giving up");
                self.end(id, State::Failed, Some(&tonic::Status::unavailable(cause)))?;
            }
        }
        Ok(())
    }

    /// Keeps [`Store::recover`] from counting this coordinator's end against any job.
    pub fn acquit(&self) -> Result<()> {
        self.database
            .execute("UPDATE jobs SET is_searching = 0 WHERE state = 0 AND is_searching", [])
            .map(drop)
    }

    /// Adds `job`, and returns its id.
    pub fn add(&mut self, job: &v1::Job, key: &str, spec: &v1::JobSpec) -> Result<u64> {
        let transaction = self.database.transaction()?;
        let id = transaction.query_row(
            "INSERT INTO jobs (owner, key, kind, title, total, priority) VALUES (?, nullif(?, ''), ?, ?, ?, ?) RETURNING id",
            params![job.owner, key, job.kind, job.title, job.total, job.priority],
            |row| row.get(0),
        )?;
        transaction.execute("INSERT INTO specs VALUES (?, ?)", params![id, spec.encode_to_vec()])?;
        transaction.commit().map(|()| id)
    }

    pub fn find(&self, owner: &str, key: &str) -> Result<Option<u64>> {
        let query = "SELECT id FROM jobs WHERE owner = ? AND key = ?";
        self.database.query_row(query, [owner, key], |row| row.get(0)).optional()
    }

    pub fn job(&self, id: u64) -> Result<Option<v1::Job>> {
        self.database.prepare_cached(&format!("{JOBS} WHERE id = ?"))?.query_row([id as i64], job).optional()
    }

    /// With the first in the queue, however old they are.
    pub fn newest(&self) -> Result<Vec<v1::Job>> {
        let query = format!(
            "SELECT * FROM ({JOBS} ORDER BY id DESC LIMIT 1000)
            UNION SELECT * FROM ({JOBS} WHERE state = 0 ORDER BY priority DESC, id LIMIT 1000) ORDER BY id"
        );
        self.database.prepare(&query)?.query_map([], job)?.collect()
    }

    /// Oldest first.
    pub fn unfinished(&self) -> Result<Vec<v1::Job>> {
        self.database
            .prepare_cached(&format!("{JOBS} WHERE state = 0 ORDER BY id"))?
            .query_map([], job)?
            .collect()
    }

    pub fn spec(&self, id: u64) -> Result<Option<v1::JobSpec>> {
        self.database.query_row("SELECT spec FROM specs WHERE job = ?", [id as i64], decoded).optional()
    }

    /// Saves `result`, unless its position has one or the job has ended.
    pub fn record(&mut self, id: u64, result: &v1::JobResult) -> Result<()> {
        let transaction = self.database.transaction()?;
        let insert =
            "INSERT OR IGNORE INTO results SELECT id, done, ?, ? FROM jobs WHERE id = ? AND state = 0";
        let added = transaction.prepare_cached(insert)?.execute(params![
            result.position,
            result.encode_to_vec(),
            id
        ])?;
        transaction
            .prepare_cached("UPDATE jobs SET done = done + ?, crashes = 0 WHERE id = ?")?
            .execute(params![added, id])?;
        transaction.commit()
    }

    /// Some of the results after the first `skip`; none only if there are none.
    pub fn results(&self, id: u64, skip: u32) -> Result<Vec<v1::JobResult>> {
        let query = "SELECT result FROM results WHERE job = ? AND serial >= ? ORDER BY serial LIMIT ?";
        self.database.prepare_cached(query)?.query_map(params![id as i64, skip, PAGE], decoded)?.collect()
    }

    /// Gives a job its final `state`, unless it has one.
    pub fn end(&mut self, id: u64, state: State, failure: Option<&tonic::Status>) -> Result<()> {
        let (code, message) = failure.map_or((0, ""), |status| (status.code() as i32, status.message()));
        let update = "UPDATE jobs SET state = ?, code = ?, message = ?, ended = unixepoch() WHERE id = ? AND state = 0";
        let transaction = self.database.transaction()?;
        if transaction.execute(update, params![state as i32, code, message, id as i64])? > 0 {
            let name = state.name();
            append(&transaction, id, &if message.is_empty() { name } else { format!("{name}: {message}") })?;
        }
        transaction.commit()
    }

    /// Adds a line to the log of a job that has not ended, and counts what that tells of.
    pub fn note(&mut self, id: u64, milestone: Milestone, text: &str) -> Result<()> {
        let change = match milestone {
            Milestone::Began { workers } => &format!(
                "started = coalesce(started, unixepoch()), workers = {workers}, is_searching = kind != 'campaign'"
            ),
            Milestone::Saved => "checkpointed = unixepoch(), crashes = 0",
            Milestone::Left => "is_searching = 0",
            Milestone::Lost => "is_searching = 0, restarts = restarts + 1",
            Milestone::Trouble | Milestone::Remark => "state = state",
        };
        let transaction = self.database.transaction()?;
        if transaction
            .execute(&format!("UPDATE jobs SET {change} WHERE id = ? AND state = 0"), [id as i64])?
            > 0
        {
            append(&transaction, id, text)?;
        }
        transaction.commit()
    }

    pub fn log(&self, id: u64) -> Result<Vec<v1::job_log::Line>> {
        let line = |row: &Row| row.try_into().map(|(time, text)| v1::job_log::Line { time, text });
        let query = "SELECT time, text FROM log WHERE job = ? ORDER BY rowid";
        self.database.prepare(query)?.query_map([id as i64], line)?.collect()
    }

    pub fn set_priority(&mut self, id: u64, priority: i32) -> Result<()> {
        self.database.execute(
            "UPDATE jobs SET priority = ? WHERE id = ? AND state = 0",
            params![priority, id as i64],
        )?;
        self.note(id, Milestone::Remark, &format!("priority {priority}"))
    }

    pub fn forget_checkpoint(&self, id: u64) -> Result<()> {
        self.database.execute("UPDATE jobs SET checkpointed = NULL WHERE id = ?", [id as i64]).map(drop)
    }

    /// Its id is not used again.
    pub fn delete(&mut self, id: u64) -> Result<()> {
        let transaction = self.database.transaction()?;
        for rows in ["log WHERE job", "results WHERE job", "specs WHERE job", "jobs WHERE id"] {
            transaction.execute(&format!("DELETE FROM {rows} = ?"), [id as i64])?;
        }
        transaction.commit()
    }
}

fn append(database: &Connection, id: u64, text: &str) -> Result<()> {
    database.execute("INSERT INTO log (job, text) VALUES (?, ?)", params![id as i64, text])?;
    let oldest = "SELECT rowid FROM log WHERE job = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?";
    database
        .execute(&format!("DELETE FROM log WHERE rowid IN ({oldest})"), params![id as i64, LOG_LINES])
        .map(drop)
}

fn job(row: &Row) -> Result<v1::Job> {
    Ok(v1::Job {
        id: row.get(0)?,
        owner: row.get(1)?,
        kind: row.get(2)?,
        title: row.get(3)?,
        state: row.get(4)?,
        submitted: row.get(5)?,
        done: row.get(6)?,
        total: row.get(7)?,
        message: row.get(8)?,
        code: row.get(9)?,
        priority: row.get(10)?,
        elapsed_seconds: row.get(11)?,
        workers: row.get(12)?,
        restarts: row.get(13)?,
        checkpointed: row.get(14)?,
        ..Default::default()
    })
}

fn decoded<T: Message + Default>(row: &Row) -> Result<T> {
    let unreadable =
        |error| rusqlite::Error::FromSqlConversionFailure(0, rusqlite::types::Type::Blob, Box::new(error));
    T::decode(row.get_ref(0)?.as_blob()?).map_err(unreadable)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_counts_once_and_not_after_the_end() {
        let folder = tempfile::tempdir().unwrap();
        let mut store = Store::open(folder.path()).unwrap();
        let id = store.add(&v1::Job::default(), "'; DROP TABLE jobs; --", &v1::JobSpec::default()).unwrap();
        let at = |position| v1::JobResult { position, result: None };
        [7, 3, 7].into_iter().for_each(|position| store.record(id, &at(position)).unwrap());
        store.end(id, State::Cancelled, None).unwrap();
        store.record(id, &at(9)).unwrap();
        store.end(id, State::Done, None).unwrap();
        drop(store);

        let store = Store::open(folder.path()).unwrap();
        assert_eq!(store.find("", "'; DROP TABLE jobs; --"), Ok(Some(id)));
        let job = store.job(id).unwrap().unwrap();
        assert_eq!((job.state(), job.done), (State::Cancelled, 2));
        assert_eq!((store.results(id, 0), store.results(id, 1)), (Ok(vec![at(7), at(3)]), Ok(vec![at(3)])));
    }

    #[test]
    fn a_job_fails_when_coordinators_keep_ending_under_it_and_it_gets_nowhere() {
        let folder = tempfile::tempdir().unwrap();
        let mut store = Store::open(folder.path()).unwrap();
        let began = Milestone::Began { workers: 1 };
        let lives = [&[began][..], &[began, Milestone::Saved], &[began, Milestone::Left], &[]];
        let ids = lives.map(|_| store.add(&v1::Job::default(), "", &v1::JobSpec::default()).unwrap());
        for _ in 0..3 {
            for (id, life) in ids.into_iter().zip(lives) {
                life.iter().for_each(|&milestone| store.note(id, milestone, "").unwrap());
            }
            store.recover(3).unwrap();
        }
        let fates = ids.map(|id| store.job(id).unwrap().map(|job| (job.state(), job.restarts)).unwrap());
        assert_eq!(fates, [(State::Failed, 3), (State::Queued, 3), (State::Queued, 0), (State::Queued, 0)]);
    }

    #[test]
    fn a_store_in_use_or_of_a_later_version_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(folder.path()).unwrap();
        assert!(Store::open(folder.path()).err().unwrap().contains("another coordinator"));
        store.database.pragma_update(None, "user_version", 99).unwrap();
        drop(store);
        assert!(Store::open(folder.path()).err().unwrap().contains("schema version 99"));
    }
}
