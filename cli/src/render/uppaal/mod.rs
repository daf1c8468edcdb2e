//! What UPPAAL's `verifyta` writes, for the programs that read it.

mod intermediate;
mod text;
pub mod verdicts;
mod xml;
mod xtr;

use driftzone_engine::{Options, Trace};
use driftzone_model::{Direction, EdgeId, ListedEdge, Listing, LocationId, Network, Variable};
pub use intermediate::Intermediate;
pub use text::{ConcreteText, SymbolicText};
pub use xml::Xml;
pub use xtr::Xtr;

/// The name of the reference clock.
const ZERO: &str = "t(0)";

/// A network, with its templates' own words.
#[derive(Clone, Copy)]
pub struct System<'a> {
    pub network: &'a Network,
    pub listings: &'a [Listing],
}

impl<'a> System<'a> {
    /// The clocks' names, in the order of a zone. A continuous quantity that is left out has none.
    fn clocks(self) -> impl Iterator<Item = &'a str> {
        std::iter::once(ZERO)
            .chain(self.network.clocks[1..].iter().map(String::as_str).filter(|name| !name.is_empty()))
    }

    /// An XML id can be any text, but here it has to be one word.
    fn location(self, process: usize, location: LocationId) -> String {
        let name = &self.listings[process].locations[location.index()].name;
        name.replace(|letter: char| !letter.is_alphanumeric() && !"$#.".contains(letter), "_")
    }

    /// Such as `Train(2).Cross`.
    fn full_location(self, process: usize, location: LocationId) -> String {
        format!("{}.{}", self.network.processes[process].name, self.location(process, location))
    }

    /// Where the processes are in `state`, with a blank after each.
    fn locations(self, state: &[i32]) -> String {
        let places = self.network.processes.iter().map(|process| LocationId(state[process.cell] as u32));
        places.enumerate().map(|(process, location)| self.full_location(process, location) + " ").collect()
    }

    /// The edges of the templates that a transition takes: each by its process and its position there.
    fn origins(self, edges: &'a [EdgeId]) -> impl Iterator<Item = (usize, usize)> {
        let edges = edges.iter().map(|&edge| self.network.edge(edge));
        edges.flat_map(|edge| edge.origins.iter().map(|origin| (edge.process.index(), origin.edge)))
    }
}

/// The cells of a state that hold no location.
fn variables(network: &Network) -> Vec<(usize, &Variable)> {
    let mut cells: Vec<_> = network.memory.state.iter().enumerate().map(Some).collect();
    network.processes.iter().for_each(|process| cells[process.cell] = None);
    cells.into_iter().flatten().collect()
}

/// A guard, an invariant or an update. One that is absent is `1`.
fn label(text: &str) -> String {
    if text.is_empty() { "1".to_owned() } else { super::inert(text) }
}

/// The guard, synchronisation and update of `edge`. Each format has its own word for `no_channel`.
fn labels(edge: &ListedEdge, no_channel: &str) -> [String; 3] {
    let sync = edge.sync.as_ref().map(|(channel, direction)| {
        format!("{}{}", label(channel), if *direction == Direction::Send { '!' } else { '?' })
    });
    [label(&edge.guard), sync.unwrap_or_else(|| no_channel.to_owned()), label(&edge.update)]
}

/// Whether there is the memory for the zones of `trace`.
pub fn fits(network: &Network, trace: &Trace, options: &Options) -> bool {
    let (zone, state) = (8 * network.clocks.len().pow(2), 4 * trace.start.len() + 8 * network.clocks.len());
    options.has_room_for((trace.moves.len() * (2 * zone + 4 * state + 1024)) as u64)
}
