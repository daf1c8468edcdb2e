//! The lines of `verifyta` about one query.

use std::time::Duration;

use driftzone_engine::{Outcome, Semantics, Statistics, Verdict};
use driftzone_model::{Query, Wanted};
use driftzone_worker::machine::Usage;

use crate::render::inert;
use crate::render::values::measured;

/// In place of a verdict. No reader takes it for one.
pub const ABORTED: &str = " -- Aborted.";

/// The verdict under `semantics` with any values, or else why there is none.
pub fn verdict<'a>(query: &Query, outcome: &'a Outcome, semantics: Semantics) -> Result<String, &'a str> {
    let mut lines = vec![match &outcome.verdict {
        Verdict::Satisfied => " -- Formula is satisfied.".to_owned(),
        Verdict::NotSatisfied => " -- Formula is NOT satisfied.".to_owned(),
        Verdict::Unknown(reason) | Verdict::Unsupported(reason) => return Err(reason),
    }];
    lines.extend(query.spread.as_ref().map(|spread| match spread.wanted {
        Wanted::Supremum => "sup:".to_owned(),
        Wanted::Infimum => "inf:".to_owned(),
        Wanted::Bounds => "bounds:".to_owned(),
    }));
    let values = measured(query, outcome, semantics != Semantics::Standard);
    lines.extend(values.iter().map(|value| inert(&value.to_string())));
    Ok(lines.join("\n"))
}

/// What a query has taken. The processor time counts `since` so much had been used.
pub fn summary(statistics: &Statistics, usage: Usage, since: Duration) -> String {
    let lines = [
        format!(" -- States stored : {} states", statistics.stored_states),
        format!(" -- States explored : {} states", statistics.generated_states),
        format!(" -- CPU user time used : {} ms", usage.user_time.saturating_sub(since).as_millis()),
        format!(" -- Virtual memory used : {} KiB", usage.virtual_bytes >> 10),
        format!(" -- Resident memory used : {} KiB", usage.resident_bytes >> 10),
    ];
    lines.join("\n")
}
