//! How long a query holds out at one drift: times that follow from the periods, and both bounds on random networks.
#![allow(clippy::unwrap_used)]

mod support;

use std::time::Duration;

use driftzone_engine::{Delta, Drift, Error, Failure, Lifetime, MarginOptions, Options, Semantics, Time};
use fastrand::Rng;
use support::grid::{Feature, System};
use support::random::{Features, RandomNetwork};
use support::{Case, options, seeds};

/// A sensor and a logger with the same `period`, half of it apart. `full` is what the sensor asks before it writes.
fn sampler(period: u32, full: &str) -> String {
    format!(
        "const int T = {period}; int[0,2] unread; clock idle;
        process Sensor() {{ clock x; state a {{ x <= T }}; init a; trans a -> a {{ guard x == T {full}; assign x = 0, unread++; }}; }}
        process Logger() {{ clock y; state a {{ y <= T / 2 }}, b {{ y <= T }}; init a;
            trans a -> b {{ guard y == T / 2; assign y = 0; }}, b -> b {{ guard y == T; assign y = 0, unread = 0; }}; }}
        system Sensor, Logger;"
    )
}

/// `late` is reached if y gains so much on x while that goes to 1000.
fn race(lead: u32) -> String {
    format!(
        "clock x, y; process P() {{ state a {{ x <= 1000 }}, late, b; init a;
        trans a -> late {{ guard y > 1000 + {lead}; }}, a -> b {{ guard x == 1000; }}, b -> b {{ }}; }} system P;"
    )
}

fn at(drift: &str) -> Options {
    let mut options = options(Semantics::Drift);
    (options.drift, options.time_limit) = (Some(drift.parse().unwrap()), None);
    options
}

fn by_margin(drift: &str) -> Options {
    let mut options = at(drift);
    options.margin = Some(MarginOptions::default());
    options
}

fn lifetime(model: &str, query: &str, options: &Options) -> Option<Lifetime> {
    Case::new(model, &[query]).try_check(0, options, 1).unwrap().lifetime
}

fn failure(model: &str, query: &str, drift: &str) -> Failure {
    lifetime(model, query, &at(drift)).unwrap().failure.unwrap()
}

#[test]
fn the_time_of_a_failure_follows_from_the_periods() {
    for (period, parts) in [(10, 100), (10, 20000), (2, 1000), (600, 500)] {
        // Sample j + 1, at (j + 1)·T/(1 + ε), must come no later than reading j, at (j + 1/2)·T/(1 − ε).
        let samples = (1..).find(|j| (2 * j + 2) * (parts - 1) <= (2 * j + 1) * (parts + 1)).unwrap() + 1;
        let expected = Time::new(samples * i64::from(period) * parts, parts + 1);
        let found =
            lifetime(&sampler(period, "&& unread < 2"), "A[] unread <= 1", &at(&format!("1/{parts}")))
                .unwrap();
        let Failure { time, estimated_from, fast, slow, .. } = found.failure.unwrap();
        assert_eq!((time, estimated_from, found.is_tolerated), (expected, None, Some(false)));
        assert_eq!((fast, slow), (vec!["Sensor.x".to_owned()], vec!["Logger.y".to_owned()]));
        let gap = time - found.safe_until.unwrap();
        assert!(gap >= 0.into() && gap < (2 * i64::from(period)).into(), "{gap}");
    }
}

#[test]
fn a_run_that_is_too_long_gives_an_estimate_and_says_so() {
    // With a deadlock there is no search from below, which would only take its time here.
    let model = sampler(10, "&& unread < 1");
    let Failure { time, estimated_from, .. } = failure(&model, "A[] not deadlock", "10ppb");
    assert!(estimated_from.is_some());
    assert!((time.to_integer() as f64 / 2.5e8 - 1.0).abs() < 0.005, "{time}");
    assert_eq!(failure(&model, "A[] not deadlock", "1%").estimated_from, None);
}

#[test]
fn a_race_fails_at_once_and_a_gap_only_at_a_drift_that_can_close_it() {
    let Failure { time, fast, slow, .. } = failure(&race(0), "A[] not P.late", "50ppm");
    assert!(time > Time::new(1000 * 20000, 20001) && time < 1000.into(), "{time}");
    assert_eq!((fast, slow), (vec!["y".to_owned()], vec![]));
    // y can get to 1000·(1 + ε)/(1 − ε), which is 1001 at a little below 500 ppm.
    let tolerates = |drift, options: fn(&str) -> Options| {
        lifetime(&race(1), "A[] not P.late", &options(drift)).unwrap().is_tolerated
    };
    for options in [at, by_margin] {
        assert_eq!(
            ["50ppm", "499ppm", "500ppm"].map(|drift| tolerates(drift, options)),
            [true, true, false].map(Some)
        );
    }
}

#[test]
fn every_kind_of_query_says_what_is_known() {
    let (model, options) = (sampler(10, "&& unread < 2"), at("1%"));
    assert_eq!(lifetime(&model, "E<> unread == 1", &options), None);
    assert_eq!(lifetime(&model, "A[] unread == 0", &options), None);
    let value = lifetime(&model, "sup: unread", &options).unwrap();
    assert!(value.is_tolerated == Some(false) && value.failure.is_none() && value.doubt.is_some());
    assert_eq!(lifetime(&model, "sup: idle", &options).unwrap().is_tolerated, None);
    let stuck = lifetime(&race(1), "A[] not deadlock || P.late", &options).unwrap();
    assert!(stuck.is_tolerated.is_none() && stuck.doubt.unwrap().contains("deadlock"));
    assert!(failure(&race(0), "A<> P.b", "1%").time > 990.into());
    // The query's own bound is on a reading.
    assert_eq!(failure(&race(9), "A[] P.a imply y <= 1000", "100ppm").fast, ["y"]);
}

#[test]
fn a_run_time_error_has_its_time_too() {
    let overflowing = Case::new(&sampler(10, "").replace("int[0,2]", "int[0,1]"), &["E<> false"]);
    let fault = |options: &Options| match overflowing.try_check(0, options, 1) {
        Err(Error::Model(fault)) => fault.to_string(),
        other => panic!("{other:?}"),
    };
    assert!(fault(&at("50ppm")).ends_with("; at 50 ppm it can strike by time 50008"));
    // No limit that the time would break takes the error away.
    let mut hasty = at("1ppm");
    hasty.time_limit = Some(Duration::from_millis(500));
    assert!(fault(&hasty).contains("outside the range"));

    let found =
        lifetime(&sampler(10, "").replace("int[0,2]", "int[0,1]"), "E<> false", &by_margin("1%")).unwrap();
    assert_eq!(
        found.failure.map(|failure| (failure.time, failure.fault.is_some())),
        Some((Time::new(26000, 101), true))
    );
    // Smaller drifts never get to this one.
    let late = format!("int[0,0] n; {}", race(1).replace("+ 1; }", "+ 1; assign n++; }"));
    assert!(failure(&late, "A[] true", "1%").fault.unwrap().contains("`n`"));
}

#[test]
fn huge_constants_elsewhere_make_no_claim_false() {
    // They leave the search a coarse unit, in which a negative bound must still be one.
    let model = "clock x, y, z; process P() { state a { x <= 1000 }, u, late, b, c; urgent u; init a;
        trans a -> u { guard y > 1001; assign z = 0; }, u -> late { guard z > -1; },
        a -> b { guard x == 1000; }, b -> c { guard y <= 1000000000; }; } system P;";
    assert_ne!(lifetime(model, "A[] not P.late", &at("1%")).unwrap().is_tolerated, Some(true));
    // In the ticks of a fine drift they are beyond 64 bits.
    for slack in [5_000_000, 9_000_000, 12_000_000] {
        let model = race(0).replace("x <= 1000 }", &format!("x <= 1000 && y <= {slack} }}"));
        assert_eq!(failure(&model, "A[] not P.late", "1ppm").estimated_from, None, "{slack}");
    }
}

#[test]
fn a_drift_is_read_in_any_of_its_units() {
    for text in ["50ppm", "50 PPM", "0.005%", "50000ppb", "1/20000", "0.00005"] {
        assert_eq!(text.parse().map(Drift::epsilon), Ok(Delta::new(1, 20000)), "{text}");
    }
    for text in ["50", "0ppm", "-5ppm", "ppm", "51%", "1/0", "0.0000001ppb", "5pp", ""] {
        assert!(text.parse::<Drift>().is_err(), "{text}");
    }
    assert_eq!("0.3ppm".parse::<Drift>().unwrap().to_string(), "0.3 ppm");
}

/// Each bound is proved in its own way, so each is a check on the other.
#[test]
fn no_replayed_failure_comes_before_the_time_that_is_proved_safe() {
    let (mut both, mut tolerated) = (0, 0);
    for seed in seeds(240) {
        let features =
            Features { strict_bounds: seed % 2 == 0, network: seed % 3 == 0, long_bounds: seed % 5 == 0 };
        let RandomNetwork { mut text, mut queries } = RandomNetwork::new(seed, features);
        if seed % 4 == 3 {
            let feature = [Feature::Receivers, Feature::Priorities, Feature::Copies][seed as usize / 4 % 3];
            text = System::random(&mut Rng::with_seed(seed), feature).text();
            queries = ["E<> P.l3", "E<> items == 2", "E<> P.l2 && x[0] > 2"].map(str::to_owned).into();
        }
        let case = Case::new(&text, &queries);
        for (number, query) in queries.iter().enumerate() {
            let [coarse, fine] = ["1/8", "1/60"].map(|drift| case.try_check(number, &at(drift), 1).unwrap());
            let is_robust = fine.is_robust() != Some(false) && !fine.only_in_the_limit;
            let (Some(coarse), Some(fine)) = (coarse.lifetime, fine.lifetime) else { continue };
            let context = format!("{query}\n{text}\n{coarse:?}\n{fine:?}");
            assert!(is_robust || fine.failure.is_some() && coarse.failure.is_some(), "{context}");
            // A run at a small drift is one at a larger drift too.
            for (larger, smaller) in [(&coarse, &coarse), (&coarse, &fine), (&fine, &fine)] {
                let Some(Failure { time, .. }) = smaller.failure else { continue };
                assert!(larger.is_tolerated != Some(true) && larger.safe_until <= Some(time), "{context}");
                both += usize::from(larger.safe_until.is_some());
            }
            tolerated += usize::from(fine.is_tolerated == Some(true));
        }
    }
    assert!(both > 50 && tolerated > 100, "{both} {tolerated}");
}
