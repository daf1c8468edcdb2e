//! Whether a file can be written, and the failure if it cannot.

use std::fs::File;
use std::io::ErrorKind;
use std::path::Path;

use crate::failure::Failure;

/// Fails now, and not after the search, if `path` cannot be written. Leaves no file behind.
pub fn check_writable(path: &Path) -> Result<(), Failure> {
    let tried = match path.metadata() {
        // To open and close a pipe would end its reader.
        Ok(found) if !found.is_dir() && !found.is_file() => Ok(()),
        Ok(_) => File::options().append(true).open(path).map(drop),
        Err(error) if error.kind() == ErrorKind::NotFound && path.is_symlink() => Ok(()),
        Err(_) => File::create_new(path).and_then(|_| std::fs::remove_file(path)),
    };
    tried.map_err(|error| cannot_write(path, &error))
}

pub fn cannot_write(path: &Path, error: &std::io::Error) -> Failure {
    Failure::bad_input(format!("{}: cannot write the file: {error}", path.display()))
}
