//! A trace as zones, which is how UPPAAL's tools take it.
//!
//! Each stay of the run gets the valuations that its transitions can lead to with exact clocks: the zones are
//! *post-stable*. They are *pre-stable* too if only those are kept from which the rest of the run can be taken. Where a
//! transition asks for a set that is not convex, the zones keep to the convex part that the run goes through.
//!
//! A run of imprecise clocks does not lie in such zones. Each of its stays then gets the least zone with whole bounds
//! that holds the values which the clocks have there.

use driftzone_dbm::{Bound, Clock, Constraint, Origins, Zone};
use driftzone_model::{EdgeId, Network, Predicate, Property, Query};

use crate::semantics::{
    Atom, Choices, ClockFormula, Error, Move, Readings, Scale, Snapshot, Stay, Step, Stepper, Trace,
};
use crate::zone_graph::Exact;

const EXACT: Exact = Exact(Scale::EXACT);

/// One stay of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SymbolicState {
    /// The transition that leads to it. The first has none.
    pub edges: Vec<EdgeId>,
    /// The discrete state.
    pub state: Vec<i32>,
    /// It holds all the valuations that the run has there. Clocks without a name are left out, and the others move up.
    pub zone: Zone,
}

impl Trace {
    /// The initial state, and then two for each move: one after its delay, and one after its transition.
    pub fn moments(&self, network: &Network, readings: Option<&Readings>) -> Result<Vec<Snapshot>, Error> {
        let halves = |whole: &Move| [Move { choice: None, ..*whole }, Move { delay: 0, ..*whole }];
        let halved = Self { moves: self.moves.iter().flat_map(halves).collect(), ..self.clone() };
        let Some(readings) = readings else { return halved.unfold(network) };
        let per_move = readings.values.chunks((network.clocks.len() - 1).max(1));
        let values = per_move.flat_map(|values| values.repeat(2)).collect();
        halved.unfold_drifting(network, &Readings { values, ..readings.clone() })
    }

    /// Its stays, with post-stable zones. Given the query that it `answers`, they are pre-stable too.
    pub fn symbolic(
        &self,
        network: &Network,
        readings: Option<&Readings>,
        answers: Option<&Query>,
    ) -> Result<Vec<SymbolicState>, Error> {
        let moments = self.moments(network, readings)?;
        let stays: Vec<_> = moments.chunk_by(|_, next| next.edges.is_empty()).collect();
        let goal = answers.and_then(|query| match &query.property {
            Property::Possibly { goal } | Property::Invariantly { violation: goal } => Some(goal),
            _ => None,
        });
        let steps = self.convex_steps(network, &stays, goal)?;
        let unit = self.scale.unit;
        let holds = |(zone, stay): (&Zone, &&[Snapshot])| {
            hull(stay, unit).all(|tight| tight.bound <= zone.bound(tight.left, tight.right))
        };
        let hulls = || {
            let universe = Zone::universe(network.clocks.len() - 1);
            stays.iter().map(|stay| universe.restrict(hull(stay, unit))).collect()
        };
        let zones = post_stable(network, &steps)
            .and_then(|zones| if answers.is_some() { pre_stable(zones, &steps) } else { Some(zones) })
            .filter(|zones| zones.iter().zip(&stays).all(holds))
            .or_else(hulls)
            .ok_or_else(Error::broken_trail)?;
        let named = (0..).map(Clock).zip(&network.clocks).skip(1).filter(|(_, name)| !name.is_empty());
        let named = Origins::new(Vec::from_iter(named.map(|(clock, _)| clock)).into_iter());
        let symbolic = |(stay, whole): (&&[Snapshot], Zone)| {
            let mut zone = Zone::zero(0);
            zone.assign(&whole, &named);
            SymbolicState { edges: stay[0].edges.clone(), state: stay[0].state.clone(), zone }
        };
        Ok(stays.iter().zip(zones).map(symbolic).collect())
    }

    /// A step for each of its `stays`, with all its conditions in its guard. That of the last is the `goal`.
    fn convex_steps(
        &self,
        network: &Network,
        stays: &[&[Snapshot]],
        goal: Option<&Predicate>,
    ) -> Result<Vec<Step>, Error> {
        let (mut stepper, mut choices, mut steps) = (Stepper::new(network), Choices::default(), Vec::new());
        let mut taken = self.moves.iter().filter_map(|step| step.choice);
        for last in stays.iter().filter_map(|stay| stay.last()) {
            let mut step = Step::marker(&last.state, &Stay::default(), ClockFormula::Constant(true));
            stepper.enter(&last.state, &mut step.stay)?;
            let condition = match taken.next().map(|choice| choice as usize) {
                Some(choice) => {
                    stepper.list(&last.state, &mut choices)?;
                    stepper.guard(choices.edges(choice), &last.state, &mut step.guard)?;
                    stepper.fire(choices.edges(choice), &mut last.state.clone(), &mut step.resets)?;
                    choices.condition(choice).cloned()
                }
                None => goal.map(|goal| stepper.formula(goal, &last.state)).transpose()?,
            };
            let holds = |atom: &Atom| last.satisfies(atom, self.scale.query_bound(atom));
            step.guard.extend(condition.iter().flat_map(|condition| condition.convex_part(&holds)));
            steps.push(step);
        }
        Ok(steps)
    }
}

fn post_stable(network: &Network, steps: &[Step]) -> Option<Vec<Zone>> {
    let mut zone = Zone::zero(network.clocks.len() - 1);
    let follow = |step: &Step| {
        let stayed = EXACT.wait(&mut zone, &step.stay).then(|| zone.clone())?;
        EXACT.fire(&mut zone, step).then_some(stayed)
    };
    steps.iter().map(follow).collect()
}

fn pre_stable(mut zones: Vec<Zone>, steps: &[Step]) -> Option<Vec<Zone>> {
    let mut ahead = zones.last()?.clone();
    for (zone, step) in zones.iter_mut().zip(steps).rev() {
        ahead = EXACT.pre(ahead, std::slice::from_ref(step))?.intersect(zone)?;
        zone.clone_from(&ahead);
    }
    Some(zones)
}

/// The least whole bounds on the `moments`, whose clocks count `unit` ticks to a time unit.
fn hull(moments: &[Snapshot], unit: i64) -> impl Iterator<Item = Constraint> {
    let clocks = || (0..moments[0].clocks.len() as u32).map(Clock);
    let pairs = clocks().flat_map(move |left| clocks().map(move |right| (left, right)));
    pairs.map(move |(left, right)| {
        let difference = |now: &Snapshot| now.clocks[left.0 as usize] - now.clocks[right.0 as usize];
        let ticks = moments.iter().map(difference).max().unwrap_or(0);
        let whole = ticks.div_euclid(unit);
        let bound = if ticks % unit == 0 { Bound::at_most(whole) } else { Bound::below(whole + 1) };
        Constraint { left, right, bound }
    })
}
