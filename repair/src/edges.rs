//! The edges that a model can take with exact clocks, for each process and each choice of a `select`.

use std::collections::{BTreeMap, BTreeSet};

use driftzone_model::{Edge, EdgeId, Network, Origin, ProcessId, Site, Source};

use crate::checks::{Checks, Halt};
use crate::goals::{Spot, goal, has_taken, those};
use crate::report::Harm;

/// Each choice takes a check of its own, so those of a larger `select` count as one.
const MOST_CHOICES: usize = 32;

/// A process, the position of an edge in its template, and the values that are selected unless any will do.
type Key = (ProcessId, usize, Vec<i32>);

pub struct Edges {
    /// All that can be taken.
    taken: BTreeSet<Key>,
    /// Those of them of which no location shows as much.
    watched: Vec<WrittenEdge>,
    /// The network's edges that are part of them and have time to be taken in.
    timely: Vec<(EdgeId, Harm)>,
}

pub struct WrittenEdge {
    query: String,
    loss: Harm,
    /// Several if it leaves a branchpoint.
    sources: BTreeSet<Spot>,
}

impl Edges {
    /// Those of `model`, which has this `network` and these `reached` locations.
    pub fn of(
        checks: &Checks,
        model: &Source,
        network: &Network,
        reached: &BTreeSet<Spot>,
    ) -> Result<Self, Halt> {
        let parts = parts(network, reached);
        let mut taken = only_ways_in(network, &parts);
        let written = |(key, parts): (&Key, &Vec<EdgeId>)| {
            let edge = WrittenEdge {
                query: has_taken(&network.processes[key.0.index()].name, key.1, &key.2),
                loss: loss(network, parts[0]),
                sources: parts.iter().map(|&part| (key.0, network.edge(part).source)).collect(),
            };
            (!taken.contains(key)).then(|| (key.clone(), edge))
        };
        let doubtful = Vec::from_iter(parts.iter().filter_map(written));
        let is_taken = checks.each(&doubtful, |(_, edge)| edge.is_taken(checks, model));
        let (keys, watched): (Vec<_>, _) =
            those(doubtful, is_taken.into_iter().collect::<Result<_, _>>()?).unzip();
        taken.extend(keys);
        let timely =
            taken.iter().flat_map(|key| &parts[key]).filter(|&&id| has_time(network, network.edge(id)));
        Ok(Self { timely: timely.map(|&id| (id, loss(network, id))).collect(), taken, watched })
    }

    pub fn count(&self) -> usize {
        self.taken.len()
    }

    /// Tells whether a site is the guard of an edge that no instance of its template takes.
    pub fn idleness<'a>(&self, templates: &'a [String]) -> impl Fn(Site) -> bool + use<'a> {
        let taken = BTreeSet::from_iter(self.taken.iter().map(|key| (&templates[key.0.index()], key.1)));
        move |site| site.edge.is_some_and(|edge| !taken.contains(&(&templates[site.process.index()], edge)))
    }

    /// One whose bounds leave it no time in a `changed` network. That needs no check, so it covers every choice.
    pub fn first_closed(&self, changed: &Network) -> Option<Harm> {
        let is_closed =
            |id: &EdgeId| changed.edges.get(id.index()).is_none_or(|edge| !has_time(changed, edge));
        self.timely.iter().find(|(id, _)| is_closed(id)).map(|(_, loss)| loss.clone())
    }

    /// Those that leave one of these `spots`, which are the likeliest to be lost if its bounds change, and the others.
    pub fn by_nearness(&self, spots: &BTreeSet<Spot>) -> (Vec<&WrittenEdge>, Vec<&WrittenEdge>) {
        self.watched.iter().partition(|edge| !edge.sources.is_disjoint(spots))
    }
}

impl WrittenEdge {
    /// The first of the `edges` that `model` cannot take.
    pub fn first_lost(edges: &[&Self], checks: &Checks, model: &Source) -> Result<Option<Harm>, Halt> {
        for edge in edges {
            if !edge.is_taken(checks, model)? {
                return Ok(Some(edge.loss.clone()));
            }
        }
        Ok(None)
    }

    /// Each has a check to itself, for its query adds a flag to the state.
    fn is_taken(&self, checks: &Checks, model: &Source) -> Result<bool, Halt> {
        Ok(checks.reaches(model, &[goal(&self.query)])? == [true])
    }
}

/// The network's edges between `reached` locations, by what they are part of.
fn parts(network: &Network, reached: &BTreeSet<Spot>) -> BTreeMap<Key, Vec<EdgeId>> {
    let mut choices = BTreeMap::<_, BTreeMap<_, Vec<_>>>::new();
    for (id, edge) in (0..).map(EdgeId).zip(&network.edges) {
        if [edge.source, edge.target].iter().all(|&location| reached.contains(&(edge.process, location))) {
            for Origin { edge: position, selected, .. } in &edge.origins {
                choices.entry((edge.process, *position)).or_default().entry(selected).or_default().push(id);
            }
        }
    }
    let mut parts = BTreeMap::<_, Vec<_>>::new();
    for ((process, position), choices) in choices {
        let are_few = choices.len() <= MOST_CHOICES;
        for (selected, ids) in choices {
            let selected = if are_few { selected.clone() } else { Vec::new() };
            parts.entry((process, position, selected)).or_default().extend(ids);
        }
    }
    parts
}

/// Those that are taken as long as some location is reached.
fn only_ways_in(network: &Network, parts: &BTreeMap<Key, Vec<EdgeId>>) -> BTreeSet<Key> {
    let mut ways_in = BTreeMap::<_, BTreeSet<_>>::new();
    for (key, parts) in parts {
        for &Edge { process, source, target, .. } in parts.iter().map(|&id| network.edge(id)) {
            if source != target && !network.processes[process.index()].initial.contains(&target) {
                ways_in.entry((process, target)).or_default().insert(key);
            }
        }
    }
    ways_in.into_values().filter(|ways| ways.len() == 1).flatten().cloned().collect()
}

/// Whether no two constant bounds of the `edge`'s guard and its source's invariant contradict each other.
fn has_time(network: &Network, edge: &Edge) -> bool {
    let invariant = &network.processes[edge.process.index()].locations[edge.source.index()].invariant;
    let mut tightest = BTreeMap::new();
    for constraint in edge.guard.clocks.iter().chain(&invariant.clocks).filter(|bound| bound.when.is_none()) {
        let operands = [&constraint.left, &constraint.right, &constraint.bound];
        if let [Some(left), Some(right), Some(value)] = operands.map(|operand| operand.constant()) {
            let bound = (i64::from(value), !constraint.is_strict);
            tightest.entry((left, right)).and_modify(|other| *other = bound.min(*other)).or_insert(bound);
        }
    }
    tightest.iter().all(|(&(left, right), &(value, is_weak))| {
        let opposite = tightest.get(&(right, left));
        opposite.is_none_or(|&(other, is_other_weak)| (value + other, is_weak && is_other_weak) >= (0, true))
    })
}

fn loss(network: &Network, id: EdgeId) -> Harm {
    Harm::Edge(format!("{}, line {}", network.describe(id), network.edge(id).line))
}
