//! From the options of any search to what the engine is asked.

use std::path::PathBuf;
use std::time::Duration;

use bytesize::ByteSize;
use clap::{Args, ValueEnum};
use driftzone_bench_suite::campaign::parse_duration;
use driftzone_coordinator::client;
use driftzone_engine::{self as engine, Engine, Options};

use crate::failure::Failure;
use crate::input::Loaded;
use crate::pick;
use crate::runtime::count;

pub const REGIONS_ARE_LOCAL: &str = "the region engine does not run on a cluster";

/// What any search takes.
#[derive(Args)]
pub struct Search {
    /// The search order; it changes the cost, never the verdict
    #[arg(long, value_enum, default_value_t = Order::Auto)]
    order: Order,
    /// Whether to leave out states that cannot change the verdict
    #[arg(long, value_enum, default_value_t = Reduce::Auto)]
    reduce: Reduce,
    /// Threads per process [default: the available cores, shared among the --workers]
    #[arg(long, value_name = "N", value_parser = count())]
    threads: Option<usize>,
    /// With --coordinator: use exactly N of its workers
    #[arg(long, value_name = "N", value_parser = count())]
    use_workers: Option<usize>,
    /// Answer `unknown` after so long on one query, such as 90s or 10m
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    time_limit: Option<Duration>,
    /// Answer `unknown` before one process holds so much, such as 4GiB [default: what its cgroup or machine has]
    #[arg(long, value_name = "SIZE")]
    memory_limit: Option<ByteSize>,
    /// At the memory limit, go on with states in this folder; on a cluster, that of each worker
    #[arg(long, value_name = "DIR")]
    spill: Option<PathBuf>,
    /// Show the run behind each verdict that has one, with concrete delays
    #[arg(long)]
    trace: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Order {
    /// Breadth first, but paths that part and meet again count as equally long
    Auto,
    /// Breadth first
    Bfs,
    /// Depth first
    Dfs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Reduce {
    /// By symmetry, partial order and lazy bounds, wherever they apply
    Auto,
    /// Search them all
    None,
}

pub struct Request {
    pub loaded: Loaded,
    pub options: Options,
    pub threads: Option<usize>,
    pub use_workers: Option<usize>,
    pub spill: Option<PathBuf>,
}

impl Request {
    /// Completes `options` with those of the `search`.
    pub fn new(loaded: Loaded, search: &Search, mut options: Options) -> Self {
        options.order = match search.order {
            Order::Auto => engine::Order::Auto,
            Order::Bfs => engine::Order::BreadthFirst,
            Order::Dfs => engine::Order::DepthFirst,
        };
        options.reduce = match search.reduce {
            Reduce::Auto => engine::Reduce::Auto,
            Reduce::None => engine::Reduce::None,
        };
        (options.trace, options.time_limit) = (search.trace || options.optimum.is_some(), search.time_limit);
        options.memory_limit = search.memory_limit.map(|limit| limit.as_u64());
        options.gauge = Some(driftzone_worker::memory::gauge);
        Self {
            loaded,
            options,
            threads: search.threads,
            use_workers: search.use_workers,
            spill: search.spill.clone(),
        }
    }

    pub fn for_cluster(&self) -> client::Check {
        let queries =
            pick::spaced(self.loaded.numbered().map(|(number, query)| (number, query.source.clone())));
        let mut check = client::Check::new(self.loaded.source.clone(), queries, self.options.clone());
        (check.max_threads, check.max_workers) = (self.threads, self.use_workers);
        check.min_workers = self.use_workers.unwrap_or(1);
        check.spill = self
            .spill
            .as_ref()
            .map(|folder| std::path::absolute(folder).as_ref().unwrap_or(folder).display().to_string());
        check
    }

    /// The same, for a job.
    pub fn submission(&self) -> Result<client::Check, Failure> {
        match self.options.engine {
            Engine::Zones => Ok(self.for_cluster()),
            Engine::Regions => Err(Failure::bad_input(REGIONS_ARE_LOCAL)),
        }
    }
}
