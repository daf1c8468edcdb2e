//! Which clauses a property needs, and where.

use std::sync::Arc;

use driftzone_model::{Component, Metronome, Network, Predicate, Property, Query};

use crate::analysis::admission::supported_problem;
use crate::options::Concern;
use crate::semantics::Problem;

pub struct Scope {
    /// On the whole system with a metronome. A window opens at its goal, and closes at the states that it avoids.
    pub problem: Problem,
    pub metronome: Metronome,
    pub needs: Needs,
}

/// Simulation and delays are needed everywhere, and are all that safety needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Needs {
    Safety,
    /// Stability too.
    Deadlocks,
    /// Stability and divergence too.
    Everything,
    /// Those two, but only within a window that opens at the start,
    Eventually,
    /// or within those that open at any state of the goal (section 5.1 of the paper).
    Response,
}

impl Scope {
    /// An error says why the `query` does not carry over.
    pub fn new(
        whole: &Arc<Network>,
        component: &Component,
        query: &Query,
        concern: Concern,
    ) -> Result<Self, String> {
        let needs = match (&query.property, concern) {
            (_, Concern::Everything) => Needs::Everything,
            (Property::Unsupported(reason), _) => return Err(reason.clone()),
            (Property::LeadsTo { trigger, goal }, _) if !trigger.mentions_deadlock() && !goal.mentions_deadlock() => Needs::Response,
            (_, Concern::Response) => return Err("a response is `p --> q`, without `deadlock`".to_owned()),
            (Property::Eventually { goal }, _) if !goal.mentions_deadlock() => Needs::Eventually,
            (Property::Invariantly { violation }, _) if !violation.mentions_deadlock() => Needs::Safety,
            (Property::Invariantly { violation }, _) if !needs_a_way_out(violation) => Needs::Deadlocks,
            (Property::Invariantly { .. } | Property::Eventually { .. } | Property::LeadsTo { .. }, _) => {
                return Err("of `deadlock`, only its absence under `A[]` carries over".to_owned());
            }
            _ => return Err("only linear-time properties carry over: `A[]`, `A<>` and `-->`. The whole system may lack the run that this asks for".to_owned()),
        };
        if let Some(stranger) = component.stranger_in(whole, query) {
            return Err(format!("it mentions {stranger}, which is not the component's"));
        }

        let mut network = Network::clone(whole);
        let metronome = Metronome::install(&mut network, period(whole));
        let mut problem = supported_problem(&Arc::new(network), query)?;
        if !matches!(needs, Needs::Eventually | Needs::Response) {
            (problem.goal, problem.avoid) = (Arc::new(Predicate::All(Vec::new())), Some(nowhere()));
        }
        (problem.inspects_on_expansion, problem.metronome) = (true, Some(metronome.clock));
        Ok(Self { problem, metronome, needs })
    }
}

pub fn nowhere() -> Arc<Predicate> {
    Arc::new(Predicate::Any(Vec::new()))
}

fn needs_a_way_out(violation: &Predicate) -> bool {
    match violation {
        Predicate::All(parts) | Predicate::Any(parts) => parts.iter().any(needs_a_way_out),
        _ => matches!(violation, Predicate::Deadlock(false)),
    }
}

/// Any period gives the same verdict. A short one takes many ticks to get past the largest constant, and a long
/// one many rounds of the shortest loop to get to a tick, so this is the geometric mean of the two.
fn period(network: &Network) -> i32 {
    let bounds = network.guards().flat_map(|guard| &guard.clocks).map(|constraint| constraint.bound.range());
    let sizes =
        bounds.map(|range| range.low.unsigned_abs().max(range.high.unsigned_abs())).filter(|&size| size > 0);
    let (least, most) = sizes.fold((u32::MAX, 0), |(least, most), size| (least.min(size), most.max(size)));
    (u64::from(least) * u64::from(most)).isqrt().clamp(1, i32::MAX as u64) as i32
}
