//! The automata of a run, with the edges that it takes and the bounds that give way.

mod arranged;
mod authored;
mod drawing;

use std::collections::{BTreeSet, HashMap};

use driftzone_engine::Place;
use driftzone_model::{Layout, Listing, Model, Network, Process, Source};
use maud::{Markup, html};

use super::Room;
use super::run::Run;
use super::words::name;

/// Of a template with more locations and edges than this, only those around the run are drawn.
const MOST_AUTHORED: usize = 400;
/// The same where they must be laid out, which takes time.
const MOST_ARRANGED: usize = 90;

/// The processes of a model as they are written and drawn.
#[derive(Default)]
pub struct Templates {
    /// By the name of the process.
    listings: HashMap<String, Listing>,
    /// By the name of the template.
    layouts: HashMap<String, Layout>,
}

/// By its position in a [`Listing`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Location(usize),
    Edge(usize),
}

/// One process, and what a run does to it.
struct Automaton<'a> {
    number: usize,
    network: &'a Network,
    process: &'a Process,
    listing: &'a Listing,
    /// What the run passes through, the latest first.
    taken: Vec<Part>,
    strained: Vec<Part>,
    current: Vec<Part>,
}

impl Templates {
    pub fn new(source: &Source, model: &Model) -> Self {
        let names = model.network().processes.iter().map(|process| process.name.clone());
        Self { listings: names.zip(model.listings()).collect(), layouts: Layout::of_templates(source) }
    }
}

impl Part {
    /// What the script knows it by.
    pub fn key(self, process: usize) -> String {
        match self {
            Self::Location(location) => format!("{process}l{location}"),
            Self::Edge(edge) => format!("{process}e{edge}"),
        }
    }
}

/// Those of the lifelines, the most telling first, for as long as there is `room`.
pub fn draw(run: &Run, templates: &Templates, room: &mut Room) -> Markup {
    let figure = |&number: &usize| {
        let automaton = Automaton::new(run, number, templates)?;
        room.admit(automaton.figure(templates.layouts.get(&automaton.listing.template)))
    };
    let wanted = run.cast.ranked.iter().filter(|process| run.cast.lifelines.contains(process));
    let figures: Vec<_> = wanted.map_while(figure).collect();
    let missing = run.cast.lifelines.len() - figures.len();
    let legend = html! {
        p.legend {
            span.taken { "━ on the run" } span.now { "● now" }
            @if !run.cast.strained.is_empty() { span.culprit { "gives way" } }
            @if missing > 0 { span { "no room for " (missing) " more" } }
        }
    };
    html! { div.automata tabindex="0" { @for figure in figures { (figure) } } (room.admit(legend).unwrap_or_default()) }
}

impl<'a> Automaton<'a> {
    fn new(run: &'a Run, number: usize, templates: &'a Templates) -> Option<Self> {
        let (network, process) = (run.story.network, &run.story.network.processes[number]);
        let listing = templates.listings.get(&process.name)?;
        let origins = |edge| {
            let edge = network.edge(edge);
            edge.origins.iter().map(|origin| origin.edge).filter(move |_| edge.process.index() == number)
        };
        let mut edges: Vec<_> = run.cast.edges.iter().collect();
        edges.sort_by_key(|&(_, last)| std::cmp::Reverse(last));
        let passed = edges
            .into_iter()
            .flat_map(|(&edge, _)| origins(edge))
            .flat_map(|edge| with_ends(listing, Part::Edge(edge)));
        let start = Part::Location(run.story.snapshots[0].state[process.cell] as usize);
        let strained = run.cast.strained.iter().filter_map(|&place| match place {
            Place::Guard(edge) | Place::Failure(edge) => origins(edge).next().map(Part::Edge),
            Place::Invariant(owner, location) if owner.index() == number => Some(Part::Location(location)),
            _ => None,
        });
        let current = run.current(run.last()).filter(|&(owner, _)| owner == number).map(|(_, part)| part);
        let (taken, strained) = (passed.chain([start]).collect(), strained.collect());
        Some(Self { number, network, process, listing, taken, strained, current: current.collect() })
    }

    fn figure(&self, layout: Option<&Layout>) -> Markup {
        let Listing { locations, edges, template, .. } = self.listing;
        let authored = layout.filter(|layout| authored::is_usable(layout, self.listing));
        let parts = self.parts(if authored.is_some() { MOST_AUTHORED } else { MOST_ARRANGED });
        let drawing = match authored {
            Some(layout) => authored::drawing(self, layout, &parts),
            None => arranged::drawing(self, &parts),
        };
        let drawn = parts.iter().filter(|part| matches!(part, Part::Edge(_))).count();
        html! {
            figure {
                figcaption {
                    b { (name(&self.process.name)) }
                    @if !self.process.name.starts_with(template) { " (" (name(template)) ")" }
                    @if parts.len() < locations.len() + edges.len() {
                        ": the " (drawn) " of its " (edges.len()) " edges that are nearest to the end of the run"
                    }
                }
                (drawing.svg(self))
            }
        }
    }

    /// All of them, or else about `most`: the bounds that give way, the end of the run, and the ways out from there.
    fn parts(&self, most: usize) -> BTreeSet<Part> {
        let Listing { locations, edges, .. } = self.listing;
        if locations.len() + edges.len() <= most {
            return (0..locations.len())
                .map(Part::Location)
                .chain((0..edges.len()).map(Part::Edge))
                .collect();
        }
        let is_exit = |&edge: &usize| self.current.contains(&Part::Location(edges[edge].source.index()));
        let exits = (0..edges.len()).filter(is_exit).map(Part::Edge).take(most / 8);
        let mut parts = BTreeSet::new();
        for part in
            self.current.iter().chain(&self.strained).copied().chain(exits).chain(self.taken.iter().copied())
        {
            if parts.len() < most / 2 {
                parts.extend(with_ends(self.listing, part));
            }
        }
        parts
    }
}

/// `part`, and the locations that it needs.
fn with_ends(listing: &Listing, part: Part) -> impl Iterator<Item = Part> {
    let ends = if let Part::Edge(edge) = part { Some(&listing.edges[edge]) } else { None };
    let ends = ends.into_iter().flat_map(|edge| [edge.target, edge.source]);
    [part].into_iter().chain(ends.map(|end| Part::Location(end.index())))
}
