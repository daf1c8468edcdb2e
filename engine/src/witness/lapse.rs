//! Which of a model's bounds give way on a run that exact clocks cannot take.

use std::collections::BTreeMap;

use driftzone_model::{ClockId, EdgeId, Network, ProcessId};

use super::timeline::{Gap, Timeline};
use crate::semantics::{Atom, RunError, Step, Stepper, Transitions};

/// Why drift changes a verdict.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lapse {
    /// The run needs more rounds of a cycle as the drift falls. Otherwise it is a race, which one lapse decides.
    pub adds_up: bool,
    /// Bounds that exact clocks cannot all keep on that run, the most used first.
    pub culprits: Vec<Culprit>,
}

/// A bound in a guard or an invariant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Culprit {
    /// Such as `P.x <= 2`.
    pub bound: String,
    /// Such as `the invariant of P.writing`.
    pub place: String,
    /// The line of the model's file.
    pub line: u32,
    /// How often the witness takes all of δ from it.
    pub uses: u32,
}

#[derive(Clone, Copy)]
pub enum Place {
    Guard(EdgeId),
    Invariant(ProcessId, usize),
    Query,
}

impl Lapse {
    /// From gaps of `timeline` that exact clocks cannot keep together.
    pub(super) fn of(network: &Network, timeline: &Timeline, adds_up: bool) -> Result<Self, RunError> {
        let conflict = adds_up.then(|| timeline.solve(Gap::closed).err()).flatten();
        let conflict = conflict.or_else(|| timeline.solve(Gap::exactly).err()).unwrap_or_default();
        let (stepper, mut bounds) = (&mut Stepper::new(network), Vec::new());
        for test in conflict.into_iter().flat_map(|position| timeline.gaps[position].tests).flatten() {
            let (position, atom) = timeline.tests[test as usize];
            bounds.push(source(stepper, &timeline.steps[position..], atom)?);
        }
        Ok(Self { adds_up, culprits: culprits(network, bounds) })
    }
}

/// Where the model has the bound that the first of the `steps` tests as `atom`, which may be its failure.
pub fn source(stepper: &mut Stepper, steps: &[&Step], atom: Atom) -> Result<(Place, Atom), RunError> {
    let (network, state, mut transitions) = (stepper.network, &steps[0].source, Transitions::default());
    stepper.enumerate(state, &mut transitions)?;
    let own = steps[0].choice.map_or(&[][..], |choice| transitions.get(choice as usize));
    let guard = |stepper: &mut Stepper, edge| {
        let mut atoms = Vec::new();
        // One that cannot be evaluated has no bound to name.
        let _ = stepper.guard(&[edge], state, &mut atoms);
        atoms.into_iter().map(move |atom| (Place::Guard(edge), atom))
    };
    let mut bounds: Vec<_> = own.iter().flat_map(|&edge| guard(stepper, edge)).collect();
    for state in steps.iter().take(2).map(|step| &step.source) {
        for (id, process) in (0..).map(ProcessId).zip(&network.processes) {
            let (mut atoms, place) = (Vec::new(), Place::Invariant(id, state[process.cell] as usize));
            stepper.invariant(process, state, &mut atoms)?;
            bounds.extend(atoms.into_iter().map(|atom| (place, atom)));
        }
    }
    let kept = bounds.iter().find(|(_, bound)| *bound == atom).copied();
    bounds.extend(transitions.iter().flatten().flat_map(|&edge| guard(stepper, edge)));
    // An invariant that has run out is tested as the opposite bound, and a guard that fails as its negation.
    let is_meant = |(_, bound): &(Place, Atom)| *bound == atom || bound.closed() == atom.negated().closed();
    Ok(kept.or_else(|| bounds.into_iter().find(is_meant)).unwrap_or((Place::Query, atom)))
}

/// Counts the uses of each of the `bounds`.
pub fn culprits(network: &Network, bounds: impl IntoIterator<Item = (Place, Atom)>) -> Vec<Culprit> {
    let mut uses: BTreeMap<_, u32> = BTreeMap::new();
    for (place, atom) in bounds {
        let (line, place) = match place {
            Place::Guard(edge) => {
                (network.edge(edge).line, format!("the guard of {}", network.describe(edge)))
            }
            Place::Invariant(process, location) => {
                let process = &network.processes[process.index()];
                let location = &process.locations[location];
                (location.line, format!("the invariant of {}.{}", process.name, location.name))
            }
            Place::Query => (0, "the query".to_owned()),
        };
        *uses.entry((line, place, written(network, atom))).or_default() += 1;
    }
    let mut culprits: Vec<_> =
        uses.into_iter().map(|((line, place, bound), uses)| Culprit { bound, place, line, uses }).collect();
    culprits.sort_by_key(|culprit| std::cmp::Reverse(culprit.uses));
    culprits
}

fn written(network: &Network, Atom { left, right, is_strict, value }: Atom) -> String {
    let (name, equal) = (|clock: ClockId| &network.clocks[clock.index()], if is_strict { "" } else { "=" });
    match (left, right) {
        (_, ClockId::ZERO) => format!("{} <{equal} {value}", name(left)),
        (ClockId::ZERO, _) => format!("{} >{equal} {}", name(right), -value),
        _ => format!("{} - {} <{equal} {value}", name(left), name(right)),
    }
}
