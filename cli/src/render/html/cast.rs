//! The processes, variables and clocks that matter to a run.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use driftzone_engine::{Place, Snapshot};
use driftzone_model::{EdgeId, Network};

use super::section::Section;
use super::words::name;
use crate::render::story::Story;

const MOST_LIFELINES: usize = 12;
/// A process that never moves gets none of the others.
const FEW_LIFELINES: usize = 6;
const FEW_NAMED: usize = 2;
/// Finding where a bound is written takes a pass over the model.
const MOST_CULPRITS: usize = 32;

/// Something that a state has a value for, by its process, cell or clock.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Location(usize),
    Variable(usize),
    Clock(usize),
}

pub struct Cast {
    /// The edges of the run, each with the last snapshot that it leads to.
    pub edges: BTreeMap<EdgeId, usize>,
    /// The same for each process, or 0 if it never moves.
    pub last_moves: Vec<usize>,
    /// Where the bounds that give way are written.
    pub strained: Vec<Place>,
    /// All processes, the most telling first.
    pub ranked: Vec<usize>,
    /// The first of those, in the order of the system line.
    pub lifelines: Vec<usize>,
    /// The cells of all variables, the last to change first.
    pub variables: Vec<usize>,
    /// What the query reads, the most telling first.
    pub read: Vec<Value>,
}

impl Cast {
    pub fn new(section: &Section, story: &Story) -> Self {
        let (network, processes) = (story.network, &story.network.processes);
        let (mut edges, mut last_moves) = (BTreeMap::new(), vec![0; processes.len()]);
        for (index, now) in story.snapshots.iter().enumerate() {
            for &edge in &now.edges {
                edges.insert(edge, index);
                last_moves[network.edge(edge).process.index()] = index;
            }
        }
        let culprits = section.culprits().iter().take(MOST_CULPRITS);
        let strained: Vec<_> = culprits.flat_map(|culprit| culprit.places(network)).collect();
        let mentions = section.answer.map(|answer| answer.query.mentions(network)).unwrap_or_default();
        let is_read = |cell: &usize| mentions.cells.binary_search(cell).is_ok();
        let members = story.component.iter().flat_map(|component| &component.network.processes);
        let members: HashSet<_> = members.map(|process| process.cell).collect();
        let is_named =
            |process: usize| is_read(&processes[process].cell) || members.contains(&processes[process].cell);
        // A quantifier names them all, and so singles none out.
        let names_few = (0..processes.len()).filter(|&process| is_named(process)).count() <= FEW_NAMED;
        let is_meant = |process| names_few && is_named(process);
        let is_blamed = |process| strained.iter().any(|&place| owner(network, place) == Some(process));
        let has_moved = |process: usize| last_moves[process] > 0;

        let mut ranked: Vec<_> = (0..processes.len()).collect();
        ranked.sort_by_cached_key(|&process| {
            let is_last = last_moves[process] + 1 == story.snapshots.len();
            Reverse((
                is_meant(process),
                is_last || is_blamed(process),
                last_moves[process],
                is_named(process),
            ))
        });
        let deserves = |&(rank, process): &(usize, usize)| {
            has_moved(process)
                || is_blamed(process)
                || rank < FEW_LIFELINES && (is_named(process) || edges.is_empty())
        };
        let deserving = ranked.iter().copied().enumerate().take(MOST_LIFELINES).filter(deserves);
        let mut lifelines: Vec<_> = deserving.map(|(_, process)| process).collect();
        lifelines.sort_unstable();

        let variables = variables(story);
        let is_told =
            |&process: &usize| is_read(&processes[process].cell) && (names_few || has_moved(process));
        let mut locations = ranked.iter().copied().filter(is_told).map(Value::Location);
        let mut read: Vec<_> = locations.by_ref().take(FEW_NAMED).collect();
        read.extend(variables.iter().copied().filter(is_read).map(Value::Variable));
        read.extend(mentions.clocks.iter().map(|clock| Value::Clock(clock.index())).chain(locations));
        Self { edges, last_moves, strained, ranked, lifelines, variables, read }
    }
}

impl Value {
    pub fn name(self, Story { network, .. }: &Story) -> String {
        name(match self {
            Self::Location(process) => &network.processes[process].name,
            Self::Variable(cell) => &network.memory.state[cell].name,
            Self::Clock(clock) => &network.clocks[clock],
        })
    }

    /// A location's number, an integer, or ticks.
    pub fn at(self, story: &Story, now: &Snapshot) -> i64 {
        match self {
            Self::Location(process) => now.state[story.network.processes[process].cell].into(),
            Self::Variable(cell) => now.state[cell].into(),
            Self::Clock(clock) => now.clocks[clock],
        }
    }

    pub fn shown(self, story: &Story, now: &Snapshot) -> String {
        match self {
            Self::Location(process) => name(&story.network.processes[process].location(&now.state).name),
            Self::Variable(cell) => now.state[cell].to_string(),
            Self::Clock(clock) => story.number(now.clocks[clock]),
        }
    }
}

fn owner(network: &Network, place: Place) -> Option<usize> {
    match place {
        Place::Guard(edge) | Place::Failure(edge) => Some(network.edge(edge).process.index()),
        Place::Invariant(process, _) => Some(process.index()),
        _ => None,
    }
}

fn variables(Story { snapshots, is_variable, .. }: &Story) -> Vec<usize> {
    let mut cells: Vec<_> = (0..is_variable.len()).filter(|&cell| is_variable[cell]).collect();
    cells.sort_by_cached_key(|&cell| {
        Reverse(snapshots.windows(2).rposition(|pair| pair[0].state[cell] != pair[1].state[cell]))
    });
    cells
}
