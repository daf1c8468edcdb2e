//! What becomes of a query at a given drift, for scripts.

use serde::Serialize;

#[derive(Serialize)]
pub struct Lifetime<'a> {
    epsilon: String,
    tolerated: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    safe_until: Option<String>,
    #[serde(flatten)]
    failure: Option<Failure<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
}

#[derive(Serialize)]
struct Failure<'a> {
    #[serde(flatten)]
    time: Time,
    fast: &'a [String],
    slow: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
}

/// An estimate has a field of its own, so that no script takes it for a proof.
#[derive(Serialize)]
#[serde(untagged)]
enum Time {
    Replayed { fails_by: String },
    Estimated { fails_at_about: String, estimated_from: String },
}

impl<'a> Lifetime<'a> {
    pub fn new(lifetime: &'a driftzone_engine::Lifetime) -> Self {
        let failure = lifetime.failure.as_ref().map(|failure| Failure {
            time: match (failure.time.to_string(), failure.estimated_from) {
                (fails_by, None) => Time::Replayed { fails_by },
                (fails_at_about, Some(larger)) => {
                    Time::Estimated { fails_at_about, estimated_from: larger.epsilon().to_string() }
                }
            },
            fast: &failure.fast,
            slow: &failure.slow,
            error: failure.fault.as_deref(),
        });
        Self {
            epsilon: lifetime.drift.epsilon().to_string(),
            tolerated: lifetime.is_tolerated,
            safe_until: lifetime.safe_until.map(|time| time.to_string()),
            failure,
            reason: lifetime.doubt.as_deref(),
        }
    }
}
