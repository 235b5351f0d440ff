//! Offsets to the protocol's lines and columns, and back.
//!
//! The `line-index` crate knows no lone CR, which ends a line in the protocol, and cannot be updated.

use std::cell::Cell;

use serde_json::{Value, json};
use smalti_ast::Edit;
use smalti_lexer::{TextRange, TextSize};

/// What a column counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Unit {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Unit {
    pub(crate) fn named(name: &str) -> Option<Unit> {
        [Unit::Utf8, Unit::Utf16, Unit::Utf32].into_iter().find(|unit| unit.name() == name)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Unit::Utf8 => "utf-8",
            Unit::Utf16 => "utf-16",
            Unit::Utf32 => "utf-32",
        }
    }

    fn of(self, character: char) -> usize {
        match self {
            Unit::Utf8 => character.len_utf8(),
            Unit::Utf16 => character.len_utf16(),
            Unit::Utf32 => 1,
        }
    }

    pub(crate) fn count(self, text: &str) -> usize {
        match self == Unit::Utf8 || text.is_ascii() {
            true => text.len(),
            false => text.chars().map(|character| self.of(character)).sum(),
        }
    }
}

/// Where each line of a text starts.
#[derive(Debug, Clone)]
pub(crate) struct Lines(Vec<u32>);

/// The starts of the lines whose last break lies in `within`.
fn starts(text: &str, within: std::ops::Range<usize>) -> impl Iterator<Item = u32> {
    let bytes = text.as_bytes();
    memchr::memchr2_iter(b'\n', b'\r', &bytes[within.clone()])
        .map(move |at| within.start + at)
        .filter(|&at| !bytes[at..].starts_with(b"\r\n"))
        .map(|at| at as u32 + 1)
}

impl Lines {
    pub(crate) fn new(text: &str) -> Lines {
        Lines(std::iter::once(0).chain(starts(text, 0..text.len())).collect())
    }

    /// Follows `edit`, which has given `text`.
    pub(crate) fn edit(&mut self, text: &str, edit: &Edit) {
        // The byte before may be a CR that gains or loses its LF.
        let from = u32::from(edit.range.start()).saturating_sub(1);
        let old_end = u32::from(edit.range.end());
        let new_end = u32::from(edit.range.start()) + edit.text.len() as u32;
        let first = self.0.partition_point(|&start| start <= from);
        let last = self.0.partition_point(|&start| start <= old_end);
        self.0[last..].iter_mut().for_each(|start| *start = *start - old_end + new_end);
        self.0.splice(first..last, starts(text, from as usize..new_end as usize));
    }
}

/// A text, ready to convert places in it.
pub(crate) struct Places<'a> {
    text: &'a str,
    lines: &'a Lines,
    pub(crate) unit: Unit,
    /// The last offset and its column, which keeps a walk along one huge line linear.
    last: Cell<(usize, usize)>,
}

impl<'a> Places<'a> {
    pub(crate) fn new(text: &'a str, lines: &'a Lines, unit: Unit) -> Places<'a> {
        Places { text, lines, unit, last: Cell::default() }
    }

    pub(crate) fn line(&self, offset: TextSize) -> usize {
        self.lines.0.partition_point(|&start| start <= offset.into()) - 1
    }

    /// A line without its break. One past the last is the empty range at the end.
    pub(crate) fn line_range(&self, line: usize) -> TextRange {
        let start =
            |line| self.lines.0.get(line).map_or(TextSize::of(self.text), |&at: &u32| at.into());
        let whole = TextRange::new(start(line), start(line.saturating_add(1)));
        TextRange::at(whole.start(), TextSize::of(self.text[whole].trim_end_matches(['\r', '\n'])))
    }

    pub(crate) fn line_and_column(&self, offset: TextSize) -> (usize, usize) {
        let (line, offset) = (self.line(offset), usize::from(offset));
        // The protocol has no position between the two halves of a line break.
        let is_split = offset > 0 && self.text.as_bytes().get(offset - 1..=offset) == Some(b"\r\n");
        let offset = offset - usize::from(is_split);
        let (start, (known, column)) = (self.lines.0[line] as usize, self.last.get());
        let count = |from, to| self.unit.count(self.text.get(from..to).unwrap_or_default());
        let column = match known >= start && self.line(TextSize::new(known as u32)) == line {
            true if known <= offset => column + count(known, offset),
            true => column.saturating_sub(count(offset, known)),
            false => count(start, offset),
        };
        self.last.set((offset, column));
        (line, column)
    }

    pub(crate) fn position(&self, offset: TextSize) -> Value {
        let (line, character) = self.line_and_column(offset);
        json!({ "line": line, "character": character })
    }

    pub(crate) fn range(&self, range: TextRange) -> Value {
        json!({ "start": self.position(range.start()), "end": self.position(range.end()) })
    }

    pub(crate) fn edit(&self, edit: &Edit) -> Value {
        json!({ "range": self.range(edit.range), "newText": edit.text })
    }

    /// The offset of a client's position. One that is out of bounds or inside a character goes back
    /// to the nearest that is not.
    pub(crate) fn offset(&self, position: &Value) -> Option<TextSize> {
        let number = |key: &str| position[key].as_f64().map(|number| number as usize);
        let (line, mut left) = (self.line_range(number("line")?), number("character")?);
        let fits = |character: &char| {
            left.checked_sub(self.unit.of(*character)).map(|rest| left = rest).is_some()
        };
        Some(
            line.start()
                + self.text[line].chars().take_while(fits).map(TextSize::of).sum::<TextSize>(),
        )
    }

    /// The offsets of a client's range, whichever way round it is.
    pub(crate) fn span(&self, range: &Value) -> Option<TextRange> {
        let (start, end) = (self.offset(&range["start"])?, self.offset(&range["end"])?);
        Some(TextRange::new(start.min(end), start.max(end)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_updated_index_equals_a_new_one() {
        let text = "a\r\nb\rc\n\r\n\r";
        for (start, end) in (0..=10).flat_map(|start| (start..=10).map(move |end| (start, end))) {
            for inserted in ["", "x", "\n", "\r", "\r\n", "\n\r"] {
                let edit = Edit::new(TextRange::new(start.into(), end.into()), inserted);
                let edited = Edit::apply(std::slice::from_ref(&edit), text).unwrap();
                let mut lines = Lines::new(text);
                lines.edit(&edited, &edit);
                assert_eq!(lines.0, Lines::new(&edited).0, "{edit:?}");
            }
        }
    }
}
