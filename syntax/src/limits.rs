//! How much the front end takes before it refuses. Each limit is far above what programs need.

/// The bytes in one source file.
pub const SOURCE_BYTES: usize = 64 << 20;

/// How deep the data of a source file may nest. The run-time `read` has no such limit.
pub const SOURCE_NESTING: usize = 10_000;

/// The reader's errors in one file, after which the file is taken not to be Scheme.
pub const READ_ERRORS: usize = 200;

/// The decimal exponent of an exact number, which is built digit for digit.
pub const EXACT_EXPONENT: usize = 100_000;

/// How deep forms may nest once macros have expanded.
pub const EXPANSION_NESTING: usize = 25_000;

/// The forms that expanding one top-level form or library may build or visit, on top of
/// [`EXPANSION_WORK_PER_BYTE`]. A macro use counts as several.
pub const EXPANSION_WORK: usize = 5_000_000;

/// The further work allowed for each byte of source, so that size alone is never refused.
pub const EXPANSION_WORK_PER_BYTE: usize = 50;
