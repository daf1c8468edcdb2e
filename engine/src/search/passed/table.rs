//! A hash table from pairs of numbers to numbers, in which each of the three has only the bytes that it needs.
//!
//! In a large search nearly every lookup misses the cache. Unlike a general-purpose table, this one can be told of a
//! lookup in advance. It also grows in place, and so never needs room for two copies.

use driftzone_dbm::prefetch;

use crate::semantics::mix;

pub type Pair = [u32; 2];

/// Slots are read a whole word at a time.
const PADDING: usize = 16;
/// Up to so many slots, it keeps half of them free.
const SMALL: usize = 1 << 16;

/// Linear probing, from a position that rises with the hash. An empty slot has the value 0, and the last one is empty.
pub struct PairTable {
    bytes: Vec<u8>,
    layout: Layout,
    /// The slots at which a search can start. A few more follow them.
    homes: usize,
    len: usize,
}

/// Where a pair is, or would go. It holds until the table is next changed.
#[derive(Clone, Copy)]
pub struct Slot {
    pair: Pair,
    position: usize,
    pub value: u32,
}

/// The bytes of the two numbers of a pair, and of its value.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Layout {
    widths: [u32; 3],
    masks: [u32; 3],
    /// The two numbers are read as one.
    pair_bytes: usize,
    pair_mask: u64,
    stride: usize,
}

impl Default for PairTable {
    fn default() -> Self {
        let (layout, homes) = (Layout::new([1; 3]), 8);
        Self { bytes: vec![0; (homes + 1) * layout.stride + PADDING], layout, homes, len: 0 }
    }
}

impl PairTable {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn bytes(&self) -> usize {
        self.bytes.len()
    }

    /// What it will soon need at one go.
    pub fn growth(&self) -> usize {
        if self.len * 4 > self.homes * 3 { self.bytes.len() / 2 } else { 0 }
    }

    /// The pair and the value at `position`, unless that slot is empty.
    #[inline]
    pub fn at(&self, position: usize) -> Option<(Pair, u32)> {
        let (joined, value) = self.layout.read(&self.bytes, position);
        (value != 0).then(|| (self.layout.split(joined), value))
    }

    /// Announces a lookup.
    #[inline]
    pub fn fetch(&self, pair: Pair) {
        let start = self.home(pair) * self.layout.stride;
        [start, start + 48].iter().filter_map(|&at| self.bytes.get(at)).for_each(prefetch);
    }

    #[inline(always)]
    pub fn find(&self, pair: Pair) -> Slot {
        let (layout, mut position) = (self.layout, self.home(pair));
        let (wanted, can_be_there) = (layout.join(pair), layout.holds(pair, 0));
        loop {
            let (found, value) = layout.read(&self.bytes, position);
            if value == 0 || found == wanted && can_be_there {
                return Slot { pair, position, value };
            }
            position += 1;
        }
    }

    /// Gives a `slot` a `value` other than 0.
    #[inline(always)]
    pub fn set(&mut self, Slot { pair, position, value: old }: Slot, value: u32) {
        if !self.layout.holds(pair, value) {
            self.widen(pair, value);
        }
        self.put(position, pair, value);
        self.len += usize::from(old == 0);
        if self.len * 10 > self.homes * if self.homes < SMALL { 5 } else { 8 } {
            self.grow();
        }
    }

    #[inline(always)]
    fn put(&mut self, position: usize, pair: Pair, value: u32) {
        self.layout.write(&mut self.bytes, position, pair, value);
        if (position + 1) * self.layout.stride + PADDING == self.bytes.len() {
            self.resize(position + 32, self.layout);
        }
    }

    #[inline(always)]
    fn home(&self, [left, right]: Pair) -> usize {
        let hash = mix(u64::from(left) << 32 | u64::from(right)).wrapping_mul(0xd6e8_feb8_6659_fd93);
        ((u128::from(hash) * self.homes as u128) >> 64) as usize
    }

    pub fn slots(&self) -> usize {
        (self.bytes.len() - PADDING) / self.layout.stride
    }

    #[cold]
    fn resize(&mut self, slots: usize, layout: Layout) {
        let length = slots * layout.stride + PADDING;
        self.bytes.reserve_exact(length - self.bytes.len());
        self.bytes.resize(length, 0);
        self.layout = layout;
    }

    /// Each slot keeps its position, and so moves up.
    #[cold]
    fn widen(&mut self, [left, right]: Pair, value: u32) {
        let (old, slots, numbers) = (self.layout, self.slots(), [left, right, value]);
        let needed = |field: usize| old.widths[field].max((numbers[field] | 1).ilog2() / 8 + 1);
        self.resize(slots, Layout::new(std::array::from_fn(needed)));
        for position in (0..slots).rev() {
            let (pair, value) = old.read(&self.bytes, position);
            self.layout.write(&mut self.bytes, position, old.split(pair), value);
        }
    }

    /// Homes move up, so from the last slot down, each pair goes among those that have moved already. The few whose
    /// new home is still below them wait until the end.
    #[cold]
    fn grow(&mut self) {
        let (slots, mut late) = (self.slots(), Vec::new());
        self.homes += if self.homes < SMALL { self.homes } else { self.homes / 2 };
        self.resize(slots.max(self.homes + 1), self.layout);
        for position in (0..slots).rev() {
            let Some((pair, value)) = self.at(position) else { continue };
            self.layout.write(&mut self.bytes, position, [0; 2], 0);
            if self.home(pair) < position {
                late.push((pair, value));
            } else {
                self.put(self.find(pair).position, pair, value);
            }
        }
        late.into_iter().for_each(|(pair, value)| self.put(self.find(pair).position, pair, value));
    }
}

impl Layout {
    fn new(widths: [u32; 3]) -> Self {
        let masks = widths.map(|width| u32::MAX >> (32 - 8 * width));
        let (pair_bytes, stride) = ((widths[0] + widths[1]) as usize, widths.iter().sum::<u32>() as usize);
        Self { widths, masks, pair_bytes, pair_mask: u64::MAX >> (64 - 8 * pair_bytes), stride }
    }

    #[inline(always)]
    fn holds(&self, [left, right]: Pair, value: u32) -> bool {
        left & !self.masks[0] | right & !self.masks[1] | value & !self.masks[2] == 0
    }

    #[inline(always)]
    fn join(&self, [left, right]: Pair) -> u64 {
        u64::from(right) << (8 * self.widths[0]) | u64::from(left)
    }

    #[inline(always)]
    fn split(&self, joined: u64) -> Pair {
        [joined as u32 & self.masks[0], (joined >> (8 * self.widths[0])) as u32]
    }

    /// The joined pair, and its value.
    #[inline(always)]
    fn read(&self, bytes: &[u8], position: usize) -> (u64, u32) {
        let slot = &bytes[position * self.stride..][..PADDING];
        (word(slot) & self.pair_mask, word(&slot[self.pair_bytes.min(8)..]) as u32 & self.masks[2])
    }

    #[inline(always)]
    fn write(&self, bytes: &mut [u8], position: usize, pair: Pair, value: u32) {
        let (slot, start) = (&mut bytes[position * self.stride..][..PADDING], self.pair_bytes.min(8));
        // Both words run over into the next slot, which the second puts back.
        let rest = u64::from(value) | word(&slot[start..]) & !u64::from(self.masks[2]);
        slot[..8].copy_from_slice(&self.join(pair).to_le_bytes());
        slot[start..start + 8].copy_from_slice(&rest.to_le_bytes());
    }
}

#[inline(always)]
fn word(bytes: &[u8]) -> u64 {
    u64::from_le(bytemuck::pod_read_unaligned(&bytes[..8]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pair_keeps_its_value_while_the_table_grows_and_widens() {
        let (mut table, mut expected) = (PairTable::default(), std::collections::HashMap::new());
        let rng = &mut fastrand::Rng::with_seed(1);
        for round in 0..200_000 {
            let mut number =
                |rounds_per_bit: u32| rng.u32(..=u32::MAX >> 31_u32.saturating_sub(round / rounds_per_bit));
            let (pair, value) = ([number(3000), number(8000)], number(5000).max(1));
            let slot = table.find(pair);
            assert_eq!(slot.value, expected.insert(pair, value).unwrap_or(0));
            table.set(slot, value);
        }
        assert!(table.len() == expected.len() && table.len() > 2 * SMALL);
        assert!(expected.iter().all(|(&pair, &value)| table.find(pair).value == value));
    }
}
