//! A measured figure, and whether it meets its target.

use crate::table::{Table, figure};

/// One row of a table of targets: `Measurement::new("A step", 3.2, "ms").at_most(5.0)`.
pub struct Measurement {
    name: String,
    value: Option<f64>,
    unit: &'static str,
    target: Option<Target>,
}

struct Target {
    relation: &'static str,
    limit: f64,
    holds: fn(&f64, &f64) -> bool,
}

impl Measurement {
    /// A figure with no target yet. `value` is a number, or `None` if it could not be measured.
    pub fn new(name: impl Into<String>, value: impl Into<Option<f64>>, unit: &'static str) -> Self {
        Measurement { name: name.into(), value: value.into(), unit, target: None }
    }

    pub fn at_most(self, limit: f64) -> Self {
        Measurement { target: Some(Target { relation: "at most", limit, holds: f64::le }), ..self }
    }

    pub fn at_least(self, limit: f64) -> Self {
        Measurement { target: Some(Target { relation: "at least", limit, holds: f64::ge }), ..self }
    }

    fn row(&self) -> [String; 4] {
        let show = |value| format!("{} {}", figure(value), self.unit).trim_end().to_owned();
        let target = self.target.as_ref();
        let verdict = match (self.value, target) {
            (None, _) => "**not measured**",
            (Some(_), None) => "",
            (Some(value), Some(target)) if (target.holds)(&value, &target.limit) => "met",
            (Some(_), Some(_)) => "**missed**",
        };
        [
            self.name.clone(),
            self.value.map(show).unwrap_or_default(),
            target.map(|it| format!("{} {}", it.relation, show(it.limit))).unwrap_or_default(),
            verdict.to_owned(),
        ]
    }
}

pub fn table(measurements: &[Measurement]) -> Table {
    let mut table = Table::new("What", ["Measured", "Target", "Result"]);
    for measurement in measurements {
        let [name, cells @ ..] = measurement.row();
        table.row(name, cells);
    }
    table
}
