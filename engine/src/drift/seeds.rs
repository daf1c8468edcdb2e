//! The seeds of one search, and how each stable zone among them is reached.
//!
//! They are kept under their real names. A search that sorts its states is given them sorted.

use driftzone_dbm::Zone;
use driftzone_model::Network;
use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::all_stable_zones::{History, StableZone};
use crate::semantics::{Error, Permutation, Problem, RealPath, Seed, SeedPath, Sorter, Untranslatable};

/// A path whose last steps are a cycle, along which the error adds up until all of `stable` is reached.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Leg {
    pub choices: Vec<u32>,
    pub cycle_length: usize,
    pub stable: Seed,
}

/// They are numbered in the order in which they are planted.
#[derive(Clone, Serialize, Deserialize)]
pub struct Seeds {
    pub initial: Vec<Seed>,
    /// Each with the number of the earlier seed at which its leg starts, and its naming.
    stable: Vec<(usize, Leg, Option<Permutation>)>,
    /// The stable zones as they were planted, by discrete state. Without them, some are planted twice.
    #[serde(skip)]
    zones: HashMap<Vec<i32>, Vec<Zone>>,
}

impl Seeds {
    pub fn new(network: &Network) -> Self {
        Self { initial: Seed::initial(network), stable: Vec::new(), zones: HashMap::new() }
    }

    pub fn stable_zones(&self) -> u64 {
        self.stable.len() as u64
    }

    /// In the order of their numbers.
    pub fn all(&self) -> Vec<Seed> {
        self.initial.iter().chain(self.stable.iter().map(|(_, leg, _)| &leg.stable)).cloned().collect()
    }

    /// The initial ones, as the search of `problem` is to plant them.
    pub fn first_planted(&self, problem: &Problem) -> Vec<Seed> {
        let Some(orbits) = &problem.orbits else { return self.initial.clone() };
        self.initial.iter().map(|seed| orbits.permuted(&Sorter::start(orbits, &seed.state), seed)).collect()
    }

    /// A `path` of the search of `problem` under its real names, and then what [`RealPath::all`] makes of its `cycles`.
    pub fn real(
        &self,
        problem: &Problem,
        path: SeedPath,
        cycles: usize,
    ) -> Result<Vec<SeedPath>, Untranslatable> {
        let Some(orbits) = &problem.orbits else { return Ok(vec![path]) };
        let (seed, start) = (path.seed, &self.get(path.seed).state);
        let naming = self
            .leg(seed)
            .and_then(|(.., naming)| naming.clone())
            .unwrap_or_else(|| Sorter::start(orbits, start));
        let paths = RealPath::all(problem, orbits, (start, naming), &path.choices, cycles)?.into_iter();
        Ok(paths.map(|path| SeedPath { seed, choices: path.choices, naming: Some(path.naming) }).collect())
    }

    pub fn histories(&self, paths: &[SeedPath]) -> Vec<History> {
        let history = |(id, path): (usize, &SeedPath)| History {
            id,
            seed: self.get(path.seed).clone(),
            choices: path.choices.clone(),
        };
        paths.iter().enumerate().map(history).collect()
    }

    /// Numbers the stable zones that no earlier one covers, and returns them for planting. They were `found` from these `paths`.
    pub fn adopt(
        &mut self,
        problem: &Problem,
        paths: &[SeedPath],
        found: Vec<StableZone>,
    ) -> Result<Vec<Seed>, Error> {
        let mut adopted = Vec::new();
        for StableZone { history, extension, cycle_length, seed } in found {
            let path = paths.get(history).filter(|path| cycle_length <= path.choices.len() + extension.len());
            let path = path.filter(|_| seed.fits(&problem.network)).ok_or_else(Error::broken_trail)?;
            let sorted = problem
                .orbits
                .as_ref()
                .zip(path.naming.as_ref())
                .map(|(orbits, naming)| orbits.permuted(naming, &seed));
            let planted = sorted.unwrap_or_else(|| seed.clone());
            let zone = planted.exact_zone(&problem.network).ok_or_else(Error::broken_trail)?;
            let known = self.zones.entry_ref(planted.state.as_slice()).or_default();
            if !known.iter().any(|known| known.includes(&zone)) {
                known.push(zone);
                let choices = [&path.choices[..], &extension].concat();
                self.stable.push((
                    path.seed,
                    Leg { choices, cycle_length, stable: seed },
                    path.naming.clone(),
                ));
                adopted.push(planted);
            }
        }
        Ok(adopted)
    }

    /// Lets stable zones be adopted again. Under a larger width limit they are planted with more padding.
    pub fn forget_zones(&mut self) {
        self.zones.clear();
    }

    /// An initial discrete state, and the legs that lead from it to `seed`.
    pub fn legs_to(&self, mut seed: usize) -> (Vec<i32>, Vec<Leg>) {
        let mut legs = Vec::new();
        while let Some((earlier, leg, _)) = self.leg(seed) {
            legs.push(leg.clone());
            seed = *earlier;
        }
        legs.reverse();
        (self.initial[seed].state.clone(), legs)
    }

    fn get(&self, seed: usize) -> &Seed {
        self.leg(seed).map_or_else(|| &self.initial[seed], |(_, leg, _)| &leg.stable)
    }

    fn leg(&self, seed: usize) -> Option<&(usize, Leg, Option<Permutation>)> {
        self.stable.get(seed.checked_sub(self.initial.len())?)
    }
}
