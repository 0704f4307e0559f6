//! Giving input back to a port.

use super::Port;
use super::port::Field;
use crate::library::condition::Result;
use crate::memory::heap::Heap;

impl Port {
    /// Makes `text` the next thing to be read.
    pub fn unread(self, heap: &mut Heap, text: &str) -> Result<()> {
        self.unread_bytes(heap, &self.encoded(text))
    }

    /// Puts `bytes` in front of the input.
    pub fn unread_bytes(self, heap: &mut Heap, bytes: &[u8]) -> Result<()> {
        let place = self.place_before(heap, bytes);
        if let Some(start) = self.count(Field::Start).checked_sub(bytes.len()) {
            self.buffer().cells()[start..]
                .iter()
                .zip(bytes)
                .for_each(|(cell, &byte)| cell.set(byte));
            self.set_count(heap, Field::Start, start);
        } else {
            let all = [bytes, &self.front(self.buffered())].concat();
            self.discard(heap);
            self.append(heap, &all)?;
        }
        self.set_line_and_column(heap, place);
        Ok(())
    }
}
