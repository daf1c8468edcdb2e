//! Which clauses a property needs, and where.

use std::sync::Arc;

use driftzone_model::{Component, Metronome, Network, Predicate, Property, Query};

use super::silent::recurrent_edges;
use crate::analysis::admission::supported_problem;
use crate::options::{Concern, IntegrationOptions};
use crate::semantics::{Clauses, Needs, Obligations, Problem};

impl IntegrationOptions {
    /// What the hosts search to integrate the component, or why the theory does not apply.
    pub fn problem(&self, whole: &Arc<Network>, query: &Query) -> Result<Problem, String> {
        self.scope(whole, Component::new(whole, &self.component)?, query).map(|(problem, _)| problem)
    }

    /// The problem is on the whole system with a metronome. A window opens at its goal, and closes at the states that it
    /// avoids. An error says why the `query` does not carry over.
    pub(super) fn scope(
        &self,
        whole: &Arc<Network>,
        component: Component,
        query: &Query,
    ) -> Result<(Problem, Arc<Obligations>), String> {
        let needs = match (&query.property, self.concern) {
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
        if problem.has_stopwatches() {
            return Err("the theory of integration is for clocks that never stop".to_owned());
        }
        if !matches!(needs, Needs::Eventually | Needs::Response) {
            // No window ever opens.
            (problem.goal, problem.avoid, problem.has_trigger) = (nowhere(), Some(nowhere()), true);
        }
        (problem.inspects_on_expansion, problem.metronome) = (true, Some(metronome.clock));
        let (at_risk, is_recurrent) =
            (Clauses::new(whole, &component).at_risk(), recurrent_edges(whole, &component));
        let (options, whole) = (self.clone(), whole.clone());
        let obligations =
            Arc::new(Obligations { options, whole, component, metronome, needs, at_risk, is_recurrent });
        Ok((Problem { obligations: Some(obligations.clone()), ..problem }, obligations))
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
