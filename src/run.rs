//! `segue run`.

use crate::arguments::MachineFlags;
use crate::terminal::{self, fail};
use crate::{UNCAUGHT, USAGE};
use segue_syntax::diagnostic::{Cause, Diagnostic};
use segue_syntax::source::FileKind;
use segue_vm::host::SystemHost;
use segue_vm::{Failure, FailureKind, Machine, Stop};
use std::ffi::OsString;
use std::path::Path;

/// A machine that is about to run the first of `program`, with the rest as its arguments.
/// The error is an exit code, and has been reported.
pub fn open(flags: &MachineFlags, program: &[OsString]) -> Result<Machine, u8> {
    let command_line = program.iter().map(|it| it.to_string_lossy().into_owned()).collect();
    let machine = Machine::new(&flags.options(), Box::new(SystemHost::new(command_line)));
    let mut machine =
        machine.map_err(|error| fail(UNCAUGHT, format_args!("no memory: {error}")))?;
    let path = Path::new(&program[0]);
    let opened = machine.open(path);
    opened.map_err(|error| fail(USAGE, format_args!("cannot read {}: {error}", path.display())))?;
    Ok(machine)
}

pub fn run(flags: &MachineFlags, program: Vec<OsString>) -> u8 {
    open(flags, &program).map_or_else(
        |code| code,
        |mut machine| {
            let stop = machine.run();
            let code = finish(flags, &mut machine, &stop);
            // Its output is flushed and the process is ending. Freeing it would take a tenth of a short run.
            std::mem::forget(machine);
            code
        },
    )
}

/// Reports how the program ended, and returns its exit code.
pub fn finish(flags: &MachineFlags, machine: &mut Machine, stop: &Stop) -> u8 {
    let flushed = machine.flush();
    let code = match stop {
        Stop::Exited(code) => *code as u8,
        Stop::Failed(failure) => {
            terminal::report(machine.report(failure, terminal::colour(std::io::stderr())));
            for hint in hints(flags, machine, failure) {
                terminal::report(format_args!("help: {hint}\n"));
            }
            UNCAUGHT
        }
        _ => 0,
    };
    if flags.stats {
        terminal::report(machine.stats());
    }
    flushed.map_or_else(|lost| fail(UNCAUGHT, lost), |()| code)
}

/// A misspelt or unimported name gets the same advice as in an editor.
fn hints(flags: &MachineFlags, machine: &Machine, failure: &Failure) -> Vec<String> {
    let Diagnostic { span, cause, .. } = &failure.diagnostics[0];
    let file = machine.sources().file(span.file);
    let applies = failure.kind == FailureKind::Invalid || *cause == Cause::UnboundVariable;
    // A pipe cannot be read a second time.
    if !applies || file.kind() != FileKind::Disk || !file.path().is_file() {
        return Vec::new();
    }
    segue_lsp::explain_unbound(file.path(), span.start..span.end, flags.for_analysis())
}
