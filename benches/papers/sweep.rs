//! Varies `--segment-size` and `--copy-bound`, one at a time, on the work that each one affects.

use std::iter::once;

use super::experiment::{POINT_BUDGET, measure};
use crate::plot::{self, Panel, Series};
use crate::process::Run;
use crate::report::Report;
use crate::table::{Table, figure};
use crate::timing::geometric_mean;
use crate::{Bench, Result};

struct Sweep {
    option: &'static str,
    words: &'static [u32],
    /// A name, a command line, and the sizes that end it in a real run and in a quick one.
    workloads: &'static [[&'static str; 4]],
}

const SWEEPS: [Sweep; 2] = [
    Sweep {
        option: "segment-size",
        words: &[256, 1024, 4096, 16384, 65536, 262144],
        workloads: &[
            ["Deep recursion", "recursion.scm", "1000000 6", "100000 1"],
            ["tak, call/1cc", "tak.scm call/1cc", "22 16 8", "18 12 6"],
            ["tak, call/cc", "tak.scm call/cc", "22 16 8", "18 12 6"],
            ["Threads, call/1cc", "threads.scm call/1cc 1000 4", "15", "8"],
            ["Suspended threads", "suspended.scm", "20000", "1000"],
        ],
    },
    Sweep {
        option: "copy-bound",
        words: &[8, 16, 32, 64, 128, 512],
        workloads: &[
            ["Multi-shot overflow", "--overflow multi-shot recursion.scm", "1000000 2", "100000 1"],
            ["tak, call/cc", "tak.scm call/cc", "22 16 8", "18 12 6"],
            ["Threads, every 4", "threads.scm call/cc 100 4", "20", "12"],
            ["Threads, every 64", "threads.scm call/cc 100 64", "21", "12"],
            ["Re-entry", "reentry.scm 1000", "1000000", "10000"],
        ],
    },
];

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    SWEEPS.iter().try_for_each(|sweep| sweep.run(bench, report))
}

impl Sweep {
    fn run(&self, bench: &Bench, report: &mut Report) -> Result<()> {
        let option = self.option;
        eprintln!("running the sweep of --{option}");
        // Each row has the run with no option first.
        let mut rows = Vec::new();
        for [_, command, full, quick] in self.workloads {
            let line = format!("{command} {}", bench.size(full, quick));
            let varied = self.words.iter().map(|words| format!("--{option} {words} {line}"));
            let lines: Vec<_> = once(line.clone()).chain(varied).collect();
            rows.push(measure(bench, POINT_BUDGET, &lines)?);
        }

        let panels = [
            self.panel("Time over the default's", &rows, |run| run.seconds),
            self.panel("Peak memory over the default's", &rows, |run| run.megabytes),
        ];
        let svg = plot::curves(&format!("--{option}, words"), self.words, &panels)?;
        report.plot(option, &format!("Time and memory against --{option}"), svg);
        report.add(option, self.table("Milliseconds", &rows, |run| run.seconds * 1e3));
        report.add(option, self.table("Peak MB", &rows, |run| run.megabytes));
        Ok(())
    }

    fn panel(&self, title: &str, rows: &[Vec<Run>], value: fn(&Run) -> f64) -> Panel {
        let series = self.workloads.iter().zip(rows).map(|([name, ..], runs)| {
            Series::new(name, runs[1..].iter().map(|run| value(run) / value(&runs[0])))
        });
        Panel { title: title.to_owned(), series: series.collect() }
    }

    fn table(&self, corner: &str, rows: &[Vec<Run>], value: fn(&Run) -> f64) -> Table {
        let words = self.words.iter().map(u32::to_string);
        let mut table = Table::new(corner, once("Default".to_owned()).chain(words));
        for ([name, ..], runs) in self.workloads.iter().zip(rows) {
            table.row(name, runs.iter().map(|run| figure(value(run))));
        }
        let means = (0..=self.words.len()).map(|column| {
            let values: Vec<_> = rows.iter().map(|runs| value(&runs[column])).collect();
            format!("**{}**", figure(geometric_mean(&values)))
        });
        table.row("**Geometric mean**", means);
        table
    }
}
