//! Paths of transitions, with all that they ask of the clocks spelt out.

use driftzone_model::{ClockId, Reset};

use super::choices::Choices;
use super::error::{Error, RunError};
use super::formula::{Atom, ClockFormula};
use super::problem::Problem;
use super::stay::Stay;
use super::stepper::Stepper;

/// A stay in a discrete state, and the transition that ends it.
#[derive(Clone, Debug)]
pub struct Step {
    pub source: Vec<i32>,
    pub stay: Stay,
    /// The number of the network's transition. `None` for a step that only marks a moment.
    pub choice: Option<u32>,
    pub guard: Vec<Atom>,
    /// What the transition needs beyond its guard. For a branch it is constant, and false if that is loose.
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

    /// All that it asks of the clocks when its stay ends, but for its condition.
    pub fn tests(&self) -> impl Iterator<Item = Atom> {
        let arrival = self.arrival.iter().map(|atom| atom.before(&self.resets));
        self.guard.iter().chain(&self.stay.invariant).copied().chain(arrival)
    }

    pub fn sets(&self, clock: ClockId) -> bool {
        self.resets.iter().any(|reset| reset.clock == clock)
    }

    /// Whether a larger value of `clock` may keep it, or a later step that reads a copy, from being taken.
    pub fn caps(&self, clock: ClockId) -> bool {
        self.tests().chain(self.condition.atoms()).any(|atom| atom.left == clock)
            || self.resets.iter().any(|reset| reset.from == clock)
    }

    /// The clocks that it subtracts or copies.
    pub fn tied_clocks(&self) -> impl Iterator<Item = ClockId> {
        let copies = self.resets.iter().filter(|reset| reset.from != ClockId::ZERO);
        let differences = self.tests().filter(Atom::is_difference).map(|atom| [atom.left, atom.right]);
        differences.chain(copies.map(|reset| [reset.clock, reset.from])).flatten()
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
    pub fn new(problem: &Problem, start: &[i32], taken: &[u32]) -> Result<Self, Error> {
        let (mut stepper, mut choices) = (Stepper::of(problem), Choices::default());
        let mut path =
            Self { steps: Vec::new(), last: start.to_vec(), last_stay: Stay::default(), fault: None };
        let mut is_valid = stepper.arrive(start, &mut path.last_stay)?;
        for choice in taken.iter().map(|&choice| choice as usize) {
            stepper.list(&path.last, &mut choices)?;
            if !is_valid || choice >= choices.len() {
                return Err(Error::broken_trail());
            }
            is_valid = path.take(&mut stepper, &choices, choice);
        }
        if is_valid || path.fault.is_some() { Ok(path) } else { Err(Error::broken_trail()) }
    }

    /// Goes on by one of the `choices` of its last state. Returns false at a fault, or if the data rule the target out.
    pub fn take(&mut self, stepper: &mut Stepper, choices: &Choices, choice: usize) -> bool {
        let condition = choices.condition(choice).cloned();
        let condition = condition.unwrap_or(ClockFormula::Constant(!choices.is_loose(choice)));
        let mut step = Step::marker(&self.last, &self.last_stay, condition);
        let entered = stepper
            .guard_of(choices, choice, &step.source, &mut step.guard)
            .and_then(|()| stepper.take(choices, choice, &mut self.last, &mut step.resets))
            .and_then(|fired| Ok(fired && stepper.arrive(&self.last, &mut self.last_stay)?));
        let is_valid = entered == Ok(true);
        self.fault = entered.err();
        if self.fault.is_some() {
            step.resets.clear();
            (self.last, self.last_stay) = (step.source.clone(), step.stay.clone());
        } else {
            step.choice = choices.transition(choice).map(|number| number as u32);
            step.arrival.clone_from(&self.last_stay.invariant);
        }
        self.steps.push(step);
        is_valid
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

/// A path of a search with windows, as one of the model.
pub struct PlainPath {
    pub start: Vec<i32>,
    pub choices: Vec<u32>,
    /// After how many of those the window opens, if it does.
    pub window: Option<usize>,
}

impl PlainPath {
    pub fn new(windowed: &Problem, start: &[i32], mut choices: Vec<u32>) -> Result<Self, Error> {
        let path = Path::new(windowed, start, &choices)?;
        let inside =
            (0..=choices.len()).find(|&position| windowed.window(path.stay_at(position).0).is_some());
        if let Some(position @ 1..) = inside {
            choices.remove(position - 1);
        }
        let window = inside.map(|position| position.saturating_sub(1));
        Ok(Self { start: start[..windowed.own_cells()].to_vec(), choices, window })
    }
}
