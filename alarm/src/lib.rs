//! Calling work off, wherever it has got to.
//!
//! Every loop whose length a model can choose passes a [`checkpoint`]. Once an alarm has rung, that unwinds the stack to
//! the alarm's [`Alarm::guard`], so that no function between the two needs to know of limits. Nothing that outlives a
//! guard may be half changed at a checkpoint.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

/// How many of the alarms that exist have rung. While none has, a checkpoint costs one load.
static RINGING: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// Those that guard what this thread is doing.
    static ALARMS: RefCell<Vec<Alarm>> = const { RefCell::new(Vec::new()) };
}

/// Stops the work that it guards. Its clones are the same alarm, and any thread may ring it.
#[derive(Clone, Debug, Default)]
pub struct Alarm(Arc<Reason>);

#[derive(Debug, Default)]
struct Reason(OnceLock<String>);

impl Drop for Reason {
    fn drop(&mut self) {
        RINGING.fetch_sub(self.0.get().is_some().into(), Ordering::Relaxed);
    }
}

/// What a checkpoint unwinds with.
struct Rung;

impl Alarm {
    /// The first `reason` stays.
    pub fn ring(&self, reason: &str) {
        self.0.0.get_or_init(|| {
            RINGING.fetch_add(1, Ordering::Relaxed);
            reason.to_owned()
        });
    }

    /// The result of `work`, or the reason for which it was stopped.
    pub fn guard<T>(&self, work: impl FnOnce() -> T) -> Result<T, String> {
        ALARMS.with_borrow_mut(|alarms| alarms.push(self.clone()));
        let result = catch_unwind(AssertUnwindSafe(work));
        ALARMS.with_borrow_mut(Vec::pop);
        result.map_err(|cause| match self.0.0.get() {
            Some(reason) if cause.is::<Rung>() => reason.clone(),
            _ => resume_unwind(cause),
        })
    }
}

/// Does not return if an alarm that guards this thread has rung. Where panics abort, it does nothing.
#[inline]
pub fn checkpoint() {
    if cfg!(panic = "unwind") && RINGING.load(Ordering::Relaxed) > 0 {
        unwind_if_rung();
    }
}

#[cold]
fn unwind_if_rung() {
    if ALARMS.with_borrow(|alarms| alarms.iter().any(|alarm| alarm.0.0.get().is_some())) {
        resume_unwind(Box::new(Rung));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_alarm_unwinds_to_its_own_guard_and_no_further() {
        let (outer, inner) = (Alarm::default(), Alarm::default());
        let ring = |alarm: &Alarm, reason| {
            checkpoint();
            alarm.ring(reason);
            checkpoint();
        };
        assert_eq!(outer.guard(|| inner.guard(|| ring(&inner, "inner"))), Ok(Err("inner".to_owned())));
        assert_eq!(outer.guard(|| Alarm::default().guard(|| ring(&outer, "outer"))), Err("outer".to_owned()));
        assert_eq!(Alarm::default().guard(checkpoint), Ok(()));
    }

    #[test]
    #[should_panic = "a bug"]
    fn a_panic_is_not_taken_for_an_alarm() {
        let alarm = Alarm::default();
        alarm.ring("stop");
        let _ = alarm.guard(|| panic!("a bug"));
    }
}
