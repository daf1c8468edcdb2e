//! What a model can do with exact clocks, which a repair may not switch off.

use std::collections::BTreeSet;

use driftzone_engine::Verdict;
use driftzone_model::{Excerpt, LocationId, Network, ProcessId, Source};

use crate::checks::{Checks, Halt, OUT_OF_TIME};
use crate::edges::Edges;
use crate::goals::{Spot, goal, is_at, names, those};
use crate::report::{Harm, Kept};

pub struct Activity {
    /// Those that can be reached: the query for each, and its name.
    locations: Vec<(Excerpt, String)>,
    pub edges: Edges,
    /// It asks for a deadlock with some process in a location that has none.
    new_deadlock: Option<Excerpt>,
    pub kept: Kept,
}

impl Activity {
    /// That of `model`, which has this `network`.
    pub fn of(checks: &Checks, model: &Source, network: &Network) -> Result<Self, Halt> {
        let spots = (0..).map(ProcessId).zip(&network.processes).flat_map(|(id, process)| {
            let locations = (0..).map(LocationId).zip(&process.locations);
            locations
                .filter(|(_, location)| !location.is_branchpoint)
                .map(move |(location, _)| (id, location))
        });
        let spots: Vec<Spot> = spots.collect();
        let goals: Vec<_> = spots.iter().map(|&spot| goal(&is_at(network, spot))).collect();
        let reached: BTreeSet<Spot> = those(spots, checks.reaches(model, &goals)?).collect();

        let edges = Edges::of(checks, model, network, &reached)?;
        let (had_deadlock, new_deadlock) = deadlocks(checks, model, network, reached.clone())?;
        let location = |spot| (goal(&is_at(network, spot)), names(network, spot).join("."));
        Ok(Self {
            kept: Kept { locations: reached.len(), edges: edges.count(), had_deadlock },
            locations: reached.into_iter().map(location).collect(),
            edges,
            new_deadlock,
        })
    }

    /// A location that another `model` has lost, or a deadlock that it has gained.
    pub fn harm_to_states(&self, checks: &Checks, model: &Source) -> Result<Option<Harm>, Halt> {
        let goals = self.locations.iter().map(|(goal, _)| goal.clone());
        let goals: Vec<_> = self.new_deadlock.iter().cloned().chain(goals).collect();
        let reached = checks.reaches(model, &goals)?;
        let (deadlock, reached) = reached.split_at(goals.len() - self.locations.len());
        let lost = self.locations.iter().zip(reached).find(|(_, is_reached)| !**is_reached);
        Ok(lost
            .map(|((_, name), _)| Harm::Location(name.clone()))
            .or(deadlock.contains(&true).then_some(Harm::Deadlock)))
    }
}

/// Whether `model` has a deadlock, if that can be asked, and the query for one in the `spots` that have none.
fn deadlocks(
    checks: &Checks,
    model: &Source,
    network: &Network,
    mut spots: BTreeSet<Spot>,
) -> Result<(Option<bool>, Option<Excerpt>), Halt> {
    let (mut query, mut has_one) = (goal("deadlock"), false);
    while !spots.is_empty() {
        let outcome = checks.exactly(model, std::slice::from_ref(&query), true)?.remove(0);
        let trace = match (outcome.verdict, outcome.trace) {
            (Verdict::NotSatisfied, _) => return Ok((Some(has_one), Some(query))),
            (Verdict::Satisfied, trace) => trace.ok_or_else(|| Halt::Unknown(OUT_OF_TIME.to_owned()))?,
            _ => return Ok((None, None)),
        };
        let (run, before) = (trace.unfold(network).map_err(Halt::Error)?, spots.len());
        let end = run.last().map_or(&trace.start, |snapshot| &snapshot.state);
        spots.retain(|(process, location)| end[network.processes[process.index()].cell] != location.0 as i32);
        if spots.len() == before {
            return Err(Halt::Unknown("a run to a deadlock ends elsewhere".to_owned()));
        }
        let labels: Vec<_> = spots.iter().map(|&spot| is_at(network, spot)).collect();
        let groups: Vec<_> = labels.chunks(64).map(|group| format!("({})", group.join(" || "))).collect();
        (query, has_one) = (goal(&format!("({}) && deadlock", groups.join(" || "))), true);
    }
    Ok((Some(true), None))
}
