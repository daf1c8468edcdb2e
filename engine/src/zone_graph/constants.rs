//! The constants that each clock can still be compared with, location by location.
//!
//! This is the static analysis of Behrmann, Bouyer, Fleury and Larsen ("Static guard analysis in timed automata
//! verification"), with lower and upper bounds kept apart. A process answers for its own guards, and a state's
//! bounds are the greatest over its processes. Bounds go back along every edge that does not surely reset the
//! clock; a reset by another process can only make one needless.

use std::collections::BTreeMap;

use driftzone_alarm::checkpoint;
use driftzone_model::{ClockConstraint, ClockId, Network, Process};

use crate::semantics::{Problem, Scale, candidates, clocks_in};

/// A clock's L and U in zone units. A negative one is absent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lu {
    pub lower: i64,
    pub upper: i64,
}

impl Lu {
    pub const NONE: Self = Self { lower: -1, upper: -1 };

    fn both(constant: i64) -> Self {
        Self { lower: constant, upper: constant }
    }

    #[inline]
    pub fn max(self, other: Self) -> Self {
        Self { lower: self.lower.max(other.lower), upper: self.upper.max(other.upper) }
    }
}

pub type Table = BTreeMap<ClockId, Lu>;

/// For each location of `process`, the bounds that its own guards call for.
pub fn local_bounds(problem: &Problem, process: &Process, scale: Scale) -> Vec<Table> {
    propagate(problem, process, scale)
        .into_iter()
        .map(|table| finished(problem, table, problem.has_even_bounds()))
        .collect()
}

/// What holds wherever the processes are: the query's bounds, and those of clocks that are copied.
pub fn global_bounds(problem: &Problem, scale: Scale) -> Table {
    let (network, mut table) = (&*problem.network, Table::new());
    for constraint in problem.query_constraints() {
        // A strict lower bound is tested a fraction of a unit further on, see `Scale::limit_bound`.
        let further = i64::from(scale.is_limit && constraint.is_strict);
        let range = constraint.bound.range();
        let lu = Lu {
            lower: (further - i64::from(range.low)) * scale.unit,
            upper: i64::from(range.high) * scale.unit + scale.slack,
        };
        note(&mut table, problem, constraint, lu, scale);
    }
    for clock in problem.measured_clocks() {
        // A value at the horizon keeps its slack.
        let horizon = (problem.horizon + i64::from(scale.is_limit)) * scale.unit;
        let (lower, upper) = if problem.is_supremum { (horizon, -1) } else { (-1, horizon) };
        raise(&mut table, clock, Lu { lower, upper });
    }
    let largest = if network.copies.is_empty() { Vec::new() } else { largest_constants(problem) };
    for clock in network.copies.iter().flat_map(|(_, from)| clocks_in(network, *from)) {
        raise(&mut table, clock, Lu::both(largest[clock.index()] * scale.unit + scale.slack));
    }
    finished(problem, table, problem.is_two_sided())
}

/// Without the clocks that are ignored, and with bounds for guards that fail, where that matters.
fn finished(problem: &Problem, mut table: Table, is_even: bool) -> Table {
    table.retain(|clock, _| problem.focus.ignored.binary_search(clock).is_err());
    if is_even {
        let clocks = table.iter_mut().filter(|(clock, _)| Some(**clock) != problem.metronome);
        clocks.for_each(|(_, lu)| *lu = Lu::both(lu.lower.max(lu.upper)));
    }
    table
}

/// Carries each location's own bounds backwards along the edges that may leave the clock alone.
fn propagate(problem: &Problem, process: &Process, scale: Scale) -> Vec<Table> {
    let (network, is_two_sided) = (&*problem.network, problem.has_even_bounds());
    let mut tables = vec![Table::new(); process.locations.len()];
    let mut incoming = vec![Vec::new(); tables.len()];
    for (location, table) in process.locations.iter().zip(&mut tables) {
        let edges = || location.edges.iter().map(|&edge| network.edge(edge));
        for constraint in edges().flat_map(|edge| &edge.guard.clocks).chain(&location.invariant.clocks) {
            let range = constraint.bound.range();
            let low = i64::from(range.low) - slack_of_a_failure(network);
            // The failure of a lower bound is an upper bound, and is loosened as one.
            let lower = if is_two_sided && low <= 0 { scale.loosened(-low) } else { -scale.loosened(low) };
            let is_closed = !constraint.is_strict || scale.is_closed && !is_two_sided;
            let lower = if lower == 0 && is_closed { -1 } else { lower };
            let lu = Lu { lower, upper: scale.loosened(range.high.into()) };
            note(table, problem, constraint, lu, scale);
        }
        edges().for_each(|edge| incoming[edge.target.index()].push(edge));
    }
    let mut changed: Vec<_> =
        (0..).zip(&tables).flat_map(|(at, table)| table.keys().map(move |&clock| (at, clock))).collect();
    while let Some((target, clock)) = changed.pop() {
        checkpoint();
        let lu: Lu = tables[target][&clock];
        for edge in incoming[target].iter().filter(|edge| !edge.sure_resets.contains(&clock)) {
            if raise(&mut tables[edge.source.index()], clock, lu) {
                changed.push((edge.source.index(), clock));
            }
        }
    }
    tables
}

/// `constraint` bounds its left clock from above and its right clock from below.
fn note(table: &mut Table, problem: &Problem, constraint: &ClockConstraint, lu: Lu, scale: Scale) {
    checkpoint();
    let network = &*problem.network;
    if constraint.is_difference() {
        let lu =
            Lu::both((magnitude(problem, constraint) + i64::from(scale.is_limit)) * scale.unit + scale.slack);
        let clocks = candidates(network, &constraint.left).chain(candidates(network, &constraint.right));
        return clocks.for_each(|clock| _ = raise(table, clock, lu));
    }
    for clock in candidates(network, &constraint.left) {
        raise(table, clock, Lu { lower: -1, ..lu });
    }
    for clock in candidates(network, &constraint.right) {
        raise(table, clock, Lu { upper: -1, ..lu });
    }
}

fn raise(table: &mut Table, clock: ClockId, lu: Lu) -> bool {
    let old = table.get(&clock).copied().unwrap_or(Lu::NONE);
    let rises = old.max(lu) != old;
    if rises {
        table.insert(clock, old.max(lu));
    }
    rises
}

/// The largest value that `constraint` can tell a clock from. A difference does so once its other clock is reset.
fn magnitude(problem: &Problem, constraint: &ClockConstraint) -> i64 {
    let range = constraint.bound.range();
    let own =
        i64::from(range.low).abs().max(i64::from(range.high).abs()) + slack_of_a_failure(&problem.network);
    if !constraint.is_difference() {
        return own;
    }
    (own + i64::from(problem.network.largest_reset)).max(problem.focus.far.into())
}

/// In a loosened network, how far the failure of a bound reaches beyond the bound itself.
pub fn slack_of_a_failure(network: &Network) -> i64 {
    network.written.as_ref().map_or(0, |(_, loosening)| 2 * i64::from(loosening.slack))
}

/// For each clock, the largest value that can make a difference to the model or the query, in model units.
pub fn largest_constants(problem: &Problem) -> Vec<i64> {
    let network = &problem.network;
    let mut largest = vec![0; network.clocks.len()];
    for (constraint, _) in problem.constraints() {
        for clock in candidates(network, &constraint.left).chain(candidates(network, &constraint.right)) {
            largest[clock.index()] = largest[clock.index()].max(magnitude(problem, constraint));
        }
    }
    problem
        .measured_clocks()
        .for_each(|clock| largest[clock.index()] = largest[clock.index()].max(problem.horizon));
    // A clock answers for those that are set from it.
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for &(to, from) in &network.copies {
            let needed = clocks_in(network, to).map(|clock| largest[clock.index()]).max().unwrap_or(0);
            for clock in clocks_in(network, from) {
                has_changed |= largest[clock.index()] < needed;
                largest[clock.index()] = largest[clock.index()].max(needed);
            }
        }
    }
    largest
}
