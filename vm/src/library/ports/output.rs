//! Putting bytes, text and values on a port.

use super::port::Field;
use super::{Capability, Port, reply};
use crate::host::Request;
use crate::library::Context;
use crate::library::condition::Result;
use crate::library::printer::{Printer, column_after};

/// The text of a large value goes to the port in pieces of about this size.
const PIECE_BYTES: usize = 8192;

impl Port {
    pub fn write_bytes(self, cx: &mut Context, bytes: &[u8]) -> Result<()> {
        match (self.stream(), self.outbox()) {
            (Some(stream), _) => {
                if self.can(Capability::Input) {
                    // The host has read ahead of the program.
                    self.set_position(cx, self.position() as usize)?;
                }
                self.set_count(cx.heap, Field::Offset, self.count(Field::Offset) + bytes.len());
                self.ask(cx, Request::Write { stream, bytes }, reply!(Done))
            }
            (None, Some(outbox)) => outbox.append(cx.heap, bytes),
            (None, None) if self.count(Field::Rewound) > 0 => {
                let beyond = self.overwrite(cx.heap, bytes);
                self.append(cx.heap, beyond)
            }
            (None, None) => self.append(cx.heap, bytes),
        }
    }

    pub fn write_text(self, cx: &mut Context, text: &str) -> Result<()> {
        match self.transcoder() {
            Some(transcoder) => self.write_transcoded(cx, transcoder, text)?,
            None => self.write_bytes(cx, text.as_bytes())?,
        }
        let start = self.column();
        let column = column_after(start, text);
        self.set_count(cx.heap, Field::Column, column);
        // A column that has grown by every byte shows that there was no newline.
        if column < start + text.len() {
            let lines = text.bytes().filter(|&byte| byte == b'\n').count();
            self.set_count(cx.heap, Field::Line, self.count(Field::Line) + lines);
        }
        Ok(())
    }

    /// Ends the line, unless it is empty.
    pub fn fresh_line(self, cx: &mut Context) -> Result<()> {
        if self.column() == 0 { Ok(()) } else { self.write_text(cx, "\n") }
    }

    pub fn print(self, cx: &mut Context, mut printer: Printer) -> Result<()> {
        let mut text = String::new();
        while printer.step(cx.memory(), &mut text).is_some() {
            if text.len() >= PIECE_BYTES {
                self.write_text(cx, &text)?;
                text.clear();
            }
        }
        self.write_text(cx, &text)
    }

    pub fn flush(self, cx: &mut Context) -> Result<()> {
        self.drain(1)?;
        self.stream().map_or(Ok(()), |stream| self.ask(cx, Request::Flush(stream), reply!(Done)))
    }

    pub fn column(self) -> usize {
        self.count(Field::Column)
    }

    /// All that has been written, unless it went to a stream.
    pub fn contents(self) -> Option<Vec<u8>> {
        (self.stream().is_none() && self.outbox().is_none()).then(|| self.front(self.buffered()))
    }
}
