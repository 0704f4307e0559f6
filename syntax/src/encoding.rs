//! Bytes to text and back, for files as people save them.

use crate::diagnostic::{Diagnostic, Severity};
use crate::limits;
use crate::source::{FileId, Span};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::{self, Read};
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8 {
        bom: bool,
    },
    Utf16 {
        big_endian: bool,
        bom: bool,
    },
    /// Assumed for bytes that are not UTF-8. Every byte survives a round trip through it.
    Windows1252,
}

/// A file's text, without any byte-order mark, and how it was stored.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    pub text: String,
    pub encoding: Encoding,
}

impl From<String> for Decoded {
    fn from(text: String) -> Decoded {
        Decoded { text, encoding: Encoding::Utf8 { bom: false } }
    }
}

/// Reads and decodes a source file. One past [`limits::SOURCE_BYTES`] is refused.
pub fn read_file(path: &Path) -> io::Result<Decoded> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(limits::SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limits::SOURCE_BYTES {
        let message = format!("a source file is limited to {} MiB", limits::SOURCE_BYTES >> 20);
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
    }
    decode(&bytes)
}

/// Fails only if the bytes announce an encoding and then break its rules.
pub fn decode(bytes: &[u8]) -> io::Result<Decoded> {
    let (encoding, body) = match bytes {
        [0xef, 0xbb, 0xbf, body @ ..] => (Encoding::Utf8 { bom: true }, body),
        [0xff, 0xfe, body @ ..] => (Encoding::Utf16 { big_endian: false, bom: true }, body),
        [0xfe, 0xff, body @ ..] => (Encoding::Utf16 { big_endian: true, bom: true }, body),
        [1..=127, 0, ..] => (Encoding::Utf16 { big_endian: false, bom: false }, bytes),
        [0, 1..=127, ..] => (Encoding::Utf16 { big_endian: true, bom: false }, bytes),
        _ if str::from_utf8(bytes).is_ok() => (Encoding::Utf8 { bom: false }, bytes),
        _ => (Encoding::Windows1252, bytes),
    };
    let codec = match encoding {
        Encoding::Utf8 { .. } => encoding_rs::UTF_8,
        Encoding::Utf16 { big_endian: true, .. } => UTF_16BE,
        Encoding::Utf16 { big_endian: false, .. } => UTF_16LE,
        Encoding::Windows1252 => WINDOWS_1252,
    };
    match codec.decode_without_bom_handling_and_without_replacement(body) {
        Some(text) => Ok(Decoded { text: text.into_owned(), encoding }),
        None => {
            let message = format!("the file starts as {} but is not valid as that", codec.name());
            Err(io::Error::new(io::ErrorKind::InvalidData, message))
        }
    }
}

impl Encoding {
    /// The bytes that [`decode`] takes back to `text`, or `None` if it has a character that this
    /// encoding lacks.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let marked = |bom: bool| [if bom { "\u{feff}" } else { "" }, text].concat();
        match self {
            Encoding::Utf8 { bom } => Some(marked(bom).into_bytes()),
            Encoding::Utf16 { big_endian, bom } => {
                let bytes = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                Some(marked(bom).encode_utf16().flat_map(bytes).collect())
            }
            Encoding::Windows1252 => {
                let (bytes, _, lossy) = WINDOWS_1252.encode(text);
                (!lossy).then(|| bytes.into_owned())
            }
        }
    }
}

impl Decoded {
    /// Says that the encoding was guessed, at the first character that depends on the guess.
    pub fn warning(&self, file: FileId) -> Option<Diagnostic> {
        if self.encoding != Encoding::Windows1252 {
            return None;
        }
        let (at, char) = self.text.char_indices().find(|(_, char)| !char.is_ascii())?;
        let span = Span { file, start: at as u32, end: (at + char.len_utf8()) as u32 };
        let message = "this file is not UTF-8, so it is read as Windows-1252";
        Some(Diagnostic {
            severity: Severity::Warning,
            ..Diagnostic::error("syntax", span, message)
        })
    }
}
