//! All the states of a passed set, in the orders that files want them in.

use std::io;

use driftzone_dbm::Block;
use hashbrown::HashSet;

use super::pool::{Pool, ZoneId};
use super::{PassedSet, StateId, SymbolicId, Zones};
use crate::semantics::mix;

/// Sorting takes memory, so it is done for one slot in so many at a time.
const SLABS: usize = 8;

impl PassedSet {
    /// Shows each key with its signatures, but for those of the `excluded` states.
    pub fn by_key(
        &mut self,
        excluded: &HashSet<SymbolicId>,
        mut visit: impl FnMut(&[u32], &[&[Block]]) -> io::Result<()>,
    ) -> io::Result<()> {
        let (lengths, mut signatures) = (self.pool.lengths(), Vec::new());
        for (pair, value) in (0..self.states.slots()).filter_map(|position| self.states.at(position)) {
            signatures.clear();
            Zones::decode(value).with(&self.antichains, |zones| {
                let included =
                    zones.iter().filter(|&&zone| !excluded.contains(&SymbolicId(StateId(pair), zone)));
                signatures.extend(included.map(|&zone| signature(&self.pool, &lengths, zone)));
            });
            if !signatures.is_empty() {
                visit(self.tree.unfold(pair), &signatures)?;
            }
        }
        Ok(())
    }

    /// Shows each state but the `excluded` ones, mostly next to others that have its signature.
    ///
    /// Otherwise they come in no order. That of the table would make long runs in the table that takes them in.
    pub fn by_signature(
        &mut self,
        excluded: &HashSet<SymbolicId>,
        mut visit: impl FnMut(&[u32], &[Block]) -> io::Result<()>,
    ) -> io::Result<()> {
        let (lengths, mut slab) = (self.pool.lengths(), Vec::new());
        for first in 0..SLABS {
            let slots = (first..self.states.slots()).step_by(SLABS);
            for (pair, value) in slots.filter_map(|position| self.states.at(position)) {
                Zones::decode(value).with(&self.antichains, |zones| {
                    let ids = zones.iter().map(|&zone| SymbolicId(StateId(pair), zone));
                    slab.extend(ids.filter(|id| !excluded.contains(id)));
                });
            }
            slab.sort_unstable_by_key(|&SymbolicId(StateId(pair), zone)| {
                u64::from(zone.0) << 32 | mix(!bytemuck::cast::<_, u64>(pair)) & 0xffff_ffff
            });
            for alike in slab.chunk_by(|a, b| a.1 == b.1) {
                let signature = signature(&self.pool, &lengths, alike[0].1);
                alike.iter().try_for_each(|id| visit(self.tree.unfold(id.0.0), signature))?;
            }
            slab.clear();
        }
        Ok(())
    }
}

fn signature<'a>(pool: &'a Pool, lengths: &[(ZoneId, u32)], zone: ZoneId) -> &'a [Block] {
    &pool.get(zone)[..lengths[lengths.partition_point(|&(other, _)| other < zone)].1 as usize]
}
