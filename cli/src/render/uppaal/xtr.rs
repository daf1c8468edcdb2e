//! A symbolic trace in UPPAAL's .xtr format, which has only numbers. The intermediate format gives them names.
//!
//! It has the first state, and then each further one followed by the transition that leads to it. A dot ends each part.

use std::fmt::{Display, Formatter, Result};

use driftzone_dbm::Constraint;
use driftzone_engine::SymbolicState;
use driftzone_model::Network;

use super::variables;

pub struct Xtr<'a>(pub &'a Network, pub &'a [SymbolicState]);

impl Xtr<'_> {
    /// Whether `text` could be one.
    pub fn is_one(text: &str) -> bool {
        let is_allowed = |letter: char| letter.is_ascii_digit() || " \n-.;".contains(letter);
        text.trim_end().ends_with('.') && text.chars().all(is_allowed)
    }
}

impl Display for Xtr<'_> {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let (Self(network, states), variables) = (self, variables(self.0));
        for SymbolicState { edges, state, zone, .. } in *states {
            network.processes.iter().try_for_each(|process| write!(out, "{} ", state[process.cell]))?;
            writeln!(out, "\n.")?;
            for Constraint { left, right, bound } in zone.minimal_constraints() {
                let encoded = bound.constant().map(|constant| 2 * constant + i64::from(bound.is_strict()));
                // Readers take 32 bits, so a zone has to do without a bound that needs more.
                if let Some(Ok(encoded)) = encoded.map(i32::try_from) {
                    writeln!(out, "{} {} {encoded}\n.", left.0, right.0)?;
                }
            }
            writeln!(out, ".")?;
            variables.iter().try_for_each(|&(cell, _)| write!(out, "{} ", state[cell]))?;
            writeln!(out, "\n.")?;
            for edge in edges.iter().map(|&edge| network.edge(edge)) {
                for origin in &edge.origins {
                    let selected: String = origin.selected.iter().map(|value| format!("{value} ")).collect();
                    write!(out, "{} {} {selected}; ", edge.process.0, origin.edge)?;
                }
            }
            if !edges.is_empty() {
                writeln!(out, ".")?;
            }
        }
        writeln!(out, ".")
    }
}
