//! A checked network of timed automata, with every template, `select` and quantifier expanded.

use std::collections::HashMap;
use std::sync::Arc;

use crate::code::{Condition, Interval, Memory, Operand, Program};
use crate::footprint::Footprint;
use crate::{Features, Loosening};

macro_rules! index_types {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            /// Its position in the list that holds it.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

index_types! {
    /// One of [`Network::clocks`].
    ClockId;
    /// One of [`Network::processes`].
    ProcessId;
    /// One of a [`Process`]'s locations.
    LocationId;
    /// One of [`Network::edges`].
    EdgeId;
}

impl ClockId {
    /// The reference clock, whose value is always 0.
    pub const ZERO: Self = Self(0);
}

/// Timed automata that run in parallel. A discrete state is a value for each of `memory.state`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Network {
    /// The name of the file that it was read from.
    pub file: String,
    /// The clocks' names, starting with the reference clock's.
    pub clocks: Vec<String>,
    /// Those that some location may stop, and on which a guard or an invariant depends, ascending.
    pub stopwatches: Vec<ClockId>,
    /// The others that some location may stop. Only a query can depend on them.
    pub observers: Vec<ClockId>,
    /// The channels, by number.
    pub channels: Vec<Channel>,
    /// The processes, in the order of the system line.
    pub processes: Vec<Process>,
    /// All processes' edges.
    pub edges: Vec<Edge>,
    /// Variables and functions.
    pub memory: Memory,
    /// No clock is ever set to more than this.
    pub largest_reset: i32,
    /// In a loosened network: what the values that updates give to clocks are multiplied by.
    pub time_unit: Option<i32>,
    /// In a loosened network in which the failure of a clock guard matters: what it was made from, and how.
    pub written: Option<(Arc<Network>, Loosening)>,
    /// For each assignment of one clock to another, the numbers that its target and its source may have.
    pub copies: Vec<(Interval, Interval)>,
    /// TChecker's synchronisations, each with its parties in the order of their updates.
    pub vectors: Vec<Vec<Party>>,
    /// The channel priority of an edge without a channel.
    pub default_priority: u32,
    /// What runs before the updates of every transition.
    pub before_update: Option<Program>,
    /// What runs after them.
    pub after_update: Option<Program>,
    /// State cells that go back to their initial values after each transition: most meta variables.
    pub transient: Vec<usize>,
    /// An assignment out of range makes its transition impossible, and is no fault.
    pub out_of_range_disables: bool,
    /// What it uses of the language.
    pub features: Features,
}

/// One process's part in a synchronisation vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Party {
    /// The process.
    pub process: ProcessId,
    /// The channel of the edges by which it can join.
    pub event: u32,
    /// The others go ahead without it if it has no such edge enabled.
    pub is_weak: bool,
}

/// A means for processes to take edges together.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Channel {
    /// Its name.
    pub name: String,
    /// Time cannot pass while a synchronisation on it is enabled.
    pub is_urgent: bool,
    /// One sender meets every process that can receive, rather than exactly one.
    pub is_broadcast: bool,
    /// A transition on a channel with a higher one goes first.
    pub priority: u32,
    /// In a component alone: a receiver needs no sender.
    pub is_sent_outside: bool,
    /// In a component alone: a sender needs no receiver, although this is no broadcast.
    pub is_heard_outside: bool,
}

/// One automaton.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Process {
    /// As a query would write it, such as `Train(2)`.
    pub name: String,
    /// The cell of a discrete state that holds its location.
    pub cell: usize,
    /// Its locations.
    pub locations: Vec<Location>,
    /// Where it may start. There is at least one.
    pub initial: Vec<LocationId>,
    /// Decides between transitions whose channels have the same priority.
    pub priority: u32,
    pub(crate) footprint: Footprint,
}

/// A place for a process to be in.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Location {
    /// Its name, or else its XML id.
    pub name: String,
    /// No process is ever here: the edges through it have been joined.
    pub is_branchpoint: bool,
    /// Whether time may pass.
    pub urgency: Urgency,
    /// What must hold while the process is here.
    pub invariant: Guard,
    /// The rates that it gives to stopwatches: each `left` clock runs at its `bound`, which must be 0 or 1.
    pub rates: Vec<ClockConstraint>,
    /// The edges that leave it.
    pub edges: Vec<EdgeId>,
    /// The line of the file that defines it.
    pub line: u32,
}

/// How a location restricts what happens next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Urgency {
    /// Not at all.
    None,
    /// Time cannot pass.
    Urgent,
    /// Time cannot pass, and the next transition must leave some committed location.
    Committed,
}

/// A move of one process.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Edge {
    /// Whose it is.
    pub process: ProcessId,
    /// Where it starts.
    pub source: LocationId,
    /// Where it ends.
    pub target: LocationId,
    /// What must hold before.
    pub guard: Guard,
    /// The number of its channel, and its part in the synchronisation.
    pub sync: Option<(Operand, Direction)>,
    /// Its assignments.
    pub update: Program,
    /// Clocks that the update sets whatever the state. It may set others too.
    pub sure_resets: Vec<ClockId>,
    /// The vectors that need looking at when it is enabled.
    pub leads: Vec<u32>,
    /// The values that its `select` chose, such as `i = 2`, or its event.
    pub selection: String,
    /// The edges of the template that it was made from: one, and one more for each branchpoint.
    pub origins: Vec<Origin>,
    /// The line of the file that defines it.
    pub line: u32,
}

/// An edge as its template has it, with a choice for its `select`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// Its position among the template's edges.
    pub edge: usize,
    /// A value for each name that it selects.
    pub selected: Vec<i32>,
}

/// An edge's part in a synchronisation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// `c!`
    Send,
    /// `c?`
    Receive,
    /// As a [`Party`].
    Join,
}

/// A guard or an invariant: a conjunction.
#[derive(Clone, Debug, Default)]
pub struct Guard {
    /// The part that concerns the discrete state alone.
    pub data: Condition,
    /// The part that concerns clocks.
    pub clocks: Vec<ClockConstraint>,
}

/// `left − right < bound`, or `≤`. So `x ≥ 3` is `0 − x ≤ −3`.
#[derive(Clone, Debug)]
pub struct ClockConstraint {
    /// The constraint applies only in the discrete states where this holds, as in `busy imply x <= 3`.
    pub when: Option<Box<Condition>>,
    /// A clock's number.
    pub left: Operand,
    /// A clock's number.
    pub right: Operand,
    /// `<` rather than `≤`.
    pub is_strict: bool,
    /// The bound.
    pub bound: Operand,
}

impl ClockConstraint {
    /// Narrows the operands' ranges, given bounds on the `state` cells' values.
    pub(crate) fn narrow(&mut self, memory: &Memory, state: &[Interval]) {
        for operand in [&mut self.left, &mut self.right, &mut self.bound] {
            operand.narrow(memory, state);
        }
    }

    /// Whether it compares two real clocks.
    pub fn is_difference(&self) -> bool {
        self.left.constant() != Some(0) && self.right.constant() != Some(0)
    }
}

impl Network {
    /// Each discrete state that the network may start in, invariants aside.
    pub fn initial_states(&self) -> Vec<Vec<i32>> {
        let mut states = vec![self.initial_state()];
        for process in self.processes.iter().filter(|process| process.initial.len() > 1) {
            let placed = |(state, location): (&Vec<i32>, &LocationId)| {
                [&state[..process.cell], &[location.0 as i32], &state[process.cell + 1..]].concat()
            };
            states = states
                .iter()
                .flat_map(|state| std::iter::repeat(state).zip(&process.initial).map(placed))
                .collect();
        }
        states
    }

    /// The first of those.
    pub fn initial_state(&self) -> Vec<i32> {
        self.memory.state.iter().map(|variable| variable.initial).collect()
    }

    /// An edge.
    #[inline]
    pub fn edge(&self, id: EdgeId) -> &Edge {
        &self.edges[id.index()]
    }

    /// Every invariant and guard.
    pub fn guards(&self) -> impl Iterator<Item = &Guard> {
        let locations = self.processes.iter().flat_map(|process| &process.locations);
        locations.map(|location| &location.invariant).chain(self.edges.iter().map(|edge| &edge.guard))
    }

    /// The processes in `lists` such as `Gate,Train(1,2)`, in the order of the system line.
    /// A template's name stands for all that are named after it. An error names one that is not there.
    pub fn processes_named(&self, lists: &[String]) -> Result<Vec<ProcessId>, String> {
        let (mut found, mut depth) = (Vec::new(), 0);
        let all = lists.join(",").replace(' ', "");
        let separates = |character| {
            depth += i32::from(character == '(') - i32::from(character == ')');
            character == ',' && depth == 0
        };
        for name in all.split(separates).filter(|_| !lists.is_empty()) {
            let is_meant =
                |process: &Process| process.name == name || process.name.split('(').next() == Some(name);
            let before = found.len();
            found.extend(
                (0..)
                    .zip(&self.processes)
                    .filter(|(_, process)| is_meant(process))
                    .map(|(id, _)| ProcessId(id)),
            );
            if found.len() == before {
                let names: Vec<_> =
                    self.processes.iter().take(20).map(|process| process.name.as_str()).collect();
                return Err(format!("there is no process `{name}`; {} has {}", self.file, names.join(", ")));
            }
        }
        found.sort();
        found.dedup();
        Ok(found)
    }

    /// The same network, in which those of its observers that are among `clocks` count as stopwatches. `None` if none is.
    pub fn observing(&self, clocks: &[Interval]) -> Option<Self> {
        let is_read = |clock: &ClockId| clocks.iter().any(|numbers| numbers.contains(clock.0 as i32));
        let mut network = self.observers.iter().any(is_read).then(|| self.clone())?;
        network.stopwatches.extend(network.observers.extract_if(.., |clock| is_read(clock)));
        network.stopwatches.sort_unstable();
        Some(network)
    }

    /// An edge whose event is in no vector with its process is taken alone. Each other one learns the
    /// vectors that it may set off: those of which it is the first strong party.
    pub(crate) fn assign_vectors(&mut self) {
        let mut led: HashMap<_, Vec<u32>> = HashMap::new();
        for (number, parties) in (0..).zip(&self.vectors) {
            let leader = parties.iter().position(|party| !party.is_weak);
            for (position, party) in parties.iter().enumerate() {
                let may_lead = leader.is_none_or(|leader| leader == position);
                led.entry((party.process, party.event)).or_default().extend(may_lead.then_some(number));
            }
        }
        for edge in &mut self.edges {
            if let Some((event, Direction::Join)) = &edge.sync {
                match led.get(&(edge.process, event.range().low as u32)) {
                    Some(vectors) => edge.leads.clone_from(vectors),
                    None => edge.sync = None,
                }
            }
        }
    }

    /// An edge in the model's words, such as `Train(2): Appr -> Cross`.
    pub fn describe(&self, id: EdgeId) -> String {
        let edge = self.edge(id);
        let process = &self.processes[edge.process.index()];
        let name = |location: LocationId| &process.locations[location.index()].name;
        let selection =
            if edge.selection.is_empty() { String::new() } else { format!(" ({})", edge.selection) };
        format!("{}: {} -> {}{selection}", process.name, name(edge.source), name(edge.target))
    }
}

impl Process {
    /// Where the process is in the discrete `state`.
    #[inline]
    pub fn location(&self, state: &[i32]) -> &Location {
        &self.locations[state[self.cell] as usize]
    }
}
