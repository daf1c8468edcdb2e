//! Sockets that tell a dead peer from a slow link.
//!
//! A ping can queue for minutes behind a stream of states, so its answer is not waited for. Pings only see to it that a
//! peer which is alive has something to say. It is dead when no byte has moved for too long.

use std::io::{self, IoSlice};
use std::net::SocketAddr;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use futures_util::Stream;
use parking_lot::Mutex;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use socket2::{Domain, SockRef, Socket, Type};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::Sleep;
use tonic::transport::server::{Connected, TcpConnectInfo};

/// All workers of a search call at once. The system cuts this down to its own limit.
const BACKLOG: i32 = 8192;
/// What the system may hold that it has not sent. With more, a write that succeeds would say little of the link.
#[cfg(target_os = "linux")]
const UNSENT_BYTES: u32 = 32 << 10;
/// After a connection could not be accepted.
const RESPITE: Duration = Duration::from_millis(100);

/// A connection that fails after so much `silence`.
pub(crate) struct Watched {
    stream: TcpStream,
    silence: Duration,
    heard: Instant,
    timer: Pin<Box<Sleep>>,
    /// The last write had to wait. The next can succeed only if the peer has taken something.
    is_full: bool,
}

impl Watched {
    pub fn new(stream: TcpStream, silence: Duration) -> io::Result<Self> {
        stream.set_nodelay(true)?;
        #[cfg(target_os = "linux")]
        let _ = SockRef::from(&stream).set_tcp_notsent_lowat(UNSENT_BYTES);
        let timer = Box::pin(tokio::time::sleep(silence));
        Ok(Self { stream, silence, heard: Instant::now(), timer, is_full: false })
    }

    fn note<T>(&mut self, written: Poll<T>) -> Poll<T> {
        if std::mem::replace(&mut self.is_full, written.is_pending()) && written.is_ready() {
            self.heard = Instant::now();
        }
        written
    }
}

impl AsyncRead for Watched {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        buffer: &mut ReadBuf,
    ) -> Poll<io::Result<()>> {
        if let read @ Poll::Ready(_) = Pin::new(&mut self.stream).poll_read(context, buffer) {
            self.heard = Instant::now();
            return read;
        }
        while self.timer.as_mut().poll(context).is_ready() {
            // It may be this process that has been held up, and not yet told of what has come.
            if SockRef::from(&self.stream).peek(&mut [std::mem::MaybeUninit::uninit()]).is_ok() {
                self.heard = Instant::now();
            }
            if self.heard.elapsed() >= self.silence {
                let cause = format!("it has been silent for {:?}", self.silence);
                return Poll::Ready(Err(io::Error::new(io::ErrorKind::TimedOut, cause)));
            }
            let deadline = self.heard + self.silence;
            self.timer.as_mut().reset(deadline.into());
        }
        Poll::Pending
    }
}

impl AsyncWrite for Watched {
    fn poll_write(self: Pin<&mut Self>, context: &mut Context, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        slices: &[IoSlice],
    ) -> Poll<io::Result<usize>> {
        let written = Pin::new(&mut self.stream).poll_write_vectored(context, slices);
        self.note(written)
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}

impl Connected for Watched {
    type ConnectInfo = TcpConnectInfo;

    fn connect_info(&self) -> TcpConnectInfo {
        self.stream.connect_info()
    }
}

/// Listens at `address`, with room for a large cluster: this process gets all the open files that it may have.
/// `[::]` stands for every address of either kind.
pub fn listen(address: SocketAddr) -> io::Result<TcpListener> {
    let most = getrlimit(Resource::Nofile).maximum;
    let _ = setrlimit(Resource::Nofile, Rlimit { current: most, maximum: most });
    let socket = match Socket::new(Domain::for_address(address), Type::STREAM, None) {
        Err(_) if address.is_ipv6() && address.ip().is_unspecified() => {
            return listen(([0; 4], address.port()).into());
        }
        socket => socket?,
    };
    if address.is_ipv6() {
        socket.set_only_v6(false)?;
    }
    socket.set_reuse_address(true)?;
    socket.set_nonblocking(true)?;
    socket.bind(&address.into())?;
    socket.listen(BACKLOG)?;
    TcpListener::from_std(socket.into())
}

/// The connections that `listener` gets. It never fails.
pub(crate) fn accept(listener: TcpListener, silence: Duration) -> impl Stream<Item = io::Result<Watched>> {
    static WARNINGS: Sparingly = Sparingly::new();
    futures_util::stream::unfold(listener, move |listener| async move {
        loop {
            match listener.accept().await.and_then(|(stream, _)| Watched::new(stream, silence)) {
                Ok(connection) => return Some((Ok(connection), listener)),
                Err(error) => WARNINGS.tell(|times| {
                    let open_files = getrlimit(Resource::Nofile).current;
                    tracing::error!(cause = %error, times, limit_on_open_files = open_files, "cannot accept a connection");
                }),
            }
            tokio::time::sleep(RESPITE).await;
        }
    })
}

/// Keeps what can happen very often from flooding the log.
pub(crate) struct Sparingly(Mutex<(Option<Instant>, u64)>);

impl Sparingly {
    pub const fn new() -> Self {
        Self(Mutex::new((None, 0)))
    }

    /// Calls `log` at most once a second, with the number of times that it stands for.
    pub fn tell(&self, log: impl FnOnce(u64)) {
        let (told, times) = &mut *self.0.lock();
        *times += 1;
        if told.is_none_or(|told| told.elapsed() >= Duration::from_secs(1)) {
            *told = Some(Instant::now());
            log(std::mem::take(times));
        }
    }
}
