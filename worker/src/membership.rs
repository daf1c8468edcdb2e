//! Joining the cluster, and joining it again.

use std::time::Duration;

use driftzone_proto::{PROTOCOL_VERSION, VERSION, net, v1};
use tonic::Code;

use crate::{Error, Settings};

const FIRST_RETRY: Duration = Duration::from_millis(50);
/// A coordinator that is back waits for a little longer than this before it starts a job.
const LONGEST_RETRY: Duration = Duration::from_millis(400);

/// Returns only if the coordinator refuses this worker.
pub async fn stay_joined(settings: &Settings, address: String) -> Result<(), Error> {
    let mut coordinator = settings.transport.coordinator(&settings.coordinator)?;
    let request = v1::JoinRequest {
        protocol_version: PROTOCOL_VERSION,
        address,
        threads: settings.threads as u32,
        allows_commands: settings.allows_commands,
        has_tls: settings.transport.identity.is_some(),
        version: VERSION.to_owned(),
        is_current: true,
    };
    let mut retry = FIRST_RETRY;
    loop {
        match coordinator.join(request.clone()).await {
            Ok(lease) => {
                tracing::info!(coordinator = settings.coordinator, address = request.address, "joined");
                let mut lease = lease.into_inner();
                while let Ok(Some(_)) = lease.message().await {}
                tracing::warn!("lost the coordinator; trying to join again");
                retry = FIRST_RETRY;
            }
            Err(status)
                if matches!(
                    status.code(),
                    Code::FailedPrecondition
                        | Code::InvalidArgument
                        | Code::Unimplemented
                        | Code::Unauthenticated
                ) =>
            {
                return Err(Error::Refused(net::cause(&status)));
            }
            Err(status) if retry == FIRST_RETRY => {
                tracing::warn!(
                    coordinator = settings.coordinator,
                    cause = net::cause(&status),
                    "waiting for the coordinator"
                );
            }
            Err(_) => {}
        }
        tokio::time::sleep(retry).await;
        retry = LONGEST_RETRY.min(retry * 2);
    }
}
