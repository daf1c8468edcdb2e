//! Where UPPAAL's editor draws the parts of a template. None of it has a meaning, so nothing here is an error.

use std::collections::HashMap;

use roxmltree::{Document, Node, ParsingOptions};

use super::lexer::on_one_line;
use super::xml_limits;
use super::xml_text::text_of;
use crate::Source;

/// No editor puts anything further from the origin.
const FURTHEST: f64 = 1e6;

/// The picture of a template, with its parts in the order of its [`Listing`](crate::Listing).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Layout {
    /// Each has its centre as its only point, if the file gives one.
    pub locations: Vec<Placement>,
    /// Each has its nails as its points.
    pub edges: Vec<Placement>,
}

/// Where a location or an edge is, and the texts around it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Placement {
    /// Each is x and y, which grows downwards.
    pub points: Vec<[f64; 2]>,
    /// Those that are not blank.
    pub captions: Vec<Caption>,
}

/// A name or a label.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Caption {
    /// What it says.
    pub kind: CaptionKind,
    /// As it is written, with its line breaks.
    pub text: String,
    /// Its upper left corner, if the file gives one.
    pub corner: Option<[f64; 2]>,
}

/// The kinds of [`Caption`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CaptionKind {
    /// A location's name.
    Name,
    /// A guard or an invariant.
    Condition,
    /// A `select`.
    Select,
    /// A synchronisation.
    Sync,
    /// Assignments.
    Update,
    /// A comment, a probability or a rate.
    Remark,
}

impl Layout {
    /// Those of the templates in `source`, by name. Only UPPAAL's XML has any.
    pub fn of_templates(source: &Source) -> HashMap<String, Self> {
        let (text, options) =
            (source.text.trim_start(), ParsingOptions { allow_dtd: true, ..ParsingOptions::default() });
        let document =
            xml_limits::check(text).ok().and_then(|()| Document::parse_with_options(text, options).ok());
        let templates = document.iter().flat_map(|document| children(document.root_element(), &["template"]));
        let named = |template| {
            Some((on_one_line(&text_of(children(template, &["name"]).last()?)), Self::of(template)))
        };
        templates.filter_map(named).collect()
    }

    fn of(template: Node) -> Self {
        let placement = |node, points| Placement {
            points,
            captions: children(node, &["name", "label"]).filter_map(caption).collect(),
        };
        Self {
            locations: children(template, &["location", "branchpoint"])
                .map(|location| placement(location, Vec::from_iter(point(location))))
                .collect(),
            edges: children(template, &["transition"])
                .filter(Node::has_children)
                .map(|edge| placement(edge, children(edge, &["nail"]).filter_map(point).collect()))
                .collect(),
        }
    }
}

fn caption(node: Node) -> Option<Caption> {
    let kind = match node.attribute("kind") {
        _ if node.has_tag_name("name") => CaptionKind::Name,
        Some("guard" | "invariant") => CaptionKind::Condition,
        Some("select") => CaptionKind::Select,
        Some("synchronisation") => CaptionKind::Sync,
        Some("assignment") => CaptionKind::Update,
        Some("comments" | "probability" | "exponentialrate") => CaptionKind::Remark,
        _ => return None,
    };
    let text = text_of(node);
    (!text.trim().is_empty()).then(|| Caption { kind, text, corner: point(node) })
}

fn point(node: Node) -> Option<[f64; 2]> {
    let coordinate = |name| node.attribute(name)?.trim().parse().ok().filter(|at: &f64| at.abs() < FURTHEST);
    Some([coordinate("x")?, coordinate("y")?])
}

fn children<'a, 'input>(node: Node<'a, 'input>, tags: &[&str]) -> impl Iterator<Item = Node<'a, 'input>> {
    node.children().filter(|child| tags.contains(&child.tag_name().name()))
}
