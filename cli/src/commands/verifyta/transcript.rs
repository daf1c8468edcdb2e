//! The answers as they come in, each with its trace.

use std::fmt::Display;
use std::io::{BufWriter, Write};
use std::time::Duration;

use driftzone_coordinator::client::Event;
use driftzone_engine::{Options, Outcome, Trace};
use driftzone_model::{Property, Query};
use driftzone_worker::machine::usage;

use super::{FAILED, Verifyta, complain, shows_warnings};
use crate::answering::TraceFile;
use crate::failure::{Exit, Failure};
use crate::render::uppaal::{self, ConcreteText, SymbolicText, System, Xml, Xtr, verdicts};
use crate::render::{self, ProgressLine};

pub struct Transcript<'a> {
    arguments: &'a Verifyta,
    options: &'a Options,
    system: System<'a>,
    queries: &'a [Query],
    /// Where each of them stands.
    places: Vec<String>,
    /// The position of the query whose turn it is, and the processor time before that.
    turn: usize,
    user_time: Duration,
    progress: ProgressLine,
    pub exit: Exit,
}

impl<'a> Transcript<'a> {
    /// Writes all that comes before the first verdict. Fails if some trace could not be written.
    pub fn new(
        arguments: &'a Verifyta,
        options: &'a Options,
        system: System<'a>,
        queries: &'a [Query],
        places: Vec<String>,
    ) -> Result<Self, Failure> {
        let (progress, exit, user_time) = (ProgressLine::default(), Exit::Done, usage().user_time);
        let transcript =
            Self { arguments, options, system, queries, places, turn: 0, user_time, progress, exit };
        for position in (0..queries.len()).filter(|_| options.trace) {
            transcript.files(position).iter().flatten().try_for_each(TraceFile::check)?;
        }
        if !arguments.is_quiet {
            render::print(&arguments.summary(options))?;
        }
        transcript.announce().map(|()| transcript)
    }

    /// The queries that are left, if any.
    pub fn rest(&self) -> Option<&'a [Query]> {
        self.queries.get(self.turn..).filter(|rest| !rest.is_empty())
    }

    pub fn hear(&mut self, event: Event) {
        match event {
            Event::Progress(progress) if !self.arguments.hides_progress => self.progress.show(&progress),
            Event::Notice(notice) if shows_warnings(self.arguments) => {
                self.progress.clear();
                complain("driftzone", "warning", &notice);
            }
            Event::Outcome(outcome) => self.end_turn(|transcript, query| transcript.tell(query, &outcome)),
            _ => {}
        }
    }

    /// Takes note of how a check of the [rest](Self::rest) has ended. Fails if no other can go on from there.
    pub fn end_check(&mut self, ending: Result<(), Failure>) -> Result<(), Failure> {
        self.progress.clear();
        let failure = match ending {
            ending if self.rest().is_none() => return ending,
            Ok(()) => Failure::cluster("the coordinator ended the check without answering every query"),
            Err(failure) => failure,
        };
        render::print(verdicts::ABORTED)?;
        if failure.fault.is_none() {
            return Err(failure);
        }
        self.end_turn(|_, _| Err(failure));
        Ok(())
    }

    /// Ends the current query's turn with what there is to `tell` of it.
    fn end_turn(&mut self, tell: impl FnOnce(&Self, &Query) -> Result<(), Failure>) {
        let Some(query) = self.queries.get(self.turn) else { return };
        self.progress.clear();
        if let Err(failure) = tell(self, query) {
            complain(&self.places[self.turn], "error", &failure.message);
            self.exit = FAILED;
        }
        (self.turn, self.user_time) = (self.turn + 1, usage().user_time);
        // If standard output has failed, the next verdict says so.
        let _ = self.announce();
    }

    fn announce(&self) -> Result<(), Failure> {
        let line = |place| render::print(&format!("\nVerifying formula {} at {place}", self.turn + 1));
        self.places.get(self.turn).map_or(Ok(()), line)
    }

    fn tell(&self, query: &Query, outcome: &Outcome) -> Result<(), Failure> {
        let verdict = verdicts::verdict(query, outcome, self.options.semantics);
        render::print(verdict.as_deref().unwrap_or(verdicts::ABORTED))?;
        if let Some(line) = outcome.wrapped_line.filter(|_| shows_warnings(self.arguments)) {
            render::warn_of_wrapping(self.system.network, line);
        }
        if self.arguments.summarises {
            render::print(&verdicts::summary(&outcome.statistics, usage(), self.user_time))?;
        }
        verdict.map_err(Failure::bad_input)?;
        let (kind, is_reachability) = match query.property {
            Property::Possibly { .. } => ("example trace", true),
            Property::PotentiallyAlways { .. } => ("example trace", false),
            Property::Invariantly { .. } => ("counter example", true),
            Property::Eventually { .. } | Property::LeadsTo { .. } => ("counter example", false),
            Property::Extremes { .. } | Property::Unsupported(_) => return Ok(()),
        };
        let should_be_optimal =
            self.options.optimum.is_some() && is_reachability && outcome.readings.is_none();
        match &outcome.trace {
            // It only comes near to what the verdict denies.
            _ if outcome.only_in_the_limit => Ok(()),
            None if !outcome.is_trace_too_long => Ok(()),
            Some(_) if should_be_optimal && !outcome.is_trace_optimal => {
                Err(Failure::cluster("the cluster is too old to find the shortest or fastest trace"))
            }
            Some(trace) if uppaal::fits(self.system.network, trace, self.options) => {
                self.give_trace(query, kind, trace, outcome)
            }
            _ => Err(Failure::bad_input(
                "the trace cannot be made within the limits on steps, time and memory",
            )),
        }
    }

    fn give_trace(&self, query: &Query, kind: &str, trace: &Trace, outcome: &Outcome) -> Result<(), Failure> {
        let (arguments, system, readings) = (self.arguments, self.system, outcome.readings.as_ref());
        let optimum = self.options.optimum.filter(|_| outcome.is_trace_optimal);
        let symbolic = || trace.symbolic(system.network, readings, arguments.is_pre_stable.then_some(query));
        let write = |file: &TraceFile, contents: &dyn Display| {
            file.write(contents).map(|()| show(format_args!("Writing {kind} to {}\n", file.path.display())))
        };
        match self.files(self.turn) {
            [None, None] => {
                render::print(&format!("Showing {kind}."))?;
                if arguments.is_post_stable || arguments.is_pre_stable {
                    show(SymbolicText { system, states: &symbolic()?, optimum });
                } else {
                    let moments = &trace.moments(system.network, readings)?;
                    show(ConcreteText { system, moments, unit: trace.scale.unit, optimum });
                }
                Ok(())
            }
            [xtr, xml] => {
                let states = symbolic()?;
                xtr.iter().try_for_each(|file| write(file, &Xtr(system.network, &states)))?;
                xml.iter().try_for_each(|file| write(file, &Xml(system, &states)))
            }
        }
    }

    /// Those that are wanted of the .xtr and the XML file for the query at this `position`.
    fn files(&self, position: usize) -> [Option<TraceFile>; 2] {
        [
            self.arguments.xtr_prefix.as_ref().map(|prefix| TraceFile::xtr(prefix, position + 1)),
            self.arguments.xml_prefix.as_ref().map(|prefix| TraceFile::xml(prefix, position + 1)),
        ]
    }
}

/// Writes to standard error, where a failure could not be told either.
fn show(text: impl Display) {
    let _ = write!(BufWriter::new(std::io::stderr()), "{text}");
}
