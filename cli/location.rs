//! Places in a text, as a user gives and reads them.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use smalti::{LineIndex, TextRange, TextSize};

use crate::output::Failure;

#[derive(Debug, Clone, Copy)]
pub enum Location {
    /// Bytes of the text as UTF-8.
    Offset(usize),
    /// A line, and a column in characters. Both count from 1.
    Line(usize, usize),
}

impl FromStr for Location {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Location, &'static str> {
        let place = match text.split_once(':') {
            Some((line, column)) => {
                line.parse().ok().zip(column.parse().ok()).map(|(a, b)| Location::Line(a, b))
            }
            None => text.parse().ok().map(Location::Offset),
        };
        place.ok_or("give an offset in bytes, or LINE:COLUMN")
    }
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Location::Offset(offset) => write!(out, "{offset}"),
            Location::Line(line, column) => write!(out, "{line}:{column}"),
        }
    }
}

impl Location {
    /// The line and column of `offset`.
    pub fn of(text: &str, offset: TextSize) -> Location {
        let (line, column) = LineIndex::new(text).line_and_column(offset);
        Location::Line(line, column)
    }

    /// Its offset in `text`, which is that of the file `name`.
    pub fn offset(self, name: &str, text: &str) -> Result<TextSize, Failure> {
        let offset = match self {
            Location::Offset(offset) if offset > text.len() => {
                Err(format!("it has {} bytes", text.len()))
            }
            Location::Offset(offset) if !text.is_char_boundary(offset) => {
                Err("that is inside a character".into())
            }
            Location::Offset(offset) => Ok(offset),
            Location::Line(line, column) => at_line(text, line, column)
                .ok_or_else(|| "lines and columns count from 1, up to their ends".into()),
        };
        let offset = offset.map_err(|cause| format!("`{name}` has no place {self}: {cause}"))?;
        Ok(TextSize::new(offset as u32))
    }
}

fn at_line(text: &str, line: usize, column: usize) -> Option<usize> {
    let after_mark = text.len() - text.trim_start_matches('\u{feff}').len();
    let start = LineIndex::new(text).line_range(line)?.start.max(after_mark);
    let line = text[start..].split(['\n', '\r']).next()?;
    let mut places = line.char_indices().map(|(at, _)| at).chain([line.len()]);
    Some(start + places.nth(column.checked_sub(1)?)?)
}

/// The lines that `range` touches, as one short line that is safe to show on a terminal.
pub fn lines_around(text: &str, range: TextRange) -> String {
    const MARGIN: usize = 60;
    let Range { start, end } = range.into();
    let is_inline = |letter: &char| !['\n', '\r'].contains(letter);
    let before = text[..start].chars().rev().take_while(is_inline).take(MARGIN);
    let after = text[end..].chars().take_while(is_inline).take(MARGIN);
    let width = |letter: char| letter.len_utf8();
    excerpt(&text[start - before.map(width).sum::<usize>()..end + after.map(width).sum::<usize>()])
}

/// `text` on one line, with its middle left out if it is long.
pub fn excerpt(text: &str) -> String {
    const HALF: usize = 80;
    let words = text.split(|letter: char| letter.is_whitespace() || letter.is_control());
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let mut letters: Vec<char> = words.join(" ").chars().collect();
    if letters.len() > 2 * HALF {
        letters.splice(HALF..letters.len() - HALF, " … ".chars());
    }
    letters.into_iter().collect()
}
