//! A model that has been read, and the names that its queries may use.

use std::path::Path;
use std::sync::Arc;

use crate::check::{Checker, Question};
use crate::diagnostic::{Excerpts, Problem, Span};
use crate::footprint::Footprint;
use crate::syntax::ast::Declaration;
use crate::syntax::{Dialect, Parser, tchecker, xml};
use crate::{Bound, Diagnostic, Excerpt, FileKind, Listing, Network, Property, Query, Source, Timing};

/// It counts against `ulimit -v`, so it is no larger than the frames call for.
const DEEP_STACK: usize = if cfg!(unoptimised) { 256 << 20 } else { 32 << 20 };

/// A network, with what is needed to read queries about it.
#[derive(Debug)]
pub struct Model {
    checker: Checker,
    excerpts: Excerpts,
    embedded_queries: Vec<Excerpt>,
    warnings: Vec<Diagnostic>,
}

impl Model {
    /// Parses and checks a model in UPPAAL's XML or textual format, or in TChecker's.
    pub fn read(source: &Source) -> Result<Self, Diagnostic> {
        with_deep_stack(&source.name, || {
            if source.text.trim().is_empty() {
                return Err(Diagnostic::at_line(&source.name, 1, "the file is empty"));
            }
            let (mut excerpts, mut warnings) = (Excerpts::default(), Vec::new());
            let last_line = source.text.trim_end().lines().count() as u32;
            let end =
                excerpts.add(Excerpt { file: source.name.clone(), line: last_line, text: String::new() }, 0);
            let (mut checker, embedded_queries) = check(source, end, &mut excerpts, &mut warnings)
                .map_err(|fault| source.mistaken_for(FileKind::Model).unwrap_or(fault))?;
            warnings.append(&mut checker.warnings);
            let warnings = resolve_all(&excerpts, warnings);
            Ok(Self { checker, excerpts, embedded_queries, warnings })
        })
    }

    /// The network.
    pub fn network(&self) -> &Network {
        &self.checker.network
    }

    /// Each process of the network, as its template is written.
    pub fn listings(&self) -> Vec<Listing> {
        self.checker.listings.iter().map(|listing| listing.quoted(&self.excerpts)).collect()
    }

    /// Each comparison of a clock in each process. A change to a number of its [`Timing`] keeps their order.
    pub fn bounds(&self) -> Result<Vec<Bound>, Diagnostic> {
        let checker = &self.checker;
        let bounds = || Ok(checker.notes.comparisons.iter().map(|noted| Bound::of(checker, noted)).collect());
        with_deep_stack(&checker.network.file, bounds)
    }

    /// Where its timing is written in the `source` that it was read from. Constants that its own queries or these
    /// `queries` read are no part of that.
    pub fn timing(&self, source: &Source, queries: &[Excerpt]) -> Timing {
        Timing::of(&self.checker, &self.excerpts, source, &[queries, &self.embedded_queries].concat())
    }

    /// The queries that the model's own file holds.
    pub fn embedded_queries(&self) -> &[Excerpt] {
        &self.embedded_queries
    }

    /// Doubts about the model's text that did not stop the reading.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Parses and checks a query. `None` if it is empty, or only a comment.
    pub fn query(&mut self, source: Excerpt) -> Result<Option<Query>, Diagnostic> {
        with_deep_stack(&source.file.clone(), || {
            let mut warnings = Vec::new();
            let span = self.excerpts.add(source.clone(), usize::MAX);
            let property = match self.property(span, &mut warnings) {
                Ok(property) => property,
                Err(problem) if problem.is_unsupported => Some((
                    (Property::Unsupported(self.excerpts.resolve(problem).message), None),
                    Footprint::default(),
                )),
                Err(problem) => return Err(self.excerpts.resolve(problem)),
            };
            Ok(property.map(|((property, spread), footprint)| Query {
                footprint,
                source,
                property,
                spread,
                warnings: resolve_all(&self.excerpts, warnings),
                fault: None,
            }))
        })
    }

    /// Reads the queries among `sources`, and gives up the names that only queries need.
    /// One that cannot be read keeps its place, with its [`Query::fault`].
    pub fn with_any_queries(mut self, sources: &[Excerpt]) -> (Arc<Network>, Vec<Query>) {
        let read = |source: &Excerpt| {
            self.query(source.clone()).unwrap_or_else(|fault| Some(Query::unreadable(source.clone(), fault)))
        };
        let queries = sources.iter().filter_map(read).collect();
        (Arc::new(self.checker.network), queries)
    }

    /// The same, but every query must be readable.
    pub fn with_queries(self, sources: &[Excerpt]) -> Result<(Arc<Network>, Vec<Query>), Diagnostic> {
        let (network, queries) = self.with_any_queries(sources);
        queries.iter().find_map(|query| query.fault.clone()).map_or(Ok((network, queries)), Err)
    }

    fn property(
        &mut self,
        span: Span,
        warnings: &mut Vec<Problem>,
    ) -> Result<Option<(Question, Footprint)>, Problem> {
        let query = Parser::parse(&self.excerpts, warnings, span, Dialect::Current, Parser::query)?;
        let Some(query) = query else { return Ok(None) };
        let (property, footprint) = self.checker.footprint_of(|checker| checker.property(&query));
        Ok(Some((property?, footprint)))
    }
}

/// The model in whichever format it is, and its own queries. `end` is its last line.
fn check(
    source: &Source,
    end: Span,
    excerpts: &mut Excerpts,
    warnings: &mut Vec<Problem>,
) -> Result<(Checker, Vec<Excerpt>), Diagnostic> {
    let extension = Path::new(&source.name).extension().unwrap_or_default().to_ascii_lowercase();
    let (declarations, listed) = if extension == "xml" || source.text.trim_start().starts_with('<') {
        xml::read(source, excerpts, warnings)?
    } else {
        let span = excerpts.add(source.clone().into(), usize::MAX);
        if extension == "tck" || tchecker::is_tchecker(&source.text) {
            let checker = tchecker::read(excerpts, warnings, span)
                .and_then(|system| Checker::tchecker_network(&source.name, system, end));
            return Ok((checker.map_err(|problem| excerpts.resolve(problem))?, Vec::new()));
        }
        let dialect = if extension == "ta" { Dialect::Old } else { Dialect::Current };
        let parsed = Parser::parse(excerpts, warnings, span, dialect, Parser::global_declarations);
        (parsed.map_err(|problem| excerpts.resolve(problem))?, Vec::new())
    };
    let checker =
        Checker::network_of(&source.name, &declarations, end).map_err(|problem| excerpts.resolve(problem))?;
    let blocks = declarations.iter().filter_map(|declaration| match declaration {
        Declaration::Query(span) => Some(excerpts.excerpt(*span)),
        _ => None,
    });
    Ok((checker, blocks.chain(listed).collect()))
}

fn resolve_all(excerpts: &Excerpts, problems: Vec<Problem>) -> Vec<Diagnostic> {
    problems.into_iter().map(|problem| excerpts.resolve(problem)).collect()
}

/// Runs `read` with enough stack for the deepest trees that the limits allow, whatever the caller has.
fn with_deep_stack<T: Send>(
    file: &str,
    read: impl FnOnce() -> Result<T, Diagnostic> + Send,
) -> Result<T, Diagnostic> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(DEEP_STACK).spawn_scoped(scope, read);
        let thread = thread
            .map_err(|error| Diagnostic::at_line(file, 1, format!("cannot start a thread: {error}")))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
