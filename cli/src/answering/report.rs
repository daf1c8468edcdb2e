//! The results of a check as they come in, and the exit status that they add up to.

use driftzone_coordinator::client::Event;
use driftzone_engine::{Options, Outcome};
use driftzone_model::Query;

use super::output::Output;
use super::page::Page;
use super::trace_file::TraceFile;
use super::view::{Margins, View};
use crate::failure::{Exit, Failure};
use crate::input::Loaded;
use crate::render::story::{self, Story};
use crate::render::uppaal::{self, Xtr};
use crate::render::{self, ProgressLine, json, margin, summary, text};

/// Rows that are shown of a trace that was not asked for.
const FEW_ROWS: usize = 24;

pub struct Report<'a> {
    arguments: &'a Output,
    view: View,
    /// What was asked. A trace is shown only if these ask for it.
    options: Options,
    is_on_cluster: bool,
    loaded: &'a Loaded,
    outcomes: Vec<Outcome>,
    exit: Exit,
    progress: ProgressLine,
    /// The first failure to write a result.
    output: Result<(), Failure>,
}

impl<'a> Report<'a> {
    /// Fails now, and not after the search, if the traces cannot be written.
    pub fn new(
        arguments: &'a Output,
        margins: Margins,
        options: Options,
        loaded: &'a Loaded,
        is_on_cluster: bool,
    ) -> Result<Self, Failure> {
        let view = View::new(&options, margins, loaded, arguments.expect)?;
        arguments.html.as_deref().map(Page::check).transpose()?;
        if let Some(prefix) = &arguments.trace_xtr {
            loaded.numbers.iter().try_for_each(|&number| TraceFile::xtr(prefix, number).check())?;
        }
        Ok(Self {
            arguments,
            view,
            options,
            is_on_cluster,
            loaded,
            outcomes: Vec::new(),
            exit: Exit::Done,
            progress: ProgressLine::default(),
            output: Ok(()),
        })
    }

    pub fn hear(&mut self, event: Event) {
        match event {
            Event::Progress(progress) => self.progress.show(&progress),
            Event::Notice(notice) => {
                self.progress.clear();
                render::complain("warning", &notice);
            }
            Event::Outcome(mut outcome) => {
                self.progress.clear();
                let (network, options) = (&self.loaded.network, &self.options);
                let is_too_large = |trace: &mut _| {
                    !story::fits(network, trace, options)
                        || self.arguments.trace_xtr.is_some() && !uppaal::fits(network, trace, options)
                };
                outcome.is_trace_too_long |= outcome.trace.take_if(is_too_large).is_some();
                outcome.readings.take_if(|_| outcome.trace.is_none());
                if !self.arguments.json && self.output.is_ok() {
                    self.output = self.print(&outcome);
                }
                if self.output.is_ok() {
                    self.output = self.write_xtr(&outcome);
                }
                self.judge(&outcome);
                self.outcomes.push(*outcome);
            }
        }
    }

    /// Writes the JSON and the page of traces, with whatever was decided before any failure.
    pub fn finish(mut self, mut result: Result<(), Failure>) -> Result<Exit, Failure> {
        self.progress.clear();
        if result.is_ok() && self.outcomes.len() != self.loaded.queries.len() {
            result = Err(Failure::cluster("the coordinator ended the check without answering every query"));
        }
        let failure = result.as_ref().err();
        let fault = failure.and_then(|failure| failure.fault.as_ref());
        let fault = fault
            .and_then(|fault| Some(Story::new(&self.loaded.network, fault.trace()?, fault.readings())))
            .transpose()?;
        if self.arguments.json {
            self.print_json(failure, fault.as_ref())?;
        } else {
            self.print_closing()?;
        }
        let way_there = fault.as_ref().map(|story| self.tell(story));
        if let Some(path) = &self.arguments.html {
            let page =
                Page { loaded: self.loaded, view: &self.view, outcomes: &self.outcomes, failure, fault };
            page.write(path, |query, outcome, story| self.summary(query, outcome, story))?;
        }
        if let (Err(failure), Some(way_there)) = (&mut result, way_there) {
            failure.message = format!("{}\n{}", failure.message, console::strip_ansi_codes(&way_there));
        }
        result.and(self.output).map(|()| self.exit)
    }

    /// The query whose outcome comes next, and its number.
    fn current(&self) -> Option<(usize, &'a Query)> {
        Some((*self.loaded.numbers.get(self.outcomes.len())?, self.loaded.queries.get(self.outcomes.len())?))
    }

    /// Takes the next `outcome` into the exit status, and warns of what its verdicts do not show.
    fn judge(&mut self, outcome: &Outcome) {
        if let Some(line) = outcome.wrapped_line
            && self.outcomes.iter().all(|earlier| earlier.wrapped_line.is_none())
        {
            render::warn_of_wrapping(&self.loaded.network, line);
        }
        let Some((_, query)) = self.current() else { return };
        let warn =
            |what: &str| render::complain("warning", &format!("`{}`: {what}", self.view.heading(query)));
        if outcome.is_trace_too_long {
            warn(
                "the trace is left out: it is too long to write out within the limits on steps, time and memory",
            );
        }
        if let (Some(optimum), Some(_), false) =
            (self.options.optimum, &outcome.trace, outcome.is_trace_optimal)
        {
            let name = optimum.name();
            warn(&format!(
                "this trace may not be the {name}: that is found for `E<>` and `A[]` with exact clocks"
            ));
        }
        let as_asked = match self.arguments.expect.map(|expected| expected.is_met_by(outcome)) {
            _ if query.fault.is_some() => Exit::BadInput,
            None | Some(Ok(true)) => Exit::Done,
            Some(Ok(false)) => Exit::Unexpected,
            Some(Err(why)) => {
                warn(&format!("--expect is not settled: {why}"));
                Exit::Unknown
            }
        };
        self.exit = self.exit.worse(self.view.exit(outcome)).worse(as_asked);
    }

    fn print(&self, outcome: &Outcome) -> Result<(), Failure> {
        let Some((number, query)) = self.current() else { return Ok(()) };
        if let View::Margins(Margins { is_by_location: true, platform, .. }) = &self.view
            && !self.options.trace
            && platform.need().is_none()
        {
            let width = self.loaded.numbers.last().map_or(0, |last| last.to_string().len());
            return render::print(&format!(
                "{number:width$}. {}",
                margin::location(query, outcome, &self.loaded.queries)
            ));
        }
        let story = self.view.story(&self.loaded.network, outcome, self.options.trace)?;
        let mut parts = if self.outcomes.is_empty() { Vec::new() } else { vec![String::new()] };
        parts.push(format!("{number}. {}", self.summary(query, outcome, story.as_ref())));
        parts.extend(story.map(|story| self.tell(&story.about(query))));
        render::print(&parts.join("\n"))
    }

    /// What follows the last query.
    fn print_closing(&self) -> Result<(), Failure> {
        let Loaded { network, queries, numbers, .. } = self.loaded;
        if let View::Margins(Margins { zones: Some(zones), .. }) = &self.view {
            render::print(&margin::zones(network, zones))?;
        }
        let is_table = matches!(self.view, View::Margins(Margins { is_by_location: true, .. }));
        if is_table || queries.len() < 2 || self.outcomes.is_empty() {
            return Ok(());
        }
        let classes =
            queries.iter().zip(&self.outcomes).map(|(query, outcome)| self.view.class(query, outcome));
        render::print(&format!("\n{}", summary::summary(numbers, classes)))
    }

    fn summary(&self, query: &Query, outcome: &Outcome, story: Option<&Story>) -> String {
        text::outcome(
            &self.view.heading(query),
            outcome,
            self.view.lines(query, outcome, story),
            &self.loaded.numbers,
            self.is_on_cluster,
        )
    }

    fn tell(&self, story: &Story) -> String {
        text::trace(story, if self.options.trace { usize::MAX } else { FEW_ROWS })
    }

    fn print_json(&self, failure: Option<&Failure>, fault: Option<&Story>) -> Result<(), Failure> {
        let (network, mut results) = (&*self.loaded.network, Vec::new());
        for ((number, query), outcome) in self.loaded.numbered().zip(&self.outcomes) {
            let story = self.view.story(network, outcome, self.options.trace)?;
            let finding = self.view.json(query, outcome, story.as_ref());
            results.push(json::Entry::new(
                number,
                self.view.heading(query),
                outcome,
                finding,
                story.as_ref(),
                self.is_on_cluster,
            ));
        }
        let zones = if let View::Margins(margins) = &self.view { margins.zones.as_ref() } else { None };
        render::print(&json::results(results, zones.map(|zones| json::zones(network, zones)), failure, fault))
    }

    fn write_xtr(&self, outcome: &Outcome) -> Result<(), Failure> {
        let (Some(prefix), Some(trace), Some((number, _))) =
            (&self.arguments.trace_xtr, &outcome.trace, self.current())
        else {
            return Ok(());
        };
        let states = trace.symbolic(&self.loaded.network, outcome.readings.as_ref(), None)?;
        TraceFile::xtr(prefix, number).write(Xtr(&self.loaded.network, &states))
    }
}
