//! The earliest times at which the steps of a run can be taken.
//!
//! A clock's value is the time since some step, plus an offset. So every constraint says that one step
//! comes at least so long after another, and the earliest times are the longest paths in that graph.

use driftzone_dbm::Constraint;

use super::schedule::{Precedence, earliest};
use super::symbolic_run::SymbolicRun;
use crate::zone_graph::Exact;

/// A time is ticks in its upper bits, and in these a number of infinitesimals, which strict bounds call for.
const INFINITESIMALS: u32 = 32;

/// The delay before each step and the last delay, and how many of their ticks make one of the run's.
pub fn earliest_delays(run: &SymbolicRun, exact: Exact, clocks: usize) -> Option<(Vec<i64>, i64)> {
    let precedences = precedences(run, exact, clocks);
    let times = earliest(&precedences).ok()?;
    // An infinitesimal becomes the coarsest fraction of a tick that keeps every precedence.
    (0..32).map(|bits| 1 << bits).find_map(|finer: i64| {
        let ticks = |time: i128| {
            i64::try_from((time >> INFINITESIMALS) * i128::from(finer) + (time & ((1 << INFINITESIMALS) - 1)))
                .ok()
        };
        let times: Vec<i64> = times.iter().map(|&time| ticks(time)).collect::<Option<_>>()?;
        let is_kept = |rule: &Precedence| {
            ticks(rule.gap).is_some_and(|gap| times[rule.later] - times[rule.earlier] >= gap)
        };
        precedences
            .iter()
            .all(is_kept)
            .then(|| (times.windows(2).map(|pair| pair[1] - pair[0]).collect(), finer))
    })
}

/// Moment 0 is the start, and stay `i` lasts from moment `i` to moment `i + 1`.
fn precedences(run: &SymbolicRun, exact: Exact, clocks: usize) -> Vec<Precedence> {
    // Per clock: the moment at which it was set, and its value then.
    let (mut origins, mut precedences) = (vec![(0, 0); clocks], Vec::new());
    for (entry, cuts) in run.cuts.iter().enumerate() {
        let (exit, step) = (entry + 1, run.path.steps.get(entry));
        let stay = step.map_or(&run.path.last_stay, |step| &step.stay);
        precedences.push(Precedence { earlier: entry, later: exit, gap: 0 });
        precedences.extend((!stay.can_delay).then_some(Precedence { earlier: exit, later: entry, gap: 0 }));
        let guard = step.map_or(&[][..], |step| &step.guard);
        for (now, cuts, guard) in [(entry, &cuts.entry, &[][..]), (exit, &cuts.exit, guard)] {
            origins[0] = (now, 0);
            let constraints = stay
                .invariant
                .iter()
                .chain(guard)
                .map(|atom| exact.constraint(atom))
                .chain(cuts.iter().copied());
            precedences.extend(constraints.filter_map(|Constraint { left, right, bound }| {
                let ((later, more), (earlier, less)) = (origins[left.0 as usize], origins[right.0 as usize]);
                let ticks = i128::from(more - less - bound.constant()?);
                Some(Precedence {
                    earlier,
                    later,
                    gap: (ticks << INFINITESIMALS) + i128::from(bound.is_strict()),
                })
            }));
        }
        for reset in step.iter().flat_map(|step| &step.resets) {
            let (moment, value) = origins[reset.from.index()];
            origins[reset.clock.index()] = (moment, value + exact.value(reset));
        }
    }
    precedences.sort_by_key(|rule| rule.earlier.max(rule.later));
    precedences
}
