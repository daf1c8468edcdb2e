//! Workers as the engine's [`Cluster`]: each of its calls goes to all of them at once.

use std::hash::{BuildHasher, RandomState};
use std::io;
use std::sync::Arc;
use std::time::Duration;

use driftzone_engine::{
    Call, Cluster, Cue, Directive, Error, Link, Memory, Options, Outcome, Part, Plan, Probe, Probed, Problem,
    StableZone, Standing, Status, Trail,
};
use driftzone_proto::net::WorkerClient;
use driftzone_proto::v1::solve_reply;
use driftzone_proto::{all_into, required, try_all_into, v1};
use futures_util::future::try_join_all;
use tonic::{Response, Streaming};

use super::crew::too_small;
use super::{Check, transfer};
use crate::registry::{Member, Site};

/// One job on a fixed set of workers. Its methods block, so it belongs on a thread of its own.
pub struct Remote {
    /// No call outlasts the interest of whoever listens to its events.
    check: Arc<Check>,
    members: Vec<Member>,
    /// The workers drop the job when these close.
    leases: Vec<Streaming<v1::Empty>>,
    id: v1::SearchId,
    /// How many searches have been started, and those that are shelved.
    searches: u64,
    shelved: Vec<u64>,
    /// The current search is under imprecise clocks.
    is_widened: bool,
    /// As the workers have last reported.
    standing: Standing,
    /// It goes with the next poll, and before the next directive.
    cue: Option<Cue>,
    /// The query that the next search is for.
    query: usize,
    /// The first that any worker has reported.
    pub wrapped_line: Option<u32>,
    /// If memory has run out in this query: the workers without which the others would hold more.
    pub too_small: Vec<Member>,
}

impl Remote {
    pub fn new(check: Arc<Check>, members: Vec<Member>) -> Self {
        // Random, so that no worker mistakes it for a job of this coordinator's previous life.
        let id = v1::SearchId { job: RandomState::new().hash_one(()), search: 0 };
        Self {
            check,
            members,
            leases: Vec::new(),
            id,
            searches: 0,
            shelved: Vec::new(),
            is_widened: false,
            standing: Standing::default(),
            cue: None,
            query: 0,
            wrapped_line: None,
            too_small: Vec::new(),
        }
    }

    /// Turns to the `query` at this position. Has every worker load the task, unless they have.
    pub fn open(&mut self, query: usize) -> Result<(), Error> {
        (self.query, self.too_small) = (query, Vec::new());
        if self.leases.is_empty() {
            let request = v1::OpenRequest {
                job: self.id.job,
                task: self.check.request.task.clone(),
                name: self.check.name.clone(),
            };
            self.leases = self.call(std::iter::repeat(Some(request)), async |mut client, request| {
                client.open(request).await
            })?;
        }
        Ok(())
    }

    /// Has the worker at the `chosen` position check the current query by itself.
    pub fn solve(&mut self, chosen: usize, options: &Options) -> Result<Outcome, Error> {
        let requests = (0..).map(|position| (position == chosen).then(|| self.solve_request(options)));
        let replies = self.call(requests, async |mut client, request| client.solve(request).await)?;
        let mut outcome = match required(replies.into_iter().find_map(|reply| reply.result), "result")? {
            solve_reply::Result::Outcome(outcome) => Outcome::try_from(outcome)?,
            solve_reply::Result::Fault(fault) => return Err(Error::Model(fault.into())),
        };
        let share = outcome.statistics.hosts.pop().unwrap_or_default();
        outcome.statistics.hosts = (0..self.members.len())
            .map(|position| if position == chosen { share } else { Default::default() })
            .collect();
        Ok(outcome)
    }

    fn solve_request(&self, options: &Options) -> v1::SolveRequest {
        v1::SolveRequest {
            id: Some(self.id),
            query: self.query as u32,
            options: Some(options.into()),
            spill: self.check.request.spill.clone(),
        }
    }

    /// Sends each worker its request, if it has one. The replies are in the workers' order.
    fn call<Request, Reply>(
        &self,
        requests: impl IntoIterator<Item = Option<Request>>,
        rpc: impl AsyncFn(WorkerClient, Request) -> Result<Response<Reply>, tonic::Status>,
    ) -> Result<Vec<Reply>, Error> {
        let calls = self.members.iter().zip(requests).filter_map(|(member, request)| {
            let reply = rpc(member.client.clone(), request?);
            Some(async move { reply.await.map(Response::into_inner).map_err(|status| (member, status)) })
        });
        let blame = |(member, status)| Error::Cluster(self.check.cluster.registry.blame(member, &status));
        self.check.runtime.block_on(async {
            tokio::select! {
                replies = try_join_all(calls) => replies.map_err(blame),
                () = self.check.events.closed() => Err(Error::Cluster("the check was called off".to_owned())),
            }
        })
    }
}

impl Cluster for Remote {
    fn threads(&self) -> Vec<usize> {
        self.members.iter().map(|member| member.threads).collect()
    }

    fn start(&mut self, problem: &Problem, plan: &Plan) -> Result<(), Error> {
        (self.searches, self.cue) = (self.searches + 1, None);
        self.id.search = self.searches;
        let addresses = self.members.iter().map(|member| member.address.clone());
        let v1::CheckRequest { options, spill, .. } = &self.check.request;
        let mut request = v1::StartRequest {
            focus: Some(problem.focus().into()),
            shelved: self.shelved.clone(),
            riders: problem.riders().map(|rider| rider as u32).collect(),
            integration: problem.integration().map(Into::into),
            memory_limit_bytes: options.as_ref().and_then(|options| options.memory_limit_bytes),
            spill: spill.clone(),
            ..v1::StartRequest::new(self.id, self.query, plan, addresses)
        };
        for (peer, member) in request.peers.iter_mut().zip(&self.members) {
            peer.is_beside_coordinator = member.site == Site::Beside;
        }
        self.is_widened = plan.scale.slack > 0;
        let requests = (0..).map(|position| Some(v1::StartRequest { position, ..request.clone() }));
        self.call(requests, async |mut client, request| client.start(request).await).map(drop)
    }

    fn is_current(&self) -> bool {
        self.members.iter().all(|member| member.is_current)
    }

    fn standing(&self) -> Standing {
        self.standing.clone()
    }

    fn cue(&mut self, cue: Cue) -> Result<(), Error> {
        self.cue = Some(cue).filter(|_| self.searches > 0 && self.is_current());
        if self.cue == Some(Cue::End) { self.status(Duration::ZERO).map(drop) } else { Ok(()) }
    }

    fn shelve(&mut self) -> Option<u64> {
        self.shelved.push(self.id.search);
        Some(self.id.search)
    }

    fn unshelve(&mut self, search: u64) {
        self.shelved.retain(|&other| other != search);
        (self.id.search, self.cue) = (search, None);
    }

    fn clear_shelf(&mut self) {
        self.shelved.clear();
    }

    fn save(&mut self, search: u64, parts: &[Part]) -> Result<io::Result<()>, Error> {
        let (id, is_shared) =
            (v1::SearchId { search, ..self.id }, self.check.cluster.settings.shared.is_some());
        let save = async |client, part| Ok(Response::new(transfer::save(client, id, part, is_shared).await?));
        Ok(self.call(parts.iter().map(Some), save)?.into_iter().collect())
    }

    fn restore(&mut self, parts: &[Part]) -> Result<io::Result<()>, Error> {
        let (id, is_shared) = (self.id, self.check.cluster.settings.shared.is_some());
        let restore = async |client, part| {
            Ok(Response::new(heeding_alarms(transfer::restore(client, id, part, is_shared)).await?))
        };
        for some in parts.chunks(self.members.len()) {
            if let failed @ Err(_) = self.call(some.iter().map(Some), restore)?.into_iter().collect() {
                return Ok(failed);
            }
        }
        Ok(Ok(()))
    }

    fn direct(&mut self, directive: Directive) -> Result<(), Error> {
        if self.cue.is_some() {
            self.status(Duration::ZERO)?;
        }
        let mut request = v1::DirectRequest::new(self.id, directive);
        // Only the first worker plants seeds.
        let requests = std::iter::repeat_with(|| {
            Some(v1::DirectRequest { seeds: std::mem::take(&mut request.seeds), ..request })
        });
        self.call(requests, async |mut client, request| client.direct(request).await).map(drop)
    }

    fn status(&mut self, patience: Duration) -> Result<Vec<Status>, Error> {
        let request = v1::PollRequest::new(self.id, patience, self.cue.take());
        let reports = self
            .call(std::iter::repeat(Some(request)), async |mut client, request| client.poll(request).await)?;
        if self.is_widened && reports.iter().any(|report| !report.has_focus) {
            return Err(Error::Cluster("a worker is too old for imprecise clocks; upgrade it".to_owned()));
        }
        self.standing = reports.iter().map(v1::Report::standing).collect();
        self.wrapped_line = self.wrapped_line.or(self.standing.wrapped_line);
        let statuses: Vec<Status> = all_into(reports);
        if self.standing.shortage.is_some() || statuses.iter().any(Status::is_out_of_memory) {
            let limit = self.check.request.options.as_ref().and_then(|options| options.memory_limit_bytes);
            let memory = statuses.iter().map(|status| {
                let own = status.memory.map(Memory::ceiling);
                own.into_iter().chain(limit).min().unwrap_or(u64::MAX)
            });
            let too_small = too_small(&memory.zip(self.threads()).collect::<Vec<_>>());
            self.too_small = too_small.into_iter().map(|position| self.members[position].clone()).collect();
        }
        Ok(statuses)
    }

    fn follow(&mut self, links: &[Vec<Link>]) -> Result<Vec<Trail>, Error> {
        let id = Some(self.id);
        let request = |links: &Vec<Link>| {
            (!links.is_empty()).then(|| v1::FollowRequest { id, links: all_into(links.clone()) })
        };
        let replies =
            self.call(links.iter().map(request), async |mut client, request| client.follow(request).await)?;
        Ok(all_into(replies.into_iter().flat_map(|reply| reply.trails)))
    }

    fn all_stable_zones(&mut self, calls: Vec<Vec<Call>>) -> Result<Vec<StableZone>, Error> {
        let id = Some(self.id);
        let request = |calls: Vec<Call>| {
            (!calls.is_empty()).then(|| v1::AllSZonesRequest { id, calls: all_into(calls) })
        };
        let replies = self.call(calls.into_iter().map(request), async |mut client, request| {
            heeding_alarms(client.all_s_zones(request)).await
        })?;
        Ok(try_all_into(replies.into_iter().flat_map(|reply| reply.zones).collect())?)
    }

    fn probe_apart(&mut self, probes: &[Probe], options: &Options) -> Result<Vec<Probed>, Error> {
        let requests =
            probes.iter().map(|probe| Some(v1::ProbeRequest::new(self.solve_request(options), probe)));
        let replies = self.call(requests, async |mut client, request| client.probe(request).await)?;
        self.wrapped_line = self.wrapped_line.or(replies.iter().find_map(|reply| reply.wrapped_line));
        Ok(try_all_into(replies)?)
    }
}

/// For a call that can take any time, and knows of no limit. Unwinding hangs up on the worker.
async fn heeding_alarms<T>(call: impl Future<Output = T>) -> T {
    let mut call = std::pin::pin!(call);
    loop {
        match tokio::time::timeout(Duration::from_millis(20), &mut call).await {
            Ok(reply) => return reply,
            Err(_) => driftzone_engine::checkpoint(),
        }
    }
}
