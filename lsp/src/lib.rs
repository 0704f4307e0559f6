//! The language server: an analysis that knows no protocol, and LSP over it.
//!
//! `workspace` decides what to expand, `analysis` holds the result, and `checks` and `features` read
//! it in terms of byte offsets. `trial` runs a program in a child process. Only `server` knows the
//! protocol.
#![forbid(unsafe_code)]

mod analysis;
mod check;
mod checks;
mod features;
#[cfg(test)]
mod fixture;
mod flags;
mod format;
mod server;
mod tree;
mod trial;
mod workspace;

pub use check::{Checked, Report, check, explain_unbound};
pub use flags::Flags;
pub use format::{Formatted, format_file};
pub use server::serve;
pub use trial::run_trial;
pub use workspace::{is_test_file, source_files};
