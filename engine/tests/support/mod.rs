//! From a model's text and a query to a verdict, in one line.
#![allow(dead_code, clippy::unwrap_used, reason = "each test file uses its own part")]

pub mod composition;
pub mod crowd;
pub mod explicit;
pub mod grid;
pub mod hasty;
pub mod older;
pub mod random;
pub mod stopwatches;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use driftzone_engine::{
    Agenda, Analysis, Cluster, Context, Delta, Engine, Error, InProcess, Options, Outcome, Semantics, Verdict,
};
use driftzone_model::{Model, Network, Query, Source};

pub struct Case {
    pub network: Arc<Network>,
    pub queries: Vec<Query>,
}

impl Case {
    pub fn new(model: &str, queries: &[impl AsRef<str>]) -> Self {
        let queries: Vec<_> =
            queries.iter().map(|query| Source::new("query", query.as_ref()).into()).collect();
        let read =
            Model::read(&Source::new("test.xta", model)).and_then(|model| model.with_queries(&queries));
        let (network, queries) = read.unwrap_or_else(|error| panic!("{error}\n{model}"));
        Self { network, queries }
    }

    /// With several `threads`, cycles are left to the shards, which a small model would never get to.
    pub fn try_check(&self, query: usize, options: &Options, threads: usize) -> Result<Outcome, Error> {
        self.check_on(&mut InProcess::new(threads), None, query, options)
    }

    pub fn check_on(
        &self,
        cluster: &mut dyn Cluster,
        agenda: Option<&mut Agenda>,
        position: usize,
        options: &Options,
    ) -> Result<Outcome, Error> {
        let (mut search, query, observer) =
            (options.search(), &self.queries[position], &mut |_: &_| ControlFlow::Continue(()));
        search.only_shards = cluster.threads() != [1];
        let mut context = Context::new(search, cluster, observer);
        if let Some(agenda) = agenda {
            context = context.on(agenda, position);
        }
        Analysis::choose(query, options).run(context, &self.network, query)
    }

    pub fn check(&self, query: usize, semantics: Semantics, engine: Engine) -> Outcome {
        let mut options = options(semantics);
        options.engine = engine;
        self.try_check(query, &options, 1).unwrap()
    }
}

pub fn options(semantics: Semantics) -> Options {
    let mut options = Options::default();
    options.semantics = semantics;
    // No test comes near this; it turns an endless search into a failure.
    options.time_limit = Some(Duration::from_secs(5));
    options
}

/// `count` seeds, or `DRIFTZONE_SEEDS` times as many for a long run.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("DRIFTZONE_SEEDS").ok().and_then(|factor| factor.parse().ok()).unwrap_or(1)
}

pub fn enlarged(numerator: u32, denominator: u32) -> Semantics {
    Semantics::Enlarged(Delta::new(numerator, denominator))
}

pub fn outcome(model: &str, query: &str, semantics: Semantics) -> Outcome {
    Case::new(model, &[query]).check(0, semantics, Engine::Zones)
}

pub fn is_satisfied(verdict: &Verdict) -> bool {
    assert!(matches!(verdict, Verdict::Satisfied | Verdict::NotSatisfied), "{verdict:?}");
    *verdict == Verdict::Satisfied
}

pub fn holds_under(model: &str, query: &str, semantics: Semantics) -> bool {
    is_satisfied(&outcome(model, query, semantics).verdict)
}

/// With exact clocks.
pub fn holds(model: &str, query: &str) -> bool {
    holds_under(model, query, Semantics::Standard)
}

/// The run-time error that a complete search runs into.
pub fn fault(model: &str, semantics: Semantics) -> String {
    match Case::new(model, &["E<> false"]).try_check(0, &options(semantics), 1) {
        Err(Error::Model(error)) => error.to_string(),
        other => panic!("expected a fault, got {other:?}"),
    }
}

/// A model that runs `update` once.
pub fn running(declarations: &str, update: &str) -> String {
    format!(
        "{declarations} process P() {{ state a, b; init a; trans a -> b {{ assign {update}; }}; }} system P;"
    )
}

/// Whether `claim` is what holds after `update`.
pub fn after(declarations: &str, update: &str, claim: &str) -> bool {
    let model = running(declarations, update);
    holds(&model, "E<> P.b") && holds(&model, &format!("A[] P.b imply ({claim})"))
}
