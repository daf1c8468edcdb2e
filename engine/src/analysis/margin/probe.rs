//! One search at one δ. Its answer is plain data, so that any host can give it.

use driftzone_model::{Loosening, LooseningKind, ProcessId};

use crate::analysis::outcome::{Error, Statistics};
use crate::analysis::reachability::{Context, SearchResult};
use crate::options::{Delta, Options, Semantics};
use crate::search::{Cluster, Monitor, Observer};
use crate::semantics::{Problem, Repetition, Scale, Stepper, Transitions};
use crate::witness::{Replay, Witness, unrolled};

/// A question about the goal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Probe {
    /// By how much bounds are loosened.
    pub delta: Delta,
    /// Which δ near that are meant.
    pub reading: Reading,
    /// The processes whose bounds are loosened, or none for all.
    pub only: Vec<ProcessId>,
}

/// What a [`Probe`] asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// Can the goal be reached under any δ at all?
    Anywhere,
    /// Under some smaller one?
    Below,
    /// Under this one?
    At,
    /// Under every larger one?
    Above,
}

/// The answer to a [`Probe`], and the successors that it took.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Probed {
    pub finding: Finding,
    pub generated: u64,
}

/// What a [`Probe`] finds.
#[derive(Clone, Debug)]
pub enum Finding {
    /// The goal cannot be reached; for [`Reading::Above`], not under the probe's own δ.
    Safe,
    /// A way to the goal or to a run-time error, whose least δ is still to be found.
    Run(Run),
    /// Stable zones lead there under every larger δ. The run does so under some.
    Accumulation(Option<Run>),
    /// Nothing was proved, but another probe may do better.
    Nothing,
    /// A limit was hit, for this reason.
    Stopped(String),
}

/// The transitions of a run.
#[derive(Clone, Debug)]
pub struct Run {
    /// An initial discrete state.
    pub start: Vec<i32>,
    /// Each one's position among those of its state.
    pub choices: Vec<u32>,
    /// Where they go round a cycle again and again, if that is known.
    pub cycles: Vec<Repetition>,
}

/// Answers `probe` about `problem`, with searches on `cluster`.
pub fn probe(
    problem: &Problem,
    probe: &Probe,
    options: &Options,
    cluster: &mut dyn Cluster,
    observer: Observer,
) -> Result<Probed, Error> {
    let (monitor, statistics) = (&mut Monitor::new(options, observer), &mut Statistics::default());
    let probed = Context { cluster, monitor, statistics, spent: 0 }
        .within_limits(|zones| probe.run(zones, problem))?;
    let generated = statistics.generated_states;
    Ok(probed.unwrap_or_else(|reason| Probed { finding: Finding::Stopped(reason), generated }))
}

impl Probe {
    pub(super) fn loosening(&self) -> Loosening {
        let kind = match self.reading {
            Reading::Anywhere => LooseningKind::Dropped,
            Reading::Below => LooseningKind::Strict,
            Reading::At | Reading::Above => LooseningKind::Closed,
        };
        Loosening { unit: *self.delta.denom(), slack: *self.delta.numer(), kind, only: self.only.clone() }
    }

    pub(super) fn run(&self, zones: &mut Context, problem: &Problem) -> Result<Probed, Error> {
        zones.monitor.begin_search(Semantics::Enlarged(self.delta));
        let before = zones.statistics.generated_states;
        let finding = match problem.loosened(&self.loosening()) {
            None => Finding::Nothing,
            Some(problem) if self.reading == Reading::Above => self.in_the_limit(zones, &problem)?,
            Some(problem) => match zones.search_exactly(&problem, Scale::EXACT)? {
                SearchResult::Unreachable { .. } => Finding::Safe,
                SearchResult::Reached(Witness { start, tail, .. }, _) => {
                    Finding::Run(Run { start, choices: tail, cycles: Vec::new() })
                }
                SearchResult::Stopped(reason) => Finding::Stopped(reason),
                SearchResult::TooWide | SearchResult::Abandoned => Finding::Nothing,
            },
        };
        Ok(Probed { finding, generated: zones.statistics.generated_states - before })
    }

    /// The limit loosens every process. That can only add runs, so what it proves safe is; but its stable
    /// zones prove something only where the other processes play no part in them.
    fn in_the_limit(&self, zones: &mut Context, problem: &Problem) -> Result<Finding, Error> {
        if problem.obstacle(Semantics::Guards).is_some() {
            return Ok(Finding::Nothing);
        }
        let (witness, scale) = match zones.search_in_the_limit(problem, true)? {
            Some((SearchResult::Unreachable { .. }, _)) => return Ok(Finding::Safe),
            Some((SearchResult::Stopped(reason), _)) => return Ok(Finding::Stopped(reason)),
            Some((SearchResult::Reached(witness, Replay::Goal | Replay::Fault(_)), scale)) => {
                (witness, scale)
            }
            _ => return Ok(Finding::Nothing),
        };
        if witness.replay(problem, &scale, false)? == Replay::Infeasible
            || !self.loosens_the_cycles(problem, &witness)?
        {
            return Ok(Finding::Nothing);
        }
        let run = unrolled(problem, &witness, &scale)?;
        let run = run.map(|(choices, cycles)| Run { start: witness.start.clone(), choices, cycles });
        Ok(match run {
            Some(run) if witness.legs.is_empty() => Finding::Run(run),
            run => Finding::Accumulation(run),
        })
    }

    fn loosens_the_cycles(&self, problem: &Problem, witness: &Witness) -> Result<bool, Error> {
        let (network, loosening) = (&*problem.network, self.loosening());
        let (mut stepper, mut transitions) = (Stepper::new(network), Transitions::default());
        let mut state = witness.start.clone();
        for leg in witness.legs.iter().filter(|_| !self.only.is_empty()) {
            for (position, &choice) in leg.choices.iter().enumerate() {
                stepper.enumerate(&state, &mut transitions)?;
                let edges = transitions.get(choice as usize);
                let guards =
                    edges.iter().map(|&edge| (network.edge(edge).process, &network.edge(edge).guard));
                let invariants = (0..)
                    .map(ProcessId)
                    .zip(network.processes.iter().map(|process| &process.location(&state).invariant));
                let is_exact = guards
                    .chain(invariants)
                    .any(|(process, guard)| !loosening.applies_to(process) && !guard.clocks.is_empty());
                if is_exact && position + leg.cycle_length >= leg.choices.len() {
                    return Ok(false);
                }
                stepper.fire(edges, &mut state, &mut Vec::new())?;
            }
        }
        Ok(true)
    }
}

impl Finding {
    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Safe => "safe",
            Self::Run(_) => "a run",
            Self::Accumulation(_) => "stable zones",
            Self::Nothing => "nothing",
            Self::Stopped(_) => "stopped",
        }
    }
}
