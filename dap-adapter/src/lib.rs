//! The debugger: an engine that knows no protocol, and DAP and the console over it.
#![forbid(unsafe_code)]
