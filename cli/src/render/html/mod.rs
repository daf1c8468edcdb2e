//! A whole check as one web page: a summary, and then each explanation, failures first.
//!
//! The page needs no other file, may make no request, and reads without its script. All that grows with the model or
//! the run is paid for out of one [`Room`], so no page is larger than [`MOST_BYTES`].

mod automata;
mod cast;
mod chart;
mod creep;
mod folding;
mod margins;
mod reasons;
mod run;
mod section;
mod sentence;
mod summary;
mod timeline;
mod words;

pub use automata::Templates;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use run::Run;
pub use section::{Answer, Asked, Section};
use words::clip;

use super::counted;

const TITLE: &str = " · driftzone traces";
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";
const MOST_BYTES: usize = 1_900_000;
/// For the style, the script and the headings.
const FRAME: usize = 50_000;
/// For the tags around one section, and the words that stand in for its run.
const WRAPPING: usize = 400;

/// The bytes that are left.
struct Room(usize);

impl Room {
    /// `part`, if it fits.
    fn admit(&mut self, part: Markup) -> Option<Markup> {
        self.spend(part.0.len()).then_some(part)
    }

    fn spend(&mut self, bytes: usize) -> bool {
        self.0.checked_sub(bytes).inspect(|&left| self.0 = left).is_some()
    }

    /// Lets `fill` have half, so that something is left for all that comes later.
    fn share<T>(&mut self, fill: impl FnOnce(&mut Self) -> T) -> T {
        let mut half = Self(self.0 / 2);
        self.0 -= half.0;
        let filled = fill(&mut half);
        self.0 += half.0;
        filled
    }
}

/// The words of a section, which go on the page before any picture does.
struct Entry<'a> {
    section: &'a Section<'a>,
    run: Option<Run<'a>>,
    row: Markup,
    opening: Markup,
    lines: Markup,
}

/// Whether [`page`] wrote `text`.
pub fn is_page(text: &str) -> bool {
    text.starts_with(DOCTYPE.0) && text.split_once("</title>").is_some_and(|(head, _)| head.ends_with(TITLE))
}

pub fn page(model: &str, sections: &[Section], templates: &Templates) -> String {
    let mut order: Vec<_> = sections.iter().collect();
    order.sort_by_key(|section| !section.is_failure());
    let mut room = Room(MOST_BYTES - FRAME);
    let entries: Vec<_> =
        room.share(|room| order.iter().map_while(|section| Entry::new(section, room)).collect());
    let plot = room.share(|room| room.admit(margins::draw(sections))).unwrap_or_default();
    let (first, others) =
        entries.split_at(entries.iter().take(1).filter(|it| it.section.is_failure()).count());
    let (model, left_out) = (clip(model, 300), (sections.len() - entries.len()) as u64);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (model) (TITLE) }
                style { (PreEscaped(include_str!("page.css"))) (PreEscaped(include_str!("pictures.css"))) }
            }
            body {
                header { h1 { (model) } p { (summary::tally(sections)) } }
                (summary::table(entries.iter().map(|entry| &entry.row), !first.is_empty() || !plot.0.is_empty()))
                @for entry in first { (entry.explain(templates, &mut room)) }
                (plot)
                @for entry in others { (entry.explain(templates, &mut room)) }
                @if left_out > 0 { p.aside { "The page has no room for " (counted(left_out, "more answer")) "." } }
                script { (PreEscaped(include_str!("page.js"))) }
            }
        }
    };
    page.into_string()
}

impl<'a> Entry<'a> {
    fn new(section: &'a Section<'a>, room: &mut Room) -> Option<Self> {
        let run = Run::of(section);
        let (row, opening) = (room.admit(summary::row(section))?, sentence::opening(section, run.as_ref()));
        let (opening, lines) = (room.admit(opening)?, room.admit(section.verdict_lines())?);
        room.spend(WRAPPING).then_some(Self { section, run, row, opening, lines })
    }

    fn explain(&self, templates: &Templates, room: &mut Room) -> Markup {
        let pictures = self.run.as_ref().map(|run| room.share(|room| run.draw(templates, room)));
        html! {
            section.failure[self.section.is_failure()] #(self.section.anchor()) {
                (self.opening)
                @match pictures {
                    Some(Some([stepper, timelines])) => { (stepper) (self.lines) (timelines) }
                    Some(None) => { (self.lines) p.aside { "The page has no room for this run. Check the query alone to see it." } }
                    None => (self.lines),
                }
            }
        }
    }
}
