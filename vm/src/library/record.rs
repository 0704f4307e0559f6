//! Record types, which R7RS, R6RS and Chez Scheme share. A record is an object whose first field is
//! its type, followed by the fields that it inherits and then by its own.

use crate::memory::heap::Heap;
use crate::memory::value::{Kind, Object, Value};

#[derive(Clone, Copy)]
pub(crate) struct RecordType(Object);

/// The fields of a record type. `(segue internal records)` asks for them by these numbers.
#[derive(Clone, Copy)]
#[expect(dead_code, reason = "some are read only by that library")]
pub(crate) enum Property {
    Name,
    /// A list of the names of all its fields, the inherited ones first.
    FieldNames,
    /// A record type, or false.
    Parent,
    /// The symbol that identifies a nongenerative type, or false.
    Uid,
    IsSealed,
    IsOpaque,
    /// A list with a boolean for each of its own fields, or false if all can be changed.
    Mutability,
    /// The number of a [`Role`], or false if its records are not conditions.
    Role,
    /// How many fields it inherits.
    Inherited,
    /// What its definition said about constructing it, kept for the types that extend it.
    Construction,
    /// Whether `equal?` compares its records by their fields, as Guile's does.
    IsStructural,
    /// The procedure that prints its records, or false.
    Writer,
}

/// What the machine knows about a condition type. A type has the role of its parent unless it
/// declares one. `(segue internal conditions)` declares them by these numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// The first field is the message. `Who` and `Irritants` are alike. The role 0 says only that
    /// the records are conditions.
    Message = 1,
    Who,
    Irritants,
    /// `file-error?` is true of it.
    File,
    /// `read-error?` is true of it.
    Read,
}

impl Value {
    pub fn as_record_type(self) -> Option<RecordType> {
        self.as_kind(Kind::RecordType).map(RecordType)
    }

    /// This value, if it is a record that `equal?` compares by its fields.
    pub fn as_structural_record(self) -> Option<Object> {
        self.record_type()
            .filter(|it| it.get(Property::IsStructural).is_true())
            .and(self.as_object())
    }

    /// The type of this value, if it is a record.
    pub fn record_type(self) -> Option<RecordType> {
        self.as_kind(Kind::Instance)?.first_field()?.as_record_type()
    }
}

impl From<RecordType> for Value {
    fn from(record_type: RecordType) -> Value {
        record_type.0.into()
    }
}

impl RecordType {
    /// `properties` are in the order of [`Property`].
    pub fn new(heap: &mut Heap, properties: [Value; Property::Writer as usize + 1]) -> RecordType {
        RecordType(heap.object(Kind::RecordType, &properties))
    }

    #[inline(always)]
    pub fn get(self, property: Property) -> Value {
        self.0.field(property as usize)
    }

    /// The first true value of `property` in this type or its ancestors, or false.
    pub fn nearest(self, property: Property) -> Value {
        std::iter::successors(Some(self), |it| it.get(Property::Parent).as_record_type())
            .map(|it| it.get(property))
            .find(|value| value.is_true())
            .unwrap_or(Value::FALSE)
    }

    pub fn set(self, heap: &mut Heap, property: Property, value: Value) {
        heap.set_field(self.0, property as usize, value);
    }

    pub fn property_at(self, number: usize) -> Option<Value> {
        self.0.fields().nth(number)
    }

    pub fn inherited(self) -> usize {
        self.get(Property::Inherited).as_fixnum().unwrap_or(0) as usize
    }

    pub fn is_condition_type(self) -> bool {
        self.get(Property::Role).is_true()
    }

    pub fn has_role(self, role: Role) -> bool {
        self.get(Property::Role) == Value::fixnum(role as i64)
    }
}

/// `value`, if it is a record of `record_type` or of a type that extends it. Its field `n` is the
/// object's field `n + 1`.
#[inline(always)]
pub(crate) fn instance_of(value: Value, record_type: Value) -> Option<Object> {
    let instance = value.as_kind(Kind::Instance)?;
    let mut ancestor = instance.first_field()?;
    while ancestor != record_type {
        ancestor = RecordType(ancestor.as_object()?).get(Property::Parent);
        if !ancestor.is_true() {
            return None;
        }
    }
    Some(instance)
}
