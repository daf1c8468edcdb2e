//! The queries of one network, so that they can share their searches.
//!
//! The later ones *ride* with a search for an earlier one, which is not changed for them: it has its own bounds,
//! reductions and limits. It notes the way to each rider's goal, and if it is complete it has shown the others to be out
//! of reach. A query that has learnt nothing by its turn gets a search of its own, with riders again.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use driftzone_model::{Network, Predicate, Query};
use serde::{Deserialize, Serialize};

use super::statistics::Statistics;
use crate::options::{Delta, Semantics};
use crate::semantics::{Join, Problem};
use crate::witness::Witness;

/// One search spends so long on telling which queries have its symmetry.
const TIME_FOR_SYMMETRY: Duration = Duration::from_millis(250);
/// For fewer riders than this, a search without partial order is not worth a try.
const FEWEST_LEFT: usize = 4;

/// A network's queries, and what the searches for some have shown of the others.
pub struct Agenda {
    network: Arc<Network>,
    /// By position, those of `E<>` and `A[]` that are still to come.
    open: BTreeMap<usize, Item>,
    /// The one whose turn it is.
    current: (usize, Option<Item>),
    /// What a search without partial order is worth, for the riders that one with it has left unanswered. It is tried once.
    stake: Stake,
}

#[derive(Clone, Copy)]
enum Stake {
    Unknown,
    Of(Duration),
    Spent,
}

struct Item {
    problem: Problem,
    rides: Vec<(Semantics, Ride)>,
}

/// What a search has shown of a rider.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Ride {
    /// A way that may lead to its goal. Without one there is none.
    pub witness: Option<Witness>,
    pub safe_delta: Option<Delta>,
    pub statistics: Statistics,
}

impl Agenda {
    /// They are to be checked in this order, with the same options.
    pub fn new(network: &Arc<Network>, queries: &[Query]) -> Self {
        let problems = queries.iter().map(|query| Problem::of(network, query)).enumerate();
        let item = |(position, problem): (usize, Option<Problem>)| {
            let problem = problem.filter(|problem| problem.avoid.is_none() && problem.measures.is_empty())?;
            Some((position, Item { problem, rides: Vec::new() }))
        };
        Self {
            network: network.clone(),
            open: problems.filter_map(item).collect(),
            current: (usize::MAX, None),
            stake: Stake::Unknown,
        }
    }

    pub(crate) fn turn_to(&mut self, position: usize) {
        if self.current.0 != position {
            self.open = self.open.split_off(&position);
            self.current = (position, self.open.remove(&position));
        }
    }

    /// What is known of the current query under `semantics`, if `problem` has its network. It is told once.
    pub(crate) fn recall(&mut self, problem: &Problem, semantics: Semantics) -> Option<Ride> {
        let rides =
            &mut self.current.1.as_mut().filter(|_| Arc::ptr_eq(&problem.network, &self.network))?.rides;
        rides.extract_if(.., |(known, _)| *known == semantics).next().map(|(_, ride)| ride)
    }

    /// Those that can learn something from a search of `problem`.
    pub(crate) fn riders(&self, problem: &Problem, semantics: Semantics) -> Arc<[(usize, Problem)]> {
        let is_whole =
            problem.avoid.is_none() && problem.focus.ignored.is_empty() && problem.focus.join != Join::Always;
        let (can_carry, began) = (is_whole && Arc::ptr_eq(&problem.network, &self.network), Instant::now());
        let can_tell = |rider: &Problem| match *rider.goal {
            Predicate::Data(_) => rider.can_be_reduced() || !problem.focus.reduces,
            _ => {
                matches!(semantics, Semantics::Standard | Semantics::Drift)
                    && !rider.ties_clocks()
                    && !rider.has_stopwatches()
                    && !problem.has_differences()
                    && !rider.has_timed_conditions()
                    && (!rider.goal.mentions_deadlock() || rider.seeks_only_deadlock())
            }
        };
        let is_symmetric = |rider: &Problem| {
            problem.orbits.is_none()
                || (rider.knows_symmetry() || began.elapsed() < TIME_FOR_SYMMETRY)
                    && rider.symmetry() == problem.symmetry()
        };
        let rides = |Item { problem: rider, rides }: &Item| {
            can_carry
                && rides.iter().all(|(known, _)| *known != semantics)
                && can_tell(rider)
                && is_symmetric(rider)
        };
        self.open
            .iter()
            .filter(|(_, item)| rides(item))
            .map(|(&position, item)| (position, item.problem.clone()))
            .collect()
    }

    /// The riders at these `positions`, if all are still to come.
    pub(crate) fn riders_at(&self, positions: &[usize]) -> Option<Arc<[(usize, Problem)]>> {
        positions.iter().map(|position| Some((*position, self.open.get(position)?.problem.clone()))).collect()
    }

    /// Partial order has left so many `riders` of a search unanswered, each of which may take as `long` by itself.
    pub(crate) fn note_left(&mut self, riders: usize, long: Duration) {
        if matches!(self.stake, Stake::Unknown) && riders >= FEWEST_LEFT {
            self.stake = Stake::Of(long.saturating_mul(riders as u32) / 2);
        }
    }

    /// For how long the next search is to do without partial order, if at all.
    pub(crate) fn take_stake(&mut self) -> Option<Duration> {
        let Stake::Of(stake) = self.stake else { return None };
        self.stake = Stake::Spent;
        Some(stake)
    }

    pub(crate) fn note(&mut self, rider: usize, semantics: Semantics, mut ride: Ride) {
        ride.statistics.shared_with = Some(self.current.0);
        if let Some(item) = self.open.get_mut(&rider) {
            item.rides.push((semantics, ride));
        }
    }
}
