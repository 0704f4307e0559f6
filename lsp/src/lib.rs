//! The language server: an analysis that knows no protocol, and LSP over it.
#![forbid(unsafe_code)]
