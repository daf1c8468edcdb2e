//! An integer expression in a file, and how to add to it as a person would.

use std::collections::HashMap;
use std::ops::Range;

use crate::diagnostic::{Excerpts, Span};
use crate::syntax::lexer::on_one_line;
use crate::syntax::operand::Shape;
use crate::syntax::xml_text;
use crate::{Edit, Source};

/// One side of a clock bound, or the value of a constant or of a template's parameter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Number {
    /// The constant or parameter whose value it is, such as `WAIT` or `TASKS[1].period`.
    pub name: Option<String>,
    /// The line of the file.
    pub line: u32,
    /// The whole bound or value, with XML's escapes resolved.
    quotation: Source,
    in_quotation: Ranges,
    in_file: Ranges,
    /// What the literal adds.
    literal: i64,
    needs_parentheses: bool,
    is_spaced: bool,
}

#[derive(Clone, Debug)]
struct Ranges {
    whole: Range<usize>,
    /// All of a plain `2`, the `+ 2` of `k + 2`, or else the empty range at the end.
    literal: Range<usize>,
}

impl Number {
    /// What adds this `amount` to it in the file: `2` becomes `3`, `k` becomes `k + 1`, and `k - 1` becomes `k`.
    pub fn edits(&self, amount: i64) -> Vec<Edit> {
        self.edits_at(&self.in_file, amount)
    }

    /// The whole bound or value on one line, once this `amount` has been added.
    pub fn quoted(&self, amount: i64) -> String {
        on_one_line(&self.quotation.edited(&self.edits_at(&self.in_quotation, amount)).text)
    }

    pub(super) fn defining(self, name: String) -> Self {
        Self { name: Some(name), ..self }
    }

    fn edits_at(&self, Ranges { whole, literal }: &Ranges, amount: i64) -> Vec<Edit> {
        let (value, space) = (self.literal + amount, if self.is_spaced { " " } else { "" });
        let term = format!("{space}{}{space}{}", if value < 0 { '-' } else { '+' }, value.abs());
        let replace = |text| Edit { range: literal.clone(), text };
        match value {
            _ if amount == 0 => Vec::new(),
            _ if literal == whole => vec![replace(value.to_string())],
            0 => vec![replace(String::new())],
            _ if self.needs_parentheses => {
                vec![
                    Edit { range: whole.start..whole.start, text: "(".to_owned() },
                    replace(format!("){term}")),
                ]
            }
            _ => vec![replace(term)],
        }
    }
}

/// Finds spans in the file.
pub(super) struct Locator<'a> {
    excerpts: &'a Excerpts,
    source: &'a Source,
    /// For the excerpts of XML that have been looked at, the range of each byte.
    ranges: HashMap<u32, Vec<Range<usize>>>,
}

impl<'a> Locator<'a> {
    pub fn new(excerpts: &'a Excerpts, source: &'a Source) -> Self {
        Self { excerpts, source, ranges: HashMap::new() }
    }

    /// The number of this `shape`, which is to be quoted with all of the span `around` it.
    pub fn number(&mut self, shape: Shape, around: Span, is_spaced: bool) -> Option<Number> {
        let (span, whole) = (shape.span, self.range(shape.span)?);
        // A comment, a line break or markup in the midst of `+ 2` is not to be lost.
        let literal = shape.literal.and_then(|(span, value)| {
            let range = self.range(span)?;
            let is_plain = |letter: char| letter.is_ascii_digit() || " +-()".contains(letter);
            self.source.text.get(range.clone())?.chars().all(is_plain).then_some((span, range, value))
        });
        let is_spaced =
            literal.as_ref().map_or(is_spaced, |(span, ..)| self.excerpts.text(*span).contains(' '));
        let (tail, literal, value) =
            literal.unwrap_or((Span { start: span.end, ..span }, whole.end..whole.end, 0));
        let within = |span: Span| (span.start - around.start) as usize..(span.end - around.start) as usize;
        Some(Number {
            name: None,
            line: self.excerpts.line(span),
            quotation: Source::new("", self.excerpts.text(around)),
            in_quotation: Ranges { whole: within(span), literal: within(tail) },
            in_file: Ranges { whole, literal },
            literal: value,
            needs_parentheses: shape.needs_parentheses,
            is_spaced,
        })
    }

    fn range(&mut self, span: Span) -> Option<Range<usize>> {
        let (start, end) = (span.start as usize, span.end as usize);
        let Some(content) = self.excerpts.start_in_xml(span) else { return Some(start..end) };
        let text = self.excerpts.text(self.excerpts.whole(span.excerpt)?);
        let ranges = self.ranges.entry(span.excerpt);
        let ranges = ranges.or_insert_with(|| xml_text::ranges(text, &self.source.text, content));
        Some(ranges.get(start)?.start..ranges.get(end.checked_sub(1)?)?.end)
    }
}
