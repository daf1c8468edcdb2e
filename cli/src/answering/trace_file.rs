//! Files that hold one trace each, named as UPPAAL names them.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use driftzone_bench_suite::protect;

use crate::failure::Failure;
use crate::render::uppaal::{Xml, Xtr};
use crate::writing::{cannot_write, check_writable};

pub struct TraceFile {
    pub path: PathBuf,
    is_earlier: fn(&str) -> bool,
}

impl TraceFile {
    /// For the query with this `number`, from 1.
    pub fn xtr(prefix: &Path, number: usize) -> Self {
        Self::new(prefix, &format!("-{number}.xtr"), Xtr::is_one)
    }

    /// Likewise.
    pub fn xml(prefix: &Path, number: usize) -> Self {
        Self::new(prefix, &format!("{number}.xml"), Xml::is_one)
    }

    fn new(prefix: &Path, ending: &str, is_earlier: fn(&str) -> bool) -> Self {
        let mut path = prefix.as_os_str().to_owned();
        path.push(ending);
        Self { path: path.into(), is_earlier }
    }

    /// Fails now, and not after the search, if it cannot be written or would replace something else.
    pub fn check(&self) -> Result<(), Failure> {
        check_writable(&self.path)?;
        Ok(protect(&self.path, "trace", self.is_earlier)?)
    }

    pub fn write(&self, trace: impl Display) -> Result<(), Failure> {
        let written = File::create(&self.path).map(BufWriter::new).and_then(|mut file| {
            write!(file, "{trace}")?;
            file.flush()
        });
        written.map_err(|error| cannot_write(&self.path, &error))
    }
}
