//! The strategy of Kordy et al., as a baseline: look for stable zones everywhere, before any is missed.
//!
//! It only supplies seeds, each of which has passed the usual test. The widened search still gives the verdict.

use std::time::Duration;

use super::rounds::Director;
use crate::analysis::outcome::Error;
use crate::drift::{Call, ConnectedSet, Marked, Survey, Sweep};
use crate::search::Monitor;
use crate::semantics::{Scale, Seed};
use crate::zone_graph::Abstraction;

/// Calls for each host between two looks at the limits.
const CALLS_AT_ONCE: usize = 4;
const LONGEST_CALL: Duration = Duration::from_secs(600);

impl Director<'_> {
    /// The stable zones that the `initial` states lead to. The inner error says which limit was hit.
    pub(super) fn add_all_stable_zones(
        &mut self,
        initial: &[Seed],
        monitor: &mut Monitor,
    ) -> Result<Result<Vec<Seed>, String>, Error> {
        let closed = Abstraction::new(self.problem, Scale::CLOSED);
        let (mut survey, mut all, mut latest) =
            (Survey::new(self.problem, &closed), Vec::new(), initial.to_vec());
        while !latest.is_empty() {
            let first_seed = self.seeds.len() - latest.len();
            let sets = survey.extend(&std::mem::take(&mut latest), first_seed, monitor);
            self.surveyed = survey.generated();
            let sets = match sets {
                Ok(sets) => sets,
                Err(reason) => return Ok(Err(reason)),
            };
            for ConnectedSet { states, marked } in sets {
                for chunk in marked.chunks(CALLS_AT_ONCE * self.counts.len()) {
                    if let Err(reason) = monitor.check(&self.counts, self.stable_zones()) {
                        return Ok(Err(reason));
                    }
                    let patience =
                        monitor.time_left().map_or(LONGEST_CALL, |left| left / CALLS_AT_ONCE as u32);
                    let paths: Vec<_> = chunk.iter().flat_map(|(_, paths)| paths.clone()).collect();
                    let mut histories = self.seeds.histories(&paths).into_iter();
                    let calls = chunk.iter().map(|(state, paths)| {
                        let (histories, sweep) = (
                            histories.by_ref().take(paths.len()).collect(),
                            Sweep { states: states.clone(), patience },
                        );
                        Marked {
                            state: state.clone(),
                            call: Call { histories, most_cycles: 0, sweep: Some(sweep) },
                        }
                    });
                    let zones =
                        self.cluster.all_stable_zones(self.dealer.deal_sets(vec![calls.collect()]))?;
                    latest.extend(self.seeds.adopt(&self.problem.network, &paths, zones)?);
                }
            }
            all.extend(latest.iter().cloned());
        }
        Ok(Ok(all))
    }
}
