//! Offsets as callers give and take them.

use std::ops::Range;

use smalti_lexer::{TextRange, TextSize};

pub(crate) fn text_range(range: Range<usize>) -> TextRange {
    TextRange::new(TextSize::new(range.start as u32), TextSize::new(range.end as u32))
}

/// The last place in `text` between two characters that is not past `offset`.
pub(crate) fn clamp(text: &str, offset: TextSize) -> usize {
    (0..=text.len().min(offset.into())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}
