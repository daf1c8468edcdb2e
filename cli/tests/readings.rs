//! A checker for traces under drift that shares nothing with the engine. It reads the JSON, and asks the model's own
//! guards, updates and invariants about each step, in exact fractions.
#![allow(clippy::unwrap_used)]

use std::path::Path;
use std::process::Command;

use driftzone_model::{Direction, Edge, Guard, Machine, Model, Network, Source, Urgency};
use num_rational::Ratio;
use serde_json::{Value, json};

type Number = Ratio<i128>;

struct Checker<'a> {
    network: &'a Network,
    machine: Machine<'a>,
    epsilon: Number,
    state: Vec<i32>,
    readings: Vec<Number>,
}

fn number(text: &Value) -> Number {
    text.as_str().unwrap().parse().unwrap()
}

/// The first thing that is wrong with `trace`.
fn check(network: &Network, trace: &Value) -> Result<(), String> {
    let is_initial = |state: &Vec<i32>| {
        network
            .processes
            .iter()
            .all(|process| trace["initial"]["locations"][&process.name] == process.location(state).name)
    };
    let mut checker = Checker {
        network,
        machine: Machine::new(&network.memory),
        epsilon: number(&trace["epsilon"]),
        state: network.initial_states().into_iter().find(is_initial).ok_or("no initial state")?,
        readings: vec![Number::ZERO; network.clocks.len()],
    };
    let mut steps = trace["steps"].as_array().unwrap().iter().enumerate();
    steps.try_for_each(|(index, step)| checker.step(step).map_err(|what| format!("step {index}: {what}")))
}

impl<'a> Checker<'a> {
    fn step(&mut self, step: &Value) -> Result<(), &'static str> {
        let (delay, before) = (number(&step["delay"]), self.read(&step["readings_before"]));
        let is_urgent = self
            .network
            .processes
            .iter()
            .any(|process| process.location(&self.state).urgency != Urgency::None);
        if delay < Number::ZERO || is_urgent && delay > Number::ZERO {
            return Err("time cannot pass so");
        }
        let rates = (Number::ONE - self.epsilon) * delay..=(Number::ONE + self.epsilon) * delay;
        if !before.iter().zip(&self.readings).skip(1).all(|(now, then)| rates.contains(&(now - then))) {
            return Err("a clock drifts too much");
        }
        self.readings = before;
        self.keeps_invariants()?;
        let named = step["edges"].as_array().unwrap();
        if !self.take(named, &mut Vec::new(), step) {
            return Err("no such edges can be taken, with that outcome");
        }
        self.keeps_invariants()
    }

    /// Tries each way to add the edges that are still `named` to those `chosen`: a `select` makes several of one line.
    fn take(&mut self, named: &[Value], chosen: &mut Vec<&'a Edge>, step: &Value) -> bool {
        let (network, Some((name, rest))) = (self.network, named.split_first()) else {
            return self.is_whole(chosen) && self.fire(chosen, step);
        };
        let process = network.processes.iter().find(|process| name["process"] == process.name).unwrap();
        let edges = process.location(&self.state).edges.iter().map(|&edge| network.edge(edge));
        edges
            .filter(|edge| {
                name["line"] == edge.line && name["target"] == process.locations[edge.target.index()].name
            })
            .any(|edge| {
                chosen.push(edge);
                let is_taken = self.holds(&edge.guard) && self.take(rest, chosen, step);
                chosen.pop();
                is_taken
            })
    }

    /// Whether the `edges` are on one channel, with a receiver if it needs one, and with all that can join a broadcast.
    fn is_whole(&mut self, edges: &[&Edge]) -> bool {
        let Some((channel, Direction::Send)) = edges.first().and_then(|edge| self.sync(edge)) else {
            return true;
        };
        let (network, receiving) = (self.network, Some((channel, Direction::Receive)));
        let others = network.processes.iter().flat_map(|process| &process.location(&self.state).edges);
        let others: Vec<_> = others
            .map(|&edge| network.edge(edge))
            .filter(|other| edges.iter().all(|edge| edge.process != other.process))
            .collect();
        edges[1..].iter().all(|edge| self.sync(edge) == receiving)
            && if network.channels[channel as usize].is_broadcast {
                !others.into_iter().any(|other| self.holds(&other.guard) && self.sync(other) == receiving)
            } else {
                edges.len() == 2
            }
    }

    /// Takes the `edges` if they lead to what `step` shows.
    fn fire(&mut self, edges: &[&Edge], step: &Value) -> bool {
        let (mut state, mut readings, mut resets) = (self.state.clone(), self.readings.clone(), Vec::new());
        for edge in edges {
            if self.machine.execute(&edge.update, &mut state, &mut resets).is_err() {
                return false;
            }
            state[self.network.processes[edge.process.index()].cell] = edge.target.0 as i32;
        }
        for reset in resets {
            readings[reset.clock.index()] = readings[reset.from.index()] + i128::from(reset.value);
        }
        self.network.transient.iter().for_each(|&cell| state[cell] = self.network.memory.state[cell].initial);
        let is_shown = self.network.memory.state.iter().enumerate().all(|(cell, variable)| {
            let is_location = self.network.processes.iter().any(|process| process.cell == cell);
            is_location
                || step["variables"][&variable.name].as_i64().unwrap_or(self.state[cell].into())
                    == i64::from(state[cell])
        });
        let is_right = is_shown && readings == self.read(&step["readings"]);
        if is_right {
            (self.state, self.readings) = (state, readings);
        }
        is_right
    }

    fn keeps_invariants(&mut self) -> Result<(), &'static str> {
        let mut processes = self.network.processes.iter();
        processes
            .all(|process| self.holds(&process.location(&self.state).invariant))
            .then_some(())
            .ok_or("an invariant is broken")
    }

    fn holds(&mut self, guard: &Guard) -> bool {
        let Self { machine, state, readings, .. } = self;
        machine.holds(&guard.data, state).unwrap_or(false)
            && guard.clocks.iter().all(|constraint| {
                if constraint.when.as_ref().is_some_and(|when| !machine.holds(when, state).unwrap()) {
                    return true;
                }
                let [left, right, bound] = [&constraint.left, &constraint.right, &constraint.bound]
                    .map(|operand| machine.value(operand, state).unwrap());
                let (difference, bound) =
                    (readings[left as usize] - readings[right as usize], Number::from(i128::from(bound)));
                if constraint.is_strict { difference < bound } else { difference <= bound }
            })
    }

    fn sync(&mut self, edge: &Edge) -> Option<(i32, Direction)> {
        let (channel, direction) = edge.sync.as_ref()?;
        Some((self.machine.value(channel, &self.state).ok()?, *direction))
    }

    fn read(&self, readings: &Value) -> Vec<Number> {
        let named = self.network.clocks[1..].iter().map(|name| number(&readings[name]));
        [Number::ZERO].into_iter().chain(named).collect()
    }
}

/// The network of `check` with these `arguments`, and the traces under drift. Every changed verdict must have one.
fn traces(folder: &Path, arguments: &[&str]) -> (std::sync::Arc<Network>, Vec<Value>) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_driftzone"));
    let output = command.current_dir(folder).args(arguments).args(["--trace", "--json"]).output().unwrap();
    let mut results: Value = serde_json::from_slice(&output.stdout).unwrap();
    let mut traces = Vec::new();
    for result in results["results"].as_array_mut().unwrap() {
        let is_decided = ["verdict", "standard_verdict"]
            .iter()
            .all(|field| result[field].as_str().unwrap().ends_with("satisfied"));
        let is_changed =
            result["verdict"] != result["standard_verdict"] || result["values"] != result["limit_values"];
        if is_decided && is_changed || result["only_in_the_limit"] == true {
            assert!(result["trace"]["epsilon"].is_string(), "{arguments:?}: {}", result["query"]);
            traces.push(result["trace"].take());
        }
    }
    let model = Model::read(&Source::read(&folder.join(arguments[1])).unwrap()).unwrap();
    (model.with_queries(&[]).unwrap().0, traces)
}

#[test]
fn the_checker_takes_the_examples_runs_and_no_others() {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples");
    let (network, found) =
        traces(&examples, &["check", "sampler.xml", "-q", "A[] unread <= 1", "-q", "sup: unread"]);
    assert_eq!(found.iter().map(|trace| check(&network, trace)).collect::<Vec<_>>(), [Ok(()), Ok(())]);
    for (pointer, value, complaint) in [
        ("/epsilon", json!("1/1000"), "drifts too much"),
        ("/steps/2/delay", json!("100"), "drifts too much"),
        ("/steps/2/edges/0/line", json!(1), "no such edges"),
        ("/steps/1/variables/unread", json!(0), "no such edges"),
    ] {
        let mut forged = found[0].clone();
        *forged.pointer_mut(pointer).unwrap() = value;
        assert!(check(&network, &forged).unwrap_err().contains(complaint), "{pointer}");
    }
}

/// `DRIFTZONE_CASES` names a file that has on each line an object with the `args` of a command, for its own folder.
#[test]
#[ignore = "it needs a file of cases"]
fn every_trace_of_some_cases_is_a_run() {
    let (path, mut checked) = (std::env::var("DRIFTZONE_CASES").unwrap(), 0);
    for line in std::fs::read_to_string(&path).unwrap().lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let arguments: Vec<&str> =
            case["args"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect();
        let is_other = arguments.iter().any(|word| ["standard", "guards", "regions"].contains(word));
        if arguments[0] == "check" && !is_other && case["exit"].is_null() {
            let (network, traces) = traces(Path::new(&path).parent().unwrap(), &arguments);
            traces.iter().for_each(|trace| assert_eq!(check(&network, trace), Ok(()), "{arguments:?}"));
            checked += traces.len();
        }
    }
    println!("{checked} traces are runs");
    assert!(checked > 0);
}
