//! The front end, tested from small fixtures.

mod files;
mod reader;
