//! The procedures that are written in Rust. None calls into the interpreter, and none collects.

mod arithmetic;
mod atoms;
mod binary_numbers;
mod bitwise;
mod bytevectors;
mod char_classes;
mod chars;
mod comparison;
mod continuations;
mod cxr;
mod debugging;
pub(crate) mod equivalence;
mod errors;
mod extents;
mod fixed_width;
mod guile;
mod hash_tables;
mod higher_order;
mod homonyms;
mod inexact;
mod input;
mod integers;
mod lists;
mod output;
mod port_layers;
mod ports;
mod random;
mod records;
mod regexps;
mod sequence;
mod strings;
mod system;
mod unicode;
mod vectors;

pub(crate) use super::declare::{Argument, Builtin, List, Outcome, Procedure, arguments, builtins};
pub(crate) use extents::binding_at;
pub(crate) use hash_tables::{table_cells, table_entries};
pub(crate) use records::instance_of;
pub(crate) use system::feature_names;

use crate::code::Primitive;
use crate::memory::value::BuiltinId;
use comparison::chain;
use std::sync::LazyLock;

const GROUPS: &[&[Builtin]] = &[
    // One line for each module.
    homonyms::BUILTINS,
    arithmetic::BUILTINS,
    atoms::BUILTINS,
    bitwise::BUILTINS,
    bytevectors::BUILTINS,
    chars::BUILTINS,
    cxr::BUILTINS,
    equivalence::BUILTINS,
    fixed_width::BUILTINS,
    hash_tables::BUILTINS,
    higher_order::BUILTINS,
    inexact::BUILTINS,
    input::BUILTINS,
    integers::BUILTINS,
    lists::BUILTINS,
    output::BUILTINS,
    ports::BUILTINS,
    random::BUILTINS,
    records::BUILTINS,
    strings::BUILTINS,
    system::BUILTINS,
    vectors::BUILTINS,
    continuations::BUILTINS,
    errors::BUILTINS,
    extents::BUILTINS,
    char_classes::BUILTINS,
    guile::BUILTINS,
    regexps::BUILTINS,
    binary_numbers::BUILTINS,
    port_layers::BUILTINS,
    unicode::BUILTINS,
    debugging::BUILTINS,
];

/// Every plain builtin, in the order of their ids. The control operators take the ids after these.
pub(crate) fn all() -> impl Iterator<Item = &'static Builtin> {
    GROUPS.iter().copied().flatten()
}

pub(crate) fn find(name: &str) -> Option<BuiltinId> {
    all().position(|builtin| builtin.name == name).map(|index| BuiltinId(index as u32))
}

static PRIMITIVE_IDS: LazyLock<Vec<BuiltinId>> = LazyLock::new(|| {
    let id = |&(_, name): &(_, &str)| find(name).expect("each primitive is a builtin");
    Primitive::ALL.iter().map(id).collect()
});

/// The primitive that calls of `builtin` can be compiled to.
pub(crate) fn as_primitive(builtin: BuiltinId) -> Option<Primitive> {
    PRIMITIVE_IDS.iter().position(|&id| id == builtin).map(|index| Primitive::ALL[index].0)
}

pub(crate) fn of_primitive(primitive: Primitive) -> BuiltinId {
    PRIMITIVE_IDS[primitive as usize]
}
