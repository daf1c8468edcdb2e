//! Asks for a checkpoint when a check is to change its crew, and tells its caller what has become of each.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use driftzone_engine::{News, Operator, Wish};

use super::crew::{Change, Crew, Terms};
use super::{Check, Milestone};
use crate::line::Rival;

const RECHECK: Duration = Duration::from_millis(50);
/// Unless it must, a search moves only when it has run for so many times as long as its last save took. A move takes
/// about three times as long as that.
const SAVES_PER_MOVE: u32 = 10;
/// More workers must have been free for so long, for they may be changing hands.
const STEADY: Duration = Duration::from_millis(300);
/// If the check stays after a wish, that is not made again for at least so long.
const RESPITE: Duration = Duration::from_secs(30);

pub struct Attendant {
    check: Arc<Check>,
    staffing: Rc<RefCell<Staffing>>,
    asked: Instant,
    last_save: Duration,
}

/// What a check shares with its attendant.
pub struct Staffing {
    pub terms: Terms,
    pub shift: Option<Shift>,
}

/// A check's time on one crew.
pub struct Shift {
    pub crew: Crew,
    pub has_saved: bool,
    /// Why it has stopped, if that was by its own wish.
    pub left_for: Option<Change>,
    /// The last that a checkpoint was wished for, and until when that stands.
    wished: Option<(Change, Instant)>,
    can_grow_since: Option<Instant>,
}

impl Shift {
    pub fn on(crew: Crew) -> Self {
        Self { crew, has_saved: false, left_for: None, wished: None, can_grow_since: None }
    }
}

impl Attendant {
    pub fn new(check: Arc<Check>, staffing: Rc<RefCell<Staffing>>) -> Self {
        Self { check, staffing, asked: Instant::now(), last_save: Duration::ZERO }
    }
}

impl Operator for Attendant {
    fn wish(&mut self) -> Option<Wish> {
        if self.asked.elapsed() < RECHECK {
            return None;
        }
        self.asked = Instant::now();
        let (Staffing { terms, shift }, check) = (&mut *self.staffing.borrow_mut(), &self.check);
        let Shift { crew, wished, can_grow_since, .. } = shift.as_mut()?;
        let change = check.change(crew, terms);
        *can_grow_since = (change == Some(Change::Growth)).then(|| can_grow_since.unwrap_or(self.asked));
        let change = change?;
        let can_wait = matches!(change, Change::Growth | Change::Rival(Rival::Equal));
        if can_wait && crew.since.elapsed() < SAVES_PER_MOVE * self.last_save
            || can_grow_since.is_some_and(|since| since.elapsed() < STEADY)
            || wished.as_ref().is_some_and(|(last, until)| *last == change && self.asked < *until)
        {
            return None;
        }
        // A client cannot wait for another coordinator, or for workers. Its check had better try to finish.
        let has_no_way_on = change == Change::Shutdown || check.cluster.registry.members().is_empty();
        *wished = Some((change, self.asked));
        Some(if has_no_way_on && !check.is_job() { Wish::Save } else { Wish::Leave })
    }

    fn hear(&mut self, news: News) {
        let (Staffing { terms, shift }, text) = (&mut *self.staffing.borrow_mut(), news.to_string());
        let Some(shift) = shift else { return };
        if let Some((_, until)) = shift.wished.as_mut().filter(|(_, until)| *until == self.asked) {
            *until = Instant::now() + RESPITE.max(SAVES_PER_MOVE * self.asked.elapsed());
        }
        match news {
            News::Saved { took, wish, .. } => {
                (shift.has_saved, terms.has_checkpoint, self.last_save) = (true, true, took);
                shift.left_for =
                    shift.wished.clone().filter(|_| wish == Some(Wish::Leave)).map(|(change, _)| change);
                metrics::counter!("driftzone_checkpoints_total").increment(1);
                self.check.note(Milestone::Saved, &text);
            }
            News::Resumed { took, .. } => {
                (shift.crew.since, self.last_save) = (Instant::now(), self.last_save.max(took / 2));
                self.check.announce(Milestone::Remark, text);
            }
            _ => self.check.announce(Milestone::Trouble, text),
        }
    }

    fn may_come_back(&self) -> bool {
        !self.check.request.is_fresh && self.check.cluster.settings.checkpoint_every < Duration::MAX
    }

    fn waits_for_more_hosts(&mut self) -> bool {
        let Some(shift) = &mut self.staffing.borrow_mut().shift else { return false };
        let (workers, most) = (shift.crew.members.len(), self.check.request.max_workers as usize);
        shift.left_for = (self.check.is_job() && workers != most).then_some(Change::TooFew(workers));
        shift.left_for.is_some()
    }
}
