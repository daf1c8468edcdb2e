//! Names and numbers as the page writes them.

use maud::{Markup, html};

use crate::render::inert;

/// The width of a letter in a picture, in pixels.
pub const LETTER: f64 = 6.65;

/// A user's `text` on one line, with no more than `most` letters.
pub fn clip(text: &str, most: usize) -> String {
    let mut letters = text.chars();
    let mut kept: String = letters.by_ref().take(most).collect();
    if letters.next().is_some() {
        kept.pop();
        kept.push('…');
    }
    inert(&kept).replace('\n', " ")
}

/// The same without its middle, for long names often differ only at their ends.
pub fn abridged(text: &str, most: usize) -> String {
    match text.char_indices().nth_back(most / 2 - 1).filter(|_| text.chars().count() > most) {
        Some((tail, _)) => clip(text, most / 2) + &clip(&text[tail..], most),
        None => clip(text, most),
    }
}

pub fn name(text: &str) -> String {
    abridged(text, 48)
}

/// As in "a, b, c and 4 more".
pub fn listed(items: impl ExactSizeIterator<Item = Markup>, most: usize) -> Markup {
    let more = items.len().saturating_sub(most);
    let items: Vec<_> = items.take(most).chain((more > 0).then(|| html! { (more) " more" })).collect();
    html! {
        @for (position, item) in items.iter().enumerate() {
            @if position > 0 { (if position + 1 == items.len() { " and " } else { ", " }) }
            (item)
        }
    }
}

/// A coordinate, to a tenth of a pixel.
pub fn pixels(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}
