//! The hosts of a search, and every call that they answer.

use std::io;
use std::time::Duration;

use super::host::{Cue, Directive, Host, Standing, Status};
use super::memory::Room;
use super::plan::Plan;
use super::probe::{Probe, Probed};
use super::trail::{Link, Trail};
use crate::drift::{Call, StableZone};
use crate::options::Options;
use crate::semantics::{Error, Problem};
use crate::storage::Part;

/// Some [`Host`]s, near or far. Every list has one item per host, always in the same order.
pub trait Cluster {
    /// How many searchers each host can run.
    fn threads(&self) -> Vec<usize>;
    /// Ends the current search, if any, and calls [`Host::start`] everywhere.
    fn start(&mut self, problem: &Problem, plan: &Plan) -> Result<(), Error>;
    /// Calls [`Host::direct`] everywhere.
    fn direct(&mut self, directive: Directive) -> Result<(), Error>;
    /// Calls [`Host::status`] everywhere.
    fn status(&mut self, patience: Duration) -> Result<Vec<Status>, Error>;
    /// Calls [`Host::follow`] with each host's links, and returns all the trails in that order.
    fn follow(&mut self, links: &[Vec<Link>]) -> Result<Vec<Trail>, Error>;
    /// Calls [`Host::all_stable_zones`] with each host's calls, and returns all the zones.
    fn all_stable_zones(&mut self, calls: Vec<Vec<Call>>) -> Result<Vec<StableZone>, Error>;
    /// Whether all its hosts know of all that a [`Problem`] can ask, and it passes on cues and standings. Without that,
    /// searches are not reduced, shared or kept in step, and cycles are looked for on the caller's thread.
    fn is_current(&self) -> bool {
        false
    }

    /// Those of all hosts together, at the last status.
    fn standing(&self) -> Standing {
        Standing::default()
    }

    /// Calls [`Host::cue`] everywhere.
    fn cue(&mut self, _cue: Cue) -> Result<(), Error> {
        Ok(())
    }

    /// Keeps the current search, which is paused, beyond the next start. Returns a number for it, unless it cannot.
    fn shelve(&mut self) -> Option<u64> {
        None
    }
    /// Makes a shelved `search` the current one again.
    fn unshelve(&mut self, _search: u64) {}
    /// Ends all that are shelved, with the next start at the latest.
    fn clear_shelf(&mut self) {}
    /// Calls [`Host::save`] for a shelved `search`, on each host with its part. The inner error is that of a file.
    fn save(&mut self, _search: u64, _parts: &[Part]) -> Result<io::Result<()>, Error> {
        Ok(Err(io::ErrorKind::Unsupported.into()))
    }
    /// Calls [`Host::restore`] for each of the `parts`, on any host. The inner error is that of a file.
    fn restore(&mut self, _parts: &[Part]) -> Result<io::Result<()>, Error> {
        Ok(Err(io::ErrorKind::Unsupported.into()))
    }
    /// Has the first hosts each answer a probe by itself, all at once. Only a cluster of several hosts is asked.
    fn probe_apart(&mut self, _probes: &[Probe], _options: &Options) -> Result<Vec<Probed>, Error> {
        Err(Error::Cluster("this cluster has a single host".to_owned()))
    }
}

/// A single host in this process.
pub struct InProcess {
    threads: usize,
    room: Room,
    host: Option<Host>,
    shelf: Vec<Option<Host>>,
}

impl InProcess {
    /// With so many searchers.
    pub fn new(threads: usize) -> Self {
        Self::within(threads, Room::default())
    }

    /// The same, with so much `room`.
    pub fn within(threads: usize, room: Room) -> Self {
        Self { threads, room, host: None, shelf: Vec::new() }
    }

    fn host(&self) -> Result<&Host, Error> {
        started(self.host.as_ref())
    }
}

fn started(host: Option<&Host>) -> Result<&Host, Error> {
    host.ok_or_else(|| Error::Cluster("no search has been started".to_owned()))
}

impl Cluster for InProcess {
    fn threads(&self) -> Vec<usize> {
        vec![self.threads]
    }

    fn start(&mut self, problem: &Problem, plan: &Plan) -> Result<(), Error> {
        self.host = None;
        self.host = Some(Host::start_within(problem, plan, 0, None, self.room.clone())?);
        Ok(())
    }

    fn is_current(&self) -> bool {
        true
    }

    fn standing(&self) -> Standing {
        self.host.iter().map(Host::standing).collect()
    }

    fn cue(&mut self, cue: Cue) -> Result<(), Error> {
        // To drop a host waits until its memory is free.
        self.host.take_if(|_| cue == Cue::End);
        self.host.iter().for_each(|host| host.cue(cue));
        Ok(())
    }

    fn shelve(&mut self) -> Option<u64> {
        self.shelf.push(self.host.take());
        Some(self.shelf.len() as u64 - 1)
    }

    fn unshelve(&mut self, search: u64) {
        self.host = self.shelf.get_mut(search as usize).and_then(Option::take);
    }

    fn clear_shelf(&mut self) {
        self.shelf.clear();
    }

    fn save(&mut self, search: u64, parts: &[Part]) -> Result<io::Result<()>, Error> {
        let host = started(self.shelf.get(search as usize).and_then(Option::as_ref))?;
        Ok(parts.iter().try_for_each(|part| part.fill(|file| host.save(part.name(), file))))
    }

    fn restore(&mut self, parts: &[Part]) -> Result<io::Result<()>, Error> {
        let host = self.host()?;
        for part in parts {
            let file = part.open().map_err(Error::Cluster)?;
            if let failed @ Err(_) = file.and_then(|mut file| host.restore(part.name(), &mut file)) {
                return Ok(failed);
            }
        }
        Ok(Ok(()))
    }

    fn direct(&mut self, directive: Directive) -> Result<(), Error> {
        self.host().map(|host| host.direct(directive))
    }

    fn status(&mut self, patience: Duration) -> Result<Vec<Status>, Error> {
        Ok(vec![self.host()?.status(patience)])
    }

    fn follow(&mut self, links: &[Vec<Link>]) -> Result<Vec<Trail>, Error> {
        self.host()?.follow(&links.concat())
    }

    fn all_stable_zones(&mut self, calls: Vec<Vec<Call>>) -> Result<Vec<StableZone>, Error> {
        self.host()?.all_stable_zones(&calls.concat())
    }
}
