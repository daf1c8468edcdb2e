//! Traces, and the faults that carry them. `Trace::unfold` is what checks one that came from a peer.

use driftzone_engine::{Delta, Ending, Move, Readings, Repetition, RunError, Trace};

use super::{all_into, mirror};
use crate::v1::{self, trace};

mirror!(Move, trace::Move, { delay, choice });

impl From<Repetition> for trace::Repetition {
    fn from(Repetition { start, length, rounds }: Repetition) -> Self {
        Self { start: start as u32, length: length as u32, rounds: rounds as u32 }
    }
}

impl From<trace::Repetition> for Repetition {
    fn from(trace::Repetition { start, length, rounds }: trace::Repetition) -> Self {
        Self { start: start as usize, length: length as usize, rounds: rounds as usize }
    }
}

impl From<Trace> for v1::Trace {
    fn from(Trace { scale, start, moves, cycles, ending }: Trace) -> Self {
        let (ending, loop_start) = match ending {
            Ending::Goal => (trace::Ending::Goal, 0),
            Ending::Fault => (trace::Ending::Fault, 0),
            Ending::Deadlock => (trace::Ending::Deadlock, 0),
            Ending::Idles => (trace::Ending::Idles, 0),
            Ending::Loops(start) => (trace::Ending::Loops, start as u32),
        };
        let cycles = all_into(cycles);
        Self {
            scale: Some(scale.into()),
            start,
            moves: all_into(moves),
            cycles,
            ending: ending.into(),
            loop_start,
        }
    }
}

impl From<v1::Trace> for Trace {
    fn from(wire: v1::Trace) -> Self {
        let ending = match wire.ending() {
            trace::Ending::Goal => Ending::Goal,
            trace::Ending::Fault => Ending::Fault,
            trace::Ending::Deadlock => Ending::Deadlock,
            trace::Ending::Idles => Ending::Idles,
            trace::Ending::Loops => Ending::Loops(wire.loop_start as usize),
        };
        let (scale, cycles) = (wire.scale.unwrap_or_default().into(), all_into(wire.cycles));
        Self { scale, start: wire.start, moves: all_into(wire.moves), cycles, ending }
    }
}

impl From<Readings> for v1::Readings {
    fn from(Readings { epsilon, values, trigger, .. }: Readings) -> Self {
        Self { epsilon: Some(epsilon.into()), values, trigger: trigger.map(|step| step as u32) }
    }
}

impl From<v1::Readings> for Readings {
    fn from(v1::Readings { epsilon, values, trigger }: v1::Readings) -> Self {
        let mut readings = Self::default();
        readings.epsilon = epsilon.and_then(|epsilon| Delta::try_from(epsilon).ok()).unwrap_or_default();
        (readings.values, readings.trigger) = (values, trigger.map(|step| step as usize));
        readings
    }
}

impl From<&RunError> for v1::Fault {
    fn from(error: &RunError) -> Self {
        Self {
            message: error.to_string(),
            trace: error.trace().cloned().map(Into::into),
            readings: error.readings().cloned().map(Into::into),
        }
    }
}

impl From<v1::Fault> for RunError {
    fn from(fault: v1::Fault) -> Self {
        Self::new(fault.message)
            .with_trace(fault.trace.map(Into::into))
            .with_readings(fault.readings.map(Into::into))
    }
}
