//! The benchmark command, `cargo bench`: its options and its sections. `docs/performance.md` gives
//! the method.
//!
//! A section is a module with a row in [`SECTIONS`]. It ends by reporting its targets under its own
//! name, which is also the name of its markers in the page:
//!
//! ```text
//! pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
//!     let mut times = Vec::new();
//!     for _ in 0..bench.size(100, 5) {
//!         let (reply, seconds) = timing::time(|| step(&mut client));
//!         check(reply?)?;
//!         times.push(seconds * 1e3);
//!     }
//!     report.targets(&[Measurement::new("A step", timing::median(times), "ms").at_most(5.0)]);
//!     Ok(())
//! }
//! ```

mod debugger;
mod language_server;
mod measurement;
mod papers;
mod peers;
mod plot;
mod process;
mod programs;
mod report;
mod table;
mod timing;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use clap::Parser;
use clap::builder::PossibleValuesParser;
use tempfile::TempDir;

use crate::report::Report;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
type Section = fn(&Bench, &mut Report) -> Result<()>;

#[rustfmt::skip]
const SECTIONS: &[(&str, Section)] = &[
    ("peers", peers::run),
    ("papers", papers::run),
    ("debugger", debugger::run),
    ("language-server", language_server::run),
];

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Measures Segue's release binary, or the one that the environment variable SEGUE names.
#[derive(Parser)]
#[command(bin_name = "cargo bench --")]
struct Options {
    /// The sections to run [default: all]
    #[arg(value_parser = PossibleValuesParser::new(SECTIONS.iter().map(|section| section.0)))]
    sections: Vec<String>,
    /// Run everything once and small, to check the benchmark and not to measure
    #[arg(long)]
    quick: bool,
    /// Rewrite the tables of docs/performance.md and the plots in docs/images
    #[arg(long)]
    write: bool,
    #[arg(long, hide = true)]
    bench: bool,
}

/// What every section is given.
struct Bench {
    binary: PathBuf,
    quick: bool,
    scratch: TempDir,
}

impl Bench {
    /// A command that starts the binary being measured.
    fn segue(&self) -> Command {
        Command::new(&self.binary)
    }

    /// Chooses between the size of a real run and that of a quick one.
    fn size<T>(&self, full: T, quick: T) -> T {
        if self.quick { quick } else { full }
    }

    /// A folder for generated files, removed at the end.
    fn scratch(&self) -> &Path {
        self.scratch.path()
    }
}

/// Runs the chosen sections, and says whether all of them finished. A missed target is a result,
/// not a failure.
fn run(options: &Options) -> Result<bool> {
    let binary = std::env::var_os("SEGUE").unwrap_or(env!("CARGO_BIN_EXE_segue").into());
    let binary = std::path::absolute(binary)?;
    let bench = Bench { binary, quick: options.quick, scratch: TempDir::new()? };
    let setup = report::describe_setup(&bench)?;
    println!("{setup}");

    let mut finished = true;
    for &(name, section) in SECTIONS {
        if !options.sections.is_empty() && !options.sections.iter().any(|chosen| chosen == name) {
            continue;
        }
        println!("\n# {name}");
        let mut report = Report::new(name);
        let (outcome, seconds) = timing::time(|| section(&bench, &mut report));
        println!("\n{name} took {seconds:.0} s");
        if let Err(error) = outcome {
            eprintln!("error: {name}: {error}");
            finished = false;
        } else if options.write {
            let quick = bench.size("", " --quick");
            report.write(&format!("From `cargo bench -- {name}{quick} --write`. {setup}"))?;
        }
    }
    Ok(finished)
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let outcome = if arguments.first().is_some_and(|first| first == process::LAUNCH) {
        process::launch(&arguments[1..])
    } else if arguments.iter().any(|argument| argument == "--bench") {
        run(&Options::parse())
    } else {
        // Only `cargo bench` passes `--bench`; `cargo test --all-targets` gets here.
        Ok(true)
    };
    match outcome {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
