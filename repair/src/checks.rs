//! Where the checks run, and how they share the time.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use driftzone_engine::{
    Agenda, Analysis, Context, Error, InProcess, MarginOptions, Options, Outcome, Room, Semantics, Verdict,
};
use driftzone_model::{Excerpt, Model, Source};

use crate::Request;

pub const OUT_OF_TIME: &str = "there was not enough time";

/// Answers queries about models, several at once.
pub trait Checker: Sync {
    /// How many checks it can run side by side.
    fn width(&self) -> usize;

    /// The outcomes of the `queries`, in order, from one thread. The time limit is for all of them together, and
    /// those that it leaves no time for may be missing.
    fn check(&self, model: &Source, queries: &[Excerpt], options: &Options) -> Result<Vec<Outcome>, Error>;
}

/// So many threads of this process.
#[derive(Clone, Copy, Debug)]
pub struct Threads(pub usize);

impl Checker for Threads {
    fn width(&self) -> usize {
        self.0
    }

    fn check(&self, model: &Source, queries: &[Excerpt], options: &Options) -> Result<Vec<Outcome>, Error> {
        let began = Instant::now();
        let model = Model::read(model).map_err(|fault| Error::TooLarge(fault.to_string()))?;
        let (network, queries) = model.with_any_queries(queries);
        let mut thread = InProcess::within(1, Room::new(options, None));
        let (mut agenda, mut outcomes) = (Agenda::new(&network, &queries), Vec::new());
        for (position, query) in queries.iter().enumerate() {
            let mut search = options.search();
            search.limits.time = options.time_limit.map(|limit| limit.saturating_sub(began.elapsed()));
            if search.limits.time.is_some_and(|left| left.is_zero()) {
                break;
            }
            let observer = &mut |_: &_| std::ops::ControlFlow::Continue(());
            let context = Context::new(search, &mut thread, observer).on(&mut agenda, position);
            outcomes.push(Analysis::choose(query, options).run(context, &network, query)?);
        }
        Ok(outcomes)
    }
}

/// Why there is no answer.
#[derive(Clone, Debug)]
pub enum Halt {
    Unknown(String),
    Error(Error),
}

/// The checks of one repair.
pub struct Checks<'a> {
    checker: &'a dyn Checker,
    pub request: &'a Request,
    began: Instant,
    /// The most time for one check.
    share: Duration,
}

impl<'a> Checks<'a> {
    pub fn new(checker: &'a dyn Checker, request: &'a Request) -> Self {
        // What takes more than half of the time could not be verified again.
        Self { checker, request, began: Instant::now(), share: request.time_limit / 2 }
    }

    /// For candidates, once the model as it is has been checked. A few hard ones are not to take all the time.
    pub fn for_candidates(&self) -> Self {
        Self { share: (self.request.time_limit / 10).max(self.began.elapsed() * 4), ..*self }
    }

    pub fn width(&self) -> usize {
        self.checker.width().max(1)
    }

    pub fn is_time_up(&self) -> bool {
        self.began.elapsed() >= self.request.time_limit
    }

    /// With exact clocks. No verdict is unknown.
    pub fn exactly(&self, model: &Source, queries: &[Excerpt], trace: bool) -> Result<Vec<Outcome>, Halt> {
        let ask = |options: &mut Options| (options.semantics, options.trace) = (Semantics::Standard, trace);
        let outcomes = self.check(model, queries, ask)?;
        let limit = outcomes.iter().find_map(Outcome::limit).map(str::to_owned);
        limit.map_or(Ok(outcomes), |reason| Err(Halt::Unknown(reason)))
    }

    /// Whether each of the `goals` is satisfied with exact clocks.
    pub fn reaches(&self, model: &Source, goals: &[Excerpt]) -> Result<Vec<bool>, Halt> {
        let is_reached = |outcome: Outcome| match outcome.verdict {
            Verdict::Unsupported(reason) => Err(Halt::Unknown(reason)),
            verdict => Ok(verdict == Verdict::Satisfied),
        };
        self.exactly(model, goals, false)?.into_iter().map(is_reached).collect()
    }

    pub fn under_drift(&self, model: &Source, query: &Excerpt) -> Result<Outcome, Halt> {
        let ask = |options: &mut Options| options.semantics = Semantics::Drift;
        Ok(self.check(model, std::slice::from_ref(query), ask)?.remove(0))
    }

    pub fn margin(&self, model: &Source, query: &Excerpt) -> Result<Outcome, Halt> {
        let mut margin = MarginOptions::default();
        margin.only.clone_from(&self.request.only);
        Ok(self.check(model, std::slice::from_ref(query), |options| options.margin = Some(margin))?.remove(0))
    }

    /// `work` on each of the `items`, side by side.
    pub fn each<T: Sync, R: Send>(&self, items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
        let next = AtomicUsize::new(0);
        let share = || {
            let positions = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            positions.map_while(|position| Some((position, work(items.get(position)?)))).collect::<Vec<_>>()
        };
        let mut results = std::thread::scope(|scope| {
            let spawn = |_| std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, share).ok();
            let helpers: Vec<_> = (1..self.width().min(items.len())).filter_map(spawn).collect();
            let mut results = share();
            for helper in helpers {
                results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            results
        });
        results.sort_by_key(|(position, _)| *position);
        results.into_iter().map(|(_, result)| result).collect()
    }

    fn check(
        &self,
        model: &Source,
        queries: &[Excerpt],
        ask: impl FnOnce(&mut Options),
    ) -> Result<Vec<Outcome>, Halt> {
        let (left, mut options) =
            (self.request.time_limit.saturating_sub(self.began.elapsed()), Options::default());
        options.time_limit = Some(left.min(self.share));
        (options.memory_limit, options.gauge) = (self.request.memory_limit, self.request.gauge);
        ask(&mut options);
        let mut outcomes = match left.is_zero() || queries.is_empty() {
            true => Vec::new(),
            false => self.checker.check(model, queries, &options).map_err(Halt::Error)?,
        };
        // The engine would name this check's own share, which nobody has asked for.
        for verdict in outcomes.iter_mut().flat_map(|found| [&mut found.verdict, &mut found.standard_verdict])
        {
            if matches!(verdict, Verdict::Unknown(reason) if reason.contains("time limit")) {
                *verdict = Verdict::Unknown(OUT_OF_TIME.to_owned());
            }
        }
        if outcomes.len() == queries.len() {
            Ok(outcomes)
        } else {
            Err(Halt::Unknown(OUT_OF_TIME.to_owned()))
        }
    }
}
