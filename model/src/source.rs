//! A file's text, however it was encoded.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Diagnostic, limits};

/// Decoded text with `\n` line ends, and the name by which messages refer to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    /// A path, or a description such as `query 1`.
    pub name: String,
    /// The contents.
    pub text: String,
}

impl Source {
    /// Text that needs no decoding.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into() }
    }

    /// Reads and decodes the file at `path`, or for `-` standard input. An error names it, and the cause.
    pub fn read(path: &Path) -> Result<Self, String> {
        Self::read_warily(path).map(|(source, _)| source)
    }

    /// The same, with a warning if the encoding had to be guessed.
    pub fn read_warily(path: &Path) -> Result<(Self, Option<Diagnostic>), String> {
        let (most, mut bytes) = (limits::FILE_BYTES as u64 + 1, Vec::new());
        let (name, read) = if path == Path::new("-") {
            ("standard input".to_owned(), std::io::stdin().take(most).read_to_end(&mut bytes))
        } else {
            (
                path.display().to_string(),
                File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)),
            )
        };
        read.map_err(|error| format!("{name}: cannot read the file: {error}"))?;
        let source = Self::decode(&name, &bytes).map_err(|error| error.to_string())?;
        let doubt = str::from_utf8(&bytes).err().filter(|_| utf16(&bytes).is_none()).map(|error| {
            let line = 1 + bytes[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
            let message =
                "this is not UTF-8, and is read as Windows-1252; if that garbles it, save the file as UTF-8";
            Diagnostic::at_line(&name, line as u32, message)
        });
        Ok((source, doubt))
    }

    /// Decodes UTF-8, UTF-16 or, failing those, Windows-1252.
    ///
    /// The last is a guess, but in a model a harmless one: only comments and strings may hold more than ASCII.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, Diagnostic> {
        if bytes.len() > limits::FILE_BYTES {
            let message = format!("the file is larger than the limit of {} MiB", limits::FILE_BYTES >> 20);
            return Err(Diagnostic::at_line(name, 1, message));
        }
        Ok(Self::decode_any_size(name, bytes))
    }

    /// The same, for a file that is no model.
    pub fn decode_any_size(name: &str, bytes: &[u8]) -> Self {
        let text = match utf16(bytes) {
            Some(encoding) => encoding.decode(bytes).0.into_owned(),
            None => narrow_text(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)),
        };
        Self::new(name, text.replace("\r\n", "\n").replace('\r', "\n"))
    }
}

pub(crate) fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// UTF-8 with some Windows-1252 pasted into it stays UTF-8 around that.
fn narrow_text(bytes: &[u8]) -> String {
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let letters =
        || bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|letter| !letter.is_ascii());
    let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    // A few pairs of Windows-1252 characters are UTF-8 by chance, but hardly for a Latin letter or for punctuation.
    let is_familiar = |letter| matches!(letter, '\u{a0}'..='\u{17f}' | '\u{2000}'..='\u{20ff}');
    if strays > 0 && letters().count() <= strays && !letters().any(is_familiar) {
        return legacy(bytes).into_owned();
    }
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect()
}

/// A piece of a file that is parsed on its own: a label, a declaration section, a query.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt {
    /// The file's name.
    pub file: String,
    /// The line on which the text starts, from 1.
    pub line: u32,
    /// The text, with XML's escapes resolved.
    pub text: String,
}

impl Excerpt {
    /// The text without its line breaks and the blanks around them.
    pub fn one_line(&self) -> String {
        self.text.trim().lines().map(str::trim).collect::<Vec<_>>().join(" ")
    }
}

impl From<Source> for Excerpt {
    fn from(source: Source) -> Self {
        Self { file: source.name, line: 1, text: source.text }
    }
}
