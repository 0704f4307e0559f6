//! Markdown tables that also line up in a terminal, and the way their figures are rounded.

use std::fmt::{self, Display};
use std::iter::once;

/// The first column holds names and is flush left; the others are flush right.
pub struct Table {
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(corner: &str, headings: impl IntoIterator<Item = impl Display>) -> Table {
        let mut table = Table { rows: Vec::new() };
        table.row(corner, headings);
        table
    }

    pub fn row(&mut self, name: impl Display, cells: impl IntoIterator<Item = impl Display>) {
        let cells = cells.into_iter().map(|cell| cell.to_string());
        self.rows.push(once(name.to_string()).chain(cells).collect());
    }
}

impl Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| {
            self.rows.iter().map(|row| row[column].chars().count()).fold(3, usize::max)
        };
        let widths: Vec<usize> = (0..self.rows[0].len()).map(width).collect();
        for (index, row) in self.rows.iter().enumerate() {
            write!(out, "| {:<1$} |", row[0], widths[0])?;
            for (cell, &width) in row.iter().zip(&widths).skip(1) {
                write!(out, " {cell:>width$} |")?;
            }
            if index == 0 {
                write!(out, "\n| {:-<1$} |", "", widths[0])?;
                for &width in &widths[1..] {
                    write!(out, " {:->width$} |", ":")?;
                }
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

/// Three significant digits and at most three decimals. Whole numbers keep all their digits.
pub fn figure(value: f64) -> String {
    let decimals = match value.abs() {
        size if size >= 100.0 || size.fract() == 0.0 => 0,
        10.0.. => 1,
        1.0.. => 2,
        _ => 3,
    };
    let mut text = format!("{value:.decimals$}");
    if decimals == 0 {
        let sign = usize::from(text.starts_with('-'));
        for place in (sign + 1..=text.len().saturating_sub(3)).rev().step_by(3) {
            text.insert(place, ',');
        }
    }
    text
}
