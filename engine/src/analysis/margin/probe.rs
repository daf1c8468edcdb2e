//! One search at one δ.

use driftzone_model::{Loosening, LooseningKind, ProcessId};

use crate::analysis::exploration::{Conclusion, Explorer};
use crate::analysis::strategy::Strategy;
use crate::options::{Options, Semantics};
use crate::search::{Cluster, Context, Finding, Halt, Observer, Probe, Probed, Reading, Run};
use crate::semantics::{Error, Problem, Stepper, Transitions};
use crate::witness::{Replay, Witness, unrolled};

/// Answers `probe` about `problem`, with searches on `cluster`.
pub fn probe(
    problem: &Problem,
    probe: &Probe,
    options: &Options,
    cluster: &mut dyn Cluster,
    observer: Observer,
) -> Result<Probed, Error> {
    let context = &mut Context::new(options.search(), cluster, observer);
    context.within_limits(|context| probe.run(context, problem)).or_else(|halt| match halt {
        Halt::Error(error) => Err(error),
        halt => Ok(Probed {
            finding: Finding::Stopped(halt.reason()),
            generated: context.statistics.generated_states,
        }),
    })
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

    pub(super) fn run(&self, context: &mut Context, problem: &Problem) -> Result<Probed, Halt> {
        if problem.has_stopwatches() {
            return Err(Halt::Stuck(super::WITH_STOPWATCHES));
        }
        context.monitor.begin_search(Semantics::Enlarged(self.delta));
        let before = context.statistics.generated_states;
        let finding = match problem.in_parts().loosened(&self.loosening()) {
            None => Finding::Nothing,
            Some(problem) if self.reading == Reading::Above => self.in_the_limit(context, &problem)?,
            Some(problem) => match Explorer::exact().explore(context, &problem)? {
                Conclusion::Complete(_) => Finding::Safe,
                Conclusion::Found(Witness { start, tail, .. }) => {
                    Finding::Run(Run { start, choices: tail, cycles: Vec::new() })
                }
            },
        };
        Ok(Probed { finding, generated: context.statistics.generated_states - before })
    }

    /// The limit loosens every process. That can only add runs, so what it proves safe is; but its stable
    /// zones prove something only where the other processes play no part in them.
    fn in_the_limit(&self, context: &mut Context, problem: &Problem) -> Result<Finding, Halt> {
        if problem.obstacle(Semantics::Guards).is_some() {
            return Ok(Finding::Nothing);
        }
        let found = Strategy::new(problem, Semantics::Guards).decide(
            context,
            |context: &mut Context, problem: &Problem, explorer: &mut Explorer| match explorer
                .explore(context, problem)?
            {
                Conclusion::Complete(_) => Ok(None),
                Conclusion::Found(witness) if witness.is_feasible(&problem.with_all_clocks())? => {
                    Ok(Some(witness))
                }
                Conclusion::Found(witness) => Err(Halt::Refuted(Box::new(witness))),
            },
        );
        let witness = match found {
            Ok(Some(witness)) => witness,
            Ok(None) => return Ok(Finding::Safe),
            Err(Halt::Stuck(_) | Halt::Refuted(_)) => return Ok(Finding::Nothing),
            Err(halt) => return Err(halt),
        };
        if witness.replay_as_written(problem)? == Replay::Infeasible
            || !self.loosens_the_cycles(problem, &witness)?
        {
            return Ok(Finding::Nothing);
        }
        let run = unrolled(problem, &witness)?;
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
