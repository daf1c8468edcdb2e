//! Convex sets of readings at one moment, with strict bounds as written.
//!
//! A zone under loosened bounds has forgotten that a clock has one reading. A cell knows that and nothing else:
//! it has an interval for each clock, and the tests that the zone is still to pass.

use driftzone_alarm::checkpoint;
use driftzone_dbm::Bound;
use driftzone_model::{ClockId, Reset};
use smallvec::{SmallVec, smallvec};

use super::formula::{Atom, ClockFormula};

/// A formula is not split any further once it has so many cells.
const MOST_CELLS: usize = 1 << 10;

/// For each clock, a bound on its reading and one on the negation of that.
#[derive(Clone, Debug)]
pub struct Intervals(pub SmallVec<[[Bound; 2]; 12]>);

#[derive(Clone, Debug)]
pub struct Cell {
    pub intervals: Intervals,
    /// What a run must satisfy to be in it, beyond its past and the invariant.
    pub tests: Vec<Atom>,
    /// It may be larger than what it stands for. A proof may use it, and a witness may not.
    pub is_loose: bool,
}

impl Intervals {
    /// Of so many `clocks`, with the reference clock.
    pub fn any(clocks: usize) -> Self {
        let mut bounds = smallvec![[Bound::INFINITY, Bound::ZERO]; clocks];
        bounds[0] = [Bound::ZERO; 2];
        Self(bounds)
    }

    pub fn zero(clocks: usize) -> Self {
        Self(smallvec![[Bound::ZERO; 2]; clocks])
    }

    /// That on `left − right`.
    pub fn bound(&self, left: ClockId, right: ClockId) -> Bound {
        if left == right { Bound::ZERO } else { self.0[left.index()][0] + self.0[right.index()][1] }
    }

    pub fn implies(&self, atom: &Atom) -> bool {
        self.bound(atom.left, atom.right) <= atom.bound()
    }

    /// Narrows them to the `atoms`. Returns false if nothing is left.
    #[must_use]
    pub fn cut<'a>(&mut self, atoms: impl IntoIterator<Item = &'a Atom>) -> bool {
        atoms.into_iter().all(|atom| {
            let is_possible = !self.implies(&atom.negated());
            if atom.is_upper() != atom.is_lower() {
                let bound = &mut self.0[atom.left.max(atom.right).index()][usize::from(atom.is_lower())];
                *bound = atom.bound().min(*bound);
            }
            is_possible
        })
    }

    pub fn reset(&mut self, Reset { clock, from, value }: &Reset) {
        let ([above, below], value) = (self.0[from.index()], i64::from(*value));
        self.0[clock.index()] = [above + Bound::at_most(value), below + Bound::at_most(-value)];
    }

    /// After a delay that is not 0, at any rates.
    pub fn later(&self) -> Self {
        let mut later = self.clone();
        later.0[1..].iter_mut().for_each(|bounds| *bounds = [Bound::INFINITY, bounds[1] + Bound::below(0)]);
        later
    }
}

impl Cell {
    /// The part of `intervals` that keeps the `invariant`, if any.
    pub fn within(mut intervals: Intervals, invariant: &[Atom]) -> Option<Self> {
        let tests = invariant.iter().copied().filter(Atom::is_difference).collect();
        intervals.cut(invariant).then_some(Self { intervals, tests, is_loose: false })
    }

    /// The part that passes more `tests`, if any.
    pub fn and(mut self, tests: impl IntoIterator<Item = Atom>) -> Option<Self> {
        let known = self.tests.len();
        self.tests.extend(tests);
        self.intervals.cut(&self.tests[known..]).then_some(self)
    }

    /// Disjoint cells that make up the part where `formula` holds. They are the leaves of a decision tree, and of
    /// two sides of a clock the lower comes first. So time leads from a cell only to later ones.
    pub fn split(self, formula: &ClockFormula) -> Vec<Self> {
        let (mut cells, mut open) = (Vec::new(), vec![self]);
        while let Some(mut cell) = open.pop() {
            checkpoint();
            let mut reasons = Vec::new();
            match cell.decide(formula, &mut reasons) {
                Ok(false) => {}
                Ok(true) => {
                    reasons.retain(|reason| !cell.tests.contains(reason));
                    cell.tests.extend(reasons);
                    cells.push(cell);
                }
                Err(_) if cells.len() >= MOST_CELLS => cells.push(Self { is_loose: true, ..cell }),
                Err(atom) => {
                    let below = if atom.is_lower() { atom.negated() } else { atom };
                    open.extend(cell.clone().and([below.negated()]).into_iter().chain(cell.and([below])));
                }
            }
        }
        cells
    }

    /// Itself, and for each clock that it subtracts, a loose cell in which that clock is beyond `far`. A clock is
    /// within ε times its value of the time since its reset, so only up to some value does a zone tell its readings.
    /// There is no `far`, but 0, where the only differences are those of `deadlock`, whose clocks are within their bounds.
    pub fn or_far(self, far: u32) -> SmallVec<[Self; 1]> {
        let differences = self.tests.iter().filter(|atom| far > 0 && atom.is_difference());
        let mut clocks: Vec<_> = differences.flat_map(|atom| [atom.left, atom.right]).collect();
        clocks.sort_unstable();
        clocks.dedup();
        let beyond = |right| {
            let tests = self.tests.iter().copied().filter(|atom| !atom.is_difference()).collect();
            let is_beyond = Atom { left: ClockId::ZERO, right, is_strict: true, value: -i64::from(far) };
            Self { intervals: self.intervals.clone(), tests, is_loose: true }.and([is_beyond])
        };
        let mut cells: SmallVec<_> = clocks.into_iter().filter_map(beyond).collect();
        cells.insert(0, self);
        cells
    }

    /// Whether `formula` holds throughout, for the `reasons` that are added, or nowhere; or else an atom that is open.
    fn decide(&self, formula: &ClockFormula, reasons: &mut Vec<Atom>) -> Result<bool, Atom> {
        let holds =
            |atom: &Atom| self.intervals.implies(atom) || atom.is_difference() && self.tests.contains(atom);
        let (parts, all) = match formula {
            ClockFormula::Constant(value) => return Ok(*value),
            ClockFormula::Atom(atom) if holds(atom) => {
                reasons.push(*atom);
                return Ok(true);
            }
            ClockFormula::Atom(atom) => return if holds(&atom.negated()) { Ok(false) } else { Err(*atom) },
            ClockFormula::All(parts) => (parts, true),
            ClockFormula::Any(parts) => (parts, false),
        };
        let (known, mut decision) = (reasons.len(), Ok(all));
        for part in parts {
            match self.decide(part, reasons) {
                Ok(value) if value != all => {
                    decision = Ok(value);
                    break;
                }
                other => decision = decision.and(other),
            }
        }
        if decision != Ok(true) {
            reasons.truncate(known);
        }
        decision
    }
}
