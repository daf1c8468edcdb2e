//! Closed zones whose bounds are k + b·δ, compared as they stand at or beside one δ.

use std::cell::Cell;

use driftzone_alarm::checkpoint;
use driftzone_model::ClockId;
use num_rational::Ratio;

use super::{Affine, ParametricBound};
use crate::analysis::margin::fraction::Fraction;

const ZERO: Affine = Affine { constant: 0, slope: 0 };

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Below = -1,
    At = 0,
    Above = 1,
}

/// A δ, or the δ just beside one.
pub struct Viewpoint {
    delta: Fraction,
    side: Side,
    /// The least larger δ at which some comparison so far would come out otherwise.
    horizon: Cell<Option<Fraction>>,
}

impl Viewpoint {
    pub fn new(delta: Fraction, side: Side) -> Self {
        Self { delta, side, horizon: Cell::new(None) }
    }

    pub fn horizon(&self) -> Option<Fraction> {
        self.horizon.get()
    }

    /// Whether `holds` for some δ that is a little smaller. The δ just above a number have such among themselves.
    pub fn also_below(&self, holds: impl Fn(&Self) -> bool) -> bool {
        self.side == Side::Above || self.delta > Fraction::ZERO && holds(&Self::new(self.delta, Side::Below))
    }

    /// Whether `a` is the tighter bound. `None` is no bound.
    fn is_less(&self, a: Option<Affine>, b: Option<Affine>) -> bool {
        let (Some(a), Some(b)) = (a, b) else { return a.is_some() };
        let (constant, slope) = (i128::from(a.constant - b.constant), i128::from(a.slope - b.slope));
        let value = constant * self.delta.denom() + slope * self.delta.numer();
        if value.signum() * slope.signum() < 0 {
            self.horizon.set(self.horizon().into_iter().chain([Ratio::new(-constant, slope)]).min());
        }
        (value, slope * self.side as i128) < (0, 0)
    }
}

/// A canonical matrix that has a solution. Clock 0 is the reference clock.
#[derive(Clone)]
pub struct Matrix(Vec<Vec<Option<Affine>>>);

impl Matrix {
    /// `clocks` counts the reference clock.
    pub fn zero(clocks: usize) -> Self {
        Self(vec![vec![Some(ZERO); clocks]; clocks])
    }

    pub fn universe(clocks: usize) -> Self {
        let row = |row| (0..clocks).map(|column| (row == 0 || row == column).then_some(ZERO)).collect();
        Self((0..clocks).map(row).collect())
    }

    pub fn includes(&self, other: &Self, view: &Viewpoint) -> bool {
        self.0
            .iter()
            .flatten()
            .zip(other.0.iter().flatten())
            .all(|(&ours, &theirs)| !view.is_less(ours, theirs))
    }

    pub fn meets(&self, other: &Self, view: &Viewpoint) -> bool {
        self.clone().constrain(&other.bounds(), view).is_some()
    }

    /// `None` if nothing is left.
    pub fn constrain(mut self, bounds: &[ParametricBound], view: &Viewpoint) -> Option<Self> {
        checkpoint();
        for &ParametricBound { left, right, bound } in bounds {
            let (left, right) = (left.index(), right.index());
            if view.is_less(sum(self.0[right][left], Some(bound)), Some(ZERO)) {
                return None;
            }
            let onward = self.0[right].clone();
            for row in &mut self.0 {
                let to_right = sum(row[left], Some(bound));
                for (entry, &onward) in row.iter_mut().zip(&onward) {
                    if view.is_less(sum(to_right, onward), *entry) {
                        *entry = sum(to_right, onward);
                    }
                }
            }
        }
        Some(self)
    }

    pub fn up(&mut self) {
        self.0[1..].iter_mut().for_each(|row| row[0] = None);
    }

    pub fn down(&mut self, view: &Viewpoint) {
        for column in 1..self.0.len() {
            let entries = self.0[1..].iter().map(|row| row[column]);
            self.0[0][column] = Some(entries.flatten().fold(ZERO, |least, entry| {
                if view.is_less(Some(entry), Some(least)) { entry } else { least }
            }));
        }
    }

    /// Sets `clock` to `value`, or without one lets it have any.
    pub fn set(&mut self, clock: ClockId, value: Option<i64>) {
        let constant = |constant| Affine { constant, slope: 0 };
        for other in (0..self.0.len()).filter(|&other| other != clock.index()) {
            self.0[clock.index()][other] = sum(value.map(constant), self.0[0][other]);
            self.0[other][clock.index()] = sum(self.0[other][0], Some(constant(-value.unwrap_or(0))));
        }
    }

    /// Bounds that define it, none of which follows from the others. Those on single clocks are kept by preference.
    pub fn reduced(&self, view: &Viewpoint) -> Vec<ParametricBound> {
        let mut bounds = self.bounds();
        bounds.sort_by_key(|bound| {
            (bound.left != ClockId::ZERO && bound.right != ClockId::ZERO, bound.left.max(bound.right))
        });
        for position in (0..bounds.len()).rev() {
            let bound = bounds.remove(position);
            let rest = Self::universe(self.0.len()).constrain(&bounds, view);
            if rest.is_none_or(|rest| {
                view.is_less(Some(bound.bound), rest.0[bound.left.index()][bound.right.index()])
            }) {
                bounds.insert(position, bound);
            }
        }
        bounds
    }

    fn bounds(&self) -> Vec<ParametricBound> {
        let clocks = || (0..self.0.len() as u32).map(ClockId);
        let pairs = clocks()
            .flat_map(|left| clocks().map(move |right| (left, right)))
            .filter(|(left, right)| left != right);
        pairs
            .filter_map(|(left, right)| {
                Some(ParametricBound { left, right, bound: self.0[left.index()][right.index()]? })
            })
            .collect()
    }
}

fn sum(a: Option<Affine>, b: Option<Affine>) -> Option<Affine> {
    a.zip(b).map(|(a, b)| Affine { constant: a.constant + b.constant, slope: a.slope + b.slope })
}
