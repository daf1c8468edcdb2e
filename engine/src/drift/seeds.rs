//! Where states come from: the seeds with their own paths, and the links fetched from the hosts so far.

use driftzone_alarm::checkpoint;
use driftzone_dbm::Zone;
use driftzone_model::Network;
use hashbrown::HashMap;

use super::all_stable_zones::{History, StableZone};
use crate::analysis::Error;
use crate::search::{Anchor, Cluster, Link, Plan, Trail};
use crate::semantics::Seed;
use crate::witness::{Claim, Leg, Witness};

/// A seed's number, and the choices that lead on from it.
#[derive(Clone)]
pub struct SeedPath {
    pub seed: usize,
    pub choices: Vec<u32>,
}

pub struct Seeds {
    /// Each seed but the initial ones has a path, whose last so many steps are its cycle.
    seeds: Vec<(Seed, Option<(SeedPath, usize)>)>,
    /// The seeds' zones, by discrete state.
    zones: HashMap<Vec<i32>, Vec<Zone>>,
    links: HashMap<Link, Trail>,
}

impl Seeds {
    pub fn new(network: &Network) -> Self {
        Self {
            seeds: Seed::initial(network).into_iter().map(|seed| (seed, None)).collect(),
            zones: HashMap::new(),
            links: HashMap::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.seeds.len()
    }

    pub fn stable_zones(&self) -> usize {
        self.seeds.len() - self.seeds.partition_point(|(_, path)| path.is_none())
    }

    /// Follows `trails` back to their seeds, all in step, so that each hop is one request to each host.
    pub fn trace(
        &mut self,
        trails: &[Trail],
        plan: &Plan,
        cluster: &mut dyn Cluster,
    ) -> Result<Vec<SeedPath>, Error> {
        let mut ends = trails.to_vec();
        while !ends.is_empty() {
            let mut wanted = vec![Vec::new(); plan.shards.threads().len()];
            for trail in ends.drain(..) {
                if let Anchor::Link(link) = trail.anchor()
                    && !self.links.contains_key(&link)
                {
                    wanted[plan.shards.host(link.searcher).ok_or_else(Error::broken_trail)?].push(link);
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

    fn path(&self, mut trail: Trail) -> Option<SeedPath> {
        let mut pieces = Vec::new();
        // No honest chain visits a link twice.
        while pieces.len() <= self.links.len() {
            pieces.push(trail.choices()?);
            match trail.anchor() {
                Anchor::Link(link) => trail = *self.links.get(&link)?,
                Anchor::Seed(seed) => {
                    pieces.reverse();
                    return (seed < self.seeds.len()).then(|| SeedPath { seed, choices: pieces.concat() });
                }
            }
        }
        None
    }

    pub fn histories(&self, paths: &[SeedPath]) -> Vec<History> {
        let history = |(id, path): (usize, &SeedPath)| History {
            id,
            seed: self.seeds[path.seed].0.clone(),
            choices: path.choices.clone(),
        };
        paths.iter().enumerate().map(history).collect()
    }

    /// Numbers the stable zones that no earlier one covers, and returns them.
    pub fn adopt(
        &mut self,
        network: &Network,
        paths: &[SeedPath],
        found: Vec<StableZone>,
    ) -> Result<Vec<Seed>, Error> {
        let mut adopted = Vec::new();
        for StableZone { history, extension, cycle_length, seed } in found {
            let extended = |path: &SeedPath| SeedPath {
                seed: path.seed,
                choices: [&path.choices[..], &extension].concat(),
            };
            let path = paths.get(history).map(extended).filter(|path| cycle_length <= path.choices.len());
            let (path, zone) = path.zip(seed.exact_zone(network)).ok_or_else(Error::broken_trail)?;
            let known = self.zones.entry_ref(seed.state.as_slice()).or_default();
            if !known.iter().any(|known| known.includes(&zone)) {
                known.push(zone);
                self.seeds.push((seed.clone(), Some((path, cycle_length))));
                adopted.push(seed);
            }
        }
        Ok(adopted)
    }

    /// Lets stable zones be adopted again. Under a larger width limit they are planted with more padding.
    pub fn forget_zones(&mut self) {
        self.zones.clear();
    }

    /// The whole way from the initial state to the end of `trail`.
    pub fn witness(
        &mut self,
        trail: Trail,
        plan: &Plan,
        cluster: &mut dyn Cluster,
    ) -> Result<Witness, Error> {
        let SeedPath { mut seed, choices } = self.trace(&[trail], plan, cluster)?.remove(0);
        let mut legs = Vec::new();
        while let (stable, Some((path, cycle_length))) = &self.seeds[seed] {
            legs.push(Leg {
                choices: path.choices.clone(),
                cycle_length: *cycle_length,
                stable: stable.clone(),
            });
            seed = path.seed;
        }
        legs.reverse();
        Ok(Witness { start: self.seeds[seed].0.state.clone(), legs, tail: choices, claim: Claim::Goal(None) })
    }
}
