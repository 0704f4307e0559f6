//! The stack's targets: costs that do not depend on depth, and the memory of suspended threads.

use super::experiment::compare;
use crate::measurement::Measurement;
use crate::report::Report;
use crate::{Bench, Result};

/// How many times dearer still counts as the same, given noise and the processor's caches.
const SAME: f64 = 1.25;

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    eprintln!("running deep stacks");
    let count: u32 = bench.size(2_000_000, 100_000);
    let lists = count / 4;
    let mut measurements = Vec::new();
    for (name, program, count) in [
        ("A call/cc", "depth.scm capture", count),
        ("A one-shot switch there and back", "depth.scm switch", count),
        ("Making and collecting a list of 100", "collection.scm", lists),
    ] {
        let lines = [10, 1_000_000].map(|depth| format!("{program} {depth} {count}"));
        let [shallow, deep] =
            compare(bench, lines)?.map(|run| run.seconds * 1e9 / f64::from(count));
        measurements.extend([
            Measurement::new(format!("{name}, at depth 10"), shallow, "ns"),
            Measurement::new("The same at depth 1,000,000, over that", deep / shallow, "×")
                .at_most(SAME),
        ]);
    }
    let [suspended] = compare(bench, ["suspended.scm 100000".into()])?;
    let name = "Peak memory with 100,000 suspended threads";
    measurements.push(Measurement::new(name, suspended.megabytes, "MB").at_most(100.0));
    report.targets(&measurements);
    Ok(())
}
