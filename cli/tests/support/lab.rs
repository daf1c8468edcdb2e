//! A coordinator with a job store, and its clients.

use serde_json::Value;

use super::{Daemon, ENDLESS, Run, Scratch, coordinator_at, lasting_address, run};

pub struct Lab {
    pub coordinator: Option<Daemon>,
    pub scratch: Scratch,
    pub address: String,
    pub options: String,
}

impl Lab {
    pub fn new(options: &str) -> Self {
        let (scratch, address) = (Scratch::new(), lasting_address());
        let mut lab = Self {
            options: format!("--state {} {options}", scratch.path("state")),
            scratch,
            address,
            coordinator: None,
        };
        lab.restart();
        lab
    }

    /// With `kill -9`.
    pub fn restart(&mut self) {
        self.coordinator = None;
        self.coordinator = Some(coordinator_at(&format!("{} {}", self.address, self.options)));
    }

    pub fn run(&self, arguments: &str) -> Run {
        run(&format!("{arguments} --coordinator {}", self.address))
    }

    pub fn submit(&self, arguments: &str) -> String {
        let submitted = self.run(&format!("submit {arguments}"));
        assert_eq!(submitted.status, Some(0), "{}", submitted.stderr);
        submitted.stdout.trim().to_owned()
    }

    pub fn status(&self, id: &str) -> Value {
        self.run(&format!("status {id} --json")).json()
    }

    pub fn endless(&self) -> String {
        format!("{} -q 'A[] n >= 0'", self.scratch.write("endless.xta", ENDLESS))
    }

    pub fn log(&self, id: &str) -> String {
        self.run(&format!("log {id}")).stdout
    }
}
