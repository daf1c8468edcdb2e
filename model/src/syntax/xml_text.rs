//! An element's text, and where its characters are in the file, escapes and all.

use std::ops::Range;

use roxmltree::Node;

pub fn text_of(element: Node) -> String {
    element.children().filter(Node::is_text).filter_map(|child| child.text()).collect()
}

/// The offset at which the content of `element` starts in the `file`.
pub fn start_of(element: Node, file: &str) -> Option<usize> {
    let attributes_end = element.attributes().map(|attribute| attribute.range().end).max();
    let from = attributes_end.unwrap_or(element.range().start);
    Some(from + file.get(from..)?.find('>')? + 1)
}

/// For each byte of `text`, which is written from `start` on, the range of its character in the `file`. They end early
/// at an entity that the file itself defines.
pub fn ranges(text: &str, file: &str, start: usize) -> Vec<Range<usize>> {
    const BUILT_IN: [&str; 6] = ["&lt;", "&gt;", "&amp;", "&quot;", "&apos;", "&#"];
    let (mut ranges, mut at, mut is_verbatim) = (Vec::new(), start, false);
    let mut characters = text.chars().peekable();
    while let (Some(&character), Some(rest)) = (characters.peek(), file.get(at..)) {
        let through = |end: &str| rest.find(end).map_or(rest.len() + 1, |length| length + end.len());
        let (length, is_text) = match is_verbatim {
            true if rest.starts_with("]]>") => (3, false),
            false if rest.starts_with("<![CDATA[") => (9, false),
            false if rest.starts_with("<!--") => (through("-->"), false),
            false if rest.starts_with("<?") => (through("?>"), false),
            false if BUILT_IN.iter().any(|escape| rest.starts_with(escape)) => (through(";"), true),
            false if rest.starts_with('&') => break,
            _ if rest.starts_with(character) => (character.len_utf8(), true),
            _ => break,
        };
        if is_text {
            ranges.extend(std::iter::repeat_n(at..at + length, character.len_utf8()));
            characters.next();
        } else {
            is_verbatim = rest.starts_with("<![CDATA[");
        }
        at += length;
    }
    ranges
}
