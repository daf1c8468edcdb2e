//! How a state was reached, in 16 bytes that travel with it.
//!
//! A parent pointer per state would cost a hop between machines for every step of a history. A trail
//! instead spells out the latest choices, some twenty as a rule, in Elias's gamma code. When it is
//! full, the searcher files it as a [`Link`] and the successors' trails start from there.

use serde::{Deserialize, Serialize};

use super::plan::SearcherId;

/// A trail that a searcher has filed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Link {
    /// Who has filed it. If the search has fewer searchers now, [`ShardMap::keeper`](super::ShardMap::keeper) has it.
    pub searcher: SearcherId,
    /// Its position in that searcher's file.
    pub index: u64,
}

/// Where a trail starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    /// At the seed with this number: the initial state, or a stable zone.
    Seed(usize),
    /// At the end of another trail.
    Link(Link),
}

/// An anchor, and the transitions chosen since.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Trail {
    /// The seed or the link at which it starts, encoded.
    pub anchor: u64,
    /// A 1, and then the code of each choice.
    pub choices: u64,
}

const INDEX_BITS: u32 = 48;
const SEED: u16 = u16::MAX;

impl Link {
    /// As an anchor has it.
    pub(crate) fn encode(self) -> u64 {
        Trail::new(Anchor::Link(self)).anchor
    }

    pub(crate) fn decode(code: u64) -> Self {
        Self { searcher: SearcherId((code >> INDEX_BITS) as u16), index: code & ((1 << INDEX_BITS) - 1) }
    }
}

impl Trail {
    pub(crate) fn new(anchor: Anchor) -> Self {
        let (owner, index) = match anchor {
            Anchor::Seed(seed) => (SEED, seed as u64),
            Anchor::Link(link) => (link.searcher.0, link.index),
        };
        Self { anchor: u64::from(owner) << INDEX_BITS | index, choices: 1 }
    }

    pub(crate) fn anchor(self) -> Anchor {
        match Link::decode(self.anchor) {
            Link { searcher: SearcherId(SEED), index } => Anchor::Seed(index as usize),
            link => Anchor::Link(link),
        }
    }

    /// Whether any choice below `count` can be added.
    #[inline]
    pub(crate) fn has_room(self, count: usize) -> bool {
        code_length(count as u64) <= self.choices.leading_zeros()
    }

    #[inline]
    pub(crate) fn then(self, choice: usize) -> Self {
        let code = choice as u64 + 1;
        Self { choices: self.choices << code_length(code) | code, ..self }
    }

    /// The choices, oldest first. `None` if the bits are no code.
    pub(crate) fn choices(self) -> Option<Vec<u32>> {
        let (mut choices, mut left) = (Vec::new(), self.choices.checked_ilog2()?);
        while left > 0 {
            let zeros = (self.choices << (64 - left)).leading_zeros();
            left = left.checked_sub(2 * zeros + 1)?;
            choices.push(((self.choices >> left & ((2 << zeros) - 1)) - 1) as u32);
        }
        Some(choices)
    }
}

#[inline]
fn code_length(code: u64) -> u32 {
    2 * (code | 1).ilog2() + 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn choices_and_anchors_come_back() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..1000 {
            let link = Link { searcher: SearcherId(rng.u16(..4096)), index: rng.u64(..1 << 48) };
            let anchor = if rng.bool() { Anchor::Link(link) } else { Anchor::Seed(rng.usize(..1000)) };
            let (mut trail, mut choices) = (Trail::new(anchor), Vec::new());
            let count = 1 << rng.u32(..27);
            while trail.has_room(count) {
                choices.push(rng.u32(..count as u32));
                trail = trail.then(choices[choices.len() - 1] as usize);
            }
            assert!(!choices.is_empty());
            assert_eq!((trail.anchor(), trail.choices()), (anchor, Some(choices)));
        }
    }

    #[test]
    fn a_cut_code_is_refused() {
        assert_eq!(Trail { anchor: 0, choices: 0b1_001 }.choices(), None);
        assert_eq!(Trail { anchor: 0, choices: 0b1_000 }.choices(), None);
        assert_eq!(Trail { anchor: 0, choices: 0 }.choices(), None);
    }
}
