//! How time passes in a discrete state.

use driftzone_model::{ClockConstraint, ClockId, Fault};

use super::error::RunError;
use super::formula::Atom;
use super::stepper::Stepper;

/// What a discrete state allows the clocks.
#[derive(Clone, Debug, Default)]
pub struct Stay {
    pub invariant: Vec<Atom>,
    pub can_delay: bool,
    /// The stopwatches that stand still while time passes, ascending.
    pub stopped: Vec<ClockId>,
}

impl Stay {
    /// Whether time can pass for ever.
    pub fn is_endless(&self) -> bool {
        self.can_delay && !self.invariant.iter().any(|atom| self.trend(atom) > 0)
    }

    /// The upper bounds of clocks that run.
    pub fn deadlines(&self) -> impl Iterator<Item = &Atom> {
        self.invariant.iter().filter(|atom| atom.is_upper() && self.moves(atom.left))
    }

    /// Whether time can pass while some stopwatch stands still.
    pub fn has_stops(&self) -> bool {
        self.can_delay && !self.stopped.is_empty()
    }

    /// Whether `clock` runs. The reference clock never does.
    pub fn moves(&self, clock: ClockId) -> bool {
        clock != ClockId::ZERO && self.stopped.binary_search(&clock).is_err()
    }

    /// How fast the left side of `atom` changes: waiting can break it if that is 1, and fulfil it if that is −1.
    pub fn trend(&self, atom: &Atom) -> i8 {
        i8::from(self.moves(atom.left)) - i8::from(self.moves(atom.right))
    }

    pub fn closed(&self) -> Self {
        Self { invariant: self.invariant.iter().map(Atom::closed).collect(), ..self.clone() }
    }
}

impl Stepper<'_> {
    /// Finds the stopwatches that stand still during a `stay` in `state`, if time can pass at all.
    #[inline]
    pub fn find_stopped(&mut self, state: &[i32], stay: &mut Stay) -> Result<(), RunError> {
        stay.stopped.clear();
        if stay.can_delay { self.stop(&self.network.stopwatches, state, &mut stay.stopped) } else { Ok(()) }
    }

    /// Lists those of some `clocks` that are `stopped` in `state`. Both are ascending.
    #[inline]
    pub fn stop(
        &mut self,
        clocks: &[ClockId],
        state: &[i32],
        stopped: &mut Vec<ClockId>,
    ) -> Result<(), RunError> {
        if clocks.is_empty() {
            return Ok(());
        }
        let (network, mut rates) = (self.network, vec![None; clocks.len()]);
        for process in &network.processes {
            let location = process.location(state);
            let blame = |fault| RunError::in_invariant(network, process, location, &fault);
            let may_matter = |rate: &&ClockConstraint| {
                rate.left.constant().is_none_or(|clock| clocks.binary_search(&ClockId(clock as u32)).is_ok())
            };
            for rate in location.rates.iter().filter(may_matter) {
                let Some(Atom { left: clock, value, .. }) = self.atom(rate, state).map_err(blame)? else {
                    continue;
                };
                let Ok(position) = clocks.binary_search(&clock) else { continue };
                let complaint = match value {
                    0 | 1 if *rates[position].get_or_insert(value) == value => continue,
                    0 | 1 => "is given the rates 0 and 1 at once".to_owned(),
                    _ => format!("is given the rate {value}, which is neither 0 nor 1"),
                };
                return Err(blame(Fault::new(format!("`{}` {complaint}", network.clocks[clock.index()]))));
            }
        }
        stopped
            .extend(clocks.iter().zip(rates).filter(|(_, rate)| *rate == Some(0)).map(|(&clock, _)| clock));
        Ok(())
    }
}
