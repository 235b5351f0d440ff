//! An AST as text: an indented tree, a one-line outline, or JSON. None of them recurses.

use std::fmt::{self, Write};

use crate::{Constant, Field, Node, Value};

/// Past this depth lines are not indented further, which keeps a long chain's output linear.
const MAX_INDENT: usize = 100;

impl fmt::Display for Node<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{self:?}")?;
        let mut open = vec![self.values()];
        while let Some(values) = open.last_mut() {
            let Some((field, value)) = values.next() else {
                open.pop();
                continue;
            };
            let indent = open.len().min(MAX_INDENT) * 2;
            write!(out, "{:indent$}{}: ", "", self.schema().field_name(field))?;
            match value {
                Value::Node(node) => {
                    writeln!(out, "{node:?}")?;
                    open.push(node.values());
                }
                _ => writeln!(out, "{}", scalar(value))?,
            }
        }
        Ok(())
    }
}

fn scalar(value: Value<'_>) -> String {
    let mut json = String::new();
    write_scalar(&mut json, value);
    json
}

fn write_scalar(out: &mut String, value: Value<'_>) {
    match (value, value.text()) {
        (_, Some(text)) => write_json_string(out, text),
        (Value::Constant(Constant::Flag(true)), _) => out.push_str("true"),
        (Value::Constant(Constant::Flag(false)), _) => out.push_str("false"),
        _ => out.push_str("null"),
    }
}

/// Appends `text` to `out` as a JSON string.
pub fn write_json_string(out: &mut String, text: &str) {
    out.push('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => out.extend(['\\', character]),
            '\n' => out.push_str("\\n"),
            '\0'..='\x1f' | '\u{2028}' | '\u{2029}' => {
                _ = write!(out, "\\u{:04x}", character as u32)
            }
            _ => out.push(character),
        }
    }
    out.push('"');
}

/// What is still to be written.
enum Piece<'a> {
    Mark(&'static str),
    Key(&'a str),
    Value(Value<'a>),
}

impl<'a> Node<'a> {
    /// The tree on one line, with no ranges or field names: `(Call f (Add 1 + 2))`. A node that is
    /// one token is written as that token.
    pub fn outline(self) -> String {
        let (mut out, mut pending) = (String::new(), vec![Piece::Value(Value::Node(self))]);
        while let Some(piece) = pending.pop() {
            let Piece::Value(value) = piece else {
                out.push(')');
                continue;
            };
            if !out.is_empty() {
                out.push(' ');
            }
            let Value::Node(node) = value else {
                out += value.text().unwrap_or("null");
                continue;
            };
            let shown = |value: &Value<'_>| !matches!(value, Value::Constant(Constant::Flag(_)));
            let values: Vec<_> = node.values().map(|(_, value)| value).filter(shown).collect();
            match values[..] {
                [Value::Token(leaf)] if leaf.range == node.range() => out += leaf.text,
                _ => {
                    out.extend(["(", node.kind()]);
                    pending.push(Piece::Mark(")"));
                    pending.extend(values.into_iter().rev().map(Piece::Value));
                }
            }
        }
        out
    }

    /// The tree as JSON. A node is `{"type", "start", "end"}` and every field of its type; one that
    /// is absent is `null`, `false` or `[]`.
    pub fn to_json(self) -> String {
        let (mut out, mut pending) = (String::new(), vec![Piece::Value(Value::Node(self))]);
        let mut values = Vec::new();
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Mark(mark) => out += mark,
                Piece::Key(key) => out.extend([",\"", key, "\":"]),
                Piece::Value(Value::Node(node)) => {
                    let (start, end) =
                        (u32::from(node.range().start()), u32::from(node.range().end()));
                    _ = write!(out, r#"{{"type":"{}","start":{start},"end":{end}"#, node.kind());
                    let first = pending.len();
                    values.clear();
                    values.extend(node.values());
                    node.json_fields(&values, &mut pending);
                    pending.push(Piece::Mark("}"));
                    pending[first..].reverse();
                }
                Piece::Value(value) => write_scalar(&mut out, value),
            }
        }
        out
    }

    fn json_fields(self, values: &[(crate::FieldId, Value<'a>)], pieces: &mut Vec<Piece<'a>>) {
        let known = self.schema().fields(self.kind_id());
        // Recovery can put a node where its type has no field.
        let mut extra: Vec<Field> = Vec::new();
        for &(id, _) in values {
            if known.iter().chain(&extra).all(|field| field.id != id) {
                extra.push(Field::list_of(id));
            }
        }
        for field in known.iter().chain(&extra) {
            pieces.push(Piece::Key(self.schema().field_name(field.id)));
            let mut held = values.iter().filter(|(id, _)| *id == field.id).map(|(_, value)| *value);
            if field.list {
                pieces.push(Piece::Mark("["));
                let items = held.flat_map(|value| [Piece::Mark(","), Piece::Value(value)]);
                pieces.extend(items.skip(1).chain([Piece::Mark("]")]));
            } else {
                let absent = Piece::Mark(if field.flag { "false" } else { "null" });
                pieces.push(held.next().map_or(absent, Piece::Value));
            }
        }
    }
}
