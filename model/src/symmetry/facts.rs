//! A network and a query as a set of facts, which say all that a search can observe.

use std::collections::{BTreeMap, BTreeSet};

use super::{Subject, orders};
use crate::symbolic::{Effect, Graph, Id, Item, Kind, Transcriber};
use crate::{Direction, Edge, Guard, Network, ProcessId};

pub struct Facts<'a> {
    pub graph: Graph<'a>,
    pub all: Vec<Fact>,
    /// The facts and all their parts, ascending.
    pub nodes: Vec<Id>,
    /// For each cell, the first of its *sort*. Cells that are copied to or compared with each other have the same.
    pub sorts: Vec<usize>,
    /// The cells of the processes.
    pub locations: BTreeSet<usize>,
}

pub struct Fact {
    pub form: Id,
    /// The location or edge that it comes from, if any: whose that is, and its line.
    pub origin: Option<(ProcessId, u32)>,
}

struct Writer<'a> {
    network: &'a Network,
    forms: Transcriber<'a>,
    facts: Vec<Fact>,
    /// Those that join a synchronisation, by channel and in the order of their processes.
    joiners: BTreeMap<u32, Vec<(&'a Edge, Effect)>>,
}

impl<'a> Facts<'a> {
    pub fn new(network: &'a Network, subject: Subject, work: usize) -> Self {
        let mut writer = Writer {
            network,
            forms: Transcriber::new(network, work),
            facts: Vec::new(),
            joiners: BTreeMap::new(),
        };
        writer.surroundings(subject);
        writer.locations();
        let locations = network.processes.iter().flat_map(|process| &process.locations);
        locations.flat_map(|location| &location.edges).for_each(|&edge| writer.edge(network.edge(edge)));
        writer.broadcasts();
        writer.vectors();
        let locations = network.processes.iter().map(|process| process.cell).collect();
        writer.declarations(&locations);
        let (graph, all) = (writer.forms.graph, writer.facts);
        let mut nodes = graph.below(all.iter().map(|fact| fact.form));
        nodes.sort_unstable();
        let related = nodes
            .iter()
            .map(|&id| graph.node(id))
            .filter(|node| matches!(node.kind, Kind::Same | Kind::Copy));
        let related: Vec<_> = related
            .filter_map(|node| Some([graph.cell(node.parts[0])?, graph.cell(node.parts[1])?]))
            .collect();
        let mut facts =
            Self { sorts: (0..network.memory.state.len()).collect(), graph, all, nodes, locations };
        facts.unite(related);
        facts
    }

    /// Gives each of some `pairs` of cells one sort.
    pub fn unite(&mut self, pairs: impl IntoIterator<Item = [usize; 2]>) {
        let sorts = &mut self.sorts;
        for pair in pairs {
            let [a, b] = pair.map(|mut cell| {
                while sorts[cell] != cell {
                    (sorts[cell], cell) = (sorts[sorts[cell]], sorts[cell]);
                }
                cell
            });
            sorts[a.max(b)] = a.min(b);
        }
        (0..sorts.len()).for_each(|cell| sorts[cell] = sorts[sorts[cell]]);
    }
}

impl<'a> Writer<'a> {
    fn surroundings(&mut self, Subject { goal, measures }: Subject) {
        let (network, forms) = (self.network, &mut self.forms);
        let mut parts = vec![forms.graph.item(Item::Clock(0))];
        for hook in [&network.before_update, &network.after_update] {
            parts.extend(hook.as_ref().map(|hook| forms.hook(hook)));
        }
        parts.extend(goal.map(|goal| forms.predicate(goal)));
        parts.extend(measures.iter().map(|measure| forms.quantity(measure)));
        self.state("surroundings", parts, [], None);
    }

    fn locations(&mut self) {
        let network = self.network;
        let processes = || (0..).map(ProcessId).zip(&network.processes);
        let invariants = processes().map(|(id, process)| {
            process.locations.iter().map(|location| self.forms.guard(id, &location.invariant)).collect()
        });
        let invariants: Vec<Vec<_>> = invariants.collect();
        let ranks = orders::of_invariants(self.network, &self.forms, &invariants);
        for (id, process) in processes() {
            let cell = self.forms.graph.item(Item::Cell(process.cell));
            for ((number, location), &invariant) in (0..).zip(&process.locations).zip(&invariants[id.index()])
            {
                let parts = [self.forms.graph.add(Kind::Is(number), [cell]), invariant];
                let is_initial = process.initial.iter().any(|initial| initial.0 as i32 == number);
                let numbers =
                    [location.urgency as i32, is_initial.into(), process.priority as i32, ranks[id.index()]];
                self.state("location", parts, numbers, Some((id, location.line)));
                if !network.stopwatches.is_empty() && !location.rates.is_empty() {
                    let rates =
                        self.forms.guard(id, &Guard { clocks: location.rates.clone(), ..Guard::default() });
                    self.state("rates", [parts[0], rates], [], Some((id, location.line)));
                }
            }
        }
    }

    fn edge(&mut self, edge: &'a Edge) {
        let (guard, sync, effect) =
            (self.forms.guard(edge.process, &edge.guard), self.forms.sync(edge), self.forms.effect(&[edge]));
        let graph = &mut self.forms.graph;
        let cell = graph.item(Item::Cell(self.network.processes[edge.process.index()].cell));
        let source = graph.add(Kind::Is(edge.source.0 as i32), [cell]);
        let sure: Vec<_> = edge.sure_resets.iter().map(|clock| graph.item(Item::Clock(clock.0))).collect();
        let sure = graph.add(Kind::Set("sure resets"), sure);
        if edge.sync.as_ref().is_some_and(|(_, direction)| *direction != Direction::Send) {
            for channel in graph.items(sync).filter_map(Item::channel) {
                self.joiners.entry(channel).or_default().push((edge, effect.clone()));
            }
        }
        self.state("edge", [source, guard, sync, effect.form, sure], [], Some((edge.process, edge.line)));
    }

    fn broadcasts(&mut self) {
        for (_, receivers) in
            self.joiners.iter().filter(|(channel, _)| self.network.channels[**channel as usize].is_broadcast)
        {
            let orders =
                orders::of_updates(&mut self.forms, receivers.iter().map(|(edge, effect)| (*edge, effect)));
            self.facts.extend(
                orders.into_iter().map(|(form, edge)| Fact { form, origin: Some((edge.process, edge.line)) }),
            );
        }
    }

    fn vectors(&mut self) {
        let network = self.network;
        for vector in &network.vectors {
            let updates = vector.iter().flat_map(|party| {
                let all = self.joiners.get(&party.event).map_or(&[][..], Vec::as_slice);
                let own = all[all.partition_point(|(edge, _)| edge.process < party.process)..].iter();
                own.take_while(|(edge, _)| edge.process == party.process)
                    .map(|(edge, effect)| (*edge, effect))
            });
            let origin = updates.clone().next().map(|(edge, _)| (edge.process, edge.line));
            let orders = orders::of_updates(&mut self.forms, updates);
            let graph = &mut self.forms.graph;
            let parties = vector.iter().map(|party| {
                let items =
                    [Item::Cell(network.processes[party.process.index()].cell), Item::Channel(party.event)];
                let [process, event] = items.map(|item| graph.item(item));
                graph.add(Kind::List("party"), [process, event, Id(party.is_weak.into())])
            });
            let parts: Vec<_> = parties.chain(orders.iter().map(|(order, _)| *order)).collect();
            let form = graph.add(Kind::Set("vector"), parts);
            self.facts.push(Fact { form, origin });
        }
    }

    /// The ranges and initial values of the cells that are mentioned, and what kind each channel is.
    fn declarations(&mut self, locations: &BTreeSet<usize>) {
        let (network, mentioned) =
            (self.network, self.forms.graph.below(self.facts.iter().map(|fact| fact.form)));
        for id in mentioned {
            match self.forms.graph.kind(id) {
                Kind::Item(Item::Cell(cell)) if !locations.contains(&cell) => {
                    let variable = &network.memory.state[cell];
                    let parts = [Kind::Is(variable.initial), Kind::Within(variable.range)]
                        .map(|kind| self.forms.graph.add(kind, [id]));
                    self.state("variable", parts, [network.transient.contains(&cell).into()], None);
                }
                Kind::Item(Item::Channel(channel)) => {
                    let channel = &network.channels[channel as usize];
                    let flags = [
                        channel.is_urgent,
                        channel.is_broadcast,
                        channel.is_sent_outside,
                        channel.is_heard_outside,
                    ];
                    self.state(
                        "channel",
                        [id],
                        flags.map(i32::from).into_iter().chain([channel.priority as i32]),
                        None,
                    );
                }
                _ => {}
            }
        }
    }

    fn state(
        &mut self,
        name: &'static str,
        parts: impl IntoIterator<Item = Id>,
        numbers: impl IntoIterator<Item = i32>,
        origin: Option<(ProcessId, u32)>,
    ) -> Id {
        let graph = &mut self.forms.graph;
        let numbers: Vec<_> = numbers.into_iter().map(|number| graph.number(number)).collect();
        let form = graph.add(Kind::List(name), parts.into_iter().chain(numbers));
        self.facts.push(Fact { form, origin });
        form
    }
}
