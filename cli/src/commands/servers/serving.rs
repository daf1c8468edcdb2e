//! What both servers do: listen only where it is safe, be monitored, and drain on SIGTERM.

use std::net::{IpAddr, SocketAddr};
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use driftzone_bench_suite::campaign::parse_duration;
use driftzone_proto::Transport;
use driftzone_proto::net::{self, Secret};
use tokio::net::TcpListener;
use tokio::sync::watch;

use super::monitor;
use crate::connection::{Credentials, read};
use crate::failure::Failure;
use crate::runtime::{LogFormat, Signal, stop_signal};

#[derive(Args)]
pub struct Serving {
    /// Serve Prometheus metrics at /metrics here, and /healthz for probes
    #[arg(long, value_name = "HOST:PORT")]
    metrics: Option<String>,
    /// How logs look
    #[arg(long, value_enum, env = "DRIFTZONE_LOG_FORMAT", default_value_t = LogFormat::Text)]
    pub log_format: LogFormat,
    /// After SIGTERM, go on with what is under way for at most so long
    #[arg(long, value_name = "TIME", env = "DRIFTZONE_DRAIN_TIMEOUT", value_parser = parse_duration, default_value = "25s")]
    drain_timeout: Duration,
    /// Listen beyond loopback without a token, although anyone who can reach the port can then use the cluster and sway its verdicts
    #[arg(long, help_heading = "Access")]
    insecure: bool,
    /// Serve TLS with the certificate in this PEM file
    #[arg(
        long,
        value_name = "FILE",
        env = "DRIFTZONE_TLS_CERT",
        requires = "tls_key",
        help_heading = "Access"
    )]
    tls_cert: Option<PathBuf>,
    /// The PEM file of its key
    #[arg(
        long,
        value_name = "FILE",
        env = "DRIFTZONE_TLS_KEY",
        requires = "tls_cert",
        help_heading = "Access"
    )]
    tls_key: Option<PathBuf>,
    #[command(flatten, next_help_heading = "Access")]
    credentials: Credentials,
}

impl Serving {
    pub fn transport(&self) -> Result<Transport, Failure> {
        let mut transport = self.credentials.transport()?;
        if let (Some(certificate), Some(key)) = (&self.tls_cert, &self.tls_key) {
            transport.identity = Some(Secret::new(&read(certificate)?, &read(key)?));
        }
        Ok(transport)
    }

    /// Has `serve` serve at `address`. SIGTERM tells it to drain; Ctrl-C or a second signal ends it at once.
    pub async fn run(
        &self,
        address: &str,
        transport: &Transport,
        serve: impl AsyncFnOnce(TcpListener, watch::Receiver<bool>) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let (listener, (drain, is_draining)) =
            (self.listen(address, transport).await?, watch::channel(false));
        if let Some(address) = &self.metrics {
            monitor::start(
                self.listen(address, transport).await?,
                transport.token.clone(),
                is_draining.clone(),
            )?;
        }
        let stopping = async {
            if stop_signal().await == Signal::Terminate {
                tracing::info!("draining");
                drain.send_replace(true);
                let _ = tokio::time::timeout(self.drain_timeout, stop_signal()).await;
            }
        };
        tokio::select! {
            biased;
            () = stopping => Ok(()),
            ended = serve(listener, is_draining) => ended,
        }
    }

    async fn listen(&self, address: &str, transport: &Transport) -> Result<TcpListener, Failure> {
        let cannot = |error| Failure::bad_input(format!("cannot listen on {address}: {error}"));
        let candidates: Vec<_> = tokio::net::lookup_host(authority(address)).await.map_err(cannot)?.collect();
        let is_exposed = candidates.iter().any(|candidate| !candidate.ip().is_loopback());
        if is_exposed && transport.token.is_none() && !self.insecure {
            return Err(Failure::bad_input(format!(
                "{address} is not a loopback address, so the cluster needs a token: use --token-file or DRIFTZONE_TOKEN, or else --insecure"
            )));
        }
        let none = Err(std::io::ErrorKind::AddrNotAvailable.into());
        candidates
            .into_iter()
            .fold(none, |bound, candidate| bound.or_else(|_| net::listen(candidate)))
            .map_err(cannot)
    }
}

/// `address` with brackets round its host if that is an IPv6 address, and only then. A manifest or a script cannot know
/// which kind it will be given.
pub fn authority(address: &str) -> String {
    let parse = |(host, port): (&str, &str)| {
        Some(
            SocketAddr::new(host.trim_matches(['[', ']']).parse::<IpAddr>().ok()?, port.parse().ok()?)
                .to_string(),
        )
    };
    address.rsplit_once(':').and_then(parse).unwrap_or_else(|| address.to_owned())
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_an_ipv6_address_keeps_or_gets_brackets() {
        let given = ["[10.0.0.1]:7", "[fd00::1]:7", "fd00::1:7", "head:7"].map(super::authority);
        assert_eq!(given, ["10.0.0.1:7", "[fd00::1]:7", "[fd00::1]:7", "head:7"]);
    }
}
