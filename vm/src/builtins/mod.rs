//! The procedures that are written in Rust. None calls into the interpreter, and none collects.

mod declare;
mod input;
mod output;
mod ports;
mod random;
mod records;
mod system;

pub(crate) use declare::{
    Argument, Builtin, List, Outcome, Parameter, Presence, Procedure, arguments, builtins,
};

use crate::value::BuiltinId;
use std::sync::LazyLock;

const GROUPS: &[&[Builtin]] = &[
    // One line for each module.
    input::BUILTINS,
    output::BUILTINS,
    ports::BUILTINS,
    random::BUILTINS,
    records::BUILTINS,
    system::BUILTINS,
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
