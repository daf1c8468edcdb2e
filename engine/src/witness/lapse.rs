//! Which of a model's bounds give way on a run that exact clocks cannot take.

use std::collections::BTreeMap;

use driftzone_model::{ClockId, EdgeId, Network, ProcessId};

use super::failure::Failure;
use super::linear_run::LinearRun;
use super::outline::Outline;
use super::timeline::{Gap, Timeline};
use crate::semantics::{Atom, Problem, RunError, Scale, Step, Stepper, Transitions};

/// Why drift changes a verdict.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lapse {
    /// The run needs more rounds of a cycle as the drift falls. Otherwise it is a race, which one lapse decides.
    pub adds_up: bool,
    /// Bounds that exact clocks cannot all keep on that run, the most used first.
    pub culprits: Vec<Culprit>,
    /// If a drift was given: the run at that one. It is on its way to the outcome's lifetime.
    pub(crate) failure: Option<Failure>,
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

/// Where a bound is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// In the guard of this edge.
    Guard(EdgeId),
    /// In that of an edge that must not be enabled.
    Failure(EdgeId),
    /// In the invariant of a process's location.
    Invariant(ProcessId, usize),
    /// In the query.
    Query,
}

/// Whether a bound as it is written is the one that some test comes from.
type Likeness<'a> = &'a dyn Fn(&Atom) -> bool;

impl Place {
    /// Its line, and its name in the model's words.
    fn described(self, network: &Network) -> (u32, String) {
        let guard =
            |how, edge| (network.edge(edge).line, format!("the {how}guard of {}", network.describe(edge)));
        match self {
            Self::Guard(edge) => guard("", edge),
            Self::Failure(edge) => guard("failing ", edge),
            Self::Invariant(process, location) => {
                let process = &network.processes[process.index()];
                let location = &process.locations[location];
                (location.line, format!("the invariant of {}.{}", process.name, location.name))
            }
            Self::Query => (0, "the query".to_owned()),
        }
    }
}

impl Culprit {
    /// The guards and invariants of `network` that it may be in: one, unless two edges have the same ends and line.
    pub fn places(&self, network: &Network) -> Vec<Place> {
        let edges = (0..).map(EdgeId).zip(&network.edges).filter(|(_, edge)| edge.line == self.line);
        let guards = edges.flat_map(|(id, _)| [Place::Guard(id), Place::Failure(id)]);
        let invariants = (0..).map(ProcessId).zip(&network.processes).flat_map(|(id, process)| {
            (0..process.locations.len()).map(move |location| Place::Invariant(id, location))
        });
        guards
            .chain(invariants)
            .filter(|place| place.described(network) == (self.line, self.place.clone()))
            .collect()
    }
}

impl Lapse {
    /// From gaps of `timeline` that exact clocks cannot keep together.
    pub(super) fn of(problem: &Problem, timeline: &Timeline, adds_up: bool) -> Result<Self, RunError> {
        let conflict = adds_up.then(|| timeline.solve(Gap::closed).err()).flatten();
        let conflict = conflict.or_else(|| timeline.solve(Gap::exactly).err()).unwrap_or_default();
        let tests = conflict.into_iter().flat_map(|position| timeline.gaps[position].tests).flatten();
        Self::at(problem, timeline.steps, tests.map(|test| timeline.tests[test as usize]), adds_up)
    }

    /// The same from linear constraints.
    pub(super) fn with_stopwatches(problem: &Problem, outline: &Outline) -> Result<Self, RunError> {
        let (steps, _) = outline.unrolled(std::iter::repeat(1));
        let mut run = LinearRun::new(Scale::EXACT, problem.network.clocks.len());
        run.follow(steps.iter().copied());
        let tests = run.tests.iter().filter(|(slack, ..)| run.system.simplex.conflict().contains(slack));
        Self::at(problem, &steps, tests.map(|&(_, position, atom)| (position, atom)), outline.has_legs())
    }

    /// From `tests` at their positions among the `steps`.
    fn at(
        problem: &Problem,
        steps: &[&Step],
        tests: impl Iterator<Item = (usize, Atom)>,
        adds_up: bool,
    ) -> Result<Self, RunError> {
        let (stepper, mut bounds) = (&mut Stepper::new(&problem.network), Vec::new());
        for (position, atom) in tests {
            bounds.extend(source(problem, stepper, &steps[position..], atom)?);
        }
        Ok(Self { adds_up, culprits: culprits(&problem.network, bounds), failure: None })
    }
}

/// Where the model or the query has the bound that the first of the `steps` tests as `atom`, if either has.
pub fn source(
    problem: &Problem,
    stepper: &mut Stepper,
    steps: &[&Step],
    atom: Atom,
) -> Result<Option<(Place, Atom)>, RunError> {
    let (network, state, mut transitions) = (stepper.network, &steps[0].source, Transitions::default());
    let mut kept = Vec::new();
    for state in steps.iter().take(2).map(|step| &step.source) {
        for (id, process) in (0..).map(ProcessId).zip(&network.processes) {
            let (mut atoms, place) = (Vec::new(), Place::Invariant(id, state[process.cell] as usize));
            stepper.invariant(process, state, &mut atoms)?;
            kept.extend(atoms.into_iter().map(|atom| (place, atom)));
        }
    }
    stepper.enumerate(state, &mut transitions)?;
    // A bound that cannot be evaluated has none to name.
    let mut guard = |place: fn(EdgeId) -> Place, edge| {
        let mut atoms = Vec::new();
        let _ = stepper.guard(&[edge], state, &mut atoms);
        atoms.into_iter().map(move |atom| (place(edge), atom))
    };
    let own = steps[0].choice.map_or(&[][..], |choice| transitions.get(choice as usize));
    kept.extend(own.iter().flat_map(|&edge| guard(Place::Guard, edge)));
    let others =
        (0..transitions.len()).flat_map(|choice| [transitions.get(choice), transitions.left_out(choice)]);
    let failing: Vec<_> = others.flatten().flat_map(|&edge| guard(Place::Failure, edge)).collect();
    let in_query =
        problem.query_constraints().filter_map(|constraint| stepper.atom(constraint, state).ok()?);
    let in_query: Vec<_> = in_query.map(|atom| (Place::Query, atom)).collect();

    let is_same = |bound: &Atom| *bound == atom;
    let is_negation = |bound: &Atom| *bound == atom.negated();
    let has_run_out = |bound: &Atom| bound.closed() == atom.negated().closed();
    let is_anchored =
        |bound: &Atom| bound.is_difference() && (bound.left == atom.left || bound.right == atom.right);
    let likeliest: [(&[_], Likeness); 7] = [
        (&kept, &is_same),
        (&in_query, &is_same),
        (&in_query, &is_negation),
        (&kept, &has_run_out),
        (&failing, &has_run_out),
        (&kept, &is_anchored),
        (&in_query, &is_anchored),
    ];
    Ok(likeliest
        .into_iter()
        .find_map(|(bounds, is_meant)| bounds.iter().find(|(_, bound)| is_meant(bound)).copied()))
}

/// Counts the uses of each of the `bounds`.
pub fn culprits(network: &Network, bounds: impl IntoIterator<Item = (Place, Atom)>) -> Vec<Culprit> {
    let mut uses: BTreeMap<_, u32> = BTreeMap::new();
    for (place, atom) in bounds {
        let (line, place) = place.described(network);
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
