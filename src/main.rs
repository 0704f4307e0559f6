//! The `segue` command: arguments and exit codes. The work is done by the crates below it.
#![forbid(unsafe_code)]

mod arguments;
mod check;
mod debug;
mod disasm;
mod fmt;
mod output;
mod repl;
mod run;
mod terminal;
mod test;
mod trace;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use std::process::ExitCode;

/// A check found something wrong, or a test failed.
const FOUND: u8 = 1;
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
        Command::Debug(flags) => debug::console(machine, flags),
        Command::Dap { terminal: Some(address), .. } => debug::relay(&address),
        Command::Dap { port, .. } => debug::adapter(machine, port),
        Command::Trace { file, html, arguments } => {
            trace::run(machine, &file, arguments, html.as_deref())
        }
        Command::Disasm { file, elf } => disasm::run(machine, &file, elf.as_deref()),
        Command::Check { paths, format, deny_warnings, run } => {
            check::run(&paths, machine.for_analysis(), format, deny_warnings, run)
        }
        Command::Test { paths, format } => test::run(machine, &paths, format),
        Command::Trial => {
            segue_lsp::run_trial().map_or_else(|it| terminal::fail(USAGE, it), |()| 0)
        }
        Command::Fmt { paths, check } => fmt::run(&paths, check),
        // The protocol asks for code 1 from a server that ends without a shutdown.
        Command::Lsp { .. } => segue_lsp::serve(machine.for_analysis())
            .map_or_else(|error| terminal::fail(1, error), |is_shut_down| u8::from(!is_shut_down)),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "segue", &mut script);
            terminal::print(&script)
        }
    })
}
