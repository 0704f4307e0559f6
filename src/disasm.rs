//! `segue disasm`.

use crate::arguments::MachineFlags;
use crate::terminal::{self, fail};
use crate::{UNCAUGHT, USAGE};
use segue_vm::Machine;
use std::path::Path;

pub fn run(flags: &MachineFlags, file: &Path, elf: Option<&Path>) -> u8 {
    let (machine, failure) = match Machine::compile_only(&flags.options(), file) {
        Ok(compiled) => compiled,
        Err(error) => return fail(USAGE, format_args!("cannot read {}: {error}", file.display())),
    };
    let code = match (elf, &failure) {
        (None, _) => terminal::print(machine.listing().as_bytes()),
        (Some(_), Some(_)) => UNCAUGHT,
        (Some(path), None) => match crate::output::check_output(path, file) {
            Ok(()) => crate::output::write_output(path, &segue_vm::dwarf::elf(&machine)),
            Err(code) => code,
        },
    };
    failure.map_or(code, |failure| {
        terminal::report(machine.report(&failure, terminal::colour(std::io::stderr())));
        UNCAUGHT
    })
}
