//! The one hash table under the names of SRFI 69, R6RS and Guile, which the Scheme libraries give
//! it.
//!
//! Entries lie in a vector in the order they were added, chained from a vector of buckets. A walk
//! follows that order, so a program never sees the effect of a hash code.
//!
//! A table with an equivalence of its own needs Scheme code to find a key. That code hashes the
//! key, picks among the `%table-candidates`, and passes the one it picked with its code as `how`.

mod cells;
mod walk;

use super::equivalence::{Digest, Symbols, equal, eqv};
use super::{Procedure, arguments, builtins, lists};
use crate::library::Context;
use crate::library::condition::{Result, Signal};
use crate::memory::value::{Kind, Object, Value};
pub(crate) use cells::table_cells;
use walk::Walk;

// The fields of a table.
const COMPARISON: usize = 0;
const EQUIVALENCE: usize = 1;
const HASH_FUNCTION: usize = 2;
const COUNT: usize = 3;
/// How many words of the entries have been used, by deleted entries too.
const FILLED: usize = 4;
const BUCKETS: usize = 5;
const ENTRIES: usize = 6;
const IS_FROZEN: usize = 7;
/// Whether each entry's `VALUE` is a pair of its key and its value: see [`cells`].
const HAS_CELLS: usize = 8;
/// The end of the log that walks read, or false if there is none: see [`walk`].
const LAST_CHANGE: usize = 9;

// The words of an entry, from its offset. All are false in one that is deleted or unused, but
// that a walk may make `NEXT` of a deleted one say where the deleted ones after it end.
const CODE: usize = 0;
const NEXT: usize = 1;
const KEY: usize = 2;
const VALUE: usize = 3;
const ENTRY_WORDS: usize = 4;

const MIN_CAPACITY: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comparison {
    Eqv,
    Equal,
    Custom,
}

#[derive(Clone, Copy)]
pub(crate) struct Table(Object);

arguments! {
    Table, "a hash table", |value| value.as_kind(Kind::HashTable).map(Table);
    Walk, "the rest of a walk", |value| Walk::from_value(value);
    Comparison, "0 for eqv?, 1 for equal? or 2 for another equivalence", |value| {
        [Comparison::Eqv, Comparison::Equal, Comparison::Custom].get(offset(value)?).copied()
    };
}

#[inline(always)]
fn offset(value: Value) -> Option<usize> {
    value.as_fixnum().map(|n| n as usize)
}

#[inline(always)]
fn word(n: usize) -> Value {
    Value::fixnum(n as i64)
}

/// The code, key and value of each entry, if `value` is a table.
pub(crate) fn table_entries(value: Value) -> Option<impl Iterator<Item = [Value; 3]>> {
    Some(Table(value.as_kind(Kind::HashTable)?).entries())
}

/// A key, ready to be looked for.
struct Probe {
    key: Value,
    code: Value,
    by_contents: bool,
}

impl Table {
    #[inline(always)]
    fn number(self, field: usize) -> usize {
        offset(self.0.field(field)).expect("the field is a fixnum")
    }

    #[inline(always)]
    fn vector(self, field: usize) -> Object {
        self.0.field(field).as_object().expect("the field is a vector")
    }

    #[inline(always)]
    fn bucket(self, code: Value) -> usize {
        offset(code).unwrap_or(0) & (self.vector(BUCKETS).len() - 1)
    }

    #[inline(always)]
    fn check_mutable(self, cx: &mut Context) -> Result<()> {
        if !self.0.field(IS_FROZEN).is_true() {
            return Ok(());
        }
        let message = "attempt to change a hash table that was copied as immutable";
        Err(Signal::blaming(cx.heap, Value::FALSE, message, &[]))
    }

    /// `how` is absent for the table's own comparison, a hash code, or true to compare with `eqv?`.
    #[inline(always)]
    fn probe(self, cx: &mut Context, key: Value, how: Option<Value>) -> Probe {
        let by_contents = key.is_pointer()
            && how.is_none()
            && self.number(COMPARISON) == Comparison::Equal as usize;
        let digest = Digest::new(cx, Symbols::ByIndex);
        let code = match how {
            Some(code) if code.is_fixnum() => code,
            _ if by_contents => word(digest.of_equal(key)),
            _ => word(digest.of_eqv(key)),
        };
        Probe { key, code, by_contents }
    }

    /// The offsets of the entries in the bucket for `code`.
    #[inline(always)]
    fn chain(self, code: Value) -> impl Iterator<Item = usize> {
        let entries = self.vector(ENTRIES);
        let first = offset(self.vector(BUCKETS).field(self.bucket(code)));
        std::iter::successors(first, move |entry| offset(entries.field(entry + NEXT)))
    }

    #[inline(always)]
    fn find(self, probe: &Probe) -> Option<usize> {
        let entries = self.vector(ENTRIES);
        self.chain(probe.code).find(|entry| {
            let key = entries.field(entry + KEY);
            entries.field(entry + CODE) == probe.code
                && if probe.by_contents { equal(key, probe.key) } else { eqv(key, probe.key) }
        })
    }

    /// The code, key and value of each entry, oldest first.
    fn entries(self) -> impl DoubleEndedIterator<Item = [Value; 3]> {
        self.stored_entries().map(move |[code, key, stored]| [code, key, self.value(stored)])
    }

    /// The same, with the cell in place of the value if the table has cells.
    fn stored_entries(self) -> impl DoubleEndedIterator<Item = [Value; 3]> {
        let entries = self.vector(ENTRIES);
        (0..self.number(FILLED))
            .step_by(ENTRY_WORDS)
            .map(move |entry| [CODE, KEY, VALUE].map(|part| entries.field(entry + part)))
            .filter(|[code, ..]| code.is_true())
    }

    /// Empties the table, leaving room for `capacity` entries.
    fn reset(self, cx: &mut Context, capacity: usize) {
        let capacity = capacity.max(MIN_CAPACITY).next_power_of_two();
        let buckets = cx.heap.filled_vector(capacity, Value::FALSE).into();
        let entries = cx.heap.filled_vector(capacity * ENTRY_WORDS, Value::FALSE).into();
        let fields = [(COUNT, word(0)), (FILLED, word(0)), (BUCKETS, buckets), (ENTRIES, entries)];
        fields.into_iter().for_each(|(field, value)| cx.heap.set_field(self.0, field, value));
        cx.heap.set_field(self.0, LAST_CHANGE, Value::FALSE);
    }

    /// Gives this table the entries of `source`, which may be itself, and room for half as many
    /// more.
    fn refill(self, cx: &mut Context, source: Table) {
        let (entries, count) = (source.stored_entries(), source.number(COUNT));
        self.reset(cx, count + count / 2 + 1);
        for [code, key, stored] in entries {
            self.add(cx, [code, key, if self.has_cells() { stored } else { source.value(stored) }]);
        }
    }

    /// A mutable table with the same keys and values, and no cells.
    fn copy(self, cx: &mut Context) -> Table {
        let mut fields: Vec<_> = self.0.fields().collect();
        (fields[IS_FROZEN], fields[HAS_CELLS]) = (Value::FALSE, Value::FALSE);
        let copy = Table(cx.heap.object(Kind::HashTable, &fields));
        copy.refill(cx, self);
        copy
    }

    fn add(self, cx: &mut Context, [code, key, value]: [Value; 3]) {
        if self.number(FILLED) == self.vector(ENTRIES).len() {
            self.refill(cx, self);
        }
        let (buckets, bucket, entry) =
            (self.vector(BUCKETS), self.bucket(code), self.number(FILLED));
        let entries = self.vector(ENTRIES);
        for (part, it) in [(CODE, code), (NEXT, buckets.field(bucket)), (KEY, key), (VALUE, value)]
        {
            cx.heap.set_field(entries, entry + part, it);
        }
        cx.heap.set_field(buckets, bucket, word(entry));
        cx.heap.set_field(self.0, FILLED, word(entry + ENTRY_WORDS));
        cx.heap.set_field(self.0, COUNT, word(self.number(COUNT) + 1));
    }

    #[inline(always)]
    fn replace(self, cx: &mut Context, entry: usize, value: Value) {
        if let Some(cell) = self.cell(self.vector(ENTRIES).field(entry + VALUE)) {
            return cx.heap.set_cdr(cell, value);
        }
        self.log_change(cx, entry);
        cx.heap.set_field(self.vector(ENTRIES), entry + VALUE, value);
        if self.has_long_log() {
            self.refill(cx, self);
        }
    }

    fn remove(self, cx: &mut Context, entry: usize) {
        self.log_change(cx, entry);
        let entries = self.vector(ENTRIES);
        let (code, next) = (entries.field(entry + CODE), entries.field(entry + NEXT));
        match self.chain(code).take_while(|&other| other != entry).last() {
            Some(previous) => cx.heap.set_field(entries, previous + NEXT, next),
            None => cx.heap.set_field(self.vector(BUCKETS), self.bucket(code), next),
        }
        (entry..entry + ENTRY_WORDS).for_each(|at| cx.heap.set_field(entries, at, Value::FALSE));
        cx.heap.set_field(self.0, COUNT, word(self.number(COUNT) - 1));
        // A walk must cost what the table holds, not what it once held.
        let is_sparse = self.number(FILLED) / ENTRY_WORDS > 8 * (self.number(COUNT) + MIN_CAPACITY);
        if is_sparse || self.has_long_log() {
            self.refill(cx, self);
        }
    }
}

builtins! {
    library "segue extras" {
        /// Returns true if `obj` is a hash table.
        "hash-table?" pure fn is_hash_table(_, obj: Value) -> bool {
            obj.as_kind(Kind::HashTable).is_some()
        }

        /// Returns true if `obj` is a hash table.
        "hashtable?" pure fn is_hashtable(cx, obj: Value) -> bool { is_hash_table(cx, obj) }

        /// Returns the number of keys in `table`.
        "hash-table-size" pure fn size(_, table: Table) -> usize { table.number(COUNT) }

        /// Returns the number of keys in `table`.
        "hashtable-size" pure fn hashtable_size(cx, table: Table) -> usize { size(cx, table) }

        /// Returns a list of the keys of `table`, in the order they were added.
        "hash-table-keys" pure fn keys(cx, table: Table) -> Value {
            cx.heap.list(table.entries().map(|[_, key, _]| key))
        }

        /// Returns a list of the values of `table`, in the order their keys were added.
        "hash-table-values" pure fn values(cx, table: Table) -> Value {
            cx.heap.list(table.entries().map(|[.., value]| value))
        }

        /// Returns a list of new pairs of each key and value of `table`, in the order they were
        /// added.
        "hash-table->alist" pure fn to_alist(cx, table: Table) -> Value {
            let step = |rest, [_, key, value]: [Value; 3]| lists::acons(cx, key, value, rest);
            table.entries().rfold(Value::NULL, step)
        }

        /// Returns a new hash table with the keys, values and equivalence of `table`. The copy
        /// is mutable.
        "hash-table-copy" pure fn copy(cx, table: Table, _mutable: Option<Value>) -> Object {
            table.copy(cx).0
        }

        /// Removes every key from `table`.
        "hash-table-clear!" impure fn clear(cx, table: Table) -> Result<()> {
            table.check_mutable(cx).map(|()| table.reset(cx, 0))
        }

        /// Returns the procedure with which `table` compares keys.
        "hash-table-equivalence-function" pure fn equivalence(_, table: Table) -> Value {
            table.0.field(EQUIVALENCE)
        }

        /// Returns the procedure with which `table` hashes keys.
        "hash-table-hash-function" pure fn hash_function(_, table: Table) -> Value {
            table.0.field(HASH_FUNCTION)
        }
    }

    library "segue builtins" {
        /// Returns a new, empty hash table.
        "%make-table" pure fn make_table(
            cx, comparison: Comparison, equivalence: Procedure, hash: Procedure,
        ) -> Object {
            let mut fields = [Value::FALSE; LAST_CHANGE + 1];
            fields[COMPARISON] = word(comparison as usize);
            (fields[EQUIVALENCE], fields[HASH_FUNCTION]) = (equivalence.0, hash.0);
            let table = Table(cx.heap.object(Kind::HashTable, &fields));
            table.reset(cx, 0);
            table.0
        }

        /// Returns true if `obj` is a hash table that finds keys without calling a procedure.
        "%native-table?" pure fn is_native(_, obj: Value) -> bool {
            obj.as_kind(Kind::HashTable)
                .is_some_and(|table| Table(table).number(COMPARISON) != Comparison::Custom as usize)
        }

        /// Returns a list of the keys of `table` that have the hash code.
        "%table-candidates" pure fn candidates(cx, table: Table, code: i64) -> Value {
            let (entries, code) = (table.vector(ENTRIES), Value::fixnum(code));
            let matching = table.chain(code).filter(|entry| entries.field(entry + CODE) == code);
            cx.heap.list(matching.map(|entry| entries.field(entry + KEY)))
        }

        /// Returns the value of `key` in `table`, or `default`.
        "%table-ref" pure fn get(cx, table: Table, key: Value, default: Value, how: Option<Value>)
            -> Value
        {
            let entry = table.find(&table.probe(cx, key, how));
            entry.map_or(default, |entry| table.value(table.vector(ENTRIES).field(entry + VALUE)))
        }

        /// Makes `value` the value of `key` in `table`.
        "%table-set!" impure fn set(cx, table: Table, key: Value, value: Value, how: Option<Value>)
            -> Result<()>
        {
            table.check_mutable(cx)?;
            let probe = table.probe(cx, key, how);
            match table.find(&probe) {
                Some(entry) => table.replace(cx, entry, value),
                None => {
                    let stored = table.stored(cx, key, value);
                    table.add(cx, [probe.code, key, stored])
                }
            }
            Ok(())
        }

        /// Returns the pair that holds `key` and its value in `table`, or false if there is no such key.
        "%table-cell" impure fn cell(cx, table: Table, key: Value, how: Option<Value>) -> Result<Option<Value>> {
            table.check_mutable(cx)?;
            table.convert_to_cells(cx);
            let entry = table.find(&table.probe(cx, key, how));
            Ok(entry.map(|entry| table.vector(ENTRIES).field(entry + VALUE)))
        }

        /// Returns a list of the pairs that hold the keys and values of `table`.
        "%table-cells" impure fn cells(cx, table: Table) -> Result<Value> {
            table.check_mutable(cx)?;
            table.convert_to_cells(cx);
            Ok(cx.heap.list(table_cells(table.0.into())))
        }

        /// Removes `key` from `table`, if it is there.
        "%table-delete!" impure fn delete(cx, table: Table, key: Value, how: Option<Value>) -> Result<()> {
            table.check_mutable(cx)?;
            if let Some(entry) = table.find(&table.probe(cx, key, how)) {
                table.remove(cx, entry);
            }
            Ok(())
        }

        /// Starts a walk over the entries that `table` has now. Returns `(key value . rest)` for the
        /// first of them, or false if there is none.
        "%first-entry" pure fn first_entry(cx, table: Table) -> Value {
            // A change through a cell is not logged, so the walk needs a copy.
            let table = if table.has_cells() { table.copy(cx) } else { table };
            table.start_walk(cx.heap).step(cx.heap)
        }

        /// Returns the same for the next entry of a walk, given the `rest` of the last.
        "%next-entry" pure fn next_entry(cx, rest: Walk) -> Value { rest.step(cx.heap) }

        /// Makes `table` immutable.
        "%table-freeze!" impure fn freeze(cx, table: Table) {
            cx.heap.set_field(table.0, IS_FROZEN, Value::TRUE)
        }

        /// Returns true if `table` is immutable.
        "%table-frozen?" pure fn is_frozen(_, table: Table) -> Value { table.0.field(IS_FROZEN) }
    }
}
