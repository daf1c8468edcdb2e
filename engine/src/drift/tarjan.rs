//! Strongly connected components, by Tarjan's algorithm with an explicit stack: a history or a region
//! graph can be far deeper than a thread's.

/// The component of each of `nodes` nodes. Components are numbered from 0, successors first.
pub fn components<I: Iterator<Item = usize>>(nodes: usize, successors: impl Fn(usize) -> I) -> Vec<usize> {
    const NONE: usize = usize::MAX;
    let (mut index, mut lowlink, mut component) = (vec![NONE; nodes], vec![0; nodes], vec![NONE; nodes]);
    let (mut path, mut open) = (Vec::new(), Vec::new());
    let (mut visited, mut found) = (0, 0);
    for root in 0..nodes {
        let mut next = Some(root).filter(|&root| index[root] == NONE);
        loop {
            if let Some(node) = next.take() {
                (index[node], lowlink[node]) = (visited, visited);
                visited += 1;
                open.push(node);
                path.push((node, successors(node)));
            }
            let Some((node, rest)) = path.last_mut() else { break };
            let node = *node;
            match rest.next() {
                Some(target) if index[target] == NONE => next = Some(target),
                Some(target) if component[target] == NONE => lowlink[node] = lowlink[node].min(index[target]),
                Some(_) => {}
                None => {
                    path.pop();
                    if let Some(&(parent, _)) = path.last() {
                        lowlink[parent] = lowlink[parent].min(lowlink[node]);
                    }
                    if lowlink[node] == index[node] {
                        let start = open.iter().rposition(|&member| member == node).unwrap_or(0);
                        open.drain(start..).for_each(|member| component[member] = found);
                        found += 1;
                    }
                }
            }
        }
    }
    component
}

#[cfg(test)]
mod tests {
    #[test]
    fn nodes_share_a_component_exactly_when_they_reach_each_other() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let nodes = rng.usize(1..10);
            let edges: Vec<Vec<usize>> =
                (0..nodes).map(|_| (0..rng.usize(..3)).map(|_| rng.usize(..nodes)).collect()).collect();
            let mut reaches: Vec<u32> = (0..nodes).map(|node| 1 << node).collect();
            for node in (0..nodes).cycle().take(nodes * nodes) {
                reaches[node] = edges[node].iter().fold(reaches[node], |set, &target| set | reaches[target]);
            }
            let component = super::components(nodes, |node| edges[node].iter().copied());
            for (a, b) in (0..nodes).flat_map(|a| (0..nodes).map(move |b| (a, b))) {
                assert_eq!(
                    component[a] == component[b],
                    reaches[a] >> b & reaches[b] >> a & 1 == 1,
                    "{edges:?}"
                );
            }
        }
    }

    #[test]
    fn a_long_ring_needs_no_deep_stack() {
        let nodes = 1_000_000;
        assert!(
            super::components(nodes, |node| std::iter::once((node + 1) % nodes)).iter().all(|&id| id == 0)
        );
    }
}
