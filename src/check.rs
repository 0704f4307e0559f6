//! `segue check`.

use crate::terminal::{self, fail};
use crate::{FOUND, USAGE};
use clap::ValueEnum;
use segue_lsp::{Checked, Flags, Report};
use segue_syntax::diagnostic::{Diagnostic, Severity};
use std::collections::HashSet;
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Human,
    /// One object a line
    Json,
}

/// The files in `paths`, and the Scheme files under its folders, each once.
pub fn files_in(paths: &[PathBuf]) -> Vec<PathBuf> {
    let files = paths.iter().flat_map(|path| match path.is_dir() {
        true => segue_lsp::source_files(path),
        false => vec![path.clone()],
    });
    let mut seen = HashSet::new();
    files.filter(|file| seen.insert(std::path::absolute(file).ok())).collect()
}

pub fn run(paths: &[PathBuf], flags: Flags, format: Format, deny_warnings: bool, runs: bool) -> u8 {
    let files = files_in(paths);
    let colour = terminal::colour(std::io::stdout());
    let (mut output, mut counts, mut code, mut checked) = (String::new(), [0; 3], 0, 0);
    let Checked { reports, trials, incomplete_trials } = match segue_lsp::check(&files, flags, runs)
    {
        Ok(checked) => checked,
        Err(error) => return fail(USAGE, format_args!("cannot start a trial run: {error}")),
    };
    for (file, report) in reports {
        let report = match report {
            Ok(report) => report,
            Err(error) => {
                code = fail(USAGE, format_args!("cannot read {}: {error}", file.display()));
                continue;
            }
        };
        checked += 1;
        for diagnostic in &report.diagnostics {
            counts[diagnostic.severity as usize] += 1;
            output += &match format {
                Format::Human => diagnostic.render(&report.sources, colour),
                Format::Json => json(&report, diagnostic),
            };
            output.push('\n');
        }
    }
    code = code.max(terminal::print(output.as_bytes()));
    let [errors, warnings, hints] = counts;
    if format == Format::Human && (checked > 0 || files.is_empty()) {
        let counted = [(errors, "error"), (warnings, "warning"), (hints, "hint")];
        let found: Vec<_> = counted.into_iter().filter(|it| it.0 > 0).map(plural).collect();
        let found = if found.is_empty() { "no problems".into() } else { found.join(", ") };
        if incomplete_trials > 0 {
            let runs = plural((trials, "trial run"));
            let why = "at the budget or at a use of the outside world";
            terminal::report(format_args!("{incomplete_trials} of {runs} stopped early, {why}\n"));
        }
        terminal::report(format_args!("checked {}: {found}\n", plural((checked, "file"))));
    }
    code.max(if errors > 0 || deny_warnings && warnings > 0 { FOUND } else { 0 })
}

pub fn plural((count, noun): (usize, &str)) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn json(Report { sources, .. }: &Report, diagnostic: &Diagnostic) -> String {
    let start = sources.start(diagnostic.span);
    let object = serde_json::json!({
        "file": sources.file(diagnostic.span.file).path().to_string_lossy(),
        "line": start.line,
        "column": start.column,
        "severity": match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Hint => "hint",
        },
        "code": diagnostic.code,
        "message": diagnostic.message,
    });
    object.to_string()
}
