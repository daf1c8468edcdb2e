//! Deleting jobs and checkpoints.
//!
//! Checkpoints belong to what is asked and not to who asks, so that the same check can go on from them when it is
//! submitted again. Those that an unfinished job can use are never deleted.

use std::collections::HashSet;

use driftzone_engine::Folder;
use driftzone_proto::v1::{self, job::State, job_spec::Kind};
use tonic::Status;

use super::store::Store;
use super::{Jobs, off_thread};

impl Jobs {
    pub async fn delete(&self, request: v1::DeleteRequest) -> Result<v1::Deleted, Status> {
        let Some(id) = request.id else { return self.sweep(|_| true).await };
        if self.job(id).await?.state() <= State::Running {
            return Err(Status::invalid_argument(format!("job {id} has not ended; cancel it first")));
        }
        let own = self.store(move |store| fingerprint(store, id)).await?;
        let deleted = self.sweep(move |other| Some(other) == own).await?;
        self.store(
            move |store| {
                if request.only_checkpoints { store.forget_checkpoint(id) } else { store.delete(id) }
            },
        )
        .await?;
        Ok(deleted)
    }

    /// Whether an unfinished job may need the checkpoints with this `fingerprint`. It blocks.
    pub fn needs(&self, fingerprint: u128) -> bool {
        needed(&self.store.lock()).map_or(true, |needed| needed.contains(&fingerprint))
    }

    /// Deletes the checkpoints of the checks whose fingerprints are `unwanted`.
    pub(super) async fn sweep(
        &self,
        unwanted: impl Fn(u128) -> bool + Send + 'static,
    ) -> Result<v1::Deleted, Status> {
        let root = self.cluster.checkpoint_root().unwrap_or_default();
        let store = self.store.clone();
        off_thread(move || {
            // Mostly there is nothing to delete, and then a long queue need not be read.
            let needed = std::cell::LazyCell::new(|| needed(&store.lock()));
            let bytes = Folder::sweep(&root, |found| {
                unwanted(found) && needed.as_ref().is_ok_and(|needed| !needed.contains(&found))
            });
            let cannot = |error| Status::data_loss(format!("cannot delete checkpoints: {error}"));
            Ok(v1::Deleted { checkpoint_bytes: bytes.map_err(cannot)? })
        })
        .await
    }
}

fn needed(store: &Store) -> rusqlite::Result<HashSet<u128>> {
    store.unfinished()?.iter().filter_map(|job| fingerprint(store, job.id).transpose()).collect()
}

fn fingerprint(store: &Store, id: u64) -> rusqlite::Result<Option<u128>> {
    Ok(match store.spec(id)?.and_then(|spec| spec.kind) {
        Some(Kind::Check(request)) => Some(request.fingerprint()),
        _ => None,
    })
}
