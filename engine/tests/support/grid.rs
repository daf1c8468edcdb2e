//! Two small processes as plain data, and an explicit search of their readings on a fine grid. Nothing here uses the
//! product: it is the oracle for drift.
//!
//! Time passes a tick at a time, or in a *stride*, in which each clock may gain or lose a tick. That is a drift of one
//! part in [`STRIDE`], which for such small constants is as good as the limit.

use fastrand::Rng;

/// Ticks in a time unit.
pub const UNIT: i32 = 24;
const STRIDE: i32 = 12;
/// No guard tells readings from here on apart.
pub const TOP: i32 = 4 * UNIT;
const SIZES: [usize; 2] = [4, 2];
const MOST_ITEMS: u8 = 2;

/// What a system has beyond guards, invariants and a binary channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Nothing,
    Receivers,
    Priorities,
    Differences,
    Copies,
}

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub struct State {
    pub locations: [usize; 2],
    pub items: u8,
    pub readings: [i32; 2],
}

/// `clock relation constant`, perhaps with the other clock subtracted.
#[derive(Clone, Copy)]
pub struct Test {
    pub clock: usize,
    pub is_difference: bool,
    pub relation: &'static str,
    pub constant: i32,
}

#[derive(Clone, Default)]
struct Edge {
    source: usize,
    target: usize,
    guard: Vec<Test>,
    /// The first process sends, and the second receives.
    syncs: bool,
    /// A clock, and its new value; or none, for that of the other clock.
    resets: Vec<(usize, Option<i32>)>,
    /// The first process adds an item, and the second takes one.
    counts: bool,
}

#[derive(Default)]
struct Process {
    invariants: Vec<Option<Test>>,
    urgent: Option<usize>,
    edges: Vec<Edge>,
}

pub struct System {
    processes: [Process; 2],
    feature: Feature,
}

/// The states that can be reached. The first is the initial one.
pub struct Graph {
    pub states: Vec<State>,
    successors: Vec<Vec<usize>>,
    /// Whether waiting at exact rates, for any time at all, enables no transition.
    pub is_deadlock: Vec<bool>,
}

impl State {
    const VALUES: usize = TOP as usize + 1;
    const COUNT: usize = SIZES[0] * SIZES[1] * (MOST_ITEMS as usize + 1) * Self::VALUES * Self::VALUES;

    fn index(&self) -> usize {
        let discrete =
            (usize::from(self.items) * SIZES[0] + self.locations[0]) * SIZES[1] + self.locations[1];
        self.readings.iter().fold(discrete, |index, &ticks| index * Self::VALUES + ticks as usize)
    }
}

impl Test {
    pub fn random(rng: &mut Rng, relations: &[&'static str]) -> Self {
        let relation = relations[rng.usize(..relations.len())];
        Self { clock: rng.usize(..2), is_difference: false, relation, constant: rng.i32(1..=2) }
    }

    /// Of `readings` in so many ticks to the `unit`.
    pub fn holds(&self, readings: [i32; 2], unit: i32) -> bool {
        let other = if self.is_difference { readings[1 - self.clock] } else { 0 };
        let side = b"<=>"[((readings[self.clock] - other - self.constant * unit).signum() + 1) as usize];
        self.relation.bytes().any(|byte| byte == side)
    }

    pub fn text(&self) -> String {
        let other = if self.is_difference { format!(" - x[{}]", 1 - self.clock) } else { String::new() };
        format!("x[{}]{other} {} {}", self.clock, self.relation, self.constant)
    }
}

impl System {
    pub fn random(rng: &mut Rng, feature: Feature) -> Self {
        let period = rng.i32(1..=2);
        Self { processes: [0, 1].map(|process| Process::random(rng, process, period, feature)), feature }
    }

    pub fn text(&self) -> String {
        let kind = if self.feature == Feature::Receivers { "broadcast" } else { "" };
        let order = if self.feature == Feature::Priorities { "<" } else { "," };
        let [first, second] = [0, 1].map(|index| self.processes[index].text(index, self.feature));
        format!(
            "clock x[2]; int[0,{MOST_ITEMS}] items; {kind} chan c;\nprocess P() {first}\nprocess Q() {second}\nsystem P {order} Q;"
        )
    }

    pub fn explore(&self, drifts: bool) -> Graph {
        let mut graph =
            Graph { states: vec![State::default()], successors: Vec::new(), is_deadlock: Vec::new() };
        let mut numbers = vec![usize::MAX; State::COUNT];
        numbers[State::default().index()] = 0;
        while let Some(&state) = graph.states.get(graph.successors.len()) {
            let strides = (0..9).map(|way| [STRIDE - 1 + way / 3, STRIDE - 1 + way % 3]).filter(|_| drifts);
            let delays = strides.chain([[1, 1]]).filter(|_| self.can_delay(&state)).map(|gains| State {
                readings: [0, 1].map(|clock| TOP.min(state.readings[clock] + gains[clock])),
                ..state
            });
            let next = delays.filter(|later| self.allows(later, UNIT)).chain(self.transitions(&state, UNIT));
            let number = |next: State| {
                if numbers[next.index()] == usize::MAX {
                    numbers[next.index()] = graph.states.len();
                    graph.states.push(next);
                }
                numbers[next.index()]
            };
            let successors = next.map(number).collect();
            graph.successors.push(successors);
            graph
                .is_deadlock
                .push(self.future(&state).all(|later| self.transitions(&later, 2 * UNIT).is_empty()));
        }
        graph
    }

    /// For each state of `graph`, whether some maximal run from it keeps to those that are `allowed`. That takes a
    /// state and the ticks in its unit.
    pub fn can_stay(&self, graph: &Graph, allowed: impl Fn(&State, i32) -> bool) -> Vec<bool> {
        let mut stays: Vec<bool> = graph.states.iter().map(|state| allowed(state, UNIT)).collect();
        let (mut ways_on, mut predecessors) = (vec![0; stays.len()], vec![Vec::new(); stays.len()]);
        for (node, successors) in graph.successors.iter().enumerate().filter(|(node, _)| stays[*node]) {
            let state = &graph.states[node];
            let ends = graph.is_deadlock[node] && self.future(state).all(|later| allowed(&later, 2 * UNIT));
            ways_on[node] = usize::from(ends) + successors.iter().filter(|&&next| stays[next]).count();
            successors.iter().for_each(|&next| predecessors[next].push(node));
        }
        let mut lost: Vec<usize> =
            (0..stays.len()).filter(|&node| stays[node] && ways_on[node] == 0).collect();
        while let Some(node) = lost.pop() {
            stays[node] = false;
            for &earlier in &predecessors[node] {
                ways_on[earlier] -= 1;
                lost.extend((ways_on[earlier] == 0).then_some(earlier));
            }
        }
        stays
    }

    /// In half ticks, so that it has a point between any two of the grid. Only those near a whole unit can differ.
    fn future(&self, state: &State) -> impl Iterator<Item = State> {
        let (state, longest) = (*state, if self.can_delay(state) { 2 * TOP } else { 0 });
        let later = move |delay| State { readings: state.readings.map(|ticks| 2 * ticks + delay), ..state };
        let is_telling = move |delay: &i32| {
            *delay == 0 || later(*delay).readings.iter().any(|ticks| (ticks + 1) % (2 * UNIT) <= 2)
        };
        (0..=longest).filter(is_telling).map(later).take_while(|later| self.allows(later, 2 * UNIT))
    }

    fn can_delay(&self, state: &State) -> bool {
        (0..2).all(|index| self.processes[index].urgent != Some(state.locations[index]))
    }

    fn allows(&self, state: &State, unit: i32) -> bool {
        let mut invariants =
            (0..2).flat_map(|index| self.processes[index].invariants[state.locations[index]]);
        invariants.all(|test| test.holds(state.readings, unit))
            && (self.feature != Feature::Differences || state.readings.iter().all(|&ticks| ticks <= 3 * unit))
    }

    fn transitions(&self, state: &State, unit: i32) -> Vec<State> {
        let edges = |index: usize, syncs| {
            self.processes[index].edges.iter().filter(move |edge| {
                edge.source == state.locations[index]
                    && edge.syncs == syncs
                    && edge.guard.iter().all(|test| test.holds(state.readings, unit))
            })
        };
        let is_unheard = self.feature == Feature::Receivers && edges(1, true).next().is_none();
        let meetings = edges(0, true)
            .flat_map(|send| edges(1, true).map(move |get| get.take(1, send.take(0, *state, unit), unit)));
        let high = meetings.chain(edges(1, false).map(|edge| edge.take(1, *state, unit)));
        let mut next: Vec<State> = high.filter(|next| self.allows(next, unit)).collect();
        if self.feature != Feature::Priorities || next.is_empty() {
            let low = edges(0, false).chain(edges(0, true).filter(|_| is_unheard));
            next.extend(low.map(|edge| edge.take(0, *state, unit)).filter(|next| self.allows(next, unit)));
        }
        next
    }
}

impl Process {
    /// A ring, mostly of timers with one `period`, since drift matters where two of those tie.
    fn random(rng: &mut Rng, own: usize, period: i32, feature: Feature) -> Self {
        let (size, mut process) = (SIZES[own], Self::default());
        let ring = size - 1 + own;
        let timer = |relation| Test { clock: own, is_difference: false, relation, constant: period };
        for source in (0..size).chain([rng.usize(..ring), rng.usize(..ring)]).take(size + 2 - own) {
            let is_extra = process.edges.len() >= size;
            let mut edge = Edge {
                source,
                target: if source < ring { (source + 1) % ring } else { source },
                ..Edge::default()
            };
            if is_extra {
                edge.target = if rng.bool() { size - 1 } else { rng.usize(..size) };
            }
            let is_timer = !is_extra && source < ring && rng.u8(..4) > 0;
            let tests = if is_timer {
                usize::from(rng.u8(..8) == 0)
            } else {
                rng.usize(..=1) + usize::from(is_extra)
            };
            for _ in 0..tests {
                let mut test = Test::random(rng, &["<", "<=", "==", ">=", ">"]);
                test.is_difference = feature == Feature::Differences && rng.bool();
                test.constant = [period, period, test.constant, 0][rng.usize(..4)];
                edge.guard.push(test);
            }
            edge.guard.extend(is_timer.then(|| timer(">=")));
            if rng.u8(..8) < if is_timer { 7 } else { 3 } {
                let copies = feature == Feature::Copies && rng.u8(..3) == 0;
                edge.resets.push((own, (!copies).then(|| i32::from(rng.u8(..12) == 0))));
            }
            (edge.syncs, edge.counts) = (
                rng.u8(..if feature == Feature::Receivers { 2 } else { 5 }) == 0,
                is_timer && rng.u8(..4) > 0,
            );
            if !is_extra {
                let other = Test::random(rng, &["<", "<="]);
                let invariant = if is_timer {
                    (rng.u8(..8) > 0).then(|| timer("<="))
                } else {
                    (rng.u8(..3) == 0).then_some(other)
                };
                process.invariants.push(invariant);
            }
            process.edges.push(edge);
        }
        process.urgent = (rng.u8(..8) == 0).then(|| rng.usize(1..size));
        process
    }

    fn text(&self, own: usize, feature: Feature) -> String {
        let within = if feature == Feature::Differences { "x[0] <= 3 && x[1] <= 3" } else { "true" };
        let location = |(index, invariant): (usize, &Option<Test>)| {
            format!("l{index} {{ {} && {within} }}", invariant.map_or("true".to_owned(), |test| test.text()))
        };
        let edge = |edge: &Edge| {
            let guard: String = edge.guard.iter().map(|test| format!(" && {}", test.text())).collect();
            let sync = if edge.syncs { ["sync c!;", "sync c?;"][own] } else { "" };
            let value = |clock: usize, value: Option<i32>| {
                value.map_or(format!("x[{}]", 1 - clock), |value| value.to_string())
            };
            let resets: String = edge
                .resets
                .iter()
                .map(|&(clock, to)| format!(", x[{clock}] = {}", value(clock, to)))
                .collect();
            let counts = [format!("items += items < {MOST_ITEMS}"), "items -= items > 0".to_owned()];
            let count = if edge.counts { &counts[own] } else { "0" };
            format!(
                "\n  l{} -> l{} {{ guard true{guard}; {sync} assign {count}{resets}; }}",
                edge.source, edge.target
            )
        };
        let locations: Vec<_> = self.invariants.iter().enumerate().map(location).collect();
        let urgent = self.urgent.map(|index| format!("urgent l{index};")).unwrap_or_default();
        let edges: Vec<_> = self.edges.iter().map(edge).collect();
        format!("{{ state {}; {urgent} init l0; trans {}; }}", locations.join(", "), edges.join(","))
    }
}

impl Edge {
    fn take(&self, own: usize, mut state: State, unit: i32) -> State {
        state.locations[own] = self.target;
        if self.counts {
            state.items = [MOST_ITEMS.min(state.items + 1), state.items.saturating_sub(1)][own];
        }
        for &(clock, value) in &self.resets {
            state.readings[clock] = value.map_or(state.readings[1 - clock], |value| value * unit);
        }
        state
    }
}
