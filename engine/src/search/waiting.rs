//! The states that await expansion, by priority.

use std::collections::{BTreeMap, VecDeque};

use super::order::Priority;
use super::passed::Ticket;
use super::trail::Trail;

pub struct Waiter {
    pub ticket: Ticket,
    pub trail: Trail,
}

/// A queue grows and shrinks by so many.
const CHUNK: usize = 1 << 9;

/// Few priorities are in use at a time, so each has a queue. No queue is empty, nor any of its chunks.
pub struct Waiting<T = Waiter> {
    queues: BTreeMap<Priority, Queue<T>>,
    spare_queue: Queue<T>,
    spare_chunk: VecDeque<T>,
    takes_newest: bool,
    len: usize,
}

type Queue<T> = VecDeque<VecDeque<T>>;

impl<T> Waiting<T> {
    pub fn new(takes_newest: bool) -> Self {
        Self {
            queues: BTreeMap::new(),
            spare_queue: Queue::new(),
            spare_chunk: VecDeque::new(),
            takes_newest,
            len: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn push(&mut self, priority: Priority, waiter: T) {
        let queue = self.queues.entry(priority).or_insert_with(|| std::mem::take(&mut self.spare_queue));
        match queue.back_mut().filter(|chunk| chunk.len() < CHUNK) {
            Some(chunk) => chunk.push_back(waiter),
            None => {
                let mut chunk = std::mem::take(&mut self.spare_chunk);
                chunk.reserve_exact(if queue.is_empty() { 0 } else { CHUNK });
                chunk.push_back(waiter);
                queue.push_back(chunk);
            }
        }
        self.len += 1;
    }

    /// That of the next one.
    #[inline]
    pub fn priority(&self) -> Option<Priority> {
        self.queues.keys().next().copied()
    }

    /// All of them, by priority.
    pub fn iter(&self) -> impl Iterator<Item = (Priority, &T)> {
        (self.queues.iter())
            .flat_map(|(&priority, queue)| queue.iter().flatten().map(move |one| (priority, one)))
    }

    /// Takes out those that are `unwanted`.
    pub fn extract(&mut self, unwanted: impl Fn(&T) -> bool) -> Vec<T> {
        let mut extracted = Vec::new();
        self.queues.retain(|_, queue| {
            queue.retain_mut(|chunk| {
                for one in std::mem::take(chunk) {
                    if unwanted(&one) { extracted.push(one) } else { chunk.push_back(one) }
                }
                !chunk.is_empty()
            });
            !queue.is_empty()
        });
        self.len -= extracted.len();
        extracted
    }

    /// One whose turn is likely to come soon.
    #[inline]
    pub fn upcoming(&self) -> Option<&T> {
        self.queues.first_key_value()?.1.front()?.get(2)
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(Priority, T)> {
        let mut first = self.queues.first_entry()?;
        let (priority, queue) = (*first.key(), first.get_mut());
        let end = if self.takes_newest { queue.len() - 1 } else { 0 };
        let chunk = &mut queue[end];
        let waiter = if self.takes_newest { chunk.pop_back() } else { chunk.pop_front() }?;
        if chunk.is_empty() {
            self.spare_chunk = queue.remove(end)?;
            if queue.is_empty() {
                self.spare_queue = first.remove();
            }
        }
        self.len -= 1;
        Some((priority, waiter))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_priority_goes_first_and_within_it_the_oldest_or_the_newest() {
        for takes_newest in [false, true] {
            let (mut waiting, mut expected) = (Waiting::new(takes_newest), std::collections::BTreeSet::new());
            let rng = &mut fastrand::Rng::with_seed(1);
            for round in 0..20_000 {
                if rng.u8(..4) < if round < 8000 { 3 } else { 1 } {
                    let (priority, age) = (Priority(rng.u64(..3)), if takes_newest { -round } else { round });
                    waiting.push(priority, age);
                    expected.insert((priority, age));
                } else {
                    assert_eq!((waiting.pop(), waiting.len()), (expected.pop_first(), expected.len()));
                }
            }
        }
    }
}
