//! What becomes of a query at one drift.

use driftzone_engine::{Drift, Failure, Lifetime, Time};

use super::{Malformed, required};
use crate::v1::{self, lifetime};

impl From<Drift> for v1::Fraction {
    fn from(drift: Drift) -> Self {
        drift.epsilon().into()
    }
}

impl TryFrom<v1::Fraction> for Drift {
    type Error = Malformed;

    fn try_from(wire: v1::Fraction) -> Result<Self, Malformed> {
        Self::new(wire.try_into()?).ok_or_else(|| Malformed("a drift is above 0, and at most 1/2".to_owned()))
    }
}

impl From<Lifetime> for v1::Lifetime {
    fn from(Lifetime { drift, is_tolerated, safe_until, failure, doubt, .. }: Lifetime) -> Self {
        let time = |time: Time| lifetime::Time { numerator: *time.numer(), denominator: *time.denom() };
        let failure = failure.map(|failure| lifetime::Failure {
            time: Some(time(failure.time)),
            estimated_from: failure.estimated_from.map(Into::into),
            fast: failure.fast,
            slow: failure.slow,
            fault: failure.fault,
        });
        Self { drift: Some(drift.into()), is_tolerated, safe_until: safe_until.map(time), failure, doubt }
    }
}

impl TryFrom<v1::Lifetime> for Lifetime {
    type Error = Malformed;

    fn try_from(wire: v1::Lifetime) -> Result<Self, Malformed> {
        let time = |time: lifetime::Time| Time::new(time.numerator.max(0), time.denominator.max(1));
        let mut lifetime = Self::new(required(wire.drift, "drift")?.try_into()?, wire.is_tolerated);
        (lifetime.safe_until, lifetime.doubt) = (wire.safe_until.map(time), wire.doubt);
        if let Some(wire) = wire.failure {
            let failure = lifetime.failure.insert(Failure::default());
            failure.time = time(required(wire.time, "time")?);
            failure.estimated_from = wire.estimated_from.map(TryInto::try_into).transpose()?;
            (failure.fast, failure.slow, failure.fault) = (wire.fast, wire.slow, wire.fault);
        }
        Ok(lifetime)
    }
}
