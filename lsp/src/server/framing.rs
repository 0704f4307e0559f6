//! Messages on standard input and output.
//!
//! tower-lsp's own transport ends at the first message that it cannot parse, buffers whatever length
//! it is promised, and outlives `exit` while its input is open. So only its service is used.

use serde::Serialize;
use std::io::{self, BufRead, Read, Write};

/// The bytes in one message: a source file of the largest size, with room for escapes.
const LONGEST_MESSAGE: usize = 2 * segue_syntax::limits::SOURCE_BYTES;

/// The bytes in the headers of one message.
const LONGEST_HEADERS: u64 = 8192;

fn invalid(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}

/// The body of the next message, or `None` at the end. After an error no more can be found.
pub(super) fn read_message(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let (mut headers, mut length) = (input.take(LONGEST_HEADERS), None);
    let length = loop {
        let mut line = Vec::new();
        if headers.read_until(b'\n', &mut line)? == 0 {
            return match headers.limit() {
                0 => Err(invalid("a message's headers never end".into())),
                _ => Ok(None),
            };
        }
        let line = String::from_utf8_lossy(&line);
        match (line.trim().split_once(':'), length) {
            (Some((name, value)), _) if name.eq_ignore_ascii_case("Content-Length") => {
                length = Some(parse_length(value.trim())?);
            }
            (Some((name, _)), _) if !name.starts_with('{') => {}
            (None, Some(length)) if line.trim().is_empty() => break length,
            (None, None) if line.trim().is_empty() => {}
            _ => return Err(invalid("a message must start with a Content-Length header".into())),
        }
    };
    let mut body = Vec::new();
    input.take(length as u64).read_to_end(&mut body)?;
    Ok((body.len() == length).then_some(body))
}

fn parse_length(text: &str) -> io::Result<usize> {
    text.parse().ok().filter(|&length| length <= LONGEST_MESSAGE).ok_or_else(|| {
        let limit = LONGEST_MESSAGE >> 20;
        invalid(format!("the Content-Length `{text}` is not a size of at most {limit} MiB"))
    })
}

pub(super) fn write_message(message: &impl Serialize) -> io::Result<()> {
    let body = serde_json::to_string(message)?;
    let mut output = io::stdout().lock();
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}
