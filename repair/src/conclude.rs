//! From the model as it is, through the search, to what can be said.

use std::collections::BTreeSet;

use driftzone_engine::Error;
use driftzone_model::{Diagnostic, Excerpt, Model, Source};

use crate::activity::Activity;
use crate::checks::{Checks, Halt, OUT_OF_TIME};
use crate::demand::{Demand, Standing};
use crate::fault::Fault;
use crate::knobs::Knobs;
use crate::report::{Conclusion, Harm, Repair, Report};
use crate::search::{Searched, search};
use crate::trial::Examiner;

/// Fills in the rest of the `report` on its way.
pub fn conclude(
    checks: &Checks,
    source: &Source,
    queries: &[Excerpt],
    report: &mut Report,
    observer: &mut dyn FnMut(usize),
) -> Result<Conclusion, Halt> {
    let unreadable = |fault: Diagnostic| Halt::Error(Error::TooLarge(fault.to_string()));
    let model = Model::read(source).map_err(unreadable)?;
    let (bounds, timing) = (model.bounds().map_err(unreadable)?, model.timing(source, queries));
    // As it is before a query can add to it.
    let network = model.network().clone();
    let (_, queries) = model.with_any_queries(queries);
    report.queries = Standing::of_all(checks, source, &queries)?;
    let mut faults = Vec::new();
    for (query, standing) in report.queries.iter().enumerate() {
        let shortfall = standing.shortfall(&standing.before, checks.request.margin)?;
        faults.extend(shortfall.map(|shortfall| Fault::new(query, &shortfall, &network, &bounds)));
    }
    if faults.is_empty() {
        let open = report.queries.iter().find(|standing| standing.is_picked && standing.is_open());
        let reason = open.and_then(|standing| standing.before.limit()).map(str::to_owned);
        return Ok(reason.map_or(Conclusion::Unneeded, |reason| Conclusion::Unknown { reason }));
    }

    let activity = &Activity::of(checks, source, &network)?;
    let checks = &checks.for_candidates();
    let knobs = &Knobs::new(checks, source, &bounds, &timing, activity.edges.idleness(&timing.templates));
    let standings = &report.queries.clone();
    let examiner = Examiner { checks, knobs, activity, standings, order: Vec::new(), waived: Vec::new() };
    let (of_margins, others): (Vec<_>, Vec<_>) =
        faults.iter().cloned().partition(|fault| standings[fault.query].demand == Demand::Margin);
    let (first, later) = if of_margins.is_empty() { (others, Vec::new()) } else { (of_margins, others) };

    // The margins come first, for a query that has none may be beyond any constant, as a `sup` that drift attains is.
    let found =
        search(&examiner.clone().for_faults(&first, &later), &first, None, observer).map_err(Halt::Error)?;
    report.note(&found, knobs);
    let Some(mut best) = found.best else { return failure(&examiner, &found, &faults) };
    let fewest = found.fewest_open.min(best.candidate.len());
    if !later.is_empty() {
        let (examiner, so_far) = (&examiner.for_faults(&faults, &[]), report.candidates);
        let found = search(examiner, &later, Some(&best.candidate), &mut |count| observer(so_far + count));
        let found = found.map_err(Halt::Error)?;
        report.note(&found, knobs);
        best = found.best.unwrap_or(best);
    }

    report.queries.iter_mut().zip(best.outcomes).for_each(|(standing, after)| standing.after = after);
    Ok(Conclusion::Repaired(Repair {
        changes: knobs.changes(&best.candidate),
        edits: knobs.edits(&best.candidate),
        is_minimal: best.is_minimal,
        is_fewest: best.candidate.len() <= fewest,
        idle_guards: knobs.idle_lines(&best.candidate),
        kept: activity.kept,
    }))
}

/// What follows if no repair was `found` for the model's `faults`.
fn failure(examiner: &Examiner, found: &Searched, faults: &[Fault]) -> Result<Conclusion, Halt> {
    let (Examiner { checks, knobs, standings, .. }, query) = (examiner, found.stubborn);
    if let Some(reason) = &found.doubt {
        return Err(Halt::Unknown(reason.clone()));
    }
    // Constants may have been passed over for lack of it.
    if checks.is_time_up() {
        return Err(Halt::Unknown(OUT_OF_TIME.to_owned()));
    }
    let recurring = || faults.iter().filter(|fault| fault.query == query).flat_map(Fault::recurring);
    let timers = Vec::from_iter(recurring().map(|used| used.clock.clone()).collect::<BTreeSet<_>>());
    let is_beyond = timers.len() > 1
        && !checks.request.changes_periods
        && checks.request.keep.is_empty()
        && recurring().flat_map(|used| &used.bounds).all(|&bound| knobs.timers.is_rigid(bound))
        && checks.under_drift(knobs.model, &standings[query].query).is_ok_and(|outcome| {
            outcome.is_robust() == Some(false) && outcome.lapse.is_some_and(|lapse| lapse.adds_up)
        });
    Ok(if is_beyond { Conclusion::BeyondRepair { query, timers } } else { Conclusion::NotFound { query } })
}

impl Report {
    fn note(&mut self, found: &Searched, knobs: &Knobs) {
        const MOST_REFUSED: usize = 20;
        self.candidates += found.candidates;
        self.periods = Vec::from_iter(found.periods.clone());
        let mut refused = Vec::from_iter(&found.harmful);
        refused.sort_by_cached_key(|(candidate, harm)| (*harm == Harm::Timer, knobs.cost(candidate)));
        let refused = refused.into_iter().take(MOST_REFUSED);
        self.refused = refused.map(|(candidate, harm)| (knobs.changes(candidate), harm.clone())).collect();
    }
}
