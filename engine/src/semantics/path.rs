//! Paths of transitions, with all that they ask of the clocks spelt out.

use driftzone_model::{Network, Reset};

use super::error::{Error, RunError};
use super::formula::{Atom, ClockFormula};
use super::stepper::{Stay, Stepper};
use super::transitions::Transitions;

/// A stay in a discrete state, and the transition that ends it.
#[derive(Clone, Debug)]
pub struct Step {
    pub source: Vec<i32>,
    pub stay: Stay,
    /// `None` for a step that only marks a moment, and changes nothing.
    pub choice: Option<u32>,
    pub guard: Vec<Atom>,
    /// What the transition needs beyond its guard. It is constant in the models that robust analysis accepts.
    pub condition: ClockFormula,
    pub resets: Vec<Reset>,
    /// The invariant of the target.
    pub arrival: Vec<Atom>,
}

impl Step {
    pub fn marker(source: &[i32], stay: &Stay, condition: ClockFormula) -> Self {
        Self {
            source: source.to_vec(),
            stay: stay.clone(),
            choice: None,
            guard: Vec::new(),
            condition,
            resets: Vec::new(),
            arrival: Vec::new(),
        }
    }
}

/// The steps that a list of choices stands for.
#[derive(Clone, Debug)]
pub struct Path {
    pub steps: Vec<Step>,
    pub last: Vec<i32>,
    pub last_stay: Stay,
    /// What went wrong in the last transition. Its step then marks the moment at which it is tried.
    pub fault: Option<RunError>,
}

impl Path {
    pub fn new(network: &Network, start: &[i32], choices: &[u32]) -> Result<Self, Error> {
        let (mut stepper, mut transitions) = (Stepper::new(network), Transitions::default());
        let mut path =
            Self { steps: Vec::new(), last: start.to_vec(), last_stay: Stay::default(), fault: None };
        let mut is_valid = stepper.enter(start, &mut path.last_stay)?;
        for &choice in choices {
            stepper.enumerate(&path.last, &mut transitions)?;
            if !is_valid || choice as usize >= transitions.len() {
                return Err(Error::broken_trail());
            }
            let condition = stepper.conditions(&path.last, &transitions)?.into_iter().nth(choice as usize);
            let mut step =
                Step::marker(&path.last, &path.last_stay, condition.unwrap_or(ClockFormula::Constant(true)));
            let edges = transitions.get(choice as usize);
            let entered = stepper
                .guard(edges, &step.source, &mut step.guard)
                .and_then(|()| stepper.fire(edges, &mut path.last, &mut step.resets))
                .and_then(|fired| Ok(fired && stepper.enter(&path.last, &mut path.last_stay)?));
            is_valid = entered == Ok(true);
            path.fault = entered.err();
            if path.fault.is_some() {
                step.resets.clear();
                (path.last, path.last_stay) = (step.source.clone(), step.stay.clone());
            } else {
                (step.choice, step.arrival) = (Some(choice), path.last_stay.invariant.clone());
            }
            path.steps.push(step);
        }
        if is_valid || path.fault.is_some() { Ok(path) } else { Err(Error::broken_trail()) }
    }

    /// The discrete state before the step at `position`, or the last one, and the stay there.
    pub fn stay_at(&self, position: usize) -> (&[i32], &Stay) {
        self.steps.get(position).map_or((&self.last, &self.last_stay), |step| (&step.source, &step.stay))
    }

    /// Whether some step has a condition that does not plainly hold.
    pub fn is_blocked(&self) -> bool {
        self.steps.iter().any(|step| step.condition != ClockFormula::Constant(true))
    }
}
