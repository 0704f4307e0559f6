//! Section 4 of the one-shot paper: tak, deep recursion and the segment cache.

use super::experiment::{compare, counter};
use crate::plot::{self, Series};
use crate::process::Run;
use crate::report::Report;
use crate::table::{Table, figure};
use crate::{Bench, Result};

/// What the paper says of a ratio.
enum Claim {
    /// The ratio that its words amount to, and those words.
    Ratio(f64, &'static str),
    Words(&'static str),
}

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    let tak = bench.size("26 16 8", "18 12 6");
    let recursion = format!("recursion.scm 1000000 {}", bench.size(20, 2));
    let lines = [
        ("tak, call/1cc", format!("tak.scm call/1cc {tak}")),
        ("tak, call/cc", format!("tak.scm call/cc {tak}")),
        ("tak, call/1cc, no cache", format!("--no-segment-cache tak.scm call/1cc {tak}")),
        ("Recursion, one-shot overflow", recursion.clone()),
        ("Recursion, multi-shot overflow", format!("--overflow multi-shot {recursion}")),
        ("Recursion, one-shot overflow, no cache", format!("--no-segment-cache {recursion}")),
    ];
    let runs = compare(bench, lines.each_ref().map(|(_, line)| format!("--stats {line}")))?;

    let allocated = |run| counter(run, "bytes allocated");
    let mut table = Table::new("Run", ["Seconds", "MB allocated", "Words copied", "Peak MB"]);
    for ((name, _), run) in lines.iter().zip(&runs) {
        let copied = counter(run, "words copied")?;
        table.row(name, [run.seconds, allocated(run)? / 1e6, copied, run.megabytes].map(figure));
    }

    let [tak_once, tak_many, tak_uncached, deep_once, deep_many, deep_uncached] = &runs;
    let time = |over: &Run, under: &Run| over.seconds / under.seconds;
    let ratios = [
        (
            "tak time, call/cc over call/1cc",
            time(tak_many, tak_once),
            Claim::Ratio(1.13, "13% faster"),
        ),
        (
            "tak allocation, call/cc over call/1cc",
            allocated(tak_many)? / allocated(tak_once)?,
            Claim::Ratio(1.0 / 0.77, "23% less"),
        ),
        (
            "Recursion time, multi-shot over one-shot",
            time(deep_many, deep_once),
            Claim::Ratio(4.0, "300% faster"),
        ),
        (
            "Recursion allocation, multi-shot over one-shot",
            allocated(deep_many)? / allocated(deep_once)?,
            Claim::Words("well above 1"),
        ),
        ("tak time, no cache over cache", time(tak_uncached, tak_once), Claim::Words("no figure")),
        (
            "tak time, call/1cc with no cache over call/cc",
            time(tak_uncached, tak_many),
            Claim::Words("well above 1 for many programs"),
        ),
        (
            "Recursion time, no cache over cache",
            time(deep_uncached, deep_once),
            Claim::Words("no figure"),
        ),
    ];
    report_ratios(report, &ratios)?;
    report.add("one-shot", table);
    Ok(())
}

fn report_ratios(report: &mut Report, ratios: &[(&str, f64, Claim)]) -> Result<()> {
    let mut table = Table::new("Ratio", ["Segue", "The paper"]);
    let mut series =
        ["Segue", "The paper"].map(|name| Series { name: name.into(), values: vec![] });
    for (name, ratio, claim) in ratios {
        let (value, text) = match claim {
            Claim::Ratio(value, words) => (Some(*value), format!("{value:.2} ({words})")),
            Claim::Words(words) => (None, words.to_string()),
        };
        table.row(name, [figure(*ratio), text]);
        series[0].values.push(Some(*ratio));
        series[1].values.push(value);
    }
    let labels: Vec<_> = ratios.iter().map(|(name, ..)| name.to_string()).collect();
    let svg = plot::ratios("Ratio", &labels, &series)?;
    report.plot("one-shot", "The one-shot paper's ratios beside Segue's", svg);
    report.add("one-shot", table);
    Ok(())
}
