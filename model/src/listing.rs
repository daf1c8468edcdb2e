//! A process as its template is written, for formats that quote labels.

use crate::diagnostic::{Excerpts, Span};
use crate::syntax::ast::{self, Expr, Template};
use crate::syntax::lexer::on_one_line;
use crate::{Direction, LocationId};

/// The locations and edges of a process's template. A label is one line without comments, and empty if there is none.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listing<Label = String> {
    /// The template's name.
    pub template: String,
    /// In the order of [`Process::locations`](crate::Process::locations).
    pub locations: Vec<ListedLocation<Label>>,
    /// In the order by which an [`Origin`](crate::Origin) counts.
    pub edges: Vec<ListedEdge<Label>>,
}

/// A location or a branchpoint.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ListedLocation<Label = String> {
    /// As a query would write it: its name, or else its XML id after a `_`.
    pub name: String,
    /// Its invariant.
    pub invariant: Label,
}

/// An edge, before its `select` is expanded.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ListedEdge<Label = String> {
    /// Where it starts.
    pub source: LocationId,
    /// Where it ends.
    pub target: LocationId,
    /// Its `select`.
    pub select: Label,
    /// Its guard.
    pub guard: Label,
    /// Its channel, and its part in the synchronisation. TChecker's events are not listed.
    pub sync: Option<(Label, Direction)>,
    /// Its assignments.
    pub update: Label,
}

impl Listing<Vec<Span>> {
    pub(crate) fn of(template: &Template) -> Self {
        let spans = |label: &[Expr]| label.iter().map(|part| part.span).collect::<Vec<_>>();
        let location = |ast::Location { name, is_named, invariant, .. }: &ast::Location| ListedLocation {
            name: format!("{}{}", if *is_named { "" } else { "_" }, name.text),
            invariant: spans(invariant),
        };
        let edge = |edge: &ast::Edge| ListedEdge {
            source: LocationId(edge.source as u32),
            target: LocationId(edge.target as u32),
            select: edge.select.iter().map(|binder| binder.name.span.to(binder.domain.span)).collect(),
            guard: spans(&edge.guard),
            sync: edge.sync.as_ref().map(|(channel, direction)| (vec![channel.span], *direction)),
            update: [spans(&edge.update), edge.statement_spans.clone()].concat(),
        };
        Self {
            template: template.name.text.clone(),
            locations: template.locations.iter().map(location).collect(),
            edges: template.edges.iter().map(edge).collect(),
        }
    }

    pub(crate) fn quoted(&self, excerpts: &Excerpts) -> Listing {
        let quote = |label: &[Span]| {
            label.iter().map(|&part| on_one_line(excerpts.text(part))).collect::<Vec<_>>().join(", ")
        };
        let location = |location: &ListedLocation<Vec<Span>>| ListedLocation {
            name: location.name.clone(),
            invariant: quote(&location.invariant),
        };
        let edge = |edge: &ListedEdge<Vec<Span>>| ListedEdge {
            source: edge.source,
            target: edge.target,
            select: quote(&edge.select),
            guard: quote(&edge.guard),
            sync: edge.sync.as_ref().map(|(channel, direction)| (quote(channel), *direction)),
            update: quote(&edge.update),
        };
        Listing {
            template: self.template.clone(),
            locations: self.locations.iter().map(location).collect(),
            edges: self.edges.iter().map(edge).collect(),
        }
    }
}
