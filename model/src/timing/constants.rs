//! The constants that feed clock bounds, and nothing else.
//!
//! Names are told apart by their spelling alone. So a constant is passed over if anything of the same name has another
//! use, which errs on the safe side.

use std::collections::{BTreeMap, BTreeSet};

use crate::Excerpt;
use crate::check::Notes;
use crate::diagnostic::{Excerpts, Span};
use crate::syntax::lexer::identifiers;
use crate::syntax::operand::Shape;

/// What a name's value is used for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Purpose<'a> {
    Bound,
    /// The value of another name.
    Definition(&'a str),
    /// It is only being declared.
    Nothing,
    Other,
}

/// Their values as written, each with its name, such as `WAIT[1]`.
pub fn of_bounds_alone<'a>(
    notes: &'a Notes,
    excerpts: &'a Excerpts,
    queries: &'a [Excerpt],
) -> Vec<(Shape, String)> {
    let mut stretches: BTreeMap<Span, Purpose> = BTreeMap::new();
    let bounds = notes.comparisons.iter().filter(|noted| !noted.may_choose_clock());
    stretches.extend(bounds.map(|noted| (noted.side.span, Purpose::Bound)));
    for (value, (name, _)) in &notes.definitions {
        stretches.extend([(value.span, Purpose::Definition(&name.text)), (name.span, Purpose::Nothing)]);
    }

    let mut users: BTreeMap<Purpose, Vec<&str>> = BTreeMap::new();
    for whole in (0..).map_while(|number| excerpts.whole(number)) {
        for (name, start) in identifiers(excerpts.text(whole)) {
            let start = start as u32;
            let around = stretches.range(..=Span { start, end: u32::MAX, ..whole }).next_back();
            let around = around.filter(|(span, _)| span.excerpt == whole.excerpt && start < span.end);
            users.entry(around.map_or(Purpose::Other, |(_, purpose)| *purpose)).or_default().push(name);
        }
    }
    let asked = queries.iter().flat_map(|query| identifiers(&query.text));
    users.entry(Purpose::Other).or_default().extend(asked.map(|(name, _)| name));

    let [timing, other] = [Purpose::Bound, Purpose::Other].map(|purpose| feeding(purpose, &users));
    let is_timing = |name: &str| timing.contains(name) && !other.contains(name);
    let definitions = notes.definitions.iter().filter(|(_, (name, _))| is_timing(&name.text));
    definitions.map(|(value, (name, part))| (*value, format!("{}{part}", name.text))).collect()
}

/// The names that serve a `purpose`, directly or through others.
fn feeding<'a>(purpose: Purpose<'a>, users: &BTreeMap<Purpose<'a>, Vec<&'a str>>) -> BTreeSet<&'a str> {
    let (mut names, mut purposes) = (BTreeSet::new(), vec![purpose]);
    while let Some(purpose) = purposes.pop() {
        let new = users.get(&purpose).into_iter().flatten().filter(|name| names.insert(**name));
        purposes.extend(new.map(|name| Purpose::Definition(name)));
    }
    names
}
