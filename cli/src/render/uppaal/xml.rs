//! A symbolic trace in UPPAAL's XML format: the system, and then nodes and transitions that refer to it by ids.

use std::fmt::{Display, Formatter, Result};

use driftzone_dbm::Clock;
use driftzone_engine::SymbolicState;
use driftzone_model::{LocationId, Process};

use super::{System, labels, variables};
use crate::render::inert;

pub struct Xml<'a>(pub System<'a>, pub &'a [SymbolicState]);

const OPENING: &str = "<trace initial_node=";

impl Xml<'_> {
    /// Whether `text` could be one.
    pub fn is_one(text: &str) -> bool {
        text.split_once("?>").is_some_and(|(_, rest)| rest.trim_start().starts_with(OPENING))
    }

    /// The process that a clock or variable of this `name` belongs to, if any, and its name there.
    fn owner<'n>(&self, name: &'n str) -> (Option<usize>, &'n str) {
        let own = |(number, process): (usize, &Process)| {
            Some((Some(number), name.strip_prefix(&process.name)?.strip_prefix('.')?))
        };
        self.0.network.processes.iter().enumerate().find_map(own).unwrap_or((None, name))
    }

    fn id(&self, name: &str) -> String {
        escaped(&if self.owner(name).0.is_some() { name.to_owned() } else { format!("sys.{name}") })
    }

    fn edge_id(&self, (process, position): (usize, usize)) -> String {
        format!("{}.Edge{}", escaped(&self.0.network.processes[process].name), position + 1)
    }

    fn system(&self, out: &mut Formatter) -> Result {
        let system @ System { network, listings } = self.0;
        let (mut global, mut local) = (String::new(), vec![String::new(); listings.len()]);
        let variables = variables(network).into_iter().map(|(_, variable)| ("variable", &variable.name[..]));
        for (tag, full_name) in system.clocks().map(|name| ("clock", name)).chain(variables) {
            let (owner, name) = self.owner(full_name);
            *owner.map_or(&mut global, |process| &mut local[process]) +=
                &format!("<{tag} name=\"{}\" id=\"{}\"/>\n", escaped(name), self.id(full_name));
        }
        write!(out, "<system>\n{global}")?;
        for (process, (listing, declarations)) in listings.iter().zip(local).enumerate() {
            let name = escaped(&network.processes[process].name);
            let id = |location| escaped(&system.full_location(process, location));
            write!(out, "<process id=\"{name}\" name=\"{name}\">\n{declarations}")?;
            for (location, listed) in (0..).map(LocationId).zip(&listing.locations) {
                let (name, invariant) = (system.location(process, location), escaped(&listed.invariant));
                writeln!(out, r#"<location id="{}" name="{name}">{invariant}</location>"#, id(location))?;
            }
            for (position, edge) in listing.edges.iter().enumerate() {
                let (edge_id, from, to) =
                    (self.edge_id((process, position)), id(edge.source), id(edge.target));
                let [guard, sync, update] = labels(edge, "tau").map(|label| escaped(&label));
                write!(out, r#"<edge id="{edge_id}" from="{from}" to="{to}">"#)?;
                writeln!(out, "<guard>{guard}</guard><sync>{sync}</sync><update>{update}</update></edge>")?;
            }
            writeln!(out, "</process>")?;
        }
        writeln!(out, "</system>")
    }
}

impl Display for Xml<'_> {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let (system, states) = (self.0, || (1..).zip(self.1));
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(out, r#"{OPENING}"State1" trace_options="symbolic">"#)?;
        self.system(out)?;
        for (n, SymbolicState { state, .. }) in states() {
            writeln!(
                out,
                r#"<location_vector id="LocVec{n}" locations="{}"/>"#,
                escaped(&system.locations(state))
            )?;
        }
        let variables = variables(system.network).into_iter();
        let variables: Vec<_> = variables.map(|(cell, variable)| (cell, self.id(&variable.name))).collect();
        for (n, SymbolicState { state, .. }) in states() {
            writeln!(out, r#"<variable_vector id="varvec.{n}">"#)?;
            for (cell, id) in &variables {
                writeln!(out, r#"<variable_state variable="{id}" value="{}"/>"#, state[*cell])?;
            }
            writeln!(out, "</variable_vector>")?;
        }
        for (n, _) in states() {
            write!(out, r#"<node id="State{n}" location_vector="LocVec{n}" "#)?;
            writeln!(out, r#"dbm_instance="DBM{n} " variable_vector="varvec.{n}"/>"#)?;
        }
        let clocks: Vec<_> = system.clocks().map(|name| self.id(name)).collect();
        for (n, SymbolicState { zone, .. }) in states() {
            writeln!(out, r#"<dbm_instance id="DBM{n}">"#)?;
            for (left, more) in (0..).map(Clock).zip(&clocks) {
                for (right, less) in (0..).map(Clock).zip(&clocks) {
                    let bound = zone.bound(left, right);
                    let (constant, relation) = match bound.constant() {
                        Some(constant) => {
                            (constant.to_string(), if bound.is_strict() { "&lt;" } else { "&lt;=" })
                        }
                        None => ("inf".to_owned(), "&lt;"),
                    };
                    write!(out, r#"<clockbound clock1="{more}" clock2="{less}" "#)?;
                    writeln!(out, r#"bound="{constant}" comp="{relation}"/>"#)?;
                }
            }
            writeln!(out, "</dbm_instance>")?;
        }
        for (n, SymbolicState { edges, .. }) in states().skip(1) {
            let edges: String = system.origins(edges).map(|origin| self.edge_id(origin) + " ").collect();
            writeln!(out, r#"<transition from="State{}" to="State{n}" edges="{edges}"/>"#, n - 1)?;
        }
        writeln!(out, "</trace>")
    }
}

fn escaped(text: &str) -> String {
    maud::html! { (inert(text)) }.into_string()
}
