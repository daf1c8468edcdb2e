//! Measured runs, each in a process of its own.
//!
//! A small supervisor process stands between the caller and the program. A new process starts with its
//! parent's peak memory, so the parent had better be small; and the supervisor ends the program and all
//! its children if the caller goes away in any manner.

mod supervisor;

use std::io;
use std::path::Path;
use std::process::Stdio;

use driftzone_engine::{Concern, Mode, Order, Reduce, Semantics, StableZones};
use driftzone_proto::{Malformed, required, v1};
use prost::Message;
pub use supervisor::supervise;
use tokio::io::AsyncWriteExt;
use tokio::process::Command;

use crate::{machine, memory};

/// Carries out `run`. `executable` is a driftzone binary, whose `supervise` command calls [`supervise`].
/// Dropping the future ends the run.
pub async fn measure(executable: &Path, run: &v1::Run) -> io::Result<v1::Measurement> {
    let mut command = Command::new(executable);
    // In a group of its own, so that Ctrl-C leaves it time to clean up.
    command
        .arg("supervise")
        .env_remove(memory::LARGE_BLOCK_SETTING)
        .process_group(0)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut supervisor = command.spawn()?;
    let mut lifeline = supervisor.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
    lifeline.write_u64(run.encoded_len() as u64).await?;
    lifeline.write_all(&run.encode_to_vec()).await?;
    let output = supervisor.wait_with_output().await?;
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(&output.stderr);
        return Err(io::Error::other(format!(
            "the supervisor of a run ended with {}: {}",
            output.status,
            complaint.trim()
        )));
    }
    Ok(v1::Measurement { machine: Some(machine::describe().clone()), ..Message::decode(&output.stdout[..])? })
}

/// The name under which a run's program finds the model.
pub fn model_file(run: &v1::Run) -> String {
    format!("model.{}", run.extension.replace(|character: char| !character.is_ascii_alphanumeric(), ""))
}

/// The name under which it finds the query.
pub const QUERY_FILE: &str = "queries.q";

/// The arguments of the `driftzone` command that carries out an `own` check.
pub fn check_arguments(run: &v1::Run, own: &v1::OwnCheck) -> Result<Vec<String>, Malformed> {
    let options = driftzone_proto::options(&own.options)?;
    let mut arguments = vec![options.command().to_owned(), model_file(run), "--json".to_owned()];
    let mut set = |name: &str, value: &dyn std::fmt::Display| arguments.push(format!("--{name}={value}"));
    match options.mode() {
        Mode::Verdicts(semantics) => {
            set("query", &run.query);
            set("semantics", &semantics.name());
        }
        Mode::Margin(margin) => {
            set("query", &run.query);
            set("tolerance", &required(margin.only.is_empty().then_some(margin.tolerance), "only")?);
        }
        Mode::Integration(integration) => {
            match integration.concern {
                Concern::Check => set("check", &run.query),
                Concern::Response => set("response", &run.query),
                Concern::Everything => {}
            }
            set("component", &integration.component.join(","));
        }
    }
    if let Semantics::Enlarged(delta) = options.semantics {
        set("delta", &delta);
    }
    if options.order != Order::Auto {
        set("order", &options.order.name());
    }
    if options.stable_zones != StableZones::OnDemand {
        set("stable-zones", &options.stable_zones.name());
    }
    if options.reduce != Reduce::Auto {
        set("reduce", &options.reduce.name());
    }
    set("threads", &own.threads);
    if own.workers > 0 {
        set("workers", &own.workers);
    }
    run.time_limit_seconds.inspect(|seconds| set("time-limit", seconds));
    Ok(arguments)
}
