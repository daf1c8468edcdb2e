//! The parts of a checkpoint, between a worker and the disk: straight where the folder is shared and the worker can use it,
//! and otherwise through the coordinator.
//!
//! Each result tells a worker that is lost from a file that has failed, which is the inner error.

use std::io::{self, BufReader, Write};

use driftzone_engine::Part;
use driftzone_proto::net::WorkerClient;
use driftzone_proto::{pieces, v1};
use futures_util::StreamExt;
use futures_util::stream::iter;
use tonic::{Code, Status};

type Transferred = Result<io::Result<()>, Status>;

pub async fn save(mut worker: WorkerClient, id: v1::SearchId, part: &Part, is_shared: bool) -> Transferred {
    if is_shared {
        match async { worker.save(heading(id, part, true)).await?.get_mut().message().await }.await {
            Err(status) if is_beyond_the_worker(&status) => part.delete(),
            saved => return sort(saved),
        }
    }
    let (reader, part) = match worker.save(heading(id, part, false)).await {
        Ok(stream) => (pieces::Reader::new(stream.into_inner()), part.clone()),
        failed => return sort(failed),
    };
    let copy =
        move || part.fill(|file| io::copy(&mut BufReader::with_capacity(1 << 18, reader), file).map(drop));
    sort(
        tokio::task::spawn_blocking(copy)
            .await
            .map_err(io::Error::other)
            .flatten()
            .map_err(pieces::to_status),
    )
}

/// It does no harm if a worker takes in some states twice.
pub async fn restore(
    mut worker: WorkerClient,
    id: v1::SearchId,
    part: &Part,
    is_shared: bool,
) -> Transferred {
    if is_shared {
        match worker.restore(iter([heading(id, part, true)])).await {
            Err(status) if is_beyond_the_worker(&status) => {}
            restored => return sort(restored),
        }
    }
    let mut file = match part.open().map_err(Status::aborted)? {
        Ok(file) => BufReader::with_capacity(1 << 18, file),
        Err(error) => return Ok(Err(error)),
    };
    let (mut writer, pieces) = pieces::pipe();
    // The worker notices a file that ends early, for whatever reason.
    tokio::task::spawn_blocking(move || io::copy(&mut file, &mut writer).and_then(|_| writer.flush()));
    sort(worker.restore(iter([heading(id, part, false)]).chain(pieces)).await)
}

/// It may lack the folder, or the rights.
fn is_beyond_the_worker(status: &Status) -> bool {
    matches!(status.code(), Code::NotFound | Code::DataLoss)
}

fn heading(id: v1::SearchId, part: &Part, is_shared: bool) -> v1::Part {
    let path = is_shared.then(|| part.path().to_string_lossy().into_owned());
    v1::Part { id: Some(id), name: part.name().to_owned(), path, piece: Vec::new() }
}

fn sort<T>(result: Result<T, Status>) -> Transferred {
    match result {
        Err(status) if status.code() == Code::DataLoss => Ok(Err(io::Error::other(status.message()))),
        result => result.map(|_| Ok(())),
    }
}
