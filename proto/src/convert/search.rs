//! What passes between the coordinator and the workers, and among the workers.

use std::time::Duration;

use driftzone_dbm::{Bound, Clock, Constraint};
use driftzone_engine::{
    Batch, Call, Cue, Detail, Directive, Focus, History, Join, Link, Memory, Pass, Plan, Precision, Record,
    Scale, SearcherId, Seed, ShardMap, StableZone, Standing, Status, Sweep, Trail,
};
use driftzone_model::ClockId;

use super::check::{reduction_names, reductions_named};
use super::{Malformed, all_into, mirror, required, try_all_into};
use crate::v1::{self, poll_request};

mirror!(Scale, v1::Scale, { unit, slack, loosens_zero, is_closed, is_limit });
mirror!(Memory, v1::Memory, { resident, capacity, available });
mirror!(Trail, v1::Trail, { anchor, choices });

fn searcher(number: u32) -> Result<SearcherId, Malformed> {
    number.try_into().map(SearcherId).map_err(|_| Malformed(format!("there is no searcher {number}")))
}

impl v1::StartRequest {
    /// The request that starts `plan` on workers with these `addresses`, for the first of them.
    pub fn new(id: v1::SearchId, query: usize, plan: &Plan, addresses: impl Iterator<Item = String>) -> Self {
        let peer = |(address, &threads)| v1::Peer { address, threads: threads as u32, ..Default::default() };
        Self {
            id: Some(id),
            query: query as u32,
            scale: Some(plan.scale.into()),
            entry_bits: plan.precision.bits(),
            order: v1::Order::from(plan.order).into(),
            peers: addresses.zip(plan.shards.threads()).map(peer).collect(),
            horizon: plan.horizon,
            loosening: plan.loosening.as_ref().map(Into::into),
            ..Self::default()
        }
    }

    /// The plan that it describes.
    pub fn plan(&self) -> Result<Plan, Malformed> {
        let precision = Precision::ALL.into_iter().find(|precision| precision.bits() == self.entry_bits);
        let shards = ShardMap::even(self.peers.iter().map(|peer| peer.threads as usize).collect());
        Ok(Plan {
            scale: required(self.scale, "scale")?.into(),
            precision: required(precision, "entry_bits")?,
            order: self.order().into(),
            horizon: self.horizon,
            loosening: self.loosening.as_ref().map(Into::into),
            shards: required(shards, "peers")?,
        })
    }
}

impl From<&Focus> for v1::Focus {
    fn from(focus: &Focus) -> Self {
        let ignored = focus.ignored.iter().map(|clock| clock.0).collect();
        Self {
            detail: focus.detail as i32,
            ignored,
            join: focus.join as i32,
            far: focus.far,
            is_one_sided: focus.is_one_sided,
            counts_grazes: focus.counts_grazes,
            reduces: focus.reduces,
            keeps_orders: focus.keeps_orders,
        }
    }
}

impl TryFrom<v1::Focus> for Focus {
    type Error = Malformed;

    fn try_from(wire: v1::Focus) -> Result<Self, Malformed> {
        let mut focus = Self::default();
        let details = [Detail::Transitions, Detail::Parts, Detail::Cells, Detail::Readings, Detail::Windows];
        focus.detail = *required(details.get(wire.detail as usize), "detail")?;
        focus.join = *required([Join::Never, Join::Alike, Join::Always].get(wire.join as usize), "join")?;
        (focus.ignored, focus.far) = (wire.ignored.into_iter().map(ClockId).collect(), wire.far);
        (focus.is_one_sided, focus.counts_grazes) = (wire.is_one_sided, wire.counts_grazes);
        (focus.reduces, focus.keeps_orders) = (wire.reduces, wire.keeps_orders);
        Ok(focus)
    }
}

impl v1::DirectRequest {
    /// The request that carries `directive`.
    pub fn new(id: v1::SearchId, Directive { seeds, first_seed, width_limit, quota }: Directive) -> Self {
        Self { id: Some(id), seeds: all_into(seeds), first_seed: first_seed as u32, width_limit, quota }
    }
}

impl From<v1::DirectRequest> for Directive {
    fn from(v1::DirectRequest { seeds, first_seed, width_limit, quota, .. }: v1::DirectRequest) -> Self {
        Self { seeds: all_into(seeds), first_seed: first_seed as usize, width_limit, quota }
    }
}

impl v1::PollRequest {
    /// The request that carries `cue`, if any.
    pub fn new(id: v1::SearchId, patience: Duration, cue: Option<Cue>) -> Self {
        let cue = cue.and_then(|cue| match cue {
            Cue::Horizon(horizon) => Some(poll_request::Cue::Horizon(horizon)),
            Cue::Pass(pass) => Some(poll_request::Cue::Pass(pass as i32)),
            Cue::End => Some(poll_request::Cue::End(v1::Empty {})),
            Cue::MakeRoom => Some(poll_request::Cue::MakeRoom(v1::Empty {})),
            Cue::TakeStock => Some(poll_request::Cue::TakeStock(v1::Empty {})),
            _ => None,
        });
        Self { id: Some(id), patience_millis: patience.as_millis() as u32, cue }
    }
}

impl TryFrom<poll_request::Cue> for Cue {
    type Error = Malformed;

    fn try_from(wire: poll_request::Cue) -> Result<Self, Malformed> {
        Ok(match wire {
            poll_request::Cue::End(_) => Self::End,
            poll_request::Cue::MakeRoom(_) => Self::MakeRoom,
            poll_request::Cue::TakeStock(_) => Self::TakeStock,
            poll_request::Cue::Horizon(horizon) => Self::Horizon(horizon),
            poll_request::Cue::Pass(pass) => Self::Pass(*required(Pass::ALL.get(pass as usize), "pass")?),
        })
    }
}

impl v1::Report {
    /// The same, with the `standing` of its host.
    pub fn with(self, standing: &Standing) -> Self {
        Self {
            reductions: reduction_names(&standing.reductions),
            frontier: standing.frontier,
            lost: standing.lost,
            has_spilled: standing.has_spilled,
            shortage: standing.shortage.clone(),
            wrapped_line: standing.wrapped_line,
            ..self
        }
    }

    /// That of its host.
    pub fn standing(&self) -> Standing {
        let mut standing = Standing::default();
        (standing.reductions, standing.frontier) = (reductions_named(&self.reductions), self.frontier);
        (standing.lost, standing.has_spilled) = (self.lost, self.has_spilled);
        (standing.shortage, standing.wrapped_line) = (self.shortage.clone(), self.wrapped_line);
        standing
    }
}

impl From<Seed> for v1::Seed {
    fn from(Seed { state, zone }: Seed) -> Self {
        let difference = |Constraint { left, right, bound }| {
            bound.constant().map(|bound| v1::Difference { left: left.0, right: right.0, bound })
        };
        Self { state, zone: zone.into_iter().filter_map(difference).collect() }
    }
}

impl From<v1::Seed> for Seed {
    fn from(v1::Seed { state, zone }: v1::Seed) -> Self {
        let constraint = |v1::Difference { left, right, bound }| Constraint {
            left: Clock(left),
            right: Clock(right),
            bound: Bound::at_most(bound),
        };
        Self { state, zone: zone.into_iter().map(constraint).collect() }
    }
}

impl From<Status> for v1::Report {
    fn from(status: Status) -> Self {
        let record = |Record { measure, score, trail }| v1::Record {
            measure: measure as u32,
            bound: score.constant(),
            is_strict: score.is_strict(),
            trail: Some(trail.into()),
        };
        let Status { is_idle, is_paused, sent, received, has_grazed, failure, .. } = status;
        let (counts, finding, parked) =
            (Some(status.counts.into()), status.finding.map(Into::into), all_into(status.parked));
        let records = status.records.into_iter().map(record).collect();
        let memory = status.memory.map(Into::into);
        Self {
            is_idle,
            is_paused,
            sent,
            received,
            counts,
            memory,
            finding,
            parked,
            records,
            has_grazed,
            failure,
            has_focus: true,
            ..Self::default()
        }
    }
}

impl From<v1::Report> for Status {
    fn from(report: v1::Report) -> Self {
        let record = |v1::Record { measure, bound, is_strict, trail }| Record {
            measure: measure as usize,
            score: bound.map_or(Bound::INFINITY, if is_strict { Bound::below } else { Bound::at_most }),
            trail: trail.unwrap_or_default().into(),
        };
        let v1::Report { is_idle, is_paused, sent, received, has_grazed, failure, .. } = report;
        let (finding, parked) = (report.finding.map(Into::into), all_into(report.parked));
        let (counts, records) =
            (report.counts.unwrap_or_default().into(), report.records.into_iter().map(record).collect());
        let memory = report.memory.map(Into::into);
        Self {
            is_idle,
            is_paused,
            sent,
            received,
            counts,
            memory,
            finding,
            parked,
            records,
            has_grazed,
            failure,
        }
    }
}

impl From<Link> for v1::Link {
    fn from(link: Link) -> Self {
        Self { searcher: link.searcher.0.into(), index: link.index }
    }
}

impl TryFrom<v1::Link> for Link {
    type Error = Malformed;

    fn try_from(link: v1::Link) -> Result<Self, Malformed> {
        Ok(Self { searcher: searcher(link.searcher)?, index: link.index })
    }
}

impl From<Call> for v1::Call {
    fn from(call: Call) -> Self {
        let history =
            |History { id, seed, choices }| v1::History { id: id as u32, seed: Some(seed.into()), choices };
        Self {
            histories: call.histories.into_iter().map(history).collect(),
            most_cycles: call.most_cycles as u32,
            sweep: call.sweep.map(|Sweep { states, patience }| v1::Sweep {
                states: states.into_iter().map(|cells| v1::sweep::State { cells }).collect(),
                patience_millis: patience.as_millis() as u64,
            }),
        }
    }
}

impl TryFrom<v1::Call> for Call {
    type Error = Malformed;

    fn try_from(call: v1::Call) -> Result<Self, Malformed> {
        Ok(Self {
            histories: try_all_into(call.histories)?,
            most_cycles: call.most_cycles as usize,
            sweep: call.sweep.map(|sweep| Sweep {
                states: sweep.states.into_iter().map(|state| state.cells).collect(),
                patience: Duration::from_millis(sweep.patience_millis),
            }),
        })
    }
}

impl TryFrom<v1::History> for History {
    type Error = Malformed;

    fn try_from(v1::History { id, seed, choices }: v1::History) -> Result<Self, Malformed> {
        Ok(Self { id: id as usize, seed: required(seed, "seed")?.into(), choices })
    }
}

impl From<StableZone> for v1::StableZone {
    fn from(StableZone { history, extension, cycle_length, seed }: StableZone) -> Self {
        Self {
            history: history as u32,
            extension,
            cycle_length: cycle_length as u32,
            seed: Some(seed.into()),
        }
    }
}

impl TryFrom<v1::StableZone> for StableZone {
    type Error = Malformed;

    fn try_from(
        v1::StableZone { history, extension, cycle_length, seed }: v1::StableZone,
    ) -> Result<Self, Malformed> {
        Ok(Self {
            history: history as usize,
            extension,
            cycle_length: cycle_length as usize,
            seed: required(seed, "seed")?.into(),
        })
    }
}

impl v1::Batch {
    /// The message that carries `batch`.
    pub fn new(id: v1::SearchId, batch: Batch) -> Self {
        Self { id: Some(id), searcher: batch.to.0.into(), states: batch.bytes }
    }
}

impl TryFrom<v1::Batch> for Batch {
    type Error = Malformed;

    fn try_from(batch: v1::Batch) -> Result<Self, Malformed> {
        Ok(Self { to: searcher(batch.searcher)?, bytes: batch.states })
    }
}
