//! Connections: what both ends share, and how they prove who they are.

use std::error::Error;
use std::io;
use std::time::Duration;

use axum::Router;
use axum::extract::Request;
use axum::http::{StatusCode, Uri, Version};
use axum::middleware::Next;
use hyper_util::rt::TokioIo;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tonic::service::interceptor::InterceptedService;
use tonic::service::{InterceptorLayer, Routes};
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Endpoint, Identity, Server, ServerTlsConfig};
use tonic_health::ServingStatus;

pub use crate::socket::listen;
use crate::socket::{Watched, accept};
use crate::token::{Guard, Presenter};
use crate::{Malformed, Token, v1};

/// The largest message that is accepted: room for the largest model and its queries.
pub const MESSAGE_BYTES: usize = 256 << 20;

/// For the answer to a ping: a [`Watched`] connection has its own limit.
const NEVER: Duration = Duration::from_secs(365 * 24 * 3600);
/// Flow control bounds what a slow receiver is sent, and so slows its senders.
const STREAM_WINDOW: u32 = 4 << 20;
const CONNECTION_WINDOW: u32 = 32 << 20;
const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));

/// A client of a coordinator.
pub type CoordinatorClient =
    v1::coordinator_client::CoordinatorClient<InterceptedService<Channel, Presenter>>;
/// A client of a worker.
pub type WorkerClient = v1::worker_client::WorkerClient<InterceptedService<Channel, Presenter>>;

/// How a process talks to the rest of its cluster. The default has neither a token nor TLS.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Transport {
    /// Sent with every call, and demanded of every caller.
    pub token: Option<Token>,
    /// The certificate and key with which it serves TLS.
    pub identity: Option<Secret>,
    /// The authority that it trusts, in PEM, in place of the system's.
    pub authority: Option<Vec<u8>>,
    /// The name that its peers' certificates must have, if not the one by which it reaches them.
    pub peer_name: Option<String>,
    /// A peer from which nothing has come for so long counts as dead.
    pub silence: Duration,
}

/// A certificate and its key. It never shows in a log.
#[derive(Clone)]
pub struct Secret(Identity);

impl Secret {
    /// Both are in PEM.
    pub fn new(certificate: &[u8], key: &[u8]) -> Self {
        Self(Identity::from_pem(certificate, key))
    }
}

impl std::fmt::Debug for Secret {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Secret(…)")
    }
}

impl Default for Transport {
    fn default() -> Self {
        Self {
            token: None,
            identity: None,
            authority: None,
            peer_name: None,
            silence: Duration::from_secs(10),
        }
    }
}

impl Transport {
    /// A client of the coordinator at `url`. It connects at its first call.
    pub fn coordinator(&self, url: &str) -> Result<CoordinatorClient, Malformed> {
        Ok(CoordinatorClient::new(self.channel(url)?).max_decoding_message_size(MESSAGE_BYTES))
    }

    /// A client of the worker at `address`. It connects at its first call.
    pub fn worker(&self, address: &str) -> Result<WorkerClient, Malformed> {
        Ok(WorkerClient::new(self.channel(address)?).max_decoding_message_size(MESSAGE_BYTES))
    }

    /// A connection to `url`, for any service. Without a scheme it has TLS if this process has any TLS setting.
    pub fn channel(&self, url: &str) -> Result<InterceptedService<Channel, Presenter>, Malformed> {
        let has_tls = self.identity.is_some() || self.authority.is_some() || self.peer_name.is_some();
        let full = if url.contains("://") { url.to_owned() } else { format!("{}://{url}", scheme(has_tls)) };
        let unfit = || Malformed(format!("{url:?} is not of the form http://HOST:PORT or https://HOST:PORT"));
        let endpoint = Endpoint::from_shared(full).map_err(|_| unfit())?;
        let endpoint = match endpoint.uri().scheme_str() {
            Some("http") if has_tls => return Err(Malformed(format!("{url:?} has no TLS; use https://"))),
            Some("http") => endpoint,
            Some("https") => endpoint.tls_config(self.client_tls()).map_err(unusable_tls)?,
            _ => return Err(unfit()),
        };
        let silence = self.silence;
        let channel = endpoint
            .http2_keep_alive_interval(silence / 3)
            .keep_alive_timeout(NEVER)
            .initial_stream_window_size(STREAM_WINDOW)
            .initial_connection_window_size(CONNECTION_WINDOW)
            .connect_with_connector_lazy(tower::service_fn(move |uri| connect(uri, silence)));
        Ok(InterceptedService::new(channel, Presenter(self.token.clone())))
    }

    /// The URL of a server with these settings on `listener`. It fails if they are of no use.
    pub fn url(&self, listener: &TcpListener) -> Result<String, Malformed> {
        let address = listener.local_addr().map_err(|error| Malformed(error.to_string()))?;
        self.server().map(|_| format!("{}://{address}", scheme(self.identity.is_some())))
    }

    /// Serves `routes`, with health and reflection, until the future is dropped. The health of the server
    /// and of the service with this `name` turns bad once it `is_draining`.
    pub async fn serve(
        &self,
        listener: TcpListener,
        name: &str,
        routes: Routes,
        is_draining: watch::Receiver<bool>,
    ) -> Result<(), Malformed> {
        self.serve_with_pages(listener, name, (routes, Router::new()), is_draining).await
    }

    /// The same, and beside the `routes` some `pages` for browsers, which must ask for the token by themselves.
    pub async fn serve_with_pages(
        &self,
        listener: TcpListener,
        name: &str,
        (routes, pages): (Routes, Router),
        mut is_draining: watch::Receiver<bool>,
    ) -> Result<(), Malformed> {
        let failure = |error: &dyn Error| Malformed(root_cause(error));
        let (reporter, health) = tonic_health::server::health_reporter();
        reporter.set_service_status(name, ServingStatus::Serving).await;
        let reflection = || {
            tonic_reflection::server::Builder::configure()
                .register_encoded_file_descriptor_set(DESCRIPTORS)
                .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
                .with_service_name(name)
                .with_service_name("grpc.health.v1.Health")
        };
        let routes = routes
            .add_service(health)
            .add_service(reflection().build_v1().map_err(|error| failure(&error))?)
            .add_service(reflection().build_v1alpha().map_err(|error| failure(&error))?);
        let calls = (routes.into_axum_router())
            .layer(InterceptorLayer::new(Guard(self.token.clone())))
            .layer(axum::middleware::from_fn(only_grpc));
        let serving = self
            .server()?
            .add_routes(pages.merge(calls).into())
            .serve_with_incoming(accept(listener, self.silence));
        let sickening = async {
            if is_draining.wait_for(|is_draining| *is_draining).await.is_ok() {
                reporter.set_service_status("", ServingStatus::NotServing).await;
                reporter.set_service_status(name, ServingStatus::NotServing).await;
            }
            Ok(())
        };
        tokio::try_join!(serving, sickening).map(drop).map_err(|error| failure(&error))
    }

    fn server(&self) -> Result<Server, Malformed> {
        let server = Server::builder()
            .accept_http1(true)
            .http2_keepalive_interval(Some(self.silence / 3))
            .http2_keepalive_timeout(Some(NEVER))
            .initial_stream_window_size(STREAM_WINDOW)
            .initial_connection_window_size(CONNECTION_WINDOW)
            .max_frame_size(1 << 20);
        let Some(Secret(identity)) = &self.identity else { return Ok(server) };
        server
            .tls_config(ServerTlsConfig::new().identity(identity.clone()).timeout(self.silence))
            .map_err(unusable_tls)
    }

    fn client_tls(&self) -> ClientTlsConfig {
        let tls = ClientTlsConfig::new().timeout(self.silence);
        let tls = match &self.authority {
            Some(pem) => tls.ca_certificate(Certificate::from_pem(pem)),
            None => tls.with_native_roots(),
        };
        self.peer_name.iter().fold(tls, ClientTlsConfig::domain_name)
    }
}

async fn connect(uri: Uri, silence: Duration) -> io::Result<TokioIo<Watched>> {
    let port = uri.port_u16().unwrap_or(if uri.scheme_str() == Some("https") { 443 } else { 80 });
    let address = format!("{}:{port}", uri.host().unwrap_or_default());
    let late = |_| io::Error::new(io::ErrorKind::TimedOut, format!("no connection within {silence:?}"));
    let stream = tokio::time::timeout(silence, TcpStream::connect(address)).await.map_err(late)??;
    Watched::new(stream, silence).map(TokioIo::new)
}

/// Any web site can have a browser post a form, also to a cluster on loopback that has no token.
async fn only_grpc(request: Request, next: Next) -> Result<axum::response::Response, StatusCode> {
    let kind = request.headers().get("content-type").map(|kind| kind.as_bytes());
    let is_grpc = request.version() == Version::HTTP_2
        && kind.is_some_and(|kind| kind.starts_with(b"application/grpc"));
    if is_grpc { Ok(next.run(request).await) } else { Err(StatusCode::NOT_FOUND) }
}

fn scheme(has_tls: bool) -> &'static str {
    if has_tls { "https" } else { "http" }
}

fn unusable_tls(error: tonic::transport::Error) -> Malformed {
    Malformed(format!("the TLS settings are of no use: {}", root_cause(&error)))
}

fn root_cause(error: &dyn Error) -> String {
    error.source().map_or_else(|| error.to_string(), root_cause)
}

/// The most telling words in `status`: its root cause if the transport failed, else its message.
pub fn cause(status: &tonic::Status) -> String {
    status.source().map_or_else(|| status.message().to_owned(), root_cause)
}

/// Whether `status` tells of a peer that is gone or going, rather than of anything wrong with the call.
pub fn is_outage(status: &tonic::Status) -> bool {
    status.source().is_some() || status.code() == tonic::Code::Unavailable
}
