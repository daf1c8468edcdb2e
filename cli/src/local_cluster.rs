//! `--workers N`: a coordinator in this process, and worker processes that cannot outlive it.

use std::process::{Child, Command, Stdio};

use driftzone_coordinator::client::Client;
use driftzone_coordinator::{Coordinator, Settings};
use driftzone_proto::{Token, net, random_word};

use crate::connection::TOKEN_VARIABLE;
use crate::failure::Failure;
use crate::runtime::LOG_VARIABLE;
use crate::runtime::available_cores;

/// Dropping it ends the workers. If this process is killed first, they see their standard input close.
pub struct LocalCluster {
    pub client: Client,
    workers: Vec<Child>,
}

impl LocalCluster {
    /// It has a token of its own, which keeps the machine's other users out. Unless each is given its
    /// `threads`, the `workers` share the cores.
    pub async fn start(
        mut settings: Settings,
        workers: usize,
        threads: Option<usize>,
    ) -> Result<Self, Failure> {
        let threads = threads.unwrap_or_else(|| (available_cores() / workers).max(1));
        let cannot =
            |error: std::io::Error| Failure::cluster(format!("cannot start a local cluster: {error}"));
        let token = random_word().map_err(cannot)?;
        settings.transport.token = Some(Token::new(&token)?);
        let listener = net::listen(([127, 0, 0, 1], 0).into()).map_err(cannot)?;
        let client = Client::new(&settings.transport.url(&listener)?, &settings.transport)?;
        let coordinator = Coordinator::open(settings, tokio::sync::watch::channel(false).1);
        tokio::spawn(coordinator.map_err(|error| Failure::cluster(error.to_string()))?.serve(listener));
        let mut cluster = Self { client, workers: Vec::new() };
        for _ in 0..workers {
            cluster.workers.push(cluster.spawn_worker(threads, &token).map_err(cannot)?);
        }
        Ok(cluster)
    }

    fn spawn_worker(&self, threads: usize, token: &str) -> std::io::Result<Child> {
        let mut command = Command::new(std::env::current_exe()?);
        command.args([
            "worker",
            "--exit-with-stdin",
            "--coordinator",
            self.client.url(),
            "--threads",
            &threads.to_string(),
        ]);
        // The user's own settings are for some other cluster.
        let names = std::env::vars_os().map(|(name, _)| name);
        names
            .filter(|name| name.as_encoded_bytes().starts_with(b"DRIFTZONE_"))
            .for_each(|name| _ = command.env_remove(name));
        command
            .env(TOKEN_VARIABLE, token)
            .env(LOG_VARIABLE, std::env::var_os(LOG_VARIABLE).unwrap_or("off".into()));
        command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn()
    }
}

impl Drop for LocalCluster {
    fn drop(&mut self) {
        self.workers.iter_mut().for_each(|worker| _ = worker.kill());
        self.workers.iter_mut().for_each(|worker| _ = worker.wait());
    }
}
