//! A model that the coordinator has opened here, and the search that is running on it.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use driftzone_engine::{Error, Host, InProcess, IntegrationOptions, Options, Problem, Progress, Room};
use driftzone_model::{Network, Query};
use driftzone_proto::v1::solve_reply;
use driftzone_proto::{required, to_status, v1};
use parking_lot::Mutex;
use tonic::Status;

use crate::Settings;
use crate::uplink::{Peers, Streams};

pub struct Job {
    network: Arc<Network>,
    queries: Vec<Query>,
    peers: Peers,
    spill: Option<PathBuf>,
    /// By number: the current one, and any that are shelved.
    searches: Mutex<Vec<(u64, Arc<Host>)>>,
}

impl Job {
    pub fn open(task: v1::Task, settings: &Settings) -> Result<Self, Status> {
        let (network, queries) = task.load()?;
        Ok(Self {
            network,
            queries,
            peers: Peers::new(settings),
            spill: settings.spill.clone(),
            searches: Mutex::default(),
        })
    }

    /// Blocks while the last search's threads stop and its memory is freed.
    pub fn start(&self, request: &v1::StartRequest) -> Result<(), Status> {
        let (id, plan) = (required(request.id, "id")?, request.plan()?);
        let query = required(self.queries.get(request.query as usize), "query")?;
        let problem = match request.integration.clone().map(IntegrationOptions::from) {
            Some(options) => options.problem(&self.network, query).map_err(Status::invalid_argument)?,
            None => required(Problem::of(&self.network, query), "query")?,
        };
        let riders = request.riders.iter().map(|&rider| rider as usize);
        let problem = required(problem.with_riders(&self.queries, riders), "riders")?;
        let problem = required(
            plan.loosening.as_ref().map_or(Some(problem.clone()), |loosening| problem.loosened(loosening)),
            "loosening",
        )?;
        let problem = problem.focused(request.focus.clone().unwrap_or_default().try_into()?);
        let ended: Vec<_> =
            self.searches.lock().extract_if(.., |(number, _)| !request.shelved.contains(number)).collect();
        drop(ended);
        let (streams, pumps) = Streams::new(id, &plan, request, &self.peers)?;
        let mut room = Room::default();
        room.limits.memory = request.memory_limit_bytes;
        room.limits.gauge = Some(crate::memory::gauge);
        room.spill = self.spill(&request.spill);
        let host =
            Host::start_within(&problem, &plan, request.position as usize, Some(Box::new(streams)), room);
        let host = Arc::new(host.map_err(to_status)?);
        pumps.into_iter().for_each(|pump| _ = tokio::spawn(pump.run(Arc::downgrade(&host))));
        self.searches.lock().push((id.search, host));
        Ok(())
    }

    /// Blocks until the query is answered on this worker alone.
    pub fn solve(&self, request: &v1::SolveRequest) -> Result<v1::SolveReply, Status> {
        let (query, options) = self.question(request)?;
        let thread = &mut InProcess::within(1, Room::new(&options, self.spill(&request.spill)));
        let solved = driftzone_engine::check(&self.network, query, &options, thread, &mut unobserved);
        let result = match solved {
            Ok(outcome) => solve_reply::Result::Outcome(outcome.into()),
            Err(Error::Model(fault)) => solve_reply::Result::Fault((&fault).into()),
            Err(other) => return Err(to_status(other)),
        };
        Ok(v1::SolveReply { result: Some(result) })
    }

    /// The same for a probe.
    pub fn probe(&self, request: &v1::ProbeRequest) -> Result<v1::ProbeReply, Status> {
        let (probe, (query, options)) =
            (request.probe()?, self.question(required(request.query.as_ref(), "query")?)?);
        let problem = required(Problem::of(&self.network, query), "query")?;
        let probed =
            driftzone_engine::probe(&problem, &probe, &options, &mut InProcess::new(1), &mut unobserved);
        Ok(v1::ProbeReply { wrapped_line: self.wrapped_line(), ..probed.map_err(to_status)?.into() })
    }

    fn spill(&self, wanted: &Option<String>) -> Option<PathBuf> {
        wanted.as_ref().map(PathBuf::from).or_else(|| self.spill.clone())
    }

    fn question(&self, request: &v1::SolveRequest) -> Result<(&Query, Options), Status> {
        let query = required(self.queries.get(request.query as usize), "query")?;
        let mut options = driftzone_proto::options(&request.options)?;
        options.gauge = Some(crate::memory::gauge);
        Ok((query, options))
    }

    fn wrapped_line(&self) -> Option<u32> {
        self.network.memory.wrapped_line()
    }

    /// The host of `search`, unless that has ended.
    pub fn host(&self, search: u64) -> Option<Arc<Host>> {
        self.searches.lock().iter().find(|(number, _)| *number == search).map(|(_, host)| host.clone())
    }
}

fn unobserved(_: &Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}
