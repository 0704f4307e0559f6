//! The command's own output. Unlike `println!`, none of it panics on a closed pipe or a full disk.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

/// Whether to colour what goes to `stream`.
pub fn colour(stream: impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Writes to standard output, and returns the exit code. A reader that has gone is no error.
pub fn print(bytes: &[u8]) -> u8 {
    match io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            fail(crate::UNCAUGHT, format_args!("cannot write the output: {error}"))
        }
        _ => 0,
    }
}

pub fn report(text: impl Display) {
    // There is nowhere left to say that this failed.
    let _ = write!(io::stderr(), "{text}");
}

/// Reports `message` as an error, and returns `code`.
pub fn fail(code: u8, message: impl Display) -> u8 {
    report(format_args!("error: {message}\n"));
    code
}
