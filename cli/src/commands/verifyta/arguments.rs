//! verifyta's options, and ours for scripts that cannot be changed: each of those has a variable.

use std::path::PathBuf;
use std::time::Duration;

use bytesize::ByteSize;
use clap::{Args, ValueEnum, value_parser};
use driftzone_bench_suite::campaign::parse_duration;
use driftzone_engine::{Optimum, Options, Order, Semantics};

use crate::connection::Credentials;
use crate::failure::Failure;
use crate::runtime::count;

const AFTER_HELP: &str =
    "With UPPAAL_COMPILE_ONLY=1 it writes the model's intermediate format instead, for readers of .xtr files.

Exit status:
  0  every query has its verdict
  1  bad usage, an error in the model or a query, or a query without a verdict or without its trace";

#[derive(Args)]
#[command(args_override_self = true, after_help = AFTER_HELP)]
pub struct Verifyta {
    /// An UPPAAL model
    #[arg(required_unless_present = "version")]
    pub model: Option<PathBuf>,
    /// A file of queries [default: those in the model, or else in the .q file of the same name]
    #[arg(value_name = "QUERY")]
    pub query_file: Option<PathBuf>,
    /// Give traces on standard error: 0 for any, 1 for the shortest, 2 for the fastest
    #[arg(short = 't', long, value_name = "0|1|2", value_parser = value_parser!(u8).range(..=2))]
    diagnostic: Option<u8>,
    /// With -t: write the Nth query's trace to PREFIX-N.xtr instead
    #[arg(short = 'f', value_name = "PREFIX")]
    pub xtr_prefix: Option<PathBuf>,
    /// With -t: write it to PREFIXN.xml instead
    #[arg(short = 'X', value_name = "PREFIX")]
    pub xml_prefix: Option<PathBuf>,
    /// Show traces as zones, of all the values that their transitions lead to
    #[arg(short = 'y')]
    pub is_post_stable: bool,
    /// The same, but only the values from which the trace can be finished
    #[arg(short = 'Y')]
    pub is_pre_stable: bool,
    /// The search order: 1, 2 and 4 are depth first, and the others breadth first
    #[arg(short = 'o', long, value_name = "N", default_value_t = 0, value_parser = value_parser!(u8).range(..=6))]
    search_order: u8,
    /// Leave out the summary of the options
    #[arg(short = 'q')]
    pub is_quiet: bool,
    /// Show no progress on a terminal
    #[arg(short = 's')]
    pub hides_progress: bool,
    /// Show no warnings on a terminal
    #[arg(short = 'W')]
    pub hides_warnings: bool,
    /// Show the states, time and memory that each query took
    #[arg(short = 'u')]
    pub summarises: bool,
    /// Print the version, and that of UPPAAL with which it is compatible
    #[arg(short = 'v', long)]
    pub version: bool,
    #[command(flatten)]
    pub own: Own,
    #[command(flatten)]
    tuning: Tuning,
}

#[derive(Args)]
#[command(next_help_heading = "Not in UPPAAL")]
pub struct Own {
    /// The clocks that verdicts are for
    #[arg(long, value_enum, env = "DRIFTZONE_SEMANTICS", default_value_t = Clocks::Standard)]
    semantics: Clocks,
    /// Threads per process [default: the available cores]
    #[arg(long, value_name = "N", env = "DRIFTZONE_THREADS", value_parser = count())]
    pub threads: Option<usize>,
    /// Abort a query after so long, such as 90s or 10m
    #[arg(long, value_name = "TIME", env = "DRIFTZONE_TIME_LIMIT", value_parser = parse_duration)]
    time_limit: Option<Duration>,
    /// Abort a query before one process holds so much, such as 4GiB
    #[arg(long, value_name = "SIZE", env = "DRIFTZONE_MEMORY_LIMIT")]
    memory_limit: Option<ByteSize>,
    /// Search on the running cluster whose coordinator this is
    #[arg(long, value_name = "URL", env = "DRIFTZONE_COORDINATOR")]
    pub coordinator: Option<String>,
    #[command(flatten)]
    pub credentials: Credentials,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Clocks {
    /// They are exact, as in UPPAAL
    Standard,
    /// Each runs at a rate within ε of 1, for an arbitrarily small ε
    Drift,
}

/// What steers UPPAAL's own algorithms.
#[derive(Args)]
#[command(next_help_heading = "Taken, but without effect")]
struct Tuning {
    /// Space optimisation
    #[arg(short = 'S', value_name = "0|1|2", default_value_t = 1, value_parser = value_parser!(u8).range(..=2))]
    space: u8,
    /// The random seed
    #[arg(short = 'r', long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    seed: i64,
    /// Whole matrices for zones
    #[arg(short = 'C')]
    has_matrices: bool,
    /// Reuse of the state space
    #[arg(short = 'T')]
    reuses: bool,
    /// The extrapolation
    #[arg(short = 'n', value_name = "N", value_parser = value_parser!(u8).range(..=4))]
    extrapolation: Option<u8>,
    /// The size of the hash table
    #[arg(short = 'H', value_name = "N")]
    hash_size: Option<u64>,
    /// Breadth first, in older versions
    #[arg(short = 'b')]
    is_breadth_first: bool,
    /// Depth first, in older versions
    #[arg(short = 'd')]
    is_depth_first: bool,
    #[arg(short = 'A', hide = true)]
    has_convex_hulls: bool,
    #[arg(short = 'Z', hide = true)]
    has_bit_states: bool,
}

impl Verifyta {
    /// Fails if they ask for something that would change the answer.
    pub fn options(&self) -> Result<Options, Failure> {
        let approximations = [
            (self.tuning.has_convex_hulls, "-A, the over-approximation by convex hulls"),
            (self.tuning.has_bit_states, "-Z, the under-approximation by bit state hashing"),
        ];
        if let Some((_, option)) = approximations.iter().find(|(is_wanted, _)| *is_wanted) {
            return Err(Failure::bad_input(format!(
                "{option}, is not supported; without it the answer is exact"
            )));
        }
        let mut options = Options::default();
        options.semantics =
            if self.own.semantics == Clocks::Drift { Semantics::Drift } else { Semantics::Standard };
        options.order = if matches!(self.search_order, 1 | 2 | 4) { Order::DepthFirst } else { Order::Auto };
        options.trace = self.diagnostic.is_some();
        options.optimum = match self.diagnostic {
            Some(1) => Some(Optimum::Shortest),
            Some(2) => Some(Optimum::Fastest),
            _ => None,
        };
        options.time_limit = self.own.time_limit;
        options.memory_limit = self.own.memory_limit.map(|limit| limit.as_u64());
        options.gauge = Some(driftzone_worker::memory::gauge);
        Ok(options)
    }

    /// The block with which verifyta repeats what it was asked.
    pub fn summary(&self, options: &Options) -> String {
        let Tuning { space, seed, has_matrices, .. } = self.tuning;
        let trace = options.optimum.map_or(if options.trace { "some" } else { "no" }, Optimum::name);
        let order = if options.order == Order::DepthFirst { "depth" } else { "breadth" };
        let zones = if has_matrices { "difference bound matrices" } else { "minimal constraint systems" };
        let mut lines = vec![
            "Options for the verification:".to_owned(),
            format!("Generating {trace} trace"),
            format!("Search order is {order} first"),
            format!("Using {} space optimisation", ["no", "conservative", "aggressive"][usize::from(space)]),
            format!("Seed is {seed}"),
            format!("State space representation uses {zones}"),
        ];
        lines.extend((options.semantics == Semantics::Drift).then(|| "Clocks drift".to_owned()));
        lines.join("\n  ")
    }
}
