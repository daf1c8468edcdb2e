//! What passes between a client and the coordinator.

use std::collections::BTreeSet;
use std::time::Duration;

use driftzone_engine::{
    Delta, HostStatistics, Lapse, Optimum, Options, Outcome, Progress, Reduce, Reduction, Semantics,
    StableZones, Verdict,
};

use super::{Malformed, all_into, mirror, required};
use crate::v1;
use crate::v1::check_options::Optimum as WireOptimum;

mirror!(HostStatistics, v1::WorkerShare, { stored_states, allszones_calls, probes, bytes_sent });

fn duration(seconds: f64) -> Result<Duration, Malformed> {
    Duration::try_from_secs_f64(seconds)
        .map_err(|_| Malformed(format!("{seconds} is not a number of seconds")))
}

impl From<Delta> for v1::Fraction {
    fn from(delta: Delta) -> Self {
        Self { numerator: *delta.numer(), denominator: *delta.denom() }
    }
}

impl TryFrom<v1::Fraction> for Delta {
    type Error = Malformed;

    fn try_from(fraction: v1::Fraction) -> Result<Self, Malformed> {
        match fraction.denominator {
            0 => Err(Malformed("a fraction's denominator is 0".to_owned())),
            denominator => Ok(Self::new(fraction.numerator, denominator)),
        }
    }
}

impl From<Semantics> for v1::Semantics {
    fn from(semantics: Semantics) -> Self {
        use v1::semantics::Kind;
        let (kind, delta) = match semantics {
            Semantics::Standard => (Kind::Standard, None),
            Semantics::Drift => (Kind::Drift, None),
            Semantics::Guards => (Kind::Guards, None),
            Semantics::Enlarged(delta) => (Kind::Guards, Some(delta.into())),
        };
        Self { kind: kind.into(), delta }
    }
}

impl TryFrom<v1::Semantics> for Semantics {
    type Error = Malformed;

    fn try_from(semantics: v1::Semantics) -> Result<Self, Malformed> {
        use v1::semantics::Kind;
        match (Kind::try_from(semantics.kind), semantics.delta) {
            (Ok(Kind::Standard), None) => Ok(Self::Standard),
            (Ok(Kind::Drift), None) => Ok(Self::Drift),
            (Ok(Kind::Guards), None) => Ok(Self::Guards),
            (Ok(Kind::Guards), Some(delta)) => Ok(Self::Enlarged(delta.try_into()?)),
            (Ok(_), Some(_)) => Err(Malformed("only the `guards` semantics takes a delta".to_owned())),
            (Err(_), _) => Err(Malformed(format!("there is no semantics number {}", semantics.kind))),
        }
    }
}

impl From<&Options> for v1::CheckOptions {
    fn from(options: &Options) -> Self {
        Self {
            semantics: Some(options.semantics.into()),
            order: v1::Order::from(options.order).into(),
            time_limit_seconds: options.time_limit.map(|limit| limit.as_secs_f64()),
            memory_limit_bytes: options.memory_limit,
            trace: options.trace,
            drift: options.drift.map(Into::into),
            margin: options.margin.as_ref().map(Into::into),
            integration: options.integration.as_ref().map(Into::into),
            exhaustive: options.stable_zones == StableZones::Exhaustive,
            is_unreduced: options.reduce == Reduce::None,
            optimum: match options.optimum {
                None => WireOptimum::None,
                Some(Optimum::Shortest) => WireOptimum::Shortest,
                Some(Optimum::Fastest) => WireOptimum::Fastest,
            }
            .into(),
        }
    }
}

/// The options of a message, which may have left them out.
pub fn options(wire: &Option<v1::CheckOptions>) -> Result<Options, Malformed> {
    wire.clone().unwrap_or_default().try_into()
}

impl TryFrom<v1::CheckOptions> for Options {
    type Error = Malformed;

    fn try_from(wire: v1::CheckOptions) -> Result<Self, Malformed> {
        let mut options = Self::default();
        options.semantics = wire.semantics.unwrap_or_default().try_into()?;
        options.order = wire.order().into();
        options.time_limit = wire.time_limit_seconds.map(duration).transpose()?;
        options.memory_limit = wire.memory_limit_bytes;
        options.trace = wire.trace;
        options.drift = wire.drift.map(TryInto::try_into).transpose()?;
        options.optimum = match wire.optimum() {
            WireOptimum::None => None,
            WireOptimum::Shortest => Some(Optimum::Shortest),
            WireOptimum::Fastest => Some(Optimum::Fastest),
        };
        options.stable_zones = if wire.exhaustive { StableZones::Exhaustive } else { StableZones::OnDemand };
        options.reduce = if wire.is_unreduced { Reduce::None } else { Reduce::Auto };
        options.margin = wire.margin.map(TryInto::try_into).transpose()?;
        options.integration = wire.integration.map(Into::into);
        match (&options.margin, &options.integration) {
            (Some(_), Some(_)) => {
                Err(Malformed("a check cannot be both a margin and an integration".to_owned()))
            }
            _ => Ok(options),
        }
    }
}

impl From<Progress> for v1::Progress {
    fn from(Progress { semantics, counts, stable_zones, elapsed }: Progress) -> Self {
        Self {
            semantics: Some(semantics.into()),
            counts: Some(counts.into()),
            stable_zones,
            seconds: elapsed.as_secs_f64(),
        }
    }
}

impl TryFrom<v1::Progress> for Progress {
    type Error = Malformed;

    fn try_from(wire: v1::Progress) -> Result<Self, Malformed> {
        Ok(Self {
            semantics: wire.semantics.unwrap_or_default().try_into()?,
            counts: wire.counts.unwrap_or_default().into(),
            stable_zones: wire.stable_zones,
            elapsed: duration(wire.seconds)?,
        })
    }
}

impl From<Verdict> for v1::Verdict {
    fn from(verdict: Verdict) -> Self {
        use v1::verdict::Kind;
        let (kind, reason) = match verdict {
            Verdict::Satisfied => (Kind::Satisfied, String::new()),
            Verdict::NotSatisfied => (Kind::NotSatisfied, String::new()),
            Verdict::Unknown(reason) => (Kind::Unknown, reason),
            Verdict::Unsupported(reason) => (Kind::Unsupported, reason),
        };
        Self { kind: kind.into(), reason }
    }
}

impl From<v1::Verdict> for Verdict {
    fn from(wire: v1::Verdict) -> Self {
        use v1::verdict::Kind;
        match wire.kind() {
            Kind::Satisfied => Self::Satisfied,
            Kind::NotSatisfied => Self::NotSatisfied,
            Kind::Unknown => Self::Unknown(wire.reason),
            Kind::Unsupported => Self::Unsupported(wire.reason),
        }
    }
}

impl From<Lapse> for v1::Lapse {
    fn from(lapse: Lapse) -> Self {
        Self { adds_up: lapse.adds_up, culprits: all_into(lapse.culprits) }
    }
}

impl From<v1::Lapse> for Lapse {
    fn from(wire: v1::Lapse) -> Self {
        let mut lapse = Self::default();
        (lapse.adds_up, lapse.culprits) = (wire.adds_up, all_into(wire.culprits));
        lapse
    }
}

impl From<Outcome> for v1::Outcome {
    fn from(outcome: Outcome) -> Self {
        let statistics = outcome.statistics;
        Self {
            verdict: Some(outcome.verdict.into()),
            standard_verdict: Some(outcome.standard_verdict.into()),
            safe_delta: outcome.safe_delta.map(Into::into),
            needs_closed_bounds: outcome.needs_closed_bounds,
            discrete_states: statistics.discrete_states,
            stored_states: statistics.stored_states,
            generated_states: statistics.generated_states,
            stable_zones: statistics.stable_zones,
            reductions: reduction_names(&statistics.reductions),
            shared_with: statistics.shared_with.map(|position| position as u32),
            seconds: statistics.elapsed.as_secs_f64(),
            workers: all_into(statistics.hosts),
            extremes: all_into(outcome.extremes),
            trace: outcome.trace.map(Into::into),
            is_trace_too_long: outcome.is_trace_too_long,
            is_trace_optimal: outcome.is_trace_optimal,
            margin: outcome.margin.map(Into::into),
            integration: outcome.integration.map(Into::into),
            wrapped_line: outcome.wrapped_line,
            only_in_the_limit: outcome.only_in_the_limit,
            lapse: outcome.lapse.map(Into::into),
            lifetime: outcome.lifetime.map(Into::into),
            limit_extremes: all_into(outcome.limit_extremes),
            denominators: outcome.denominators,
            limit_denominators: outcome.limit_denominators,
            bounds: all_into(outcome.bounds),
            limit_bounds: all_into(outcome.limit_bounds),
            readings: outcome.readings.map(Into::into),
        }
    }
}

impl TryFrom<v1::Outcome> for Outcome {
    type Error = Malformed;

    fn try_from(wire: v1::Outcome) -> Result<Self, Malformed> {
        let standard_verdict = required(wire.standard_verdict, "standard_verdict")?;
        let mut outcome = Self::new(required(wire.verdict, "verdict")?.into(), standard_verdict.into());
        outcome.safe_delta = wire.safe_delta.map(TryInto::try_into).transpose()?;
        outcome.needs_closed_bounds = wire.needs_closed_bounds;
        outcome.extremes = all_into(wire.extremes);
        outcome.trace = wire.trace.map(Into::into);
        outcome.is_trace_too_long = wire.is_trace_too_long;
        outcome.is_trace_optimal = wire.is_trace_optimal;
        outcome.margin = wire.margin.map(TryInto::try_into).transpose()?;
        outcome.integration = wire.integration.map(Into::into);
        outcome.wrapped_line = wire.wrapped_line;
        outcome.only_in_the_limit = wire.only_in_the_limit;
        outcome.lapse = wire.lapse.map(Into::into);
        outcome.lifetime = wire.lifetime.map(TryInto::try_into).transpose()?;
        outcome.limit_extremes = all_into(wire.limit_extremes);
        outcome.denominators = wire.denominators;
        outcome.limit_denominators = wire.limit_denominators;
        outcome.bounds = all_into(wire.bounds);
        outcome.limit_bounds = all_into(wire.limit_bounds);
        outcome.readings = wire.readings.map(Into::into);
        let statistics = &mut outcome.statistics;
        statistics.discrete_states = wire.discrete_states;
        statistics.stored_states = wire.stored_states;
        statistics.generated_states = wire.generated_states;
        statistics.stable_zones = wire.stable_zones;
        statistics.reductions = reductions_named(&wire.reductions);
        statistics.shared_with = wire.shared_with.map(|position| position as usize);
        statistics.elapsed = duration(wire.seconds)?;
        statistics.hosts = all_into(wire.workers);
        Ok(outcome)
    }
}

pub(super) fn reduction_names(reductions: &BTreeSet<Reduction>) -> Vec<String> {
    reductions.iter().map(|reduction| reduction.name().to_owned()).collect()
}

pub(super) fn reductions_named(names: &[String]) -> BTreeSet<Reduction> {
    Reduction::ALL
        .iter()
        .copied()
        .filter(|reduction| names.iter().any(|name| name == reduction.name()))
        .collect()
}
