//! The `integrate` command.

use std::path::PathBuf;

use clap::Args;
use driftzone_engine::{Concern, IntegrationOptions, Options, Semantics};

use crate::answering::{self, Margins, Output, Place, Request, Search};
use crate::failure::{Exit, Failure};
use crate::input;
use crate::pick::Pick;

#[derive(Args)]
pub struct Integrate {
    #[command(flatten)]
    question: Question,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    place: Place,
}

/// What is asked of an integration, wherever it is checked.
#[derive(Args)]
pub struct Question {
    /// An UPPAAL model (.xml, .xta, .ta) or a TChecker one (.tck)
    model: PathBuf,
    /// The component's processes; the others are its environment
    #[arg(long, value_name = "P,Q", required = true)]
    component: Vec<String>,
    /// Ask only whether this response is preserved; it can be repeated
    #[arg(long, value_name = "'p --> q'", allow_hyphen_values = true)]
    response: Vec<String>,
    /// Verify this query on the component alone, and then that it is preserved; it can be repeated
    #[arg(
        long,
        short = 'q',
        alias = "query",
        value_name = "QUERY",
        allow_hyphen_values = true,
        conflicts_with = "response"
    )]
    check: Vec<String>,
    #[command(flatten)]
    pick: Pick,
    #[command(flatten)]
    search: Search,
}

pub fn run(Integrate { question, output, place }: &Integrate) -> Result<Exit, Failure> {
    answering::run(question.request()?, output, place, Margins::default())
}

impl Question {
    pub fn request(&self) -> Result<Request, Failure> {
        let (concern, queries) = match (&self.check[..], &self.response[..]) {
            ([], []) => (Concern::Everything, vec![Concern::NO_QUERY.to_owned()]),
            ([], responses) => (Concern::Response, responses.to_vec()),
            (checks, _) => (Concern::Check, checks.to_vec()),
        };
        let loaded = input::load_with(&self.model, &self.pick, |_| queries)?;
        if loaded.queries.is_empty() {
            return Err(Failure::bad_input("every query is blank"));
        }
        let mut options = Options::default();
        (options.semantics, options.integration) =
            (Semantics::Standard, Some(IntegrationOptions::new(self.component.clone(), concern)));
        Ok(Request::new(loaded, &self.search, options))
    }
}
