//! An automaton as its author has drawn it.

use std::collections::{BTreeSet, HashSet};

use driftzone_model::{Caption, CaptionKind, Layout, ListedEdge, Listing, Placement, Urgency};

use super::drawing::{Drawing, LINE, Label, Point, Shape, around, distance, stacked, towards};
use super::{Automaton, Part};
use crate::render::html::words::LETTER;

const RADIUS: f64 = 14.0;
const BRANCHPOINT: f64 = 5.0;
/// A label that is further than this from all of its owner has been left behind.
const STRAY: f64 = 600.0;
/// So many parts tell whether a layout is any good.
const SAMPLE: usize = 100;

/// Programs that write models often leave out the places, or put things on top of each other, or all in a row.
pub fn is_usable(Layout { locations, edges, .. }: &Layout, listing: &Listing) -> bool {
    let centres: Vec<_> = locations.iter().filter_map(|location| location.points.first().copied()).collect();
    if [centres.len(), locations.len(), edges.len()]
        != [listing.locations.len(), centres.len(), listing.edges.len()]
    {
        return false;
    }
    let way = |(edge, listed): (&Placement, &ListedEdge)| {
        [&[centres[listed.source.index()]], &edge.points[..], &[centres[listed.target.index()]]].concat()
    };
    let ways: Vec<_> = edges.iter().zip(&listing.edges).take(SAMPLE).map(way).collect();
    let is_through = |way: &&Vec<Point>| {
        let is_on = |centre: Point, [a, b]: [Point; 2]| {
            let (before, after) = (distance(a, centre), distance(centre, b));
            before.min(after) > RADIUS && before + after < distance(a, b) + 0.1
        };
        way.windows(2)
            .take(SAMPLE)
            .any(|line| centres.iter().take(SAMPLE).any(|&centre| is_on(centre, [line[0], line[1]])))
    };
    let corners =
        locations.iter().chain(edges).flat_map(|it| &it.captions).filter_map(|caption| caption.corner);
    let is_adrift = |edge: &Placement| edge.captions.iter().any(|caption| caption.corner.is_none());
    let middles = ways.iter().zip(edges).filter(|(_, edge)| is_adrift(edge)).map(|(way, _)| middle(way));
    are_apart(centres.iter().copied(), RADIUS)
        && are_apart(corners.chain(middles), 4.0)
        && 3 * ways.iter().filter(is_through).count() <= ways.len()
}

/// Whether most of the `points` have a square of this `size` to themselves.
fn are_apart(points: impl Iterator<Item = Point>, size: f64) -> bool {
    let squares: Vec<_> = points.map(|point| point.map(|at| (at / size).floor() as i64)).collect();
    4 * HashSet::<_>::from_iter(&squares).len() >= 3 * squares.len()
}

fn middle(way: &[Point]) -> Point {
    let (a, b) = (way[(way.len() - 1) / 2], way[way.len() / 2]);
    towards(a, b, distance(a, b) / 2.0)
}

pub fn drawing(automaton: &Automaton, layout: &Layout, parts: &BTreeSet<Part>) -> Drawing {
    let shape = |&part| match part {
        Part::Location(index) => location(automaton, layout, index),
        Part::Edge(index) => edge(automaton, layout, index),
    };
    Drawing(parts.iter().map(shape).collect())
}

fn location(automaton: &Automaton, layout: &Layout, index: usize) -> Shape {
    let (location, placement) = (&automaton.process.locations[index], &layout.locations[index]);
    let (part, centre @ [x, y]) = (Part::Location(index), placement.points[0]);
    let mut labels = labels(placement, &placement.points, [x, y + RADIUS + LINE]);
    let letter = match location.urgency {
        Urgency::None => None,
        Urgency::Urgent => Some("U"),
        Urgency::Committed => Some("C"),
    };
    labels.extend(
        letter.map(|letter| ([x - LETTER / 2.0, y - LINE / 2.0], Label::new(CaptionKind::Name, letter))),
    );
    // The chart calls a location without a name by its id.
    let is_named = placement.captions.iter().any(|caption| caption.kind == CaptionKind::Name);
    if !is_named && !location.is_branchpoint && automaton.taken.contains(&part) {
        labels.push((
            [x + RADIUS - 2.0, y - RADIUS - LINE + 4.0],
            Label::new(CaptionKind::Remark, &location.name),
        ));
    }
    Shape { part, points: around(centre, [2.0 * radius(automaton, index); 2]), labels }
}

fn edge(automaton: &Automaton, layout: &Layout, index: usize) -> Shape {
    let (listed, placement) = (&automaton.listing.edges[index], &layout.edges[index]);
    let ends = [listed.source.index(), listed.target.index()];
    let [from @ [x, y], to] = ends.map(|end| layout.locations[end].points[0]);
    let is_outside = |nail: &Point| distance(*nail, from).min(distance(*nail, to)) > RADIUS;
    let mut nails: Vec<_> = placement.points.iter().copied().filter(is_outside).collect();
    nails.dedup();
    if distance(from, to) < 1.0 && nails.len() < 2 {
        let [far_x, far_y] = nails.pop().unwrap_or([x, y - 3.5 * RADIUS]);
        let [across, down] = towards([0.0; 2], [far_y - y, x - far_x], RADIUS);
        nails = vec![[far_x + across, far_y + down], [far_x - across, far_y - down]];
    }
    let start = towards(from, *nails.first().unwrap_or(&to), radius(automaton, ends[0]));
    let end = towards(to, *nails.last().unwrap_or(&from), radius(automaton, ends[1]) + 1.0);
    let points = [vec![start], nails, vec![end]].concat();
    let labels = labels(placement, &points, middle(&points));
    Shape { part: Part::Edge(index), points, labels }
}

fn radius(automaton: &Automaton, location: usize) -> f64 {
    if automaton.process.locations[location].is_branchpoint { BRANCHPOINT } else { RADIUS }
}

/// Each where it was put, if that is near the `points` of its owner, and else at a `fallback`.
fn labels(placement: &Placement, points: &[Point], fallback: Point) -> Vec<(Point, Label)> {
    let (mut placed, mut strays) = (Vec::new(), Vec::new());
    for Caption { kind, text, corner, .. } in &placement.captions {
        match corner.filter(|&corner| points.iter().any(|&point| distance(point, corner) < STRAY)) {
            Some(corner) => placed.push((corner, Label::new(*kind, text))),
            None => strays.push(Label::new(*kind, text)),
        }
    }
    placed.extend(stacked(strays, fallback));
    placed
}
