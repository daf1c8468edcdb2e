//! The options that name a cluster, and by which a process is admitted to it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use driftzone_bench_suite::campaign::parse_duration;
use driftzone_coordinator::client::Client;
use driftzone_proto::{Token, Transport};

use crate::failure::Failure;
use crate::runtime::count;

/// The token is never an option, for other users can read command lines.
pub const TOKEN_VARIABLE: &str = "DRIFTZONE_TOKEN";

#[derive(Args)]
pub struct Credentials {
    /// A file that holds the cluster's token [default: the token is $DRIFTZONE_TOKEN, if that is set]
    #[arg(long, value_name = "FILE", env = "DRIFTZONE_TOKEN_FILE", global = true)]
    token_file: Option<PathBuf>,
    /// Use TLS, and trust the authority in this PEM file in place of the system's
    #[arg(long, value_name = "FILE", env = "DRIFTZONE_TLS_CA", global = true)]
    tls_ca: Option<PathBuf>,
    /// Expect this name in every certificate, whatever the address
    #[arg(long, value_name = "NAME", env = "DRIFTZONE_TLS_NAME", global = true)]
    tls_name: Option<String>,
    /// A peer that is silent for so long counts as dead [default: 10s]
    #[arg(long, value_name = "TIME", env = "DRIFTZONE_HEARTBEAT_TIMEOUT", global = true, value_parser = parse_silence)]
    heartbeat_timeout: Option<Duration>,
}

/// Where to search, if not in this process.
#[derive(Args)]
#[command(next_help_heading = "Cluster")]
pub struct Whereabouts {
    /// Start a coordinator and N worker processes on this machine, and search there
    #[arg(long, value_name = "N", value_parser = count(), conflicts_with = "coordinator")]
    pub workers: Option<usize>,
    /// Search on the running cluster whose coordinator this is
    #[arg(long, value_name = "URL")]
    pub coordinator: Option<String>,
    #[command(flatten)]
    pub credentials: Credentials,
}

impl Whereabouts {
    pub fn is_given(&self) -> bool {
        self.workers.is_some() || self.coordinator.is_some()
    }
}

impl Credentials {
    pub fn transport(&self) -> Result<Transport, Failure> {
        let token = match &self.token_file {
            Some(file) => {
                Some((file.display().to_string(), String::from_utf8_lossy(&read(file)?).into_owned()))
            }
            None => std::env::var_os(TOKEN_VARIABLE)
                .filter(|text| !text.is_empty())
                .map(|text| (TOKEN_VARIABLE.to_owned(), text.to_string_lossy().into_owned())),
        };
        let parse = |(origin, text): (String, String)| {
            Token::new(&text).map_err(|why| Failure::bad_input(format!("{origin}: {why}")))
        };
        let mut transport = Transport::default();
        transport.token = token.map(parse).transpose()?;
        transport.authority = self.tls_ca.as_deref().map(read).transpose()?;
        transport.peer_name.clone_from(&self.tls_name);
        transport.silence = self.heartbeat_timeout.unwrap_or(transport.silence);
        Ok(transport)
    }

    /// A client of the coordinator at `url`, in the name of the user who runs this.
    pub fn client(&self, url: &str) -> Result<Client, Failure> {
        let mut client = Client::new(url, &self.transport()?)?;
        let names =
            ["DRIFTZONE_OWNER", "USER", "LOGNAME"].into_iter().filter_map(|name| std::env::var(name).ok());
        client.owner = names.into_iter().next().unwrap_or_else(|| "anonymous".to_owned());
        Ok(client)
    }

    /// The same again, for a driftzone that this one starts in another folder.
    pub fn arguments(&self) -> Vec<String> {
        let file =
            |file: &Option<PathBuf>| Some(std::path::absolute(file.as_ref()?).ok()?.display().to_string());
        let options = [
            ("token-file", file(&self.token_file)),
            ("tls-ca", file(&self.tls_ca)),
            ("tls-name", self.tls_name.clone()),
        ];
        options.into_iter().filter_map(|(name, value)| Some(format!("--{name}={}", value?))).collect()
    }
}

pub fn read(file: &Path) -> Result<Vec<u8>, Failure> {
    std::fs::read(file)
        .map_err(|error| Failure::bad_input(format!("{}: cannot read the file: {error}", file.display())))
}

fn parse_silence(text: &str) -> Result<Duration, String> {
    let sensible = Duration::from_millis(100)..=Duration::from_secs(3600);
    Some(parse_duration(text)?)
        .filter(|time| sensible.contains(time))
        .ok_or_else(|| "expected from 100ms to 1h".to_owned())
}
