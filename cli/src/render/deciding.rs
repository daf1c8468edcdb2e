//! The locations and values at the end of a trace that decide its query.

use std::collections::BTreeSet;

use driftzone_engine::{Ending, Snapshot};
use driftzone_model::{Condition, Guard, Machine, Predicate, Property, Query};

use super::changes::{active, clocks_in, evaluate, place};
use super::story::{FEW, Story};

struct Deciding<'a> {
    story: &'a Story<'a>,
    end: &'a Snapshot,
    machine: Machine<'a>,
    cells: BTreeSet<usize>,
    clocks: BTreeSet<usize>,
}

/// Such as `Gate.down`, `n = 2` and `x = 1.5`.
pub fn values(story: &Story, query: &Query) -> Vec<String> {
    let (network, end) = (story.network, &story.snapshots[story.snapshots.len() - 1]);
    let (machine, (cells, clocks)) = (Machine::new(&network.memory), Default::default());
    let mut found = Deciding { story, end, machine, cells, clocks };
    match (&query.spread, &query.property) {
        (Some(spread), _) => found.explain(&spread.condition, true),
        (_, Property::Possibly { goal } | Property::Invariantly { violation: goal }) => {
            found.explain(goal, true)
        }
        (
            _,
            Property::PotentiallyAlways { violation: avoided }
            | Property::Eventually { goal: avoided }
            | Property::LeadsTo { goal: avoided, .. },
        ) => found.explain(avoided, false),
        _ => {}
    }
    let measured = query.spread.as_ref().and_then(|spread| {
        let amount = spread.amounts.first()?;
        let offset = i64::from(found.machine.value(&amount.offset, &end.state).ok()?);
        let difference = end.clocks[amount.left.index()] - end.clocks[amount.right.index()];
        let ticks = offset.checked_mul(story.trace.scale.unit)?.checked_add(difference)?;
        Some(format!("{} = {}", amount.text, story.number(ticks)))
    });
    let cell = |&cell: &usize| match network.processes.iter().find(|process| process.cell == cell) {
        Some(process) => place(process, &end.state),
        None => format!("{} = {}", network.memory.state[cell].name, end.state[cell]),
    };
    let clock = |&clock: &usize| format!("{} = {}", network.clocks[clock], story.number(end.clocks[clock]));
    let mut values = [first_few(&found.cells, cell), first_few(&found.clocks, clock)].concat();
    values.extend(measured.filter(|measured| !values.contains(measured)));
    values
}

impl Deciding<'_> {
    /// Notes what gives `predicate` this `truth`.
    fn explain(&mut self, predicate: &Predicate, truth: bool) {
        match predicate {
            Predicate::Data(condition) => self.explain_data(condition),
            Predicate::Clock(constraint) => {
                self.clocks.extend(clocks_in(self.story.network, [constraint], &self.end.state));
            }
            Predicate::Deadlock(wanted) if *wanted == truth => self.explain_deadlock(),
            Predicate::Deadlock(_) => {}
            Predicate::All(parts) | Predicate::Any(parts) => {
                let is_one_enough = matches!(predicate, Predicate::Any(_)) == truth;
                let truths: Vec<_> = parts.iter().map(|part| self.truth(part)).collect();
                let enough = truths.iter().position(|&found| is_one_enough && found == Some(truth));
                for (index, part) in parts.iter().enumerate() {
                    if enough.map_or(!is_one_enough || truths[index].is_none(), |enough| enough == index) {
                        self.explain(part, truth);
                    }
                }
            }
        }
    }

    /// What `condition` reads. Where that is much, as with a quantifier or a call, only the changes that it depends on.
    fn explain_data(&mut self, condition: &Condition) {
        let (memory, start) = (&self.story.network.memory, &self.story.snapshots[0].state);
        let reads = Guard { data: condition.clone(), clocks: Vec::new() }.reads(memory);
        let mut cells: BTreeSet<_> = reads.into_iter().flatten().collect();
        if cells.len() > FEW / 2 {
            let mut state = self.end.state.clone();
            let truth = self.machine.holds(condition, &state).ok();
            cells.retain(|&cell| {
                let value = std::mem::replace(&mut state[cell], start[cell]);
                let matters = value != start[cell] && self.machine.holds(condition, &state).ok() != truth;
                state[cell] = if matters { value } else { start[cell] };
                matters
            });
        }
        self.cells.extend(cells.into_iter().filter(|&cell| !memory.state[cell].name.is_empty()));
    }

    /// Where the processes that took part are stuck, and the clocks that keep them there.
    fn explain_deadlock(&mut self) {
        let (network, state) = (self.story.network, &self.end.state);
        let are_few = network.processes.len() <= FEW;
        for process in if are_few { network.processes.iter().collect() } else { active(self.story) } {
            let location = process.location(state);
            let guards = location.edges.iter().flat_map(|&edge| &network.edge(edge).guard.clocks);
            self.cells.insert(process.cell);
            self.clocks.extend(clocks_in(network, guards.chain(&location.invariant.clocks), state));
        }
    }

    /// `None` where the snapshot does not tell. Imprecise clocks may meet a bound of the query only in the limit.
    fn truth(&mut self, predicate: &Predicate) -> Option<bool> {
        let (trace, Snapshot { state, clocks, .. }) = (self.story.trace, self.end);
        match predicate {
            Predicate::Data(condition) => self.machine.holds(condition, state).ok(),
            Predicate::Deadlock(wanted) => (trace.ending == Ending::Deadlock).then_some(*wanted),
            Predicate::Clock(constraint) => {
                let ([left, right], bound) = evaluate(&mut self.machine, constraint, state)?;
                let room = i128::from(bound) * i128::from(trace.scale.unit)
                    - i128::from(clocks[left] - clocks[right]);
                let is_exact = trace.scale.slack == 0 && self.story.readings.is_none();
                Some(room >= constraint.is_strict.into()).filter(|&holds| holds || is_exact)
            }
            Predicate::All(parts) | Predicate::Any(parts) => {
                let settling = matches!(predicate, Predicate::Any(_));
                let truths: Vec<_> = parts.iter().map(|part| self.truth(part)).collect();
                let otherwise = (!truths.contains(&None)).then_some(!settling);
                if truths.contains(&Some(settling)) { Some(settling) } else { otherwise }
            }
        }
    }
}

fn first_few(items: &BTreeSet<usize>, show: impl Fn(&usize) -> String) -> Vec<String> {
    let more = (items.len() > FEW).then(|| format!("and {} more", items.len() - FEW));
    items.iter().take(FEW).map(show).chain(more).collect()
}
