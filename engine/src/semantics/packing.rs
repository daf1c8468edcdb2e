//! Discrete states as keys: each cell takes just the bits that its range needs, within one 32-bit word.

use driftzone_model::Network;

#[derive(Clone, Debug)]
pub struct Packing {
    fields: Vec<Field>,
    /// For each word, how many fields it has.
    words: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
struct Field {
    low: i32,
    /// The largest value, less `low`.
    span: u32,
    shift: u32,
    mask: u32,
}

impl Packing {
    pub fn new(network: &Network) -> Self {
        let (mut fields, mut words, mut filled) = (Vec::new(), Vec::new(), 0);
        let mut count = 0;
        for range in network.memory.state.iter().map(|cell| cell.range) {
            let span = range.high.abs_diff(range.low);
            let bits = u32::BITS - span.leading_zeros();
            if filled + bits > u32::BITS {
                words.push(std::mem::take(&mut count));
                filled = 0;
            }
            let mask = ((1_u64 << bits) - 1) as u32;
            fields.push(Field { low: range.low, span, shift: filled % u32::BITS, mask });
            (filled, count) = (filled + bits, count + 1);
        }
        words.push(count);
        Self { fields, words }
    }

    pub fn key_words(&self) -> usize {
        self.words.len()
    }

    #[inline]
    pub fn pack(&self, state: &[i32], key: &mut [u32]) {
        let mut start = 0;
        for (word, &count) in key.iter_mut().zip(&self.words) {
            let cells = self.fields[start..start + count].iter().zip(&state[start..start + count]);
            *word = cells
                .fold(0, |word, (field, value)| word | (value.wrapping_sub(field.low) as u32) << field.shift);
            start += count;
        }
    }

    /// Returns false if `key` is not that of any state.
    #[must_use]
    pub fn unpack(&self, key: &[u32], state: &mut [i32]) -> bool {
        let (mut start, mut is_valid) = (0, true);
        for (word, &count) in key.iter().zip(&self.words) {
            for (field, value) in
                self.fields[start..start + count].iter().zip(&mut state[start..start + count])
            {
                let offset = word >> field.shift & field.mask;
                is_valid &= offset <= field.span;
                *value = field.low.wrapping_add(offset as i32);
            }
            start += count;
        }
        is_valid
    }
}
