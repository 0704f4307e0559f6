//! The section `peers`: every program on Segue, Chez Scheme and Guile.

mod systems;

use std::iter::once;
use std::process::Command;

use self::systems::System;
use crate::measurement::Measurement;
use crate::plot::{self, Series};
use crate::process::Run;
use crate::programs::{self, Group, Program};
use crate::report::Report;
use crate::table::{Table, figure};
use crate::timing::{geometric_mean, in_turn, median_run};
use crate::{Bench, Result};

/// The seconds after which a peer is ended. Segue gets longer, since every ratio needs its time.
const CAP: f64 = 4.0;
const SEGUE_CAP: f64 = 60.0;
/// The seconds after which a system's runs of one program are not repeated.
const BUDGET: f64 = 1.5;

const GROUPS: [(Group, &str); 3] =
    [(Group::Control, "control"), (Group::Plain, "plain"), (Group::Larger, "larger")];

/// One program's medians on each installed system: `None` where it hit the cap.
struct Row {
    program: Program,
    runs: Vec<(System, Option<Run>)>,
}

/// Segue's time over a peer's.
#[derive(Clone, Copy)]
struct Ratio {
    value: f64,
    /// The peer hit the cap, so the true ratio is lower.
    bound: bool,
}

struct Results {
    systems: Vec<System>,
    empty: Row,
    rows: Vec<Row>,
}

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    let mut systems = vec![System::Segue];
    let mut versions = Vec::new();
    for peer in System::PEERS {
        let version = peer.version(bench)?;
        systems.extend(version.is_some().then_some(peer));
        let missing = || format!("**is missing** (no {:?})", peer.executable(bench).get_program());
        versions.push(format!("{} {}", peer.name(), version.unwrap_or_else(missing)));
    }
    report.add("peer-times", format!("Peers: {}.", versions.join(", ")));

    let results = Results::measure(bench, systems)?;
    let capped = format!("> {CAP}");
    report
        .add("peer-times", results.table("Seconds", &capped, |run| format!("{:.3}", run.seconds)));
    report.add("peer-memory", results.table("Peak MB", "", |run| format!("{:.1}", run.megabytes)));
    report.plot("peer-ratios", "Segue's time over each peer's, by program", results.plot()?);
    report.add("peer-ratios", results.ratio_table());
    report.targets(&results.targets());
    Ok(())
}

/// A program, and the command that runs it on each system.
struct Jobs {
    program: Program,
    commands: Vec<(System, Command)>,
}

impl Jobs {
    fn prepare(bench: &Bench, systems: &[System], program: Program) -> Result<Jobs> {
        let commands = systems.iter().map(|&system| Ok((system, system.prepare(bench, &program)?)));
        Ok(Jobs { commands: commands.collect::<Result<_>>()?, program })
    }

    fn run(&self, (system, command): &(System, Command)) -> Result<Option<Run>> {
        let cap = if *system == System::Segue { SEGUE_CAP } else { CAP };
        match self.program.run(command, cap)? {
            None if *system == System::Segue => {
                Err(format!("{command:?} took over {cap} s").into())
            }
            Some(run) if run.stderr.contains(";;; compiling") => {
                Err(format!("{command:?} missed Guile's compile cache").into())
            }
            outcome => Ok(outcome),
        }
    }

    fn into_row(self, runs: impl IntoIterator<Item = Option<Run>>) -> Row {
        let systems = self.commands.into_iter().map(|(system, _)| system);
        Row { program: self.program, runs: systems.zip(runs).collect() }
    }
}

impl Row {
    fn run(&self, system: System) -> Option<&Run> {
        self.runs.iter().find(|(candidate, _)| *candidate == system)?.1.as_ref()
    }
}

impl Results {
    fn measure(bench: &Bench, systems: Vec<System>) -> Result<Results> {
        let path = bench.scratch().join("empty.scm");
        std::fs::write(&path, "")?;
        let empty =
            Program { name: "empty".into(), group: Group::Plain, path, expected: "".into() };
        let empty = Jobs::prepare(bench, &systems, empty)?;

        // Chez's start-up is longer than some of its runs, so an error in it would swamp their
        // ratios. It is sampled beside every program.
        let mut starts: Vec<Vec<Run>> = systems.iter().map(|_| Vec::new()).collect();
        let mut rows = Vec::new();
        for program in programs::all()? {
            eprintln!("running {}", program.name);
            for (job, runs) in empty.commands.iter().zip(&mut starts) {
                runs.push(empty.run(job)?.ok_or("an empty program hit the cap")?);
            }
            let jobs = Jobs::prepare(bench, &systems, program)?;
            let runs = in_turn(bench, BUDGET, &jobs.commands, |job| jobs.run(job))?;
            rows.push(jobs.into_row(runs));
        }
        Ok(Results { systems, empty: empty.into_row(starts.into_iter().map(median_run)), rows })
    }

    fn peers(&self) -> impl Iterator<Item = System> {
        self.systems[1..].iter().copied()
    }

    /// `None` if the peer is missing, or if noise made a run no longer than start-up.
    fn ratio(&self, row: &Row, peer: System) -> Option<Ratio> {
        let net = |system| {
            let seconds = row.run(system).map_or(CAP, |run| run.seconds);
            Some(seconds - self.empty.run(system)?.seconds).filter(|&net| net > 0.0)
        };
        Some(Ratio { value: net(System::Segue)? / net(peer)?, bound: row.run(peer).is_none() })
    }

    fn mean(&self, group: Group, peer: System) -> Option<Ratio> {
        let rows = self.rows.iter().filter(|row| row.program.group == group);
        let ratios: Vec<_> = rows.map(|row| self.ratio(row, peer)).collect::<Option<_>>()?;
        let values: Vec<_> = ratios.iter().map(|ratio| ratio.value).collect();
        Some(Ratio { value: geometric_mean(&values), bound: ratios.iter().any(|it| it.bound) })
    }

    fn table(&self, corner: &str, capped: &str, show: fn(&Run) -> String) -> Table {
        let mut table = Table::new(corner, self.systems.iter().map(|system| system.name()));
        for row in once(&self.empty).chain(&self.rows) {
            let cells = row.runs.iter().map(|(_, run)| run.as_ref().map_or(capped.into(), show));
            table.row(&row.program.name, cells);
        }
        table
    }

    fn ratio_table(&self) -> Table {
        let show = |ratio: Option<Ratio>| match ratio {
            Some(Ratio { value, bound: true }) => format!("< {}", figure(value)),
            Some(Ratio { value, bound: false }) => figure(value),
            None => "?".to_owned(),
        };
        let mut table = Table::new("Segue's time over that of", self.peers().map(System::name));
        for (group, name) in GROUPS {
            for row in self.rows.iter().filter(|row| row.program.group == group) {
                table.row(&row.program.name, self.peers().map(|peer| show(self.ratio(row, peer))));
            }
            let means = self.peers().map(|peer| format!("**{}**", show(self.mean(group, peer))));
            table.row(format!("**Geometric mean, {name}**"), means);
        }
        table
    }

    fn plot(&self) -> Result<String> {
        let labels: Vec<_> = self.rows.iter().map(|row| row.program.name.clone()).collect();
        let series = self.peers().map(|peer| {
            let ratios = self.rows.iter().map(|row| self.ratio(row, peer).filter(|it| !it.bound));
            let values = ratios.map(|ratio| Some(ratio?.value)).collect();
            Series { name: peer.name().to_owned(), values }
        });
        let caption = "Segue's time over the peer's; left of 1, Segue is faster";
        plot::ratios(caption, &labels, &series.collect::<Vec<_>>())
    }

    fn targets(&self) -> Vec<Measurement> {
        let small: Vec<_> =
            self.rows.iter().filter(|it| it.program.group != Group::Larger).collect();
        let wins = |peer: System| {
            let won = small.iter().map(|row| Some(f64::from(self.ratio(row, peer)?.value < 1.0)));
            let name = format!("Control and plain programs faster than on {}", peer.name());
            Measurement::new(name, won.sum::<Option<f64>>(), "").at_least(small.len() as f64)
        };
        let mean = |name, group, peer| {
            Measurement::new(name, self.mean(group, peer).map(|ratio| ratio.value), "×")
        };
        let segue = self.empty.run(System::Segue);
        let start = segue.zip(self.empty.run(System::GuileJit));
        let start = start.map(|(segue, guile)| segue.seconds / guile.seconds);
        vec![
            wins(System::Petite),
            wins(System::GuileVm),
            mean("Plain programs against Guile JIT", Group::Plain, System::GuileJit).at_most(1.0),
            mean("Control programs against Chez", Group::Control, System::Chez).at_most(2.5),
            Measurement::new("Start-up time against Guile", start, "×").at_most(1.0),
            Measurement::new("Start-up memory", segue.map(|run| run.megabytes), "MB").at_most(10.0),
        ]
    }
}
