//! The machine: values and heap, compiler, interpreter, segmented stack and Scheme libraries.
//!
//! `unsafe` stays in [`value`], [`heap`], `stack` and `dispatch`. It rests on one rule: the
//! collector runs only between instructions, so a `Value` is good until the next one starts.

mod builtins;
mod condition;
mod datum;
#[allow(unsafe_code)]
mod heap;
pub mod host;
mod number;
mod ports;
mod printer;
mod state;
mod symbols;
#[allow(unsafe_code)]
mod value;
