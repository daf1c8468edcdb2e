//! A campaign as a job: each run that has no result goes to some worker.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use driftzone_proto::required;
use driftzone_proto::v1::{self, job_result, measurement::End, run::Program};
use futures_util::stream::{FuturesUnordered, StreamExt};
use tonic::Status;

use super::Jobs;
use crate::check::Milestone;
use crate::line::Claimant;

/// The exit status by which `driftzone check` says that it hit a limit.
const UNKNOWN: i32 = 3;
/// How often it looks for workers that have joined.
const RECHECK: Duration = Duration::from_millis(200);

impl Jobs {
    pub(super) async fn run_campaign(
        &self,
        job: &v1::Job,
        claimant: &Arc<Claimant>,
        campaign: &v1::Campaign,
    ) -> Result<(), Status> {
        let (id, workers) = (job.id, self.cluster.registry.gather(1, |_| true, Duration::MAX).await.len());
        let _ = self.store(move |store| store.note(id, Milestone::Began { workers }, "running")).await;
        let measured = |v1::JobResult { position, result }| match result {
            Some(job_result::Result::Measurement(measurement)) => Some((position, measurement)),
            _ => None,
        };
        let earlier: HashMap<u32, v1::Measurement> =
            self.results(job.id).await?.into_iter().filter_map(measured).collect();
        let (mut under_way, mut first) = (FuturesUnordered::new(), 0);
        for chain in campaign.entries.chunk_by(|_, next| next.follows) {
            under_way.push(self.follow(job, claimant, campaign, first..first + chain.len() as u32, &earlier));
            first += chain.len() as u32;
            // One more than the cluster has room for, so that a slot that comes free never stays so.
            while under_way.len() > self.slots() {
                tokio::time::timeout(RECHECK, under_way.next()).await.ok().flatten().transpose()?;
            }
        }
        while under_way.next().await.transpose()?.is_some() {}
        Ok(())
    }

    async fn follow(
        &self,
        job: &v1::Job,
        claimant: &Arc<Claimant>,
        campaign: &v1::Campaign,
        chain: std::ops::Range<u32>,
        earlier: &HashMap<u32, v1::Measurement>,
    ) -> Result<(), Status> {
        for position in chain {
            let entry = &campaign.entries[position as usize];
            let run = required(entry.run.as_ref(), "run")?;
            let measurement = match earlier.get(&position) {
                Some(measurement) => measurement.clone(),
                None => {
                    let model = required(campaign.models.get(entry.model as usize), "model")?.clone();
                    let whole = v1::Run { model, job: job.id.to_string(), ..run.clone() };
                    let measurement =
                        required(self.cluster.execute(whole, claimant, Duration::MAX).await, "worker")?;
                    self.record(job.id, position, job_result::Result::Measurement(measurement.clone())).await;
                    measurement
                }
            };
            let gave_up = matches!(run.program, Some(Program::Own(_))) && measurement.code == UNKNOWN;
            if gave_up || matches!(measurement.end(), End::TimeLimit | End::MemoryLimit) {
                break;
            }
        }
        Ok(())
    }

    fn slots(&self) -> usize {
        self.cluster.registry.members().iter().map(|member| member.threads).sum::<usize>().max(1)
    }
}
