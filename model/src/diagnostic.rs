//! Errors and warnings that point at a file, a line and the text on it.

use std::fmt;

use crate::Excerpt;

/// The most characters that are shown on either side of a spot.
const CONTEXT: usize = 48;

/// What is wrong with a model or a query, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// The file's name.
    pub file: String,
    /// The line, from 1.
    pub line: u32,
    /// The cause.
    pub message: String,
    /// The offending text and, on a second line, carets under the spot.
    pub snippet: Option<Box<str>>,
}

impl Diagnostic {
    pub(crate) fn at_line(file: &str, line: u32, message: impl Into<String>) -> Self {
        Self { file: file.to_owned(), line, message: message.into(), snippet: None }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.file, self.line, self.message)?;
        self.snippet.iter().flat_map(|snippet| snippet.lines()).try_for_each(|line| write!(f, "\n    {line}"))
    }
}

impl std::error::Error for Diagnostic {}

/// A range of bytes in one of the [`Excerpts`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub excerpt: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn to(self, last: Self) -> Self {
        Self { end: last.end.max(self.end), ..self }
    }

    pub fn error(self, message: impl Into<String>) -> Problem {
        Problem { span: self, message: message.into(), is_unsupported: false, quotes_text: false }
    }

    /// `feature` is in the plural: "stopwatches".
    pub fn unsupported(self, feature: &str) -> Problem {
        Problem { is_unsupported: true, ..self.error(format!("{feature} are not supported")) }
    }
}

/// A [`Diagnostic`] whose span is not yet resolved.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub span: Span,
    pub message: String,
    /// The text is valid, but lies outside what driftzone checks.
    pub is_unsupported: bool,
    /// The message is to start with the text itself, as the name of what it is about.
    pub quotes_text: bool,
}

impl Problem {
    /// Adds it to the `warnings`, unless they say as much already, or more than anyone would read.
    pub fn tell_once(self, warnings: &mut Vec<Self>) {
        if warnings.len() < 100 && warnings.iter().all(|warning| warning.message != self.message) {
            warnings.push(self);
        }
    }
}

pub(crate) type Result<T, E = Problem> = std::result::Result<T, E>;

/// All the text that spans refer to.
#[derive(Debug, Default)]
pub(crate) struct Excerpts(Vec<Entry>);

#[derive(Debug)]
struct Entry {
    excerpt: Excerpt,
    /// Where the text has a line end that the file has too; `&#10;` makes one that it has not.
    line_ends: Vec<u32>,
    /// If it is the content of an XML element: where that starts in the file.
    start_in_xml: Option<usize>,
}

impl Excerpts {
    /// Adds `excerpt`, which spans `lines` line ends in its file, and returns the span of all of it.
    pub fn add(&mut self, excerpt: Excerpt, lines: usize) -> Span {
        let span = Span { excerpt: self.0.len() as u32, start: 0, end: excerpt.text.len() as u32 };
        let line_ends = excerpt.text.match_indices('\n').take(lines).map(|(at, _)| at as u32).collect();
        self.0.push(Entry { excerpt, line_ends, start_in_xml: None });
        span
    }

    pub fn place_in_xml(&mut self, span: Span, start: usize) {
        self.0[span.excerpt as usize].start_in_xml = Some(start);
    }

    pub fn start_in_xml(&self, span: Span) -> Option<usize> {
        self.0[span.excerpt as usize].start_in_xml
    }

    /// The span of all of the excerpt with this number, if there is one.
    pub fn whole(&self, excerpt: u32) -> Option<Span> {
        Some(Span { excerpt, start: 0, end: self.0.get(excerpt as usize)?.excerpt.text.len() as u32 })
    }

    pub fn text(&self, span: Span) -> &str {
        &self.0[span.excerpt as usize].excerpt.text[span.start as usize..span.end as usize]
    }

    pub fn line(&self, span: Span) -> u32 {
        let entry = &self.0[span.excerpt as usize];
        entry.excerpt.line.saturating_add(entry.line_ends.partition_point(|&end| end < span.start) as u32)
    }

    /// The text at `span`, to be parsed on its own.
    pub fn excerpt(&self, span: Span) -> Excerpt {
        let file = self.0[span.excerpt as usize].excerpt.file.clone();
        Excerpt { file, line: self.line(span), text: self.text(span).to_owned() }
    }

    pub fn resolve(&self, problem: Problem) -> Diagnostic {
        let Problem { span, mut message, quotes_text, .. } = problem;
        if quotes_text {
            let words = self.text(span).split_whitespace().collect::<Vec<_>>().join(" ");
            message = format!("`{words:.CONTEXT$}`: {message}");
        }
        let excerpt = &self.0[span.excerpt as usize].excerpt;
        let snippet = snippet(&excerpt.text, span.start as usize, span.end as usize);
        Diagnostic { file: excerpt.file.clone(), line: self.line(span), message, snippet }
    }
}

/// The line around `start`, cut to fit a terminal, above carets that reach to `end`.
fn snippet(text: &str, start: usize, end: usize) -> Option<Box<str>> {
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let mut before: Vec<char> =
        text[..start].chars().rev().take_while(|&c| c != '\n').take(CONTEXT).collect();
    before.reverse();
    let before: String = before.into_iter().map(printable).skip_while(|&c| c == ' ').collect();
    let after: String =
        text[start..].chars().take_while(|&c| c != '\n').take(CONTEXT).map(printable).collect();
    let carets = text[start..end].chars().take(CONTEXT).count().min(after.chars().count()).max(1);
    let indent = " ".repeat(before.chars().count());
    let line = before + &after;
    (!line.trim().is_empty()).then(|| format!("{}\n{indent}{}", line.trim_end(), "^".repeat(carets)).into())
}
