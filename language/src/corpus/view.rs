//! What a section of a case can show of a parse. These texts are part of the stored format, so they
//! are written here and do not follow how nodes and diagnostics print elsewhere.

use std::fmt::Write;

use smalti_ast::{Constant, Node, Value, write_json_string};

use crate::{LineIndex, Parse};

/// Past this depth lines are not indented further, which keeps a long chain's text linear.
const MAX_INDENT: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum View {
    Tree,
    Ranges,
    Outline,
    Diagnostics,
}

impl View {
    pub(super) const ALL: [View; 4] = [View::Tree, View::Ranges, View::Outline, View::Diagnostics];

    pub(super) fn name(self) -> &'static str {
        match self {
            View::Tree => "tree",
            View::Ranges => "ranges",
            View::Outline => "outline",
            View::Diagnostics => "diagnostics",
        }
    }

    pub(super) fn of(self, parse: &Parse) -> String {
        match self {
            View::Tree | View::Ranges => tree(parse.ast(), self == View::Ranges),
            View::Outline => parse.ast().outline(),
            View::Diagnostics => {
                let index = LineIndex::new(parse.text());
                parse.diagnostics().iter().fold(String::new(), |mut all, found| {
                    let (line, column) = index.line_and_column(found.range.start());
                    let (severity, code, message) = (found.severity, &found.code, &found.message);
                    let message = message.replace(['\n', '\r'], " ");
                    _ = writeln!(all, "{line}:{column} {severity}[{code}]: {message}");
                    all
                })
            }
        }
    }

    /// An outline may be laid out over several lines, and a diagnostic's message may be left out.
    pub(super) fn agrees(self, expected: &str, actual: &str) -> bool {
        let lines = |text| str::lines(text).map(str::trim_end).filter(|line| !line.is_empty());
        match self {
            View::Outline => expected.split_whitespace().eq(actual.split_whitespace()),
            View::Tree | View::Ranges => lines(expected).eq(lines(actual)),
            View::Diagnostics => {
                lines(expected).count() == lines(actual).count()
                    && lines(expected).zip(lines(actual)).all(|(expected, actual)| {
                        expected == actual
                            || expected.ends_with(']') && actual.starts_with(expected)
                    })
            }
        }
    }
}

fn tree(root: Node<'_>, with_ranges: bool) -> String {
    let (mut out, mut open) = (String::new(), Vec::new());
    let mut next = Some(Value::Node(root));
    loop {
        match next {
            Some(Value::Node(node)) => {
                out += node.kind();
                if with_ranges {
                    _ = write!(out, " {:?}", node.range());
                }
                let mut values = node.values();
                match (values.next(), values.next()) {
                    (Some((_, Value::Token(leaf))), None) if leaf.range == node.range() => {
                        out.push(' ');
                        write_json_string(&mut out, leaf.text);
                    }
                    _ => open.push(node.values()),
                }
            }
            Some(Value::Constant(Constant::Flag(flag))) => _ = write!(out, "{flag}"),
            Some(value) => match value.text() {
                Some(text) => write_json_string(&mut out, text),
                None => out += "null",
            },
            None => _ = open.pop(),
        }
        let indent = open.len().min(MAX_INDENT) * 2;
        let Some(values) = open.last_mut() else { return out };
        next = values.next().map(|(field, value)| {
            _ = write!(out, "\n{:indent$}{}: ", "", root.schema().field_name(field));
            value
        });
    }
}
