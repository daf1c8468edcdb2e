//! A run to step through: its chart, its automata, and the state at the step that is picked.

use driftzone_engine::{Ending, Repetition};
use driftzone_model::Property;
use maud::{Markup, html};

use super::automata::{self, Part, Templates};
use super::cast::{Cast, Value};
use super::chart::Chart;
use super::section::Section;
use super::sentence::is_deadlock;
use super::{Room, creep, folding, timeline};
use crate::render::counted;
use crate::render::story::Story;

/// How many steps the chart has, by how much room there is.
const STEPS: [usize; 3] = [240, 60, 12];
/// Of locations, of variables and of clocks.
const MOST_VALUES: usize = 40;
/// No run is drawn in less room.
const LEAST_BYTES: usize = 8_000;

pub struct Run<'a> {
    pub section: &'a Section<'a>,
    pub story: &'a Story<'a>,
    pub cast: Cast,
    pub cycles: Vec<Repetition>,
    /// The values that the state lists under each heading, and how many more there are.
    groups: [(&'static str, Vec<Value>, usize); 3],
}

impl<'a> Run<'a> {
    pub fn of(section: &'a Section<'a>) -> Option<Self> {
        let story = section.story.as_ref()?;
        let cast = Cast::new(section, story);
        let group = |heading, mut values: Vec<Value>| {
            let more = values.len().saturating_sub(MOST_VALUES);
            values.sort_by_key(|value| !cast.read.iter().take(MOST_VALUES).any(|read| read == value));
            values.truncate(MOST_VALUES);
            values.sort();
            (heading, values, more)
        };
        let groups = [
            group("locations", cast.ranked.iter().copied().map(Value::Location).collect()),
            group("variables", cast.variables.iter().copied().map(Value::Variable).collect()),
            group("clocks", story.clocks().map(|(clock, _)| Value::Clock(clock)).collect()),
        ];
        Some(Self { section, story, cast, cycles: folding::cycles(story), groups })
    }

    pub fn property(&self) -> Option<&Property> {
        self.section.answer.map(|answer| &answer.query.property).filter(|_| self.story.component.is_none())
    }

    /// The trace's, but a goal that only deadlocks meet is called one.
    pub fn ending(&self) -> Ending {
        match (self.story.trace.ending, self.property()) {
            (Ending::Goal, Some(Property::Possibly { goal } | Property::Invariantly { violation: goal }))
                if is_deadlock(goal) =>
            {
                Ending::Deadlock
            }
            (ending, _) => ending,
        }
    }

    /// The stepper and the timelines: as much of them as there is `room` for.
    pub fn draw(&self, templates: &Templates, room: &mut Room) -> Option<[Markup; 2]> {
        let (buttons, state) = (room.0 >= LEAST_BYTES).then(|| (self.buttons(), self.state()))?;
        let (buttons, state) = (room.admit(buttons)?, room.admit(state)?);
        let chart = STEPS
            .into_iter()
            .find_map(|most| room.share(|room| room.admit(Chart::new(self, most).draw())))?;
        let plots = room.admit(creep::draw(self)).unwrap_or_default();
        let automata = automata::draw(self, templates, room);
        let stepper = html! { div.stepper { (buttons) div.panes { div.pane.steps { (chart) (state) } div.pane.side { (automata) (plots) } } } };
        Some([stepper, room.admit(timeline::draw(self)).unwrap_or_default()])
    }

    /// For the script: the texts of the state at a snapshot, parted by tabs, which none of them has.
    pub fn values(&self, index: usize) -> String {
        let (story, now) = (self.story, &self.story.snapshots[index]);
        let values = self.groups.iter().flat_map(|group| &group.1).map(|value| value.shown(story, now));
        [self.moment(index)].into_iter().chain(values).collect::<Vec<_>>().join("\t")
    }

    /// The locations of the lifelines at a snapshot, and the edges that have just been taken, each with its process.
    pub fn current(&self, index: usize) -> impl Iterator<Item = (usize, Part)> {
        let (network, now) = (self.story.network, &self.story.snapshots[index]);
        let edges = now.edges.iter().map(|&edge| network.edge(edge)).flat_map(|edge| {
            edge.origins.iter().map(|origin| (edge.process.index(), Part::Edge(origin.edge)))
        });
        let location =
            |&process: &usize| (process, Part::Location(now.state[network.processes[process].cell] as usize));
        (edges.filter(|(process, _)| self.cast.lifelines.contains(process)))
            .chain(self.cast.lifelines.iter().map(location))
    }

    /// The snapshot that the page opens on. Any after it are the same state at the same time.
    pub fn last(&self) -> usize {
        (0..self.story.trace.moves.len())
            .rfind(|&index| folding::is_eventful(self.story, index))
            .map_or(0, |index| index + 1)
    }

    fn moment(&self, index: usize) -> String {
        let time = self.story.number(self.story.snapshots[index].time);
        format!("step {index} of {}, time {time}", self.last())
    }

    fn buttons(&self) -> Markup {
        let left_out = self.story.network.processes.len() - self.cast.lifelines.len();
        let buttons = [
            ("first", "⇤", "First step"),
            ("back", "←", "Step back"),
            ("on", "→", "Step on"),
            ("last", "⇥", "Last step"),
        ];
        html! {
            div.controls {
                span.scripted hidden {
                    @for (action, sign, label) in buttons { button data-go=(action) title=(label) aria-label=(label) { (sign) } }
                    input type="range" aria-label="Step";
                }
                output data-value { (self.moment(self.last())) }
                span.aside {
                    @if left_out > 0 { (left_out) " of " (self.story.network.processes.len()) " processes left out. " }
                    @if self.story.readings.is_some() { "A clock's value is what it reads." }
                }
                label { input.wide type="checkbox"; " large automata" }
            }
        }
    }

    fn state(&self) -> Markup {
        let now = &self.story.snapshots[self.last()];
        html! {
            dl.state {
                @for (heading, values, more) in self.groups.iter().filter(|group| !group.1.is_empty()) {
                    dt { (heading) }
                    dd {
                        @for value in values {
                            @let sign = if matches!(value, Value::Location(_)) { "." } else { " = " };
                            code { (value.name(self.story)) (sign) b data-value { (value.shown(self.story, now)) } } " "
                        }
                        @if *more > 0 { span.aside { "and " (counted(*more as u64, "other")) } }
                    }
                }
            }
        }
    }
}
