//! Offsets to lines and columns.

use std::ops::Range;

use text_size::TextSize;

/// Where the lines of a text begin. A line ends at LF, at CRLF or at a lone CR.
///
/// ```
/// # use smalti_language::LineIndex;
/// let index = LineIndex::new("a;\r\nπ + b;");
/// assert_eq!(index.line_and_column(9.into()), (2, 5));
/// ```
#[derive(Debug, Clone)]
pub struct LineIndex<'a> {
    text: &'a str,
    starts: Vec<usize>,
}

impl<'a> LineIndex<'a> {
    /// Reads `text` once.
    pub fn new(text: &'a str) -> LineIndex<'a> {
        let bytes = text.as_bytes();
        let ends = (0..bytes.len()).filter(|&at| {
            bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
        });
        LineIndex { text, starts: [0].into_iter().chain(ends.map(|at| at + 1)).collect() }
    }

    /// The line that holds `offset`, counted from 1.
    pub fn line_at(&self, offset: TextSize) -> usize {
        self.starts.partition_point(|&start| start <= offset.into())
    }

    /// Both count from 1. Columns count characters, and a byte order mark takes none. An offset past
    /// the end is taken as the end.
    pub fn line_and_column(&self, offset: TextSize) -> (usize, usize) {
        let (line, offset) = (self.line_at(offset), usize::from(offset));
        let start = self.starts[line - 1];
        let before = self.text[start..].char_indices().take_while(|(at, _)| start + at < offset);
        (line, before.filter(|&(at, it)| start + at > 0 || it != '\u{feff}').count() + 1)
    }

    /// The bytes of a line with its ending, if the text has that line. Lines count from 1.
    pub fn line_range(&self, number: usize) -> Option<Range<usize>> {
        let start = *self.starts.get(number.checked_sub(1)?)?;
        Some(start..self.starts.get(number).copied().unwrap_or(self.text.len()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_end_counts_once() {
        let index = LineIndex::new("\u{feff}a\rb\r\né\n");
        let places = [3, 4, 5, 8, 10, 11, 99].map(|at| index.line_and_column(at.into()));
        assert_eq!(places, [(1, 1), (1, 2), (2, 1), (3, 1), (3, 2), (4, 1), (4, 1)]);
        let lines = [0, 2, 4, 5].map(|number| index.line_range(number));
        assert_eq!(lines, [None, Some(5..8), Some(11..11), None]);
    }
}
