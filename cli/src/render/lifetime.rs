//! What becomes of a query at a given drift, for a person.

use console::style;
use driftzone_engine::{Failure, Lifetime, Time};

use super::inert;

/// Of a time, so many digits are shown.
const DIGITS: u32 = 7;
/// Of the fast clocks and of the slow ones, so many are named.
const MOST_CLOCKS: usize = 6;

/// The answer, and under it what else is known.
pub fn lines(lifetime: &Lifetime) -> Vec<String> {
    let Lifetime { drift, is_tolerated, safe_until, failure, doubt, .. } = lifetime;
    let answer = match is_tolerated {
        Some(true) => format!("{}: the verdict holds for ever", style("tolerated").green().bold()),
        Some(false) => style("NOT TOLERATED").red().bold().to_string(),
        None => style("unknown").yellow().to_string(),
    };
    let when = failure.as_ref().map(|failure| format!(": {}", when(failure))).unwrap_or_default();
    let mut details = Vec::new();
    if let Some(failure) = failure {
        details.extend(failure.fault.iter().cloned().chain(clocks(failure)));
        details.extend(failure.estimated_from.map(|larger| {
            format!("that time is scaled from one run at {larger}, since it is too long or too fine to replay at {drift}")
        }));
    }
    let safe = safe_until.map(|time| format!("nothing fails before time {}", decimal(time, false)));
    details.extend(match (safe, doubt) {
        (Some(safe), Some(doubt)) => Some(format!("{safe}; no more is proved: {doubt}")),
        (None, Some(doubt)) => Some(format!("no time is proved safe: {doubt}")),
        (safe, None) => safe,
    });
    let details = details.into_iter().map(|line| inert(&format!("  {line}")));
    [format!("at {drift}  {answer}{when}")].into_iter().chain(details).collect()
}

/// Such as `it can fail by time 50007.5`.
pub fn when(Failure { time, estimated_from, fault, .. }: &Failure) -> String {
    let what = if fault.is_some() { "run into an error" } else { "fail" };
    let how = if estimated_from.is_some() { "at about" } else { "by" };
    format!("it can {what} {how} time {}", decimal(*time, true))
}

/// Such as `it is enough for Sensor.x to run fast and Logger.y slow`.
pub fn clocks(Failure { fast, slow, .. }: &Failure) -> Option<String> {
    let those = |clocks: &[String], others: &[String], are_both, how| {
        let mut names: Vec<_> =
            clocks.iter().filter(|clock| others.contains(clock) == are_both).cloned().collect();
        let more = names.split_off(names.len().min(MOST_CLOCKS)).len();
        names.extend((more > 0).then(|| format!("{more} more")));
        (!names.is_empty()).then(|| (names.join(", "), how))
    };
    let kinds = [
        those(fast, slow, false, "fast"),
        those(slow, fast, false, "slow"),
        those(fast, slow, true, "fast and slow in turn"),
    ];
    let mut kinds = kinds.into_iter().flatten();
    let first = kinds.next().map(|(names, how)| format!("it is enough for {names} to run {how}"))?;
    Some(kinds.fold(first, |all, (names, how)| format!("{all} and {names} {how}")))
}

/// Rounded away from what it proves: up for an upper bound, and down for a lower one.
pub fn decimal(time: Time, is_upper: bool) -> String {
    let places = DIGITS.saturating_sub(time.to_integer().checked_ilog10().unwrap_or(0) + 1);
    let (numerator, denominator) = (time.numer().unsigned_abs(), u128::from(time.denom().unsigned_abs()));
    let (scale, scaled) = (10_u128.pow(places), u128::from(numerator) * 10_u128.pow(places));
    let rounded = if is_upper { scaled.div_ceil(denominator) } else { scaled / denominator };
    let fraction = format!(".{:0width$}", rounded % scale, width = places as usize);
    format!("{}{}", rounded / scale, fraction.trim_end_matches('0').trim_end_matches('.'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_rounded_so_that_it_stays_a_bound() {
        let both =
            |numerator, denominator| [false, true].map(|up| decimal(Time::new(numerator, denominator), up));
        assert_eq!(both(1_000_200_000, 20_001), ["50007.49", "50007.5"]);
        assert_eq!(both(1, 3), ["0.333333", "0.333334"]);
        assert_eq!(both(200, 1), ["200", "200"]);
        assert_eq!(both(i64::MAX, 2), ["4611686018427387903", "4611686018427387904"]);
    }
}
