//! AllSZones: the stable zones at one marked state.

use dashmap::DashMap;
use driftzone_dbm::{Clock, Zone};

use super::stable_zone::Cycle;
use super::sweep::{Sweep, Sweeper};
use crate::semantics::{Error, Path, Problem, Scale, Seed, Step};
use crate::zone_graph::{Exact, largest_constants};

/// The way from a seed to a parked zone.
#[derive(Clone, Debug)]
pub struct History {
    /// The caller's name for it.
    pub id: usize,
    /// Where it starts.
    pub seed: Seed,
    /// The transitions that it takes.
    pub choices: Vec<u32>,
}

/// One call of AllSZones.
#[derive(Clone, Debug)]
pub struct Call {
    /// Histories that all end in the same marked state.
    pub histories: Vec<History>,
    /// How many of each history's cycles to try, shortest first.
    pub most_cycles: usize,
    /// Take the cycles from a fixpoint over this set instead.
    pub sweep: Option<Sweep>,
}

/// A zone that is reachable in the limit, and why.
#[derive(Clone, Debug)]
pub struct StableZone {
    /// The [`History::id`] of the way to it.
    pub history: usize,
    /// Steps that go on from that history, for a cycle that is not part of it.
    pub extension: Vec<u32>,
    /// The cycle is so many steps at the end of both.
    pub cycle_length: usize,
    /// The marked state, and the zone.
    pub seed: Seed,
}

/// A cycle's first discrete state, and its choices.
type CycleKey = (Vec<i32>, Vec<u32>);

pub(crate) struct Accelerator {
    problem: Problem,
    largest: Vec<i64>,
    scale: Scale,
    /// The same cycle comes up again and again.
    cycles: DashMap<CycleKey, Cycle>,
}

impl Accelerator {
    pub fn new(problem: &Problem, scale: &Scale) -> Self {
        let (largest, scale) = (largest_constants(problem), Scale { is_closed: true, ..*scale });
        Self { problem: problem.clone(), largest, scale, cycles: DashMap::new() }
    }

    /// Every history is replayed with exact, closed bounds, so the results do not depend on what the
    /// widened search made of it.
    pub fn all_stable_zones(&self, call: &Call) -> Result<Vec<StableZone>, Error> {
        let exact = Exact(Scale::CLOSED);
        let (mut found, mut swept) = (Vec::<(Zone, StableZone)>::new(), None);
        for History { id, seed, choices } in &call.histories {
            let start = seed.exact_zone(&self.problem.network).ok_or_else(Error::broken_trail)?;
            let path = Path::new(&self.problem, &seed.state, choices)?;
            let Some(entered) = exact.post(start, &path.steps).map(|zone| self.heeded(zone)) else {
                continue;
            };
            let candidates: Vec<&[u32]> = match &call.sweep {
                Some(sweep) => {
                    let cycles = || Sweeper::new(&self.problem, &self.largest, sweep).cycles(&path.last);
                    swept.get_or_insert_with(cycles).iter().map(Vec::as_slice).collect()
                }
                None => {
                    let starts =
                        (0..path.steps.len()).rev().filter(|&start| path.steps[start].source == path.last);
                    starts.take(call.most_cycles).map(|start| &choices[start..]).collect()
                }
            };
            for candidate in candidates {
                let cycle =
                    self.cycles.entry((path.last.clone(), candidate.to_vec())).or_try_insert_with(|| {
                        let steps = Path::new(&self.problem, &path.last, candidate)?.steps;
                        Ok::<_, Error>(Cycle::new(exact, &steps, &self.largest, Exact(self.scale)))
                    })?;
                for zone in cycle.accelerate(&entered).filter_map(|zone| self.seed(zone)) {
                    if !entered.includes(&zone) && !found.iter().any(|(known, _)| known.includes(&zone)) {
                        found.retain(|(known, _)| !zone.includes(known));
                        let (seed, extension) = (
                            Seed::new(path.last.clone(), &zone),
                            call.sweep.as_ref().map_or(&[][..], |_| candidate),
                        );
                        found.push((
                            zone,
                            StableZone {
                                history: *id,
                                extension: extension.to_vec(),
                                cycle_length: candidate.len(),
                                seed,
                            },
                        ));
                    }
                }
            }
        }
        Ok(found.into_iter().map(|(_, stable)| stable).collect())
    }

    /// As much of the `claimed` zone as repeating `steps` from `entered` is proved to reach. They are those of
    /// these `choices`. The accelerator must be one replay's own, for it remembers its cycles.
    ///
    /// Under drift a cycle creeps only if exact bounds let time pass in it. The widened search also creeps where
    /// a clock is set to the very constant that bounds it; AllSZones then adds the zone all the same, since too many
    /// states cannot spoil a proof of safety.
    pub fn prove(
        &self,
        exact: Exact,
        steps: &[Step],
        choices: &[u32],
        entered: &Zone,
        claimed: &Zone,
    ) -> Option<Zone> {
        let creeps_under = if self.scale.loosens_zero { Exact(self.scale) } else { exact };
        let key = (steps.first()?.source.clone(), choices.to_vec());
        let cycle =
            self.cycles.entry(key).or_insert_with(|| Cycle::new(exact, steps, &self.largest, creeps_under));
        let proved: Vec<Zone> =
            cycle.accelerate(entered).filter_map(|zone| zone.intersect(claimed)).collect();
        let is_all = |zone: &Zone| proved.len() == 1 || self.seed(zone.clone()).as_ref() == Some(claimed);
        proved.iter().max_by_key(|zone| is_all(zone)).cloned()
    }

    /// What is planted of `zone`. So there are finitely many seeds, and they fit the search's integers.
    fn seed(&self, zone: Zone) -> Option<Zone> {
        Exact(Scale::CLOSED).normalise(&self.heeded(zone), &self.largest)
    }

    fn heeded(&self, mut zone: Zone) -> Zone {
        self.problem.focus.ignored.iter().for_each(|clock| zone.free(Clock(clock.0)));
        zone
    }
}
