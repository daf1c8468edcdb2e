//! The commands. Each has its own arguments.

mod campaign;
mod check;
mod generate;
mod inspect;
mod integrate;
mod jobs;
mod manual;
mod margin;
mod repair;
mod servers;
mod verifyta;

use std::ffi::OsString;
use std::path::Path;

use clap::{CommandFactory, Parser, Subcommand};
use tracing::level_filters::LevelFilter;

use crate::failure::{Exit, Failure};
use crate::runtime::{LogFormat, start_logging};

/// A model checker for timed automata that tells whether a verdict survives drifting clocks
#[derive(Parser)]
#[command(name = "driftzone", version, after_help = EXIT_STATUSES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

const EXIT_STATUSES: &str = "Exit status:
  0  no query was left unknown, whatever the verdicts
  1  a verdict is the opposite of --expect, or differs from a campaign's expectation
  2  bad usage, a bad or unsupported model, an unreadable query, or a run-time error in the model
  3  a limit was hit, or there is no verdict to hold against --expect
  4  the cluster could not be reached, refused the client, or failed";

impl Arguments {
    /// Those of this process. `submit MODEL` is short for `submit check MODEL`, and a program that is called
    /// `verifyta` is that command.
    pub fn read() -> Self {
        let mut words: Vec<_> = std::env::args_os().collect();
        if words.first().is_some_and(|program| Path::new(program).file_stem() == Some("verifyta".as_ref())) {
            words.splice(..1, ["driftzone".into(), "verifyta".into()]);
        }
        let names_a_kind = |word: &OsString| {
            ["check", "campaign", "margin", "integrate", "help", "--help", "-h"]
                .iter()
                .any(|kind| word == kind)
        };
        if words.len() > 2 && words[1] == "submit" && !words.iter().any(names_a_kind) {
            words.insert(2, "check".into());
        }
        Self::try_parse_from(&words).unwrap_or_else(|error| {
            if error.use_stderr() && words.get(1).is_some_and(|command| command == "verifyta") {
                let _ = error.print();
                std::process::exit(verifyta::FAILED as i32);
            }
            error.exit()
        })
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Check queries with exact clocks and with imprecise ones
    #[command(after_help = EXIT_STATUSES)]
    Check(check::Check),
    /// Find the largest imprecision that each query tolerates, and the hardware that it allows
    #[command(after_help = EXIT_STATUSES)]
    Margin(margin::Margin),
    /// Find few and small changes to clock constants that give the queries a margin, as a diff
    #[command(after_help = repair::EXIT_STATUSES)]
    Repair(repair::Repair),
    /// Check that a component keeps its properties within the whole system
    #[command(after_help = EXIT_STATUSES)]
    Integrate(integrate::Integrate),
    /// Read and type-check a model; show its size and what robust analysis must assume
    Inspect(inspect::Inspect),
    /// Stand in for UPPAAL's verifyta, with its arguments, output and exit status
    Verifyta(verifyta::Verifyta),
    /// Write a benchmark model to standard output
    Generate(generate::Generate),
    /// Run many checks and report on them
    #[command(subcommand)]
    Campaign(campaign::Campaign),
    /// Start one run of a campaign, hold it to its limits and measure it
    #[command(hide = true)]
    Supervise,
    /// Run a cluster's coordinator
    Coordinator(servers::Coordinator),
    /// Run a worker, which joins a coordinator
    Worker(servers::Worker),
    #[command(flatten)]
    Jobs(jobs::Command),
    /// Write a shell's completions to standard output
    Completions(manual::Completions),
    /// Write the man page to standard output, or one for each command to a folder
    Man(manual::Man),
}

impl Command {
    pub fn run(&self) -> Result<Exit, Failure> {
        match self {
            Self::Coordinator(servers::Coordinator { serving, .. })
            | Self::Worker(servers::Worker { serving, .. }) => {
                start_logging(LevelFilter::INFO, serving.log_format)
            }
            _ => start_logging(LevelFilter::OFF, LogFormat::Text),
        }
        match self {
            Self::Check(arguments) => check::run(arguments),
            Self::Margin(arguments) => margin::run(arguments),
            Self::Repair(arguments) => repair::run(arguments),
            Self::Integrate(arguments) => integrate::run(arguments),
            Self::Inspect(arguments) => inspect::run(arguments).map(|()| Exit::Done),
            Self::Verifyta(arguments) => Ok(verifyta::run(arguments)),
            Self::Completions(arguments) => {
                manual::completions(arguments, Arguments::command()).map(|()| Exit::Done)
            }
            Self::Man(arguments) => manual::man(arguments, Arguments::command()).map(|()| Exit::Done),
            Self::Generate(arguments) => generate::run(arguments).map(|()| Exit::Done),
            Self::Campaign(command) => campaign::run(command),
            Self::Jobs(command) => jobs::run(command),
            Self::Supervise => driftzone_worker::run::supervise()
                .map(|()| Exit::Done)
                .map_err(|error| Failure::cluster(error.to_string())),
            Self::Coordinator(arguments) => servers::coordinator(arguments).map(|()| Exit::Done),
            Self::Worker(arguments) => servers::worker(arguments).map(|()| Exit::Done),
        }
    }
}
