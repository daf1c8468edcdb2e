//! The variables and clocks that some code may read or write.

use std::collections::BTreeSet;

use crate::{ClockId, Memory, Network, Query};

/// Some cells or clocks, by the first and the last of them.
type Stretch = (Storage, usize, usize);

/// An array counts in whole, unless its index is constant.
#[derive(Clone, Debug, Default)]
pub(crate) struct Footprint {
    pub spans: BTreeSet<Stretch>,
    /// The functions that it calls, whose own footprints count too.
    pub calls: BTreeSet<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Storage {
    Cell,
    Clock,
}

/// What a query may read, itself or in the functions that it calls.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Mentions {
    /// The cells of a discrete state that can ever change, ascending. A process's location is one too.
    pub cells: Vec<usize>,
    /// The clocks, ascending.
    pub clocks: Vec<ClockId>,
}

impl Query {
    /// What it may read of `network`.
    pub fn mentions(&self, network: &Network) -> Mentions {
        let mut mentions = Mentions::default();
        for (storage, index) in self.footprint.items(network) {
            match storage {
                Storage::Cell => mentions.cells.push(index),
                Storage::Clock => mentions.clocks.push(ClockId(index as u32)),
            }
        }
        mentions
    }
}

impl Footprint {
    pub fn include(&mut self, other: Self) {
        self.spans.extend(other.spans);
        self.calls.extend(other.calls);
    }

    /// Whether the two have a cell or a clock in common.
    pub fn meets(&self, other: &Self, memory: &Memory) -> bool {
        let theirs = other.all_spans(memory);
        let overlaps = |a: &Stretch| theirs.iter().any(|b| a.0 == b.0 && a.1 <= b.2 && b.1 <= a.2);
        !theirs.is_empty() && self.all_spans(memory).iter().any(overlaps)
    }

    /// Each clock in it, and each cell that can ever change.
    pub fn items(&self, network: &Network) -> BTreeSet<(Storage, usize)> {
        let spans = self.all_spans(&network.memory).into_iter();
        let items =
            spans.flat_map(|(storage, first, last)| (first..=last).map(move |index| (storage, index)));
        items
            .filter(|&(storage, index)| storage == Storage::Clock || network.memory.can_change[index])
            .collect()
    }

    /// Its own, and those of the functions that it calls.
    fn all_spans(&self, memory: &Memory) -> BTreeSet<Stretch> {
        let (mut all, mut called, mut rest) = (BTreeSet::new(), BTreeSet::new(), vec![self]);
        while let Some(Self { spans, calls }) = rest.pop() {
            all.extend(spans);
            let new = calls.iter().filter(|&&function| called.insert(function));
            rest.extend(new.map(|&function| &memory.functions[function as usize].footprint));
        }
        all
    }
}
