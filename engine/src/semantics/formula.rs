//! Sets of clock valuations as formulas: what is left of a condition once the discrete state is known.

use driftzone_dbm::Bound;
use driftzone_model::{ClockId, Fault, Reset};

use super::error::RunError;
use super::stay::Stay;

/// The most convex parts that a set is broken into.
const MOST_PARTS: usize = 1 << 16;

/// An evaluated clock constraint, in the model's own units: `left − right < value`, or `≤`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Atom {
    pub left: ClockId,
    pub right: ClockId,
    pub is_strict: bool,
    pub value: i64,
}

impl Atom {
    pub fn negated(&self) -> Self {
        Self { left: self.right, right: self.left, is_strict: !self.is_strict, value: -self.value }
    }

    pub fn closed(&self) -> Self {
        Self { is_strict: false, ..*self }
    }

    /// As it is written.
    pub fn bound(&self) -> Bound {
        if self.is_strict { Bound::below(self.value) } else { Bound::at_most(self.value) }
    }

    /// What must hold before `resets` for it to hold after them.
    pub fn before(&self, resets: &[Reset]) -> Self {
        resets.iter().rfold(*self, |atom, reset| {
            let origin =
                |clock| if clock == reset.clock { (reset.from, i64::from(reset.value)) } else { (clock, 0) };
            let ((left, more), (right, less)) = (origin(atom.left), origin(atom.right));
            Self { left, right, value: atom.value - more + less, ..atom }
        })
    }

    pub fn is_difference(&self) -> bool {
        !self.is_upper() && !self.is_lower()
    }

    pub fn is_upper(&self) -> bool {
        self.right == ClockId::ZERO
    }

    pub fn is_lower(&self) -> bool {
        self.left == ClockId::ZERO
    }

    /// Whether it holds where its two clocks are equal.
    pub fn admits_zero(&self) -> bool {
        self.value > 0 || self.value == 0 && !self.is_strict
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ClockFormula {
    Constant(bool),
    Atom(Atom),
    All(Vec<ClockFormula>),
    Any(Vec<ClockFormula>),
}

impl From<Atom> for ClockFormula {
    /// A constant if the atom holds always or never.
    fn from(atom: Atom) -> Self {
        match atom.admits_zero() {
            holds if atom.left == atom.right => Self::Constant(holds),
            true if atom.is_lower() => Self::Constant(true),
            false if atom.is_upper() => Self::Constant(false),
            _ => Self::Atom(atom),
        }
    }
}

impl ClockFormula {
    /// The conjunction of `parts` if `all` is set, else their disjunction. It takes no more than it needs.
    pub fn junction(all: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut open = Vec::new();
        for part in parts {
            match part {
                Self::Constant(value) if value == all => {}
                Self::Constant(_) => return part,
                _ => open.push(part),
            }
        }
        match open.len() {
            0 => Self::Constant(all),
            1 => open.remove(0),
            _ if all => Self::All(open),
            _ => Self::Any(open),
        }
    }

    pub fn conjunction(atoms: impl IntoIterator<Item = Atom>) -> Self {
        Self::junction(true, atoms.into_iter().map(Self::from))
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(!value),
            Self::Atom(atom) => Self::Atom(atom.negated()),
            Self::All(parts) => Self::Any(parts.iter().map(Self::negated).collect()),
            Self::Any(parts) => Self::All(parts.iter().map(Self::negated).collect()),
        }
    }

    pub fn atoms(&self) -> Vec<Atom> {
        match self {
            Self::Constant(_) => Vec::new(),
            Self::Atom(atom) => vec![*atom],
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::atoms).collect(),
        }
    }

    /// With each atom replaced.
    pub fn mapped(&self, replace: &impl Fn(Atom) -> Self) -> Self {
        match self {
            Self::Constant(_) => self.clone(),
            Self::Atom(atom) => replace(*atom),
            Self::All(parts) => Self::junction(true, parts.iter().map(|part| part.mapped(replace))),
            Self::Any(parts) => Self::junction(false, parts.iter().map(|part| part.mapped(replace))),
        }
    }

    /// Its truth, given that of each atom.
    pub fn holds(&self, atom_holds: &impl Fn(&Atom) -> bool) -> bool {
        match self {
            Self::Constant(value) => *value,
            Self::Atom(atom) => atom_holds(atom),
            Self::All(parts) => parts.iter().all(|part| part.holds(atom_holds)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(atom_holds)),
        }
    }

    /// A conjunction that implies it, and that `holds` if it does.
    pub fn convex_part(&self, holds: &impl Fn(&Atom) -> bool) -> Vec<Atom> {
        match self {
            Self::All(parts) => parts.iter().flat_map(|part| part.convex_part(holds)).collect(),
            Self::Any(parts) => {
                let part = parts.iter().find(|part| part.holds(holds)).or(parts.first());
                part.map_or_else(Vec::new, |part| part.convex_part(holds))
            }
            _ => self.atoms(),
        }
    }

    /// Its disjunctive normal form.
    pub fn convex_parts(&self) -> Result<Vec<Convex>, RunError> {
        match self {
            Self::Constant(value) => Ok(vec![Convex(Vec::new()); usize::from(*value)]),
            Self::Atom(atom) => Ok(vec![Convex(vec![*atom])]),
            Self::Any(parts) => {
                Ok(parts.iter().map(Self::convex_parts).collect::<Result<Vec<_>, _>>()?.concat())
            }
            Self::All(parts) => parts.iter().try_fold(vec![Convex(Vec::new())], |so_far, part| {
                let options = part.convex_parts()?;
                if so_far.len() * options.len() > MOST_PARTS {
                    return Err(RunError::in_query(&Fault::new(format!(
                        "a set of clock values has over {MOST_PARTS} convex parts"
                    ))));
                }
                Ok(so_far
                    .iter()
                    .flat_map(|a| options.iter().map(|b| Convex([&a.0[..], &b.0].concat())))
                    .collect())
            }),
        }
    }
}

/// A conjunction of atoms. Time moves along a line, so eliminating the delay (after Fourier and
/// Motzkin) only pairs each bound that waiting breaks with each that it fulfils. Such a pair is an atom again, unless
/// one of the two subtracts a stopwatch.
#[derive(Clone, Debug)]
pub struct Convex(pub Vec<Atom>);

impl Convex {
    /// The valuations of a `stay` from which waiting can lead into the set.
    pub fn ahead(&self, stay: &Stay) -> ClockFormula {
        if !stay.can_delay {
            return ClockFormula::conjunction(self.0.iter().copied());
        }
        let kept = self.0.iter().filter(|atom| stay.trend(atom) >= 0).copied();
        ClockFormula::conjunction(kept.chain(self.pairs(self.0.iter().chain(&stay.invariant), stay)))
    }

    /// The valuations that lie in the set, or later in a `stay` than some point of it.
    pub fn behind(&self, stay: &Stay) -> ClockFormula {
        let kept = self.0.iter().filter(|atom| stay.trend(atom) <= 0).copied();
        ClockFormula::conjunction(kept.chain(self.pairs(self.0.iter(), stay)))
    }

    fn pairs<'a>(
        &'a self,
        atoms: impl Iterator<Item = &'a Atom>,
        stay: &'a Stay,
    ) -> impl Iterator<Item = Atom> {
        atoms.filter(|atom| stay.trend(atom) > 0).flat_map(|upper| {
            self.0.iter().filter(|atom| stay.trend(atom) < 0).map(|lower| Atom {
                left: upper.left,
                right: lower.right,
                is_strict: upper.is_strict || lower.is_strict,
                value: upper.value + lower.value,
            })
        })
    }
}
