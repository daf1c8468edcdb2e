//! Leaves out of a witness what does not matter to its claim.
//!
//! Some steps are dropped, and the others are taken again by their edges, but for those that have become impossible. So
//! one step takes along what depends on it. What is left counts only if it is confirmed as the whole witness was. Steps
//! are dropped in groups, as in delta debugging: all groups at once, then halves, down to single ones.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::real_witness::RealWitness;
use super::replay::{ConvexTail, Replay, Witness};
use super::route::{Route, Visit, cycles};
use crate::drift::can_repeat;
use crate::semantics::{ClockFormula, Error, Problem, RunError, Stepper};

/// How many cells and bounds may be gone through, which takes a second or two. No clock is asked, so that the result
/// is the same on any machine.
const MOST_WORK: usize = 1 << 28;
/// What a step costs in that measure, without its cells and bounds.
const BARE_STEP: usize = 400;
/// The fixpoints of a cycle cost about so many rounds.
const FIXPOINT_ROUNDS: usize = 8;

/// What a witness shows, beside its claim. That must not change.
#[derive(PartialEq)]
struct Shown {
    fault: Option<RunError>,
    needs_closed_bounds: bool,
}

struct Shortener<'a> {
    problem: &'a Problem,
    original: Witness,
    shown: Shown,
    route: Route,
    work: usize,
}

/// Replaces `witness` with ever shorter ones of the same claim, so it may be called off at any time.
pub fn shorten(problem: &Problem, witness: &mut Witness) -> Result<(), Error> {
    let Some(shown) = shown(problem, witness)? else { return Ok(()) };
    let route = Route::of(problem, witness)?;
    let mut shortener = Shortener { problem, original: witness.clone(), shown, route, work: 0 };
    loop {
        let before = shortener.route.visits.len();
        for groups in [
            Shortener::repeated_cycles,
            Shortener::detours,
            Shortener::processes,
            Shortener::cycles,
            Shortener::steps,
        ] {
            let groups = groups(&shortener);
            let sizes =
                std::iter::successors(Some(groups.len()), |size| (*size > 1).then(|| size.div_ceil(2)));
            for dropped in sizes.flat_map(|size| groups.rchunks(size.max(1))) {
                if shortener.work > MOST_WORK {
                    return Ok(());
                }
                if let Some(shorter) = shortener.without(&dropped.concat()) {
                    *witness = shorter;
                }
            }
        }
        if shortener.route.visits.len() == before {
            return Ok(());
        }
    }
}

/// Each of the groups has the first positions of some steps.
impl Shortener<'_> {
    /// The cycles of legs that another follows at the same discrete state. A search finds those one by one, but the last
    /// can mostly do for all.
    fn repeated_cycles(&self) -> Vec<Vec<usize>> {
        let is_repeated =
            self.original.legs.windows(2).map(|pair| pair[0].stable.state == pair[1].stable.state);
        let repeated = cycles(&self.original).zip(is_repeated).filter(|(_, is_repeated)| *is_repeated);
        vec![repeated.flat_map(|(cycle, _)| cycle).collect()]
    }

    /// Stretches that lead back to the same discrete state, and have no shorter one within them.
    fn detours(&self) -> Vec<Vec<usize>> {
        let (Route { visits, path }, mut seen, mut groups) = (&self.route, HashMap::new(), Vec::new());
        for end in 0..=visits.len() {
            let state = path.stay_at(end).0;
            if let Some(start) = seen.insert(state, end) {
                groups.push(visits[start..end].iter().map(|visit| visit.position).collect());
                seen = HashMap::from([(state, end)]);
            }
        }
        groups
    }

    /// The steps that one process takes alone, or as the sender.
    fn processes(&self) -> Vec<Vec<usize>> {
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for Visit { position, edges, .. } in &self.route.visits {
            let process = edges.first().map(|&edge| self.problem.network.edge(edge).process);
            groups.entry(process).or_default().push(*position);
        }
        groups.into_values().collect()
    }

    /// The cycle of each leg.
    fn cycles(&self) -> Vec<Vec<usize>> {
        cycles(&self.original).map(Vec::from_iter).collect()
    }

    fn steps(&self) -> Vec<Vec<usize>> {
        self.route.visits.iter().map(|visit| vec![visit.position]).collect()
    }
}

impl Shortener<'_> {
    /// The witness without the steps at these `positions`, if that is shorter and confirmed. It goes on from there.
    fn without(&mut self, positions: &[usize]) -> Option<Witness> {
        let (problem, all) = (self.problem, &self.route.visits);
        let mut is_kept = vec![true; all.len()];
        for index in
            positions.iter().flat_map(|position| all.binary_search_by_key(position, |visit| visit.position))
        {
            // The search's own steps open windows and lead through them, which no replay could miss.
            is_kept[index] = all[index].edges.is_empty();
        }
        self.work += all.len();
        let kept =
            is_kept.contains(&false).then(|| all.iter().zip(&is_kept).filter(|(_, is_kept)| **is_kept))?;
        self.work += all.len() * (BARE_STEP + self.original.start.len());
        let route = Route::along(problem, &self.original.start, kept.map(|(visit, _)| visit)).ok()??;
        let witness = route.witness(&self.original).filter(|_| !self.misses_the_goal(&route.path.last))?;
        let steps =
            route.visits.len() + FIXPOINT_ROUNDS * cycles(&witness).map(|cycle| cycle.len()).sum::<usize>();
        self.work += steps * (BARE_STEP + problem.network.clocks.len().pow(2));
        self.confirms(&witness).is_ok_and(|is_confirmed| is_confirmed).then(|| {
            self.route = route;
            witness
        })
    }

    /// Whatever the clocks are. That is much cheaper to tell than the rest.
    fn misses_the_goal(&self, last: &[i32]) -> bool {
        let problem = self.problem;
        let ends_in_it = problem.avoid.is_none() && self.shown.fault.is_none();
        ends_in_it && Stepper::of(problem).formula(&problem.goal, last) == Ok(ClockFormula::Constant(false))
    }

    fn confirms(&self, witness: &Witness) -> Result<bool, Error> {
        let loops = |start| loops_for_ever(self.problem, witness, start);
        Ok(shown(self.problem, witness)?.as_ref() == Some(&self.shown)
            && witness.claim.loop_start().map_or(Ok(true), loops)?)
    }
}

/// `None` if its replay fails.
fn shown(problem: &Problem, witness: &Witness) -> Result<Option<Shown>, Error> {
    if witness.scale.is_drift() {
        let real = RealWitness::new(problem, witness)?;
        return Ok(real.map(|real| Shown { fault: real.fault().cloned(), needs_closed_bounds: false }));
    }
    let fault = match witness.replay(problem)? {
        Replay::Infeasible => return Ok(None),
        Replay::Fault(fault) => Some(fault),
        Replay::Goal => None,
    };
    let closes_some = witness.scale.is_closed && problem.network.features.strict_bounds;
    Ok(Some(Shown {
        fault,
        needs_closed_bounds: closes_some && witness.replay_as_written(problem)? == Replay::Infeasible,
    }))
}

/// A replay goes round a loop only once, and leaves the rest to the search that closed it. Without that search it takes
/// a fixpoint, which is exact only if the loop asks nothing of the clocks but its guards and invariants.
fn loops_for_ever(problem: &Problem, witness: &Witness, start: usize) -> Result<bool, Error> {
    let is_timed =
        problem.avoid.iter().any(|avoid| avoid.mentions_deadlock() || !avoid.clock_constraints().is_empty());
    let tail = witness.convex_tail(problem)?.filter(|_| !is_timed && !problem.has_stopwatches());
    Ok(tail.is_some_and(|ConvexTail { exact, entered, steps }| {
        let (way_in, round) = steps[..steps.len() - 1].split_at(start);
        round.iter().all(|step| step.condition == ClockFormula::Constant(true))
            && exact.post(entered, way_in).is_some_and(|zone| can_repeat(exact, round, &zone))
    }))
}
