//! Figure 5 of the one-shot paper: three thread systems, by how often they switch.

use super::experiment::{POINT_BUDGET, measure};
use crate::plot::{self, Panel, Series};
use crate::report::Report;
use crate::table::{Table, figure};
use crate::timing::geometric_mean;
use crate::{Bench, Result};

const THREADS: [u32; 3] = [10, 100, 1000];
const INTERVALS: [u32; 10] = [1, 2, 4, 8, 16, 32, 64, 128, 256, 512];
/// Each system's argument to `threads.scm`, and its name.
const SYSTEMS: [(&str, &str); 3] =
    [("call/1cc", "call/1cc"), ("call/cc", "call/cc"), ("cps", "CPS")];

/// For one number of threads, each system's milliseconds at each of [`INTERVALS`].
type Times = Vec<[f64; SYSTEMS.len()]>;

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    let fib = bench.size(20, 10);
    let mut all = Vec::new();
    for threads in THREADS {
        eprintln!("running {threads} threads");
        let lines = INTERVALS.map(|interval| {
            SYSTEMS.map(|(system, _)| format!("threads.scm {system} {threads} {interval} {fib}"))
        });
        let runs = measure(bench, POINT_BUDGET, lines.as_flattened())?;
        let times: Vec<_> = runs.iter().map(|run| run.seconds * 1e3).collect();
        all.push(times.as_chunks().0.to_vec());
    }
    report.plot("threads", "Time against calls per switch, for each thread system", plot(&all)?);
    report.add("threads", claims(&all));
    report.add("threads", times(&all));
    Ok(())
}

fn title(threads: u32) -> String {
    format!("{} threads", figure(threads.into()))
}

/// The paper's text gives no times, only these claims about its curves.
fn claims(all: &[Times]) -> Table {
    let headings = THREADS.map(title).into_iter().chain(["The paper".into()]);
    let mut table = Table::new("Claim", headings);
    let mut claim = |name: &str, paper: &str, judge: fn(&Times) -> String| {
        table.row(name, all.iter().map(judge).chain([paper.into()]));
    };
    claim("Calls per switch at which CPS stops being the fastest", "4", |times| {
        let place = times.iter().position(|&[once, many, cps]| cps >= once.min(many));
        place.map_or("never".into(), |place| INTERVALS[place].to_string())
    });
    claim("Switching rates at which call/1cc beats call/cc", "all", |times| {
        let wins = times.iter().filter(|[once, many, _]| once < many).count();
        format!("{wins} of {}", times.len())
    });
    claim("call/cc over call/1cc, above 128 calls per switch", "a few percent above 1", |times| {
        let rare = times.iter().zip(INTERVALS).filter(|&(_, interval)| interval > 128);
        figure(geometric_mean(&rare.map(|([once, many, _], _)| many / once).collect::<Vec<_>>()))
    });
    table
}

fn times(all: &[Times]) -> Table {
    let mut table = Table::new("Milliseconds, by calls per switch", INTERVALS);
    for (threads, times) in THREADS.into_iter().zip(all) {
        for (index, (_, name)) in SYSTEMS.iter().enumerate() {
            let cells = times.iter().map(|times| figure(times[index]));
            table.row(format!("{}, {name}", title(threads)), cells);
        }
    }
    table
}

fn plot(all: &[Times]) -> Result<String> {
    let panels = THREADS.into_iter().zip(all).map(|(threads, times)| {
        let series = SYSTEMS
            .iter()
            .enumerate()
            .map(|(index, (_, name))| Series::new(name, times.iter().map(|times| times[index])));
        Panel { title: format!("{}, ms", title(threads)), series: series.collect() }
    });
    plot::curves("Calls per switch", &INTERVALS, &panels.collect::<Vec<_>>())
}
