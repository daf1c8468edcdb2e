//! The earliest times of some moments, given that each comes at least so long after some others.
//!
//! The moments are taken in order, so that all before the latest one always have a solution. A new demand may push
//! earlier moments on, the furthest pushed first, and then none is pushed twice (Cotton and Maler, "Fast and Flexible
//! Difference Constraint Propagation for DPLL(T)"). If that comes back to the latest moment, there is no solution.

use std::collections::BinaryHeap;

use driftzone_alarm::checkpoint;

/// The time of `later` is at least that of `earlier` plus `gap`.
#[derive(Clone, Copy)]
pub struct Precedence {
    pub earlier: usize,
    pub later: usize,
    pub gap: i128,
}

/// Precedences that contradict each other, by position.
pub type Conflict = Vec<usize>;

/// The `precedences` are sorted by the higher of their two moments, and tie each moment to the one before it.
pub fn earliest(precedences: &[Precedence]) -> Result<Vec<i128>, Conflict> {
    const NONE: usize = usize::MAX;
    let newest = |rule: &Precedence| rule.earlier.max(rule.later);
    let moments = precedences.last().map_or(1, |rule| newest(rule) + 1);
    // Each moment has a list of the precedences that start at it, and the one that pushed it last.
    let (mut times, mut first, mut cause) = (vec![0; moments], vec![NONE; moments], vec![NONE; moments]);
    let (mut next, mut pushes) = (Vec::with_capacity(precedences.len()), BinaryHeap::new());
    for rules in precedences.chunk_by(|a, b| newest(a) == newest(b)) {
        checkpoint();
        let now = newest(&rules[0]);
        for rule in rules {
            next.push(std::mem::replace(&mut first[rule.earlier], next.len()));
            if rule.earlier < now {
                times[now] = (times[rule.earlier] + rule.gap).max(times[now]);
            }
        }
        let mut pushed = Some(now);
        while let Some(moment) = pushed {
            let listed = |position: usize| Some(position).filter(|&position| position != NONE);
            for position in std::iter::successors(listed(first[moment]), |&position| listed(next[position])) {
                let due = times[moment] + precedences[position].gap;
                let push = due - times[precedences[position].later];
                pushes.extend((push > 0).then_some((push, due, position)));
            }
            let is_needed =
                |&(_, due, position): &(i128, i128, usize)| due > times[precedences[position].later];
            let Some((_, due, position)) = std::iter::from_fn(|| pushes.pop()).find(is_needed) else { break };
            let later = precedences[position].later;
            if later == now {
                let before =
                    |&position: &usize| Some(precedences[position].earlier).filter(|&moment| moment != now);
                return Err(std::iter::successors(Some(position), |position| Some(cause[before(position)?]))
                    .collect());
            }
            (times[later], cause[later], pushed) = (due, position, Some(later));
        }
    }
    Ok(times)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_the_longest_paths_or_a_cycle_that_gains() {
        let (rng, mut conflicts) = (&mut fastrand::Rng::with_seed(1), 0);
        for _ in 0..2000 {
            let mut rules = Vec::new();
            for now in 1..8 {
                rules.push(Precedence { earlier: now - 1, later: now, gap: 0 });
                rules.push(Precedence { earlier: rng.usize(..now), later: now, gap: rng.i128(0..4) });
                rules.push(Precedence { earlier: now, later: rng.usize(..=now), gap: -rng.i128(0..12) });
            }
            let mut expected = vec![0; 8];
            for rule in rules.iter().cycle().take(9 * rules.len()) {
                expected[rule.later] = expected[rule.later].max(expected[rule.earlier] + rule.gap);
            }
            let Err(cycle) = earliest(&rules).map(|times| assert_eq!(times, expected)) else { continue };
            let following = cycle.iter().cycle().skip(1);
            assert!(cycle.iter().zip(following).all(|(&a, &b)| rules[a].earlier == rules[b].later));
            assert!(cycle.iter().map(|&position| rules[position].gap).sum::<i128>() > 0);
            conflicts += 1;
        }
        assert!((200..1800).contains(&conflicts), "{conflicts}");
    }
}
