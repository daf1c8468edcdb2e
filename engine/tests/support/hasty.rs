//! Threads whose searches can be caught in the middle, however small they are.

use std::io;
use std::time::Duration;

use driftzone_engine::{
    Call, Cluster, Cue, Directive, Error, InProcess, Link, Part, Plan, Problem, StableZone, Standing, Status,
    Trail,
};

/// It reports after at most so long.
pub struct Hasty(pub InProcess, pub Duration);

macro_rules! delegate {
    ($($name:ident($($argument:ident: $kind:ty),*) -> $result:ty;)*) => {
        $(fn $name(&mut self, $($argument: $kind),*) -> $result { self.0.$name($($argument),*) })*
    };
}

impl Cluster for Hasty {
    fn status(&mut self, patience: Duration) -> Result<Vec<Status>, Error> {
        self.0.status(patience.min(self.1))
    }

    fn threads(&self) -> Vec<usize> {
        self.0.threads()
    }

    fn is_current(&self) -> bool {
        true
    }

    fn standing(&self) -> Standing {
        self.0.standing()
    }

    delegate! {
        start(problem: &Problem, plan: &Plan) -> Result<(), Error>;
        direct(directive: Directive) -> Result<(), Error>;
        follow(links: &[Vec<Link>]) -> Result<Vec<Trail>, Error>;
        all_stable_zones(calls: Vec<Vec<Call>>) -> Result<Vec<StableZone>, Error>;
        cue(cue: Cue) -> Result<(), Error>;
        shelve() -> Option<u64>;
        unshelve(search: u64) -> ();
        clear_shelf() -> ();
        save(search: u64, parts: &[Part]) -> Result<io::Result<()>, Error>;
        restore(parts: &[Part]) -> Result<io::Result<()>, Error>;
    }
}
