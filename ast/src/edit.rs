//! Changes to a text.

use text_size::TextRange;

/// A change to a text.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Edit {
    /// What goes.
    pub range: TextRange,
    /// What comes in its place.
    pub text: String,
}

impl Edit {
    /// Replaces `range` with `text`.
    pub fn new(range: TextRange, text: impl Into<String>) -> Edit {
        Edit { range, text: text.into() }
    }

    /// `text` after `edits`, or `None` if they overlap, are out of order or split a character.
    pub fn apply(edits: &[Edit], text: &str) -> Option<String> {
        let (mut edited, mut copied) = (String::with_capacity(text.len()), 0);
        for edit in edits {
            edited += text.get(copied..edit.range.start().into())?;
            edited += &edit.text;
            copied = edit.range.end().into();
        }
        Some(edited + text.get(copied..)?)
    }
}
