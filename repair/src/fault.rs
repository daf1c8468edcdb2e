//! From a witness to the bounds that are written in the model, and how far they must go.
//!
//! The culprits of a witness form a cycle of b bounds, which is just possible when each is loosened by the witness's δ.
//! To make it impossible up to a larger δ′, they must be tightened by b·(δ′ − δ) in all.

use driftzone_engine::{Culprit, Delta, Place};
use driftzone_model::{Bound, ClockId, Network, Relation};

use crate::demand::Shortfall;
use crate::knobs::{Knob, Knobs};

/// A query that falls short in some model.
#[derive(Clone, Debug)]
pub struct Fault {
    /// Its position among the queries.
    pub query: usize,
    /// About its margin.
    pub reached: Delta,
    pub uses: Vec<Use>,
    /// By how much those must be tightened in all.
    need: f64,
    adds_up: bool,
}

/// A culprit.
#[derive(Clone, Debug)]
pub struct Use {
    /// Such as `P.x`.
    pub clock: String,
    /// The bounds that it may be: mostly one.
    pub bounds: Vec<usize>,
    pub times: u32,
    /// The witness gets less slack if they fall. Otherwise they must rise.
    is_upper: bool,
}

impl Fault {
    /// `network` and `bounds` are those of the model in which the `query` has this `shortfall`.
    pub fn new(query: usize, shortfall: &Shortfall, network: &Network, bounds: &[Bound]) -> Self {
        let [reached, wanted] =
            shortfall.span.map(|delta| f64::from(*delta.numer()) / f64::from(*delta.denom()));
        let count: f64 = shortfall.culprits.iter().map(|culprit| f64::from(culprit.uses)).sum();
        let uses =
            shortfall.culprits.iter().filter_map(|culprit| Use::of(culprit, network, bounds)).collect();
        Self {
            query,
            reached: shortfall.span[0],
            uses,
            need: count * (wanted - reached),
            adds_up: shortfall.adds_up,
        }
    }

    /// The amounts by which turning the `knob` may rule the witness out.
    pub fn turns(&self, knobs: &Knobs, knob: &Knob) -> Vec<i64> {
        const ROUNDING: f64 = 1e-9;
        let gain = |used: &Use| {
            let slope = used.bounds.iter().map(|&bound| knobs.slope(knob, bound)).find(|slope| *slope != 0.0);
            slope.unwrap_or(0.0) * f64::from(used.times) * if used.is_upper { -1.0 } else { 1.0 }
        };
        // Without a margin there is no amount, and no direction: a deadlock may need an invariant to end later.
        if self.need == 0.0 {
            return if self.uses.iter().any(|used| gain(used) != 0.0) { vec![1, -1] } else { Vec::new() };
        }
        let gain: f64 = self.uses.iter().map(gain).sum();
        let amount = (self.need / gain.abs() - ROUNDING).ceil().clamp(1.0, i32::MAX.into());
        Vec::from_iter((gain.abs() > ROUNDING).then(|| amount.copysign(gain) as i64))
    }

    /// Those on the cycle along which the error adds up, if it does.
    pub fn recurring(&self) -> impl Iterator<Item = &Use> {
        self.uses.iter().filter(|used| self.adds_up && used.times > 1)
    }
}

impl Use {
    /// `None` for a bound of the query.
    fn of(culprit: &Culprit, network: &Network, bounds: &[Bound]) -> Option<Self> {
        let mut words = culprit.bound.rsplitn(3, ' ');
        let (value, is_upper, clocks) =
            (words.next()?.parse::<i64>().ok()?, words.next()?.starts_with('<'), words.next()?);
        let (clock, subtracted) = clocks.split_once(" - ").unwrap_or((clocks, &network.clocks[0]));
        let places = culprit.places(network);
        let is_at = |Bound { site, .. }: &Bound, place: &Place| match *place {
            Place::Invariant(process, location) => {
                (site.process, site.location.index(), site.edge) == (process, location, None)
            }
            Place::Guard(edge) | Place::Failure(edge) => {
                let edge = network.edge(edge);
                site.process == edge.process
                    && edge.origins.iter().any(|origin| site.edge == Some(origin.edge))
            }
            _ => false,
        };
        let reading = |names: [&str; 2], value: i64, is_upper: bool| {
            let is_named = |(clock, name): (&Option<ClockId>, &str)| {
                clock.map_or(name != network.clocks[0], |clock| network.clocks[clock.index()] == name)
            };
            let is_meant = |bound: &Bound| {
                places.iter().any(|place| is_at(bound, place))
                    && bound.clocks.iter().zip(names).all(is_named)
                    && (bound.value == value || !bound.is_constant)
            };
            let mut meant: Vec<_> = (0..bounds.len()).filter(|&bound| is_meant(&bounds[bound])).collect();
            // One that points the other way can only be meant if something negates it.
            let opposite = if is_upper { Relation::AtLeast } else { Relation::AtMost };
            if meant.iter().any(|&bound| bounds[bound].relation != opposite) {
                meant.retain(|&bound| bounds[bound].relation != opposite);
            }
            // It is the failure of such a guard that takes the slack.
            let is_upper = is_upper != matches!(places.first(), Some(Place::Failure(_)));
            (!meant.is_empty()).then(|| Self {
                clock: clock.to_owned(),
                bounds: meant,
                times: culprit.uses,
                is_upper,
            })
        };
        reading([clock, subtracted], value, is_upper)
            .or_else(|| reading([subtracted, clock], -value, !is_upper))
    }
}
