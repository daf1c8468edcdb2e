//! The questions for one expression, and what their witnesses tell.

use std::ops::Range;
use std::sync::Arc;

use driftzone_dbm::{Bound, Clock, Zone};
use driftzone_model::{Amount, ClockId, Network, Predicate, Query, Spread, Wanted};

use super::{beyond, census, either_side};
use crate::analysis::admission::supported_problem;
use crate::analysis::exploration::{Conclusion, Explorer};
use crate::analysis::extremes::cycles;
use crate::analysis::proof::Proof;
use crate::analysis::strategy::Strategy;
use crate::analysis::values::{Reaches, Values, shifted};
use crate::linear::Supremum;
use crate::options::Semantics;
use crate::search::{Context, Halt};
use crate::semantics::{Atom, ClockFormula, Problem, Scale, Step, Stepper};
use crate::witness::{ConvexTail, Witness, is_unbounded};
use crate::zone_graph::{constraint, largest_constants};

/// Witnesses that go beyond the horizon, where the values may go on for ever.
const MOST_FAR_WITNESSES: usize = 256;
/// `sup` and `inf` double their stride with each, so they get only so many.
const MOST_STRIDES: usize = 12;
/// Those of a witness that are tried for pumping.
const MOST_CYCLES: usize = 16;
const ENDLESS: &str = "its values pass every horizon, and no cycle shows how they go on";
const FRACTIONS: &str = "stopwatches give it values that no zone can hold";

pub struct Inquiry<'a> {
    network: &'a Arc<Network>,
    query: &'a Query,
    spread: &'a Spread,
    amount: &'a Amount,
    semantics: Semantics,
    /// Beyond this value of its clocks, cycles are looked for.
    horizon: i64,
}

impl<'a> Inquiry<'a> {
    pub fn new(
        network: &'a Arc<Network>,
        query: &'a Query,
        spread: &'a Spread,
        amount: &'a Amount,
        semantics: Semantics,
    ) -> Result<Self, Halt> {
        let inquiry = Self { network, query, spread, amount, semantics, horizon: 0 };
        let largest =
            largest_constants(&inquiry.problem([])?).into_iter().fold(network.largest_reset.into(), i64::max);
        Ok(Self { horizon: 2 * largest + 2, ..inquiry })
    }

    /// Adds to the `values` until they have all that is wanted. Returns the proof of the last that were asked for.
    pub fn complete(&self, context: &mut Context, values: &mut Values) -> Result<Option<Proof>, Halt> {
        let (wanted, is_exact) = (self.spread.wanted, self.semantics == Semantics::Standard);
        if wanted == Wanted::Bounds && is_exact && !self.amount.is_difference() {
            let problem = self.problem([])?;
            if !problem.has_stopwatches()
                && census::take(context, &problem, self.amount, self.horizon, values)?
            {
                return Ok(None);
            }
        }
        let mut most = if wanted == Wanted::Bounds { MOST_FAR_WITNESSES } else { MOST_STRIDES };
        let (mut proof, mut stride, mut far) = (None, 0, 0);
        while let Some(elsewhere) = self.elsewhere(values, stride)? {
            // As for any `sup`, it is enough that readings satisfy the condition.
            let problem =
                &Problem { limit_goal: Some(Arc::new(elsewhere.clone())), ..self.problem([elsewhere])? };
            let search = |context: &mut Context, problem: &Problem, explorer: &mut Explorer| {
                let Conclusion::Found(witness) = explorer.explore(context, problem)? else { return Ok(None) };
                Ok(Some((
                    Proof::of(problem, witness.clone())?,
                    self.values_of(&problem.with_all_clocks(), &witness)?,
                )))
            };
            context.monitor.begin_search(self.semantics);
            let found = match is_exact {
                true => search(context, problem, &mut Explorer::exact())?,
                false => Strategy::new(problem, self.semantics).decide(context, search)?,
            };
            let Some((own, (interval, is_far))) = found else {
                if std::mem::take(&mut stride) == 0 {
                    break;
                }
                // There is a bound now, so the asking will end.
                most = usize::MAX;
                continue;
            };
            far += usize::from(is_far);
            if !values.add(interval) || far > most {
                return Err(Halt::Stuck(ENDLESS));
            }
            (proof, stride) = (Some(own), if wanted == Wanted::Bounds { 0 } else { 2 * stride + 1 });
        }
        Ok(proof)
    }

    /// Its goal is the query's condition, with `more`.
    fn problem(&self, more: impl IntoIterator<Item = Predicate>) -> Result<Problem, Halt> {
        let (amount, offset) = (self.amount, self.amount.offset.range());
        let farthest = match amount.right {
            _ if amount.is_integer() || amount.is_difference() => 0,
            ClockId::ZERO => i64::from(offset.high) + self.horizon,
            _ => i64::from(offset.low) - self.horizon,
        };
        let goal =
            [self.spread.condition.clone()].into_iter().chain(more).chain([either_side(amount, farthest)?]);
        supported_problem(self.network, &self.query.asking_for(Predicate::All(goal.collect())))
            .map_err(Halt::Unsupported)
    }

    /// The states with a value that is wanted, and more than a `stride` from those that are `known`. `None` if there can be
    /// no such value.
    fn elsewhere(&self, known: &Values, stride: i64) -> Result<Option<Predicate>, Halt> {
        let past = |reach: &Supremum, upwards: bool| {
            let Supremum::Finite { value, is_attained } = reach else { return Ok(None) };
            let whole = value.whole().ok_or(Halt::Stuck(FRACTIONS))? + stride;
            beyond(self.amount, if upwards { whole } else { -whole }, upwards, *is_attained).map(Some)
        };
        if self.spread.wanted != Wanted::Bounds {
            let upwards = self.spread.wanted == Wanted::Supremum;
            return known
                .reach(upwards)
                .map_or(Ok(Some(Predicate::All(Vec::new()))), |reach| past(reach, upwards));
        }
        let outside = |[low, high]: &Reaches| {
            Ok(Predicate::Any([past(low, false)?, past(high, true)?].into_iter().flatten().collect()))
        };
        Ok(Some(Predicate::All(known.intervals.iter().map(outside).collect::<Result<_, Halt>>()?)))
    }

    /// An interval of values that runs like `witness` end with, and whether it goes beyond the horizon.
    fn values_of(&self, problem: &Problem, witness: &Witness) -> Result<(Reaches, bool), Halt> {
        let (amount, refuted) = (self.amount, || Halt::Refuted(Box::new(witness.clone())));
        if problem.has_stopwatches() && !amount.is_integer() {
            return Err(Halt::Stuck(FRACTIONS));
        }
        let ConvexTail { exact, entered, steps } = witness.convex_tail(problem)?.ok_or_else(refuted)?;
        let (zone, last) = exact.post(entered, &steps).zip(steps.last()).ok_or_else(refuted)?;
        let sides = [[amount.right, amount.left], [amount.left, amount.right]];
        let mut bounds = sides.map(|[left, right]| zone.bound(Clock(left.0), Clock(right.0)));
        let is_far = bounds.iter().any(|&bound| bound > Bound::at_most(self.horizon));
        if !witness.legs.is_empty() && !amount.is_integer() {
            // A stable zone is right up to the largest constants, and no further.
            let largest = largest_constants(problem);
            let is_within = |clock: ClockId| {
                zone.bound(Clock(clock.0), Clock::ZERO) <= Bound::at_most(largest[clock.index()])
            };
            if !is_within(amount.left) || !is_within(amount.right) {
                return Err(Halt::Stuck(ENDLESS));
            }
        }
        if witness.scale.is_limit {
            // The zone is the limit's, and closed. A run gets to one of its ends only if its last tests make it.
            let tests = last.tests().map(|atom| constraint(&atom, atom.bound()));
            let tested: Zone = Zone::universe(zone.clocks().len()).restrict(tests).ok_or_else(refuted)?;
            for (bound, [left, right]) in bounds.iter_mut().zip(sides) {
                let is_short =
                    |reach: &i64| tested.bound(Clock(right.0), Clock(left.0)) > Bound::at_most(-reach);
                *bound = bound.constant().filter(is_short).map_or(*bound, Bound::below);
            }
        }
        let offset = Stepper::new(&problem.network).value(&amount.offset, &last.source)?;
        for (bound, clocks) in bounds.iter_mut().zip(sides).filter(|_| !witness.scale.is_limit) {
            if bound
                .constant()
                .is_some_and(|reach| reach > self.horizon && self.goes_on(problem, &steps, clocks, reach))
            {
                *bound = Bound::INFINITY;
            }
        }
        Ok((shifted(bounds.map(Supremum::from), offset), is_far))
    }

    /// Whether more rounds of some cycle among the `steps` take `left − right` from its `reach` past every bound.
    fn goes_on(&self, problem: &Problem, steps: &[Step], [left, right]: [ClockId; 2], reach: i64) -> bool {
        let pumps = |cycle: Range<usize>| {
            let mut steps = steps.to_vec();
            if let Some(before) =
                steps[..cycle.start].last_mut().filter(|_| self.spread.wanted == Wanted::Bounds)
            {
                before.guard.push(Atom { left, right, is_strict: false, value: reach });
            }
            is_unbounded(&steps, Some(cycle), [left, right], problem.network.clocks.len(), Scale::EXACT)
        };
        cycles(steps, left)
            .filter(|cycle| self.fills(problem, &steps[cycle.start..]))
            .take(MOST_CYCLES)
            .any(pumps)
    }

    /// Whether more rounds of a cycle with which these `steps` begin would leave no gap in what is wanted. For `bounds`,
    /// the value must rise with time, and count whenever that passes.
    fn fills(&self, problem: &Problem, steps: &[Step]) -> bool {
        let stepper = &mut Stepper::new(&problem.network);
        let counts = |step: &Step| {
            !step.stay.can_delay
                || stepper.formula(&self.spread.condition, &step.source) == Ok(ClockFormula::Constant(true))
        };
        self.spread.wanted != Wanted::Bounds
            || !self.amount.is_difference()
                && self.amount.offset.constant().is_some()
                && steps.iter().all(counts)
    }
}
