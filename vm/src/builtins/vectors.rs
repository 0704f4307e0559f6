//! Vectors.

use super::sequence::{self, Bound};
use super::{List, builtins};
use crate::condition::Result;
use crate::state::Vm;
use crate::value::{Object, Value, Vector};

pub(super) fn part(
    vector: Vector,
    start: Option<Bound>,
    end: Option<Bound>,
) -> Result<impl ExactSizeIterator<Item = Value>> {
    Ok(sequence::range(vector.len(), start, end)?.map(move |index| vector.object().field(index)))
}

fn store(vm: &mut Vm, vector: Object, at: usize, items: impl IntoIterator<Item = Value>) {
    (at..).zip(items).for_each(|(index, item)| vm.heap.set_field(vector, index, item));
}

/// A vector of `items`, of which there are `length`.
pub(super) fn collect(
    vm: &mut Vm,
    length: usize,
    items: impl Iterator<Item = Value>,
) -> Result<Value> {
    let vector = make_vector(vm, length, None)?;
    store(vm, vector, 0, items);
    Ok(vector.into())
}

builtins! {
    library "scheme base" {
        /// Returns true if `obj` is a vector.
        "vector?" fn is_vector(_, obj: Value) -> bool { obj.as_vector().is_some() }

        /// Returns a new vector of `k` elements, each of them `fill`, or 0.
        "make-vector" fn make_vector(vm, k: usize, fill: Option<Value>) -> Result<Object> {
            sequence::check_room(vm, k, size_of::<Value>())?;
            Ok(vm.heap.filled_vector(k, fill.unwrap_or(Value::fixnum(0))))
        }

        /// Returns a new vector of the arguments.
        "vector" fn vector(vm, objs: &[Value]) -> Value { vm.heap.vector(objs) }

        /// Returns the number of elements in `vector`.
        "vector-length" fn vector_length(_, vector: Vector) -> usize { vector.len() }

        /// Returns element `k` of `vector`, counting from zero.
        "vector-ref" fn vector_ref(_, vector: Vector, k: Value) -> Result<Value> {
            Ok(vector.object().field(sequence::index("vector", vector.len(), k)?))
        }

        /// Stores `obj` as element `k` of `vector`.
        "vector-set!" fn vector_set(vm, vector: Vector, k: Value, obj: Value) -> Result<()> {
            vm.heap.set_field(vector.object(), sequence::index("vector", vector.len(), k)?, obj);
            Ok(())
        }

        /// Returns a list of the elements of `vector`, from `start` up to `end` if given.
        "vector->list" fn vector_to_list(
            vm, vector: Vector, start: Option<Bound>, end: Option<Bound>,
        ) -> Result<Value> {
            Ok(vm.heap.list(part(vector, start, end)?))
        }

        /// Returns a new vector of the elements of `list`.
        "list->vector" fn list_to_vector(vm, list: List) -> Result<Value> {
            collect(vm, list.length, list.head.elements())
        }

        /// Returns a new vector of the elements of `vector`, from `start` up to `end` if given.
        "vector-copy" fn vector_copy(vm, vector: Vector, start: Option<Bound>, end: Option<Bound>)
            -> Result<Value>
        {
            let items = part(vector, start, end)?;
            collect(vm, items.len(), items)
        }

        /// Copies the elements of `from`, from `start` up to `end` if given, into `to` at the index
        /// `at`. The two may be the same vector.
        "vector-copy!" fn vector_copy_into(
            vm, to: Vector, at: Bound, from: Vector, start: Option<Bound>, end: Option<Bound>,
        ) -> Result<()> {
            let items = part(from, start, end)?;
            let at = sequence::destination(to.len(), at, items.len())?;
            if to == from {
                store(vm, to.object(), at, items.collect::<Vec<_>>());
            } else {
                store(vm, to.object(), at, items);
            }
            Ok(())
        }

        /// Returns a new vector of the elements of each vector in turn.
        "vector-append" fn vector_append(vm, vectors: &[Value]) -> Result<Value> {
            let length = sequence::total_length(vectors, Vector::len)?;
            collect(vm, length, vectors.iter().filter_map(|v| v.as_vector()).flat_map(Vector::iter))
        }

        /// Stores `fill` throughout `vector`, or from `start` up to `end` if given.
        "vector-fill!" fn vector_fill(
            vm, vector: Vector, fill: Value, start: Option<Bound>, end: Option<Bound>,
        ) -> Result<()> {
            for index in sequence::range(vector.len(), start, end)? {
                vm.heap.set_field(vector.object(), index, fill);
            }
            Ok(())
        }
    }
}
