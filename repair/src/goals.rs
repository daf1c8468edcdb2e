//! The queries that a repair asks of its own accord. Their labels have a colon, so that none of the model's hides them.

use driftzone_model::{Excerpt, LocationId, Network, ProcessId, Source};

/// A process in one of its locations.
pub type Spot = (ProcessId, LocationId);

pub fn goal(predicate: &str) -> Excerpt {
    Source::new("a query of the repair", format!("E<> {predicate}")).into()
}

pub fn names(network: &Network, (process, location): Spot) -> [&str; 2] {
    let process = &network.processes[process.index()];
    [&process.name, &process.locations[location.index()].name]
}

pub fn is_at(network: &Network, spot: Spot) -> String {
    format!("label(\"{}\")", names(network, spot).join(":"))
}

/// The edge at this `position` of its template, with these values `selected`, or with any.
pub fn has_taken(process: &str, position: usize, selected: &[i32]) -> String {
    let selected = if selected.is_empty() { String::new() } else { format!("{selected:?}") };
    format!("label(\"{process}:#{}{selected}\")", position + 1)
}

pub fn those<T>(items: Vec<T>, are_chosen: Vec<bool>) -> impl Iterator<Item = T> {
    items.into_iter().zip(are_chosen).filter_map(|(item, is_chosen)| is_chosen.then_some(item))
}
