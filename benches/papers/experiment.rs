//! Runs the programs that include `experiment.scm`. Each checks its own result and times the part
//! that matters, so start-up and building a deep stack are left out.

use std::path::Path;
use std::process::Command;

use crate::process::{self, Run};
use crate::timing::in_turn;
use crate::{Bench, ROOT, Result};

const CAP: f64 = 60.0;
/// The seconds after which a command is not repeated, where its figure stands alone.
pub const FIGURE_BUDGET: f64 = 1.5;
/// The same for a point of a curve, whose neighbours show the noise.
pub const POINT_BUDGET: f64 = 0.5;

/// Runs each of `lines` in turn, and gives its medians. A line is what follows `segue` in a shell
/// whose folder is `benches/papers`.
pub fn measure(bench: &Bench, budget: f64, lines: &[String]) -> Result<Vec<Run>> {
    let runs = in_turn(bench, budget, lines, |line| {
        let mut command = bench.segue();
        command.current_dir(Path::new(ROOT).join("benches/papers")).args(line.split_whitespace());
        run(&command).map(Some)
    })?;
    Ok(runs.into_iter().flatten().collect())
}

/// [`measure`] for a fixed number of lines, with [`FIGURE_BUDGET`].
pub fn compare<const N: usize>(bench: &Bench, lines: [String; N]) -> Result<[Run; N]> {
    let runs = measure(bench, FIGURE_BUDGET, &lines)?;
    runs.try_into().map_err(|_| "expected a run for each command".into())
}

fn run(command: &Command) -> Result<Run> {
    let run = process::run(command, CAP)?.ok_or(format!("{command:?} took over {CAP} s"))?;
    let seconds = run.stdout.split_once(' ').and_then(|(_, time)| time.trim_end().parse().ok());
    match seconds {
        Some(seconds) => Ok(Run { seconds, ..run }),
        None => {
            Err(format!("{command:?} printed {:?}, not a result and a time", run.stdout).into())
        }
    }
}

/// One of the counters that `--stats` printed.
pub fn counter(run: &Run, name: &str) -> Result<f64> {
    let value = run.stderr.lines().find_map(|line| line.strip_prefix(name)?.trim().parse().ok());
    Ok(value.ok_or(format!("--stats printed no counter `{name}`"))?)
}
