//! A trace replayed on concrete clock values. No zone is involved.

use driftzone_dbm::Bound;
use driftzone_model::{EdgeId, Network};

use super::error::Error;
use super::formula::Atom;
use super::stepper::{Stay, Stepper};
use super::trace::{Move, Repetition, Trace};
use super::transitions::Transitions;

/// The state of a run after one move.
#[derive(Clone, Debug)]
pub struct Snapshot {
    /// Ticks since the start.
    pub time: i64,
    /// The edges of the move's transition, if it has one.
    pub edges: Vec<EdgeId>,
    /// The discrete state.
    pub state: Vec<i32>,
    /// Each clock's value in ticks, starting with the reference clock's 0.
    pub clocks: Vec<i64>,
}

impl Snapshot {
    pub(crate) fn satisfies(&self, atom: &Atom, bound: Bound) -> bool {
        Bound::at_most(self.clocks[atom.left.index()] - self.clocks[atom.right.index()]) <= bound
    }
}

impl Trace {
    /// The initial state, and then the state after each move. Every invariant and guard is checked on the way.
    pub fn unfold(&self, network: &Network) -> Result<Vec<Snapshot>, Error> {
        let invalid = || Error::Cluster("a trace is not a run of the model".to_owned());
        let fits = |cycle: &Repetition| {
            let end = cycle.length.checked_mul(cycle.rounds).and_then(|moves| moves.checked_add(cycle.start));
            cycle.length > 0 && cycle.rounds > 0 && end.is_some_and(|end| end <= self.moves.len())
        };
        let is_plausible = (1..1 << 56).contains(&self.scale.unit)
            && (0..1 << 56).contains(&self.scale.slack)
            && self.cycles.iter().all(fits);
        if !is_plausible || !network.initial_states().contains(&self.start) {
            return Err(invalid());
        }
        let mut stepper = Stepper::new(network);
        let mut snapshots = vec![Snapshot {
            time: 0,
            edges: Vec::new(),
            state: self.start.clone(),
            clocks: vec![0; network.clocks.len()],
        }];
        for (index, &next) in self.moves.iter().enumerate() {
            let next = self.replay(&mut stepper, snapshots[index].clone(), next)?;
            snapshots.push(next.ok_or_else(invalid)?);
        }
        Ok(snapshots)
    }

    fn replay(
        &self,
        stepper: &mut Stepper,
        mut now: Snapshot,
        Move { delay, choice }: Move,
    ) -> Result<Option<Snapshot>, Error> {
        let allows = |now: &Snapshot, atoms: &[Atom]| {
            atoms.iter().all(|atom| now.satisfies(atom, self.scale.bound(atom)))
        };
        let mut stay = Stay::default();
        let may_wait = stepper.enter(&now.state, &mut stay)?
            && allows(&now, &stay.invariant)
            && (delay == 0 || stay.can_delay);
        if !may_wait || !(0..(1 << 60) - now.time).contains(&delay) {
            return Ok(None);
        }
        now.time += delay;
        now.clocks[1..].iter_mut().for_each(|clock| *clock = clock.saturating_add(delay));
        now.edges.clear();
        let Some(choice) = choice.map(|choice| choice as usize) else {
            return Ok(allows(&now, &stay.invariant).then_some(now));
        };

        let (mut transitions, mut guard, mut resets) = (Transitions::default(), Vec::new(), Vec::new());
        stepper.enumerate(&now.state, &mut transitions)?;
        if choice >= transitions.len() {
            return Ok(None);
        }
        now.edges.extend(transitions.get(choice));
        stepper.guard(&now.edges, &now.state, &mut guard)?;
        let conditions = stepper.conditions(&now.state, &transitions)?;
        let is_free =
            conditions.get(choice).is_none_or(|condition| condition.holds(&|atom| allows(&now, &[*atom])));
        if !(is_free
            && allows(&now, &stay.invariant)
            && allows(&now, &guard)
            && stepper.fire(&now.edges, &mut now.state, &mut resets)?)
        {
            return Ok(None);
        }
        for reset in resets {
            now.clocks[reset.clock.index()] = now.clocks[reset.from.index()]
                .saturating_add(self.scale.unit.saturating_mul(reset.value.into()));
        }
        Ok(Some(now))
    }
}
