//! A cycle of negative weight in a long, narrow graph.
//!
//! The nodes are taken in order, and each is eliminated once it has no arc to a later one: the walks through it
//! become arcs between those that remain. For a run these are about as many as its clocks, so the time is linear
//! in its length, where Bellman and Ford's algorithm takes the square.

use driftzone_alarm::checkpoint;

/// Compared in this order.
pub type Weight = (i128, i64);

#[derive(Clone, Copy)]
struct Walk {
    weight: Weight,
    /// The position of an arc, or beyond those, of a pair of walks.
    name: usize,
}

/// The positions of its arcs, if there is one. Each arc has a source, a target and a weight.
pub fn negative_cycle(nodes: usize, arcs: &[(usize, usize, Weight)]) -> Option<Vec<usize>> {
    let (mut due, mut last_needed) = (vec![Vec::new(); nodes], Vec::from_iter(0..nodes));
    for (name, &(from, to, _)) in arcs.iter().enumerate() {
        let (early, late) = (from.min(to), from.max(to));
        due[late].push(name);
        last_needed[early] = last_needed[early].max(late);
    }
    let (mut live, mut shortest, mut pairs) = (Vec::new(), Vec::<Vec<Option<Walk>>>::new(), Vec::new());
    for (node, due) in due.into_iter().enumerate() {
        checkpoint();
        live.push(node);
        shortest.push(Vec::new());
        shortest.iter_mut().for_each(|row| row.resize(live.len(), None));
        for name in due {
            let (from, to, weight) = arcs[name];
            let [from, to] = [from, to].map(|end| live.partition_point(|&other| other < end));
            if shortest[from][to].is_none_or(|known| weight < known.weight) {
                shortest[from][to] = Some(Walk { weight, name });
            }
        }
        while let Some(gone) = live.iter().position(|&other| last_needed[other] <= node) {
            let mut onward = shortest.remove(gone);
            if let Some(cycle) = onward.remove(gone).filter(|cycle| cycle.weight < (0, 0)) {
                return Some(spell(cycle.name, arcs.len(), &pairs));
            }
            live.remove(gone);
            for row in &mut shortest {
                let Some(first) = row.remove(gone) else { continue };
                for (known, second) in
                    row.iter_mut().zip(&onward).filter_map(|(known, second)| Some((known, (*second)?)))
                {
                    let weight = (first.weight.0 + second.weight.0, first.weight.1 + second.weight.1);
                    if known.is_none_or(|known| weight < known.weight) {
                        *known = Some(Walk { weight, name: arcs.len() + pairs.len() });
                        pairs.push([first.name, second.name]);
                    }
                }
            }
        }
    }
    None
}

fn spell(walk: usize, arcs: usize, pairs: &[[usize; 2]]) -> Vec<usize> {
    let (mut spelled, mut rest) = (Vec::new(), vec![walk]);
    while let Some(name) = rest.pop() {
        match name.checked_sub(arcs) {
            Some(pair) => rest.extend(pairs[pair]),
            None => spelled.push(name),
        }
    }
    spelled
}
