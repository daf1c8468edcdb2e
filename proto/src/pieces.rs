//! A file as a stream of messages, for threads that block.

use std::io::{self, BufWriter, Read, Write};

use futures_util::{Stream, StreamExt};
use tokio::runtime::Handle;
use tokio::sync::mpsc;
use tonic::Status;

use crate::v1::Part;

const PIECE_BYTES: usize = 256 << 10;

/// What is written to the first comes out of the second. Writing fails once that is dropped.
pub fn pipe() -> (impl Write + Send, impl Stream<Item = Part> + Send) {
    let (sender, mut receiver) = mpsc::channel(4);
    let stream = futures_util::stream::poll_fn(move |context| receiver.poll_recv(context));
    (BufWriter::with_capacity(PIECE_BYTES, Writer(sender)), stream)
}

struct Writer(mpsc::Sender<Part>);

impl Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let sent = self.0.blocking_send(Part { piece: bytes.to_vec(), ..Part::default() });
        sent.map(|()| bytes.len()).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Reads what a stream has. If that fails, the error has its [`Status`] inside.
pub struct Reader<S> {
    runtime: Handle,
    stream: S,
    piece: io::Cursor<Vec<u8>>,
}

impl<S> Reader<S> {
    /// It must be made on a runtime's thread, and used on another.
    pub fn new(stream: S) -> Self {
        Self { runtime: Handle::current(), stream, piece: io::Cursor::default() }
    }
}

impl<S: Stream<Item = Result<Part, Status>> + Unpin> Read for Reader<S> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        while self.piece.position() == self.piece.get_ref().len() as u64 {
            let Some(next) = self.runtime.block_on(self.stream.next()) else { return Ok(0) };
            self.piece = io::Cursor::new(next.map_err(io::Error::other)?.piece);
        }
        self.piece.read(bytes)
    }
}

/// That of a stream which has failed, or else `DATA_LOSS`.
pub fn to_status(error: io::Error) -> Status {
    error.downcast().unwrap_or_else(|error| Status::data_loss(error.to_string()))
}
