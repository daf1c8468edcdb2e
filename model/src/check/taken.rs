//! `label("T#3")`: whether some instance of the template `T` has ever taken its third edge.
//!
//! No state of the model remembers that, so the query adds a flag to the network, which those edges set and nothing
//! else reads.

use super::Checker;
use super::value::Value;
use crate::Variable;
use crate::code::{Interval, Program, Segment, Term};
use crate::diagnostic::{Result, Span};
use crate::footprint::Storage;

impl Checker {
    /// `None` if the `label` names no edge.
    pub(super) fn taken(&mut self, label: &str, span: Span) -> Option<Result<Value>> {
        let (template, number) = label.rsplit_once('#')?;
        let position = number.parse::<usize>().ok()?.checked_sub(1)?;
        let instance = self.templates.iter().position(|name| name == template)?;
        self.listings[instance].edges.get(position)?;

        let flag = Variable { name: label.to_owned(), range: Interval::BOOL, initial: 0 };
        Some(self.new_state_cell(flag, span).map(|cell| {
            let address = Term::Constant(Segment::State.address(cell));
            self.network.memory.can_change.push(true);
            for edge in &mut self.network.edges {
                if self.templates[edge.process.index()] == template
                    && edge.origins.iter().any(|origin| origin.edge == position)
                {
                    let set = Term::store(address.clone(), Term::Constant(1));
                    edge.update = Program::effects(Term::Sequence(vec![set, edge.update.term().clone()]));
                    self.network.processes[edge.process.index()].footprint.spans.insert((
                        Storage::Cell,
                        cell,
                        cell,
                    ));
                }
            }
            self.footprint.spans.insert((Storage::Cell, cell, cell));
            Value::Integer(Term::load(address, Interval::BOOL, &self.network.memory))
        }))
    }
}
