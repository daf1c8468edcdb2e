//! The seeds of one search, and how each stable zone among them is reached.

use driftzone_dbm::Zone;
use driftzone_model::Network;
use hashbrown::HashMap;

use super::all_stable_zones::{History, StableZone};
use crate::semantics::{Error, Seed, SeedPath};

/// A path whose last steps are a cycle, along which the error adds up until all of `stable` is reached.
#[derive(Clone, Debug)]
pub struct Leg {
    pub choices: Vec<u32>,
    pub cycle_length: usize,
    pub stable: Seed,
}

/// They are numbered in the order in which they are planted.
#[derive(Clone)]
pub struct Seeds {
    pub initial: Vec<Seed>,
    /// Each with the number of the earlier seed at which its leg starts.
    stable: Vec<(usize, Leg)>,
    /// The stable zones, by discrete state.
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
        self.initial.iter().chain(self.stable.iter().map(|(_, leg)| &leg.stable)).cloned().collect()
    }

    pub fn histories(&self, paths: &[SeedPath]) -> Vec<History> {
        let history = |(id, SeedPath { seed, choices }): (usize, &SeedPath)| History {
            id,
            seed: self.leg(*seed).map_or_else(|| &self.initial[*seed], |(_, leg)| &leg.stable).clone(),
            choices: choices.clone(),
        };
        paths.iter().enumerate().map(history).collect()
    }

    /// Numbers the stable zones that no earlier one covers, and returns them. They were `found` from these `paths`.
    pub fn adopt(
        &mut self,
        network: &Network,
        paths: &[SeedPath],
        found: Vec<StableZone>,
    ) -> Result<Vec<Seed>, Error> {
        let mut adopted = Vec::new();
        for StableZone { history, extension, cycle_length, seed } in found {
            let path = paths.get(history).filter(|path| cycle_length <= path.choices.len() + extension.len());
            let (path, zone) = path.zip(seed.exact_zone(network)).ok_or_else(Error::broken_trail)?;
            let known = self.zones.entry_ref(seed.state.as_slice()).or_default();
            if !known.iter().any(|known| known.includes(&zone)) {
                known.push(zone);
                let choices = [&path.choices[..], &extension].concat();
                self.stable.push((path.seed, Leg { choices, cycle_length, stable: seed.clone() }));
                adopted.push(seed);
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
        while let Some((earlier, leg)) = self.leg(seed) {
            legs.push(leg.clone());
            seed = *earlier;
        }
        legs.reverse();
        (self.initial[seed].state.clone(), legs)
    }

    fn leg(&self, seed: usize) -> Option<&(usize, Leg)> {
        self.stable.get(seed.checked_sub(self.initial.len())?)
    }
}
