//! The debugger: an engine that knows no protocol, and over it a DAP server and a console.
#![forbid(unsafe_code)]

pub mod console;
pub mod dap;
mod engine;

pub use engine::{Input, Launch};
