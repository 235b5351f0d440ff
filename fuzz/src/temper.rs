//! The resilience benchmark of Temper's design notes.
//!
//! The program is written from their description, in which removing `2` from the middle statement
//! opens a block comment.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;

use serde_json::json;
use smalti_ast::Edit;

use crate::lines::range;
use crate::report::text::{percent, write_table};
use crate::{Outcome, Subject, panics};

const MIDDLE: &str = "f(a/2*'3');";
const CALLS: [&str; 4] = ["outerBefore()", "innerBefore()", "innerAfter()", "outerAfter()"];
const COLUMNS: [&str; 5] = ["outer before", "inner before", "inner after", "outer after", "error"];

/// What is left of four calls when each substring of the statement amid them is removed in turn.
/// It prints as a table.
#[derive(Debug, Clone, PartialEq, Eq)]
#[doc(hidden)]
pub struct TemperTable {
    subject: String,
    /// How many removals gave each combination of the columns.
    rows: BTreeMap<Reverse<[bool; 5]>, u64>,
}

impl TemperTable {
    /// The program. Every substring of `f(a/2*'3');` is removed from it.
    pub const PROGRAM: &str =
        "outerBefore();\n{\n  innerBefore();\n  f(a/2*'3');\n  innerAfter();\n}\nouterAfter();\n";

    /// Runs the benchmark. `None` if `subject` does not accept the program, with a node for each call.
    pub fn measure(subject: &dyn Subject) -> Option<TemperTable> {
        let program = TemperTable::PROGRAM;
        let parse = |text: &str| panics::catch(|| subject.parse(text)).ok();
        let whole = parse(program).filter(|whole| whole.errors.is_empty())?;
        if CALLS.iter().any(|call| kinds(&whole, program, call).is_empty()) {
            return None;
        }
        let (start, mut rows) = (program.find(MIDDLE)?, BTreeMap::new());
        for end in start + 1..=start + MIDDLE.len() {
            for start in start..end {
                let text = Edit::apply(&[Edit::new(range(start, end), "")], program).ok()?;
                let after = parse(&text).unwrap_or_default();
                let [a, b, c, d] = CALLS.map(|call| {
                    let left = kinds(&after, &text, call);
                    kinds(&whole, program, call).iter().all(|kind| left.contains(kind))
                });
                *rows.entry(Reverse([a, b, c, d, !after.errors.is_empty()])).or_default() += 1;
            }
        }
        Some(TemperTable { subject: subject.name().into(), rows })
    }

    /// How many substrings were removed.
    pub fn cases(&self) -> u64 {
        self.rows.values().sum()
    }

    /// How often each call is still in the tree, in the order of the text.
    pub fn survivals(&self) -> [u64; 4] {
        [0, 1, 2, 3].map(|column| self.count(column))
    }

    /// How often there is an error.
    pub fn errors(&self) -> u64 {
        self.count(4)
    }

    /// The totals as one line of JSON.
    pub fn to_json(&self) -> String {
        let mut table = json!({ "subject": self.subject, "cases": self.cases() });
        for (column, name) in COLUMNS.iter().enumerate() {
            table[name.replace(' ', "_")] = self.count(column).into();
        }
        table.to_string()
    }

    fn count(&self, column: usize) -> u64 {
        self.rows.iter().filter(|(row, _)| row.0[column]).map(|(_, count)| count).sum()
    }
}

/// The types of the nodes that span exactly `call`.
fn kinds<'a>(outcome: &'a Outcome, text: &str, call: &str) -> Vec<&'a str> {
    let nodes = outcome.nodes.iter().filter(|(_, range)| text.get(range.clone()) == Some(call));
    nodes.map(|(kind, _)| kind.as_str()).collect()
}

impl fmt::Display for TemperTable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |first: String, cells: [String; 5]| [first].into_iter().chain(cells).collect();
        let mut rows: Vec<Vec<String>> = vec![row("removals".into(), COLUMNS.map(String::from))];
        for (Reverse(has), count) in &self.rows {
            rows.push(row(count.to_string(), has.map(|has| if has { "yes" } else { "no" }.into())));
        }
        let shares = std::array::from_fn(|column| percent(self.count(column), self.cases()));
        rows.push(row(format!("all {}", self.cases()), shares));
        writeln!(out, "{}: every substring of `{MIDDLE}` removed\n", self.subject)?;
        write_table(out, &rows)
    }
}
