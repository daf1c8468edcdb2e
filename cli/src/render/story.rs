//! A trace in the model's own words. Text, JSON and HTML all tell it from here.

use driftzone_engine::{Ending, Options, Readings, Repetition, Snapshot, Trace};
use driftzone_model::{Direction, EdgeId, Machine, Network, Query};
use num_rational::Ratio;

use super::{changes, counted, deciding};
use crate::failure::Failure;

/// The first and the last row list no more values of one kind than this.
pub(super) const FEW: usize = 8;
/// How many rounds of a cycle, and how many cycles, are told before the story skips to the last.
const TOLD: usize = 2;
const DECIMALS: i64 = 1_000_000;
/// In characters.
const SHORT_FRACTION: usize = 5;

pub struct Story<'a> {
    pub network: &'a Network,
    pub trace: &'a Trace,
    /// If the clocks drift.
    pub readings: Option<&'a Readings>,
    /// The initial state, and the state after each move. Its clocks are what they read.
    pub snapshots: Vec<Snapshot>,
    /// The same run, as a component alone goes through it.
    pub component: Option<Box<Self>>,
    /// The one that it decides, if that is known.
    query: Option<&'a Query>,
    /// For each cell of a state.
    pub is_variable: Vec<bool>,
}

pub enum Row {
    /// The time, the action, the component's part in it, and the values.
    Step([String; 4]),
    Note(String),
}

impl<'a> Story<'a> {
    /// Replays `trace`, which fails unless it is a run of `network`.
    pub fn new(
        network: &'a Network,
        trace: &'a Trace,
        readings: Option<&'a Readings>,
    ) -> Result<Self, Failure> {
        let mut is_variable: Vec<_> = network.memory.state.iter().map(|cell| !cell.name.is_empty()).collect();
        network.processes.iter().for_each(|process| is_variable[process.cell] = false);
        let snapshots = readings
            .map_or_else(|| trace.unfold(network), |readings| trace.unfold_drifting(network, readings))?;
        Ok(Self { network, trace, readings, snapshots, component: None, query: None, is_variable })
    }

    pub fn beside(self, component: Self) -> Self {
        Self { component: Some(Box::new(component)), ..self }
    }

    /// Its last row then tells the values that decide `query`.
    pub fn about(self, query: &'a Query) -> Self {
        Self { query: Some(query), ..self }
    }

    /// The start of its loop, or else its end.
    pub fn parting(&self) -> &Snapshot {
        let last = self.snapshots.len() - 1;
        &self.snapshots[if let Ending::Loops(start) = self.trace.ending { start.min(last) } else { last }]
    }

    pub fn headings(&self) -> [String; 4] {
        if self.component.is_some() {
            ["time", "the whole system", "the component alone", ""]
        } else {
            ["time", "", "", ""]
        }
        .map(str::to_owned)
    }

    /// Each clock's number and name.
    pub fn clocks(&self) -> impl Iterator<Item = (usize, &str)> {
        self.network
            .clocks
            .iter()
            .map(String::as_str)
            .enumerate()
            .skip(1)
            .filter(|(_, name)| !name.is_empty())
    }

    pub fn title(&self) -> String {
        let scale = self.trace.scale;
        if let Some(Readings { epsilon, .. }) = self.readings {
            return format!(
                "trace, with clock rates off by up to {epsilon}; a clock's value is what it reads"
            );
        }
        match (scale.slack, scale.loosens_zero) {
            (0, _) if scale.is_closed => "trace, with strict bounds read as closed".to_owned(),
            (0, _) if self.clocks().count() + 1 < self.network.clocks.len() => {
                "trace of the component alone".to_owned()
            }
            (0, _) => "trace, with exact clocks".to_owned(),
            (slack, true) => format!("trace, with bounds off by up to {}", self.number(slack)),
            (slack, false) => format!("trace, with non-zero bounds off by up to {}", self.number(slack)),
        }
    }

    pub fn rows(&self) -> Vec<Row> {
        let cycles = &self.trace.cycles;
        let mut rows: Vec<Row> =
            cycles.first().map(|_| Row::Note("the way in:".to_owned())).into_iter().collect();
        rows.push(self.first_row());
        let mut next = 0;
        for (index, cycle) in cycles.iter().enumerate() {
            if index < TOLD || index + 1 == cycles.len() {
                rows.extend((index > 0 && next < cycle.start).then(|| Row::Note("the way on:".to_owned())));
                self.tell(next..cycle.start, &mut rows);
                self.tell_cycle(cycle, &mut rows);
            } else if index == TOLD {
                rows.push(Row::Note(format!(
                    "... {} like these",
                    counted((cycles.len() - TOLD - 1) as u64, "more cycle")
                )));
            }
            next = cycle.start + cycle.length * cycle.rounds;
        }
        rows.extend(cycles.first().map(|_| Row::Note("the way on to the goal:".to_owned())));
        self.tell(next..self.trace.moves.len(), &mut rows);
        rows.push(Row::Note(self.last_words()));
        rows
    }

    /// Exact, as `19/4`.
    pub fn fraction(&self, ticks: i64) -> String {
        Ratio::new(ticks, self.trace.scale.unit).to_string()
    }

    /// For people: as `4.75` where a few decimals will do, and as `≈0.3266` where a fraction would be long.
    pub fn number(&self, ticks: i64) -> String {
        let value = Ratio::new(ticks, self.trace.scale.unit);
        if value.is_integer() || DECIMALS % value.denom() != 0 {
            let (exact, near) = (value.to_string(), ticks as f64 / self.trace.scale.unit as f64);
            return if value.is_integer() || exact.len() <= SHORT_FRACTION {
                exact
            } else {
                format!("≈{near:.4}")
            };
        }
        let (sign, size) = (if ticks < 0 { "-" } else { "" }, value.numer().abs());
        let decimal = format!(
            "{sign}{}.{:06}",
            size / value.denom(),
            size % value.denom() * (DECIMALS / value.denom())
        );
        decimal.trim_end_matches('0').to_owned()
    }

    /// The variables that differ from `before`, or all of them.
    pub fn variables(&self, before: Option<&Snapshot>, now: &Snapshot) -> impl Iterator<Item = (&str, i32)> {
        let changed = (0..now.state.len()).filter(move |&cell| {
            self.is_variable[cell] && before.is_none_or(|before| before.state[cell] != now.state[cell])
        });
        changed.map(|cell| (self.network.memory.state[cell].name.as_str(), now.state[cell]))
    }

    /// Whether a `-->` query waits in vain from this move on.
    pub fn is_trigger(&self, index: usize) -> bool {
        let moves = &self.trace.moves;
        self.readings.map_or(moves[index].choice.is_none() && index + 1 < moves.len(), |readings| {
            readings.trigger == Some(index)
        })
    }

    /// The channel of the transition that led from `before` to `now`.
    pub fn channel(&self, before: &Snapshot, now: &Snapshot) -> Option<&str> {
        let (channel, _) = self
            .network
            .edge(*now.edges.first()?)
            .sync
            .as_ref()
            .filter(|(_, direction)| *direction == Direction::Send)?;
        let number = Machine::new(&self.network.memory).value(channel, &before.state).ok()?;
        Some(&self.network.channels[number as usize].name)
    }

    fn tell_cycle(&self, &Repetition { start, length, rounds }: &Repetition, rows: &mut Vec<Row>) {
        for round in 0..rounds {
            if round < TOLD || round + 1 == rounds {
                let opening = if round == 0 { "a cycle along which the error adds up, " } else { "" };
                rows.push(Row::Note(format!("{opening}round {} of {rounds}:", round + 1)));
                self.tell(start + round * length..start + (round + 1) * length, rows);
            } else if round == TOLD {
                rows.push(Row::Note(format!("... {}", counted((rounds - TOLD - 1) as u64, "more round"))));
            }
        }
    }

    fn tell(&self, moves: std::ops::Range<usize>, rows: &mut Vec<Row>) {
        for index in moves {
            let (before, now) = (&self.snapshots[index], &self.snapshots[index + 1]);
            if self.trace.ending == Ending::Loops(index) {
                rows.push(Row::Note("the loop:".to_owned()));
            }
            let mut action =
                now.edges.iter().map(|&edge| self.network.describe(edge)).collect::<Vec<_>>().join(", ");
            action.extend(self.channel(before, now).map(|channel| format!(" on {channel}")));
            if !action.is_empty() || now.time > before.time {
                let action = if action.is_empty() { "wait".to_owned() } else { action };
                rows.push(Row::Step([
                    self.number(now.time),
                    action,
                    self.echo(index),
                    changes::of_move(self, index),
                ]));
            }
            if self.is_trigger(index) {
                rows.push(Row::Note(
                    "the left side holds here, and from now on the right side never does:".to_owned(),
                ));
            }
        }
    }

    /// What the component does in a move.
    fn echo(&self, index: usize) -> String {
        let Some(component) = &self.component else { return String::new() };
        let is_own = |edge: &&EdgeId| {
            let cell = self.network.processes[self.network.edge(**edge).process.index()].cell;
            component.network.processes.iter().any(|process| process.cell == cell)
        };
        let edges = &self.snapshots[index + 1].edges;
        let own: Vec<_> = edges.iter().filter(is_own).map(|&edge| self.network.describe(edge)).collect();
        if own.is_empty() && !edges.is_empty() { "τ".to_owned() } else { own.join(", ") }
    }

    fn first_row(&self) -> Row {
        let echo = self.component.as_deref().map(changes::start).unwrap_or_default();
        Row::Step(["0".to_owned(), changes::start(self), echo, changes::initial_values(self)])
    }

    fn last_words(&self) -> String {
        let words = match self.trace.ending {
            Ending::Goal if self.component.is_some() => "here the two part",
            Ending::Goal => "this state decides the query",
            Ending::Fault => "the error strikes here",
            Ending::Deadlock => "a deadlock: no transition is ever possible again",
            Ending::Idles => "time can pass for ever here",
            Ending::Loops(_) => "the loop can be repeated for ever",
        };
        let decided = self.query.filter(|_| self.component.is_none() && self.trace.ending != Ending::Fault);
        let values = decided.map(|query| deciding::values(self, query)).unwrap_or_default();
        if values.is_empty() { words.to_owned() } else { format!("{words}, with {}", values.join(", ")) }
    }
}

/// Whether there is the memory to tell `trace`, in any form.
pub fn fits(network: &Network, trace: &Trace, options: &Options) -> bool {
    // Bytes for a step, and for each value that is shown with it.
    let (steps, [step, value]) = (trace.moves.len(), [2048, 128]);
    let unfolded = steps * (4 * trace.start.len() + 8 * network.clocks.len());
    let has_room = |changes: usize| {
        options.has_room_for(
            (unfolded + steps * step + (2 * steps * network.clocks.len() + changes) * value) as u64,
        )
    };
    let changes = |snapshots: Vec<Snapshot>| {
        let differing =
            |pair: &[Snapshot]| pair[0].state.iter().zip(&pair[1].state).filter(|(a, b)| a != b).count();
        snapshots.windows(2).map(differing).sum()
    };
    has_room(steps * trace.start.len()) || has_room(0) && has_room(trace.unfold(network).map_or(0, changes))
}
