//! The files that `trace` and `disasm` write.

use crate::USAGE;
use crate::terminal::fail;
use std::path::Path;

/// Refuses an output file that is the program itself, or whose folder is missing, before any work
/// is done. The error is an exit code, and has been reported.
pub fn check_output(output: &Path, program: &Path) -> Result<(), u8> {
    let refuse = |why| Err(fail(USAGE, format_args!("cannot write {}: {why}", output.display())));
    let folder = output.parent().filter(|folder| !folder.as_os_str().is_empty());
    match output.canonicalize() {
        Ok(path) if program.canonicalize().is_ok_and(|it| it == path) => {
            refuse("it is the program")
        }
        _ if folder.is_some_and(|folder| !folder.is_dir()) => refuse("there is no such folder"),
        _ => Ok(()),
    }
}

/// Returns the exit code.
pub fn write_output(path: &Path, bytes: &[u8]) -> u8 {
    let report = |error| fail(USAGE, format_args!("cannot write {}: {error}", path.display()));
    std::fs::write(path, bytes).map_or_else(report, |()| 0)
}
