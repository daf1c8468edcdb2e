//! A file that shows whether it is whole.
//!
//! | bytes, little-endian | field |
//! | --- | --- |
//! | 8 | `driftzon` |
//! | 4 | [`FORMAT`] |
//! | 4, 8 and that length, for each frame | its length, its checksum, and its contents in LZ4 after their own length |
//!
//! Each checksum is seeded by the one before, and the first by the file's name. The last frame is empty. So a file that is
//! cut short, changed anywhere or taken for another is noticed.

use std::io::{self, ErrorKind, Read, Write};

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

const MAGIC: [u8; 8] = *b"driftzon";
/// It must rise with any change to what a stored state, trail or course means. `engine/tests/checkpoints.rs` resumes a
/// checkpoint of this format to see to that.
const FORMAT: u32 = 1;
/// LZ4 shrinks nothing by more than this factor.
const BEST_RATIO: usize = 256;

/// Compressed bytes.
pub struct Frame(Vec<u8>);

impl Frame {
    pub fn of(bytes: &[u8]) -> Self {
        Self(lz4_flex::compress_prepend_size(bytes))
    }
}

pub struct SealedWriter<W> {
    file: W,
    checksum: u64,
}

impl<W: Write> SealedWriter<W> {
    pub fn new(name: &str, mut file: W) -> io::Result<Self> {
        file.write_all(&[&MAGIC[..], &FORMAT.to_le_bytes()].concat())?;
        Ok(Self { file, checksum: xxh3_64(name.as_bytes()) })
    }

    pub fn write(&mut self, Frame(bytes): &Frame) -> io::Result<()> {
        let length = u32::try_from(bytes.len()).map_err(io::Error::other)?;
        self.checksum = xxh3_64_with_seed(bytes, self.checksum);
        self.file.write_all(&[&length.to_le_bytes()[..], &self.checksum.to_le_bytes(), bytes].concat())
    }

    pub fn seal(mut self) -> io::Result<()> {
        self.write(&Frame(Vec::new()))?;
        self.file.flush()
    }
}

pub struct SealedReader<R> {
    file: R,
    checksum: u64,
}

impl<R: Read> SealedReader<R> {
    pub fn new(name: &str, file: R) -> io::Result<Self> {
        let mut reader = Self { file, checksum: xxh3_64(name.as_bytes()) };
        match (reader.field()?, u32::from_le_bytes(reader.field()?)) {
            (MAGIC, FORMAT) => Ok(reader),
            (MAGIC, other) => {
                Err(io::Error::other(format!("it has format {other}, and this driftzone reads {FORMAT}")))
            }
            _ => Err(corrupt()),
        }
    }

    /// The contents of the next frame, or `None` at the seal.
    pub fn read(&mut self) -> io::Result<Option<Vec<u8>>> {
        let (length, checksum) = (u32::from_le_bytes(self.field()?), u64::from_le_bytes(self.field()?));
        let mut bytes = Vec::with_capacity(length.min(1 << 20) as usize);
        if self.file.by_ref().take(length.into()).read_to_end(&mut bytes)? < length as usize {
            return Err(torn());
        }
        if xxh3_64_with_seed(&bytes, std::mem::replace(&mut self.checksum, checksum)) != checksum {
            return Err(corrupt());
        }
        let Some((size, packed)) = bytes.split_first_chunk() else {
            return if bytes.is_empty() { Ok(None) } else { Err(corrupt()) };
        };
        let size = (u32::from_le_bytes(*size) as usize).min(packed.len() * BEST_RATIO);
        lz4_flex::decompress(packed, size).map(Some).map_err(|_| corrupt())
    }

    fn field<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        match self.file.read_exact(&mut bytes) {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => Err(torn()),
            read => read.map(|()| bytes),
        }
    }
}

fn torn() -> io::Error {
    io::Error::other("it is cut short")
}

fn corrupt() -> io::Error {
    io::Error::other("it is corrupt")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_all(name: &str, file: &[u8]) -> io::Result<Vec<Vec<u8>>> {
        let mut reader = SealedReader::new(name, file)?;
        std::iter::from_fn(|| reader.read().transpose()).collect()
    }

    #[test]
    fn any_cut_any_changed_bit_and_another_name_are_noticed() {
        let (frames, mut file) = (vec![vec![7; 100_000], Vec::new(), b"three".to_vec()], Vec::new());
        let mut writer = SealedWriter::new("a", &mut file).unwrap();
        frames.iter().for_each(|bytes| writer.write(&Frame::of(bytes)).unwrap());
        writer.seal().unwrap();
        assert_eq!(read_all("a", &file).unwrap(), frames);
        assert!(read_all("b", &file).is_err());
        assert!((0..file.len()).all(|length| read_all("a", &file[..length]).is_err()));
        for bit in 0..file.len() * 8 {
            let mut changed = file.clone();
            changed[bit / 8] ^= 1 << (bit % 8);
            assert!(read_all("a", &changed).is_err(), "bit {bit}");
        }
    }
}
