//! Zones and their operations, after Bengtsson and Yi, "Timed Automata: Semantics, Algorithms and Tools".
//!
//! Invariant: the matrix is canonical and has a solution. Every operation keeps it so in at most
//! quadratic time, except [`Zone::restrict`]. Rows are padded with ∞ to whole blocks.

use std::fmt;
use std::marker::PhantomData;

use crate::block::{self, Block};
use crate::{Bound, Ceilings, Clock, Constraint, Entry, Origins, kernel};

/// A non-empty convex set of valuations of the clocks `1..dimension`.
#[derive(PartialEq, Eq, Hash)]
pub struct Zone<E = i64> {
    pub(crate) dimension: usize,
    pub(crate) blocks: Vec<Block>,
    entry: PhantomData<E>,
}

impl<E: Entry> Zone<E> {
    /// The valuation in which `clocks` clocks are all 0.
    pub fn zero(clocks: usize) -> Self {
        let mut zone = Self::universe(clocks);
        for row in 0..zone.dimension {
            zone.row_mut(row).fill(E::encode(Bound::ZERO));
        }
        zone
    }

    /// All valuations of `clocks` clocks.
    pub fn universe(clocks: usize) -> Self {
        let mut zone = Self { dimension: 0, blocks: Vec::new(), entry: PhantomData };
        zone.make_universe(clocks + 1);
        zone
    }

    /// The clocks, without the reference clock.
    pub fn clocks(&self) -> impl ExactSizeIterator<Item = Clock> + use<E> {
        (1..self.dimension as u32).map(Clock)
    }

    /// The tightest bound on `left − right`.
    #[inline]
    pub fn bound(&self, left: Clock, right: Clock) -> Bound {
        self.row(left.index())[right.index()].decode()
    }

    /// The finite bounds, which together define the zone.
    pub fn constraints(&self) -> impl Iterator<Item = Constraint> {
        let all = || (0..self.dimension as u32).map(Clock);
        let entry = move |left, right| Constraint { left, right, bound: self.bound(left, right) };
        let entries = all().flat_map(move |left| all().map(move |right| entry(left, right)));
        entries.filter(|entry| entry.left != entry.right && entry.bound != Bound::INFINITY)
    }

    /// Whether some valuation satisfies `constraint`.
    #[inline]
    pub fn admits(&self, constraint: Constraint) -> bool {
        self.bound(constraint.right, constraint.left) + constraint.bound >= Bound::ZERO
    }

    /// Whether every valuation satisfies `constraint`.
    #[inline]
    pub fn implies(&self, constraint: Constraint) -> bool {
        self.bound(constraint.left, constraint.right) <= constraint.bound
    }

    /// Whether every valuation of `other` is in this zone.
    pub fn includes(&self, other: &Self) -> bool {
        kernel::compare::<E>(&other.blocks, &self.blocks).is_subset
    }

    /// Whether it stays the same when the clocks of each of some disjoint `pairs` trade places.
    pub fn is_symmetric(&self, pairs: &[(Clock, Clock)]) -> bool {
        let image = |clock: usize| {
            let mut ways = pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
            ways.find(|(from, _)| from.index() == clock).map_or(clock, |(_, to)| to.index())
        };
        let (entries, stride) = (block::entries::<E>(&self.blocks), self.row_start(1));
        let is_kept =
            |row, column| entries[row * stride + column] == entries[image(row) * stride + image(column)];
        pairs.iter().all(|&(a, b)| {
            let (a, b) = (a.index(), b.index());
            // Most entries have one clock that stays, and need no look at the pairs.
            (0..self.dimension).all(|other| {
                let is_plain = entries[a * stride + other] == entries[b * stride + other]
                    && entries[other * stride + a] == entries[other * stride + b];
                is_plain || image(other) != other
            }) && pairs.iter().flat_map(|(c, d)| [c.index(), d.index()]).all(|other| is_kept(a, other))
        })
    }

    /// Keeps the valuations that satisfy `constraint`. If there are none, returns false and changes nothing.
    #[must_use]
    #[inline]
    pub fn constrain(&mut self, constraint: Constraint) -> bool {
        if self.implies(constraint) {
            return true;
        }
        if !self.admits(constraint) {
            return false;
        }
        let Constraint { left, right, bound } = constraint;
        kernel::tighten(&mut self.blocks, self.dimension, left.index(), right.index(), E::encode(bound));
        true
    }

    /// The valuations that are in both zones, if any.
    pub fn intersect(&self, other: &Self) -> Option<Self> {
        self.restrict(other.constraints())
    }

    /// Becomes the least zone that also includes `other`, which has the same clocks.
    pub fn join(&mut self, other: &Self) {
        let entries = block::entries_mut::<E>(&mut self.blocks).iter_mut();
        entries.zip(block::entries(&other.blocks)).for_each(|(entry, other)| *entry = (*entry).max(*other));
    }

    /// The valuations that satisfy all the `constraints`, if any.
    pub fn restrict(&self, constraints: impl IntoIterator<Item = Constraint>) -> Option<Self> {
        let mut zone = self.clone();
        for Constraint { left, right, bound } in constraints {
            if left == right && bound < Bound::ZERO {
                return None;
            }
            let entry = &mut zone.row_mut(left.index())[right.index()];
            *entry = (*entry).min(E::encode(bound));
        }
        let Self { blocks, dimension, .. } = &mut zone;
        (0..*dimension).all(|pivot| kernel::relax_through::<E>(blocks, *dimension, pivot)).then_some(zone)
    }

    /// Lets any amount of time pass.
    pub fn up(&mut self) {
        for row in 1..self.dimension {
            self.row_mut(row)[0] = E::INFINITY;
        }
    }

    /// Adds every valuation from which the zone can be reached by waiting.
    pub fn down(&mut self) {
        for column in 1..self.dimension {
            let tightest = (1..self.dimension).map(|row| self.row(row)[column]).fold(E::INFINITY, E::min);
            self.row_mut(0)[column] = tightest;
        }
    }

    /// Lets time pass for the `moving` clocks alone. That is exact if the others each have a single value.
    pub fn up_only(&mut self, moving: impl Fn(Clock) -> bool) {
        self.stretch(moving, Bound::INFINITY);
    }

    /// Becomes the least zone that has all that a delay within `longest` leads to, in which only the `moving` clocks move.
    ///
    /// Each entry is the exact bound over those valuations, so the matrix stays canonical.
    pub fn stretch(&mut self, moving: impl Fn(Clock) -> bool, longest: Bound) {
        let (rows, still): (Vec<_>, Vec<_>) = self.clocks().partition(|&clock| moving(clock));
        for row in rows {
            for column in still.iter().chain([&Clock::ZERO]) {
                let entry = &mut self.row_mut(row.index())[column.index()];
                *entry = entry.plus(E::encode(longest));
            }
        }
    }

    /// Lets time pass if it `waits`, and applies all the `ceilings` at once. If that leaves nothing,
    /// returns false and changes nothing.
    #[must_use]
    #[inline]
    pub fn cap(&mut self, ceilings: &Ceilings<E>, waits: bool) -> bool {
        kernel::cap::<E>(&mut self.blocks, self.dimension, &ceilings.blocks, waits)
    }

    /// Sets `clock` to `value`.
    pub fn reset(&mut self, clock: Clock, value: i64) {
        let (above, below) = (E::encode(Bound::at_most(value)), E::encode(Bound::at_most(-value)));
        self.redefine(clock, above, below);
    }

    /// Lets `clock` have any value.
    pub fn free(&mut self, clock: Clock) {
        self.redefine(clock, E::INFINITY, E::encode(Bound::ZERO));
    }

    /// Becomes the image of `source` in which each clock has the value that its origin describes.
    ///
    /// One pass thus resets, copies, reorders and drops clocks.
    #[inline(always)]
    pub fn assign(&mut self, source: &Self, origins: &Origins<E>) {
        self.dimension = origins.dimension;
        block::set_length(&mut self.blocks, self.dimension * origins.picks.len());
        kernel::rearrange::<E>(
            &source.blocks,
            source.dimension,
            &origins.picks,
            self.dimension,
            &mut self.blocks,
        );
        origins.offsets.iter().for_each(|&(clock, offset)| self.shift(clock.index(), offset));
    }

    fn shift(&mut self, clock: usize, offset: i64) {
        let (more, less) = (E::encode(Bound::at_most(offset)), E::encode(Bound::at_most(-offset)));
        for other in (0..self.dimension).filter(|&other| other != clock) {
            self.row_mut(clock)[other] = self.row(clock)[other].plus(more);
            self.row_mut(other)[clock] = self.row(other)[clock].plus(less);
        }
    }

    /// Forgets all about `clock` but that it respects `above` and its negation respects `below`.
    fn redefine(&mut self, clock: Clock, above: E, below: E) {
        let clock = clock.index();
        for other in (0..self.dimension).filter(|&other| other != clock) {
            self.row_mut(clock)[other] = above.plus(self.row(0)[other]);
            self.row_mut(other)[clock] = self.row(other)[0].plus(below);
        }
    }

    #[inline(always)]
    pub(crate) fn make_universe(&mut self, dimension: usize) {
        self.reshape(dimension);
        self.row_mut(0).fill(E::encode(Bound::ZERO));
        for clock in 1..dimension {
            self.row_mut(clock)[clock] = E::encode(Bound::ZERO);
        }
    }

    #[inline]
    fn reshape(&mut self, dimension: usize) {
        self.dimension = dimension;
        block::refill(&mut self.blocks, dimension * Block::needed::<E>(dimension), E::INFINITY);
    }

    #[inline(always)]
    fn row_start(&self, row: usize) -> usize {
        row * Block::needed::<E>(self.dimension) * Block::lanes::<E>()
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> &[E] {
        &block::entries(&self.blocks)[self.row_start(row)..][..self.dimension]
    }

    #[inline(always)]
    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [E] {
        let start = self.row_start(row);
        &mut block::entries_mut(&mut self.blocks)[start..][..self.dimension]
    }
}

impl<E> Clone for Zone<E> {
    fn clone(&self) -> Self {
        Self { dimension: self.dimension, blocks: self.blocks.clone(), entry: PhantomData }
    }

    /// Reuses the allocation, which a derived implementation would not.
    fn clone_from(&mut self, source: &Self) {
        self.dimension = source.dimension;
        self.blocks.clone_from(&source.blocks);
    }
}

impl<E: Entry> fmt::Debug for Zone<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |row| self.row(row).iter().map(|entry| entry.decode()).collect::<Vec<_>>();
        f.debug_list().entries((0..self.dimension).map(row)).finish()
    }
}
