//! An automaton that nobody has drawn, laid out in layers by dagre.

use std::collections::{BTreeMap, BTreeSet};

use dagre::graph::{Graph, GraphOptions};
use dagre::layout::types::LabelPos;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel};
use driftzone_model::{CaptionKind, Direction, ListedEdge, Urgency};

use super::drawing::{Drawing, Label, Point, Shape, around, stack_size, stacked};
use super::{Automaton, Part};

/// A label is broken at the first chance after so many letters.
const WRAP: usize = 18;
/// Between a location's outline and its text.
const PADDING: Point = [12.0, 7.0];
/// How far an edge that returns to its location reaches out, and the least height that it gets.
const LOOP: Point = [36.0, 22.0];

pub fn drawing(automaton: &Automaton, parts: &BTreeSet<Part>) -> Drawing {
    let edges = &automaton.listing.edges;
    let mut graph = Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: false });
    let (mut locations, mut ways, mut loops) = (Vec::new(), Vec::new(), BTreeMap::<_, Vec<_>>::new());
    for &part in parts {
        match part {
            Part::Location(index) => locations.push((index, location_labels(automaton, index))),
            Part::Edge(index) if edges[index].source == edges[index].target => {
                loops
                    .entry(edges[index].source.index())
                    .or_default()
                    .push((index, edge_labels(automaton, index)));
            }
            Part::Edge(index) => ways.push((index, edge_labels(automaton, index))),
        }
    }
    // Cycles are broken by a search from the first location, which thus ends up on top.
    locations
        .sort_by_key(|(index, _)| automaton.process.initial.iter().all(|initial| initial.index() != *index));
    for (index, labels) in &locations {
        let [width, height] = [0, 1].map(|axis| stack_size(labels)[axis] + 2.0 * PADDING[axis]);
        graph.set_node(index.to_string(), Some(NodeLabel { width, height, ..NodeLabel::default() }));
    }
    let ends = |edge: usize| [edges[edge].source, edges[edge].target].map(|end| end.index().to_string());
    let mut reserve = |edge: usize, [width, height]: Point, labelpos| {
        let (label, [source, target]) =
            (EdgeLabel { width, height, labelpos, label_offset: 6.0, ..EdgeLabel::default() }, ends(edge));
        graph.set_edge(source, target, Some(label), Some(&edge.to_string()));
    };
    ways.iter().for_each(|(edge, labels)| reserve(*edge, stack_size(labels), LabelPos::Right));
    loops.values().for_each(|loops| reserve(loops[0].0, fan_size(loops), LabelPos::Center));
    let options = LayoutOptions { nodesep: 24.0, edgesep: 16.0, ranksep: 30.0, ..LayoutOptions::default() };
    dagre::layout(&mut graph, Some(options));

    let mut shapes = Vec::new();
    for (index, labels) in locations {
        let Some(&NodeLabel { x: Some(x), y: Some(y), width, height, .. }) = graph.node(&index.to_string())
        else {
            continue;
        };
        let (points, labels) = (around([x, y], [width, height]), stacked(labels, [x, y]));
        shapes.push(Shape { part: Part::Location(index), points, labels });
        shapes.extend(fan(loops.remove(&index).unwrap_or_default(), [x + width / 2.0, y]));
    }
    for (index, labels) in ways {
        let [source, target] = ends(index);
        let Some(way) = graph.edge(&source, &target, Some(&index.to_string())) else { continue };
        let mut points: Vec<_> = way.points.iter().map(|point| [point.x, point.y]).collect();
        points.dedup();
        let middle = way.x.zip(way.y).map(Point::from).or(points.get(points.len() / 2).copied());
        shapes.push(Shape {
            part: Part::Edge(index),
            points,
            labels: stacked(labels, middle.unwrap_or_default()),
        });
    }
    Drawing(shapes)
}

/// The `loops` of one location, one below the other, from a point on its right `side`.
fn fan(loops: Vec<(usize, Vec<Label>)>, side @ [x, y]: Point) -> impl Iterator<Item = Shape> {
    let mut top = y - fan_size(&loops)[1] / 2.0;
    loops.into_iter().map(move |(edge, labels)| {
        let [width, height] = loop_size(&labels);
        let (far, middle) = (x + LOOP[0] - 6.0, top + height / 2.0);
        top += height;
        let points = vec![[side[0], y - 5.0], [far, middle - 10.0], [far, middle + 10.0], [side[0], y + 5.0]];
        Shape {
            part: Part::Edge(edge),
            points,
            labels: stacked(labels, [x + (LOOP[0] + width) / 2.0, middle]),
        }
    })
}

fn fan_size(loops: &[(usize, Vec<Label>)]) -> Point {
    let sizes = loops.iter().map(|(_, labels)| loop_size(labels));
    sizes.fold([0.0; 2], |[width, height], size| [width.max(size[0]), height + size[1]])
}

fn loop_size(labels: &[Label]) -> Point {
    let [width, height] = stack_size(labels);
    [width + LOOP[0], height.max(LOOP[1]) + 6.0]
}

fn location_labels(automaton: &Automaton, index: usize) -> Vec<Label> {
    let location = &automaton.process.locations[index];
    let urgency = match location.urgency {
        Urgency::None => "",
        Urgency::Urgent => "urgent",
        Urgency::Committed => "committed",
    };
    labels([
        (CaptionKind::Name, if location.is_branchpoint { "" } else { &location.name }),
        (CaptionKind::Remark, urgency),
        (CaptionKind::Condition, &automaton.listing.locations[index].invariant),
    ])
}

fn edge_labels(Automaton { network, process, listing, .. }: &Automaton, index: usize) -> Vec<Label> {
    let ListedEdge { source, select, guard, sync, update, .. } = &listing.edges[index];
    // Without a `select`, what an edge has selected is its event in a TChecker file.
    let mut made = process.locations[source.index()].edges.iter().map(|&edge| network.edge(edge));
    let event =
        made.find(|edge| select.is_empty() && matches!(&edge.origins[..], [only] if only.edge == index));
    let sync = match sync {
        Some((channel, direction)) => {
            format!("{channel}{}", if *direction == Direction::Send { '!' } else { '?' })
        }
        None => event.map(|edge| edge.selection.clone()).unwrap_or_default(),
    };
    labels([
        (CaptionKind::Select, select),
        (CaptionKind::Condition, guard),
        (CaptionKind::Sync, &sync),
        (CaptionKind::Update, update),
    ])
}

fn labels<const N: usize>(texts: [(CaptionKind, &str); N]) -> Vec<Label> {
    texts
        .into_iter()
        .filter(|(_, text)| !text.is_empty())
        .map(|(kind, text)| Label::new(kind, &wrapped(text)))
        .collect()
}

fn wrapped(text: &str) -> String {
    let (mut lines, mut start) = (String::new(), 0);
    for piece in text.split_inclusive([',', ';', '&', '|']) {
        if lines.len() - start >= WRAP && piece.len() > 1 {
            lines.push('\n');
            start = lines.len();
        }
        lines.push_str(piece);
    }
    lines
}
