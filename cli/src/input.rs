//! Reading the model and the queries that the command line names.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use driftzone_model::{
    Excerpt, FileKind, Model, Network, ProcessId, Query, Source, labels_query, split_queries,
};
use driftzone_proto::{required, v1};

use crate::failure::Failure;
use crate::pick::{self, Pick};
use crate::render;

/// A model and its queries.
#[derive(Args)]
pub struct Input {
    /// An UPPAAL model (.xml, .xta, .ta) or a TChecker one (.tck); - is standard input
    pub model: PathBuf,
    /// A file of queries, one to a line [default: the queries in the model]
    #[arg(value_name = "QUERIES.q")]
    pub query_file: Option<PathBuf>,
    /// A query, such as 'A[] not P.error'; it takes the place of those in files, and can be repeated
    #[arg(short, long = "query", value_name = "QUERY", allow_hyphen_values = true)]
    pub queries: Vec<String>,
    /// Ask TChecker's question: can a state with all these labels be reached?
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub labels: Vec<String>,
    #[command(flatten)]
    pub pick: Pick,
}

pub struct Loaded {
    pub source: Source,
    pub network: Arc<Network>,
    /// Those that were picked.
    pub queries: Vec<Query>,
    /// The number that each of them has among all, from 1.
    pub numbers: Vec<usize>,
}

/// Reads and checks everything before any search starts, and prints what is wrong with it.
pub fn load(input: &Input) -> Result<Loaded, Failure> {
    load_all(input)?.narrowed(&input.pick)
}

/// The same with all the queries, whichever are picked, and without a word about them.
pub fn load_all(input: &Input) -> Result<Loaded, Failure> {
    if input.model == Path::new("-") && input.query_file.as_ref() == Some(&input.model) {
        return Err(Failure::bad_input("standard input can hold the model or the queries, but not both"));
    }
    let (source, model) = read_model(&input.model)?;
    let file = input.query_file.as_deref().map(read).transpose()?;
    let mut texts = input.queries.clone();
    texts.extend((!input.labels.is_empty()).then(|| labels_query(&input.labels)));
    let mistake = file.as_ref().and_then(|file| file.mistaken_for(FileKind::Queries));
    let (excerpts, absence) = match (&texts[..], &file) {
        ([], Some(file)) => (
            split_queries(file).map_err(|fault| mistake.clone().unwrap_or(fault))?,
            format!("{}:1: the file holds no query", file.name),
        ),
        ([], None) => {
            let advice =
                "the model holds no query; name a query file, or use -q 'A[] not P.error' or --labels";
            (model.embedded_queries().to_vec(), format!("{}: {advice}", source.name))
        }
        (texts, _) => (numbered(texts), "every query given with -q is blank".to_owned()),
    };
    let (network, queries) = model.with_any_queries(&excerpts);
    let is_fruitless = queries.iter().all(|query| query.unsupported().is_some());
    match mistake {
        // With -q the file is not used, and so is worth only a warning.
        Some(mistake) if !texts.is_empty() => render::complain("warning", &mistake.to_string()),
        Some(mistake) if is_fruitless => return Err(mistake.into()),
        _ => {}
    }
    if queries.is_empty() {
        Err(Failure::bad_input(absence))
    } else {
        Ok(Loaded::new(source, network, queries))
    }
}

/// The same, with the queries that the command itself `asks`.
pub fn load_with(
    path: &Path,
    pick: &Pick,
    asks: impl FnOnce(&mut Model) -> Vec<String>,
) -> Result<Loaded, Failure> {
    let (source, mut model) = read_model(path)?;
    let excerpts = numbered(&asks(&mut model));
    let (network, queries) = model.with_any_queries(&excerpts);
    Loaded::new(source, network, queries).narrowed(pick)
}

/// Prints the model's warnings too.
pub fn read_model(path: &Path) -> Result<(Source, Model), Failure> {
    let source = read(path)?;
    let model = Model::read(&source)?;
    model.warnings().iter().for_each(|warning| render::complain("warning", &warning.to_string()));
    Ok((source, model))
}

impl Loaded {
    pub fn new(source: Source, network: Arc<Network>, queries: Vec<Query>) -> Self {
        Self { source, network, numbers: (1..=queries.len()).collect(), queries }
    }

    /// What a job was asked.
    pub fn of_job(request: v1::CheckRequest) -> Result<Self, Failure> {
        let mut numbers = pick::numbers(&request);
        let task = required(request.task, "task")?;
        let model = required(task.model.as_ref(), "model")?;
        let source = Source::decode(&model.file, model.text.as_bytes())?;
        let (network, queries) = task.load()?;
        numbers.truncate(queries.len());
        Ok(Self { source, network, queries, numbers })
    }

    /// Each query with its number.
    pub fn numbered(&self) -> impl Iterator<Item = (usize, &Query)> {
        self.numbers.iter().copied().zip(&self.queries)
    }

    /// Prints the faults and warnings of the queries.
    pub fn complain(&self) {
        for Query { fault, warnings, .. } in &self.queries {
            fault.iter().for_each(|fault| render::complain("error", &fault.to_string()));
            warnings.iter().for_each(|warning| render::complain("warning", &warning.to_string()));
        }
    }

    /// Keeps the queries of `pick`, and complains of those alone.
    pub fn narrowed(mut self, pick: &Pick) -> Result<Self, Failure> {
        self.numbers = pick.among(self.queries.len())?;
        if self.numbers.len() < self.queries.len() {
            // A query can leave its mark on the network, which must be the one that a cluster reads.
            let picked: Vec<_> =
                self.numbers.iter().map(|number| self.queries[number - 1].source.clone()).collect();
            (self.network, self.queries) = Model::read(&self.source)?.with_any_queries(&picked);
        }
        self.complain();
        Ok(self)
    }

    /// The processes that the `lists` of an `option` name.
    pub fn processes(&self, option: &str, lists: &[String]) -> Result<Vec<ProcessId>, Failure> {
        self.network.processes_named(lists).map_err(|why| Failure::bad_input(format!("{option}: {why}")))
    }
}

fn numbered(texts: &[String]) -> Vec<Excerpt> {
    (1..).zip(texts).map(|(number, text)| Source::new(format!("query {number}"), text).into()).collect()
}

fn read(path: &Path) -> Result<Source, Failure> {
    Source::read(path).map_err(Failure::bad_input)
}
