//! The `driftzone` command.

mod answering;
mod commands;
mod connection;
mod failure;
mod input;
mod local_cluster;
mod render;
mod runtime;

use std::process::ExitCode;

fn main() -> ExitCode {
    driftzone_worker::memory::spare_addresses();
    let exit = commands::Arguments::read().command.run().unwrap_or_else(|failure| {
        render::complain("error", &failure.message);
        failure.exit
    });
    ExitCode::from(exit as u8)
}
