//! From the outcomes of a check to the file that `--html` names.

use std::path::Path;

use driftzone_bench_suite::protect;
use driftzone_engine::Outcome;
use driftzone_model::{Model, Query};

use super::view::View;
use crate::failure::Failure;
use crate::input::Loaded;
use crate::render::html::{self, Answer, Asked, Section, Templates};
use crate::render::story::Story;
use crate::writing::{cannot_write, check_writable};

/// What has been decided, and what ended the check before the rest was.
pub struct Page<'a> {
    pub loaded: &'a Loaded,
    pub view: &'a View,
    pub outcomes: &'a [Outcome],
    pub failure: Option<&'a Failure>,
    /// The run to a run-time error.
    pub fault: Option<Story<'a>>,
}

impl Page<'_> {
    /// Fails unless a page can be written to `path`, and replaces nothing else there.
    pub fn check(path: &Path) -> Result<(), Failure> {
        protect(path, "page of traces", html::is_page)?;
        check_writable(path)
    }

    /// `summary` is what the terminal shows of an outcome, from its heading on.
    pub fn write(
        self,
        path: &Path,
        summary: impl Fn(&Query, &Outcome, Option<&Story>) -> String,
    ) -> Result<(), Failure> {
        let (Loaded { source, network, queries, .. }, mut sections) = (self.loaded, Vec::new());
        let asked = match self.view {
            View::Verdicts(semantics) => Asked::Verdicts(*semantics),
            View::Margins(_) => Asked::Margin,
            View::Integration(..) => Asked::Integration,
        };
        for ((number, query), outcome) in self.loaded.numbered().zip(self.outcomes) {
            let story = self.view.story(network, outcome, true)?;
            let summary = summary(query, outcome, story.as_ref());
            let unindented = |line: &str| line.strip_prefix("  ").unwrap_or(line).to_owned();
            sections.push(Section {
                heading: self.view.heading(query),
                answer: Some(Answer {
                    number,
                    asked,
                    class: self.view.class(query, outcome),
                    query,
                    outcome,
                }),
                lines: console::strip_ansi_codes(&summary).lines().skip(1).map(unindented).collect(),
                story,
            });
        }
        sections.extend(self.failure.map(|failure| Section {
            heading:
                queries.get(self.outcomes.len()).map_or("error".to_owned(), |query| self.view.heading(query)),
            answer: None,
            lines: failure.message.lines().map(str::to_owned).collect(),
            story: self.fault,
        }));
        // A check keeps only the network, and not how its labels are written.
        let has_run = sections.iter().any(|section| section.story.is_some());
        let templates =
            if has_run { Templates::new(source, &Model::read(source)?) } else { Templates::default() };
        std::fs::write(path, html::page(&source.name, &sections, &templates))
            .map_err(|error| cannot_write(path, &error))
    }
}
