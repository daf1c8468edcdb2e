//! One transition, in the order of UPPAAL's semantics: all guards see the old state, the updates run
//! one after the other, and the invariants must hold of the result.

use driftzone_alarm::checkpoint;
use driftzone_model::{
    ClockConstraint, ClockId, Condition, EdgeId, Fault, Machine, Network, Operand, Predicate, Process,
    Program, Reset, Urgency,
};

use super::error::RunError;
use super::formula::{Atom, ClockFormula};
use super::problem::Problem;
use super::stay::Stay;
use super::transitions::Transitions;

pub struct Stepper<'a> {
    pub network: &'a Network,
    pub machine: Machine<'a>,
    /// Scratch space, if there are urgent channels.
    urgent: Option<Transitions>,
    /// For the conditions of a loosened network: one for the network as it was written.
    pub(super) written: Option<Box<Self>>,
    /// The problem, if its focus makes the steps of a search differ from the network's.
    pub(super) focused: Option<&'a Problem>,
    /// The goal, if a step of the search's own opens a window there, and the cell that tells of it.
    pub(super) trigger: Option<(&'a Predicate, usize)>,
}

impl<'a> Stepper<'a> {
    pub fn new(network: &'a Network) -> Self {
        let urgent = network.features.urgent_channels.then(Transitions::default);
        let written = network.written.as_ref().map(|(written, _)| Box::new(Self::new(written)));
        Self {
            network,
            machine: Machine::new(&network.memory),
            urgent,
            written,
            focused: None,
            trigger: None,
        }
    }

    /// For the steps of a search of `problem`.
    pub fn of(problem: &'a Problem) -> Self {
        let is_plain = !problem.focus.detail.has_branches() && problem.focus.ignored.is_empty();
        let trigger = problem.window_cell.filter(|_| problem.has_trigger).map(|cell| (&*problem.goal, cell));
        Self { focused: (!is_plain).then_some(problem), trigger, ..Self::new(&problem.network) }
    }

    /// Whether its steps are the network's own, with all their clocks.
    pub fn is_plain(&self) -> bool {
        self.focused.is_none() && self.written.is_none()
    }

    pub fn enumerate(&mut self, state: &[i32], transitions: &mut Transitions) -> Result<(), RunError> {
        checkpoint();
        transitions.enumerate(self.network, &mut self.machine, state)
    }

    /// The clock guard of a transition from `state`.
    #[inline(always)]
    pub fn guard(&mut self, edges: &[EdgeId], state: &[i32], guard: &mut Vec<Atom>) -> Result<(), RunError> {
        guard.clear();
        for &edge in edges {
            for constraint in &self.network.edge(edge).guard.clocks {
                let atom = self.atom(constraint, state);
                if let Some(atom) = atom.map_err(|fault| RunError::on_edge(self.network, edge, &fault))? {
                    guard.push(atom);
                }
            }
        }
        Ok(())
    }

    /// Moves `state` along a transition, and lists the clock assignments in order. Returns false if an
    /// update disables the transition, as an assignment out of range does in TChecker's language.
    #[inline(always)]
    pub fn fire(
        &mut self,
        edges: &[EdgeId],
        state: &mut [i32],
        resets: &mut Vec<Reset>,
    ) -> Result<bool, RunError> {
        checkpoint();
        let network = self.network;
        resets.clear();
        self.run_hook(&network.before_update, "before_update", edges, state, resets)?;
        for &id in edges {
            let edge = network.edge(id);
            match self.machine.execute(&edge.update, state, resets) {
                Ok(()) => self.machine.write(
                    state,
                    network.processes[edge.process.index()].cell,
                    edge.target.0 as i32,
                ),
                Err(fault) if fault.disables(network) => return Ok(false),
                Err(fault) => return Err(RunError::on_edge(network, id, &fault)),
            }
        }
        self.run_hook(&network.after_update, "after_update", edges, state, resets)?;
        if let Some(unit) = network.time_unit {
            resets.iter_mut().for_each(|reset| reset.value = reset.value.saturating_mul(unit));
        }
        network
            .transient
            .iter()
            .for_each(|&cell| self.machine.write(state, cell, network.memory.state[cell].initial));
        Ok(true)
    }

    #[inline(always)]
    fn run_hook(
        &mut self,
        hook: &Option<Program>,
        name: &str,
        edges: &[EdgeId],
        state: &mut [i32],
        resets: &mut Vec<Reset>,
    ) -> Result<(), RunError> {
        let Some(hook) = hook else { return Ok(()) };
        let blame =
            |fault| RunError::on_edge(self.network, edges[0], &Fault::new(format!("{fault}, in `{name}`")));
        self.machine.execute(hook, state, resets).map_err(blame)
    }

    /// Describes the `stay` in `state`. Returns false if an invariant's data part rules the state out.
    #[inline]
    pub fn enter(&mut self, state: &[i32], stay: &mut Stay) -> Result<bool, RunError> {
        if !self.invariants(state, &mut stay.invariant)? {
            return Ok(false);
        }
        let is_urgent = |process: &Process| process.location(state).urgency != Urgency::None;
        stay.can_delay = !self.network.processes.iter().any(is_urgent) && !self.has_urgent_channel(state)?;
        self.find_stopped(state, stay).map(|()| true)
    }

    /// The same for the clock parts of the invariants alone.
    #[inline]
    pub fn invariants(&mut self, state: &[i32], atoms: &mut Vec<Atom>) -> Result<bool, RunError> {
        atoms.clear();
        for process in &self.network.processes {
            if !self.invariant(process, state, atoms)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether a synchronisation on one is enabled in `state`.
    #[inline]
    pub fn has_urgent_channel(&mut self, state: &[i32]) -> Result<bool, RunError> {
        let Some(scratch) = &mut self.urgent else { return Ok(false) };
        scratch.any_urgent(self.network, &mut self.machine, state)
    }

    /// Appends the clock part of one process's invariant to `atoms`, and tests the data part.
    #[inline(always)]
    pub fn invariant(
        &mut self,
        process: &Process,
        state: &[i32],
        atoms: &mut Vec<Atom>,
    ) -> Result<bool, RunError> {
        let (network, location) = (self.network, process.location(state));
        let blame = |fault| RunError::in_invariant(network, process, location, &fault);
        if !self.machine.holds(&location.invariant.data, state).map_err(blame)? {
            return Ok(false);
        }
        for constraint in &location.invariant.clocks {
            atoms.extend(self.atom(constraint, state).map_err(blame)?);
        }
        Ok(true)
    }

    /// A model whose every initial state breaks an invariant has no states, and would satisfy any `A[]`.
    pub fn check_initial_states(&mut self) -> Result<(), RunError> {
        let (network, mut complaint) = (self.network, Ok(()));
        'states: for state in network.initial_states() {
            for process in &network.processes {
                let mut invariant = Vec::new();
                if !self.invariant(process, &state, &mut invariant)?
                    || !invariant.iter().all(Atom::admits_zero)
                {
                    let fault = Fault::new("the initial state is ruled out");
                    complaint =
                        Err(RunError::in_invariant(network, process, process.location(&state), &fault));
                    continue 'states;
                }
            }
            return Ok(());
        }
        complaint
    }

    /// The value of an `operand` of the query.
    pub fn value(&mut self, operand: &Operand, state: &[i32]) -> Result<i32, RunError> {
        self.machine.value(operand, state).map_err(|fault| RunError::in_query(&fault))
    }

    /// Whether a `condition` of the query holds.
    #[inline]
    pub fn holds(&mut self, condition: &Condition, state: &[i32]) -> Result<bool, RunError> {
        self.machine.holds(condition, state).map_err(|fault| RunError::in_query(&fault))
    }

    /// What `predicate` asks of the clocks in `state`.
    #[inline]
    pub fn formula(&mut self, predicate: &Predicate, state: &[i32]) -> Result<ClockFormula, RunError> {
        let blame = |fault| RunError::in_query(&fault);
        match predicate {
            Predicate::Data(condition) => self.holds(condition, state).map(ClockFormula::Constant),
            Predicate::Clock(constraint) => {
                self.atom(constraint, state).map(ClockFormula::conjunction).map_err(blame)
            }
            Predicate::Deadlock(true) => self.deadlock(state),
            Predicate::Deadlock(false) => Ok(self.deadlock(state)?.negated()),
            Predicate::All(parts) => self.junction(true, parts, state),
            Predicate::Any(parts) => self.junction(false, parts, state),
        }
    }

    /// Whether `predicate`, which has no clock constraint, holds in `state` where that `is_deadlock`.
    pub fn truth(
        &mut self,
        predicate: &Predicate,
        state: &[i32],
        is_deadlock: bool,
    ) -> Result<bool, RunError> {
        let (parts, all) = match predicate {
            Predicate::Deadlock(wanted) => return Ok(*wanted == is_deadlock),
            Predicate::All(parts) => (parts, true),
            Predicate::Any(parts) => (parts, false),
            _ => return Ok(self.formula(predicate, state)? != ClockFormula::Constant(false)),
        };
        for part in parts {
            if self.truth(part, state, is_deadlock)? != all {
                return Ok(!all);
            }
        }
        Ok(all)
    }

    fn junction(&mut self, all: bool, parts: &[Predicate], state: &[i32]) -> Result<ClockFormula, RunError> {
        // The parts without clocks come first as a rule, and mostly settle it.
        let mut parts = parts;
        while let [Predicate::Data(first), rest @ ..] = parts {
            if self.holds(first, state)? != all {
                return Ok(ClockFormula::Constant(!all));
            }
            parts = rest;
        }
        let mut failure = Ok(());
        let residues = parts
            .iter()
            .map_while(|part| self.formula(part, state).map_err(|error| failure = Err(error)).ok());
        let junction = ClockFormula::junction(all, residues);
        failure.map(|()| junction)
    }

    #[inline(always)]
    pub fn atom(&mut self, constraint: &ClockConstraint, state: &[i32]) -> Result<Option<Atom>, Fault> {
        if let Some(when) = &constraint.when
            && !self.machine.holds(when, state)?
        {
            return Ok(None);
        }
        Ok(Some(Atom {
            left: ClockId(self.machine.value(&constraint.left, state)? as u32),
            right: ClockId(self.machine.value(&constraint.right, state)? as u32),
            is_strict: constraint.is_strict,
            value: self.machine.value(&constraint.bound, state)?.into(),
        }))
    }
}
