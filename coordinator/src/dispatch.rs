//! Campaign runs: each goes whole to a worker that has enough free slots.

use std::sync::Arc;
use std::time::Duration;

use driftzone_proto::v1::{self, measurement::End, run::Program};

use crate::Cluster;
use crate::line::{Claimant, Hold};
use crate::registry::Member;

impl Cluster {
    /// Carries out `run` on some worker, and on another if that one is lost. `None` if there has been no
    /// worker for it for so much `patience`.
    pub async fn execute(
        &self,
        run: v1::Run,
        claimant: &Arc<Claimant>,
        patience: Duration,
    ) -> Option<v1::Measurement> {
        let mut cause = String::new();
        for _ in 0..self.settings.max_tries {
            let (mut member, slots) = self.reserve(&run, claimant, patience).await?;
            let _under_way = self.work.clone();
            let reply = member.client.execute(run.clone()).await;
            drop(slots);
            match reply {
                Ok(measurement) => {
                    metrics::counter!("driftzone_runs_total").increment(1);
                    return Some(measurement.into_inner());
                }
                Err(status) => cause = self.registry.blame(&member, &status),
            }
            tracing::warn!(cause, "a run was interrupted");
            metrics::counter!("driftzone_retries_total").increment(1);
        }
        let stderr = format!("{cause}; giving up after {} tries", self.settings.max_tries);
        Some(v1::Measurement { end: End::Lost.into(), stderr, ..Default::default() })
    }

    async fn reserve(
        &self,
        run: &v1::Run,
        claimant: &Arc<Claimant>,
        patience: Duration,
    ) -> Option<(Member, Hold)> {
        let usable =
            |member: &Member| member.allows_commands || !matches!(run.program, Some(Program::Command(_)));
        let candidates = || self.registry.members().into_iter().filter(usable);
        let slots = |member: &Member| (run.slots as usize).clamp(1, member.threads);
        let take = || {
            let free =
                candidates().filter(|member| member.free_slots() >= slots(member) && !self.is_draining());
            let member = free.min_by_key(|member| std::cmp::Reverse(member.free_slots()))?;
            let hold = self.line.hold(&member, slots(&member));
            Some((member, hold))
        };
        loop {
            // A run that no worker can take waits outside the line.
            self.registry.gather(1, usable, patience).await.first()?;
            if let Some(reservation) =
                self.line.enter(claimant, false).wait(|| candidates().next().is_some(), take).await
            {
                return Some(reservation);
            }
        }
    }
}
