//! The `check` command.

use clap::{Args, ValueEnum};
use driftzone_engine::{self as engine, Delta, Drift, Optimum, Options, parse_delta};

use crate::answering::{self, Margins, Output, Place, Request, Search};
use crate::failure::{Exit, Failure};
use crate::input::{self, Input};

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    question: Question,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    place: Place,
}

/// What a check is asked, wherever it runs.
#[derive(Args)]
pub struct Question {
    #[command(flatten)]
    input: Input,
    /// What clocks do
    #[arg(long, value_enum, default_value_t = Semantics::Drift)]
    semantics: Semantics,
    /// With `--semantics guards`: loosen the bounds by this much, not by an arbitrarily small amount
    #[arg(long, value_name = "P/Q", value_parser = parse_delta, allow_hyphen_values = true)]
    delta: Option<Delta>,
    /// Also tell how long each query holds out if clock rates are off by up to this, such as 50ppm
    #[arg(long, value_name = "RATE", allow_hyphen_values = true)]
    drift: Option<Drift>,
    /// The algorithm
    #[arg(long, value_enum, default_value_t = Engine::Zones)]
    engine: Engine,
    /// Where stable zones are looked for; it changes the cost, never the verdict
    #[arg(long, value_enum, default_value_t = StableZones::OnDemand)]
    stable_zones: StableZones,
    #[command(flatten)]
    search: Search,
    /// Like --trace, but for `E<>` and `A[]` with the fewest transitions
    #[arg(long, conflicts_with = "fastest")]
    shortest: bool,
    /// Like --trace, but for `E<>` and `A[]` in the least time
    #[arg(long)]
    fastest: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Semantics {
    /// Each clock runs at a rate within ε of 1, for an arbitrarily small ε
    Drift,
    /// Every clock bound is loosened by δ, arbitrarily small or given by --delta
    Guards,
    /// Clocks are exact
    Standard,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Engine {
    /// Zones and stable zones
    Zones,
    /// Puri's region algorithm: a second opinion, for small models
    Regions,
}

#[derive(Clone, Copy, ValueEnum)]
enum StableZones {
    /// Where the search shows an error adding up
    OnDemand,
    /// First in every strongly connected set, as Kordy et al. do: a slow baseline
    Exhaustive,
}

pub fn run(Check { question, output, place }: &Check) -> Result<Exit, Failure> {
    answering::run(question.request()?, output, place, Margins::default())
}

impl Question {
    pub fn request(&self) -> Result<Request, Failure> {
        let mut options = Options::default();
        options.semantics = match (self.semantics, self.delta) {
            (Semantics::Drift, None) => engine::Semantics::Drift,
            (Semantics::Standard, None) => engine::Semantics::Standard,
            (Semantics::Guards, delta) => {
                delta.map_or(engine::Semantics::Guards, engine::Semantics::Enlarged)
            }
            (_, Some(_)) => return Err(Failure::bad_input("--delta goes with `--semantics guards`")),
        };
        if self.drift.is_some() && self.semantics != Semantics::Drift {
            return Err(Failure::bad_input("--drift goes with `--semantics drift`, which is the default"));
        }
        options.drift = self.drift;
        options.engine = match self.engine {
            Engine::Zones => engine::Engine::Zones,
            Engine::Regions => engine::Engine::Regions,
        };
        options.stable_zones = match self.stable_zones {
            StableZones::OnDemand => engine::StableZones::OnDemand,
            StableZones::Exhaustive => engine::StableZones::Exhaustive,
        };
        options.optimum =
            self.shortest.then_some(Optimum::Shortest).or(self.fastest.then_some(Optimum::Fastest));
        Ok(Request::new(input::load(&self.input)?, &self.search, options))
    }
}
