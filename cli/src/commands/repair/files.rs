//! The model's file as it is on disk, and the repaired one.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use driftzone_model::Source;

use crate::failure::Failure;
use crate::writing::{cannot_write, check_writable};

/// Those that `source` was decoded from. A pipe cannot be read twice, so for one they are its text.
pub fn bytes_of(path: &Path, source: &Source) -> Vec<u8> {
    let bytes = (path != Path::new("-") && path.is_file()).then(|| std::fs::read(path).ok()).flatten();
    let is_same = |bytes: &Vec<u8>| Source::decode_any_size(&source.name, bytes) == *source;
    bytes.filter(is_same).unwrap_or_else(|| source.text.clone().into_bytes())
}

/// Fails now, and not after the search, if the model could not be written to `path`, or something would be lost.
pub fn check_is_free(path: &Path) -> Result<(), Failure> {
    if path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0) {
        return Err(taken(path));
    }
    check_writable(path)
}

pub fn write_new(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let cannot = |error| cannot_write(path, &error);
    let mut file = File::options().create(true).append(true).open(path).map_err(cannot)?;
    if file.metadata().map_err(cannot)?.len() > 0 {
        return Err(taken(path));
    }
    // Half a model is worse than none.
    file.write_all(bytes).inspect_err(|_| drop(file.set_len(0))).map_err(cannot)
}

fn taken(path: &Path) -> Failure {
    Failure::bad_input(format!(
        "{}: the file exists, and is not replaced; move it, or write elsewhere",
        path.display()
    ))
}
