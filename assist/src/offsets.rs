//! Offsets as callers give and take them.

use std::ops::Range;

use smalti_lexer::{TextRange, TextSize, is_line_break};

pub(crate) fn text_range(range: Range<usize>) -> TextRange {
    TextRange::new(TextSize::new(range.start as u32), TextSize::new(range.end as u32))
}

/// The last place in `text` between two characters that is not past `offset`.
pub(crate) fn clamp(text: &str, offset: TextSize) -> usize {
    (0..=text.len().min(offset.into())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

/// The line of `text` that holds `offset`, without its line break.
pub(crate) fn line_around(text: &str, offset: usize) -> Range<usize> {
    let start = text[..offset].trim_end_matches(|letter| !is_line_break(letter)).len();
    start..text[offset..].find(is_line_break).map_or(text.len(), |at| offset + at)
}
