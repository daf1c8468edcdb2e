//! Small changes to a file, which leave every other byte of it as it was.

use std::ops::Range;

use encoding_rs::UTF_16BE;

use crate::Source;
use crate::source::utf16;

/// Some ASCII in place of a part of a [`Source`]'s text. Each end of that part is beside a visible ASCII character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub(crate) range: Range<usize>,
    pub(crate) text: String,
}

impl Source {
    /// With these `edits` of its text, which do not overlap.
    pub fn edited(&self, edits: &[Edit]) -> Self {
        let edits = edits.iter().map(|edit| (edit.range.clone(), edit.text.clone().into_bytes()));
        Self::new(&self.name, String::from_utf8_lossy(&spliced(self.text.as_bytes(), edits.collect())))
    }

    /// The same in the `bytes` that it was decoded from, with their encoding and line ends. `None` if it was not.
    pub fn edited_bytes(&self, bytes: &[u8], edits: &[Edit]) -> Option<Vec<u8>> {
        let encode = |letter: u8| match utf16(bytes) {
            None => vec![letter],
            Some(encoding) if encoding == UTF_16BE => vec![0, letter],
            Some(_) => vec![letter, 0],
        };
        // Decoding neither makes nor loses a visible ASCII character, so the nth in the text is the nth in the bytes.
        let (width, low) = (encode(1).len(), usize::from(encode(1)[0] == 0));
        let is_visible = |unit: &[u8]| unit[low].is_ascii_graphic() && (width == 1 || unit[1 - low] == 0);
        let position = |offset: usize| {
            let before = self.text.as_bytes().get(..offset)?;
            let is_after_one = before.last().is_some_and(u8::is_ascii_graphic);
            let count = before.iter().filter(|letter| letter.is_ascii_graphic()).count();
            let mut units = bytes.chunks_exact(width).enumerate().filter(|(_, unit)| is_visible(unit));
            let (unit, _) = units.nth(count - usize::from(is_after_one))?;
            Some((unit + usize::from(is_after_one)) * width)
        };
        let in_bytes = |Edit { range, text }: &Edit| {
            Some((position(range.start)?..position(range.end)?, text.bytes().flat_map(encode).collect()))
        };
        let edited = spliced(bytes, edits.iter().map(in_bytes).collect::<Option<_>>()?);
        (Self::decode_any_size(&self.name, &edited) == self.edited(edits)).then_some(edited)
    }
}

fn spliced(bytes: &[u8], mut edits: Vec<(Range<usize>, Vec<u8>)>) -> Vec<u8> {
    edits.sort_by_key(|(range, _)| (range.start, range.end));
    let (mut result, mut done) = (Vec::new(), 0);
    for (range, new) in edits {
        result.extend(bytes.get(done..range.start).unwrap_or_default());
        result.extend(new);
        done = range.end;
    }
    result.extend(bytes.get(done..).unwrap_or_default());
    result
}
