//! The command line.

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use segue_lsp::Flags;
use segue_syntax::Dialect;
use segue_vm::{NativeOptions, Options, Overflow, StackOptions};
use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  segue                        Try expressions at a prompt
  segue program.scm a b        Run a program with two arguments
  segue --stats program.scm    Run it, and count what its continuations did
  segue debug program.scm      Debug it at a prompt
  segue check src              Report what an editor would, for every file under src
  segue test                   Run the project's SRFI 64 tests";

const DEBUG_EXAMPLES: &str = "\
Examples:
  segue debug program.scm                                 Open a prompt; `help` lists the commands
  segue debug program.scm -x 'break 10' -x run -x chain   Draw the continuations at line 10
  segue debug program.scm -x run -x 'goto shot' -i        Go from a second shot back to the first";

/// A Scheme whose debugger and language server show every live continuation.
#[derive(Parser)]
#[command(name = "segue", version, after_help = EXAMPLES, subcommand_value_name = "COMMAND|FILE")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub machine: MachineFlags,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a program. `segue FILE` does the same
    Run {
        /// The program, then its arguments
        #[arg(required = true, trailing_var_arg = true, value_name = "FILE")]
        program: Vec<OsString>,
    },
    /// Read, evaluate and print. `segue` alone does the same
    Repl,
    /// Debug a program, at a prompt or from a script
    #[command(after_help = DEBUG_EXAMPLES)]
    Debug(DebugFlags),
    /// Serve the Debug Adapter Protocol to an editor, on standard input and output
    Dap {
        /// Wait for one client on this port of 127.0.0.1 instead. 0 picks a free one
        #[arg(long, value_name = "N")]
        port: Option<u16>,
        /// Be the program's terminal for the adapter that gave this address
        #[arg(long, hide = true, conflicts_with = "port", value_name = "ADDRESS")]
        terminal: Option<String>,
    },
    /// Run a program, and report what its continuations did
    Trace {
        file: PathBuf,
        /// Also write a page with a timeline of the jumps and the chain at each
        #[arg(long, value_name = "OUT")]
        html: Option<PathBuf>,
        /// The program's arguments. Put `--` before any that start with a dash
        #[arg(value_name = "ARG")]
        arguments: Vec<OsString>,
    },
    /// List a program's bytecode, without running it
    Disasm {
        file: PathBuf,
        /// Write the bytecode with its DWARF as an ELF file instead
        #[arg(long, value_name = "OUT")]
        elf: Option<PathBuf>,
    },
    /// Report what an editor would. Nothing runs unless `--run` is given
    Check {
        /// Files, and folders to search for Scheme files
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        #[arg(long, value_enum, default_value = "human")]
        format: crate::check::Format,
        /// Exit with code 1 for a warning too
        #[arg(long)]
        deny_warnings: bool,
        /// Also run each program, with no effect outside, and report how it fails
        #[arg(long)]
        run: bool,
    },
    /// Run SRFI 64 tests, and exit with code 1 if any fails
    Test {
        /// Files, and folders to search for programs that import (srfi 64). The default is the project
        #[arg(value_name = "PATH")]
        paths: Vec<PathBuf>,
        #[arg(long, value_enum, default_value = "human")]
        format: crate::check::Format,
    },
    /// The child process of a trial run, which `check --run` and `lsp` start
    #[command(hide = true, name = "trial-process")]
    Trial,
    /// Indent files in place
    Fmt {
        /// Files, and folders to search for Scheme files
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// Change nothing: list the files that would change, and exit with code 1 if there are any
        #[arg(long)]
        check: bool,
    },
    /// Serve an editor over the Language Server Protocol, on standard input and output
    Lsp {
        /// Some editors pass this. It is the only transport
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    #[command(external_subcommand)]
    File(Vec<OsString>),
}

#[derive(Args)]
pub struct DebugFlags {
    pub file: PathBuf,
    /// Run the commands in this file, and exit
    #[arg(long, value_name = "FILE")]
    pub script: Option<PathBuf>,
    /// Run this command, after the script, and exit after the last
    #[arg(short = 'x', value_name = "COMMAND")]
    pub commands: Vec<String>,
    /// Open the prompt after those commands instead of exiting
    #[arg(short, long)]
    pub interactive: bool,
    /// Print one JSON object a line
    #[arg(long)]
    pub json: bool,
    /// Give the program this file as its standard input
    #[arg(long, value_name = "FILE")]
    pub stdin: Option<PathBuf>,
    /// Exit with 124 after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// The most memory to keep for going back in time
    #[arg(long, value_name = "MIB", default_value_t = segue_dap::Launch::HISTORY_MIB)]
    pub history_memory: usize,
    /// The program's arguments. Put `--` before any that start with a dash
    #[arg(value_name = "ARG")]
    pub arguments: Vec<String>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or("expected a number of seconds")
}

#[derive(Args)]
#[command(next_help_heading = "Machine options (before FILE)")]
pub struct MachineFlags {
    /// Look for libraries in DIR too
    #[arg(short = 'L', global = true, value_name = "DIR")]
    library_paths: Vec<PathBuf>,
    /// Give programs the names that scripts have in this Scheme, whatever they import
    #[arg(long, global = true, value_name = "NAME", value_parser = dialects())]
    dialect: Option<Dialect>,
    /// Stop a program that keeps more data and stack than this
    #[arg(long, global = true, value_name = "MIB", value_parser = within(Options::MEMORY_LIMITS))]
    #[arg(default_value_t = Options::default().max_memory)]
    max_memory: usize,
    /// Print the counters of the stack and the collector to standard error
    #[arg(long, global = true)]
    pub stats: bool,
    /// The size of a stack segment
    #[arg(long, global = true, value_name = "WORDS", value_parser = within(StackOptions::SEGMENT_SIZES))]
    #[arg(default_value_t = StackOptions::default().segment_size)]
    segment_size: usize,
    /// The most that entering a multi-shot continuation copies at once
    #[arg(long, global = true, value_name = "WORDS", value_parser = within(1..=u32::MAX as usize))]
    #[arg(default_value_t = StackOptions::default().copy_bound)]
    copy_bound: usize,
    /// How a full segment is left behind; multi-shot promotes, and is there to measure against
    #[arg(long, global = true, value_enum, value_name = "KIND", default_value = "one-shot")]
    overflow: OverflowFlag,
    /// Do not reuse segments
    #[arg(long, global = true)]
    no_segment_cache: bool,
    /// Collect garbage as often as is bearable, to test the machine
    #[arg(long, global = true)]
    gc_stress: bool,
    /// Interpret everything, and make no native code
    #[arg(long, global = true)]
    no_jit: bool,
    /// How hot a procedure must get to be compiled to native code; 0 compiles each at once
    #[arg(long, global = true, value_name = "HEAT", default_value_t = NativeOptions::THRESHOLD)]
    jit_threshold: u32,
    /// Write /tmp/perf-PID.map, from which `perf` takes the names of Scheme procedures
    #[arg(long, global = true)]
    perf_map: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum OverflowFlag {
    OneShot,
    MultiShot,
}

fn within(range: RangeInclusive<usize>) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(*range.start() as u64..=*range.end() as u64)
}

fn dialects() -> impl TypedValueParser<Value = Dialect> {
    PossibleValuesParser::new(Dialect::ALL.map(Dialect::name)).try_map(|name| name.parse())
}

impl MachineFlags {
    /// Those that matter to a tool that only reads programs.
    pub fn for_analysis(&self) -> Flags {
        Flags { library_paths: self.library_paths.clone(), dialect: self.dialect }
    }

    pub fn options(&self) -> Options {
        Options {
            stack: StackOptions {
                segment_size: self.segment_size,
                copy_bound: self.copy_bound,
                overflow: match self.overflow {
                    OverflowFlag::OneShot => Overflow::OneShot,
                    OverflowFlag::MultiShot => Overflow::MultiShot,
                },
                segment_cache: !self.no_segment_cache,
            },
            max_memory: self.max_memory,
            gc_stress: self.gc_stress,
            native: NativeOptions {
                threshold: (!self.no_jit).then_some(self.jit_threshold),
                perf_map: self.perf_map,
            },
            library_paths: self.library_paths.clone(),
            dialect: self.dialect,
        }
    }
}
