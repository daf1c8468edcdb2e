//! A priority queue of batches on disk.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::path::Path;
use std::rc::{Rc, Weak};

use super::scratch::{Extent, Scratch};

/// A file takes batches up to this size, and goes with the last of them.
const FILE_BYTES: u64 = 1 << 30;

#[derive(Default)]
pub struct Backlog {
    /// The one that is being filled.
    file: Weak<RefCell<Scratch>>,
    /// No queue is empty.
    queues: BTreeMap<u64, VecDeque<Stored>>,
    items: usize,
}

struct Stored {
    file: Rc<RefCell<Scratch>>,
    extent: Extent,
    items: usize,
}

impl Backlog {
    /// The number of items in all its batches.
    pub fn len(&self) -> usize {
        self.items
    }

    /// That of the next batch: the least.
    pub fn priority(&self) -> Option<u64> {
        self.queues.keys().next().copied()
    }

    pub fn push(&mut self, folder: &Path, priority: u64, batch: &[u8], items: usize) -> io::Result<()> {
        let file = match self.file.upgrade() {
            Some(file) => file,
            None => Rc::new(RefCell::new(Scratch::new(folder)?)),
        };
        let extent = file.borrow_mut().append(batch)?;
        self.file = if extent.start < FILE_BYTES { Rc::downgrade(&file) } else { Weak::new() };
        self.queues.entry(priority).or_default().push_back(Stored { file, extent, items });
        self.items += items;
        Ok(())
    }

    pub fn pop(&mut self) -> io::Result<Option<Vec<u8>>> {
        let Some(mut queue) = self.queues.first_entry() else { return Ok(None) };
        let Some(stored) = queue.get_mut().pop_front() else { return Ok(None) };
        if queue.get().is_empty() {
            queue.remove();
        }
        self.items -= stored.items;
        stored.read().map(Some)
    }

    /// Takes over all that `other` has.
    pub fn append(&mut self, other: Self) {
        self.items += other.items;
        other
            .queues
            .into_iter()
            .for_each(|(priority, queue)| self.queues.entry(priority).or_default().extend(queue));
    }

    /// They stay where they are.
    pub fn batches(&self) -> impl Iterator<Item = io::Result<Vec<u8>>> {
        self.queues.values().flatten().map(Stored::read)
    }
}

impl Stored {
    fn read(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.file.borrow().read(self.extent, &mut bytes).map(|()| bytes)
    }
}
