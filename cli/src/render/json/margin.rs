//! Margins and parametric zones, for scripts.

use driftzone_engine::{Culprit, Delta, Extent, Outcome, ParametricZone, Verdict};
use driftzone_model::Network;
use num_rational::Ratio;
use serde::Serialize;

use crate::render::parametric;

#[derive(Serialize)]
pub struct Margin<'a> {
    /// A word in place of a number is never mistaken for `null`, which says that 0 is unsafe.
    margin: Option<String>,
    safe_at_margin: Option<bool>,
    needs_closed_bounds: bool,
    is_exact: bool,
    at_least: Option<String>,
    at_most: Option<String>,
    drift_ppm: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    platform: Option<Platform>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<Witness<'a>>,
}

#[derive(Serialize)]
struct Platform {
    needs: String,
    fits: Option<bool>,
}

#[derive(Serialize)]
struct Witness<'a> {
    delta: String,
    bounds: Vec<Bound<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
}

#[derive(Serialize)]
pub struct Bound<'a> {
    bound: &'a str,
    place: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u32>,
    uses: u32,
}

#[derive(Serialize)]
pub struct Zone {
    state: String,
    from: String,
    includes_from: bool,
    to: String,
    includes_to: bool,
    constraints: Vec<String>,
}

impl<'a> Margin<'a> {
    pub fn new(outcome: &'a Outcome, need: Option<Ratio<u128>>) -> Self {
        let (found, word) = (outcome.margin.as_ref(), |word: &str| Some(word.to_owned()));
        let (extent, text) =
            (found.map(|margin| margin.extent), |delta: Option<Delta>| delta.map(|delta| delta.to_string()));
        let margin = match (extent, &outcome.verdict) {
            (Some(Extent::Nothing), _) => None,
            (Some(Extent::UpTo { margin, .. }), _) => text(Some(margin)),
            (Some(Extent::Everything), _) => word("inf"),
            (_, Verdict::Unknown(_)) => word("unknown"),
            (Some(Extent::Between { .. }), _) => word("interval"),
            (None, _) => word("unsupported"),
        };
        let is_exact = !matches!(extent, None | Some(Extent::Between { .. }));
        let (at_least, at_most) = match extent {
            Some(Extent::Between { at_least, at_most }) => (text(at_least), text(at_most)),
            _ => (margin.clone().filter(|_| is_exact), margin.clone().filter(|_| is_exact)),
        };
        Self {
            margin,
            safe_at_margin: if let Some(Extent::UpTo { is_safe, .. }) = extent {
                Some(is_safe)
            } else {
                None
            },
            needs_closed_bounds: outcome.needs_closed_bounds,
            is_exact,
            at_least,
            at_most,
            drift_ppm: found.and_then(driftzone_engine::Margin::drift).map(|drift| drift * 1e6),
            platform: need.map(|need| Platform {
                needs: need.to_string(),
                fits: found.and_then(|margin| margin.exceeds(need)),
            }),
            witness: found.and_then(Witness::new),
        }
    }
}

impl<'a> Witness<'a> {
    fn new(margin: &'a driftzone_engine::Margin) -> Option<Self> {
        Some(Self {
            delta: margin.witness_delta?.to_string(),
            bounds: margin.culprits.iter().map(Bound::new).collect(),
            error: margin.fault.as_deref(),
        })
    }
}

pub fn zones(network: &Network, zones: &[ParametricZone]) -> Vec<Zone> {
    let zone = |zone: &ParametricZone| Zone {
        state: parametric::state(network, &zone.state),
        from: zone.from.0.to_string(),
        includes_from: zone.from.1,
        to: zone.to.map_or("inf".to_owned(), |(to, _)| to.to_string()),
        includes_to: zone.to.is_some_and(|(_, is_included)| is_included),
        constraints: parametric::constraints(network, zone),
    };
    zones.iter().map(zone).collect()
}

impl<'a> Bound<'a> {
    pub fn new(Culprit { bound, place, line, uses }: &'a Culprit) -> Self {
        Self { bound, place, line: (*line > 0).then_some(*line), uses: *uses }
    }
}
