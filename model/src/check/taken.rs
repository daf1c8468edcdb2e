//! `label("P:#3")`: whether the process `P` has ever taken its third edge. `label("P:#3[1,0]")`: with these values
//! for its `select`.
//!
//! No state of the model remembers that, so the query adds a flag to the network, which those edges set and nothing
//! else reads.

use super::Checker;
use super::value::Value;
use crate::code::{Interval, Program, Segment, Term};
use crate::diagnostic::{Result, Span};
use crate::footprint::Storage;
use crate::{Origin, Variable};

impl Checker {
    /// `None` if the `label` names no edge.
    pub(super) fn taken(&mut self, label: &str, span: Span) -> Option<Result<Value>> {
        let (name, edge) = label.split_once(":#")?;
        let (number, selected) = match edge.strip_suffix(']').and_then(|edge| edge.split_once('[')) {
            Some((number, values)) => {
                (number, values.split(',').map(|value| value.trim().parse().ok()).collect::<Option<_>>()?)
            }
            None => (edge, Vec::new()),
        };
        let position = number.parse::<usize>().ok()?.checked_sub(1)?;
        let process = self.network.processes.iter().position(|process| process.name == name)?;
        self.listings[process].edges.get(position)?;
        let is_meant = |origin: &Origin| origin.edge == position && origin.selected.starts_with(&selected);

        let flag = Variable { name: label.to_owned(), range: Interval::BOOL, initial: 0 };
        Some(self.new_state_cell(flag, span).map(|cell| {
            let address = Term::Constant(Segment::State.address(cell));
            self.network.memory.can_change.push(true);
            for edge in &mut self.network.edges {
                if edge.process.index() == process && edge.origins.iter().any(is_meant) {
                    let set = Term::store(address.clone(), Term::Constant(1));
                    edge.update = Program::effects(Term::Sequence(vec![set, edge.update.term().clone()]));
                }
            }
            self.network.processes[process].footprint.spans.insert((Storage::Cell, cell, cell));
            self.footprint.spans.insert((Storage::Cell, cell, cell));
            Value::Integer(Term::load(address, Interval::BOOL, &self.network.memory))
        }))
    }
}
