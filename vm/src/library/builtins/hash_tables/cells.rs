//! Tables whose entries a program holds as pairs: Chez Scheme's cells, and Guile's handles.
//!
//! Changing the cdr of such a pair changes the table. So the first request for one converts the whole
//! table, which from then on stores each entry's pair in place of its value. Other tables pay nothing
//! for this in space.

use super::{HAS_CELLS, Table};
use crate::library::Context;
use crate::memory::value::{Kind, Pair, Value};

/// The cells of `value`, if it is a table that has any.
pub(crate) fn table_cells(value: Value) -> impl Iterator<Item = Value> {
    let table = value.as_kind(Kind::HashTable).map(Table).filter(|it| it.has_cells());
    table.into_iter().flat_map(Table::stored_entries).map(|[.., cell]| cell)
}

impl Table {
    #[inline(always)]
    pub(super) fn has_cells(self) -> bool {
        self.0.field(HAS_CELLS).is_true()
    }

    /// The cell that an entry's `stored` word is, if this table has cells.
    #[inline(always)]
    pub(super) fn cell(self, stored: Value) -> Option<Pair> {
        stored.as_pair().filter(|_| self.has_cells())
    }

    /// The value that an entry's `stored` word stands for.
    #[inline(always)]
    pub(super) fn value(self, stored: Value) -> Value {
        self.cell(stored).map_or(stored, |cell| cell.cdr())
    }

    /// What to store in a new entry.
    #[inline(always)]
    pub(super) fn stored(self, cx: &mut Context, key: Value, value: Value) -> Value {
        if self.has_cells() { cx.heap.cons(key, value) } else { value }
    }

    /// The entries move to new vectors, so a walk that is under way goes on over the old ones.
    pub(super) fn convert_to_cells(self, cx: &mut Context) {
        if !self.has_cells() {
            let entries: Vec<_> = self.entries().collect();
            cx.heap.set_field(self.0, HAS_CELLS, Value::TRUE);
            self.reset(cx, entries.len() + 1);
            for [code, key, value] in entries {
                let cell = self.stored(cx, key, value);
                self.add(cx, [code, key, cell]);
            }
        }
    }
}
