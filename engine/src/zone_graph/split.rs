//! Zones under conditions that are not convex. The result is a union of pieces, each of which
//! remembers the constraints that cut it out, so that a trace can keep to it.

use driftzone_alarm::checkpoint;
use driftzone_dbm::{Constraint, Entry, Zone};

use crate::semantics::{Atom, ClockFormula, Convex, Stay};

/// Puts an atom in a zone's terms.
pub type Translate<'a> = &'a dyn Fn(&Atom) -> Constraint;

#[derive(Clone)]
pub struct Piece<E: Entry> {
    pub zone: Zone<E>,
    pub cuts: Vec<Constraint>,
}

impl<E: Entry> Piece<E> {
    pub fn whole(zone: Zone<E>) -> Self {
        Self { zone, cuts: Vec::new() }
    }

    fn cut(mut self, constraint: Constraint) -> Option<Self> {
        checkpoint();
        self.cuts.push(constraint);
        self.zone.constrain(constraint).then_some(self)
    }

    /// The parts of it that satisfy `formula`.
    pub fn split(self, formula: &ClockFormula, translate: Translate) -> Vec<Self> {
        match formula {
            ClockFormula::Constant(value) => value.then_some(self).into_iter().collect(),
            ClockFormula::Atom(atom) => self.cut(translate(atom)).into_iter().collect(),
            ClockFormula::All(parts) => parts.iter().fold(vec![self], |pieces, part| {
                pieces.into_iter().flat_map(|piece| piece.split(part, translate)).collect()
            }),
            ClockFormula::Any(parts) => self.split_among(parts, translate),
        }
    }

    /// What an atom has taken, the later parts are not offered, which keeps the pieces few.
    fn split_among(self, parts: &[ClockFormula], translate: Translate) -> Vec<Self> {
        let atom = |part: &ClockFormula| {
            if let ClockFormula::Atom(atom) = part { Some(translate(atom)) } else { None }
        };
        if let Some(implied) = parts.iter().filter_map(atom).find(|&constraint| self.zone.implies(constraint))
        {
            return self.cut(implied).into_iter().collect();
        }
        let (mut pieces, mut rest) = (Vec::new(), Some(self));
        for part in parts {
            let Some(piece) = rest.take() else { break };
            rest = match atom(part) {
                Some(constraint) if !piece.zone.admits(constraint) => Some(piece),
                Some(constraint) => {
                    pieces.extend(piece.clone().cut(constraint));
                    piece.cut(constraint.negated())
                }
                None => {
                    pieces.extend(piece.clone().split(part, translate));
                    Some(piece)
                }
            };
        }
        pieces
    }
}

/// Whether some valuation of `zone` satisfies `formula`.
#[inline]
pub fn meets<E: Entry>(zone: &Zone<E>, formula: &ClockFormula, translate: Translate) -> bool {
    match formula {
        ClockFormula::Constant(value) => *value,
        _ => !Piece::whole(zone.clone()).split(formula, translate).is_empty(),
    }
}

/// Lets time pass from `entered` as `stay` allows, but never into or through the sets to `avoid`.
/// Each piece comes with the cuts that hold on entry; its own hold after the delay.
///
/// A delay meets a convex set exactly if the set lies ahead of its start and behind its end.
pub fn wait_avoiding<E: Entry>(
    entered: Zone<E>,
    stay: &Stay,
    avoid: &[Convex],
    translate: Translate,
) -> Vec<(Vec<Constraint>, Piece<E>)> {
    let invariant = ClockFormula::All(stay.invariant.iter().copied().map(ClockFormula::Atom).collect());
    let starts = Piece::whole(entered).split(&invariant, translate);
    let mut starts: Vec<_> = starts.into_iter().map(|start| (start, vec![invariant.clone()])).collect();
    for set in avoid {
        let (ahead, not_behind) = (set.ahead(stay), set.behind(stay).negated());
        let clear = ahead.negated();
        let divide = |(start, limits): (Piece<E>, Vec<ClockFormula>)| {
            let stopped = [&limits[..], std::slice::from_ref(&not_behind)].concat();
            let threatened =
                start.clone().split(&ahead, translate).into_iter().map(move |piece| (piece, stopped.clone()));
            threatened
                .chain(start.split(&clear, translate).into_iter().map(move |piece| (piece, limits.clone())))
        };
        starts = starts.into_iter().flat_map(divide).collect();
    }
    let wait = |(Piece { mut zone, cuts }, limits): (Piece<E>, Vec<ClockFormula>)| {
        if stay.can_delay {
            let row =
                |&clock| translate(&Atom { left: clock, right: clock, is_strict: false, value: 0 }).left;
            let stopped: Vec<_> = stay.stopped.iter().map(row).collect();
            zone.up_only(|row| !stopped.contains(&row));
        }
        Piece::whole(zone)
            .split(&ClockFormula::All(limits), translate)
            .into_iter()
            .map(move |piece| (cuts.clone(), piece))
    };
    starts.into_iter().flat_map(wait).collect()
}
