//! The lines of a text.

use smalti_lexer::{TextRange, TextSize};

/// The range of each line without its line end, which is LF, CRLF or CR. There is at least one.
#[derive(Debug, Clone)]
pub(crate) struct Lines(Vec<TextRange>);

impl Lines {
    pub(crate) fn new(text: &str) -> Lines {
        let (mut lines, mut start) = (Vec::new(), 0);
        for (at, _) in text.match_indices(['\n', '\r']) {
            if at >= start {
                lines.push(range(start, at));
                start = at + if text[at..].starts_with("\r\n") { 2 } else { 1 };
            }
        }
        lines.push(range(start, text.len()));
        Lines(lines)
    }

    pub(crate) fn all(&self) -> &[TextRange] {
        &self.0
    }

    /// The index of the line that holds `offset`.
    pub(crate) fn index(&self, offset: TextSize) -> usize {
        self.0.partition_point(|line| line.start() <= offset) - 1
    }

    /// The line that holds `offset`.
    pub(crate) fn around(&self, offset: TextSize) -> TextRange {
        self.0[self.index(offset)]
    }
}

/// The range between two byte offsets.
pub(crate) fn range(start: usize, end: usize) -> TextRange {
    let size = |offset| TextSize::new(u32::try_from(offset).unwrap_or(u32::MAX));
    TextRange::new(size(start), size(end))
}
