//! The `driftzone` command.

mod answering;
mod commands;
mod connection;
mod failure;
mod input;
mod local_cluster;
mod pick;
mod render;
mod runtime;
mod writing;

use std::process::ExitCode;

fn main() -> ExitCode {
    let may_spill =
        std::env::args_os().any(|word| word == "worker" || word.as_encoded_bytes().starts_with(b"--spill"));
    driftzone_worker::memory::tune_allocator(may_spill);
    let exit = commands::Arguments::read().command.run().unwrap_or_else(|failure| {
        render::complain("error", &failure.message);
        failure.exit
    });
    ExitCode::from(exit as u8)
}
