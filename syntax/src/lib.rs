//! The front end that the compiler and the language server share: text in, core forms out.
//!
//! Nothing here fails outright. Every stage returns a result beside its diagnostics, so one broken
//! form does not hide the rest of a file. This crate knows nothing of the machine.
#![forbid(unsafe_code)]

pub mod datum;
pub mod diagnostic;
pub mod encoding;
mod hygiene;
pub mod ir;
pub mod limits;
mod name;
pub mod number;
pub mod read;
mod render;
pub mod source;
pub mod tree;

pub use hygiene::Identifier;
pub use name::Name;
