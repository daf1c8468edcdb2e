//! Entries on disk, which are looked for many at a time.
//!
//! Each has a word in an index file: the [`tag`] of its hash, and its offset in its chunk. A lookup reads the index from
//! end to end, and of the entries only those that it wants. Memory holds a few words for each chunk.

use std::io;
use std::path::Path;

use super::scratch::{Extent, Scratch};

const OFFSET_BITS: u32 = 18;
const OFFSET: u64 = (1 << OFFSET_BITS) - 1;
/// With so many entries wanted, a chunk is read whole.
const MANY: usize = 24;

pub struct Archive {
    index: Scratch,
    entries: Scratch,
    chunks: Vec<Chunk>,
    /// Those of the chunk that is being filled.
    words: Vec<u8>,
    bytes: Vec<u8>,
}

struct Chunk {
    words: Extent,
    bytes: Extent,
    /// The entries that have not been taken. The others have the tag 0.
    left: usize,
}

/// What an archive keeps of `hash`.
pub fn tag(hash: u64) -> u64 {
    (hash >> OFFSET_BITS).max(1)
}

impl Archive {
    pub fn new(folder: &Path) -> io::Result<Self> {
        let (index, entries) = (Scratch::new(folder)?, Scratch::new(folder)?);
        Ok(Self { index, entries, chunks: Vec::new(), words: Vec::new(), bytes: Vec::new() })
    }

    /// How many words a lookup reads.
    pub fn length(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.words.length / 8).sum()
    }

    pub fn add(&mut self, tag: u64, entry: &[u8]) -> io::Result<()> {
        self.words.extend_from_slice(&(tag << OFFSET_BITS | self.bytes.len() as u64).to_le_bytes());
        self.bytes.extend_from_slice(entry);
        if self.bytes.len() as u64 > OFFSET { self.flush() } else { Ok(()) }
    }

    /// Removes the entries whose tags are `wanted`, and shows each to `visit`.
    pub fn take(
        &mut self,
        wanted: impl Fn(u64) -> bool,
        mut visit: impl FnMut(&[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        self.flush()?;
        let (mut words, mut bytes, mut hits) = (Vec::new(), Vec::new(), Vec::new());
        for chunk in &mut self.chunks {
            self.index.read(chunk.words, &mut words)?;
            let words = words.as_chunks_mut().0;
            hits.clear();
            hits.extend((0..words.len()).filter(|&position| live_tag(words[position]).is_some_and(&wanted)));
            if hits.len() >= MANY {
                self.entries.read(chunk.bytes, &mut bytes)?;
            }
            for &position in &hits {
                let range = chunk.range(words, position);
                if hits.len() >= MANY {
                    visit(&bytes[range])?;
                } else {
                    let start = chunk.bytes.start + range.start as u64;
                    self.entries.read(Extent { start, length: range.len() }, &mut bytes)?;
                    visit(&bytes)?;
                }
                words[position] = (u64::from_le_bytes(words[position]) & OFFSET).to_le_bytes();
            }
            if !hits.is_empty() {
                chunk.left -= hits.len();
                self.index.write(chunk.words.start, words.as_flattened())?;
            }
        }
        self.chunks.retain(|chunk| chunk.left > 0);
        Ok(())
    }

    /// Shows every entry to `visit`.
    pub fn for_each(&mut self, mut visit: impl FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
        self.flush()?;
        let (mut words, mut bytes) = (Vec::new(), Vec::new());
        for chunk in &self.chunks {
            self.index.read(chunk.words, &mut words)?;
            self.entries.read(chunk.bytes, &mut bytes)?;
            let words = words.as_chunks().0;
            (0..words.len())
                .filter(|&position| live_tag(words[position]).is_some())
                .try_for_each(|position| visit(&bytes[chunk.range(words, position)]))?;
        }
        Ok(())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        if !self.words.is_empty() {
            let (words, bytes) = (self.index.append(&self.words)?, self.entries.append(&self.bytes)?);
            self.chunks.push(Chunk { words, bytes, left: self.words.len() / 8 });
            self.words.clear();
            self.bytes.clear();
        }
        Ok(())
    }
}

impl Chunk {
    fn range(&self, words: &[[u8; 8]], position: usize) -> std::ops::Range<usize> {
        let offset = |word: &[u8; 8]| (u64::from_le_bytes(*word) & OFFSET) as usize;
        offset(&words[position])..words.get(position + 1).map_or(self.bytes.length, offset)
    }
}

#[inline]
fn live_tag(word: [u8; 8]) -> Option<u64> {
    Some(u64::from_le_bytes(word) >> OFFSET_BITS).filter(|&tag| tag != 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_entry_is_taken_once_and_the_others_stay() {
        let (folder, rng) = (tempfile::tempdir().unwrap(), &mut fastrand::Rng::with_seed(1));
        let (mut archive, mut expected) = (Archive::new(folder.path()).unwrap(), Vec::new());
        for divisor in [2, 500, 3, 100, 1] {
            for _ in 0..3000 {
                let (tag, length) =
                    (rng.u64(1..1000), if rng.u16(..2000) == 0 { 300_000 } else { rng.usize(1..400) });
                expected.push((tag, vec![rng.u8(..); length]));
                archive.add(tag, &expected[expected.len() - 1].1).unwrap();
            }
            let (mut taken, mut left) = (Vec::new(), Vec::new());
            archive
                .take(
                    |tag| tag % divisor == 0,
                    |entry| {
                        taken.push(entry.to_vec());
                        Ok(())
                    },
                )
                .unwrap();
            archive
                .for_each(|entry| {
                    left.push(entry.to_vec());
                    Ok(())
                })
                .unwrap();
            assert!(
                expected.extract_if(.., |(tag, _)| *tag % divisor == 0).map(|(_, entry)| entry).eq(taken)
            );
            assert!(expected.iter().map(|(_, entry)| entry).eq(&left));
        }
        assert_eq!(archive.length(), 0);
    }
}
