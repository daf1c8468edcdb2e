//! Checked queries.

use crate::code::{Condition, Operand};
use crate::footprint::Footprint;
use crate::{ClockConstraint, ClockId, Diagnostic, Excerpt, Spread};

/// A question about a network.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Query {
    /// The text that it was read from.
    pub source: Excerpt,
    /// What it asks.
    pub property: Property,
    /// If it asks for values. No property says `bounds`, or measures more than integers and single clocks, so for such a
    /// query this alone counts.
    pub spread: Option<Spread>,
    /// Doubts about its text that did not stop the reading.
    pub warnings: Vec<Diagnostic>,
    /// Why its text cannot be read. The property is then [`Property::Unsupported`].
    pub fault: Option<Diagnostic>,
    pub(crate) footprint: Footprint,
}

impl Query {
    pub(crate) fn unreadable(source: Excerpt, fault: Diagnostic) -> Self {
        Self {
            source,
            property: Property::Unsupported(format!("the query cannot be read: {}", fault.message)),
            spread: None,
            warnings: Vec::new(),
            fault: Some(fault),
            footprint: Footprint::default(),
        }
    }

    /// Why driftzone does not check it, if so.
    pub fn unsupported(&self) -> Option<&str> {
        match (&self.property, &self.spread) {
            (Property::Unsupported(reason), None) => Some(reason),
            _ => None,
        }
    }

    /// `E<> goal`, as a step towards its own answer.
    pub fn asking_for(&self, goal: Predicate) -> Self {
        Self { property: Property::Possibly { goal }, spread: None, ..self.clone() }
    }

    /// The query on one line.
    pub fn text(&self) -> String {
        self.source.one_line()
    }
}

/// The query that asks TChecker's question: can a state with all these `labels` be reached?
pub fn labels_query(labels: &[String]) -> String {
    let parts: Vec<String> = labels.iter().map(|label| format!("label({:?})", label.trim())).collect();
    format!("E<> {}", parts.join(" && "))
}

/// The kinds of question.
#[derive(Clone, Debug)]
pub enum Property {
    /// `E<> goal`.
    Possibly {
        /// The states that satisfy the query if one is reachable.
        goal: Predicate,
    },
    /// `A[] not violation`.
    Invariantly {
        /// The states that refute the query if one is reachable.
        violation: Predicate,
    },
    /// `E[] not violation`.
    PotentiallyAlways {
        /// The states that some maximal run must avoid.
        violation: Predicate,
    },
    /// `A<> goal`.
    Eventually {
        /// The states that no maximal run may avoid.
        goal: Predicate,
    },
    /// `trigger --> goal`.
    LeadsTo {
        /// The states from which `A<> goal` must hold.
        trigger: Predicate,
        /// What must follow.
        goal: Predicate,
    },
    /// `sup{condition}: measures`, or `inf`.
    Extremes {
        /// `sup` rather than `inf`.
        is_supremum: bool,
        /// The states that count.
        condition: Predicate,
        /// What to measure in them.
        measures: Vec<Measure>,
    },
    /// Something else, and why it is not checked; unless it has a [`Query::spread`], and is checked as that.
    Unsupported(String),
}

/// One expression of a `sup` or an `inf` query.
#[derive(Clone, Debug)]
pub struct Measure {
    /// As it was written.
    pub text: String,
    /// What it stands for.
    pub quantity: Quantity,
}

/// Something that has a value in each state.
#[derive(Clone, Debug)]
pub enum Quantity {
    /// A clock.
    Clock(ClockId),
    /// An integer expression.
    Integer(Operand),
}

/// A set of states, in negation normal form.
#[derive(Clone, Debug)]
pub enum Predicate {
    /// A condition on locations and variables.
    Data(Condition),
    /// A condition on clocks.
    Clock(ClockConstraint),
    /// `deadlock`, or if the flag is not set, its negation.
    Deadlock(bool),
    /// A conjunction.
    All(Vec<Predicate>),
    /// A disjunction.
    Any(Vec<Predicate>),
}

impl Predicate {
    /// The same, with each clock constraint `changed`. `None` if one of those is.
    pub(crate) fn with_constraints(
        &self,
        changed: &dyn Fn(&ClockConstraint) -> Option<ClockConstraint>,
    ) -> Option<Self> {
        let each =
            |parts: &[Self]| parts.iter().map(|part| part.with_constraints(changed)).collect::<Option<_>>();
        Some(match self {
            Self::Clock(constraint) => Self::Clock(changed(constraint)?),
            Self::All(parts) => Self::All(each(parts)?),
            Self::Any(parts) => Self::Any(each(parts)?),
            Self::Data(_) | Self::Deadlock(_) => self.clone(),
        })
    }

    /// Whether `deadlock` occurs in it.
    pub fn mentions_deadlock(&self) -> bool {
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().any(Self::mentions_deadlock),
            _ => matches!(self, Self::Deadlock(_)),
        }
    }

    /// Every clock constraint in it.
    pub fn clock_constraints(&self) -> Vec<&ClockConstraint> {
        match self {
            Self::Data(_) | Self::Deadlock(_) => Vec::new(),
            Self::Clock(constraint) => vec![constraint],
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::clock_constraints).collect(),
        }
    }
}
