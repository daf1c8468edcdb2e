//! Results as files for people, spreadsheets and papers. Names and queries stay text in every one.

pub mod chart;
mod figures;
mod html;
mod latex;
mod plots;
mod spreadsheet;
mod table;

use std::path::Path;

pub use html::document;
use table::Table;

use crate::results::Results;
use crate::{Error, protect};

/// The style sheet of report.html, which also lays [`chart`]s out in a grid.
pub const STYLE: &str = include_str!("report.css");

/// Fails if `folder` has a file of somebody else's under the name of a report.
pub fn claim(folder: &Path) -> Result<(), Error> {
    let file = |name, is_earlier| protect(&folder.join(name), "campaign report", is_earlier);
    file("results.json", |text| {
        ["format", "is_complete", "machines", "runs"]
            .iter()
            .all(|field| text.contains(&format!("\"{field}\":")))
    })?;
    file("results.csv", |text| text.starts_with("model,family,size,query,tool,"))?;
    file("table.md", |text| text.starts_with("| model |") && text.contains(table::UNIT))?;
    file("table.tex", |text| text.starts_with(latex::NEEDS) && text.contains(&latex::text(table::UNIT)))?;
    file("report.html", |text| text.contains(html::PROVENANCE))
}

/// Writes results.json, results.csv, table.md, table.tex, report.html and an SVG file for each plot into `folder`.
pub fn write(results: &Results, folder: &Path) -> Result<(), Error> {
    claim(folder)?;
    let cells = results.cells();
    let (table, figures) = (Table::new(results, &cells), figures::draw(results, &cells));
    let files = [
        ("results.json", serde_json::to_vec_pretty(results).map_err(|error| Error::in_file(folder, error))?),
        ("results.csv", spreadsheet::csv(results).map_err(|error| Error::in_file(folder, error))?),
        ("table.md", table.markdown().into_bytes()),
        ("table.tex", latex::table(&table).into_bytes()),
        ("report.html", html::page(results, &table, &figures).into_bytes()),
    ];
    files.into_iter().try_for_each(|(name, contents)| replace(folder, name, &contents))?;
    figures::write(&figures, folder)
}

/// The file is renamed into place, so that a kill leaves the old one or the new one.
fn replace(folder: &Path, name: &str, contents: &[u8]) -> Result<(), Error> {
    let (path, draft) = (folder.join(name), folder.join(format!(".{name}.new")));
    let written = std::fs::write(&draft, contents).and_then(|()| std::fs::rename(&draft, &path));
    written.map_err(|error| Error::in_file(&path, format!("cannot write the file: {error}")))
}

/// report.html alone.
pub fn page(results: &Results) -> String {
    let cells = results.cells();
    html::page(results, &Table::new(results, &cells), &figures::draw(results, &cells))
}

/// `value` to three significant digits, or to the unit if it is larger than that.
pub(crate) fn significant(value: f64) -> String {
    let decimals = if value > 0.0 { (2.0 - value.log10().floor()).clamp(0.0, 3.0) } else { 0.0 };
    format!("{value:.*}", decimals as usize)
}
