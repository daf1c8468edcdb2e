//! UPPAAL's intermediate format, as far as readers of .xtr files need it: names and labels, but no instructions.

use std::fmt::{Display, Formatter, Result};

use driftzone_model::{Interval, LocationId, Urgency};

use super::{System, label, labels, variables};

pub struct Intermediate<'a>(pub System<'a>);

/// Lines that others refer to by their numbers.
#[derive(Default)]
struct Table(Vec<String>);

impl Table {
    fn add(&mut self, line: String) -> usize {
        self.0.push(format!("{}:{line}", self.0.len()));
        self.0.len() - 1
    }
}

impl Display for Intermediate<'_> {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let Self(system @ System { network, listings }) = *self;
        let [mut layout, mut processes, mut expressions] = <[Table; 3]>::default();
        let (mut locations, mut edges) = (Vec::new(), Vec::new());
        let mut expression = |text: String| expressions.add(format!("::{text}"));
        for (number, name) in system.clocks().enumerate() {
            layout.add(format!("clock:{number}:{name}"));
        }
        for (number, (_, variable)) in variables(network).into_iter().enumerate() {
            let Interval { low, high } = variable.range;
            layout.add(format!("var:{low}:{high}:{}:{number}:{}", variable.initial, variable.name));
        }
        for (number, (process, listing)) in network.processes.iter().zip(listings).enumerate() {
            let first = layout.0.len();
            let cell = |location: LocationId| first + location.index();
            for ((id, location), listed) in
                (0..).map(LocationId).zip(&process.locations).zip(&listing.locations)
            {
                let flag = match location.urgency {
                    Urgency::None => "",
                    Urgency::Urgent => "urgent",
                    Urgency::Committed => "committed",
                };
                layout.add(format!("location:{flag}:{}", system.location(number, id)));
                locations.push(format!("{}:{number}:{}", cell(id), expression(label(&listed.invariant))));
            }
            processes.add(format!("{}:{}", cell(process.initial[0]), process.name));
            for edge in &listing.edges {
                let [guard, sync, update] = labels(edge, "0").map(&mut expression);
                edges.push(format!(
                    "{number}:{}:{}:{guard}:{sync}:{update}",
                    cell(edge.source),
                    cell(edge.target)
                ));
            }
        }
        let sections = [
            ("layout", layout.0),
            ("instructions", Vec::new()),
            ("processes", processes.0),
            ("locations", locations),
            ("edges", edges),
            ("expressions", expressions.0),
        ];
        let section = |(name, lines): (&str, Vec<String>)| {
            [name.to_owned()].into_iter().chain(lines).map(|line| line + "\n").collect::<String>()
        };
        out.write_str(&sections.map(section).join("\n"))
    }
}
