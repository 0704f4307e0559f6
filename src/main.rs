//! The `segue` command: arguments and exit codes. The work is done by the crates below it.
#![forbid(unsafe_code)]

mod arguments;
mod disasm;
mod repl;
mod run;
mod terminal;
mod trace;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use std::process::ExitCode;

/// The command line was wrong, or named a file that cannot be read.
const USAGE: u8 = 2;
/// The program ended with an error that nothing caught.
const UNCAUGHT: u8 = 70;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let machine = &arguments.machine;
    ExitCode::from(match arguments.command.unwrap_or(Command::Repl) {
        Command::Run { program } | Command::File(program) => run::run(machine, program),
        Command::Repl => repl::run(machine),
        Command::Trace { file, html, arguments } => {
            trace::run(machine, &file, arguments, html.as_deref())
        }
        Command::Disasm { file, elf } => disasm::run(machine, &file, elf.as_deref()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "segue", &mut script);
            terminal::print(&script)
        }
    })
}
