//! Small automata as plain data, and an explicit search over one point of each region. Nothing here
//! uses the product: it is the oracle for everything but robustness.

use std::collections::{HashMap, HashSet, VecDeque};

use fastrand::Rng;

pub const CLOCKS: usize = 3;
/// Points per time unit: room for each clock's fraction to be distinct, with a gap on either side.
pub const GRAIN: i32 = 2 * (CLOCKS as i32 + 1);

pub type Point = [i32; CLOCKS];

/// `x[left] − x[right] relation constant`, where `right` may be absent.
#[derive(Clone, Copy)]
pub struct Bound {
    left: usize,
    right: Option<usize>,
    relation: &'static str,
    constant: i32,
}

impl Bound {
    pub fn random(rng: &mut Rng, may_subtract: bool) -> Self {
        let left = rng.usize(..CLOCKS);
        let right = (may_subtract && rng.bool()).then(|| (left + rng.usize(1..CLOCKS)) % CLOCKS);
        Self { left, right, relation: ["<", "<=", "==", ">=", ">"][rng.usize(..5)], constant: rng.i32(0..=2) }
    }

    /// On this `clock` alone. An invariant's is an upper bound.
    pub fn random_on(rng: &mut Rng, clock: usize, is_invariant: bool) -> Self {
        let bound = Self { left: clock, ..Self::random(rng, false) };
        if is_invariant {
            Self { relation: ["<", "<=", "<="][rng.usize(..3)], constant: rng.i32(1..=2), ..bound }
        } else {
            bound
        }
    }

    pub fn holds(&self, point: &Point) -> bool {
        let excess = point[self.left] - self.right.map_or(0, |right| point[right]) - self.constant * GRAIN;
        self.relation.contains(['<', '=', '>'][(excess.signum() + 1) as usize])
    }

    pub fn text(&self) -> String {
        let right = self.right.map(|right| format!(" - x[{right}]")).unwrap_or_default();
        format!("x[{}]{right} {} {}", self.left, self.relation, self.constant)
    }
}

struct Edge {
    source: usize,
    target: usize,
    guard: Vec<Bound>,
    resets: Vec<(usize, i32)>,
}

pub struct Automaton {
    invariants: Vec<Option<Bound>>,
    edges: Vec<Edge>,
    /// No clock is tracked past this. With differences, an invariant keeps every clock within it.
    pub ceiling: i32,
    is_bounded: bool,
}

pub struct Node {
    pub location: usize,
    pub point: Point,
    /// The next region in time, if the invariant allows it.
    pub later: Option<usize>,
    pub actions: Vec<usize>,
}

impl Automaton {
    pub const LOCATIONS: usize = 4;

    pub fn random(rng: &mut Rng, has_differences: bool) -> Self {
        let mut invariant = |clock| (rng.u8(..3) > 0).then(|| Bound::random_on(rng, clock % CLOCKS, true));
        let invariants = (0..Self::LOCATIONS).map(&mut invariant).collect();
        let edge = |index| {
            let (source, target) = if index < Self::LOCATIONS {
                (index, (index + 1) % Self::LOCATIONS)
            } else {
                (rng.usize(..Self::LOCATIONS), rng.usize(..Self::LOCATIONS))
            };
            let guard =
                (0..rng.usize(..5).div_ceil(3)).map(|_| Bound::random(rng, has_differences)).collect();
            let resets = (0..CLOCKS)
                .flat_map(|clock| (rng.u8(..5) < 2).then(|| (clock, i32::from(rng.u8(..8) == 0))))
                .collect();
            Edge { source, target, guard, resets }
        };
        Self {
            invariants,
            edges: (0..Self::LOCATIONS + 2).map(edge).collect(),
            ceiling: if has_differences { 6 } else { 5 },
            is_bounded: has_differences,
        }
    }

    /// With more edges, so that there are several ways to a location.
    pub fn random_with_shortcuts(rng: &mut Rng, has_differences: bool) -> Self {
        let mut automaton = Self::random(rng, has_differences);
        automaton.edges.extend(Self::random(rng, has_differences).edges);
        automaton
    }

    /// Twice the least time at which one of the `nodes` that are goals is reached, and 1 more if that is only approached.
    ///
    /// The time is one more clock, of which only the place of its fraction among the others' is kept.
    pub fn least_time(&self, nodes: &[Node], is_goal: impl Fn(usize) -> bool) -> Option<i64> {
        const FINE: i32 = GRAIN * GRAIN;
        let numbers: HashMap<_, _> =
            (0..).zip(nodes).map(|(at, node)| ((node.location, node.point), at)).collect();
        // Points are `GRAIN` times finer here. The time's fraction comes last, and is rounded to a gap unless it is level.
        let settle = |point: Point, fraction: i32| {
            let coarse = representative_in(point, self.ceiling, FINE);
            let tracked = || (0..CLOCKS).filter(|&clock| point[clock] <= self.ceiling * FINE);
            let below = tracked().map(|clock| (point[clock] % FINE, coarse[clock] % GRAIN)).chain([(0, 0)]);
            let (nearest, place) = below.filter(|&(other, _)| other <= fraction).max().unwrap();
            (coarse, place + i32::from(nearest < fraction))
        };
        let (mut queue, mut done) = (VecDeque::from([(0, 0, 0)]), HashSet::new());
        while let Some((halves, node, fraction)) = queue.pop_front() {
            if is_goal(node) {
                return Some(halves);
            }
            if !done.insert((node, fraction)) {
                continue;
            }
            let Node { location, point, .. } = nodes[node];
            let (point, fraction) = (point.map(|value| value * GRAIN), fraction * GRAIN);
            let mut reach = |location, point, fraction, gain| {
                let (point, fraction) = settle(point, fraction);
                let Some(&node) = numbers.get(&(location, point)) else { return };
                let next = (halves + i64::from(gain), node, fraction);
                if gain { queue.push_back(next) } else { queue.push_front(next) }
            };
            let tracked = point.iter().filter(|&&value| value <= self.ceiling * FINE);
            let fractions: Vec<_> = tracked.map(|value| value % FINE).chain([fraction]).collect();
            let delay = if fractions.contains(&0) { 1 } else { FINE - fractions.iter().max().unwrap() };
            let later = (fraction + delay) % FINE;
            reach(location, point.map(|value| value + delay), later, fraction == 0 || later == 0);
            let is_enabled = |edge: &&Edge| edge.guard.iter().all(|bound| bound.holds(&nodes[node].point));
            for edge in self.edges.iter().filter(|edge| edge.source == location).filter(is_enabled) {
                let mut after = point;
                edge.resets.iter().for_each(|&(clock, value)| after[clock] = value * FINE);
                reach(edge.target, after, fraction, false);
            }
        }
        None
    }

    pub fn text(&self) -> String {
        let within = if self.is_bounded {
            format!("forall (i : int[0,{}]) x[i] <= {}", CLOCKS - 1, self.ceiling)
        } else {
            "true".to_owned()
        };
        let location = |(index, invariant): (usize, &Option<Bound>)| {
            format!("l{index} {{ {}, {within} }}", invariant.map_or("true".to_owned(), |bound| bound.text()))
        };
        let edge = |edge: &Edge| {
            let guard: String = edge.guard.iter().map(|bound| format!(", {}", bound.text())).collect();
            let resets: String =
                edge.resets.iter().map(|(clock, value)| format!(", x[{clock}] = {value}")).collect();
            format!("l{} -> l{} {{ guard true{guard}; assign 0{resets}; }}", edge.source, edge.target)
        };
        let locations: Vec<_> = self.invariants.iter().enumerate().map(location).collect();
        let edges: Vec<_> = self.edges.iter().map(edge).collect();
        format!(
            "clock x[{CLOCKS}]; process P() {{ state {}; init l0; trans\n{}; }} system P;",
            locations.join(",\n"),
            edges.join(",\n")
        )
    }

    /// The reachable regions. The first is the initial one.
    pub fn explore(&self) -> Vec<Node> {
        let (mut nodes, mut numbers) = (Vec::new(), HashMap::new());
        let mut number = |nodes: &mut Vec<Node>, location: usize, point: Point| {
            let is_within = !self.is_bounded || point.iter().all(|&value| value <= self.ceiling * GRAIN);
            let point = representative(point, self.ceiling);
            (is_within && self.invariants[location].is_none_or(|bound| bound.holds(&point))).then(|| {
                *numbers.entry((location, point)).or_insert_with(|| {
                    nodes.push(Node { location, point, later: None, actions: Vec::new() });
                    nodes.len() - 1
                })
            })
        };
        number(&mut nodes, 0, [0; CLOCKS]);
        let mut next = 0;
        while let Some(&Node { location, point, .. }) = nodes.get(next) {
            nodes[next].later = number(&mut nodes, location, later(point, self.ceiling));
            for edge in self
                .edges
                .iter()
                .filter(|edge| edge.source == location && edge.guard.iter().all(|bound| bound.holds(&point)))
            {
                let mut after = point;
                edge.resets.iter().for_each(|&(clock, value)| after[clock] = value * GRAIN);
                let target = number(&mut nodes, edge.target, after);
                nodes[next].actions.extend(target);
            }
            next += 1;
        }
        nodes
    }
}

/// A point of the region that time leads to from a representative.
pub fn later(point: Point, ceiling: i32) -> Point {
    let tracked = || point.iter().filter(|&&value| value <= ceiling * GRAIN).map(|value| value % GRAIN);
    let delay =
        if tracked().any(|fraction| fraction == 0) { 1 } else { GRAIN - tracked().max().unwrap_or(0) };
    point.map(|value| value + delay)
}

/// Fractions become 0, 2, 4, … in their order, and all values past the ceiling become one.
pub fn representative(point: Point, ceiling: i32) -> Point {
    representative_in(point, ceiling, GRAIN)
}

/// The same for a `point` that counts `unit` to a time unit.
fn representative_in(point: Point, ceiling: i32, unit: i32) -> Point {
    let top = ceiling * unit;
    let fractions =
        point.iter().filter(|&&value| value <= top).fold(1_u64, |set, value| set | 1 << (value % unit));
    point.map(|value| {
        if value > top {
            (ceiling + 1) * GRAIN
        } else {
            value / unit * GRAIN + 2 * (fractions & ((1 << (value % unit)) - 1)).count_ones() as i32
        }
    })
}

/// The regions that waiting leads through from `node`, itself included.
fn future(nodes: &[Node], node: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(node), |&node| nodes[node].later.filter(|&later| later != node))
}

pub fn is_deadlock(nodes: &[Node], node: usize) -> bool {
    future(nodes, node).all(|node| nodes[node].actions.is_empty())
}

/// For each node, whether some maximal run from it keeps within `allowed`.
pub fn can_stay(nodes: &[Node], allowed: impl Fn(&Node) -> bool) -> Vec<bool> {
    let mut stays: Vec<bool> = nodes.iter().map(allowed).collect();
    let goes_on = |stays: &[bool], node: &Node| {
        node.later.iter().chain(&node.actions).any(|&next| stays[next])
            || node.later.is_none() && node.actions.is_empty()
    };
    loop {
        let next: Vec<bool> =
            nodes.iter().zip(&stays).map(|(node, &stay)| stay && goes_on(&stays, node)).collect();
        if std::mem::replace(&mut stays, next) == stays {
            return stays;
        }
    }
}
