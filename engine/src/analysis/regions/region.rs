//! Clock regions (Alur and Dill), and how they border on one another.

use std::cmp::Ordering;

/// The most clocks that a region can have.
pub const MOST_CLOCKS: usize = 6;

/// What a region says of one clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Value {
    /// Its integer part, and its fractional part's rank: 0 for none, and from 1 without gaps.
    Within { whole: i64, rank: u8 },
    /// Above its largest constant.
    Above,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Region([Value; MOST_CLOCKS]);

/// Each clock's largest constant. Unused clocks have −1, and so are always above it.
pub type Largest = [i64; MOST_CLOCKS];

impl Region {
    pub fn zero(largest: &Largest) -> Self {
        Self([Value::Within { whole: 0, rank: 0 }; MOST_CLOCKS]).normalised(largest)
    }

    /// How `clock` compares with a `constant` that is at most its largest.
    pub fn compare(&self, clock: usize, constant: i64) -> Ordering {
        match self.0[clock] {
            Value::Within { whole, rank } => (whole, rank).cmp(&(constant, 0)),
            Value::Above => Ordering::Greater,
        }
    }

    pub fn is_above(&self, clock: usize) -> bool {
        self.0[clock] == Value::Above
    }

    /// Whether it is a single point, as far as the clocks within their constants go.
    pub fn is_corner(&self) -> bool {
        self.top_rank() == 0
    }

    pub fn reset(mut self, clock: usize, whole: i64, largest: &Largest) -> Self {
        self.0[clock] = Value::Within { whole, rank: 0 };
        self.normalised(largest)
    }

    /// The next region that time leads to.
    pub fn later(self, largest: &Largest) -> Self {
        if self.ranks().any(|rank| rank == 0) {
            return self.map(|whole, rank| (whole, rank + 1)).normalised(largest);
        }
        self.rounded_up(self.top_rank())
    }

    /// The regions one dimension down that bound this one. A clock that is above its constant may be
    /// far above it, and so stays there.
    pub fn facets(self, largest: &Largest) -> impl Iterator<Item = Self> {
        let merged = (1..=self.top_rank()).map(move |gap| {
            self.map(|whole, rank| (whole, if rank >= gap { rank - 1 } else { rank })).normalised(largest)
        });
        merged.chain((!self.is_corner()).then(|| self.rounded_up(self.top_rank())))
    }

    /// All the regions whose closure contains this corner.
    pub fn star(self, largest: &Largest) -> Vec<Self> {
        // A nudge orders the clocks around a class that does not move. Classes have even positions,
        // so that the odd ones are the gaps, and the unmoved class comes first in the list.
        let mut nudges: Vec<Vec<u8>> = vec![vec![2]];
        for _ in self.ranks() {
            nudges = nudges.iter().flat_map(|positions| insertions(positions)).collect();
        }
        let nudge = |positions: &Vec<u8>| {
            let (mut moves, top) = (positions[1..].iter(), 2 * MOST_CLOCKS as u8 + 2);
            let nudged = self.map(|whole, _| {
                match moves.next().map_or(0, |&to| i16::from(to) - i16::from(positions[0])) {
                    up @ 0.. => (whole, up as u8),
                    down => (whole - 1, (2 * i16::from(top) + down) as u8),
                }
            });
            nudged
                .0
                .iter()
                .all(|value| !matches!(value, Value::Within { whole: ..0, .. }))
                .then(|| nudged.normalised(largest))
        };
        nudges.iter().filter_map(nudge).collect()
    }

    fn rounded_up(self, top: u8) -> Self {
        self.map(|whole, rank| if rank == top { (whole + 1, 0) } else { (whole, rank) })
    }

    fn normalised(mut self, largest: &Largest) -> Self {
        for (value, &largest) in self.0.iter_mut().zip(largest) {
            if matches!(*value, Value::Within { whole, rank } if (whole, rank) > (largest, 0)) {
                *value = Value::Above;
            }
        }
        let in_use = self.ranks().fold(1_u64, |set, rank| set | 1 << rank);
        self.map(|whole, rank| (whole, (in_use & ((1 << rank) - 1)).count_ones() as u8))
    }

    fn map(self, mut change: impl FnMut(i64, u8) -> (i64, u8)) -> Self {
        Self(self.0.map(|value| match value {
            Value::Within { whole, rank } => {
                let (whole, rank) = change(whole, rank);
                Value::Within { whole, rank }
            }
            Value::Above => Value::Above,
        }))
    }

    fn ranks(&self) -> impl Iterator<Item = u8> {
        self.0
            .iter()
            .filter_map(|value| if let Value::Within { rank, .. } = value { Some(*rank) } else { None })
    }

    fn top_rank(&self) -> u8 {
        self.ranks().max().unwrap_or(0)
    }
}

/// Each way to place one more clock: in a class, or in a new class in a gap.
fn insertions(positions: &[u8]) -> Vec<Vec<u8>> {
    let place = |at: u8| {
        let shift = if at % 2 == 1 { 2 } else { 0 };
        let moved = positions.iter().map(|&position| if position > at { position + shift } else { position });
        moved.chain([at + at % 2]).collect()
    };
    (1..=positions.iter().max().map_or(1, |last| last + 1)).map(place).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn a_corner_lies_in_the_closure_of_exactly_its_star() {
        let largest = [3, 3, 3, -1, -1, -1];
        let corner = (0..3).fold(Region::zero(&largest), |region, clock| region.reset(clock, 1, &largest));
        let star: HashSet<Region> = corner.star(&largest).into_iter().collect();
        assert_eq!(star.len(), 75, "the ordered partitions of three clocks and the reference");
        for region in star {
            let mut closure = vec![region];
            for _ in 0..3 {
                closure.extend(closure.clone().iter().flat_map(|region| region.facets(&largest)));
            }
            assert!(closure.contains(&corner), "{region:?}");
        }
    }

    #[test]
    fn time_passes_through_every_region_of_one_clock() {
        let largest = [2, -1, -1, -1, -1, -1];
        let regions =
            std::iter::successors(Some(Region::zero(&largest)), |region| Some(region.later(&largest)));
        let against_one: Vec<_> =
            regions.take(6).map(|region| (region.compare(0, 1) as i8, region.is_above(0))).collect();
        assert_eq!(against_one, [(-1, false), (-1, false), (0, false), (1, false), (1, false), (1, true)]);
    }
}
