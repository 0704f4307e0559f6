//! End-to-end tests against the built binary, in one executable so that it is linked once.

mod architecture;
mod builtins;
mod check;
mod debugger;
mod dialect_setting;
mod disasm;
mod dwarf;
mod encodings;
mod fmt;
mod language_server;
mod limits;
mod live;
mod model;
mod native;
mod projects;
mod repl;
mod reports;
mod sandbox;
mod scripts;
mod space;
mod stack;
mod streams;
mod support;
mod trace;
mod trials;
