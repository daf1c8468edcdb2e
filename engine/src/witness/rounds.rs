//! How often each cycle of an outline must be gone round, for one drift.
//!
//! Too few rounds leave a conflict of gaps. What drift gains on them is in proportion to the rounds that they span, but
//! for one or two at the ends. So the rounds come up to what is needed from below, in a few attempts.

use super::outline::Outline;
use super::timeline::Gap;
use crate::semantics::Repetition;

/// So many rounds at the ends of a cycle may be outside a conflict that spans it.
const ENDS: usize = 2;
/// With more cycles than this, an attempt for each would take too long. Others then get more rounds along with it.
pub const FEW_CYCLES: usize = 8;
/// Up to so many rounds, that goes for all later cycles. Beyond, for those of the same length.
const FEW_ROUNDS: usize = 16;
/// After so many attempts with just one more round, each adds twice as many as the one before.
const SINGLE_ROUNDS: u32 = 4;

pub struct Rounds {
    /// For each leg.
    pub counts: Vec<usize>,
    /// How often each has got only the least that it could.
    creeps: Vec<u32>,
}

impl Rounds {
    pub fn new(outline: &Outline, least: usize) -> Self {
        let legs = outline.stretches.len() - 1;
        Self { counts: vec![least; legs], creeps: vec![0; legs] }
    }

    /// How many moves they make.
    pub fn moves(&self, outline: &Outline) -> usize {
        let stretches = outline.stretches.iter().zip(&self.counts);
        stretches
            .map(|(stretch, count)| stretch.cycle_length.saturating_mul(*count))
            .fold(0, usize::saturating_add)
    }

    /// Adds to those of the `cycles` that a `conflict` with this `shortfall` spans. Returns false if it meets none.
    pub fn lengthen(&mut self, cycles: &[Repetition], conflict: &[Gap], shortfall: f64) -> bool {
        let moments = || conflict.iter().map(|gap| gap.earlier);
        let (first, last) = (moments().min().unwrap_or(0), moments().max().unwrap_or(0));
        let end = |cycle: &Repetition| cycle.start + cycle.length * cycle.rounds;
        let met: Vec<usize> = (0..self.counts.len())
            .filter(|&leg| cycles[leg].start < last && first <= end(&cycles[leg]))
            .collect();
        let is_spanned = |leg: &usize| {
            let (cycle, ends) = (&cycles[*leg], ENDS * cycles[*leg].length);
            first <= cycle.start + ends && end(cycle) <= last + ends
        };
        let spanned =
            if met.iter().any(is_spanned) { met.into_iter().filter(is_spanned).collect() } else { met };
        let Some(&model) = spanned.iter().min_by_key(|&&leg| cycles[leg].rounds) else { return false };
        spanned.iter().for_each(|&leg| self.grow(leg, shortfall));
        for leg in (model + 1..self.counts.len()).filter(|_| cycles.len() > FEW_CYCLES + 1) {
            let most = if cycles[leg].length == cycles[model].length { usize::MAX } else { FEW_ROUNDS };
            self.counts[leg] = self.counts[leg].max(self.counts[model].min(most));
        }
        true
    }

    fn grow(&mut self, leg: usize, shortfall: f64) {
        let count = self.counts[leg];
        let scaled = |count: usize| (count as f64 * shortfall) as usize;
        let wanted = match shortfall.is_finite() {
            true => scaled(count.saturating_sub(ENDS)).max((scaled(count) / 2).min(2 * count)),
            // Drift gains nothing yet, so there is no proportion to go by.
            false => 2 * count,
        };
        let least = count + (1 << self.creeps[leg].saturating_sub(SINGLE_ROUNDS).min(30));
        self.creeps[leg] += u32::from(wanted < least);
        self.counts[leg] = wanted.max(least);
    }
}
