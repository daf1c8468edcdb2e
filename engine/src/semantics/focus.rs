//! How closely one search looks at the clocks.
//!
//! Under any focus a search has all the runs of the model, or others that stand in for them, so one that finds nothing
//! is a proof. A sharper one has fewer runs besides.

use std::sync::Arc;

use driftzone_model::{ClockId, Interval, Network, Predicate, Variable};

use super::problem::{Problem, clocks_in};
use super::recall::Recall;
use super::symmetry::Orbits;

/// What a search heeds and what it lets go. The default is the plain zone graph.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Focus {
    /// What its steps are.
    pub detail: Detail,
    /// Clocks that are left out of the zones. They may read anything, but only one thing at a time.
    pub ignored: Vec<ClockId>,
    /// Which zones of a discrete state become one.
    pub join: Join,
    /// L and U stay apart, although the query asks where a run can end.
    pub is_one_sided: bool,
    /// Under drift: readings that meet the goal are enough, even where the limit does not.
    pub counts_grazes: bool,
    /// Under drift: beyond this value, nothing is known of a clock's difference from another.
    pub far: u32,
    /// States are left out for which others stand in: by symmetry, by partial order, and by passing through.
    pub reduces: bool,
    /// But not by partial order, which heeds no goal of a rider.
    pub keeps_orders: bool,
}

/// What the steps of a search are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Detail {
    /// The network's transitions.
    #[default]
    Transitions,
    /// One for each convex part of what a transition asks of the clocks.
    Parts,
    /// Only such parts as drifting clocks can read at one moment.
    Cells,
    /// Only such as they can read, given what they have read before.
    Readings,
    /// The network's transitions, and one of the search's own that opens a window.
    Windows,
}

impl Detail {
    pub(crate) fn has_branches(self) -> bool {
        !matches!(self, Self::Transitions | Self::Windows)
    }
}

/// Which zones of a discrete state are replaced by their convex hull.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Join {
    /// None.
    #[default]
    Never,
    /// Those that differ only in their slack.
    Alike,
    /// All. A bound that keeps growing is dropped.
    Always,
}

impl Problem {
    /// How a search is to look at it.
    pub fn focus(&self) -> &Focus {
        &self.focus
    }

    /// The same problem under another `focus`. Only clocks that can be ignored are.
    pub fn focused(&self, mut focus: Focus) -> Self {
        let ignorable = self.ignorable_clocks();
        focus.ignored = ignorable.into_iter().filter(|clock| focus.ignored.contains(clock)).collect();
        if self.has_differences() && focus.far == 0 {
            // Their classes must be kept apart.
            focus.join = Join::Never;
        }
        focus.is_one_sided &= self.can_be_one_sided();
        focus.reduces &= self.can_be_reduced();
        let mut problem = Self { focus, ..self.clone() };
        if problem.focus.detail != self.focus.detail {
            let mut network = Network::clone(&self.network);
            network.memory.state.truncate(self.own_cells());
            let recalls = matches!(problem.focus.detail, Detail::Cells | Detail::Readings);
            problem.recall = recalls.then(|| Arc::new(Recall::install(&problem, &mut network)));
            problem.window_cell = (problem.focus.detail == Detail::Windows).then_some(self.own_cells());
            let window = Variable {
                name: String::new(),
                range: Interval { low: 0, high: 1 },
                initial: (!self.has_trigger).into(),
            };
            network.memory.state.extend(problem.window_cell.map(|_| window));
            problem.network = Arc::new(network);
        }
        problem.orbits =
            problem.focus.reduces.then(|| Orbits::new(&problem, self.symmetry())).flatten().map(Arc::new);
        problem
    }

    /// Whether a clock's L and U are made the same, as it takes for a zone to tell where a guard fails. A one-sided
    /// search can do without: no step of its runs depends on a failure, and at their ends it assumes the worst.
    pub(crate) fn has_even_bounds(&self) -> bool {
        self.is_two_sided() && !self.focus.is_one_sided
    }

    pub(crate) fn can_be_one_sided(&self) -> bool {
        let in_window = |avoid: &Arc<Predicate>| !avoid.mentions_deadlock() && !self.goal.mentions_deadlock();
        let asks_only_for_ends = self.avoid.as_ref().map_or_else(|| self.seeks_only_deadlock(), in_window);
        let is_plain = !self.has_timed_conditions() && !self.has_differences() && self.obligations.is_none();
        asks_only_for_ends && is_plain
    }

    /// With convex steps, for loosened guards.
    pub(crate) fn in_parts(&self) -> Self {
        let detail = if self.has_timed_conditions() { Detail::Parts } else { Detail::Transitions };
        self.focused(Focus { detail, ..Focus::default() })
    }

    /// With the window in its discrete states.
    pub(crate) fn with_windows(&self) -> Self {
        self.focused(Focus { detail: Detail::Windows, ..self.focus.clone() })
    }

    /// The same steps, with every clock.
    pub(crate) fn with_all_clocks(&self) -> Self {
        Self { focus: Focus { ignored: Vec::new(), ..self.focus.clone() }, ..self.clone() }
    }

    /// How many cells of a state are the model's. The rest remember readings, or a window.
    pub(crate) fn own_cells(&self) -> usize {
        let first = self.recall.as_ref().map(|recall| recall.first_cell).or(self.window_cell);
        first.unwrap_or(self.network.memory.state.len())
    }

    /// Those that are not measured, subtracted or copied.
    pub(crate) fn ignorable_clocks(&self) -> Vec<ClockId> {
        let (network, mut is_needed) = (&*self.network, vec![false; self.network.clocks.len()]);
        let subtracted = self.subtracted_clocks();
        let copied = network.copies.iter().flat_map(|&(to, from)| [to, from]);
        (subtracted
            .chain(copied.flat_map(|numbers| clocks_in(network, numbers)))
            .chain(self.measured_clocks()))
        .for_each(|clock| is_needed[clock.index()] = true);
        (1..is_needed.len() as u32).map(ClockId).filter(|clock| !is_needed[clock.index()]).collect()
    }
}
