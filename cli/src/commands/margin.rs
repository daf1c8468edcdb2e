//! The `margin` command.

use clap::Args;
use driftzone_engine::{
    Alarm, Delta, Drift, MarginOptions, Options, ParametricZone, parametric_zones, parse_delta,
};
use driftzone_model::{Model, Source, labels_query};

use crate::answering::{self, Margins, Output, Place, Platform, Request, Search};
use crate::failure::{Exit, Failure};
use crate::input::{self, Input};

#[derive(Args)]
pub struct Margin {
    #[command(flatten)]
    question: Question,
    /// For a flat automaton: also show the zones that can be reached, as functions of δ
    #[arg(long, conflicts_with = "only")]
    zones: bool,
    #[command(flatten)]
    platform: Platform,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    place: Place,
}

/// What is asked of a margin, wherever it is found.
#[derive(Args)]
pub struct Question {
    #[command(flatten)]
    input: Input,
    /// In place of queries: for each location, the δ from which it can be reached; --html plots them
    #[arg(long, conflicts_with_all = ["queries", "query_file", "labels"])]
    all_locations: bool,
    /// Loosen only these processes' bounds, and keep the others exact
    #[arg(long, value_name = "P,Q")]
    only: Vec<String>,
    /// Where no exact margin can be proved, an interval this narrow will do [default: 1/1000]
    #[arg(long, value_name = "P/Q", value_parser = parse_delta, allow_hyphen_values = true)]
    tolerance: Option<Delta>,
    /// Also tell whether clock rates that are off by up to this are tolerated, such as 50ppm; exit with status 1 if not
    #[arg(long, value_name = "RATE", allow_hyphen_values = true, conflicts_with_all = ["only", "all_locations"])]
    drift: Option<Drift>,
    #[command(flatten)]
    search: Search,
}

pub fn run(Margin { question, zones, platform, output, place }: &Margin) -> Result<Exit, Failure> {
    let request = question.request()?;
    let zones = zones.then(|| zones_of(&request)).transpose()?;
    answering::run(
        request,
        output,
        place,
        Margins { is_by_location: question.all_locations, zones, platform: *platform, ..Margins::default() },
    )
}

/// They have the time limit of a query to themselves.
fn zones_of(Request { loaded, options, .. }: &Request) -> Result<Vec<ParametricZone>, Failure> {
    let alarm = Alarm::default();
    if let Some(limit) = options.time_limit {
        let alarm = alarm.clone();
        let _ = std::thread::Builder::new().spawn(move || {
            std::thread::sleep(limit);
            alarm.ring(&format!("--zones: the time limit of {limit:?} was reached"));
        });
    }
    let beyond =
        |why| Failure::bad_input(format!("{}: --zones is for flat automata, but {why}", loaded.source.name));
    let zones = alarm.guard(|| parametric_zones(&loaded.network));
    zones.map_err(|reason| Failure { exit: Exit::Unknown, ..Failure::bad_input(reason) })?.map_err(beyond)
}

impl Question {
    pub fn request(&self) -> Result<Request, Failure> {
        let loaded = if self.all_locations {
            input::load_with(&self.input.model, &self.input.pick, every_location)?
        } else {
            input::load(&self.input)?
        };
        let (mut options, mut margin) = (Options::default(), MarginOptions::default());
        margin.tolerance = self.tolerance.unwrap_or(margin.tolerance);
        margin.only = loaded.processes("--only", &self.only)?;
        (options.margin, options.drift) = (Some(margin), self.drift);
        Ok(Request::new(loaded, &self.search, options))
    }
}

fn every_location(model: &mut Model) -> Vec<String> {
    let mut names = Vec::new();
    for process in &model.network().processes {
        let locations = process.locations.iter().filter(|location| !location.is_branchpoint);
        names.extend(locations.map(|location| format!("{}.{}", process.name, location.name)));
    }
    let query = |name: String| {
        let plain = format!("E<> {name}");
        let is_identifier =
            |part: &str| part.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
        let is_plain = name.split_once('.').is_some_and(|(_, location)| is_identifier(location));
        if is_plain && model.query(Source::new("query", &plain).into()).is_ok() {
            plain
        } else {
            labels_query(&[name])
        }
    };
    names.into_iter().map(query).collect()
}
