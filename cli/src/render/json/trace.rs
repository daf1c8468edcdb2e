//! A trace for scripts: every step, with exact times as fractions.

use std::collections::BTreeMap;

use driftzone_engine::{Ending, Snapshot};
use serde::Serialize;

use crate::render::story::Story;

#[derive(Serialize)]
pub struct Trace {
    /// By how much bounds may be off.
    delta: String,
    /// By how much the rates of `readings` may be.
    #[serde(skip_serializing_if = "Option::is_none")]
    epsilon: Option<String>,
    initial: State,
    steps: Vec<Step>,
    cycles: Vec<Cycle>,
    ending: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    loop_start: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trigger: Option<usize>,
}

#[derive(Serialize)]
struct Step {
    delay: String,
    time: String,
    edges: Vec<Edge>,
    #[serde(skip_serializing_if = "Option::is_none")]
    channel: Option<String>,
    /// A later state has only the locations and variables that changed.
    #[serde(flatten)]
    state: State,
    #[serde(skip_serializing_if = "Option::is_none")]
    readings: Option<BTreeMap<String, String>>,
    /// Those just before the transition.
    #[serde(skip_serializing_if = "Option::is_none")]
    readings_before: Option<BTreeMap<String, String>>,
}

#[derive(Serialize)]
struct Edge {
    process: String,
    source: String,
    target: String,
    line: u32,
}

#[derive(Serialize)]
pub struct State {
    locations: BTreeMap<String, String>,
    variables: BTreeMap<String, i32>,
    clocks: BTreeMap<String, String>,
}

#[derive(Serialize)]
struct Cycle {
    start: usize,
    length: usize,
    rounds: usize,
}

impl Trace {
    pub fn new(story: &Story) -> Self {
        let (network, trace) = (story.network, story.trace);
        let edge = |id| {
            let edge = network.edge(id);
            let process = &network.processes[edge.process.index()];
            let [source, target] =
                [edge.source, edge.target].map(|location| process.locations[location.index()].name.clone());
            Edge { process: process.name.clone(), source, target, line: edge.line }
        };
        // `clocks` are real time, and a drifting run keeps the bounds with those too, but for `delta`.
        let in_real_time = story.readings.and_then(|_| trace.unfold(network).ok());
        let (real, count) = (in_real_time.as_ref().unwrap_or(&story.snapshots), network.clocks.len() - 1);
        let step = |(index, pair): (usize, &[Snapshot])| Step {
            delay: story.fraction(pair[1].time - pair[0].time),
            time: story.fraction(pair[1].time),
            edges: pair[1].edges.iter().copied().map(edge).collect(),
            channel: story.channel(&pair[0], &pair[1]).map(str::to_owned),
            state: State::new(story, Some(&pair[0]), &pair[1]),
            readings: story.readings.map(|_| values(story, &story.snapshots[index + 1].clocks[1..])),
            readings_before: story.readings.map(|readings| values(story, &readings.values[index * count..])),
        };
        let (ending, loop_start) = match trace.ending {
            Ending::Goal => ("goal", None),
            Ending::Fault => ("fault", None),
            Ending::Deadlock => ("deadlock", None),
            Ending::Idles => ("idles", None),
            Ending::Loops(start) => ("loops", Some(start)),
        };
        Self {
            delta: story.fraction(trace.scale.slack),
            epsilon: story.readings.map(|readings| readings.epsilon.to_string()),
            initial: State::new(story, None, &story.snapshots[0]),
            steps: real.windows(2).enumerate().map(step).collect(),
            cycles: trace
                .cycles
                .iter()
                .map(|cycle| Cycle { start: cycle.start, length: cycle.length, rounds: cycle.rounds })
                .collect(),
            ending,
            loop_start,
            trigger: (0..trace.moves.len()).find(|&index| ending != "fault" && story.is_trigger(index)),
        }
    }
}

impl State {
    pub fn new(story: &Story, before: Option<&Snapshot>, now: &Snapshot) -> Self {
        let moved = story.network.processes.iter().filter(|process| {
            before.is_none_or(|before| before.state[process.cell] != now.state[process.cell])
        });

        Self {
            locations: moved
                .map(|process| (process.name.clone(), process.location(&now.state).name.clone()))
                .collect(),
            variables: story.variables(before, now).map(|(name, value)| (name.to_owned(), value)).collect(),
            clocks: values(story, &now.clocks[1..]),
        }
    }
}

/// By name, from the `ticks` of each clock from 1 on.
fn values(story: &Story, ticks: &[i64]) -> BTreeMap<String, String> {
    story.clocks().map(|(clock, name)| (name.to_owned(), story.fraction(ticks[clock - 1]))).collect()
}
