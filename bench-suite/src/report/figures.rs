//! The plots of a report, drawn and named, and their SVG files.

use std::io;
use std::path::Path;

use maud::Markup;
use xxhash_rust::xxh3::xxh3_64;

use super::chart::label;
use super::plots::Plots;
use super::replace;
use crate::Error;
use crate::results::{Cell, Results};

const PREFIX: &str = "plot-";
const LONGEST_NAME: usize = 100;

pub struct Figure {
    /// The heading that it stands under.
    pub section: &'static str,
    /// That of its file, but for the extension.
    pub name: String,
    pub svg: Markup,
}

/// No two have the same title.
pub fn draw(results: &Results, cells: &[Cell]) -> Vec<Figure> {
    let plots = Plots::new(cells);
    let sections = [
        ("Overall", plots.cactus(&results.growing)),
        ("Overall", plots.speed_ups()),
        ("Head to head", plots.scatters()),
        ("Growth", plots.growth()),
    ];
    let mut charts: Vec<_> =
        sections.into_iter().flat_map(|(section, charts)| std::iter::repeat(section).zip(charts)).collect();
    charts.retain_mut(|(_, chart)| chart.prune());
    label::distinguish(charts.iter_mut().map(|(_, chart)| &mut chart.title));
    (charts.into_iter())
        .filter_map(|(section, chart)| {
            Some(Figure { section, name: file_name(&chart.title), svg: chart.draw()? })
        })
        .collect()
}

/// Replaces the plots of an earlier report in `folder`. Where any other file has the name of one, that gets a number.
pub fn write(figures: &[Figure], folder: &Path) -> Result<(), Error> {
    remove_earlier(folder)
        .map_err(|error| Error::in_file(folder, format!("cannot remove the earlier plots: {error}")))?;
    for Figure { name, svg, .. } in figures {
        let mut names =
            std::iter::once(format!("{name}.svg")).chain((2..).map(|count| format!("{name}-{count}.svg")));
        let name = names.find(|name| folder.join(name).symlink_metadata().is_err()).unwrap_or_default();
        replace(folder, &name, &sealed(&name, svg.0.as_bytes()))?;
    }
    Ok(())
}

fn remove_earlier(folder: &Path) -> io::Result<()> {
    for entry in folder.read_dir()? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_sealed = |bytes: Vec<u8>| {
            bytes.split(|&byte| byte == b'\n').next().is_some_and(|svg| sealed(&name, svg) == bytes)
        };
        let may_be_ours = name.starts_with(PREFIX) && name.ends_with(".svg") && entry.file_type()?.is_file();
        if may_be_ours && std::fs::read(entry.path()).is_ok_and(is_sealed) {
            std::fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}

/// The one line of `svg`, and a digest of it and of its file's `name`. A plot that somebody edits or renames is theirs.
fn sealed(name: &str, svg: &[u8]) -> Vec<u8> {
    let digest = xxh3_64(&[name.as_bytes(), svg].concat());
    [svg, format!("\n<!-- driftzone plot {digest:016x} -->\n").as_bytes()].concat()
}

/// Only small letters, digits and hyphens, which every file system, shell and LaTeX takes.
fn file_name(title: &str) -> String {
    let words: Vec<_> =
        title.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let mut name = format!("{PREFIX}{}", words.join("-").to_ascii_lowercase());
    name.truncate(LONGEST_NAME);
    name
}
