//! Exit statuses, and the failures that lead to them.

use driftzone_engine::{Error, RunError};
use driftzone_model::Diagnostic;
use driftzone_proto::Malformed;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// No query was left unknown, whatever the verdicts.
    Done = 0,
    Unexpected = 1,
    BadInput = 2,
    Unknown = 3,
    Cluster = 4,
    /// A search for a repair has ended without one, and without a reason why there should be none.
    NotFound = 5,
    Interrupted = 130,
}

impl Exit {
    /// The status of a command whose two parts have these.
    pub fn worse(self, other: Self) -> Self {
        let rank = |exit: &Self| match exit {
            Self::Done => 0,
            Self::Unknown | Self::NotFound => 1,
            Self::Unexpected => 2,
            Self::BadInput | Self::Cluster | Self::Interrupted => 3,
        };
        std::cmp::max_by_key(self, other, rank)
    }
}

#[derive(Debug)]
pub struct Failure {
    pub exit: Exit,
    pub message: String,
    /// If it is a fault in the model, which may have a run that leads to it.
    pub fault: Option<RunError>,
}

impl Failure {
    pub fn bad_input(message: impl Into<String>) -> Self {
        Self { exit: Exit::BadInput, message: message.into(), fault: None }
    }

    pub fn cluster(message: impl Into<String>) -> Self {
        Self { exit: Exit::Cluster, ..Self::bad_input(message) }
    }

    pub fn interrupted(message: impl Into<String>) -> Self {
        Self { exit: Exit::Interrupted, ..Self::bad_input(message) }
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::bad_input(diagnostic.to_string())
    }
}

impl From<Malformed> for Failure {
    fn from(error: Malformed) -> Self {
        Self::bad_input(error.0)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Cluster(message) => Self::cluster(message),
            Error::Model(fault) => {
                Self { exit: Exit::BadInput, message: fault.to_string(), fault: Some(fault) }
            }
            other => Self::bad_input(other.to_string()),
        }
    }
}

impl From<driftzone_bench_suite::Error> for Failure {
    fn from(error: driftzone_bench_suite::Error) -> Self {
        match error {
            driftzone_bench_suite::Error::File(message) => Self::bad_input(message),
            driftzone_bench_suite::Error::Cluster(message) => Self::cluster(message),
        }
    }
}
