//! One instance of a template: its variables and locations.

use super::guard::Label;
use super::scope::Symbol;
use super::system::Argument;
use super::types::Type;
use super::value::{Owners, Place};
use super::{Checker, Site, within_limit};
use crate::code::{Interval, Term, Variable};
use crate::diagnostic::Result;
use crate::footprint::{Footprint, Storage};
use crate::syntax::ast::{self, Name, Template};
use crate::{Listing, Location, LocationId, Process, ProcessId, limits};

impl Checker {
    pub(super) fn process(
        &mut self,
        name: &Name,
        template: &Template,
        arguments: Vec<Argument>,
    ) -> Result<()> {
        let id = ProcessId(self.processes.len() as u32);
        within_limit(u64::from(id.0) + 1, limits::PROCESSES, "processes", name.span)?;
        if self.processes.insert(name.text.clone(), id).is_some() {
            return Err(name.span.error(format!("`{}` is on the system line twice", name.text)));
        }
        if template.initial.is_empty() {
            return Err(template
                .name
                .span
                .error(format!("`{}` has no initial location", template.name.text)));
        }
        if template.initial.iter().any(|&initial| template.locations[initial].is_branchpoint) {
            return Err(template.name.span.error("the initial location cannot be a branchpoint"));
        }
        self.expand((template.locations.len() + template.edges.len()) as u64, name.span)?;
        let range = Interval::new(0, template.locations.len() as i32 - 1);
        let current = Variable { name: name.text.clone(), range, initial: template.initial[0] as i32 };
        let cell = self.new_state_cell(current, name.span)?;
        self.assigned[cell] = range;

        self.prefix = format!("{}.", name.text);
        let ((), mut scope) = self.collecting(|checker| {
            checker.bind(&template.parameters, arguments, true)?;
            template.declarations.iter().try_for_each(|declaration| checker.declaration(declaration))?;
            checker.footprint =
                Footprint { spans: [(Storage::Cell, cell, cell)].into(), ..Footprint::default() };
            let site = |index| Site { process: id, location: LocationId(index), edge: None };
            let locations = (0..)
                .zip(&template.locations)
                .map(|(index, location)| checker.at_site(site(index), |checker| checker.location(location)))
                .collect::<Result<_>>()?;
            let initial = template.initial.iter().map(|&location| LocationId(location as u32)).collect();
            checker.network.processes.push(Process {
                name: name.text.clone(),
                cell,
                locations,
                initial,
                priority: 0,
                footprint: Footprint::default(),
            });
            for (index, location) in (0..).zip(&template.locations) {
                for label in &location.labels {
                    checker.labels.entry(label.clone()).or_default().push(Symbol::Location(cell, index));
                }
            }
            let mut from_locations = (0..template.edges.len())
                .filter(|&position| !template.locations[template.edges[position].source].is_branchpoint);
            from_locations.try_for_each(|position| checker.edge(id, template, position))?;
            let mut named = (0..).zip(&template.locations).filter(|(_, location)| location.is_named);
            named.try_for_each(|(index, location)| {
                checker.declare(&location.name, Symbol::Location(cell, index))
            })
        })?;
        self.network.processes[id.index()].footprint = std::mem::take(&mut self.footprint);
        // UPPAAL's own names for queries, which give way to those that the model has chosen.
        for (index, location) in (0..).zip(&template.locations).filter(|(_, location)| !location.is_named) {
            scope.entry(format!("_{}", location.name.text)).or_insert(Symbol::Location(cell, index));
        }
        let (address, ty) = (Term::Constant(cell as i32), Type::Int(Some(range)));
        let current = Place { address, ty, owners: Owners::STATE, is_const: true };
        scope.entry("location".to_owned()).or_insert(Symbol::Place(current));
        self.prefix.clear();
        self.listings.push(Listing::of(template));
        self.process_scopes.push(scope);
        Ok(())
    }

    fn location(&mut self, location: &ast::Location) -> Result<Location> {
        let mut invariant = self.conjunction(Label::Invariant, &location.invariant)?;
        Ok(Location {
            name: location.name.text.clone(),
            is_branchpoint: location.is_branchpoint,
            urgency: location.urgency,
            rates: std::mem::take(&mut invariant.rates),
            invariant: invariant.finish(),
            edges: Vec::new(),
            line: location.line,
        })
    }
}
