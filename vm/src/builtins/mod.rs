//! The procedures that are written in Rust. None calls into the interpreter, and none collects.

mod arithmetic;
mod atoms;
mod bitwise;
mod bytevectors;
mod chars;
mod comparison;
mod cxr;
mod declare;
pub(crate) mod equivalence;
mod fixed_width;
mod hash_tables;
mod higher_order;
mod inexact;
mod input;
mod integers;
mod lists;
mod output;
mod ports;
mod random;
mod records;
mod sequence;
mod strings;
mod system;
mod vectors;

pub(crate) use declare::{
    Argument, Builtin, List, Outcome, Parameter, Presence, Procedure, arguments, builtins,
};

pub(crate) use hash_tables::table_entries;
pub(crate) use records::instance_of;

use crate::control;
use crate::value::BuiltinId;
use comparison::chain;
use std::sync::LazyLock;

const GROUPS: &[&[Builtin]] = &[
    // One line for each module.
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
    crate::macros::BUILTINS,
    control::continuations::BUILTINS,
    control::dynamic::BUILTINS,
    control::errors::BUILTINS,
    control::evaluation::BUILTINS,
    control::prompts::BUILTINS,
    control::threads::BUILTINS,
];

/// Every builtin, in the order of their ids.
pub(crate) fn all() -> &'static [&'static Builtin] {
    static ALL: LazyLock<Vec<&Builtin>> =
        LazyLock::new(|| GROUPS.iter().copied().flatten().collect());
    &ALL
}

pub(crate) fn builtin(id: BuiltinId) -> &'static Builtin {
    all()[id.0 as usize]
}

pub(crate) fn find(name: &str) -> Option<BuiltinId> {
    all().iter().position(|builtin| builtin.name == name).map(|index| BuiltinId(index as u32))
}
