//! One more process for a network, by which a search can tell that time diverges.

use crate::code::{Operand, Program, Term};
use crate::footprint::Footprint;
use crate::{
    ClockConstraint, ClockId, Edge, EdgeId, Guard, Interval, Location, LocationId, Network, Process,
    ProcessId, Urgency, Variable,
};

/// Once it has been started, it can tick whenever a period has passed since it last did. It holds nothing up.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Metronome {
    pub clock: ClockId,
    pub start: EdgeId,
    pub tick: EdgeId,
}

impl Metronome {
    /// Adds one to `network`, in which all that is there keeps its number.
    pub fn install(network: &mut Network, period: i32) -> Self {
        let (process, cell) = (ProcessId(network.processes.len() as u32), network.memory.state.len());
        let (clock, first) = (ClockId(network.clocks.len() as u32), network.edges.len() as u32);
        let metronome = Self { clock, start: EdgeId(first), tick: EdgeId(first + 1) };
        let operand = |value| Operand::new(Term::Constant(value), &network.memory);
        let is_due = ClockConstraint {
            when: None,
            left: operand(0),
            right: operand(clock.0 as i32),
            is_strict: false,
            bound: operand(-period),
        };
        let edge = |source, clocks| Edge {
            process,
            source: LocationId(source),
            target: LocationId(1),
            guard: Guard { clocks, ..Guard::default() },
            sync: None,
            update: Program::effects(Term::Reset(Box::new([clock.0 as i32, 0, 0].map(Term::Constant)))),
            sure_resets: vec![clock],
            leads: Vec::new(),
            selection: String::new(),
            origins: Vec::new(),
            line: 0,
        };
        let location = |edge| Location {
            name: String::new(),
            is_branchpoint: false,
            urgency: Urgency::None,
            invariant: Guard::default(),
            rates: Vec::new(),
            edges: vec![edge],
            line: 0,
        };
        network.edges.extend([edge(0, Vec::new()), edge(1, vec![is_due])]);
        network.clocks.push(String::new());
        network.memory.state.push(Variable { name: String::new(), range: Interval::new(0, 1), initial: 0 });
        network.processes.push(Process {
            name: String::new(),
            cell,
            locations: vec![location(metronome.start), location(metronome.tick)],
            initial: vec![LocationId(0)],
            priority: 0,
            footprint: Footprint::default(),
        });
        metronome
    }
}
