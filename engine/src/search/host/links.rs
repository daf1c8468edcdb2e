//! The trails that one searcher has filed, and those that it has inherited with a checkpoint.

use std::io;
use std::path::Path;

use hashbrown::HashMap;

use crate::search::plan::SearcherId;
use crate::search::trail::{Link, Trail};
use crate::storage::{Extent, Scratch};

const PAGE: u64 = 256;

/// A trail's two words. No trail has 0 for its choices, so that marks a gap.
type Page = [[u64; 2]; PAGE as usize];

pub(super) struct Links {
    /// The one that it files next.
    next: Link,
    /// By the code of a link, divided by [`PAGE`]. A page can be in pieces, each with gaps for the others.
    in_memory: HashMap<u64, Box<Page>>,
    on_disk: Vec<(u64, Extent)>,
    file: Option<Scratch>,
}

impl Links {
    pub fn new(searcher: SearcherId) -> Self {
        Self { next: Link { searcher, index: 0 }, in_memory: HashMap::new(), on_disk: Vec::new(), file: None }
    }

    pub fn next(&self) -> Link {
        self.next
    }

    pub fn file(&mut self, trail: Trail) -> Link {
        let link = self.next;
        self.set(link, trail);
        link
    }

    pub fn set(&mut self, link: Link, Trail { anchor, choices }: Trail) {
        let page = self.in_memory.entry(link.encode() / PAGE).or_insert_with(|| Box::new([[0; 2]; _]));
        page[(link.index % PAGE) as usize] = [anchor, choices];
        if link.searcher == self.next.searcher {
            self.next.index = self.next.index.max(link.index + 1);
        }
    }

    pub fn get(&self, link: Link) -> Option<Trail> {
        let (number, position) = (link.encode() / PAGE, (link.index % PAGE) as usize);
        let in_memory = self.in_memory.get(&number).and_then(|page| trail(page[position]));
        let from = self.on_disk.partition_point(|&(other, _)| other < number);
        let mut on_disk = self.on_disk[from..].iter().take_while(|&&(other, _)| other == number);
        in_memory.or_else(|| on_disk.find_map(|&(_, extent)| trail(self.read(extent).ok()?[position])))
    }

    pub fn for_each(&self, mut visit: impl FnMut(Link, Trail) -> io::Result<()>) -> io::Result<()> {
        let on_disk = self.on_disk.iter().map(|&(number, extent)| (number, self.read(extent)));
        for (number, page) in on_disk.chain(self.in_memory.iter().map(|(&number, page)| (number, Ok(**page))))
        {
            let mut filed = (0..).zip(page?).filter_map(|(position, words)| Some((position, trail(words)?)));
            filed.try_for_each(|(position, trail)| visit(Link::decode(number * PAGE + position), trail))?;
        }
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.in_memory.len() * size_of::<Page>() + size_of_val(&self.on_disk[..])
    }

    pub fn spill(&mut self, folder: &Path) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(Scratch::new(folder)?),
        };
        for (&number, page) in &self.in_memory {
            self.on_disk.push((number, file.append(bytemuck::cast_slice(&page[..]))?));
        }
        self.on_disk.sort();
        self.in_memory.clear();
        Ok(())
    }

    fn read(&self, extent: Extent) -> io::Result<Page> {
        let mut bytes = Vec::new();
        self.file.as_ref().ok_or(io::ErrorKind::NotFound)?.read(extent, &mut bytes)?;
        Ok(bytemuck::pod_read_unaligned(&bytes))
    }
}

fn trail([anchor, choices]: [u64; 2]) -> Option<Trail> {
    (choices != 0).then_some(Trail { anchor, choices })
}
