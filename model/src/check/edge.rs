//! Edges. One through branchpoints becomes an edge for each way to a location, with all the labels on that way.
//!
//! UPPAAL's editor offers no guard and no channel after a branchpoint, but its files can have them, and its manual
//! gives them no meaning. Here such a guard sees the updates before it, as it would in a flow chart.

use super::guard::{Conjunction, Label};
use super::meta::Flow;
use super::scope::Role;
use super::types::Type;
use super::value::{Place, Value};
use super::{Checker, Site, within_limit};
use crate::code::{Failure, Operand, Program, Term};
use crate::diagnostic::{Result, Span};
use crate::footprint::Footprint;
use crate::syntax::ast::{self, Binder, Expr, Template};
use crate::{Channel, ClockId, Direction, Edge, EdgeId, LocationId, Origin, ProcessId, limits};

/// The edges from a location to some point, joined.
#[derive(Clone)]
struct Way<'a> {
    process: ProcessId,
    template: &'a Template,
    first: &'a ast::Edge,
    length: usize,
    guard: Conjunction,
    sync: Option<(Operand, Direction, Span)>,
    updates: Vec<Term>,
    /// One of the updates is a guard that depends on an earlier one.
    has_late_guard: bool,
    selection: Vec<String>,
    origins: Vec<Origin>,
    flow: Flow,
    /// All that its labels use, and what those of its updates use that change something.
    used: Footprint,
    changed: Footprint,
}

impl Checker {
    /// Adds the edges of `process` that start with the one at this `position` of its `template`.
    pub(super) fn edge(&mut self, process: ProcessId, template: &Template, position: usize) -> Result<()> {
        let way = Way {
            process,
            template,
            first: &template.edges[position],
            length: 0,
            guard: Conjunction::default(),
            sync: None,
            updates: Vec::new(),
            has_late_guard: false,
            selection: Vec::new(),
            origins: Vec::new(),
            flow: Flow::default(),
            used: Footprint::default(),
            changed: Footprint::default(),
        };
        self.set_out(way, position)
    }

    /// Goes on from `way` along the edge at this `position`.
    fn set_out(&mut self, mut way: Way, position: usize) -> Result<()> {
        let edge = &way.template.edges[position];
        way.origins.push(Origin { edge: position, selected: Vec::new() });
        self.follow(&way, edge, &edge.select)
    }

    /// Goes on from `way` along `edge`, for each value of the `binders` that are still to be selected.
    fn follow(&mut self, way: &Way, edge: &ast::Edge, binders: &[Binder]) -> Result<()> {
        if let Some((binder, others)) = binders.split_first() {
            within_limit(others.len() as u64, limits::TYPE_DEPTH, "names in one `select`", binder.name.span)?;
            return self.for_each_value(binder, &mut |checker, value| {
                let mut way = way.clone();
                way.selection.push(format!("{} = {value}", binder.name.text));
                way.origins[way.length].selected.push(value);
                checker.follow(&way, edge, others)
            });
        }
        let (mut way, point) = (way.clone(), &way.template.locations[edge.target]);
        self.dead_if(way.guard.is_false(), |checker| checker.add_conditions(&mut way, edge))?;
        self.dead_if(way.guard.is_false(), |checker| checker.add_update(&mut way, edge))?;
        if !point.is_branchpoint {
            return self.arrive(way, edge.target);
        }
        way.length += 1;
        within_limit(way.length as u64, limits::TYPE_DEPTH, "branchpoints in a row", point.name.span)?;
        self.expand(way.template.edges.len() as u64, point.name.span)?;
        let mut branches =
            way.template.edges.iter().enumerate().filter(|(_, branch)| branch.source == edge.target);
        self.scoped(|checker| {
            checker.unhide(&edge.select);
            branches.try_for_each(|(position, _)| checker.set_out(way.clone(), position))
        })
    }

    /// UPPAAL knows a selected name only on its own edge. Beyond that it stays known here, but hides none of the model's.
    fn unhide(&mut self, selected: &[Binder]) {
        let Some((innermost, others)) = self.scopes.split_last_mut() else { return };
        let outer = &others[1..others.len() - selected.len()];
        for name in selected.iter().map(|binder| &binder.name.text) {
            innermost
                .extend(outer.iter().rev().find_map(|scope| Some((name.clone(), scope.get(name)?.clone()))));
        }
    }

    fn add_conditions(&mut self, way: &mut Way, edge: &ast::Edge) -> Result<()> {
        let (location, position) = (LocationId(way.first.source as u32), way.origins[way.length].edge);
        let site = Site { process: way.process, location, edge: Some(position) };
        let (guard, tested) = self.footprint_of(|checker| {
            checker.at_site(site, |checker| checker.conjunction(Label::Guard, &edge.guard))
        });
        let (sync, indices) = self.footprint_of(|checker| checker.sync(edge));
        let (Conjunction { data, clocks, .. }, sync) = (guard?, sync?);
        let at = way.template.locations[edge.source].name.span;
        if way.length > 0 && (sync.is_some() || !edge.guard.is_empty()) {
            let doubt = "a guard or a channel after a branchpoint is read as part of the edge into it";
            at.error(doubt).tell_once(&mut self.warnings);
        }
        let memory = &self.network.memory;
        let is_late = tested.meets(&way.changed, memory);
        if sync.is_some() && way.sync.is_some() {
            return Err(at.unsupported("channels both before and after a branchpoint"));
        }
        if indices.meets(&way.changed, memory) || is_late && !clocks.is_empty() {
            return Err(
                at.unsupported("clock guards and channels that depend on an update before their branchpoint")
            );
        }
        if is_late {
            way.updates.push(Term::choice(
                Term::junction(true, data),
                Term::NOTHING,
                Term::Fail(Failure::LateGuard),
            ));
            way.has_late_guard = true;
        } else {
            way.guard.data.extend(data);
            way.guard.clocks.extend(clocks);
        }
        way.sync = way.sync.take().or(sync);
        way.selection.extend(edge.event.map(|event| self.network.channels[event as usize].name.clone()));
        way.used.include(tested);
        way.used.include(indices);
        Ok(())
    }

    fn sync(&mut self, edge: &ast::Edge) -> Result<Option<(Operand, Direction, Span)>> {
        let (number, direction, span) = match (&edge.sync, edge.event) {
            (Some((channel, direction)), _) => (self.channel(channel)?, *direction, channel.span),
            (None, Some(event)) => (Term::Constant(event as i32), Direction::Join, Span::default()),
            (None, None) => return Ok(None),
        };
        Ok(Some((Operand::new(number, &self.network.memory), direction, span)))
    }

    fn channel(&mut self, channel: &Expr) -> Result<Term> {
        match self.without_effects("a synchronisation", channel.span, |checker| {
            checker.value_as(channel, Role::Channel)
        })? {
            Value::Place(Place { address, ty: Type::Channel { .. }, .. }) => Ok(address),
            other => Err(other.mismatch("a channel", channel.span)),
        }
    }

    fn add_update(&mut self, way: &mut Way, edge: &ast::Edge) -> Result<()> {
        let update = |checker: &mut Self| {
            Ok([
                checker.actions(&edge.update)?,
                checker.scoped(|checker| checker.statements(&edge.statements))?,
            ])
        };
        let ((checked, flow), used) =
            self.footprint_of(|checker| checker.flow_of(|checker| checker.observing(update)));
        let (update, effects) = checked?;
        way.updates.extend(update);
        way.flow = way.flow.then(flow);
        if effects.writes.any() {
            way.changed.include(used.clone());
        }
        way.used.include(used);
        Ok(())
    }

    /// Ends `way` in a location. If its guard is plainly false it is dropped, and uses nothing.
    fn arrive(&mut self, way: Way, target: usize) -> Result<()> {
        if way.guard.is_false() {
            return Ok(());
        }
        self.check_channel(&way)?;
        let Way { process, first, sync, .. } = way;
        let (id, update) = (EdgeId(self.network.edges.len() as u32), Term::Sequence(way.updates));
        within_limit(id.0.into(), limits::EDGES, "edges", way.template.name.span)?;
        self.meta.note_update(
            way.flow,
            sync.as_ref().map(|(channel, direction, _)| (channel.range(), *direction)),
        );
        self.footprint.include(way.used);
        self.network.processes[process.index()].locations[first.source].edges.push(id);
        self.network.edges.push(Edge {
            process,
            source: LocationId(first.source as u32),
            target: LocationId(target as u32),
            guard: way.guard.finish(),
            sync: sync.map(|(channel, direction, _)| (channel, direction)),
            sure_resets: self.sure_resets(&update),
            update: Program::effects(update),
            leads: Vec::new(),
            selection: way.selection.join(", "),
            origins: way.origins,
            line: first.line,
        });
        Ok(())
    }

    /// Whether time stops is decided without the clocks; that, and who can receive, before any update.
    fn check_channel(&self, way: &Way) -> Result<()> {
        let Some((number, direction, span)) = &way.sync else { return Ok(()) };
        let may_be = |kind: fn(&Channel) -> bool| {
            number.range().values().map_while(|number| self.network.channels.get(number as usize)).any(kind)
        };
        if !way.guard.clocks.is_empty() && may_be(|channel| channel.is_urgent) {
            return Err(span.error("an edge on an urgent channel cannot have a clock guard"));
        }
        if way.has_late_guard && (*direction == Direction::Receive || may_be(|channel| channel.is_urgent)) {
            return Err(span.unsupported(
                "guards that depend on an update before their branchpoint, on urgent channels and receivers,",
            ));
        }
        Ok(())
    }

    /// The clocks that `update` sets before anything can make it return.
    pub(super) fn sure_resets(&self, update: &Term) -> Vec<ClockId> {
        match update {
            Term::Reset(parts) => {
                parts[0].constant().map(|clock| ClockId(clock as u32)).into_iter().collect()
            }
            Term::Assigned(assignment) => self.sure_resets(assignment),
            Term::Call { function, .. } => {
                self.network.memory.functions[*function as usize].sure_resets.clone()
            }
            Term::Sequence(terms) => {
                let end = terms.iter().position(Term::may_return).map_or(terms.len(), |last| last + 1);
                let mut clocks: Vec<_> =
                    terms[..end].iter().flat_map(|term| self.sure_resets(term)).collect();
                clocks.sort_unstable();
                clocks.dedup();
                clocks
            }
            _ => Vec::new(),
        }
    }
}
