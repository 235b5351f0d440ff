//! Tables, as Markdown that also reads well in a terminal.

use std::fmt;
use std::time::Duration;

/// Rows under a header. The first column is set to the left and the others to the right.
#[derive(Debug)]
pub struct Table(Vec<Vec<String>>);

impl Table {
    /// A table with these column titles.
    pub fn new(header: &[&str]) -> Table {
        Table(vec![header.iter().map(|&title| title.into()).collect()])
    }

    /// Adds a row. Cells that it lacks are blank.
    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        let mut row: Vec<_> = cells.into_iter().collect();
        row.resize(self.0[0].len(), String::new());
        self.0.push(row);
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| self.0.iter().map(|row| row[column].chars().count()).max();
        let widths: Vec<_> = (0..self.0[0].len()).filter_map(width).collect();
        for (index, row) in self.0.iter().enumerate() {
            for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
                match column {
                    0 => write!(out, "| {cell:width$} |")?,
                    _ => write!(out, " {cell:>width$} |")?,
                }
            }
            writeln!(out)?;
            if index == 0 {
                for (column, &width) in widths.iter().enumerate() {
                    match column {
                        0 => write!(out, "| {:-<width$} |", "")?,
                        _ => write!(out, " {:->width$} |", ":")?,
                    }
                }
                writeln!(out)?;
            }
        }
        Ok(())
    }
}

/// A time as a cell.
pub fn milliseconds(time: Duration) -> String {
    let value = time.as_secs_f64() * 1e3;
    let decimals = [100.0, 10.0, 1.0].iter().filter(|&&bound| value < bound).count();
    format!("{value:.decimals$} ms")
}

/// A size as a cell.
pub fn megabytes(bytes: usize) -> String {
    format!("{:.2} MB", bytes as f64 / 1e6)
}

/// How many times `part` goes into `whole`, as a cell.
pub fn ratio(whole: Duration, part: Duration) -> String {
    format!("{:.2}×", whole.as_secs_f64() / part.as_secs_f64())
}

/// A share as a cell.
pub fn percent(part: usize, whole: usize) -> String {
    match whole {
        0 => "-".into(),
        _ => format!("{:.1}%", 100.0 * part as f64 / whole as f64),
    }
}
