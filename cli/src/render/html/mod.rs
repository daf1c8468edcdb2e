//! Traces as one web page that needs no other file and runs no script.

mod creep;
mod margins;
mod timeline;

use driftzone_bench_suite::report::document;
use driftzone_engine::Extent;
use maud::{DOCTYPE, Markup, html};

use super::story::{Row, Story};

/// One query's part of the page.
pub struct Section<'a> {
    pub heading: String,
    pub extent: Option<Extent>,
    /// The query asks for a state that exact clocks reach.
    pub is_attainable: bool,
    pub lines: Vec<String>,
    pub story: Option<Story<'a>>,
}

const TITLE: &str = " · driftzone traces";

/// Whether [`page`] wrote `text`.
pub fn is_page(text: &str) -> bool {
    text.starts_with(DOCTYPE.0) && text.split_once("</title>").is_some_and(|(head, _)| head.ends_with(TITLE))
}

pub fn page(model: &str, sections: &[Section]) -> String {
    let body = html! {
        h1 { (model) }
        (margins::draw(sections))
        @for (number, section) in sections.iter().enumerate() {
            section #{ "query-" (number) } {
                h2 { (section.heading) }
                pre.verdicts { (section.lines.join("\n")) }
                @match &section.story {
                    Some(story) => (trace(story)),
                    None => p.aside { "This verdict has no trace." },
                }
            }
        }
    };
    document(&format!("{model}{TITLE}"), include_str!("page.css"), &body)
}

fn trace(story: &Story) -> Markup {
    let (headings, plain) = (story.headings(), ["step".to_owned()]);
    let steps = if story.component.is_some() { &headings[1..3] } else { &plain };
    html! {
        h3 { (story.title()) }
        (timeline::draw(story))
        @if let Some(component) = &story.component { h3 { (component.title()) } (timeline::draw(component)) }
        (creep::draw(story))
        table {
            thead { tr { th { "time" } @for heading in steps { th { (heading) } } th { "values" } } }
            tbody {
                @for row in story.rows() {
                    @match row {
                        Row::Step([time, action, echo, values]) => tr { td.time { (time) } td { (action) } @if steps.len() > 1 { td { (echo) } } td { (values) } },
                        Row::Note(note) => tr.note { td colspan="4" { (note) } },
                    }
                }
            }
        }
    }
}

/// A coordinate, to a tenth of a pixel.
fn pixels(value: f64) -> String {
    format!("{value:.1}")
}
