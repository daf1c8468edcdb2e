//! The least δ at which one run is possible.
//!
//! A clock's value is the time since some step, so each bound says that one step comes at most k + b·δ after
//! another, with b = 1 if the bound is loosened. The run is possible unless these form a cycle of negative
//! weight. Such a cycle needs δ ≥ −k/b, so going from cycle to cycle is Newton's method, and the last one
//! names the bounds that leave the run no slack.

use driftzone_model::{Loosening, Network, ProcessId};
use num_rational::Ratio;

use super::fraction::{Fraction, narrowed, simplest_between};
use super::negative_cycle::negative_cycle;
use crate::options::Delta;
use crate::search::Run;
use crate::semantics::{Atom, Choices, Error, Path, Problem, RunError, Stepper};
use crate::witness::{Culprit, Place, culprits, evaluate_all, source};

/// From which δ on a run is possible.
#[derive(Clone, Debug)]
pub struct Bound {
    pub delta: Fraction,
    /// The run is possible at `delta` itself, which a strict bound that is not loosened can prevent.
    pub is_attained: bool,
    /// The k and b of the cycle that calls for it.
    pub weight: (i128, i128),
    pub culprits: Vec<Culprit>,
    /// What the run ends in, if not the goal.
    pub fault: Option<RunError>,
}

/// The moment `to` is at most `constant` after `from`, and δ more if the bound has a `place`.
#[derive(Clone, Copy)]
struct Arc {
    from: usize,
    to: usize,
    constant: i64,
    is_strict: bool,
    place: Option<(Place, Atom)>,
}

/// Moment 0 is the start, and stay `i` lasts from moment `i` to moment `i + 1`.
struct Graph {
    arcs: Vec<Arc>,
    moments: usize,
    /// Per clock: the moment at which it was last set, and its value then.
    origins: Vec<(usize, i64)>,
}

impl Bound {
    /// `None` if no δ makes `run` possible. Only the processes that `loosening` applies to count as loosened.
    pub fn of(problem: &Problem, loosening: &Loosening, run: &Run) -> Result<Option<Self>, Error> {
        let (network, stepper) = (&*problem.network, &mut Stepper::of(problem));
        if !network.initial_states().contains(&run.start) {
            return Err(Error::broken_trail());
        }
        let path = Path::new(problem, &run.start, &run.choices)?;
        let mut graph = Graph::of(problem, &path, run, loosening, stepper)?;
        let fault = path.fault.or_else(|| evaluate_all(problem, stepper, &path.last).err());
        let endings = match fault {
            Some(_) => vec![Vec::new()],
            None => stepper.convex_parts(&problem.goal, &path.last)?.into_iter().map(|part| part.0).collect(),
        };
        let (shared, mut least) = (graph.arcs.len(), None::<Self>);
        for ending in endings {
            graph.arcs.truncate(shared);
            ending.into_iter().for_each(|atom| graph.add(graph.moments - 1, atom, None));
            let bound = graph.bound(network);
            least = least.into_iter().chain(bound).min_by_key(|bound| (bound.delta, !bound.is_attained));
        }
        Ok(least.map(|least| Self { fault, ..least }))
    }

    /// The least δ at which the run is possible, or if there is none, one that is near.
    pub fn a_delta_that_fails(&self) -> Option<Delta> {
        narrowed(if self.is_attained {
            self.delta
        } else {
            self.delta + Ratio::new(1, 20 * self.delta.denom())
        })
    }
}

impl Graph {
    fn of(
        problem: &Problem,
        path: &Path,
        run: &Run,
        loosening: &Loosening,
        stepper: &mut Stepper,
    ) -> Result<Self, RunError> {
        let network = stepper.network;
        let mut graph = Self {
            arcs: Vec::new(),
            moments: path.steps.len() + 2,
            origins: vec![(0, 0); network.clocks.len()],
        };
        let (mut choices, mut atoms) = (Choices::default(), Vec::new());
        for entry in 0..=path.steps.len() {
            let (exit, (state, stay)) = (entry + 1, path.stay_at(entry));
            let tie = |from, to| Arc { from, to, constant: 0, is_strict: false, place: None };
            graph
                .arcs
                .extend([tie(exit, entry)].into_iter().chain((!stay.can_delay).then(|| tie(entry, exit))));
            for (id, process) in (0..).map(ProcessId).zip(&network.processes) {
                stepper.invariant(process, state, &mut atoms)?;
                let place =
                    loosening.applies_to(id).then_some(Place::Invariant(id, state[process.cell] as usize));
                // Time makes an upper bound hardest to keep at the end of the stay, and any other at its start.
                atoms
                    .drain(..)
                    .for_each(|atom| graph.add(if atom.is_upper() { exit } else { entry }, atom, place));
            }
            let Some(step) = path.steps.get(entry) else { break };
            stepper.list(state, &mut choices)?;
            let mut own = 0;
            for &edge in choices.edges(run.choices[entry] as usize) {
                // A fault in a guard is the end of the run, whatever the clocks are.
                let _ = stepper.guard(&[edge], state, &mut atoms);
                let place = loosening.applies_to(network.edge(edge).process).then_some(Place::Guard(edge));
                own += atoms.len();
                atoms.drain(..).for_each(|atom| graph.add(exit, atom, place));
            }
            // The rest are the failures of other guards.
            for &atom in step.guard.iter().skip(own) {
                let written = source(problem, stepper, &[step], atom)?.unwrap_or((Place::Query, atom));
                graph.add_as(exit, atom, Some(written));
            }
            graph.origins[0] = (exit, 0);
            for reset in &step.resets {
                let (moment, value) = graph.origins[reset.from.index()];
                graph.origins[reset.clock.index()] = (moment, value + i64::from(reset.value));
            }
        }
        Ok(graph)
    }

    fn add(&mut self, now: usize, atom: Atom, place: Option<Place>) {
        self.add_as(now, atom, place.map(|place| (place, atom)));
    }

    /// The `place` comes with the bound as it is written there.
    fn add_as(&mut self, now: usize, atom: Atom, place: Option<(Place, Atom)>) {
        self.origins[0] = (now, 0);
        let ((from, more), (to, less)) = (self.origins[atom.left.index()], self.origins[atom.right.index()]);
        let (constant, is_strict) = (atom.value - more + less, atom.is_strict);
        self.arcs.push(Arc { from, to, constant, is_strict, place });
    }

    fn bound(&self, network: &Network) -> Option<Bound> {
        let negative_cycle = |delta: Fraction, is_strict: fn(&Arc) -> bool| {
            // A strict bound weighs an infinitesimal less.
            let weight = |arc: &Arc| {
                let length =
                    i128::from(arc.constant) * delta.denom() + arc.place.map_or(0, |_| *delta.numer());
                (length, -i64::from(is_strict(arc)))
            };
            let arcs: Vec<_> = self.arcs.iter().map(|arc| (arc.from, arc.to, weight(arc))).collect();
            negative_cycle(self.moments, &arcs)
                .map(|cycle| cycle.into_iter().map(|arc| self.arcs[arc]).collect::<Vec<_>>())
        };
        let (mut least, mut enough, mut critical) = (Fraction::ZERO, None, Vec::new());
        while let Some(cycle) = negative_cycle(least, |_| false) {
            (least, critical) = (break_even(&cycle)?, cycle);
            // Newton's method alone could take a step for each round of a long run.
            let high = enough.unwrap_or(least * 4);
            let trial = if least < high {
                simplest_between((least * 2 + high) / 3, (least + high * 2) / 3)
            } else {
                continue;
            };
            match negative_cycle(trial, |_| false) {
                Some(cycle) => (least, critical) = (break_even(&cycle)?, cycle),
                None => enough = Some(trial),
            }
        }
        // A loosened bound is closed.
        let strict = negative_cycle(least, |arc| arc.is_strict && arc.place.is_none());
        let is_attained = strict.is_none();
        let critical = strict.unwrap_or(critical);
        let weight = weight(&critical);
        // A run that needs no δ may still need strict bounds closed, and those are then to blame.
        let closed = critical.is_empty().then(|| negative_cycle(least, |arc| arc.is_strict)).flatten();
        let culprits = culprits(network, closed.unwrap_or(critical).iter().filter_map(|arc| arc.place));
        (is_attained || weight.1 > 0).then_some(Bound {
            delta: least,
            is_attained,
            weight,
            culprits,
            fault: None,
        })
    }
}

/// The δ at which a negative cycle ceases to be so, if there is one.
fn break_even(cycle: &[Arc]) -> Option<Fraction> {
    let (constant, slope) = weight(cycle);
    (slope > 0).then(|| Ratio::new(-constant, slope))
}

fn weight(cycle: &[Arc]) -> (i128, i128) {
    let constant = cycle.iter().map(|arc| i128::from(arc.constant)).sum();
    (constant, cycle.iter().filter(|arc| arc.place.is_some()).count() as i128)
}
