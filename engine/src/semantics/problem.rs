//! What a search looks for.

use std::sync::{Arc, OnceLock};

use driftzone_model::{
    ClockConstraint, ClockId, Interval, Loosening, Network, Operand, Predicate, Property, Quantity, Query,
    Stretching, Subject, Symmetry,
};

use super::cell::Intervals;
use super::clauses::Obligations;
use super::focus::Focus;
use super::formula::ClockFormula;
use super::recall::Recall;
use super::symmetry::Orbits;
use crate::options::{IntegrationOptions, Semantics};

/// A query, in the terms of a search.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) network: Arc<Network>,
    /// To find what it looks for satisfies the query. Otherwise that refutes it.
    pub(crate) is_existential: bool,
    /// The states to reach, to measure, or to start avoiding from.
    pub(crate) goal: Arc<Predicate>,
    /// Under drift: the part of the goal that the limit must satisfy as it is written, if that is not all of it.
    pub(crate) limit_goal: Option<Arc<Predicate>>,
    /// For liveness: the states that a maximal run should keep out of.
    pub(crate) avoid: Option<Arc<Predicate>>,
    /// It does so from a state of the goal on, and not from the start.
    pub(crate) has_trigger: bool,
    pub(crate) measures: Arc<[Quantity]>,
    pub(crate) is_supremum: bool,
    /// Measured clocks are tracked exactly up to here.
    pub(crate) horizon: i64,
    /// The goal is dear to test, and so is tested only on the states that are expanded.
    pub(crate) inspects_on_expansion: bool,
    /// How it was made from the problem of its query, if it is not that one.
    pub(crate) loosening: Option<Loosening>,
    /// A clock that needs no U even where others do. Its only test is a lower bound on a tick that is never forced, so a
    /// larger value allows all that a smaller one does. Or one that needs no L, for nothing tests it and less is better.
    pub(crate) metronome: Option<ClockId>,
    /// Where a witness that avoids some states is to end, if not where it comes to rest.
    pub(crate) ending: Option<ClockFormula>,
    pub(crate) focus: Focus,
    /// If the focus is on cells or readings. The network's state then has room for it.
    pub(crate) recall: Option<Arc<Recall>>,
    /// If the focus is on windows: the cell that tells whether one is open.
    pub(crate) window_cell: Option<usize>,
    /// If it is that of an integration.
    pub(crate) obligations: Option<Arc<Obligations>>,
    /// Other queries, by their positions, whose goals its search looks out for.
    pub(crate) riders: Arc<[(usize, Problem)]>,
    /// If the focus reduces, and some processes are interchangeable under it.
    pub(crate) orbits: Option<Arc<Orbits>>,
    pub(crate) original: Arc<Original>,
}

/// The network and the goal as they were written. All the searches for a query share their symmetry.
#[derive(Debug)]
pub(crate) struct Original {
    network: Arc<Network>,
    goal: Arc<Predicate>,
    symmetry: OnceLock<Symmetry>,
}

impl Problem {
    /// The problem that decides `query`, unless that is unsupported.
    pub fn of(network: &Arc<Network>, query: &Query) -> Option<Self> {
        let everywhere = Predicate::All(Vec::new());
        let (goal, avoid, measures) = match &query.property {
            Property::Possibly { goal } | Property::Invariantly { violation: goal } => (goal, None, &[][..]),
            Property::PotentiallyAlways { violation: avoid } | Property::Eventually { goal: avoid } => {
                (&everywhere, Some(avoid), &[][..])
            }
            Property::LeadsTo { trigger, goal } => (trigger, Some(goal), &[][..]),
            Property::Extremes { condition, measures, .. } => (condition, None, &measures[..]),
            Property::Unsupported(_) => return None,
        };
        let measured = measures.iter().filter_map(|measure| match measure.quantity {
            Quantity::Clock(clock) => Some(Interval { low: clock.0 as i32, high: clock.0 as i32 }),
            Quantity::Integer(_) => None,
        });
        let tested = std::iter::once(goal).chain(avoid).flat_map(Predicate::clock_constraints);
        let read: Vec<_> =
            tested.flat_map(|test| [test.left.range(), test.right.range()]).chain(measured).collect();
        let (network, goal) =
            (&network.observing(&read).map_or_else(|| network.clone(), Arc::new), Arc::new(goal.clone()));
        Some(Self {
            original: Arc::new(Original {
                network: network.clone(),
                goal: goal.clone(),
                symmetry: OnceLock::new(),
            }),
            orbits: None,
            network: network.clone(),
            is_existential: !matches!(
                query.property,
                Property::Invariantly { .. } | Property::Eventually { .. } | Property::LeadsTo { .. }
            ),
            avoid: avoid.cloned().map(Arc::new),
            measures: measures.iter().map(|measure| measure.quantity.clone()).collect(),
            is_supremum: matches!(query.property, Property::Extremes { is_supremum: true, .. }),
            horizon: 0,
            loosening: None,
            metronome: None,
            ending: None,
            limit_goal: None,
            has_trigger: matches!(query.property, Property::LeadsTo { .. }),
            focus: Focus::default(),
            recall: None,
            window_cell: None,
            obligations: None,
            riders: Arc::default(),
            inspects_on_expansion: goal.mentions_deadlock() || avoid.is_some() || !measures.is_empty(),
            goal,
        })
    }

    /// The same question of a network with looser bounds. `None` if its constants would be too large.
    pub fn loosened(&self, loosening: &Loosening) -> Option<Self> {
        let (network, goal) =
            (Arc::new(loosening.network(&self.network)?), Arc::new(loosening.predicate(&self.goal)?));
        Some(Self { network, goal, loosening: Some(loosening.clone()), ..self.clone() })
    }

    /// One with exact clocks that has all its runs at some drift. `None` if its constants would be too large.
    pub(crate) fn stretched(&self, stretching: Stretching) -> Option<Self> {
        let (network, goal) = (stretching.network(&self.network)?, stretching.predicate(&self.goal)?);
        Some(Self { network: Arc::new(network), goal: Arc::new(goal), ..self.clone() })
    }

    /// The same with one more clock, which nothing resets, and whose infimum in the goal is measured up to a `horizon`.
    /// It has a U and no L, so a state covers those that differ only in being later (Niebert, Tripakis and Yovine,
    /// "Minimum-time reachability for timed automata").
    pub(crate) fn timed(&self, horizon: i64) -> Self {
        let mut network = Network::clone(&self.network);
        let time = ClockId(network.clocks.len() as u32);
        network.clocks.push(String::new());
        let (network, measures) = (Arc::new(network), Arc::new([Quantity::Clock(time)]));
        Self {
            network,
            measures,
            metronome: Some(time),
            horizon,
            inspects_on_expansion: true,
            ..self.clone()
        }
    }

    /// The processes that neither the network nor the query tells apart.
    pub fn symmetry(&self) -> &Symmetry {
        let Original { network, goal, symmetry } = &*self.original;
        symmetry.get_or_init(|| Symmetry::of(network, Subject { goal: Some(goal), measures: &self.measures }))
    }

    pub(crate) fn knows_symmetry(&self) -> bool {
        self.original.symmetry.get().is_some()
    }

    /// Whether a search may leave states out. A query that names nothing of the model asks for all of them.
    pub fn can_be_reduced(&self) -> bool {
        let names_nothing = matches!(&*self.goal, Predicate::Data(condition) if condition.is_constant());
        self.avoid.is_none() && !(names_nothing && self.measures.is_empty())
    }

    /// The positions of the other queries whose goals its search looks out for.
    pub fn riders(&self) -> impl Iterator<Item = usize> {
        self.riders.iter().map(|(position, _)| *position)
    }

    /// The same problem with those `riders` among the `queries`. `None` if there are no such queries.
    pub fn with_riders(&self, queries: &[Query], riders: impl IntoIterator<Item = usize>) -> Option<Self> {
        let rider = |position| Some((position, Self::of(&self.network, queries.get(position)?)?));
        Some(Self { riders: riders.into_iter().map(rider).collect::<Option<_>>()?, ..self.clone() })
    }

    /// What it was made from, if it is that of an integration.
    pub fn integration(&self) -> Option<&IntegrationOptions> {
        self.obligations.as_ref().map(|obligations| &obligations.options)
    }

    /// Whether any cluster can spread its search over its hosts. Liveness needs hosts that can look for cycles.
    pub fn is_sharded(&self) -> bool {
        self.avoid.is_none()
    }

    /// Why it cannot be decided under `semantics`, if so. Loosened guards need looser bounds to mean more runs.
    pub fn obstacle(&self, semantics: Semantics) -> Option<String> {
        let what = match semantics {
            Semantics::Standard | Semantics::Drift => return None,
            _ if self.avoid.is_some() => "liveness queries, since looser bounds can keep a run from ending",
            _ if self.goal.mentions_deadlock() => "`deadlock`, since looser bounds can remove one",
            Semantics::Guards if self.has_differences() => "clock differences, except with --delta",
            _ => return None,
        };
        Some(format!("loosened guards are not supported for {what}"))
    }

    /// Whether it depends on a clock that may stop. Zones then have more than the reachable valuations.
    #[inline]
    pub(crate) fn has_stopwatches(&self) -> bool {
        !self.network.stopwatches.is_empty()
    }

    /// Whether one of those may be part of a difference. Waiting changes that, so no zone can decide it.
    pub(crate) fn subtracts_stopwatches(&self) -> bool {
        self.has_stopwatches()
            && self.subtracted_clocks().any(|clock| self.network.stopwatches.contains(&clock))
    }

    /// Those that may be part of a difference.
    pub(crate) fn subtracted_clocks(&self) -> impl Iterator<Item = ClockId> {
        (self.constraints().filter(|(constraint, _)| constraint.is_difference()))
            .flat_map(|(constraint, _)| [&constraint.left, &constraint.right])
            .flat_map(|operand| candidates(&self.network, operand))
    }

    /// Whether some clock is subtracted or copied.
    pub(crate) fn ties_clocks(&self) -> bool {
        self.has_differences() || !self.network.copies.is_empty()
    }

    /// Whether some step depends on the failure of a clock guard.
    pub(crate) fn has_timed_conditions(&self) -> bool {
        self.network.features.timed_priorities || self.network.features.timed_receivers
    }

    /// Whether a deadlock is all that its goal asks of the clocks, so that it does not matter when that is noticed.
    pub(crate) fn seeks_only_deadlock(&self) -> bool {
        fn is_monotone(predicate: &Predicate) -> bool {
            match predicate {
                Predicate::All(parts) | Predicate::Any(parts) => parts.iter().all(is_monotone),
                _ => matches!(predicate, Predicate::Data(_) | Predicate::Deadlock(true)),
            }
        }
        self.goal.mentions_deadlock() && is_monotone(&self.goal) && self.measured_clocks().next().is_none()
    }

    /// Whether, under drift, the bounds of its goal are held against the limit of what can be reached.
    pub(crate) fn is_tested_in_the_limit(&self) -> bool {
        !self.inspects_on_expansion && !self.focus.counts_grazes
    }

    /// For [`Scale::limit_bound`](super::Scale::limit_bound). Without differences each atom of the goal names the
    /// reference clock, so a simple cycle has at most two.
    pub(crate) fn shares(&self) -> i64 {
        4 + self.query_constraints().filter(|constraint| constraint.is_difference()).count() as i64
    }

    /// What `state` remembers of the readings.
    pub(crate) fn intervals(&self, state: &[i32]) -> Intervals {
        let clocks = self.network.clocks.len();
        self.recall.as_ref().map_or_else(|| Intervals::any(clocks), |recall| recall.intervals(state, clocks))
    }

    /// If `state` lies in a window: in which of its cells.
    pub(crate) fn window(&self, state: &[i32]) -> Option<usize> {
        match self.window_cell {
            Some(cell) => (state[cell] == 1).then_some(0),
            None => self.recall.as_ref()?.window(state),
        }
    }

    /// How many of the model's discrete states `state` counts for. One in a window that a trigger opens is also met outside.
    pub(crate) fn represented_by(&self, state: &[i32]) -> u64 {
        let is_copy = self.has_trigger && self.avoided_in(state).is_some();
        self.orbits.as_ref().map_or(u64::from(!is_copy), |orbits| orbits.size(state))
    }

    /// What the zones of `state` have to keep out of. Under drift the branches see to that.
    #[inline]
    pub(crate) fn avoided_in(&self, state: &[i32]) -> Option<&Predicate> {
        self.window_cell.filter(|&cell| state[cell] == 1).and(self.avoid.as_deref())
    }

    pub(crate) fn measured_clocks(&self) -> impl Iterator<Item = ClockId> {
        let clock =
            |quantity: &Quantity| if let Quantity::Clock(clock) = quantity { Some(*clock) } else { None };
        self.measures.iter().filter_map(clock)
    }

    /// Every clock constraint, and whether it is the query's.
    pub(crate) fn constraints(&self) -> impl Iterator<Item = (&ClockConstraint, bool)> {
        let in_model =
            self.network.guards().flat_map(|guard| &guard.clocks).map(|constraint| (constraint, false));
        in_model.chain(self.query_constraints().map(|constraint| (constraint, true)))
    }

    /// Of the fixed bounds other than 0, or else 1.
    pub(crate) fn smallest_constant(&self) -> i64 {
        let constants = self.constraints().flat_map(|(constraint, _)| constraint.bound.constant());
        constants
            .map(|constant| i64::from(constant).abs())
            .filter(|&constant| constant > 0)
            .min()
            .unwrap_or(1)
    }

    pub(crate) fn query_constraints(&self) -> impl Iterator<Item = &ClockConstraint> {
        std::iter::once(&self.goal).chain(&self.avoid).flat_map(|predicate| predicate.clock_constraints())
    }

    pub(crate) fn has_differences(&self) -> bool {
        self.network.features.differences || self.query_constraints().any(ClockConstraint::is_difference)
    }

    /// Whether it matters that a guard fails, and not only that it holds. Then a valuation can stand
    /// in for another only if the two are bisimilar, so L and U must be the same.
    pub(crate) fn is_two_sided(&self) -> bool {
        self.has_timed_conditions() || self.avoid.is_some() || self.goal.mentions_deadlock()
    }
}

/// The real clocks that `operand` may name.
pub fn candidates(network: &Network, operand: &Operand) -> impl Iterator<Item = ClockId> + use<> {
    clocks_in(network, operand.range())
}

pub fn clocks_in(network: &Network, numbers: Interval) -> impl Iterator<Item = ClockId> + use<> {
    (numbers.low.max(1)..=numbers.high.min(network.clocks.len() as i32 - 1))
        .map(|clock| ClockId(clock as u32))
}
