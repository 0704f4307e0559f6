//! Putting bytes, text and values on a port.

use super::port::Field;
use super::{Port, reply};
use crate::condition::Result;
use crate::host::Request;
use crate::printer::{Printer, column_after};
use crate::state::Vm;

/// The text of a large value goes to the port in pieces of about this size.
const PIECE_BYTES: usize = 8192;

impl Port {
    pub fn write_bytes(self, vm: &mut Vm, bytes: &[u8]) -> Result<()> {
        match self.stream() {
            Some(stream) => self.ask(vm, Request::Write { stream, bytes }, reply!(Done)),
            None => self.append(&mut vm.heap, bytes),
        }
    }

    pub fn write_text(self, vm: &mut Vm, text: &str) -> Result<()> {
        self.write_bytes(vm, text.as_bytes())?;
        let column = column_after(self.column(), text);
        self.set_count(&mut vm.heap, Field::Column, column);
        Ok(())
    }

    /// Ends the line, unless it is empty.
    pub fn fresh_line(self, vm: &mut Vm) -> Result<()> {
        if self.column() == 0 { Ok(()) } else { self.write_text(vm, "\n") }
    }

    pub fn print(self, vm: &mut Vm, mut printer: Printer) -> Result<()> {
        let mut text = String::new();
        while printer.step(vm, &mut text).is_some() {
            if text.len() >= PIECE_BYTES {
                self.write_text(vm, &text)?;
                text.clear();
            }
        }
        self.write_text(vm, &text)
    }

    pub fn flush(self, vm: &mut Vm) -> Result<()> {
        self.stream().map_or(Ok(()), |stream| self.ask(vm, Request::Flush(stream), reply!(Done)))
    }

    pub fn column(self) -> usize {
        self.count(Field::Column)
    }

    /// All that has been written, unless it went to a stream.
    pub fn contents(self) -> Option<Vec<u8>> {
        self.stream().is_none().then(|| self.front(self.buffered()))
    }
}
