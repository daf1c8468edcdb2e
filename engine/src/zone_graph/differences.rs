//! Constraints on the difference of two clocks.
//!
//! Extrapolation can make such a constraint satisfiable where it was not (Bouyer, "Untameable timed
//! automata!"). So, after Bengtsson and Yi, zones are split until each decides every one of them: a
//! pair's thresholds cut its difference into classes. A zone's classes go into its signature, where
//! they keep it from covering a zone of another class, and are put back after extrapolation. Time
//! changes no difference, and a reset turns one into a bound on a single clock, which L and U cover.
//!
//! Under drift there are no classes. A difference is then tested only while both clocks are within their L and U, where
//! extrapolation changes nothing.

use std::collections::BTreeMap;

use driftzone_dbm::{Block, Bound, Clock, Constraint, Entry, Signature, Zone, entry_at};
use driftzone_model::{ClockConstraint, ClockId};

use super::constants::slack_of_a_failure;
use super::frame::Frame;
use crate::semantics::{Atom, Problem, Scale, candidates};

/// For pairs of clocks, the bounds on the first less the second at which some constraint changes its truth, ascending.
#[derive(Debug, Default)]
pub struct Differences(Vec<((ClockId, ClockId), Vec<Bound>)>);

impl Differences {
    /// The most thresholds, over all pairs, that a model may have.
    pub const LIMIT: u64 = 1 << 22;

    pub fn count(problem: &Problem) -> u64 {
        let size = |constraint: &ClockConstraint| {
            [&constraint.left, &constraint.right, &constraint.bound]
                .iter()
                .fold(1_u64, |size, operand| size.saturating_mul(operand.range().count()))
        };
        problem
            .constraints()
            .filter(|(constraint, _)| constraint.is_difference())
            .map(|(constraint, _)| size(constraint))
            .fold(0, u64::saturating_add)
    }

    pub fn new(problem: &Problem, scale: Scale) -> Self {
        if scale.is_drift() {
            return Self::default();
        }
        let mut pairs: BTreeMap<_, Vec<Bound>> = BTreeMap::new();
        let further = slack_of_a_failure(&problem.network);
        let may_fail = scale.slack + further > 0 && problem.has_timed_conditions();
        for (constraint, is_query) in
            problem.constraints().filter(|(constraint, _)| constraint.is_difference())
        {
            let clocks = |operand| candidates(&problem.network, operand);
            for (left, right) in clocks(&constraint.left)
                .flat_map(|left| clocks(&constraint.right).map(move |right| (left, right)))
            {
                let thresholds = |value: i32| {
                    let atom = Atom { left, right, is_strict: constraint.is_strict, value: value.into() };
                    // Every bound that it or its failure is ever tested with.
                    let mut bounds =
                        vec![if is_query { scale.query_bound(&atom) } else { scale.bound(&atom) }];
                    if may_fail && !is_query {
                        let failure = Atom { value: further - atom.value, ..atom.negated() };
                        let kinds = [false, true].map(|is_strict| Atom { is_strict, ..failure });
                        bounds.extend(kinds.map(|failure| complement(scale.bound(&failure))));
                    }
                    bounds.into_iter().map(move |bound| if left < right { bound } else { complement(bound) })
                };
                let all = constraint.bound.range().values().flat_map(thresholds);
                pairs.entry((left.min(right), left.max(right))).or_default().extend(all);
            }
        }
        pairs.retain(|(left, right), thresholds| {
            thresholds.sort_unstable();
            thresholds.dedup();
            left != right
        });
        Self(pairs.into_iter().collect())
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The entries that a signature in this `frame` has for the classes.
    pub fn entries<E: Entry>(&self, frame: &Frame<E>) -> usize {
        2 * self.active(frame).count()
    }

    /// The signature of each part of `zone` that lies within one class for every pair.
    pub fn sign<E: Entry>(&self, frame: &Frame<E>, zone: &Zone<E>) -> Vec<Signature<E>> {
        let mut parts = vec![(zone.clone(), Vec::new())];
        for (left, right, thresholds) in self.active(frame) {
            let divide = |(zone, classes): (Zone<E>, Vec<Bound>)| {
                let first =
                    thresholds.partition_point(|&bound| !zone.admits(Constraint { left, right, bound }));
                let last =
                    thresholds.partition_point(|&bound| !zone.implies(Constraint { left, right, bound }));
                (first..=last).filter_map(move |class| {
                    let above = thresholds.get(class).copied().unwrap_or(Bound::INFINITY);
                    let below = class
                        .checked_sub(1)
                        .map_or(Bound::INFINITY, |previous| complement(thresholds[previous]));
                    let mut part = zone.clone();
                    confine(&mut part, left, right, [above, below])
                        .then(|| (part, [&classes[..], &[above, below]].concat()))
                })
            };
            parts = parts.into_iter().flat_map(divide).collect();
        }
        let sign = |(zone, classes): (Zone<E>, Vec<Bound>)| {
            let mut signature = Signature::default();
            frame.bounds.sign(&zone, &mut signature);
            classes.into_iter().for_each(|bound| signature.push(bound));
            signature
        };
        parts.into_iter().map(sign).collect()
    }

    /// Confines an extrapolated `zone` to the classes in its `signature`. Returns false if they do not fit it.
    pub fn restore<E: Entry>(&self, frame: &Frame<E>, signature: &[Block], zone: &mut Zone<E>) -> bool {
        let positions = (frame.bounds.signature_entries()..).step_by(2);
        self.active(frame).zip(positions).all(|((left, right, _), at)| {
            confine(zone, left, right, [at, at + 1].map(|at| entry_at::<E>(signature, at)))
        })
    }

    fn active<'a, E: Entry>(
        &'a self,
        frame: &'a Frame<E>,
    ) -> impl Iterator<Item = (Clock, Clock, &'a [Bound])> {
        let rows = self
            .0
            .iter()
            .map(|((left, right), thresholds)| (frame.row(*left), frame.row(*right), &thresholds[..]));
        rows.filter(|&(left, right, _)| left != Clock::ZERO && right != Clock::ZERO)
    }
}

/// The bound on the opposite difference that holds exactly where `bound` does not.
fn complement(bound: Bound) -> Bound {
    Constraint::upper(Clock::ZERO, bound).negated().bound
}

fn confine<E: Entry>(zone: &mut Zone<E>, left: Clock, right: Clock, [above, below]: [Bound; 2]) -> bool {
    zone.constrain(Constraint { left, right, bound: above })
        && zone.constrain(Constraint { left: right, right: left, bound: below })
}
