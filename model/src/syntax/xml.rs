//! UPPAAL's XML format. As in UPPAAL, an element or label that is not known is skipped, but never in silence.

use std::collections::HashMap;

use roxmltree::{Document, Node, ParsingOptions};

use super::ast::{Declaration, Edge, Location, Name, Template};
use super::{Dialect, Parser, xml_limits, xml_text};
use crate::diagnostic::{Excerpts, Problem, Result, Span};
use crate::{Diagnostic, Excerpt, Source, Urgency};

/// Labels for people, test generators and statistical queries: none has a symbolic meaning.
const ANNOTATIONS: &[&str] =
    &["comments", "exponentialrate", "probability", "testcode", "testcodeEnter", "testcodeExit"];

/// Elements that only UPPAAL's editor and simulators read.
const DECORATIONS: &[&str] = &["nail", "simulator", "option", "comment"];
/// Elements that UPPAAL would pick out of one that it does not know.
const STRUCTURE: &[&str] = &[
    "declaration",
    "template",
    "parameter",
    "location",
    "branchpoint",
    "init",
    "transition",
    "urgent",
    "committed",
    "system",
];

/// The declarations of an XML model, and the queries that it embeds.
pub fn read(
    source: &Source,
    excerpts: &mut Excerpts,
    warnings: &mut Vec<Problem>,
) -> Result<(Vec<Declaration>, Vec<Excerpt>), Diagnostic> {
    let line_ends = source.text.match_indices('\n').map(|(at, _)| at).collect();
    let mut reader = Reader { source, line_ends, excerpts, warnings };
    xml_limits::check(&source.text)
        .map_err(|(at, message)| Diagnostic::at_line(&source.name, reader.line(at), message))?;
    // Leading blanks before `<?xml` are an error to XML, but only ever an accident.
    let blanks = source.text.len() - source.text.trim_start().len();
    let text = match source.text[blanks..].split_once("?>") {
        Some((head, rest)) if head.starts_with("<?xml") => {
            format!("{head}?>{}{rest}", &source.text[..blanks])
        }
        _ => source.text.clone(),
    };
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(&text, options).map_err(|error| reader.malformed(&error))?;
    reader.network(document.root_element()).map_err(|problem| reader.excerpts.resolve(problem))
}

struct Reader<'a> {
    source: &'a Source,
    line_ends: Vec<usize>,
    excerpts: &'a mut Excerpts,
    warnings: &'a mut Vec<Problem>,
}

impl Reader<'_> {
    fn network(&mut self, root: Node) -> Result<(Vec<Declaration>, Vec<Excerpt>)> {
        if root.tag_name().name() == "sspaceex" {
            return Err(self.at(root).unsupported("SpaceEx's hybrid automata"));
        }
        if !matches!(root.tag_name().name(), "nta" | "project") {
            return Err(self.at(root).error("this is not an UPPAAL model: its root element is not <nta>"));
        }
        let (mut declarations, mut queries) = (Vec::new(), Vec::new());
        for node in elements(root) {
            match node.tag_name().name() {
                "declaration" | "instantiation" | "system" => {
                    declarations.extend(self.parse(node, |parser| parser.global_declarations())?);
                }
                "template" if !node.has_children() => {}
                "template" => declarations.push(Declaration::Template(self.template(node)?)),
                "queries" => {
                    let formulas = node.descendants().filter(|node| node.has_tag_name("formula"));
                    queries.extend(formulas.map(|formula| self.excerpt(formula)));
                }
                "imports" if self.excerpt(node).text.trim().is_empty() => {}
                "lsc" => {
                    for name in elements(node).filter(|child| child.has_tag_name("name")) {
                        let name = self.parse(name, |parser| parser.optional_name())?;
                        declarations
                            .push(Declaration::Unsupported(Vec::from_iter(name), "live sequence charts"));
                    }
                }
                _ => self.skip(node)?,
            }
        }
        Ok((declarations, queries))
    }

    fn template(&mut self, template: Node) -> Result<Template> {
        let (mut name, mut initial) = (None, None);
        let (mut parameters, mut declarations) = (Vec::new(), Vec::new());
        let (mut locations, mut edges, mut ids) = (Vec::new(), Vec::new(), HashMap::new());
        for node in
            elements(template).filter(|node| matches!(node.tag_name().name(), "location" | "branchpoint"))
        {
            let id = self.attribute(node, "id")?;
            if ids.insert(id, locations.len()).is_some() {
                self.warn(node, format!("two locations have the id {id:?}; it stands for the later one"));
            }
            locations.push(self.location(node, id)?);
        }
        for node in elements(template) {
            match node.tag_name().name() {
                "name" => name = self.parse(node, |parser| parser.optional_name())?,
                "parameter" => {
                    parameters.extend(self.parse(node, |parser| parser.parameters(Dialect::Current))?)
                }
                "declaration" => declarations.extend(self.parse(node, |parser| parser.local_declarations())?),
                "init" if initial.is_some() => return Err(self.at(node).error("a second initial location")),
                "init" => initial = Some(self.reference(node, &ids)?),
                "transition" if !node.has_children() => {}
                "transition" => edges.push(self.edge(node, &ids)?),
                "location" | "branchpoint" => {}
                _ => self.skip(node)?,
            }
        }
        let name = name.ok_or_else(|| self.at(template).error("this template has no name"))?;
        Ok(Template { name, parameters, declarations, locations, initial: Vec::from_iter(initial), edges })
    }

    fn location(&mut self, location: Node, id: &str) -> Result<Location> {
        let (mut name, mut invariant, mut urgency) = (None, Vec::new(), Urgency::None);
        for node in elements(location) {
            match (node.tag_name().name(), node.attribute("kind")) {
                ("name", _) => name = self.parse(node, |parser| parser.optional_name())?,
                ("urgent", _) => urgency = urgency.max(Urgency::Urgent),
                ("committed", _) => urgency = Urgency::Committed,
                ("label", Some("invariant")) => self.label(node, &mut invariant, |parser| parser.label())?,
                _ => self.skip(node)?,
            }
        }
        let is_named = name.is_some();
        let name = name.unwrap_or_else(|| Name { text: id.to_owned(), span: self.at(location) });
        let line = self.line(location.range().start);
        let is_branchpoint = location.has_tag_name("branchpoint");
        Ok(Location { is_named, invariant, urgency, is_branchpoint, ..Location::new(name, line) })
    }

    fn edge(&mut self, transition: Node, ids: &HashMap<&str, usize>) -> Result<Edge> {
        let mut edge = Edge { line: self.line(transition.range().start), ..Edge::default() };
        let (mut source, mut target, mut sync) = (None, None, Vec::new());
        for node in elements(transition) {
            match (node.tag_name().name(), node.attribute("kind")) {
                ("source", _) if source.is_none() => source = Some(self.reference(node, ids)?),
                ("target", _) if target.is_none() => target = Some(self.reference(node, ids)?),
                ("label", Some("select")) => edge.select.extend(self.parse(node, |parser| parser.select())?),
                ("label", Some("guard")) => self.label(node, &mut edge.guard, |parser| parser.label())?,
                ("label", Some("assignment")) => {
                    self.label(node, &mut edge.update, |parser| parser.label())?
                }
                ("label", Some("synchronisation")) => {
                    self.label(node, &mut sync, |parser| parser.sync().map(Vec::from_iter))?
                }
                _ => self.skip(node)?,
            }
        }
        let ends = source.zip(target);
        (edge.source, edge.target) =
            ends.ok_or_else(|| self.at(transition).error("this edge lacks its source or target"))?;
        Ok(Edge { sync: sync.pop(), ..edge })
    }

    /// Reads a label into `slot`. Of two of one kind, UPPAAL keeps the later.
    fn label<T>(
        &mut self,
        node: Node,
        slot: &mut Vec<T>,
        rule: impl FnOnce(&mut Parser<'_>) -> Result<Vec<T>>,
    ) -> Result<()> {
        let label = self.parse(node, rule)?;
        if !label.is_empty() && !std::mem::replace(slot, label).is_empty() {
            self.warn(node, format!("a second {} replaces the first, as in UPPAAL", describe(node)));
        }
        Ok(())
    }

    /// Passes over an element that has no symbolic meaning where it stands.
    fn skip(&mut self, node: Node) -> Result<()> {
        let (tag, kind) = (node.tag_name().name(), node.attribute("kind").unwrap_or_default());
        if DECORATIONS.contains(&tag) || tag == "label" && ANNOTATIONS.contains(&kind) {
            return Ok(());
        }
        let is_structure = |node: &Node| STRUCTURE.contains(&node.tag_name().name());
        if matches!(tag, "source" | "target" | "imports")
            || node.descendants().any(|part| is_structure(&part))
        {
            return Err(self.unknown_element(node));
        }
        self.warn(node, format!("{} means nothing here, and is ignored, as in UPPAAL", describe(node)));
        Ok(())
    }

    /// Each doubt is told once.
    fn warn(&mut self, node: Node, message: String) {
        let warning = self.at(node).error(message);
        warning.tell_once(self.warnings);
    }

    fn reference(&mut self, node: Node, ids: &HashMap<&str, usize>) -> Result<usize> {
        let id = self.attribute(node, "ref")?;
        ids.get(id).copied().ok_or_else(|| self.at(node).error(format!("no location has the id {id:?}")))
    }

    fn attribute<'a>(&mut self, node: Node<'a, '_>, name: &str) -> Result<&'a str> {
        let tag = node.tag_name().name();
        node.attribute(name).ok_or_else(|| self.at(node).error(format!("<{tag}> has no `{name}` attribute")))
    }

    fn unknown_element(&mut self, node: Node) -> Problem {
        self.at(node).error(format!("unexpected element {}", describe(node)))
    }

    fn parse<T>(&mut self, node: Node, rule: impl FnOnce(&mut Parser<'_>) -> Result<T>) -> Result<T> {
        if let Some(child) = elements(node).next() {
            return Err(self.unknown_element(child));
        }
        let excerpt = self.excerpt(node);
        let lines = self.line(node.range().end).saturating_sub(excerpt.line);
        let span = self.excerpts.add(excerpt, lines as usize);
        self.excerpts.place_in_xml(span, xml_text::start_of(node, &self.source.text).unwrap_or(usize::MAX));
        Parser::parse(self.excerpts, self.warnings, span, Dialect::Current, rule)
    }

    fn excerpt(&self, node: Node) -> Excerpt {
        let line = self.line(node.first_child().unwrap_or(node).range().start);
        Excerpt { file: self.source.name.clone(), line, text: xml_text::text_of(node) }
    }

    /// A span that has the line of `node`, and no text.
    fn at(&mut self, node: Node) -> Span {
        let line = self.line(node.range().start);
        self.excerpts.add(Excerpt { file: self.source.name.clone(), line, text: String::new() }, 0)
    }

    fn line(&self, offset: usize) -> u32 {
        self.line_ends.partition_point(|&end| end < offset) as u32 + 1
    }

    fn malformed(&self, error: &roxmltree::Error) -> Diagnostic {
        use roxmltree::Error::{NoRootNode, UnclosedRootNode, UnexpectedEndOfStream};
        let last_line = self.line(self.source.text.trim_end().len());
        let at_end = error.pos().row >= last_line && !self.source.text.trim_end().ends_with("</nta>");
        if at_end || matches!(error, NoRootNode | UnclosedRootNode | UnexpectedEndOfStream) {
            let message = format!("the file ends before </nta>; is it cut short? ({error})");
            return Diagnostic::at_line(&self.source.name, last_line, message);
        }
        Diagnostic::at_line(&self.source.name, error.pos().row, format!("malformed XML: {error}"))
    }
}

fn describe(node: Node) -> String {
    let kind = node.attribute("kind").map(|kind| format!(" kind={kind:?}")).unwrap_or_default();
    format!("<{}{kind}>", node.tag_name().name())
}

fn elements<'a, 'input>(node: Node<'a, 'input>) -> impl Iterator<Item = Node<'a, 'input>> {
    node.children().filter(Node::is_element)
}
