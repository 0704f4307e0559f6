//! Watching one field, element or table entry of one object.
//!
//! An object has no identity that outlasts a replay, since each replay allocates it anew. So a
//! debugger *pins* it: it puts the object in a root of its own, at a moment at which it knows how to
//! find it. From then on the pin follows the object, and checkpoints hold it too.
//!
//! To find the object at an earlier moment, the debugger replays the run and logs each object that a
//! store *touches*. Once it is back at the moment of the pin, the log says which store came first,
//! and the operand of that store is the object.

use super::evaluate::{Evaluated, FIRST_HANDLE};
use crate::code::{Address, Instruction, Procedure};
use crate::driver::Machine;
use crate::execution::Vm;
use crate::execution::builtins::builtin;
use crate::inspect::{BRIEF, FrameId, Held, Location, Path};
use crate::library::builtins::{
    equivalence::{equal, eqv},
    table_cells, table_entries,
};
use crate::library::declare::Effect;
use crate::memory::value::{Kind, Object, Value};
use rustc_hash::FxHashSet;

/// The handles that hold the list of pins, and the log of touched objects.
const PINS: usize = 0;
const LOG: usize = 1;

// The fields of a pin, and of an entry of the log.
const NUMBER: usize = 0;
const OBJECT: usize = 1;
const KEY: usize = 2;
/// In a pin, the value before the store. In the log, which of the touched objects it was.
const EXTRA: usize = 3;

/// Which part of an object is watched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part(PartKind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum PartKind {
    Car,
    Cdr,
    Field(Kind, usize),
    Byte(usize),
    Char(usize),
    Entry,
}

/// A part of one object. It is valid until `Machine::release`.
#[derive(Clone, Copy)]
pub struct Target {
    pub part: Part,
    object: Held,
    key: Held,
}

/// Spares the log the objects that it has taken in since they last moved.
#[derive(Default)]
pub struct Touched {
    collections: u64,
    seen: FxHashSet<[u64; 2]>,
}

/// The part that `location` is, with its object and its key.
fn split(location: Location) -> Option<(PartKind, Value, Value)> {
    let none = Value::FALSE;
    Some(match location {
        Location::Car(pair) => (PartKind::Car, pair.into(), none),
        Location::Cdr(pair) => (PartKind::Cdr, pair.into(), none),
        Location::Field(object, index) => {
            (PartKind::Field(object.kind(), index), object.into(), none)
        }
        Location::Byte(bytes, index) => (PartKind::Byte(index), bytes.into(), none),
        Location::Entry(table, key) => (PartKind::Entry, table, key),
        Location::Slot(..) | Location::Free(..) | Location::Global(_) => return None,
    })
}

impl PartKind {
    fn is_part_of(self, value: Value) -> bool {
        match self {
            PartKind::Car | PartKind::Cdr => value.as_pair().is_some(),
            PartKind::Field(kind, index) => value.as_kind(kind).is_some_and(|it| index < it.len()),
            PartKind::Byte(_) => value.as_bytevector().is_some(),
            PartKind::Char(_) => value.as_text().is_some(),
            PartKind::Entry => value.as_kind(Kind::HashTable).is_some(),
        }
    }

    /// A table that lacks the key gives `UNDEFINED`.
    fn read(self, object: Value, key: Value) -> Value {
        let entry =
            |same: fn(Value, Value) -> bool| table_entries(object)?.find(|it| same(it[1], key));
        let value = match self {
            PartKind::Car => object.car(),
            PartKind::Cdr => object.cdr(),
            PartKind::Field(_, index) => object.as_object().map(|it| it.field(index)),
            PartKind::Byte(index) => object
                .as_bytevector()
                .and_then(|it| Some(Value::fixnum(it.cells().get(index)?.get().into()))),
            PartKind::Char(index) => {
                object.as_text().and_then(|it| Some(Value::char(it.cells().get(index)?.get())))
            }
            PartKind::Entry => entry(eqv).or_else(|| entry(equal)).map(|it| it[2]),
        };
        value.unwrap_or(Value::UNDEFINED)
    }

    fn is_stored_by(self, instruction: Instruction) -> bool {
        match (self, instruction) {
            (PartKind::Field(Kind::Instance, at), Instruction::FieldSet { index, .. }) => {
                at == index as usize + 1
            }
            (PartKind::Car, Instruction::SetCar { .. })
            | (PartKind::Cdr | PartKind::Entry, Instruction::SetCdr { .. })
            | (PartKind::Field(Kind::Vector, _), Instruction::VectorSet { .. })
            | (PartKind::Field(Kind::Cell, _), Instruction::SetBox { .. }) => true,
            _ => false,
        }
    }
}

/// Follows `path`, such as the `ad` of `cadr`, and gives the last part that it reads.
fn follow_pairs(mut value: Value, path: impl DoubleEndedIterator<Item = char>) -> Option<Location> {
    let mut location = None;
    for letter in path.rev() {
        let pair = value.as_pair()?;
        (location, value) = match letter {
            'a' => (Some(Location::Car(pair)), pair.car()),
            'd' => (Some(Location::Cdr(pair)), pair.cdr()),
            _ => return None,
        };
    }
    location
}

impl Vm {
    /// The part of an object that the next instruction reads, if that is what it does.
    fn next_read(&self) -> Option<Location> {
        let (instruction, operands) = (self.next_instruction(), self.next_operands());
        let index = |at: usize| usize::try_from(operands.get(at)?.as_fixnum()?).ok();
        let first = *operands.first()?;
        let field = |kind, index: usize| {
            first.as_kind(kind).filter(|it| index < it.len()).map(|it| Location::Field(it, index))
        };
        let name = match instruction {
            Instruction::FieldRef { index, .. } => {
                return field(Kind::Instance, index as usize + 1);
            }
            Instruction::Car { .. } => "car",
            Instruction::Cdr { .. } => "cdr",
            Instruction::Cadr { .. } => "cadr",
            Instruction::Cddr { .. } => "cddr",
            Instruction::VectorRef { .. } => "vector-ref",
            _ => builtin(self.called_by(instruction)?.0.as_builtin()?).name,
        };
        match name {
            "vector-ref" => field(Kind::Vector, index(1)?),
            "%record-ref" => field(Kind::Instance, index(2)? + 1),
            "bytevector-u8-ref" => Some(Location::Byte(first.as_bytevector()?, index(1)?)),
            "%table-ref" => Some(Location::Entry(first, *operands.get(1)?)),
            "list-ref" => {
                follow_pairs(first, ['a'].into_iter().chain(std::iter::repeat_n('d', index(1)?)))
            }
            _ => follow_pairs(first, name.strip_prefix('c')?.strip_suffix('r')?.chars()),
        }
    }

    /// The same for a character of a string, which has no `Location`, in the form that `split` gives.
    fn next_char_read(&self) -> Option<(PartKind, Value, Value)> {
        let Instruction::StringRef { .. } = self.next_instruction() else { return None };
        let &[string, index] = &self.next_operands()[..] else { return None };
        Some((PartKind::Char(index.as_fixnum()?.try_into().ok()?), string, Value::FALSE))
    }

    /// The objects, each with a key, whose `part` the next instruction may change. A builtin that
    /// takes a table and no key may change any entry, which `UNDEFINED` stands for.
    fn touched(&self, part: PartKind) -> Vec<[Value; 2]> {
        let objects = match self.next_call() {
            None if part.is_stored_by(self.next_instruction()) => {
                self.next_operands()[..1].to_vec()
            }
            Some((callee, arguments))
                if callee.as_builtin().is_some_and(|it| builtin(it).effect == Effect::Impure) =>
            {
                if part == PartKind::Entry {
                    let key = arguments.get(1).copied().unwrap_or(Value::UNDEFINED);
                    return arguments
                        .iter()
                        .take(1)
                        .filter(|&&it| part.is_part_of(it))
                        .map(|&it| [it, key])
                        .collect();
                }
                let pairs = |list: Value| {
                    let length = list.list_length().unwrap_or(1).max(1);
                    std::iter::successors(Some(list), |it| it.cdr()).take(length)
                };
                match (part, &arguments[..]) {
                    // Storing into a table that has cells changes the cdr of one.
                    (PartKind::Cdr, &[table, key, ..]) if PartKind::Entry.is_part_of(table) => {
                        table_cells(table).filter(|&cell| is_cell_for(cell, key)).collect()
                    }
                    (PartKind::Car | PartKind::Cdr, _) => {
                        arguments.into_iter().take(1).flat_map(pairs).collect()
                    }
                    _ => arguments,
                }
            }
            _ => Vec::new(),
        };
        objects.into_iter().filter(|&it| part.is_part_of(it)).map(|it| [it, Value::FALSE]).collect()
    }

    fn entries(&self, list: usize) -> impl Iterator<Item = Object> + use<> {
        let list = self.roots.handles.get(list).copied().unwrap_or(Value::NULL);
        list.elements().filter_map(Value::as_object)
    }

    fn add_entry(&mut self, list: usize, number: usize, [object, key]: [Value; 2], extra: usize) {
        let handles = &mut self.roots.handles;
        handles.resize(handles.len().max(FIRST_HANDLE), Value::NULL);
        let [number, extra] = [number, extra].map(|it| Value::fixnum(it as i64));
        let entry = self.heap.object(Kind::Vector, &[number, object, key, extra]);
        handles[list] = self.heap.cons(entry.into(), handles[list]);
    }

    fn pin(&self, id: u32) -> Option<Object> {
        self.entries(PINS).find(|pin| pin.field(NUMBER) == Value::fixnum(id.into()))
    }
}

/// Whether `pair` could be the cell in which a table keeps the value of `key`.
fn is_cell_for(pair: Value, key: Value) -> bool {
    pair.car().is_some_and(|it| equal(it, key))
}

fn is_same(entry: Object, [object, key]: [Value; 2]) -> bool {
    entry.field(OBJECT) == object && equal(entry.field(KEY), key)
}

impl Machine {
    fn target(&mut self, location: Location) -> Option<Target> {
        let (part, object, key) = split(location)?;
        Some(Target { part: Part(part), object: self.hold(object), key: self.hold(key) })
    }

    /// The field, element, table entry or assigned local variable at `path`.
    pub fn target_at(&mut self, path: &Path) -> Option<Target> {
        self.target(self.location(path)?)
    }

    /// The part that `text` reads its value from, as `(vector-ref v 0)` or `(point-x p)` does. It is
    /// found by evaluating the text and noting the last read, so any accessor will do.
    pub fn target_of(&mut self, text: &str, frame: Option<FrameId>) -> Evaluated<Target> {
        let (object, key, mut part) = (self.hold(Value::FALSE), self.hold(Value::FALSE), None);
        let value = self.evaluate_observing(text, frame, &mut |vm| {
            if let Some(read) = vm.next_read().and_then(split).or_else(|| vm.next_char_read()) {
                (part, vm.roots.handles[object.0], vm.roots.handles[key.0]) =
                    (Some(read.0), read.1, read.2);
            }
        });
        let handles = &self.vm.roots.handles;
        let read = part.map(|part| part.read(handles[object.0], handles[key.0]));
        // A look-up of a missing key gives a default or fails, but still names an entry.
        let is_missing = part == Some(PartKind::Entry) && read == Some(Value::UNDEFINED);
        if !is_missing {
            let value = value.ok_or(format!("`{text}` has effects, so it cannot be watched"))??;
            part = part.filter(|_| read == Some(handles[value.0]));
        }
        let refusal = || format!("`{text}` does not name a field, an element or a table entry");
        Ok(Target { part: Part(part.ok_or_else(refusal)?), object, key })
    }

    /// The instructions of `procedure` that store into `part` of some object. Builtins may too.
    pub fn stores(&self, procedure: &Procedure, part: Part) -> Vec<Address> {
        let stores = self.instructions_of(procedure).filter(|it| part.0.is_stored_by(it.1));
        stores.map(|(address, _)| address).collect()
    }

    pub fn pin(&mut self, id: u32, target: Target) {
        let values = [target.object, target.key].map(|held| self.vm.roots.handles[held.0]);
        self.vm.add_entry(PINS, id as usize, values, 0);
    }

    /// Pins the object at `index` among those whose `part` the next instruction may change.
    pub fn pin_touched(&mut self, id: u32, part: Part, index: usize) {
        if let Some(&values) = self.vm.touched(part.0).get(index) {
            self.vm.add_entry(PINS, id as usize, values, 0);
        }
    }

    pub fn is_pinned(&self, id: u32) -> bool {
        self.vm.pin(id).is_some()
    }

    /// Says whether the next instruction may change the watched part, and if so notes its value.
    pub fn prepare_for_store(&mut self, id: u32, part: Part) -> bool {
        let Some(pin) = self.vm.pin(id) else { return false };
        let (object, touched) = (pin.field(OBJECT), self.vm.touched(part.0));
        let may_be_its_cell = |&[pair, _]: &[Value; 2]| is_cell_for(pair, pin.field(KEY));
        let may_change =
            touched.iter().any(|&it| is_same(pin, it) || it == [object, Value::UNDEFINED])
                || part.0 == PartKind::Entry
                    && self.vm.touched(PartKind::Cdr).iter().any(may_be_its_cell);
        if may_change {
            self.vm.heap.set_field(pin, EXTRA, part.0.read(object, pin.field(KEY)));
        }
        may_change
    }

    /// The old and the new value of the watched part, if it has changed since `prepare_for_store`.
    pub fn change_of(&self, id: u32, part: Part) -> Option<[String; 2]> {
        let pin = self.vm.pin(id)?;
        let values = [pin.field(EXTRA), part.0.read(pin.field(OBJECT), pin.field(KEY))];
        let show = |value| match (value, part.0) {
            (Value::UNDEFINED, PartKind::Entry) => "absent".into(),
            _ => self.show(value, BRIEF),
        };
        (!eqv(values[0], values[1])).then(|| values.map(show))
    }

    /// Logs, under `number`, the objects whose `part` the next instruction may change. Says whether
    /// any of them may be new to the log.
    pub fn log_touched(&mut self, part: Part, number: usize, touched: &mut Touched) -> bool {
        if std::mem::replace(&mut touched.collections, self.stats().collections)
            != self.stats().collections
        {
            touched.seen.clear();
        }
        let known = touched.seen.len();
        for (index, values) in self.vm.touched(part.0).into_iter().enumerate() {
            if touched.seen.insert(values.map(Value::bits)) {
                self.vm.add_entry(LOG, number, values, index);
            }
        }
        touched.seen.len() > known
    }

    /// The number under which the pinned object was first logged, and the index for `pin_touched`.
    pub fn first_touch(&self, id: u32) -> Option<(usize, usize)> {
        let pin = self.vm.pin(id)?;
        let values = [pin.field(OBJECT), pin.field(KEY)];
        let first = self.vm.entries(LOG).filter(|&entry| is_same(entry, values)).last()?;
        Some((first.field(NUMBER).as_fixnum()? as usize, first.field(EXTRA).as_fixnum()? as usize))
    }
}
