//! The names that only queries may use: processes, their members, and labels.

use super::Checker;
use super::scope::{Symbol, unknown};
use super::system::process_name;
use super::value::Value;
use crate::code::{BinaryOp, Failure, Term};
use crate::diagnostic::{Result, Span};
use crate::syntax::ast::{Expr, ExprKind, Name};
use crate::{Process, ProcessId};

/// An error about a process that is not there names so many that are.
const MOST_NAMED: usize = 8;

impl Checker {
    /// Whether some process is in a location that has this label. Each location has `PROCESS.NAME` as one, and
    /// `PROCESS:NAME`, which nothing can hide: no name or label of a model has a colon.
    pub(super) fn labelled(&mut self, label: &str, span: Span) -> Result<Value> {
        let by_name = |process: &Process| {
            let name = label.strip_prefix(&process.name)?.strip_prefix(['.', ':'])?;
            let index = process.locations.iter().position(|location| location.name == name)?;
            Some(vec![Symbol::Location(process.cell, index as i32)])
        };
        let locations =
            self.labels.get(label).cloned().or_else(|| self.network.processes.iter().find_map(by_name));
        let Some(locations) = locations else {
            let taken = self.taken(label, span);
            return taken.unwrap_or_else(|| {
                Err(unknown("label", label, span, self.labels.keys().map(String::as_str)))
            });
        };
        let mut tests = Vec::new();
        for location in locations {
            let test = self.symbol_value(location, label, span)?;
            tests.push(self.as_integer(test, span)?);
        }
        Ok(Value::Integer(Term::junction(false, tests)))
    }

    /// In a query about a TChecker file, `a.b.c` may be a variable, or a process and a location, split at any dot.
    pub(super) fn dotted(&self, owner: &Expr, field: &Name) -> Option<Result<Symbol>> {
        let name = format!("{}.{}", dotted_name(owner).filter(|_| self.is_tchecker)?, field.text);
        let as_location = |(dot, _)| {
            let location = Name { text: name[dot + 1..].to_owned(), span: field.span };
            Some(self.member(*self.processes.get(&name[..dot])?, &location))
        };
        let candidates = self
            .find(&name)
            .cloned()
            .map(Ok)
            .into_iter()
            .chain(name.match_indices('.').filter_map(as_location));
        candidates.min_by_key(Result::is_err)
    }

    pub(super) fn process_named(&self, name: &str, span: Span) -> Result<Value> {
        if !self.is_query {
            return Err(span.error("only a query can refer to a process"));
        }
        let process = self.processes.get(name).map(|&process| Value::Process(process));
        process.ok_or_else(|| {
            let mut problem = unknown("process", name, span, self.processes.keys().map(String::as_str));
            if !problem.message.ends_with('?') {
                let all = &self.network.processes;
                let names: Vec<_> =
                    all.iter().take(MOST_NAMED).map(|process| process.name.as_str()).collect();
                let more = if all.len() > MOST_NAMED { ", …" } else { "" };
                problem.message += &format!("; the system line makes {}{more}", names.join(", "));
            }
            problem
        })
    }

    /// The processes that the system line makes of a `template` with free parameters, each with their values.
    pub(super) fn instances(&self, template: &str) -> impl Iterator<Item = (ProcessId, Vec<i32>)> {
        (0..).zip(&self.network.processes).filter_map(move |(id, process)| {
            let values = process.name.strip_prefix(template)?.strip_prefix('(')?.strip_suffix(')')?;
            Some((ProcessId(id), values.split(',').flat_map(str::parse).collect()))
        })
    }

    /// The value of `expression`, if it starts with `template(arguments).`, and those depend on the state.
    pub(super) fn of_varying_process(&mut self, expression: &Expr) -> Result<Option<Value>> {
        let Some((callee, arguments, owner)) = first_owner(expression) else { return Ok(None) };
        let ExprKind::Name(template) = &callee.kind else { return Ok(None) };
        if !self.is_query
            || self.chosen.iter().any(|(known, _)| *known == owner)
            || self.instances(template).next().is_none_or(|(_, values)| values.len() != arguments.len())
        {
            return Ok(None);
        }
        let integers =
            |checker: &mut Self| arguments.iter().map(|argument| checker.integer(argument)).collect();
        let (terms, effects): (Vec<Term>, _) = self.observing(integers)?;
        if !effects.reads.any() {
            return Ok(None);
        }
        let is_meant = |values: Vec<i32>| {
            let equal = |(term, value): (&Term, i32)| {
                Term::binary(BinaryOp::Equal, term.clone(), Term::Constant(value))
            };
            Term::junction(true, terms.iter().zip(values).map(equal))
        };
        let instances: Vec<_> =
            self.instances(template).map(|(process, values)| (process, is_meant(values))).collect();
        let exists = Term::choice(is_any(&instances), Term::Constant(1), Term::Fail(Failure::NoSuchProcess));
        let [found, any] =
            [&instances[..], &instances[..1]].map(|among| self.value_among(among, owner, expression));
        self.choose(exists, (found?, expression.span), (any?, expression.span)).map(Some)
    }

    /// The value of `expression` when its `owner` is that one of the `instances` whose condition holds.
    fn value_among(
        &mut self,
        instances: &[(ProcessId, Term)],
        owner: Span,
        expression: &Expr,
    ) -> Result<Value> {
        self.expand((instances.len() + self.chosen.len()) as u64, owner)?;
        if let [(process, _)] = instances {
            self.chosen.push((owner, *process));
            let value = self.value(expression);
            self.chosen.pop();
            return value;
        }
        let (first, rest) = instances.split_at(instances.len() / 2);
        let (yes, no) =
            (self.value_among(first, owner, expression)?, self.value_among(rest, owner, expression)?);
        self.choose(is_any(first), (yes, expression.span), (no, expression.span))
    }

    /// `template(arguments)`.
    pub(super) fn indexed_process(
        &mut self,
        template: &str,
        arguments: &[Expr],
        span: Span,
    ) -> Result<Value> {
        if let Some(&(_, process)) = self.chosen.iter().find(|(owner, _)| *owner == span) {
            return Ok(Value::Process(process));
        }
        let values = arguments.iter().map(|argument| self.constant(argument)).collect::<Result<Vec<_>>>()?;
        // In `i > 0 imply P(i - 1).busy` there is no `P(-1)`, and any other instance will do.
        match self.process_named(&process_name(template, &values), span) {
            Err(problem) if self.is_dead_code && self.is_query => {
                self.instances(template).next().map(|(sibling, _)| Value::Process(sibling)).ok_or(problem)
            }
            found => found,
        }
    }

    pub(super) fn member(&self, process: ProcessId, name: &Name) -> Result<Symbol> {
        let scope = &self.process_scopes[process.index()];
        match scope.get(&name.text) {
            Some(Symbol::Unsupported(problem)) => Err(problem.clone()),
            Some(symbol) => Ok(symbol.clone()),
            None => {
                let usable = scope
                    .iter()
                    .filter(|(_, symbol)| !matches!(symbol, Symbol::Type(..) | Symbol::Unsupported(_)));
                Err(unknown(
                    "location or variable",
                    &name.text,
                    name.span,
                    usable.map(|(name, _)| name.as_str()),
                ))
            }
        }
    }
}

/// The callee, the arguments and the span of `P(i)` in the likes of `P(i).a[j].b` and `P(i).f(j)`.
fn first_owner(expression: &Expr) -> Option<(&Expr, &[Expr], Span)> {
    match &expression.kind {
        ExprKind::Field(owner, _) => match &owner.kind {
            ExprKind::Call(callee, arguments) if matches!(callee.kind, ExprKind::Name(_)) => {
                Some((callee, arguments, owner.span))
            }
            _ => first_owner(owner),
        },
        ExprKind::Index(inner, _) | ExprKind::Call(inner, _) => first_owner(inner),
        _ => None,
    }
}

fn is_any(instances: &[(ProcessId, Term)]) -> Term {
    Term::junction(false, instances.iter().map(|(_, is_meant)| is_meant.clone()))
}

fn dotted_name(expression: &Expr) -> Option<String> {
    match &expression.kind {
        ExprKind::Name(name) => Some(name.clone()),
        ExprKind::Field(owner, field) => Some(format!("{}.{}", dotted_name(owner)?, field.text)),
        _ => None,
    }
}
