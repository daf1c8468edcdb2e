//! What a model can do with exact clocks, which a repair may not switch off.

use std::collections::{BTreeMap, BTreeSet};

use driftzone_engine::Verdict;
use driftzone_model::{EdgeId, Excerpt, LocationId, Network, ProcessId, Site, Source};

use crate::checks::{Checks, Halt, OUT_OF_TIME};
use crate::report::{Harm, Kept};

type Spot = (ProcessId, LocationId);
/// A template's name, and the position of one of its edges.
type Key = (String, usize);

pub struct Activity {
    /// Those that can be reached, by name.
    locations: Vec<String>,
    /// All that can be taken.
    taken: BTreeSet<Key>,
    /// Those of them of which no location shows as much.
    edges: Vec<WrittenEdge>,
    /// It asks for a deadlock with some process in a location that has none.
    new_deadlock: Option<Excerpt>,
    pub kept: Kept,
}

/// An edge of a template.
pub struct WrittenEdge {
    key: Key,
    description: String,
    /// Where its instances start.
    sources: BTreeSet<Spot>,
}

impl Activity {
    /// That of `model`, whose `network` has processes of these `templates`.
    pub fn of(
        checks: &Checks,
        model: &Source,
        network: &Network,
        templates: &[String],
    ) -> Result<Self, Halt> {
        let spots = (0..).map(ProcessId).zip(&network.processes).flat_map(|(id, process)| {
            let locations = (0..).map(LocationId).zip(&process.locations);
            locations
                .filter(|(_, location)| !location.is_branchpoint)
                .map(move |(location, _)| (id, location))
        });
        let spots: Vec<Spot> = spots.collect();
        let goals: Vec<_> = spots.iter().map(|&spot| goal(&label(&name(network, spot)))).collect();
        let reached: BTreeSet<Spot> = those(spots, checks.reaches(model, &goals)?).collect();

        let (mut taken, doubtful) = written_edges(network, templates, &reached);
        let is_taken = checks.each(&doubtful, |edge| edge.is_taken(checks, model));
        let edges: Vec<_> = those(doubtful, is_taken.into_iter().collect::<Result<_, _>>()?).collect();
        taken.extend(edges.iter().map(|edge| edge.key.clone()));
        let (had_deadlock, new_deadlock) = deadlocks(checks, model, network, reached.clone())?;
        Ok(Self {
            kept: Kept { locations: reached.len(), edges: taken.len(), had_deadlock },
            locations: reached.into_iter().map(|spot| name(network, spot)).collect(),
            taken,
            edges,
            new_deadlock,
        })
    }

    /// Whether `site` is the guard of an edge that is never taken.
    pub fn is_idle(&self, site: Site, templates: &[String]) -> bool {
        site.edge.is_some_and(|edge| !self.taken.contains(&(templates[site.process.index()].clone(), edge)))
    }

    /// A location that another `model` has lost, or a deadlock that it has gained.
    pub fn harm_to_states(&self, checks: &Checks, model: &Source) -> Result<Option<Harm>, Halt> {
        let goals = self.locations.iter().map(|name| goal(&label(name)));
        let goals: Vec<_> = self.new_deadlock.iter().cloned().chain(goals).collect();
        let reached = checks.reaches(model, &goals)?;
        let (deadlock, reached) = reached.split_at(goals.len() - self.locations.len());
        let lost = self.locations.iter().zip(reached).find(|(_, is_reached)| !**is_reached);
        Ok(lost
            .map(|(name, _)| Harm::Location(name.clone()))
            .or(deadlock.contains(&true).then_some(Harm::Deadlock)))
    }

    /// The edges that leave a location with one of these `sites`, which are the likeliest to be lost, and the others.
    pub fn edges_by_nearness(&self, sites: &[Site]) -> (Vec<&WrittenEdge>, Vec<&WrittenEdge>) {
        let is_near = |edge: &&WrittenEdge| {
            sites.iter().any(|site| edge.sources.contains(&(site.process, site.location)))
        };
        self.edges.iter().partition(is_near)
    }
}

impl WrittenEdge {
    /// The first of the `edges` that `model` cannot take.
    pub fn first_lost(edges: &[&Self], checks: &Checks, model: &Source) -> Result<Option<Harm>, Halt> {
        for edge in edges {
            if !edge.is_taken(checks, model)? {
                return Ok(Some(Harm::Edge(edge.description.clone())));
            }
        }
        Ok(None)
    }

    /// Each has a check to itself, for its query adds a flag to the state.
    fn is_taken(&self, checks: &Checks, model: &Source) -> Result<bool, Halt> {
        let (template, position) = &self.key;
        Ok(checks.reaches(model, &[goal(&label(&format!("{template}#{}", position + 1)))])? == [true])
    }
}

/// Of the edges between `reached` locations: those that are the only way into one, and the others.
fn written_edges(
    network: &Network,
    templates: &[String],
    reached: &BTreeSet<Spot>,
) -> (BTreeSet<Key>, Vec<WrittenEdge>) {
    let (mut edges, mut ways_in) = (BTreeMap::new(), BTreeMap::<_, BTreeSet<_>>::new());
    for (id, edge) in (0..).map(EdgeId).zip(&network.edges) {
        let [source, target] = [edge.source, edge.target].map(|location| (edge.process, location));
        let template = &templates[edge.process.index()];
        for origin in edge.origins.iter().filter(|_| reached.contains(&source) && reached.contains(&target)) {
            let written = edges.entry((template, origin.edge)).or_insert_with(|| WrittenEdge {
                key: (template.clone(), origin.edge),
                description: format!("{}, line {}", network.describe(id), edge.line),
                sources: BTreeSet::new(),
            });
            written.sources.insert(source);
            if source != target && !network.processes[edge.process.index()].initial.contains(&edge.target) {
                ways_in.entry(target).or_default().insert((template, origin.edge));
            }
        }
    }
    let only_ways = ways_in.values().filter(|ways| ways.len() == 1).flatten();
    (only_ways.filter_map(|way| Some(edges.remove(way)?.key)).collect(), edges.into_values().collect())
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
        let labels: Vec<_> = spots.iter().map(|&spot| label(&name(network, spot))).collect();
        let groups: Vec<_> = labels.chunks(64).map(|group| format!("({})", group.join(" || "))).collect();
        (query, has_one) = (goal(&format!("({}) && deadlock", groups.join(" || "))), true);
    }
    Ok((Some(true), None))
}

fn those<T>(items: Vec<T>, are_chosen: Vec<bool>) -> impl Iterator<Item = T> {
    items.into_iter().zip(are_chosen).filter_map(|(item, is_chosen)| is_chosen.then_some(item))
}

fn name(network: &Network, (process, location): Spot) -> String {
    let process = &network.processes[process.index()];
    format!("{}.{}", process.name, process.locations[location.index()].name)
}

fn label(name: &str) -> String {
    format!("label(\"{name}\")")
}

fn goal(predicate: &str) -> Excerpt {
    Source::new("a query of the repair", format!("E<> {predicate}")).into()
}
