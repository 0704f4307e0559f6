//! The front end that the compiler and the language server share: text in, core forms out.
//!
//! Nothing here fails outright. Every stage returns a result beside its diagnostics, so one broken
//! form does not hide the rest of a file. This crate knows nothing of the machine.
#![forbid(unsafe_code)]

mod announced;
pub mod datum;
pub mod diagnostic;
mod dialect;
pub mod encoding;
mod environment;
mod expand;
mod foreign;
mod frontend;
pub mod host;
mod hygiene;
pub mod index;
pub mod ir;
mod keyword;
mod library;
pub mod limits;
mod macros;
mod name;
pub mod number;
mod print;
pub mod project;
pub mod read;
mod reexpand;
mod release;
mod render;
pub mod source;
pub mod table;
pub mod tree;

pub use dialect::Dialect;
pub use environment::{EnvId, Global};
pub use foreign::Foreign;
pub use frontend::{Config, Form, Frontend, Program};
pub use hygiene::Identifier;
pub use keyword::Keyword;
pub use library::{LibraryId, LibraryTraits, bundled_spelling, library_files, library_root};
pub use name::Name;
pub use reexpand::Shift;
