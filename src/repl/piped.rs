//! Input that is not a terminal: no prompts, and no line is read before it is needed.

use super::Input;
use super::brackets::Brackets;
use segue_syntax::Name;
use segue_syntax::read::is_incomplete;
use std::io::{self, BufRead, Read};

/// The most bytes in one entry, as in one source file.
const LONGEST_ENTRY: usize = segue_syntax::limits::SOURCE_BYTES;

pub struct Piped;

impl Input for Piped {
    fn entry(&mut self, _names: &mut dyn FnMut() -> Vec<Name>) -> io::Result<Option<String>> {
        let mut text = String::new();
        let mut brackets = Brackets::default();
        while let Some(line) = self.line("")? {
            text += &String::from_utf8_lossy(&line);
            if text.len() >= LONGEST_ENTRY {
                let message = format!("a form is longer than {} MiB", LONGEST_ENTRY >> 20);
                return Err(io::Error::other(message));
            }
            // Counting first saves reading a long form again after each of its lines.
            if brackets.are_closed(&text) && !is_incomplete(&text) {
                break;
            }
        }
        Ok((!text.is_empty()).then_some(text))
    }

    fn line(&mut self, _prompt: &str) -> io::Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        io::stdin().lock().take(LONGEST_ENTRY as u64).read_until(b'\n', &mut line)?;
        Ok((!line.is_empty()).then_some(line))
    }
}
