//! Table 1 of the thermometer paper: all solutions of N queens, in five ways.

use super::experiment::{POINT_BUDGET, measure};
use crate::plot::{self, Panel, Series};
use crate::report::Report;
use crate::table::Table;
use crate::{Bench, Result};

/// Each way's argument to `queens.scm`, and its name. The first is the baseline.
const WAYS: [(&str, &str); 5] = [
    ("indirect", "Indirect"),
    ("replay", "Replay"),
    ("thermometer", "Thermometer"),
    ("optimised", "Optimised thermometer"),
    ("native", "Native control"),
];
const SIZES: [u32; 3] = [10, 11, 12];

/// Each way's seconds at one size.
type Times = [f64; WAYS.len()];

/// The paper's figures. Its native control is delimcc in OCaml, and `call/cc` in SML/NJ.
const OCAML: [Times; SIZES.len()] = [
    [0.007, 0.017, 0.041, 0.019, 0.035],
    [0.037, 0.101, 0.221, 0.111, 0.185],
    [0.213, 0.597, 1.347, 0.65, 1.236],
];
const SML: [Times; SIZES.len()] = [
    [0.011, 0.029, 0.06, 0.03, 0.015],
    [0.064, 0.164, 0.344, 0.173, 0.079],
    [0.36, 1.051, 2.152, 1.151, 0.493],
];

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    eprintln!("running queens");
    let sizes = bench.size(&SIZES[..], &SIZES[..1]).iter();
    let lines = sizes.flat_map(|size| WAYS.map(|(way, _)| format!("queens.scm {way} {size}")));
    let runs = measure(bench, POINT_BUDGET, &lines.collect::<Vec<_>>())?;
    let seconds: Vec<_> = runs.iter().map(|run| run.seconds).collect();
    let segue: &[Times] = seconds.as_chunks().0;
    let systems = [("Segue", segue), ("OCaml", &OCAML), ("SML/NJ", &SML)];

    let mut table = Table::new("Seconds (times indirect)", WAYS.map(|(_, name)| name));
    for (index, size) in SIZES.iter().enumerate().take(segue.len()) {
        for (system, times) in systems {
            let times = times[index];
            let cells = times.map(|time| format!("{time:.3} ({:.1})", time / times[0]));
            table.row(format!("N = {size}, {system}"), cells);
        }
    }
    let panels = systems.map(|(system, times)| {
        let ways = WAYS.iter().enumerate();
        let series = ways.map(|(way, (_, name))| Series::new(name, times.iter().map(|it| it[way])));
        Panel { title: format!("{system}, seconds"), series: series.collect() }
    });
    let svg = plot::curves("Queens", &SIZES, &panels)?;
    report.plot("queens", "Time against the number of queens, on Segue and in the paper", svg);
    report.add("queens", table);
    Ok(())
}
