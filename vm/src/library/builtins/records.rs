//! What `define-record-type` expands into, and what R6RS's procedures on records are made of.

use super::{Argument, List, arguments, builtins};
use crate::library::Context;
use crate::library::condition::{Result, Signal};
use crate::library::printer::type_name;
pub(crate) use crate::library::record::instance_of;
use crate::library::record::{Property, RecordType};
use crate::memory::value::{Kind, Object, Symbol, Value};

arguments! {
    RecordType, "a record type", |value| value.as_record_type();
}

/// Checks a field access, and blames the accessor `who` rather than the builtin.
fn access(
    cx: &mut Context,
    value: Value,
    of: RecordType,
    index: usize,
    who: Value,
) -> Result<Object> {
    instance_of(value, of.into()).filter(|instance| index + 1 < instance.len()).ok_or_else(|| {
        let name = of.get(Property::Name).as_symbol();
        let name = name.map_or("", |name| cx.symbols.name(name).as_str());
        let message = format!("expected a record of type {name}, got");
        Signal::blaming(cx.heap, who, &message, &[value])
    })
}

/// The type that a new one may extend, if `parent` is not false.
fn extensible(parent: Value) -> Result<Option<RecordType>> {
    if !parent.is_true() {
        return Ok(None);
    }
    let record_type = RecordType::check(parent)?;
    if record_type.get(Property::IsSealed).is_true() {
        return Err(Signal::error("a sealed type cannot be a parent:", &[parent]));
    }
    Ok(Some(record_type))
}

builtins! {
    library "segue builtins" {
        /// Returns a new record type. The options are its parent, its uid, whether it is sealed,
        /// whether it is opaque, which of `fields` are mutable, its role as a condition type, and
        /// whether `equal?` compares its records by their fields.
        "%make-record-type" pure fn make_record_type(
            cx, name: Symbol, fields: List, options: &[Value],
        ) -> Result<Value> {
            let [parent, uid, sealed, opaque, mutability, role, structural] =
                std::array::from_fn(|at| options.get(at).copied().unwrap_or(Value::FALSE));
            let extended = extensible(parent)?;
            let or_inherited = |own: Value, property| match extended {
                Some(parent) if !own.is_true() => parent.get(property),
                _ => own,
            };
            let inherited = extended.map_or(Value::NULL, |it| it.get(Property::FieldNames));
            let count = Value::fixnum(inherited.elements().count() as i64);
            let names = cx.heap.list(inherited.elements().chain(fields.head.elements()));
            let opaque = or_inherited(opaque, Property::IsOpaque);
            let role = or_inherited(role, Property::Role);
            let properties = [
                name.into(), names, parent, uid, sealed, opaque, mutability, role, count, Value::FALSE,
                structural, Value::FALSE,
            ];
            Ok(RecordType::new(cx.heap, properties).into())
        }

        /// Returns true if `obj` is a record type.
        "%record-type?" pure fn is_record_type(_, obj: Value) -> bool {
            obj.as_record_type().is_some()
        }

        /// Returns the type of `obj` if it is a record, and otherwise false.
        "%record-type-of" pure fn record_type_of(_, obj: Value) -> Option<Value> {
            obj.record_type().map(Value::from)
        }

        /// Returns the property of a record type that has this number.
        "%record-type-ref" pure fn record_type_ref(_, of: RecordType, number: usize) -> Option<Value> {
            of.property_at(number)
        }

        /// Keeps the protocol and the parent's constructor descriptor that the definition of a type
        /// gave, and returns `protocol`.
        "%record-protocol!" impure fn set_protocol(
            cx, of: RecordType, protocol: Value, parent: Option<Value>,
        ) -> Value {
            let construction = cx.heap.cons(protocol, parent.unwrap_or(Value::FALSE));
            of.set(cx.heap, Property::Construction, construction);
            protocol
        }

        /// Returns the name of a record type as it is printed, without any angle brackets.
        "%record-type-name" pure fn record_type_name(cx, of: RecordType) -> Option<String> {
            Some(type_name(cx.memory(), Value::from(of).as_object()?).into())
        }

        /// Returns the procedure that prints the records of a type, or false.
        "%record-writer" pure fn record_writer(_, of: RecordType) -> Value {
            of.nearest(Property::Writer)
        }

        /// Gives a type the procedure that prints its records.
        "%record-writer!" impure fn set_record_writer(cx, of: RecordType, writer: Value) -> () {
            of.set(cx.heap, Property::Writer, writer)
        }

        /// Returns a new record. The first argument is its type, and the others are its fields.
        "%record" pure fn record(cx, type_and_fields: &[Value]) -> Result<Object> {
            RecordType::check(type_and_fields.first().copied().unwrap_or(Value::FALSE))?;
            Ok(cx.heap.object(Kind::Instance, type_and_fields))
        }

        /// Returns true if `obj` is a record of the type.
        "%record?" pure fn is_record(_, obj: Value, of: Value) -> bool {
            instance_of(obj, of).is_some()
        }

        /// Returns a field of a record.
        "%record-ref" pure fn record_ref(cx, obj: Value, of: RecordType, index: usize, who: Value)
            -> Result<Value>
        {
            Ok(access(cx, obj, of, index, who)?.field(index + 1))
        }

        /// Stores into a field of a record.
        "%record-set!" impure fn record_set(
            cx, obj: Value, of: RecordType, index: usize, value: Value, who: Value,
        ) -> Result<()> {
            let instance = access(cx, obj, of, index, who)?;
            cx.heap.set_field(instance, index + 1, value);
            Ok(())
        }

        /// Returns a field of a record, counting from the first that the type does not inherit.
        "%record-own-ref" pure fn own_ref(cx, obj: Value, of: RecordType, index: usize, who: Value)
            -> Result<Value>
        {
            record_ref(cx, obj, of, of.inherited() + index, who)
        }

        /// Stores into a field of a record, counting from the first that the type does not inherit.
        "%record-own-set!" impure fn own_set(
            cx, obj: Value, of: RecordType, index: usize, value: Value, who: Value,
        ) -> Result<()> {
            record_set(cx, obj, of, of.inherited() + index, value, who)
        }
    }
}
