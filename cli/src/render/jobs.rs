//! Jobs and workers, for people and for scripts. JSON fields may be added, but never renamed or removed.

use std::time::{Duration, UNIX_EPOCH};

use driftzone_engine::Progress;
use driftzone_proto::v1::{Job, JobLog, job::Unknown, worker_list::Entry};
use indicatif::HumanBytes;
use serde_json::{Value, json};

use super::{counted, inert, number_at, progress};

/// The `numbers` of its queries are for those that it lists as unknown, which only the answer to `status` does.
pub fn job_json(job: &Job, numbers: &[usize]) -> Value {
    let progress = search_of(job).map(|Progress { semantics, counts, stable_zones, elapsed }| {
        json!({
            "semantics": semantics.name(), "stored_states": counts.stored, "generated_states": counts.generated,
            "waiting_states": counts.waiting, "bytes": counts.bytes, "stable_zones": stable_zones,
            "seconds": elapsed.as_secs_f64(),
        })
    });
    let unknown = |Unknown { position, reason }: &Unknown| json!({ "position": position, "number": number_at(*position as usize, numbers), "reason": reason });
    let unknown: Vec<_> = job.unknown.iter().map(unknown).collect();
    json!({
        "id": job.id, "owner": job.owner, "kind": job.kind, "title": job.title, "state": job.state().name(),
        "submitted": time(job.submitted), "done": job.done, "total": job.total,
        "message": Some(&job.message).filter(|message| !message.is_empty()), "progress": progress,
        "priority": job.priority, "elapsed_seconds": job.elapsed_seconds, "workers": job.workers,
        "restarts": job.restarts, "last_checkpoint": job.checkpointed.map(time), "unknown": unknown,
    })
}

/// Likewise.
pub fn status(job: &Job, numbers: &[usize]) -> String {
    let unit = if job.kind == "campaign" { "runs" } else { "queries" };
    let mut lines = vec![
        format!("job {}: {} {}, by {} at {}", job.id, job.kind, job.title, job.owner, time(job.submitted)),
        format!("{}, {} of {} {unit} done", job.state().name(), job.done, job.total),
    ];
    lines[1] += &if job.priority == 0 { String::new() } else { format!(", priority {}", job.priority) };
    lines.extend(job.elapsed_seconds.map(|seconds| {
        let elapsed = humantime::format_duration(Duration::from_secs(seconds));
        format!(
            "{elapsed} elapsed, {}, {}",
            counted(job.workers.into(), "worker"),
            counted(job.restarts.into(), "restart")
        )
    }));
    lines.extend(job.checkpointed.map(|seconds| format!("last checkpoint at {}", time(seconds))));
    lines.extend(job.unknown.iter().map(|Unknown { position, reason }| {
        format!("query {} is unknown: {reason}", number_at(*position as usize, numbers))
    }));
    lines.extend(search_of(job).as_ref().map(progress::describe));
    lines.extend((!job.message.is_empty()).then(|| job.message.clone()));
    inert(&lines.join("\n  "))
}

pub const JOB_HEADINGS: [&str; 7] = ["id", "state", "done", "owner", "submitted", "kind", "title"];

pub fn job_row(job: &Job) -> [String; 7] {
    let Job { id, done, total, owner, submitted, kind, title, .. } = job.clone();
    [id.to_string(), job.state().name(), format!("{done}/{total}"), owner, time(submitted), kind, title]
}

pub fn jobs(jobs: &[Job]) -> String {
    table(JOB_HEADINGS, jobs.iter().map(job_row))
}

pub fn log(log: &JobLog) -> String {
    let lines =
        log.lines.iter().map(|line| format!("{}  {}", time(line.time), inert(&line.text).replace('\n', " ")));
    lines.collect::<Vec<_>>().join("\n")
}

pub fn log_json(log: &JobLog) -> Value {
    let lines = log.lines.iter().map(|line| json!({ "time": time(line.time), "text": line.text }));
    json!({ "log": lines.collect::<Vec<_>>() })
}

pub fn worker_json(
    Entry { address, threads, allows_commands, version, busy_slots, memory }: &Entry,
) -> Value {
    json!({
        "address": address, "threads": threads, "busy_slots": busy_slots, "allows_commands": allows_commands,
        "version": version, "memory_bytes": memory.map(|memory| memory.resident),
        "available_bytes": memory.map(|memory| memory.available),
    })
}

pub const WORKER_HEADINGS: [&str; 7] =
    ["address", "threads", "busy", "commands", "version", "memory", "available"];

pub fn worker_row(worker: &Entry) -> [String; 7] {
    let Entry { address, threads, busy_slots, version, memory, .. } = worker.clone();
    let commands = if worker.allows_commands { "yes" } else { "no" }.to_owned();
    let sizes =
        memory.map(|memory| [memory.resident, memory.available].map(|bytes| HumanBytes(bytes).to_string()));
    let [held, available] = sizes.unwrap_or(["?", "?"].map(str::to_owned));
    [address, threads.to_string(), busy_slots.to_string(), commands, version, held, available]
}

pub fn workers(workers: &[Entry]) -> String {
    table(WORKER_HEADINGS, workers.iter().map(worker_row))
}

fn search_of(job: &Job) -> Option<Progress> {
    job.progress?.try_into().ok()
}

fn time(seconds: u64) -> String {
    // The formatter takes no time after the year 9999.
    humantime::format_rfc3339_seconds(UNIX_EPOCH + Duration::from_secs(seconds.min(1 << 37))).to_string()
}

fn table<const N: usize>(headings: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let one_line = |row: [String; N]| row.map(|cell| inert(&cell).replace('\n', " "));
    let rows: Vec<_> = std::iter::once(headings.map(str::to_owned)).chain(rows.map(one_line)).collect();
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].chars().count()).fold(0, usize::max).min(60)
    });
    let line = |row: &[String; N]| {
        let cells: String = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        cells.trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
