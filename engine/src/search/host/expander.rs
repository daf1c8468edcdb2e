//! What a searcher does with one state: it passes the successors on, and reports what the state itself shows.

use driftzone_dbm::{Bound, Entry};

use super::batch::Header;
use super::cycles::Pass;
use super::fleeting::Fleeting;
use super::shared::{Record, Shared};
use super::store::Store;
use crate::options::Reduction;
use crate::search::trail::{Anchor, Trail};
use crate::semantics::RunError;
use crate::zone_graph::{Contact, ZoneGraph};

pub(super) const NO_STATE: &str = "a batch held a state that is not one of this model";

pub(super) struct Expander<'a, E: Entry> {
    shared: &'a Shared,
    pub graph: ZoneGraph<'a, E>,
    /// Those of the state at hand that are to be taken.
    choices: Vec<usize>,
    fleeting: Fleeting<E>,
    /// The best score that it has reported for each measure.
    best: Vec<Option<Bound>>,
    /// The riders whose goals it has not reached, and the most that it has reported of each.
    riders: Vec<(usize, Contact)>,
}

impl<'a, E: Entry> Expander<'a, E> {
    pub fn new(shared: &'a Shared) -> Self {
        Self {
            shared,
            graph: ZoneGraph::new(&shared.problem, &shared.abstraction),
            choices: Vec::new(),
            fleeting: Fleeting::new(),
            best: vec![None; shared.problem.measures.len()],
            riders: (0..shared.problem.riders.len()).map(|rider| (rider, Contact::None)).collect(),
        }
    }

    /// Expands the loaded state, and the fleeting ones after it.
    #[inline]
    pub fn expand(&mut self, store: &mut Store<E>, mut header: Header) {
        loop {
            let fault = self.take_all(store, header);
            // It comes second, for the steps that were taken mostly spare it the search for a deadlock.
            let is_inspected = store.cycles.pass != Pass::Search || self.inspect(store, header.trail).is_ok();
            if let Some(trail) = if is_inspected { fault } else { Some(header.trail) } {
                store.report_finding(trail);
            }
            let Some(next) = self.fleeting.pop() else { return };
            (header, store.generated) = (next.header, store.generated + 1);
            store.reductions.insert(Reduction::Committed);
            if !self.graph.load(&next.key, next.signature.blocks(), next.signature.entry_count()) {
                return self.shared.signals.fail(NO_STATE);
            }
        }
    }

    /// Returns the way to a fault, if it meets one.
    fn take_all(&mut self, store: &mut Store<E>, Header { mut trail, priority }: Header) -> Option<Trail> {
        let count = match store.cycles.pass {
            Pass::Search => self.graph.enumerate_reduced(&mut self.choices),
            _ => self.graph.enumerate_cyclic(&mut self.choices),
        };
        let (Ok(count), mut fault) = (count, None) else { return Some(trail) };
        if std::mem::take(&mut self.graph.has_skipped) {
            store.reductions.insert(Reduction::PartialOrder);
        }
        if !trail.has_room(count) {
            trail = Trail::new(Anchor::Link(store.handle.links.lock().file(trail)));
        }
        for &choice in &self.choices {
            let taken = self.graph.take(choice, &mut |edges, mut successor| {
                let header = Header {
                    trail: trail.then(choice + successor.seating),
                    priority: self.shared.lengths.after(priority, edges),
                };
                if successor.contact != Contact::None || !self.fleeting.accept(&mut successor, header) {
                    store.route(successor, header);
                }
            });
            if taken.is_err() {
                fault.get_or_insert(trail.then(choice));
            }
        }
        store.settle();
        fault
    }

    /// Reports the loaded state if it is a goal, or if it sets a record.
    #[inline]
    fn inspect(&mut self, store: &mut Store<E>, trail: Trail) -> Result<(), RunError> {
        let Shared { problem, abstraction, signals, .. } = self.shared;
        self.riders.retain_mut(|(rider, known)| {
            let contact = self.graph.contact_of(&problem.riders[*rider].1);
            if contact > *known {
                *known = contact;
                signals.record(Record::of_rider(problem, *rider, contact, trail));
            }
            contact != Contact::Reaches
        });
        if !abstraction.inspects_on_expansion {
            return Ok(());
        }
        if self.best.is_empty() {
            store.report(self.graph.contact()?, trail);
            return Ok(());
        }
        let scores = self.graph.inspect()?.unwrap_or_default();
        for (measure, (score, best)) in scores.into_iter().zip(&mut self.best).enumerate() {
            if Some(score) > *best {
                *best = Some(score);
                signals.record(Record { measure, score, trail });
            }
        }
        Ok(())
    }
}
