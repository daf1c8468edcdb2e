//! The edges that wait for a partner in one discrete state, grouped by channel.

use std::ops::Range;

use driftzone_model::EdgeId;

/// An edge whose data guard holds, and the channel on which it waits for a partner.
#[derive(Clone, Copy, Debug)]
pub struct Offer {
    pub channel: u32,
    pub process: u32,
    pub edge: EdgeId,
}

/// A counting sort that touches only the channels in use. The offers on one channel keep their order.
#[derive(Debug, Default)]
pub struct Offers {
    added: Vec<Offer>,
    pub grouped: Vec<Offer>,
    /// Per channel, the end of its group and its length. A channel without offers has length 0.
    groups: Vec<(u32, u32)>,
}

impl Offers {
    #[inline]
    pub fn clear(&mut self) {
        self.added.drain(..).for_each(|offer| self.groups[offer.channel as usize] = (0, 0));
    }

    #[inline]
    pub fn add(&mut self, offer: Offer) {
        if self.groups.len() <= offer.channel as usize {
            self.groups.resize(offer.channel as usize + 1, (0, 0));
        }
        self.groups[offer.channel as usize].1 += 1;
        self.added.push(offer);
    }

    /// Groups what has been added.
    #[inline]
    pub fn group(&mut self) {
        self.grouped.clone_from(&self.added);
        let mut taken = 0;
        for &offer in &self.added {
            // Until its group is full, `end` is where the channel's next offer goes. Only the first finds 0 there.
            let (end, length) = &mut self.groups[offer.channel as usize];
            let (position, claimed) = std::hint::select_unpredictable(*end == 0, (taken, *length), (*end, 0));
            self.grouped[position as usize] = offer;
            (*end, taken) = (position + 1, taken + claimed);
        }
    }

    /// Positions in `grouped`.
    #[inline]
    pub fn on_channel(&self, channel: u32) -> Range<usize> {
        let (end, length) = self.groups.get(channel as usize).copied().unwrap_or_default();
        (end - length) as usize..end as usize
    }

    /// The same, for one process. Offers must have been added in the order of the processes.
    #[inline]
    pub fn of_process(&self, channel: u32, process: u32) -> Range<usize> {
        let group = self.on_channel(channel);
        let offers = &self.grouped[group.clone()];
        let before = offers.iter().take_while(|offer| offer.process < process).count();
        let own = offers[before..].iter().take_while(|offer| offer.process == process).count();
        group.start + before..group.start + before + own
    }
}
