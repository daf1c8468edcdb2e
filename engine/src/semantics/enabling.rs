//! Conditions that depend on which transitions are *not* enabled: priorities, optional receivers, deadlock.

use driftzone_model::{EdgeId, Network, Predicate};

use super::error::RunError;
use super::formula::{Atom, ClockFormula, Convex};
use super::stay::Stay;
use super::stepper::Stepper;
use super::transitions::Transitions;

impl Stepper<'_> {
    /// For each transition, what it needs of the clocks beyond its guard. Empty if the model never needs anything.
    pub fn conditions(
        &mut self,
        state: &[i32],
        transitions: &Transitions,
    ) -> Result<Vec<ClockFormula>, RunError> {
        let (features, choices) = (self.network.features, 0..transitions.len());
        if !features.priorities && !features.timed_receivers {
            return Ok(Vec::new());
        }
        let mut conditions = choices
            .clone()
            .map(|choice| self.abstentions(state, transitions, choice))
            .collect::<Result<Vec<_>, _>>()?;
        let mut ranked = Vec::new();
        for choice in choices.filter(|_| features.priorities) {
            ranked.push((self.rank(state, transitions.get(choice))?, choice));
        }
        ranked.sort_unstable_by(|a, b| b.cmp(a));
        let (stay, mut unblocked) = (self.stay(state)?, Vec::new());
        let mut levels = ranked.chunk_by(|a, b| a.0 == b.0).peekable();
        while let Some(level) = levels.next() {
            let free = ClockFormula::junction(true, unblocked.iter().cloned());
            for &(_, choice) in level {
                conditions[choice] = ClockFormula::junction(true, [conditions[choice].clone(), free.clone()]);
                if levels.peek().is_some() && free != ClockFormula::Constant(false) {
                    unblocked.push(self.enabled(state, &stay, transitions, choice)?.negated());
                }
            }
        }
        Ok(conditions)
    }

    /// The valuations from which no transition can be taken, now or after any delay. Priorities play no
    /// part: what blocks a transition is one that can be taken.
    pub fn deadlock(&mut self, state: &[i32]) -> Result<ClockFormula, RunError> {
        self.deadlock_among(state, &|_| true)
    }

    /// The same, for valuations from which a guard can come to hold only if each of its atoms `is_possible`.
    pub fn deadlock_among(
        &mut self,
        state: &[i32],
        is_possible: &dyn Fn(&Atom) -> bool,
    ) -> Result<ClockFormula, RunError> {
        let (stay, mut transitions, mut ways_out) = (self.stay(state)?, Transitions::default(), Vec::new());
        self.enumerate(state, &mut transitions)?;
        let mut guard = Vec::new();
        for choice in 0..transitions.len() {
            self.guard(transitions.get(choice), state, &mut guard)?;
            if !guard.iter().all(is_possible) {
                continue;
            }
            for part in self.enabled(state, &stay, &transitions, choice)?.convex_parts()? {
                match part.ahead(&stay) {
                    ClockFormula::Constant(true) => return Ok(ClockFormula::Constant(false)),
                    way_out => ways_out.push(way_out),
                }
            }
        }
        Ok(ClockFormula::junction(false, ways_out).negated())
    }

    /// The convex parts of what `predicate` asks of the clocks in `state`.
    pub fn convex_parts(&mut self, predicate: &Predicate, state: &[i32]) -> Result<Vec<Convex>, RunError> {
        self.formula(predicate, state)?.convex_parts()
    }

    /// The valuations at which a run that must `avoid` some states can end: it will never meet them
    /// by waiting, and it may wait for ever or has no transition left.
    pub fn rest(&mut self, avoid: &Predicate, state: &[i32]) -> Result<ClockFormula, RunError> {
        let stay = self.stay(state)?;
        let is_clear = ClockFormula::junction(
            true,
            self.convex_parts(avoid, state)?.iter().map(|part| part.ahead(&stay).negated()),
        );
        let is_final = if stay.is_endless() { ClockFormula::Constant(true) } else { self.deadlock(state)? };
        Ok(ClockFormula::junction(true, [is_clear, is_final]))
    }

    pub fn stay(&mut self, state: &[i32]) -> Result<Stay, RunError> {
        let mut stay = Stay::default();
        self.enter(state, &mut stay).map(|_| stay)
    }

    /// The valuations of a `stay` at which a transition can be taken, priorities aside.
    pub fn enabled(
        &mut self,
        state: &[i32],
        stay: &Stay,
        transitions: &Transitions,
        choice: usize,
    ) -> Result<ClockFormula, RunError> {
        let (edges, mut atoms) = (transitions.get(choice), Vec::new());
        self.guard(edges, state, &mut atoms)?;
        let (mut target, mut resets, mut arrival) = (state.to_vec(), Vec::new(), Vec::new());
        match self
            .fire(edges, &mut target, &mut resets)
            .and_then(|fired| Ok(fired && self.invariants(&target, &mut arrival)?))
        {
            Ok(false) => return Ok(ClockFormula::Constant(false)),
            Ok(true) => atoms.extend(arrival.iter().map(|atom| atom.before(&resets))),
            // The search meets this fault when it takes the transition.
            Err(_) => {}
        }
        // Most of the target's invariant is the source's, in the same order.
        let mut next = 0;
        atoms.retain(|atom| {
            let known = (next..stay.invariant.len()).chain(0..next).find(|&at| stay.invariant[at] == *atom);
            next = known.map_or(next, |at| at + 1);
            known.is_none()
        });
        Ok(ClockFormula::junction(
            true,
            [ClockFormula::conjunction(atoms), self.abstentions(state, transitions, choice)?],
        ))
    }

    /// The processes that stay out of a synchronisation must be unable to join it.
    fn abstentions(
        &mut self,
        state: &[i32],
        transitions: &Transitions,
        choice: usize,
    ) -> Result<ClockFormula, RunError> {
        let (mut parts, mut guard) = (Vec::new(), Vec::new());
        for &edge in transitions.left_out(choice) {
            self.guard(&[edge], state, &mut guard)?;
            parts.push(ClockFormula::conjunction(guard.drain(..)).negated());
        }
        Ok(ClockFormula::junction(true, parts))
    }

    /// The priority of a transition's channel, and then the highest of its processes'.
    fn rank(&mut self, state: &[i32], edges: &[EdgeId]) -> Result<(u32, Option<u32>), RunError> {
        let network: &Network = self.network;
        let channel =
            network.edge(edges[0]).sync.as_ref().map(|(channel, _)| self.machine.value(channel, state));
        let channel = channel.transpose().map_err(|fault| RunError::on_edge(network, edges[0], &fault))?;
        let processes =
            edges.iter().map(|&edge| network.processes[network.edge(edge).process.index()].priority);
        Ok((
            channel.map_or(network.default_priority, |channel| network.channels[channel as usize].priority),
            processes.max(),
        ))
    }
}
