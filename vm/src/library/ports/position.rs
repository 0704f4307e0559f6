//! Where a port is in its file or buffer, counted in bytes.

use super::port::Field;
use super::{Capability, Port, reply};
use crate::host::{Request, Stream};
use crate::library::Context;
use crate::library::condition::{ErrorKind, Result, Signal};
use crate::memory::heap::Heap;
use crate::memory::value::Value;

impl Port {
    pub fn has_position(self) -> bool {
        !self.stream().is_some_and(Stream::is_standard)
    }

    /// For a custom port, how far the program is ahead of the port's procedures. That is negative
    /// while input is buffered, and counts characters if the procedures deal in strings.
    pub fn position(self) -> i64 {
        if self.is_custom() {
            let has_strings = self.can(Capability::Textual) && self.origin().is_none();
            let is_counted = |byte: &&u8| !has_strings || **byte & 0xc0 != 0x80;
            let count = |it: Port| it.front(it.buffered()).iter().filter(is_counted).count() as i64;
            return self.outbox().map_or(0, count) - count(self);
        }
        (match self.stream() {
            Some(_) => self.count(Field::Offset).saturating_sub(self.buffered()),
            None if self.can(Capability::Input) => self.count(Field::Start),
            None => self.buffered() - self.count(Field::Rewound),
        }) as i64
    }

    /// Moves the port to `position`. A custom port only discards its buffered input, because the
    /// program's own procedure changes the position.
    pub fn set_position(self, cx: &mut Context, position: usize) -> Result<()> {
        let end = self.count(Field::End);
        match self.stream() {
            _ if self.is_custom() => self.discard(cx.heap),
            Some(stream) if !stream.is_standard() => {
                if self.can(Capability::Output) {
                    self.ask(cx, Request::Seek { stream, offset: position as u64 }, reply!(Done))?;
                }
                self.discard(cx.heap);
                self.set_count(cx.heap, Field::Offset, position);
            }
            None if position <= end && self.can(Capability::Input) => {
                self.count_lines(cx.heap);
                self.set_count(cx.heap, Field::Start, position);
                self.set_count(cx.heap, Field::Counted, position);
            }
            None if position <= end => self.set_count(cx.heap, Field::Rewound, end - position),
            _ => {
                let irritants = [Value::fixnum(position as i64), self.into()];
                let message = "the port has no such position:";
                return Err(Signal::of_kind(ErrorKind::Position, message, &irritants));
            }
        }
        Ok(())
    }

    /// Empties the buffer.
    pub(super) fn discard(self, heap: &mut Heap) {
        self.count_lines(heap);
        for field in [Field::Start, Field::Counted, Field::End, Field::Rewound, Field::EndIsNext] {
            self.set(heap, field, Value::FALSE);
        }
    }

    /// Overwrites the existing output of an in-memory port whose position was moved back. Returns
    /// the bytes that did not fit, which are still to be appended.
    pub(super) fn overwrite<'a>(self, heap: &mut Heap, bytes: &'a [u8]) -> &'a [u8] {
        let rewound = self.count(Field::Rewound);
        let (inside, beyond) = bytes.split_at(rewound.min(bytes.len()));
        let buffer = self.buffer();
        let cells = &buffer.cells()[self.count(Field::End) - rewound..];
        cells.iter().zip(inside).for_each(|(cell, &byte)| cell.set(byte));
        self.set_count(heap, Field::Rewound, rewound - inside.len());
        beyond
    }
}
