//! Opening the job store, and bringing it up to date.

use std::fs::{File, TryLockError};
use std::path::Path;

use rusqlite::Connection;

/// The statements that lead from each version of the schema to the next. Only ever add to them.
const MIGRATIONS: [&str; 2] = ["
    CREATE TABLE jobs (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        owner TEXT NOT NULL,
        key TEXT,
        kind TEXT NOT NULL,
        title TEXT NOT NULL,
        state INTEGER NOT NULL DEFAULT 0, -- a Job.State; a job that runs is still queued here
        submitted INTEGER NOT NULL DEFAULT (unixepoch()),
        done INTEGER NOT NULL DEFAULT 0,
        total INTEGER NOT NULL,
        message TEXT NOT NULL DEFAULT '',
        code INTEGER NOT NULL DEFAULT 0,
        UNIQUE (owner, key)
    );
    CREATE INDEX unfinished ON jobs (id) WHERE state = 0;
    CREATE TABLE specs (job INTEGER PRIMARY KEY REFERENCES jobs, spec BLOB NOT NULL); -- a JobSpec
    CREATE TABLE results (
        job INTEGER NOT NULL REFERENCES jobs,
        serial INTEGER NOT NULL, -- from 0, in the order of arrival
        position INTEGER NOT NULL,
        result BLOB NOT NULL, -- a JobResult
        PRIMARY KEY (job, serial),
        UNIQUE (job, position)
    );", "
    ALTER TABLE jobs ADD priority INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE jobs ADD started INTEGER; -- when it first had workers
    ALTER TABLE jobs ADD ended INTEGER;
    ALTER TABLE jobs ADD checkpointed INTEGER;
    ALTER TABLE jobs ADD workers INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE jobs ADD restarts INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE jobs ADD is_searching INTEGER NOT NULL DEFAULT 0; -- a check has its workers
    ALTER TABLE jobs ADD crashes INTEGER NOT NULL DEFAULT 0; -- of the coordinator under it, since it last got anywhere
    CREATE TABLE log (job INTEGER NOT NULL REFERENCES jobs, time INTEGER NOT NULL DEFAULT (unixepoch()), text TEXT NOT NULL);
    CREATE INDEX log_of_job ON log (job);"];

/// The database in `folder`, and the lock on that: two coordinators on one store would run every job twice.
pub fn open(folder: &Path) -> Result<(Connection, File), String> {
    let lock = std::fs::create_dir_all(folder)
        .and_then(|()| File::options().create(true).append(true).open(folder.join("lock")));
    let lock = lock.map_err(|error| format!("cannot write to the folder: {error}"))?;
    lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => "another coordinator is using this folder".to_owned(),
            TryLockError::Error(error) => format!(
                "this file system cannot lock the job store: {error}; choose another for --state, and this one for --shared"
            ),
        })?;
    let explain = |error| format!("cannot open jobs.sqlite: {error}");
    let database = Connection::open(folder.join("jobs.sqlite")).map_err(explain)?;
    // A store of version 1 has a write-ahead log. This way it is read without shared memory, which a network file
    // system does not have.
    database.pragma_update(None, "locking_mode", "EXCLUSIVE").map_err(explain)?;
    let version: usize =
        database.pragma_query_value(None, "user_version", |row| row.get(0)).map_err(explain)?;
    if version > MIGRATIONS.len() {
        return Err(format!(
            "jobs.sqlite has schema version {version}, and this driftzone reads up to {}",
            MIGRATIONS.len()
        ));
    }
    let has_tables = || database.query_row("SELECT count(*) > 0 FROM sqlite_schema", [], |row| row.get(0));
    if version == 0 && has_tables().map_err(explain)? {
        return Err("jobs.sqlite is some other program's database".to_owned());
    }
    database
        .execute_batch("PRAGMA journal_mode = TRUNCATE; PRAGMA locking_mode = NORMAL")
        .map_err(explain)?;
    for (reached, statements) in (1..).zip(MIGRATIONS).skip(version) {
        let script = format!("BEGIN; {statements} PRAGMA user_version = {reached}; COMMIT");
        database.execute_batch(&script).map_err(explain)?;
    }
    Ok((database, lock))
}
