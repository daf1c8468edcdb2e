//! One search over a cluster, as the process that steers it sees it.

use std::io;
use std::time::Duration;

use driftzone_alarm::checkpoint;
use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::cluster::Cluster;
use super::context::Context;
use super::halt::Halt;
use super::host::{Cue, Directive, Record, Standing, Status};
use super::memory::check_memory;
use super::pace::Pace;
use super::plan::{Plan, Precision, ShardMap};
use super::statistics::Counts;
use super::termination::Quiescence;
use super::trail::{Anchor, Link, Trail};
use crate::semantics::{Error, Problem, Scale, Seed, SeedPath};
use crate::storage::Part;

/// How long a busy host may keep its report, and so how often limits are checked.
const PATIENCE: Duration = Duration::from_millis(20);
/// Idle hosts answer at once; asking again at once would take the processor from the batches.
const RESPITE: Duration = Duration::from_micros(200);

pub struct ShardedSearch {
    pace: Option<Pace>,
    shards: ShardMap,
    /// The parked zones that the hosts have named, and that no event has had yet.
    sample: Vec<Trail>,
    /// What it has come to, and what of that is from before a checkpoint, and so unknown to the hosts.
    pub tally: Tally,
    earlier: Tally,
    /// Some host has found a goal or a fault, and has stopped.
    pub has_found: bool,
    /// Those that have been fetched from the hosts.
    links: HashMap<Link, Trail>,
    /// The latest of each host.
    pub counts: Vec<Counts>,
}

/// What a search has found and done, beside its states.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Tally {
    /// How many have been planted.
    seeds: usize,
    generated: u64,
    pub records: Vec<Record>,
    pub has_grazed: bool,
    pub standing: Standing,
}

/// Why the hosts need a decision.
pub enum Event {
    /// The way to a goal, or to a fault in the model.
    Found(Trail),
    /// Every state has been expanded.
    Complete,
    /// Some of the zones that are too wide, and whether there is nothing else to expand.
    Parked {
        sample: Vec<Trail>,
        is_quiescent: bool,
    },
    CheckpointIsDue,
}

impl ShardedSearch {
    /// Starts the hosts, which then wait for seeds.
    pub fn start(
        context: &mut Context,
        problem: &Problem,
        precision: Precision,
        scale: Scale,
    ) -> Result<Self, Error> {
        tracing::debug!(?precision, ?scale, "search");
        let too_many =
            || Error::Cluster(format!("a search needs from 1 to {} threads", ShardMap::MOST_SEARCHERS));
        let plan = Plan {
            scale,
            precision,
            order: context.options.order,
            shards: ShardMap::even(context.cluster.threads()).ok_or_else(too_many)?,
            horizon: problem.horizon,
            loosening: problem.loosening.clone(),
        };
        context.cluster.start(problem, &plan)?;
        let counts = vec![Counts::default(); plan.shards.threads().len()];
        let searchers = plan.shards.searchers().count();
        let mut pace = (searchers > 1 && context.cluster.is_current()).then(|| Pace::new(counts.len()));
        if let Some(first) = pace.as_mut().and_then(|pace| pace.observe(&Standing::default(), 0, [false; 2]))
        {
            context.cluster.cue(Cue::Horizon(first))?;
        }
        let (sample, tally, earlier, links) = Default::default();
        Ok(Self { pace, shards: plan.shards, sample, tally, earlier, has_found: false, links, counts })
    }

    /// Has a search that has just started take up a checkpoint, and leaves it paused. The inner error is that of a file.
    pub fn restore(
        &mut self,
        context: &mut Context,
        tally: Tally,
        parts: &[Part],
        width_limit: Option<i64>,
    ) -> Result<io::Result<()>, Halt> {
        self.earlier = tally.clone();
        self.earlier.standing.frontier = None;
        self.earlier.standing.has_spilled = false;
        self.tally = tally;
        self.resume(context.cluster, Vec::new(), width_limit, 0)?;
        let restored = context.cluster.restore(parts);
        // A host that has run out of memory may have made the others fail too.
        self.poll(context, Duration::ZERO)?;
        if let Err(error) = restored? {
            return Ok(Err(error));
        }
        self.come_to_rest(context).map(Ok)
    }

    pub fn has_seeds(&self) -> bool {
        self.tally.seeds > 0
    }

    pub fn total(&self) -> Counts {
        self.counts.iter().copied().sum()
    }

    /// Plants the next `seeds` and lets the hosts search. The other two are as in a [`Directive`].
    pub fn resume(
        &mut self,
        cluster: &mut dyn Cluster,
        seeds: Vec<Seed>,
        width_limit: Option<i64>,
        quota: u64,
    ) -> Result<(), Error> {
        let first_seed = self.tally.seeds;
        self.tally.seeds += seeds.len();
        cluster.direct(Directive { seeds, first_seed, width_limit, quota })
    }

    /// Waits until nothing moves in a search that is paused, or until it has found something.
    pub fn come_to_rest(&mut self, context: &mut Context) -> Result<(), Halt> {
        let mut quiescence = Quiescence::default();
        loop {
            let statuses = self.poll(context, Duration::ZERO)?;
            if self.has_found || quiescence.observe_pause(&statuses) {
                return Ok(());
            } else if !quiescence.looks_quiet() {
                checkpoint();
                std::thread::sleep(RESPITE);
            }
        }
    }

    /// Waits until there is something to decide, which is a checkpoint only if it `can_be_saved`. The count of
    /// `stable_zones` is for the observer.
    pub fn wait(
        &mut self,
        context: &mut Context,
        stable_zones: u64,
        can_be_saved: bool,
    ) -> Result<Event, Halt> {
        let (mut quiescence, mut has_taken_stock) = (Quiescence::default(), false);
        loop {
            let statuses =
                self.poll(context, context.monitor.patience().map_or(PATIENCE, |left| left.min(PATIENCE)))?;
            if let Some(trail) = statuses.iter().find_map(|status| status.finding) {
                return Ok(Event::Found(trail));
            }
            let is_quiescent = quiescence.observe(&statuses);
            if is_quiescent
                && self.tally.standing.has_spilled
                && !std::mem::replace(&mut has_taken_stock, true)
            {
                context.cluster.cue(Cue::TakeStock)?;
                continue;
            }
            if is_quiescent && self.counts.iter().all(|counts| counts.parked == 0) {
                return Ok(Event::Complete);
            }
            for Status { counts, memory, .. } in &statuses {
                check_memory(counts, *memory, context.options.limits.memory).map_err(Halt::Unknown)?;
            }
            context.monitor.check(&self.counts, stable_zones)?;
            if is_quiescent || statuses.iter().any(|status| status.is_paused) {
                return Ok(Event::Parked { sample: std::mem::take(&mut self.sample), is_quiescent });
            }
            let (stored, is_idle) = (self.total().stored, statuses.iter().all(|status| status.is_idle));
            let quiet = [quiescence.is_balanced, is_idle];
            match self.pace.as_mut().and_then(|pace| pace.observe(&self.tally.standing, stored, quiet)) {
                Some(horizon) => context.cluster.cue(Cue::Horizon(horizon))?,
                None if is_idle && !quiescence.is_balanced => std::thread::sleep(RESPITE),
                None => {}
            }
            // It comes last, so that a search gets on however short the interval.
            if can_be_saved && !quiescence.looks_quiet() && context.is_checkpoint_due() {
                return Ok(Event::CheckpointIsDue);
            }
        }
    }

    /// Takes in a wave of reports, and fails if a host has.
    fn poll(&mut self, context: &mut Context, patience: Duration) -> Result<Vec<Status>, Halt> {
        let (mut statuses, earlier) = (context.cluster.status(patience)?, &self.earlier);
        self.counts = statuses.iter().map(|status| status.counts).collect();
        self.counts
            .iter_mut()
            .take(1)
            .for_each(|first| first.generated = first.generated.saturating_add(earlier.generated));
        self.sample.extend(statuses.iter_mut().flat_map(|status| status.parked.drain(..)));
        self.has_found = statuses.iter().any(|status| status.finding.is_some());
        self.tally = Tally {
            seeds: self.tally.seeds,
            generated: self.total().generated,
            records: earlier
                .records
                .iter()
                .chain(statuses.iter().flat_map(|status| &status.records))
                .copied()
                .collect(),
            has_grazed: earlier.has_grazed || statuses.iter().any(|status| status.has_grazed),
            standing: [context.cluster.standing(), earlier.standing.clone()].into_iter().collect(),
        };
        match (&self.tally.standing.shortage, statuses.iter().find_map(|status| status.failure.clone())) {
            (Some(reason), _) => Err(Halt::unknown(reason)),
            (None, Some(reason)) => Err(Error::Cluster(reason).into()),
            (None, None) => Ok(statuses),
        }
    }

    /// Follows `trails` back to their seeds, all in step, so that each hop is one request to each host.
    pub fn trace_back(
        &mut self,
        cluster: &mut dyn Cluster,
        trails: &[Trail],
    ) -> Result<Vec<SeedPath>, Error> {
        let mut ends = trails.to_vec();
        while !ends.is_empty() {
            let mut wanted = vec![Vec::new(); self.shards.threads().len()];
            for trail in ends.drain(..) {
                if let Anchor::Link(link) = trail.anchor()
                    && !self.links.contains_key(&link)
                {
                    wanted[self.shards.host(self.shards.keeper(link)).ok_or_else(Error::broken_trail)?]
                        .push(link);
                }
            }
            if wanted.iter().any(|links| !links.is_empty()) {
                checkpoint();
                ends = cluster.follow(&wanted)?;
                self.links.extend(wanted.concat().into_iter().zip(ends.iter().copied()));
            }
        }
        trails.iter().map(|&trail| self.path(trail).ok_or_else(Error::broken_trail)).collect()
    }

    /// After [`Pass::Link`](super::Pass::Link): the trail to some node on a cycle, and the choices round that.
    pub fn lasso(&mut self, cluster: &mut dyn Cluster) -> Result<(Trail, Vec<u32>), Error> {
        let mut fetch = |link: Link| {
            checkpoint();
            let mut wanted = vec![Vec::new(); self.shards.threads().len()];
            wanted[self.shards.host(self.shards.keeper(link)).ok_or_else(Error::broken_trail)?].push(link);
            cluster.follow(&wanted)?.pop().ok_or_else(Error::broken_trail)
        };
        let mut trail = self.tally.records.first().ok_or_else(Error::broken_trail)?.trail;
        let (mut steps, mut positions) = (Vec::<Vec<u32>>::new(), HashMap::new());
        while let Anchor::Link(link @ Link { index: 1.., .. }) = trail.anchor() {
            if let Some(first) = positions.insert(link, steps.len()) {
                let round = steps[first..].iter().rev().flatten().copied().collect();
                return Ok((fetch(Link { index: link.index - 1, ..link })?, round));
            }
            trail = fetch(link)?;
            steps.push(trail.choices().ok_or_else(Error::broken_trail)?);
        }
        Err(Error::broken_trail())
    }

    fn path(&self, mut trail: Trail) -> Option<SeedPath> {
        let mut pieces = Vec::new();
        // No honest chain visits a link twice.
        while pieces.len() <= self.links.len() {
            pieces.push(trail.choices()?);
            match trail.anchor() {
                Anchor::Link(link) => trail = *self.links.get(&link)?,
                Anchor::Seed(seed) => {
                    pieces.reverse();
                    return (seed < self.tally.seeds).then(|| SeedPath {
                        seed,
                        choices: pieces.concat(),
                        naming: None,
                    });
                }
            }
        }
        None
    }
}
