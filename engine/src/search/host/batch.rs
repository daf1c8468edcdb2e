//! States on their way to the searcher that owns them.
//!
//! A batch is a run of records, little-endian, and can be read without any other:
//!
//! | bytes | field |
//! | --- | --- |
//! | 4 × words | the packed discrete state |
//! | 8 | the trail's choices |
//! | 4 | the signature's length in bytes, times 4, plus flags; in the top two bits, its [`Role`] |
//! | 12 | if `NEW_LINEAGE`: the trail's anchor, and the upper half of the priority; else they are the last record's |
//! | 4 | the lower half of the priority |
//! | 4, or its length | if `REPEATED`: where the signature already is in the batch; else the signature |

use std::io;

use xxhash_rust::xxh3::xxh3_64;

use crate::search::order::Priority;
use crate::search::plan::SearcherId;
use crate::search::trail::Trail;

const NEW_LINEAGE: u32 = 1;
const REPEATED: u32 = 2;
const ROLE_SHIFT: u32 = 30;
const RECENT: usize = 1 << 13;

/// Encoded states for one searcher.
#[derive(Clone, Debug)]
pub struct Batch {
    /// Their owner.
    pub to: SearcherId,
    /// The records.
    pub bytes: Vec<u8>,
}

/// What travels with a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Header {
    pub trail: Trail,
    pub priority: Priority,
}

impl Header {
    /// For a record that needs none.
    pub const BLANK: Self = Self { trail: Trail { anchor: 0, choices: 0 }, priority: Priority(0) };
}

/// What a record is to its owner. A successor waits; the others come from a checkpoint or from disk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Waiting,
    /// Its signature may be padded.
    Expanded,
    /// It has been expanded, and may lie on a cycle.
    Node,
    /// No state, but a filed trail. Its priority is the link.
    Link,
}

/// All of a record but its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Item<'a> {
    pub role: Role,
    pub header: Header,
    pub signature: &'a [u8],
}

/// What successive records mostly have in common.
type Lineage = (u64, u32);

pub(super) struct Writer {
    pub to: SearcherId,
    pub bytes: Vec<u8>,
    lineage: Lineage,
}

/// By the hash of a signature and its addressee, where it was last written. A position is only a guess, for it may be that of another batch.
pub(super) struct Recent(Box<[u32]>);

impl Default for Recent {
    fn default() -> Self {
        Self(vec![0; RECENT].into())
    }
}

impl Writer {
    pub fn new(to: SearcherId) -> Self {
        Self { to, bytes: Vec::new(), lineage: Lineage::default() }
    }

    #[inline]
    pub fn write(&mut self, key: &[u32], Item { role, header, signature }: Item, recent: &mut Recent) {
        let (bytes, lineage) = (&mut self.bytes, (header.trail.anchor, (header.priority.0 >> 32) as u32));
        let is_new = std::mem::replace(&mut self.lineage, lineage) != lineage || bytes.is_empty();
        key.iter().for_each(|word| bytes.extend_from_slice(&word.to_le_bytes()));
        bytes.extend_from_slice(&header.trail.choices.to_le_bytes());
        let (flags_at, flags) =
            (bytes.len(), (role as u32) << ROLE_SHIFT | (u32::from(is_new) * NEW_LINEAGE));
        bytes.extend_from_slice(&(signature.len() as u32 * 4 + flags).to_le_bytes());
        if is_new {
            bytes.extend_from_slice(&lineage.0.to_le_bytes());
            bytes.extend_from_slice(&lineage.1.to_le_bytes());
        }
        bytes.extend_from_slice(&(header.priority.0 as u32).to_le_bytes());
        let guess = &mut recent.0[(xxh3_64(signature) as usize).wrapping_add(self.to.index()) % RECENT];
        if bytes.get(*guess as usize..flags_at).is_some_and(|there| there.starts_with(signature)) {
            bytes[flags_at] |= REPEATED as u8;
            bytes.extend_from_slice(&guess.to_le_bytes());
        } else {
            *guess = bytes.len() as u32;
            bytes.extend_from_slice(signature);
        }
    }
}

/// Shows `visit` each record of a `batch` whose keys have so many `words`.
pub(super) fn for_each(
    batch: &[u8],
    words: usize,
    mut visit: impl FnMut(&[u32], Item) -> io::Result<()>,
) -> io::Result<()> {
    let (mut reader, mut key) =
        (Reader { whole: batch, rest: batch, lineage: Lineage::default() }, vec![0; words]);
    while !reader.rest.is_empty() {
        let item = reader.read(&mut key).ok_or_else(|| io::Error::other("a batch of states is malformed"))?;
        visit(&key, item)?;
    }
    Ok(())
}

struct Reader<'a> {
    whole: &'a [u8],
    rest: &'a [u8],
    lineage: Lineage,
}

impl<'a> Reader<'a> {
    /// Reads the next record. `None` if it is malformed.
    #[inline]
    fn read(&mut self, key: &mut [u32]) -> Option<Item<'a>> {
        for word in key {
            *word = self.word()?;
        }
        let (choices, flags) = (self.long_word()?, self.word()?);
        if flags & NEW_LINEAGE != 0 {
            self.lineage = (self.long_word()?, self.word()?);
        }
        let trail = Trail { anchor: self.lineage.0, choices };
        let priority = Priority(u64::from(self.lineage.1) << 32 | u64::from(self.word()?));
        let role = [Role::Waiting, Role::Expanded, Role::Node, Role::Link][(flags >> ROLE_SHIFT) as usize];
        let length = Some(flags as usize % (1 << ROLE_SHIFT) / 4)
            .filter(|&length| length > 0 || role == Role::Link)?;
        let signature = match flags & REPEATED {
            0 => self.rest.split_off(..length)?,
            _ => self.whole.get(self.word()? as usize..)?.get(..length)?,
        };
        Some(Item { role, header: Header { trail, priority }, signature })
    }

    #[inline]
    fn word(&mut self) -> Option<u32> {
        Some(u32::from_le_bytes(self.rest.split_off(..4)?.try_into().ok()?))
    }

    #[inline]
    fn long_word(&mut self) -> Option<u64> {
        Some(u64::from_le_bytes(self.rest.split_off(..8)?.try_into().ok()?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    type Record = ([u32; 1], Role, Header, Vec<u8>);

    fn records(rng: &mut fastrand::Rng) -> Vec<Record> {
        let mut record = || {
            let trail = Trail { anchor: rng.u64(..2), choices: rng.u64(..3) };
            let header = Header { trail, priority: Priority(rng.u64(..2) << 40 | 7) };
            let role = [Role::Waiting, Role::Expanded, Role::Node, Role::Link][rng.usize(..4)];
            ([rng.u32(..2)], role, header, vec![rng.u8(..3); 8 * rng.usize(1..4)])
        };
        (0..50).map(|_| record()).collect()
    }

    fn written(records: &[Record], recent: &mut Recent) -> Vec<u8> {
        let mut writer = Writer::new(SearcherId(0));
        for &(key, role, header, ref signature) in records {
            writer.write(&key, Item { role, header, signature }, recent);
        }
        writer.bytes
    }

    fn read_all(bytes: &[u8]) -> Option<Vec<Record>> {
        let mut records = Vec::new();
        let read = for_each(bytes, 1, |key, Item { role, header, signature }| {
            records.push(([key[0]], role, header, signature.to_vec()));
            Ok(())
        });
        read.ok().map(|()| records)
    }

    #[test]
    fn records_come_back_whatever_was_remembered_of_earlier_batches() {
        let (rng, recent) = (&mut fastrand::Rng::with_seed(1), &mut Recent::default());
        for _ in 0..200 {
            let records = records(rng);
            assert_eq!(read_all(&written(&records, recent)), Some(records));
        }
    }

    #[test]
    fn a_batch_that_is_cut_or_points_outside_itself_is_refused() {
        let record = records(&mut fastrand::Rng::with_seed(1)).remove(0);
        let mut bytes = written(&[record.clone(), record], &mut Recent::default());
        assert_eq!(read_all(&bytes[..bytes.len() - 1]), None);
        *bytes.last_mut().unwrap() = 1;
        assert_eq!(read_all(&bytes), None);
    }
}
