//! Questions about one symbolic state.

use driftzone_dbm::{Bound, Clock, Entry, Zone};
use driftzone_model::{Amount, ClockId, Predicate, Quantity};

use super::split::{Piece, meets};
use super::{Abstraction, Symbolic, ZoneGraph};
use crate::semantics::{Atom, ClockFormula, Intervals, Problem, RunError, Stepper, Target};

/// How a zone stands to the goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Contact {
    None,
    /// It meets the goal only by its slack, and under drift, only where no reading does.
    Touches,
    /// Under drift some reading may meet the goal, but the limit does not.
    Grazes,
    Reaches,
}

/// Some of a zone, and what is known of the readings there.
type Part<E> = (Zone<E>, Option<Intervals>);

impl From<bool> for Contact {
    fn from(reaches: bool) -> Self {
        if reaches { Self::Reaches } else { Self::None }
    }
}

impl<E: Entry> Symbolic<E> {
    /// For a `goal` that is tested on arrival.
    pub(super) fn contact(
        &self,
        goal: &ClockFormula,
        Abstraction { scale, shares, .. }: &Abstraction,
    ) -> Contact {
        match self.meets(goal, |atom| scale.query_bound(atom)) {
            true if scale.is_limit && !self.meets(goal, |atom| scale.limit_bound(atom, *shares)) => {
                Contact::Touches
            }
            meets => meets.into(),
        }
    }

    #[inline]
    fn meets(&self, formula: &ClockFormula, bound: impl Fn(&Atom) -> Bound) -> bool {
        meets(&self.zone, formula, &|atom| self.frame.constraint(atom, bound(atom)))
    }

    /// The part of the zone that passes the tests of `target`, if any.
    fn within(&self, target: &Target, stepper: &Stepper, bound: impl Fn(&Atom) -> Bound) -> Option<Zone<E>> {
        let (mut zone, mut tests) =
            (self.zone.clone(), target.cell.tests.iter().filter(|atom| stepper.heeds(atom)));
        tests.all(|atom| zone.constrain(self.frame.simulated(atom, bound(atom)))).then_some(zone)
    }
}

impl<E: Entry> ZoneGraph<'_, E> {
    /// How the source stands to a goal that is not tested on arrival.
    pub fn contact(&mut self) -> Result<Contact, RunError> {
        let (&Abstraction { scale, shares, .. }, problem) = (self.abstraction, self.problem);
        if problem.obligations.is_some() {
            return self.breaks_a_clause().map(Contact::from);
        }
        if problem.avoid.is_some() {
            return self.can_rest().map(Contact::from);
        }
        if self.has_exits()
            && problem.seeks_only_deadlock()
            && !self.stepper.truth(&problem.goal, &self.source.state, false)?
        {
            return Ok(Contact::None);
        }
        if !problem.is_tested_in_the_limit() {
            return Ok(self.inspect()?.is_some().into());
        }
        let (source, stepper) = (&self.source, &mut self.stepper);
        let goal = stepper.formula(&problem.goal, &source.state)?;
        let is_known = |atom: &Atom| stepper.heeds(atom) && !atom.is_difference();
        let known =
            goal.mapped(&|atom| if is_known(&atom) { atom.into() } else { ClockFormula::Constant(true) });
        if !source.meets(&known, |atom| scale.bound(atom)) {
            return Ok(Contact::None);
        }
        let targets = stepper.targets(problem, &source.state)?;
        let contact = |target: &Target| {
            let in_the_limit = |atom: &Atom| match target.of_the_limit.contains(atom) {
                true => scale.limit_bound(atom, shares),
                false => scale.bound(atom),
            };
            match source.within(target, stepper, |atom| scale.bound(atom)) {
                None => Contact::Touches,
                Some(_) => {
                    source.within(target, stepper, in_the_limit).map_or(Contact::Grazes, |_| Contact::Reaches)
                }
            }
        };
        Ok(targets.iter().map(contact).fold(Contact::Touches, Contact::max))
    }

    /// If the source meets the goal: for each of the problem's measures, its least upper bound there,
    /// or for `inf` that of its negation. A widened zone gives that of its limit, in the model's units.
    pub fn inspect(&mut self) -> Result<Option<Vec<Bound>>, RunError> {
        let (scale, is_supremum) = (self.abstraction.scale, self.problem.is_supremum);
        let parts = match self.has_targets() {
            true => self.parts(self.problem)?,
            false => self.goal_pieces()?.into_iter().map(|piece| (piece.zone, None)).collect(),
        };
        let limit = |bound: Bound| match bound.constant().filter(|_| scale.is_limit) {
            None => bound,
            Some(ticks) if !scale.is_drift() && bound.is_strict() && ticks % scale.unit == 0 => {
                Bound::below(ticks / scale.unit)
            }
            Some(ticks) => Bound::at_most((ticks + scale.slack).div_euclid(scale.unit)),
        };
        let score = |quantity: &Quantity| match *quantity {
            Quantity::Integer(ref operand) => {
                let value = i64::from(self.stepper.value(operand, &self.source.state)?);
                Ok(Bound::at_most(if is_supremum { value } else { -value }))
            }
            Quantity::Clock(clock) => {
                let (left, right) = if is_supremum { (clock, ClockId::ZERO) } else { (ClockId::ZERO, clock) };
                let rows: [Clock; 2] = [left, right].map(|clock| self.source.frame.row(clock));
                let scores = parts.iter().map(|(zone, readings)| {
                    let read =
                        readings.as_ref().map_or(Bound::INFINITY, |readings| readings.bound(left, right));
                    limit(zone.bound(rows[0], rows[1])).min(read)
                });
                Ok(scores.max().unwrap_or(Bound::INFINITY))
            }
        };
        (!parts.is_empty()).then(|| self.problem.measures.iter().map(score).collect()).transpose()
    }

    /// With exact clocks: for each part of the source that meets the goal, the bounds on `right − left` and on
    /// `left − right`; and the value of `amount`'s offset.
    pub fn spans(&mut self, amount: &Amount) -> Result<Vec<([Bound; 2], i32)>, RunError> {
        let [left, right] = [amount.left, amount.right].map(|clock| self.source.frame.row(clock));
        let pieces = self.goal_pieces()?;
        let span = |Piece { zone, .. }: Piece<E>| {
            let offset = self.stepper.value(&amount.offset, &self.source.state)?;
            Ok(([zone.bound(right, left), zone.bound(left, right)], offset))
        };
        pieces.into_iter().map(span).collect()
    }

    /// The source's bound on the negation of an active `clock`.
    pub fn lower_bound(&self, clock: ClockId) -> Bound {
        self.source.zone.bound(Clock::ZERO, self.source.frame.row(clock))
    }

    /// Whether some valuation of the source satisfies `formula`, whose bounds are not loosened.
    pub fn meets(&self, formula: &ClockFormula) -> bool {
        self.source.meets(formula, |atom| self.abstraction.scale.query_bound(atom))
    }

    /// Whether the transitions that have been taken from the source show that it has no deadlock.
    pub(super) fn has_exits(&self) -> bool {
        self.exits.as_ref().is_some_and(|exits| exits.suffice(&self.abstraction.scale, &self.source))
    }

    /// Whether the zones alone cannot tell where the goal is met.
    pub(super) fn has_targets(&self) -> bool {
        self.abstraction.scale.is_drift() || self.problem.focus.is_one_sided
    }

    /// The parts of the source's zone that stand in for the targets of `problem`.
    pub(super) fn parts(&mut self, problem: &Problem) -> Result<Vec<Part<E>>, RunError> {
        let (source @ Symbolic { state, frame, zone, .. }, scale) = (&self.source, self.abstraction.scale);
        let targets = match scale.is_drift() {
            true => self.stepper.targets(problem, state)?,
            false => self
                .stepper
                .suspects(problem, state, &|atom| zone.admits(frame.simulated(atom, atom.bound())))?,
        };
        let part = |target: Target| {
            Some((
                source.within(&target, &self.stepper, |atom| scale.bound(atom))?,
                Some(target.cell.intervals),
            ))
        };
        Ok(targets.into_iter().filter_map(part).collect())
    }

    fn goal_pieces(&mut self) -> Result<Vec<Piece<E>>, RunError> {
        let (Symbolic { state, frame, zone, .. }, problem) = (&self.source, self.problem);
        let translate = |atom: &Atom| frame.constraint(atom, self.abstraction.scale.query_bound(atom));
        let goal = match *problem.goal {
            // The zone includes every delay, so a guard that it does not admit is no way out of it.
            Predicate::Deadlock(true) if problem.focus.ignored.is_empty() => {
                self.stepper.deadlock_among(state, &|atom| zone.admits(translate(atom)))?
            }
            _ => self.stepper.formula(&problem.goal, state)?,
        };
        let goal = self.stepper.heeded(goal);
        Ok(match goal {
            ClockFormula::Constant(false) => Vec::new(),
            goal => Piece::whole(zone.clone()).split(&goal, &translate),
        })
    }
}
