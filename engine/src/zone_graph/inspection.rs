//! Questions about one symbolic state.

use driftzone_dbm::{Bound, Clock, Entry};
use driftzone_model::{Predicate, Quantity};

use super::split::{Piece, meets};
use super::{Symbolic, ZoneGraph};
use crate::semantics::{Atom, ClockFormula, RunError, Scale};

/// How a zone stands to the goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Contact {
    None,
    /// It meets the goal, but its limit does not.
    Grazes,
    Reaches,
}

#[inline]
pub(super) fn contact<E: Entry>(
    Symbolic { frame, zone, .. }: &Symbolic<E>,
    goal: &ClockFormula,
    scale: &Scale,
) -> Contact {
    if !meets(zone, goal, &|atom| frame.constraint(atom, scale.query_bound(atom))) {
        Contact::None
    } else if scale.is_limit && !meets(zone, goal, &|atom| frame.constraint(atom, scale.limit_bound(atom))) {
        Contact::Grazes
    } else {
        Contact::Reaches
    }
}

impl<E: Entry> ZoneGraph<'_, E> {
    /// If the source meets the goal: for each of the problem's measures, its least upper bound there,
    /// or for `inf` that of its negation.
    pub fn inspect(&mut self) -> Result<Option<Vec<Bound>>, RunError> {
        let (pieces, is_supremum) = (self.goal_pieces()?, self.problem.is_supremum);
        let score = |quantity: &Quantity| match quantity {
            Quantity::Integer(operand) => {
                let value = i64::from(self.stepper.value(operand, &self.source.state)?);
                Ok(Bound::at_most(if is_supremum { value } else { -value }))
            }
            Quantity::Clock(clock) => {
                let row = self.source.frame.row(*clock);
                let (left, right) = if is_supremum { (row, Clock::ZERO) } else { (Clock::ZERO, row) };
                Ok(pieces.iter().map(|piece| piece.zone.bound(left, right)).max().unwrap_or(Bound::INFINITY))
            }
        };
        (!pieces.is_empty()).then(|| self.problem.measures.iter().map(score).collect()).transpose()
    }

    /// Whether a run that must `avoid` some states can end in the source.
    pub fn can_rest(&mut self, avoid: &Predicate) -> Result<bool, RunError> {
        let rest = self.stepper.rest(avoid, &self.source.state)?;
        Ok(self.meets(&rest))
    }

    /// Whether some valuation of the source satisfies `formula`.
    pub fn meets(&self, formula: &ClockFormula) -> bool {
        contact(&self.source, formula, &self.abstraction.scale) == Contact::Reaches
    }

    pub(super) fn goal_pieces(&mut self) -> Result<Vec<Piece<E>>, RunError> {
        let Symbolic { state, frame, zone } = &self.source;
        let translate = |atom: &Atom| frame.constraint(atom, self.abstraction.scale.query_bound(atom));
        Ok(match self.stepper.formula(&self.problem.goal, state)? {
            ClockFormula::Constant(false) => Vec::new(),
            goal => Piece::whole(zone.clone()).split(&goal, &translate),
        })
    }
}
