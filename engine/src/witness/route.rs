//! A witness as steps that are known by their edges. Unlike choices, those keep their meaning when others are left out.

use std::ops::Range;

use driftzone_alarm::checkpoint;
use driftzone_model::EdgeId;

use super::replay::Witness;
use super::symbolic_run::Claim;
use crate::drift::Leg;
use crate::semantics::{Choices, Error, Path, Problem, Seed, Stepper};

/// One step of the witness.
pub struct Visit {
    /// Where it was at first.
    pub position: usize,
    choice: u32,
    /// None for a step of the search's own.
    pub edges: Vec<EdgeId>,
    /// How many choices before it have the same edges.
    rank: usize,
}

/// Steps that can be taken one after the other, clocks aside.
pub struct Route {
    pub visits: Vec<Visit>,
    pub path: Path,
}

impl Route {
    pub fn of(problem: &Problem, witness: &Witness) -> Result<Self, Error> {
        let taken = witness.without_legs().tail;
        let (path, mut choices) = (Path::new(problem, &witness.start, &taken)?, Choices::default());
        let (mut stepper, mut visits) = (Stepper::of(problem), Vec::new());
        for (position, (step, &choice)) in path.steps.iter().zip(&taken).enumerate() {
            stepper.list(&step.source, &mut choices)?;
            let edges = choices.edges(choice as usize);
            let rank = (0..choice as usize).filter(|&other| choices.edges(other) == edges).count();
            visits.push(Visit { position, choice, edges: edges.to_vec(), rank });
        }
        Ok(Self { visits, path })
    }

    /// By those of the `wanted` steps whose first edge can still be taken, up to any fault. `None` if the data rule a target out.
    pub fn along<'a>(
        problem: &Problem,
        start: &[i32],
        wanted: impl Iterator<Item = &'a Visit>,
    ) -> Result<Option<Self>, Error> {
        let (mut stepper, mut choices) = (Stepper::of(problem), Choices::default());
        let mut route = Self { visits: Vec::new(), path: Path::new(problem, start, &[])? };
        for visit in wanted {
            if route.path.fault.is_some() {
                break;
            }
            checkpoint();
            stepper.list(&route.path.last, &mut choices)?;
            let same = || (0..choices.len()).filter(|&choice| choices.edges(choice) == visit.edges);
            let mut alike =
                (0..choices.len()).filter(|&choice| choices.edges(choice).first() == visit.edges.first());
            match same().take(visit.rank + 1).last().or_else(|| alike.next()) {
                Some(choice)
                    if route.path.take(&mut stepper, &choices, choice) || route.path.fault.is_some() =>
                {
                    let edges = choices.edges(choice).to_vec();
                    route.visits.push(Visit { choice: choice as u32, edges, ..*visit });
                }
                None if !visit.edges.is_empty() => {}
                _ => return Ok(None),
            }
        }
        Ok(Some(route))
    }

    /// With what is left of the cycles and the claim of the `original`. `None` if one of those is no cycle any more.
    pub fn witness(&self, original: &Witness) -> Option<Witness> {
        let index = |position| self.visits.partition_point(|visit| visit.position < position);
        let choices = |range: Range<usize>| self.visits[range].iter().map(|visit| visit.choice).collect();
        let cycle =
            |from, to| (from < to && self.path.stay_at(from).0 == self.path.stay_at(to).0).then(|| to - from);
        let (mut legs, mut done, end) = (Vec::new(), 0, self.visits.len());
        for (from, to) in cycles(original)
            .map(|cycle| (index(cycle.start), index(cycle.end)))
            .filter(|(from, to)| from < to)
        {
            // It claims every valuation, and so gets all that the replay can prove.
            let stable = Seed { state: self.path.stay_at(to).0.to_vec(), zone: Vec::new() };
            legs.push(Leg { choices: choices(done..to), cycle_length: cycle(from, to)?, stable });
            done = to;
        }
        let claim = match original.claim {
            Claim::Loop(length) => Claim::Loop(cycle(index(original.len() - length), end)?),
            Claim::Avoid { trigger, loop_start } => {
                let loop_start = loop_start.map(index);
                loop_start.map_or(Some(0), |from| cycle(from, end))?;
                Claim::Avoid { trigger: trigger.map(index), loop_start }
            }
            claim => claim,
        };
        Some(Witness { start: original.start.clone(), legs, tail: choices(done..end), claim, ..*original })
    }
}

/// The positions of each leg's cycle.
pub fn cycles(witness: &Witness) -> impl Iterator<Item = Range<usize>> {
    witness.legs.iter().scan(0, |end, leg| {
        *end += leg.choices.len();
        Some(*end - leg.cycle_length..*end)
    })
}
