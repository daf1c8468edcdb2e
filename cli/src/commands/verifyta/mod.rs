//! The `verifyta` command: UPPAAL's command line, for the scripts and libraries that call it.
//!
//! Its clients take any text on standard error for a trace or a failure. So only a terminal gets warnings and progress.

mod arguments;
mod transcript;

use std::io::{IsTerminal, Write};
use std::path::Path;

pub use arguments::Verifyta;
use driftzone_engine::Options;
use driftzone_model::{Diagnostic, Excerpt, Model, Query, Source, split_queries};
use transcript::Transcript;

use crate::answering::{self, Request};
use crate::failure::{Exit, Failure};
use crate::input::Loaded;
use crate::render::uppaal::{Intermediate, System};
use crate::{render, runtime};

/// The version whose output and files it has.
const UPPAAL: &str = "4.1.26";

/// verifyta has this one status for all that can go wrong.
pub const FAILED: Exit = Exit::Unexpected;

/// What ends the command.
enum Error {
    At(Diagnostic),
    Other(Failure),
}

pub fn run(arguments: &Verifyta) -> Exit {
    let done = match &arguments.model {
        Some(model) if !arguments.version => verify(arguments, model),
        _ => {
            let version =
                format!("driftzone {}, compatible with UPPAAL {UPPAAL} verifyta", env!("CARGO_PKG_VERSION"));
            render::print(&version).map(|()| Exit::Done).map_err(Error::from)
        }
    };
    done.unwrap_or_else(|error| {
        match &error {
            Error::At(diagnostic) => complain_at(diagnostic, "error"),
            Error::Other(failure) => complain("driftzone", "error", &failure.message),
        }
        if let Error::Other(Failure { exit: Exit::Interrupted, .. }) = error {
            Exit::Interrupted
        } else {
            FAILED
        }
    })
}

fn verify(arguments: &Verifyta, path: &Path) -> Result<Exit, Error> {
    let options = arguments.options()?;
    if is_set("UPPAAL_OLD_SYNTAX") && path.extension().is_none_or(|extension| extension != "ta") {
        let advice =
            "UPPAAL_OLD_SYNTAX is not supported; a model in UPPAAL 3's syntax is told by its extension, .ta";
        return Err(Failure::bad_input(advice).into());
    }
    let source = Source::read(path).map_err(Failure::bad_input)?;
    let model = Model::read(&source)?;
    let listings = model.listings();
    if is_set("UPPAAL_COMPILE_ONLY") {
        render::print(&Intermediate(System { network: model.network(), listings: &listings }).to_string())?;
        return Ok(Exit::Done);
    }
    let (excerpts, mut warnings) = (excerpts(arguments, path, &model)?, model.warnings().to_vec());
    let (network, queries) = model.with_queries(&excerpts)?;
    warnings.extend(queries.iter().flat_map(|query| query.warnings.clone()));
    if shows_warnings(arguments) {
        warnings.iter().for_each(|warning| complain_at(warning, "warning"));
        if queries.is_empty() {
            complain(&source.name, "warning", "there is no query to verify");
        }
    }
    let places = places(&source, &excerpts, &queries);
    let system = System { network: &network, listings: &listings };
    let mut transcript = Transcript::new(arguments, &options, system, &queries, places)?;
    // A run-time error ends a check, so the later queries need another.
    while let Some(rest) = transcript.rest() {
        let loaded = Loaded::new(source.clone(), network.clone(), rest.to_vec());
        let answered = answer(arguments, &options, loaded, &mut transcript);
        transcript.end_check(answered)?;
    }
    Ok(transcript.exit)
}

fn answer(
    arguments: &Verifyta,
    options: &Options,
    loaded: Loaded,
    transcript: &mut Transcript,
) -> Result<(), Failure> {
    let (own, hear) = (&arguments.own, |event| transcript.hear(event));
    let request =
        Request { loaded, options: options.clone(), threads: own.threads, use_workers: None, spill: None };
    match own.coordinator.as_deref().filter(|url| !url.is_empty()) {
        Some(url) => runtime::until_stopped(async {
            Ok(own.credentials.client(url)?.check(request.for_cluster(), hear).await?)
        }),
        None => answering::in_process(&request, None, hear),
    }
}

/// Those of the query file, or else the model's own, or else those of the .q file beside it.
fn excerpts(arguments: &Verifyta, path: &Path, model: &Model) -> Result<Vec<Excerpt>, Error> {
    let own = model.embedded_queries();
    let has_none = own.iter().all(|query| query.text.trim().is_empty());
    let guess = Some(path.with_extension("q")).filter(|guess| has_none && guess.is_file());
    let Some(file) = arguments.query_file.clone().or(guess) else { return Ok(own.to_vec()) };
    Ok(split_queries(&Source::read(&file).map_err(Failure::bad_input)?)?)
}

/// Where each of the `queries` stands: by its line, or in an XML `model` by its path. Blank `excerpts` count for that.
fn places(model: &Source, excerpts: &[Excerpt], queries: &[Query]) -> Vec<String> {
    let (is_xml, mut numbered) = (model.text.trim_start().starts_with('<'), (1..).zip(excerpts));
    let place = |Query { source, .. }: &Query| match numbered.find(|(_, excerpt)| *excerpt == source) {
        Some((number, _)) if is_xml && source.file == model.name => {
            format!("/nta/queries/query[{number}]/formula")
        }
        _ => format!("{}:{}", source.file.replace(char::is_control, " "), source.line),
    };
    queries.iter().map(place).collect()
}

fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty())
}

fn shows_warnings(arguments: &Verifyta) -> bool {
    !arguments.hides_warnings && std::io::stderr().is_terminal()
}

/// Writes an `error` or a `warning`.
fn complain(place: &str, kind: &str, message: &str) {
    let _ = writeln!(std::io::stderr(), "{}", render::inert(&format!("{place}: [{kind}] {message}")));
}

fn complain_at(Diagnostic { file, line, message, .. }: &Diagnostic, kind: &str) {
    complain(&format!("{file}:{line}"), kind, message);
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::At(diagnostic)
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Self::Other(failure)
    }
}
