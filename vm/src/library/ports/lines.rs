//! The line and column that a port has reached, both counted from 0 as Guile does.
//!
//! Reading a character counts nothing. The input that has been consumed is counted when a program
//! asks, and before it leaves the buffer.

use super::port::Field;
use super::{Capability, Port};
use crate::memory::heap::Heap;

const TAB_WIDTH: usize = 8;

fn starts_character(byte: u8) -> bool {
    byte & 0xc0 != 0x80
}

impl Port {
    pub fn line_and_column(self, heap: &mut Heap) -> [usize; 2] {
        self.count_lines(heap);
        [self.count(Field::Line), self.count(Field::Column)]
    }

    pub fn set_line_and_column(self, heap: &mut Heap, [line, column]: [usize; 2]) {
        self.set_count(heap, Field::Counted, self.count(Field::Start));
        self.set_count(heap, Field::Line, line);
        self.set_count(heap, Field::Column, column);
    }

    /// Counts the text that has been read since this was last called. A port that can also be written
    /// counts only its output, so that `fresh-line` never depends on when this ran.
    pub(super) fn count_lines(self, heap: &mut Heap) {
        let uncounted = self.count(Field::Counted)..self.count(Field::Start);
        if uncounted.is_empty() || !self.can(Capability::Textual) || self.can(Capability::Output) {
            return;
        }
        let buffer = self.buffer();
        let read = &buffer.cells()[uncounted];
        let line_start = read.iter().rposition(|it| it.get() == b'\n').map(|at| at + 1);
        let (lines, last_line) = read.split_at(line_start.unwrap_or(0));
        let line = self.count(Field::Line) + lines.iter().filter(|it| it.get() == b'\n').count();
        let first = if line_start.is_some() { 0 } else { self.count(Field::Column) };
        let column = last_line.iter().fold(first, |column, byte| match byte.get() {
            b'\r' => 0,
            b'\t' => (column + 1).next_multiple_of(TAB_WIDTH),
            byte => column + usize::from(starts_character(byte)),
        });
        self.set_line_and_column(heap, [line, column]);
    }

    /// The line and column that the port will be at once `bytes` have been given back to it.
    pub(super) fn place_before(self, heap: &mut Heap, bytes: &[u8]) -> [usize; 2] {
        let [line, column] = self.line_and_column(heap);
        let lines = bytes.iter().filter(|&&byte| byte == b'\n').count();
        let characters = bytes.iter().filter(|&&byte| starts_character(byte)).count() - lines;
        [line.saturating_sub(lines), column.saturating_sub(characters)]
    }
}
