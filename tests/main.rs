//! End-to-end tests against the built binary, in one executable so that it is linked once.

mod scripts;
mod support;
