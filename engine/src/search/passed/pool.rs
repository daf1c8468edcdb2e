//! Signatures, each stored once however many discrete states have it.

use driftzone_dbm::Block;
use hashbrown::{HashMap, HashTable};
use xxhash_rust::xxh3::xxh3_64;

/// Storage grows by chunks that never move, so it never needs twice its size.
const CHUNK_BLOCKS: usize = 1 << 14;

/// A signature's chunk, times [`CHUNK_BLOCKS`], plus the position of its first block there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ZoneId(pub u32);

impl ZoneId {
    #[inline]
    fn split(self) -> (usize, usize) {
        (self.0 as usize / CHUNK_BLOCKS, self.0 as usize % CHUNK_BLOCKS)
    }
}

#[derive(Default)]
pub struct Pool {
    chunks: Vec<Chunk>,
    /// In all the chunks.
    blocks: usize,
    index: HashTable<Slot>,
    /// Gaps that released signatures left, by length.
    gaps: HashMap<usize, Vec<ZoneId>>,
}

/// It is longer than [`CHUNK_BLOCKS`] only if a single signature is.
struct Chunk {
    blocks: Vec<Block>,
    /// At the position of each signature's first block. They are apart from the index, so that counting needs no hash.
    references: Vec<u32>,
}

struct Slot {
    id: ZoneId,
    length: u32,
    /// Enough of the hash for the index to grow without reading the signatures.
    tag: u32,
}

impl Pool {
    /// The signature, and whatever follows it.
    #[inline]
    pub fn get(&self, id: ZoneId) -> &[Block] {
        let (chunk, start) = id.split();
        &self.chunks[chunk].blocks[start..]
    }

    #[inline]
    pub fn find(&self, signature: &[Block]) -> Option<ZoneId> {
        self.find_by(tag(signature), signature)
    }

    /// Takes a reference to `signature`, storing it if it is new.
    pub fn acquire(&mut self, signature: &[Block]) -> ZoneId {
        let tag = tag(signature);
        let id = self.find_by(tag, signature).unwrap_or_else(|| {
            let slot = Slot { id: self.place(signature), length: signature.len() as u32, tag };
            self.index.insert_unique(spread(tag), slot, |slot| spread(slot.tag)).get().id
        });
        self.share(id);
        id
    }

    #[inline]
    fn find_by(&self, tag: u32, signature: &[Block]) -> Option<ZoneId> {
        let bytes = bytemuck::cast_slice::<_, u8>;
        let is_equal = |slot: &Slot| {
            slot.tag == tag && bytes(&self.get(slot.id)[..slot.length as usize]) == bytes(signature)
        };
        self.index.find(spread(tag), is_equal).map(|slot| slot.id)
    }

    /// Takes one more reference.
    #[inline]
    pub fn share(&mut self, id: ZoneId) {
        *self.references(id) += 1;
    }

    /// Gives up one reference to a signature of `length` blocks.
    #[inline]
    pub fn release(&mut self, id: ZoneId, length: usize) {
        let references = self.references(id);
        *references -= 1;
        if *references == 0 {
            self.remove(id, length);
        }
    }

    /// Every signature's length in blocks, in the order of their ids.
    pub fn lengths(&self) -> Vec<(ZoneId, u32)> {
        let mut lengths: Vec<_> = self.index.iter().map(|slot| (slot.id, slot.length)).collect();
        lengths.sort_unstable();
        lengths
    }

    pub fn bytes(&self) -> usize {
        self.blocks * (size_of::<Block>() + size_of::<u32>()) + self.index.allocation_size()
    }

    /// What it will soon need at one go.
    pub fn growth(&self) -> usize {
        if self.index.len() * 8 > self.index.capacity() * 7 { 2 * self.index.allocation_size() } else { 0 }
    }

    /// Whether ids are about to run out.
    pub fn is_full(&self) -> bool {
        self.chunks.len() * CHUNK_BLOCKS > 15 << 27
    }

    #[inline]
    fn references(&mut self, id: ZoneId) -> &mut u32 {
        let (chunk, start) = id.split();
        &mut self.chunks[chunk].references[start]
    }

    fn place(&mut self, signature: &[Block]) -> ZoneId {
        if let Some(gap) = self.gaps.get_mut(&signature.len()).and_then(Vec::pop) {
            let (chunk, start) = gap.split();
            self.chunks[chunk].blocks[start..][..signature.len()].copy_from_slice(signature);
            return gap;
        }
        if self.chunks.last().is_none_or(|chunk| chunk.blocks.len() + signature.len() > CHUNK_BLOCKS) {
            self.chunks.push(Chunk { blocks: Vec::with_capacity(CHUNK_BLOCKS), references: Vec::new() });
        }
        let last = self.chunks.len() - 1;
        let Chunk { blocks, references } = &mut self.chunks[last];
        references.resize(blocks.len() + 1, 0);
        blocks.extend_from_slice(signature);
        self.blocks += signature.len();
        ZoneId((last * CHUNK_BLOCKS + references.len() - 1) as u32)
    }

    fn remove(&mut self, id: ZoneId, length: usize) {
        let Some(signature) = self.get(id).get(..length) else { return };
        if let Ok(entry) = self.index.find_entry(spread(tag(signature)), |slot| slot.id == id) {
            self.gaps.entry(entry.remove().0.length as usize).or_default().push(id);
        }
    }
}

fn tag(signature: &[Block]) -> u32 {
    xxh3_64(bytemuck::cast_slice(signature)) as u32
}

/// The table looks at both ends of a hash.
fn spread(tag: u32) -> u64 {
    u64::from(tag) << 32 | u64::from(tag)
}
