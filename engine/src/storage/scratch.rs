//! A file without a name, so that it goes with its process however that ends.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::path::Path;

pub struct Scratch {
    file: File,
    end: u64,
}

/// Where some bytes are in a [`Scratch`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Extent {
    pub start: u64,
    pub length: usize,
}

impl Scratch {
    pub fn new(folder: &Path) -> io::Result<Self> {
        std::fs::create_dir_all(folder)?;
        Ok(Self { file: tempfile::tempfile_in(folder)?, end: 0 })
    }

    pub fn append(&mut self, bytes: &[u8]) -> io::Result<Extent> {
        let extent = Extent { start: self.end, length: bytes.len() };
        self.end += bytes.len() as u64;
        self.write(extent.start, bytes).map(|()| extent)
    }

    pub fn write(&self, start: u64, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all_at(bytes, start)
    }

    pub fn read(&self, Extent { start, length }: Extent, bytes: &mut Vec<u8>) -> io::Result<()> {
        bytes.resize(length, 0);
        self.file.read_exact_at(bytes, start)
    }
}
