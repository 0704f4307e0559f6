//! How much the front end takes before it refuses. Each limit is far above what programs need.

/// The bytes in one source file.
pub const SOURCE_BYTES: usize = 64 << 20;

/// How deep the data of a source file may nest. The run-time `read` has no such limit.
pub const SOURCE_NESTING: usize = 10_000;

/// The reader's errors in one file, after which the file is taken not to be Scheme.
pub const READ_ERRORS: usize = 200;

/// The decimal exponent of an exact number, which is built digit for digit.
pub const EXACT_EXPONENT: usize = 100_000;
