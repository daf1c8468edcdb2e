//! Small automata with stopwatches as plain data, and an explicit search in which transitions come at sixths of a time
//! unit. Nothing here uses the product. No grid has all the runs of stopwatches, but each run of this one is real.

use std::collections::HashMap;

use fastrand::Rng;

pub const CLOCKS: usize = 3;
pub const LOCATIONS: usize = 5;
/// Points per time unit. Every other one only tells what holds between two moments.
pub const GRAIN: i32 = 12;
/// Values up to here are tracked, and all others become one.
pub const TOP: i32 = 3 * GRAIN;

#[derive(Clone, Copy)]
pub struct Bound(usize, &'static str, i32);

impl Bound {
    pub fn random(rng: &mut Rng) -> Self {
        Self(
            rng.usize(..CLOCKS),
            ["<", "<=", "==", "==", ">=", ">"][rng.usize(..6)],
            [0, 1, 1, 1, 2, 2][rng.usize(..6)],
        )
    }

    /// Of `values` with so many parts to a `unit`.
    pub fn holds(self, values: &[impl Into<i64> + Copy], unit: i64) -> bool {
        let Self(clock, relation, constant) = self;
        relation.contains(
            ['<', '=', '>'][((values[clock].into() - i64::from(constant) * unit).signum() + 1) as usize],
        )
    }

    pub fn text(self) -> String {
        format!("x[{}] {} {}", self.0, self.1, self.2)
    }
}

pub struct Location {
    pub invariant: Option<Bound>,
    pub runs: [bool; CLOCKS],
}

pub struct Edge {
    pub source: usize,
    pub target: usize,
    pub guard: Vec<Bound>,
    pub resets: Vec<usize>,
}

pub struct Automaton {
    pub locations: Vec<Location>,
    pub edges: Vec<Edge>,
}

pub struct Node {
    pub location: usize,
    pub point: [i32; CLOCKS],
    /// The next point in time, if the invariant allows it.
    pub later: Option<usize>,
    pub actions: Vec<usize>,
    /// Some transition is enabled, although the grid may not take it here.
    pub can_act: bool,
}

impl Automaton {
    pub fn random(rng: &mut Rng) -> Self {
        let location = |_| {
            let invariant = Bound(rng.usize(..CLOCKS), ["<", "<=", "<="][rng.usize(..3)], rng.i32(1..=2));
            Location {
                invariant: (rng.u8(..4) > 0).then_some(invariant),
                runs: [0, 1, 2].map(|clock| rng.u8(..6) >= clock * 3 / 2),
            }
        };
        let locations = (0..LOCATIONS).map(location).collect();
        let edge = |index| {
            let source = if index < LOCATIONS - 1 { index } else { rng.usize(..LOCATIONS) };
            let target = if index < LOCATIONS - 1 { index + 1 } else { rng.usize(..LOCATIONS) };
            let guard = (0..rng.usize(..=source.min(3)).min(2)).map(|_| Bound::random(rng)).collect();
            Edge { source, target, guard, resets: (0..CLOCKS).filter(|_| rng.u8(..5) == 0).collect() }
        };
        Self { locations, edges: (0..LOCATIONS + 1).map(edge).collect() }
    }

    pub fn text(&self) -> String {
        let location = |(index, Location { invariant, runs }): (usize, &Location)| {
            let rates = (0..CLOCKS).map(|clock| format!("x[{clock}]' == {}", u8::from(runs[clock])));
            format!(
                "l{index} {{ {} }}",
                rates.chain(invariant.map(Bound::text)).collect::<Vec<_>>().join(" && ")
            )
        };
        let edge = |edge: &Edge| {
            let guard: String = edge.guard.iter().map(|bound| format!(", {}", bound.text())).collect();
            let resets: String = edge.resets.iter().map(|clock| format!(", x[{clock}] = 0")).collect();
            format!("l{} -> l{} {{ guard true{guard}; assign 0{resets}; }}", edge.source, edge.target)
        };
        let locations: Vec<_> = self.locations.iter().enumerate().map(location).collect();
        let edges: Vec<_> = self.edges.iter().map(edge).collect();
        let (locations, edges) = (locations.join(",\n"), edges.join(",\n"));
        format!("clock x[{CLOCKS}]; process P() {{ state {locations}; init l0; trans\n{edges}; }} system P;")
    }

    /// The points that can be reached. The first is the initial one.
    pub fn explore(&self) -> Vec<Node> {
        let (mut nodes, mut numbers, mut next) = (Vec::new(), HashMap::new(), 0);
        let allows = |location: usize, point: &[i32; CLOCKS]| {
            self.locations[location].invariant.is_none_or(|bound| bound.holds(point, GRAIN.into()))
        };
        let mut number = |nodes: &mut Vec<Node>, location: usize, point| {
            *numbers.entry((location, point)).or_insert_with(|| {
                nodes.push(Node { location, point, later: None, actions: Vec::new(), can_act: false });
                nodes.len() - 1
            })
        };
        number(&mut nodes, 0, [0; CLOCKS]);
        while let Some(&Node { location, point, .. }) = nodes.get(next) {
            let runs = self.locations[location].runs;
            let later = [0, 1, 2].map(|clock| (point[clock] + i32::from(runs[clock])).min(TOP + 2));
            nodes[next].later = allows(location, &later).then(|| number(&mut nodes, location, later));
            for edge in self.edges.iter().filter(|edge| edge.source == location) {
                let after =
                    [0, 1, 2].map(|clock| if edge.resets.contains(&clock) { 0 } else { point[clock] });
                if edge.guard.iter().all(|bound| bound.holds(&point, GRAIN.into()))
                    && allows(edge.target, &after)
                {
                    let target = point
                        .iter()
                        .all(|value| value % 2 == 0)
                        .then(|| number(&mut nodes, edge.target, after));
                    nodes[next].actions.extend(target);
                    nodes[next].can_act = true;
                }
            }
            next += 1;
        }
        nodes
    }
}

pub fn is_deadlock(nodes: &[Node], node: usize) -> bool {
    let mut future =
        std::iter::successors(Some(node), |&node| nodes[node].later.filter(|&later| later != node));
    future.all(|node| !nodes[node].can_act)
}

/// For each node, whether some maximal run from it keeps within `allowed`.
pub fn can_stay(nodes: &[Node], allowed: impl Fn(&Node) -> bool) -> Vec<bool> {
    let (mut stays, mut has_changed): (Vec<bool>, _) = (nodes.iter().map(allowed).collect(), true);
    while std::mem::take(&mut has_changed) {
        for (index, node) in nodes.iter().enumerate().rev() {
            let goes_on = node.later.iter().chain(&node.actions).any(|&next| stays[next])
                || node.later.is_none() && !node.can_act;
            has_changed |= !goes_on && std::mem::take(&mut stays[index]);
        }
    }
    stays
}
