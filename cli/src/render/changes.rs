//! What takes part in a trace, and what each of its steps looks at and changes.

use std::collections::BTreeSet;

use driftzone_model::{ClockConstraint, ClockId, Machine, Network, Process};

use super::story::{FEW, Story};

/// Where the processes that take part start, and how many others there are.
pub fn start(story: &Story) -> String {
    let (active, state) = (active(story), &story.snapshots[0].state);
    let places: Vec<_> = active.iter().map(|process| place(process, state)).collect();
    let start =
        if places.is_empty() { "start".to_owned() } else { format!("start in {}", places.join(", ")) };
    match story.network.processes.len() - active.len() {
        0 => start,
        _ if active.is_empty() => format!("{start}; no process moves"),
        1 => format!("{start}; 1 other stays where it is"),
        others => format!("{start}; {others} others stay where they are"),
    }
}

/// The first values of the variables that change later on, if those are few.
pub fn initial_values(story: &Story) -> String {
    let changes = story.snapshots.windows(2).flat_map(|pair| story.variables(Some(&pair[0]), &pair[1]));
    let changing: BTreeSet<_> = changes.map(|(name, _)| name).collect();
    let shown = (story.variables(None, &story.snapshots[0]))
        .filter(|(name, _)| changing.len() <= FEW && changing.contains(name));
    shown.map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

/// What the tests of the move at `index` see, and then what it sets: `x = 5; x := 0, n := 1`.
pub fn of_move(story: &Story, index: usize) -> String {
    let (network, before, now) = (story.network, &story.snapshots[index], &story.snapshots[index + 1]);
    let (seen, edges) = (after_delay(story, index), || now.edges.iter().map(|&edge| network.edge(edge)));
    let is_set = |clock: usize| {
        now.clocks[clock] != seen[clock]
            || edges().any(|edge| edge.sure_resets.contains(&ClockId(clock as u32)))
    };
    let mut tested = BTreeSet::new();
    for edge in edges() {
        let process = &network.processes[edge.process.index()];
        let [left, entered] =
            [before, now].map(|snapshot| &process.location(&snapshot.state).invariant.clocks);
        tested.extend(clocks_in(network, edge.guard.clocks.iter().chain(left), &before.state));
        tested.extend(clocks_in(network, entered, &now.state).into_iter().filter(|&clock| !is_set(clock)));
    }
    let tests = (story.clocks().filter(|(clock, _)| tested.contains(clock)))
        .map(|(clock, name)| format!("{name} = {}", story.number(seen[clock])));
    let resets = (story.clocks().filter(|&(clock, _)| is_set(clock)))
        .map(|(clock, name)| format!("{name} := {}", story.number(now.clocks[clock])));
    let updates = story.variables(Some(before), now).map(|(name, value)| format!("{name} := {value}"));
    let halves: [Vec<_>; 2] = [tests.collect(), resets.chain(updates).collect()];
    halves.iter().filter(|half| !half.is_empty()).map(|half| half.join(", ")).collect::<Vec<_>>().join("; ")
}

/// The processes that take an edge, in the order of the system line.
pub fn active<'a>(story: &Story<'a>) -> Vec<&'a Process> {
    let edges = story.snapshots.iter().flat_map(|snapshot| &snapshot.edges);
    let movers: BTreeSet<_> = edges.map(|&edge| story.network.edge(edge).process).collect();
    movers.into_iter().map(|process| &story.network.processes[process.index()]).collect()
}

/// As a query would write it: `Train.near`.
pub fn place(process: &Process, state: &[i32]) -> String {
    format!("{}.{}", process.name, process.location(state).name)
}

/// The clocks that `constraints` compare in the discrete `state`.
pub fn clocks_in<'a>(
    network: &Network,
    constraints: impl IntoIterator<Item = &'a ClockConstraint>,
    state: &[i32],
) -> Vec<usize> {
    let mut machine = Machine::new(&network.memory);
    let bounds = constraints.into_iter().filter_map(|constraint| evaluate(&mut machine, constraint, state));
    bounds.flat_map(|(clocks, _)| clocks).filter(|&clock| clock > 0).collect()
}

/// The two clocks and the bound of `constraint`, if it applies in `state`.
pub fn evaluate(
    machine: &mut Machine,
    constraint: &ClockConstraint,
    state: &[i32],
) -> Option<([usize; 2], i32)> {
    let ClockConstraint { when, left, right, bound, .. } = constraint;
    when.as_ref().is_none_or(|when| machine.holds(when, state).unwrap_or(false)).then_some(())?;
    let [left, right, bound] = [left, right, bound].map(|operand| machine.value(operand, state).ok());
    Some(([left? as usize, right? as usize], bound?))
}

/// What each clock reads just before the transition of the move at `index`.
pub fn after_delay(story: &Story, index: usize) -> Vec<i64> {
    let (network, before) = (story.network, &story.snapshots[index]);
    let mut machine = Machine::new(&network.memory);
    let rates = network.processes.iter().flat_map(|process| &process.location(&before.state).rates);
    let rates = rates.filter_map(|rate| evaluate(&mut machine, rate, &before.state));
    let stopped: BTreeSet<_> = rates.filter(|&(_, rate)| rate == 0).map(|([clock, _], _)| clock).collect();
    let reading = |clock: usize| match story.readings {
        _ if clock == 0 || stopped.contains(&clock) => before.clocks[clock],
        Some(readings) if !network.observers.contains(&ClockId(clock as u32)) => {
            readings.values[index * (network.clocks.len() - 1) + clock - 1]
        }
        _ => before.clocks[clock].saturating_add(story.trace.moves[index].delay),
    };
    (0..network.clocks.len()).map(reading).collect()
}
