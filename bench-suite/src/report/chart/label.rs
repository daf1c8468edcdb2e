//! Words in a chart. An SVG file can neither measure nor wrap them, so that is done here, with room to spare.

use std::collections::HashSet;

use maud::{Markup, html};

pub const FONT_SIZE: f64 = 11.0;
pub const LINE_HEIGHT: f64 = 14.0;
/// In characters. A longer label loses its middle.
const LONGEST: usize = 160;

/// Tidies `labels`, and numbers any that would look like an earlier one. Blank ones stay so.
pub fn distinguish<'a>(labels: impl IntoIterator<Item = &'a mut String>) {
    let mut taken = HashSet::new();
    for label in labels {
        let tidy = tidy(label);
        let mut candidates =
            std::iter::once(tidy.clone()).chain((2..).map(|count| format!("{tidy} ({count})")));
        *label = candidates.find(|label| label.is_empty() || taken.insert(label.clone())).unwrap_or_default();
    }
}

/// `text` on one line, not too long, and without the characters that XML forbids.
pub fn tidy(text: &str) -> String {
    let is_gap = |letter: char| {
        letter.is_whitespace() || letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}')
    };
    let words: Vec<_> = text.split(is_gap).filter(|word| !word.is_empty()).collect();
    let mut letters: Vec<_> = words.join(" ").chars().collect();
    if letters.len() > LONGEST {
        letters.splice(LONGEST / 2..=letters.len() - LONGEST / 2, ['…']);
    }
    String::from_iter(letters)
}

/// No less than `text` takes in the common sans-serif fonts, of which DejaVu Sans is the widest.
pub fn width(text: &str) -> f64 {
    let ems = |letter| match letter {
        ' ' | ',' | '.' | ':' | '-' | '(' | ')' | 'f' | 'i' | 'j' | 'l' | 'r' | 't' => 0.42,
        'm' | 'w' | 'M' | 'W' | '@' | '%' | '\u{80}'..'\u{2000}' => 1.05,
        'a'..='z' | '0'..='9' => 0.64,
        '\u{2000}'.. => 1.3,
        _ => 0.84,
    };
    text.chars().map(ems).sum::<f64>() * FONT_SIZE
}

/// A label on as many lines as it needs.
pub struct Lines(Vec<String>);

impl Lines {
    /// Breaks `text` between words, or else within one, so that no line is wider than `room`.
    pub fn new(text: &str, room: f64) -> Self {
        let (mut lines, mut line) = (Vec::new(), String::new());
        for letter in text.chars() {
            line.push(letter);
            if width(&line) > room {
                let rest =
                    line.split_off(line.rfind(' ').map_or(line.len() - letter.len_utf8(), |gap| gap + 1));
                lines.push(std::mem::replace(&mut line, rest));
            }
        }
        lines.extend((!line.is_empty()).then_some(line));
        Self(lines)
    }

    pub fn height(&self) -> f64 {
        self.0.len() as f64 * LINE_HEIGHT
    }

    pub fn draw(&self, x: f64, top: f64) -> Markup {
        html! {
            @for (row, line) in self.0.iter().enumerate() {
                text x=(x) y=(top + FONT_SIZE + row as f64 * LINE_HEIGHT) { (line) }
            }
        }
    }
}
