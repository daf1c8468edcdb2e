//! Between the wire's types and the engine's.

mod check;
mod integration;
mod lifetime;
mod margin;
mod search;
mod trace;
mod values;

use std::sync::Arc;

pub use check::options;
use driftzone_engine::{Counts, Error, Order, RunError};
use driftzone_model::{Diagnostic, Excerpt, Model, Network, Query, Source};
use prost::Message;
use tonic::{Code, Status};
use xxhash_rust::xxh3::xxh3_128;

use crate::{net, v1};

/// What is wrong with a message.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Malformed(pub String);

impl From<Malformed> for Status {
    fn from(error: Malformed) -> Self {
        Self::invalid_argument(error.0)
    }
}

impl From<Malformed> for Error {
    fn from(error: Malformed) -> Self {
        Self::Cluster(error.0)
    }
}

/// A field that must be there.
pub fn required<T>(field: Option<T>, name: &str) -> Result<T, Malformed> {
    field.ok_or_else(|| Malformed(format!("a message lacks its `{name}`")))
}

/// Converts every item.
pub fn all_into<A: Into<B>, B>(items: impl IntoIterator<Item = A>) -> Vec<B> {
    items.into_iter().map(Into::into).collect()
}

/// Converts every item, or fails on the first that is malformed.
pub fn try_all_into<A: TryInto<B, Error = Malformed>, B>(items: Vec<A>) -> Result<Vec<B>, Malformed> {
    items.into_iter().map(TryInto::try_into).collect()
}

/// The status by which a peer learns of `error`.
pub fn to_status(error: Error) -> Status {
    match error {
        Error::Model(error) => Status::invalid_argument(error.to_string()),
        Error::TooLarge(reason) => Status::out_of_range(reason),
        Error::Cluster(reason) => Status::unavailable(reason),
    }
}

/// The error that [`to_status`] made `status` of. Any other status is the cluster's fault.
pub fn from_status(status: &Status) -> Error {
    match status.code() {
        Code::InvalidArgument => Error::Model(RunError::new(status.message().to_owned())),
        Code::OutOfRange => Error::TooLarge(status.message().to_owned()),
        _ => Error::Cluster(net::cause(status)),
    }
}

/// Why `job` failed.
pub fn job_failure(job: &v1::Job) -> Error {
    from_status(&Status::new(job.code.into(), &job.message))
}

/// `From` both ways, for two structs whose fields have the same names and types.
macro_rules! mirror {
    ($ours:ty, $wire:ty, { $($field:ident),* }) => {
        impl From<$ours> for $wire {
            fn from(value: $ours) -> Self {
                Self { $($field: value.$field),* }
            }
        }

        impl From<$wire> for $ours {
            fn from(value: $wire) -> Self {
                Self { $($field: value.$field),* }
            }
        }
    };
}
use mirror;

mirror!(Counts, v1::Counts, { discrete, stored, generated, waiting, parked, bytes, growth, bytes_sent });
mirror!(Excerpt, v1::Text, { file, line, text });

impl v1::Task {
    /// The task of checking `queries` on `model`.
    pub fn new(model: Source, queries: Vec<Excerpt>) -> Self {
        Self { model: Some(Excerpt::from(model).into()), queries: all_into(queries) }
    }

    /// Reads the model, and the queries that are not blank. Some may be unreadable, but not all.
    pub fn load(self) -> Result<(Arc<Network>, Vec<Query>), Malformed> {
        let model = required(self.model, "model")?;
        let load = || -> Result<_, Diagnostic> {
            let model = Model::read(&Source::decode(&model.file, model.text.as_bytes())?)?;
            let (network, queries) = model.with_any_queries(&all_into(self.queries));
            match queries.first().and_then(|first| first.fault.clone()) {
                Some(fault) if queries.iter().all(|query| query.fault.is_some()) => Err(fault),
                _ => Ok((network, queries)),
            }
        };
        load().map_err(|diagnostic| Malformed(diagnostic.to_string()))
    }
}

impl v1::CheckRequest {
    /// It is the same for two that can use each other's checkpoints: their files' names and their limits may differ.
    pub fn fingerprint(&self) -> u128 {
        let mut task = self.task.clone().unwrap_or_default();
        let format = task.model.as_ref().and_then(|model| Some(model.file.rsplit_once('.')?.1.to_owned()));
        task.queries
            .iter_mut()
            .chain(&mut task.model)
            .for_each(|text| (text.file, text.line) = Default::default());
        let options = self.options.clone().unwrap_or_default();
        let options = v1::CheckOptions {
            time_limit_seconds: None,
            memory_limit_bytes: None,
            trace: false,
            optimum: 0,
            ..options
        };
        let essence = Self { task: Some(task), options: Some(options), ..Self::default() };
        xxh3_128(
            &[essence.encode_length_delimited_to_vec(), format.unwrap_or_default().into_bytes()].concat(),
        )
    }
}

impl v1::job::State {
    /// As users see it.
    pub fn name(self) -> String {
        self.as_str_name().trim_start_matches("STATE_").to_lowercase()
    }
}

impl From<Order> for v1::Order {
    fn from(order: Order) -> Self {
        match order {
            Order::Auto => Self::Auto,
            Order::BreadthFirst => Self::BreadthFirst,
            Order::DepthFirst => Self::DepthFirst,
        }
    }
}

impl From<v1::Order> for Order {
    fn from(order: v1::Order) -> Self {
        match order {
            v1::Order::Auto => Self::Auto,
            v1::Order::BreadthFirst => Self::BreadthFirst,
            v1::Order::DepthFirst => Self::DepthFirst,
        }
    }
}
