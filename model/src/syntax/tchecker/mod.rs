//! TChecker's file format: one declaration to a line, as `kind:field:…{key:value : …}`.

mod statement;

use std::collections::HashMap;

use super::ast::{Edge, Location, Name, Template};
use super::{Dialect, Parser};
use crate::check::unknown;
use crate::diagnostic::{Excerpts, Problem, Result, Span};
use crate::{Party, ProcessId, Urgency};

#[derive(Debug, Default)]
pub struct System {
    pub variables: Vec<Variable>,
    pub events: Vec<Name>,
    pub processes: Vec<Template>,
    pub vectors: Vec<Vec<Party>>,
}

/// An array of clocks, or of integers with their least, greatest and initial value.
#[derive(Debug)]
pub struct Variable {
    pub name: Name,
    pub size: i32,
    pub values: Option<[i32; 3]>,
}

/// Whether `text` starts as a TChecker file must.
pub fn is_tchecker(text: &str) -> bool {
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    first.and_then(|line| line.strip_prefix("system")).is_some_and(|rest| rest.trim_start().starts_with(':'))
}

pub fn read(excerpts: &Excerpts, warnings: &mut Vec<Problem>, file: Span) -> Result<System> {
    let mut reader =
        Reader { excerpts, warnings, system: System::default(), numbers: HashMap::new(), has_header: false };
    let mut rest = file;
    while rest.start < rest.end {
        let text = excerpts.text(rest);
        let head = text.find(['\n', '#', '{']).unwrap_or(text.len());
        // Attributes may run over several lines.
        let (attributes, end) = match text[head..].strip_prefix('{') {
            Some(inside) => {
                let length = inside
                    .find('}')
                    .ok_or_else(|| part(rest, head, head + 1).error("this `{` is never closed"))?;
                (part(rest, head + 1, head + 1 + length), head + length + 2)
            }
            None => (part(rest, head, head), head),
        };
        let line_end = text[end..].find('\n').map_or(text.len(), |length| end + length + 1);
        if !matches!(text[end..line_end].trim_start().chars().next(), None | Some('#')) {
            return Err(part(rest, end, line_end).error("expected the end of the line"));
        }
        if !text[..end].trim().is_empty() {
            reader.declaration(part(rest, 0, head), attributes)?;
        }
        rest.start += line_end as u32;
    }
    match reader.system.processes.iter().find(|process| process.initial.is_empty()) {
        Some(Template { name, .. }) => {
            Err(name.span.error(format!("`{}` has no initial location", name.text)))
        }
        None => Ok(reader.system),
    }
}

fn part(span: Span, from: usize, to: usize) -> Span {
    Span { start: span.start + from as u32, end: span.start + to as u32, ..span }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    Event,
    Process,
    Location(usize),
}

struct Reader<'a> {
    excerpts: &'a Excerpts,
    warnings: &'a mut Vec<Problem>,
    system: System,
    numbers: HashMap<(Namespace, &'a str), usize>,
    has_header: bool,
}

impl<'a> Reader<'a> {
    fn declaration(&mut self, head: Span, attributes: Span) -> Result<()> {
        let fields = self.split(head, ':');
        let kind = self.excerpts.text(fields[0]);
        if std::mem::replace(&mut self.has_header, true) == (kind == "system") {
            return Err(fields[0].error("`system:NAME` must come first, and only there"));
        }
        match (kind, &fields[1..]) {
            ("system", &[name]) => drop(self.name(name)?),
            ("event", &[name]) => {
                let name = self.declare(Namespace::Event, name, self.system.events.len())?;
                self.system.events.push(name);
            }
            ("process", &[name]) => {
                let name = self.declare(Namespace::Process, name, self.system.processes.len())?;
                self.system.processes.push(Template::new(name));
            }
            ("clock", &[size, name]) => self.variable(name, size, None)?,
            ("int", &[size, low, high, initial, name]) => {
                self.variable(
                    name,
                    size,
                    Some([self.number(low)?, self.number(high)?, self.number(initial)?]),
                )?;
            }
            ("location", &[process, name]) => return self.location(process, name, attributes),
            ("edge", &[process, source, target, event]) => {
                return self.edge([process, source, target, event], attributes);
            }
            ("sync", parties @ [_, ..]) => self.vector(parties)?,
            _ => return Err(malformed(kind, head)),
        }
        self.attributes(attributes)?.into_iter().for_each(|(key, _)| self.ignore(key));
        Ok(())
    }

    fn variable(&mut self, name: Span, size: Span, values: Option<[i32; 3]>) -> Result<()> {
        let variable = Variable { name: self.name(name)?, size: self.number(size)?, values };
        self.system.variables.push(variable);
        Ok(())
    }

    fn location(&mut self, process: Span, name: Span, attributes: Span) -> Result<()> {
        let process = self.find(Namespace::Process, process)?;
        let index = self.system.processes[process].locations.len();
        let mut location =
            Location::new(self.declare(Namespace::Location(process), name, index)?, self.excerpts.line(name));
        let mut is_initial = false;
        for (key, value) in self.attributes(attributes)? {
            match self.excerpts.text(key) {
                "initial" => is_initial = true,
                "urgent" => location.urgency = location.urgency.max(Urgency::Urgent),
                "committed" => location.urgency = Urgency::Committed,
                "invariant" => location.invariant.extend(self.parse(value, |parser| parser.label())?),
                "labels" => location
                    .labels
                    .extend(self.split(value, ',').iter().map(|&label| self.excerpts.text(label).to_owned())),
                _ => self.ignore(key),
            }
        }
        self.system.processes[process].initial.extend(is_initial.then_some(index));
        self.system.processes[process].locations.push(location);
        Ok(())
    }

    fn edge(&mut self, [process, source, target, event]: [Span; 4], attributes: Span) -> Result<()> {
        let (line, process) = (self.excerpts.line(process), self.find(Namespace::Process, process)?);
        let mut edge = Edge {
            source: self.find(Namespace::Location(process), source)?,
            target: self.find(Namespace::Location(process), target)?,
            event: Some(self.find(Namespace::Event, event)? as u32),
            line,
            ..Edge::default()
        };
        for (key, value) in self.attributes(attributes)? {
            match self.excerpts.text(key) {
                "provided" => edge.guard.extend(self.parse(value, |parser| parser.label())?),
                "do" => {
                    edge.statements.push(self.parse(value, |parser| parser.tchecker_statements())?);
                    edge.statement_spans.push(value);
                }
                _ => self.ignore(key),
            }
        }
        self.system.processes[process].edges.push(edge);
        Ok(())
    }

    fn vector(&mut self, fields: &[Span]) -> Result<()> {
        let mut parties: Vec<Party> = Vec::new();
        for &field in fields {
            let is_weak = self.excerpts.text(field).ends_with('?');
            let [process, event] = self.split(Span { end: field.end - u32::from(is_weak), ..field }, '@')[..]
            else {
                return Err(field.error("expected `PROCESS@EVENT`, or `PROCESS@EVENT?`"));
            };
            let process = ProcessId(self.find(Namespace::Process, process)? as u32);
            if parties.iter().any(|party| party.process == process) {
                return Err(field.error("this process is in the synchronisation twice"));
            }
            parties.push(Party { process, event: self.find(Namespace::Event, event)? as u32, is_weak });
        }
        self.system.vectors.push(parties);
        Ok(())
    }

    fn attributes(&self, span: Span) -> Result<Vec<(Span, Span)>> {
        match self.split(span, ':').as_chunks() {
            (pairs, []) => Ok(pairs.iter().map(|&[key, value]| (key, value)).collect()),
            ([], [blank]) if blank.start == blank.end => Ok(Vec::new()),
            (_, odd) => {
                Err(odd[0].error("expected `KEY:VALUE`; an attribute without a value needs its colon too"))
            }
        }
    }

    /// The format asks for this: attributes are open to any tool's own use.
    fn ignore(&mut self, key: Span) {
        let message =
            format!("the attribute `{}` is not known here, and is ignored", self.excerpts.text(key));
        key.error(message).tell_once(self.warnings);
    }

    fn parse<T>(&mut self, span: Span, rule: impl FnOnce(&mut Parser<'_>) -> Result<T>) -> Result<T> {
        Parser::parse(self.excerpts, self.warnings, span, Dialect::TChecker, rule)
    }

    fn declare(&mut self, namespace: Namespace, span: Span, number: usize) -> Result<Name> {
        let name = self.name(span)?;
        match self.numbers.insert((namespace, self.excerpts.text(span)), number) {
            Some(_) => Err(span.error(format!("`{}` is declared twice", name.text))),
            None => Ok(name),
        }
    }

    fn find(&self, namespace: Namespace, span: Span) -> Result<usize> {
        let name = self.excerpts.text(span);
        self.numbers.get(&(namespace, name)).copied().ok_or_else(|| {
            let kind = match namespace {
                Namespace::Event => "event",
                Namespace::Process => "process",
                Namespace::Location(_) => "location",
            };
            unknown(kind, name, span, self.numbers.keys().filter(|key| key.0 == namespace).map(|key| key.1))
        })
    }

    fn name(&self, span: Span) -> Result<Name> {
        let text = self.excerpts.text(span);
        let is_name = text.starts_with(|first: char| !first.is_ascii_digit() && first != '.')
            && text.chars().all(|character| character.is_ascii_alphanumeric() || "_.$".contains(character));
        is_name.then(|| Name { text: text.to_owned(), span }).ok_or_else(|| span.error("expected a name"))
    }

    fn number(&self, span: Span) -> Result<i32> {
        self.excerpts.text(span).parse().map_err(|_| span.error("expected a 32-bit integer"))
    }

    /// The trimmed pieces between `separator`s. There is always one.
    fn split(&self, span: Span, separator: char) -> Vec<Span> {
        let mut start = 0;
        let trimmed = |piece: &str| {
            let from = start + piece.len() - piece.trim_start().len();
            start += piece.len() + 1;
            part(span, from, from + piece.trim().len())
        };
        self.excerpts.text(span).split(separator).map(trimmed).collect()
    }
}

fn malformed(kind: &str, head: Span) -> Problem {
    const FORMS: [&str; 8] = [
        "system:NAME",
        "event:NAME",
        "process:NAME",
        "clock:SIZE:NAME",
        "int:SIZE:MIN:MAX:INITIAL:NAME",
        "location:PROCESS:NAME",
        "edge:PROCESS:SOURCE:TARGET:EVENT",
        "sync:PROCESS@EVENT:…",
    ];
    let kind_of = |form: &'static str| form.split(':').next().unwrap_or(form);
    match FORMS.into_iter().find(|&form| kind_of(form) == kind) {
        Some(form) => head.error(format!("expected `{form}`")),
        None => unknown("declaration", kind, head, FORMS.into_iter().map(kind_of)),
    }
}
