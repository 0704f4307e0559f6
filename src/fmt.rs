//! `segue fmt`.

use crate::check::files_in;
use crate::terminal::{self, fail};
use crate::{FOUND, USAGE};
use segue_lsp::{Formatted, format_file};
use std::path::PathBuf;

pub fn run(paths: &[PathBuf], only_check: bool) -> u8 {
    let colour = terminal::colour(std::io::stderr());
    let outcome = |file: &PathBuf| match format_file(file, !only_check) {
        Ok(Formatted::Changed(line)) if only_check => {
            let message = format!("{}:{line}: not formatted\n", file.display());
            terminal::print(message.as_bytes()).max(FOUND)
        }
        Ok(Formatted::Changed(_) | Formatted::Unchanged) => 0,
        Ok(Formatted::Refused(report)) => {
            report
                .diagnostics
                .iter()
                .for_each(|it| terminal::report(it.render(&report.sources, colour)));
            fail(FOUND, format_args!("{} is left as it was", file.display()))
        }
        Err(error) => fail(USAGE, format_args!("cannot format {}: {error}", file.display())),
    };
    files_in(paths).iter().map(outcome).max().unwrap_or(0)
}
