//! The front end, tested from small fixtures.

mod files;
mod fixture;
mod forms;
mod index;
mod libraries;
mod limits;
mod macros;
mod reader;
mod robustness;
