//! The machine: values and heap, compiler, interpreter, segmented stack and Scheme libraries.
//!
//! `unsafe` stays in `value`, `heap`, `stack` and `dispatch`. It rests on one rule: the collector
//! runs only between instructions, so a `Value` is good until the next one starts. No `Value`
//! leaves this crate: tools drive a [`Machine`] and read it through [`inspect`].

mod builtins;
mod clock;
mod code;
mod compiler;
mod condition;
mod control;
mod datum;
mod describe;
mod disassemble;
#[allow(unsafe_code)]
mod dispatch;
pub mod dwarf;
mod events;
#[allow(unsafe_code)]
mod heap;
pub mod host;
pub mod inspect;
pub mod live;
mod machine;
mod macros;
mod number;
mod ports;
mod printer;
mod roots;
#[allow(unsafe_code)]
mod stack;
mod state;
mod stats;
mod symbols;
mod trace;
#[allow(unsafe_code)]
mod value;

pub use code::{Address, ExpressionStart, Home, Procedure, ProcedureKind, Variable};
pub use describe::{BuiltinDescription, describe_builtins};
pub use events::{Event, EventKind};
pub use machine::{Checkpoint, Failure, FailureKind, Machine, Options, Stop, frontend_config};
pub use macros::{Sandbox, SandboxSnapshot};
pub use stack::{Overflow, StackOptions, Status};
pub use stats::Stats;
pub use trace::Trace;
