//! report.html: one page that needs no other file. The table of runs is data that a small script shows
//! a page at a time, so that it stays quick however many runs there are.

use bytesize::ByteSize;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use serde_json::json;

use super::figures::Figure;
use super::table::Table;
use crate::results::{Record, Results, Status, grouped};

/// Longer lists are left to the table of runs.
const MOST_ROWS: usize = 200;
pub const PROVENANCE: &str = "Hardware, versions and commands";

pub fn page(results: &Results, table: &Table, figures: &[Figure]) -> String {
    let solved = results.runs.iter().filter(|record| record.figures.status == Status::Solved).count();
    let body = html! {
        h1 { (results.title) }
        p { (results.runs.len()) " runs, " (solved) " with a verdict." @if !results.is_complete { strong { " The campaign is not finished." } } }
        (alarms(results))
        @if table.rows.len() <= MOST_ROWS { (overview(table)) }
        @for section in figures.chunk_by(|a, b| a.section == b.section) { (charts(section)) }
        (runs(results))
        (provenance(results))
        script { (PreEscaped(include_str!("report.js"))) }
    };
    document(&results.title, super::STYLE, &body)
}

/// A whole web page.
pub fn document(title: &str, style: &str, body: &Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(style)) }
            }
            body { (body) }
        }
    };
    page.into_string()
}

fn alarms(results: &Results) -> Markup {
    let wrong = grouped(results.runs.iter().filter(|record| record.is_wrong()), |record| {
        (&record.model, &record.query, &record.setup)
    });
    let disagreements = results.disagreements();
    let question = |record: &Record| html! { (record.model) ", " code { (record.query) } ": " };
    html! {
        @if wrong.is_empty() && disagreements.is_empty() {
            p.clear { "No verdict is wrong, and none disagree." }
        } @else {
            section.alarms {
                @if !wrong.is_empty() { h2 { "Wrong verdicts: " (wrong.len()) } }
                ul {
                    @for records in wrong.iter().take(MOST_ROWS) {
                        li { (question(records[0])) (records[0].setup.label()) " says " b { (records[0].figures.answer()) } }
                    }
                }
                @if !disagreements.is_empty() { h2 { "Disagreements: " (disagreements.len()) } }
                ul {
                    @for records in disagreements.iter().take(MOST_ROWS) {
                        li {
                            (question(records[0]))
                            @for same in grouped(records.iter().copied(), |record| (&record.setup, record.figures.answer())) {
                                (same[0].setup.label()) " says " b { (same[0].figures.answer()) } ". "
                            }
                        }
                    }
                }
            }
        }
    }
}

fn overview(table: &Table) -> Markup {
    let cell = |column: usize| (column >= table.first_figure, column >= table.first_published);
    html! {
        h2 { "Overview" }
        div.scroll { table {
            thead { tr { @for (column, heading) in table.headings.iter().enumerate() { th.figure[cell(column).0].published[cell(column).1] { (heading) } } } }
            tbody { @for row in &table.rows { tr {
                @for (column, text) in row.iter().enumerate() { td.figure[cell(column).0].published[cell(column).1] { (text) } }
            } } }
        } }
        @for note in &table.notes { p.note { (note) } }
    }
}

fn charts(section: &[Figure]) -> Markup {
    html! {
        h2 { (section[0].section) }
        div.charts { @for Figure { name, svg, .. } in section { figure { (svg) a download={ (name) ".svg" } { "Save as SVG" } } } }
    }
}

fn runs(results: &Results) -> Markup {
    let headings = [
        "model",
        "query",
        "setup",
        "run",
        "answer",
        "seconds",
        "CPU seconds",
        "MiB",
        "stored",
        "generated",
        "reductions",
    ];
    let rounded = |value: f64| (value * 1e3).round() / 1e3;
    let row = |record: &Record| {
        let figures = &record.figures;
        let exact = figures.exact_only().map(|verdict| format!("; exact clocks: {}", verdict.name()));
        let answer = format!(
            "{}{}{}",
            figures.answer(),
            exact.unwrap_or_default(),
            if record.is_wrong() { " WRONG" } else { "" }
        );
        let megabytes = figures.peak_memory_bytes.map(|bytes| (bytes as f64 / f64::from(1 << 20)).round());
        let details = format!(
            "{} on {}\n{}",
            quoted(&record.command),
            record.machine,
            figures.message.as_deref().unwrap_or("")
        );
        let (seconds, cpu) = (rounded(figures.seconds), figures.cpu_seconds.map(rounded));
        json!([
            record.model,
            record.query,
            record.setup.label(),
            record.repetition,
            answer,
            seconds,
            cpu,
            megabytes,
            figures.stored_states,
            figures.generated_states,
            results.reductions_of(record),
            details
        ])
    };
    // With no `<` in it, the data cannot end its element.
    let data = json!(results.runs.iter().map(row).collect::<Vec<_>>()).to_string().replace('<', "\\u003c");
    html! {
        h2 { "All runs" }
        p.controls {
            input #filter type="search" placeholder="Filter by words" aria-label="Filter by words";
            button #previous { "Previous" } button #next { "Next" } span #position {}
        }
        p.note { "Click a heading to sort by it, and a row to see its command." }
        noscript { "This table needs JavaScript; results.csv has the same rows." }
        div.scroll { table #runs {
            thead { tr { @for (column, heading) in headings.iter().enumerate() { th.figure[column == 3 || column > 4] { button { (heading) } } } } }
            tbody {}
        } }
        script #data type="application/json" { (PreEscaped(data)) }
    }
}

fn provenance(results: &Results) -> Markup {
    let examples = grouped(&results.runs, |record| &record.setup);
    html! {
        h2 { (PROVENANCE) }
        ul { @for machine in &results.machines { li {
            (machine.name) ": " (machine.processor) ", " (machine.cores) " cores, " (ByteSize(machine.memory_bytes)) ", "
            (machine.system) ", driftzone " (machine.version)
        } } }
        p { "The campaign: " code { (quoted(&results.command)) } }
        ul { @for records in examples.iter().take(MOST_ROWS) { li { (records[0].setup.label()) ": " code { (quoted(&records[0].command)) } } } }
    }
}

/// A command as a shell would take it, for people to copy.
fn quoted(command: &[String]) -> String {
    let is_plain = |word: &str| {
        !word.is_empty()
            && word
                .chars()
                .all(|character| character.is_ascii_alphanumeric() || "-_./=:,".contains(character))
    };
    let quote = |word: &String| {
        if is_plain(word) { word.clone() } else { format!("'{}'", word.replace('\'', "'\\''")) }
    };
    command.iter().map(quote).collect::<Vec<_>>().join(" ")
}
