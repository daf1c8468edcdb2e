//! Traces as `verifyta` shows them on standard error.

use std::fmt::{Display, Formatter, Result};

use driftzone_dbm::{Clock, Constraint};
use driftzone_engine::{Optimum, Snapshot, SymbolicState};
use driftzone_model::{EdgeId, Variable};

use super::{System, labels, variables};

/// With delays, and a value for each clock.
pub struct ConcreteText<'a> {
    pub system: System<'a>,
    /// As [`driftzone_engine::Trace::moments`] gives them.
    pub moments: &'a [Snapshot],
    /// Ticks to a time unit.
    pub unit: i64,
    pub optimum: Option<Optimum>,
}

/// With a zone for each state.
pub struct SymbolicText<'a> {
    pub system: System<'a>,
    pub states: &'a [SymbolicState],
    pub optimum: Option<Optimum>,
}

impl Display for ConcreteText<'_> {
    fn fmt(&self, out: &mut Formatter) -> Result {
        // Readers know no fractions.
        let number = |ticks: i64| ticks as f64 / self.unit as f64;
        let (mut teller, mut time) = (Teller::new(self.system, self.optimum), 0);
        for (index, now) in self.moments.iter().enumerate() {
            let delay = now.time - std::mem::replace(&mut time, now.time);
            if delay > 0 {
                writeln!(out, "\nDelay: {}", number(delay))?;
            } else if index > 0 && now.edges.is_empty() {
                continue;
            }
            let elapsed = (self.optimum == Some(Optimum::Fastest)).then_some(("#tau", now.time));
            let clocks =
                self.system.network.clocks.iter().map(String::as_str).zip(now.clocks.iter().copied());
            let clocks = clocks.skip(1).filter(|(name, _)| !name.is_empty()).chain(elapsed);
            let clocks: String = clocks.map(|(name, ticks)| format!("{name}={} ", number(ticks))).collect();
            teller.tell(out, &now.edges, &now.state, &clocks)?;
        }
        Ok(())
    }
}

impl Display for SymbolicText<'_> {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let (mut teller, names) =
            (Teller::new(self.system, self.optimum), Vec::from_iter(self.system.clocks()));
        let constraint = |Constraint { left, right, bound }: Constraint| {
            let (constant, equal) = (bound.constant()?, if bound.is_strict() { "" } else { "=" });
            let [more, less] = [left, right].map(|clock| names[clock.0 as usize]);
            Some(match (left, right) {
                (Clock::ZERO, _) => format!("{less}>{equal}{}", -constant),
                (_, Clock::ZERO) => format!("{more}<{equal}{constant}"),
                _ => format!("{more}-{less}<{equal}{constant}"),
            })
        };
        for SymbolicState { edges, state, zone, .. } in self.states {
            let constraints: Vec<_> = zone.minimal_constraints().into_iter().filter_map(constraint).collect();
            let end = if constraints.is_empty() { "" } else { " " };
            teller.tell(out, edges, state, &(constraints.join(", ") + end))?;
        }
        Ok(())
    }
}

/// Writes one state after the other.
struct Teller<'a> {
    system: System<'a>,
    variables: Vec<(usize, &'a Variable)>,
    /// The transitions so far, if they are to be counted.
    depth: Option<usize>,
}

impl<'a> Teller<'a> {
    fn new(system: System<'a>, optimum: Option<Optimum>) -> Self {
        let depth = (optimum == Some(Optimum::Shortest)).then_some(0);
        Self { system, variables: variables(system.network), depth }
    }

    /// Any `edges` that lead to `state`, and that with the text for its `clocks`.
    fn tell(&mut self, out: &mut Formatter, edges: &[EdgeId], state: &[i32], clocks: &str) -> Result {
        let system = self.system;
        if !edges.is_empty() {
            self.depth = self.depth.map(|depth| depth + 1);
            writeln!(out, "\nTransitions:")?;
        }
        for (process, position) in system.origins(edges) {
            let edge = &system.listings[process].edges[position];
            let [source, target] = [edge.source, edge.target].map(|end| system.full_location(process, end));
            writeln!(out, "  {source}->{target} {{ {} }}", labels(edge, "tau").join(", "))?;
        }
        write!(out, "\nState:\n( {})\n{clocks}", system.locations(state))?;
        self.variables
            .iter()
            .try_for_each(|(cell, variable)| write!(out, "{}={} ", variable.name, state[*cell]))?;
        self.depth.iter().try_for_each(|depth| write!(out, "#depth={depth} "))?;
        writeln!(out)
    }
}
