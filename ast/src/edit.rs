//! Changes to a text.

use std::fmt;

use text_size::{TextRange, TextSize};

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

    /// `text` after `edits`, which are in order of place.
    ///
    /// ```
    /// use smalti_ast::{Edit, EditError};
    /// # use text_size::TextRange;
    ///
    /// let cut = |start: u32, end: u32| Edit::new(TextRange::new(start.into(), end.into()), "");
    /// assert_eq!(Edit::apply(&[cut(0, 1), cut(4, 5)], "(é))").unwrap(), "é)");
    /// assert_eq!(Edit::apply(&[cut(0, 2)], "(é))"), Err(EditError::InsideCharacter(2.into())));
    /// assert_eq!(Edit::apply(&[cut(3, 5), cut(4, 5)], "(é))"), Err(EditError::OutOfOrder(4.into())));
    /// ```
    pub fn apply(edits: &[Edit], text: &str) -> Result<String, EditError> {
        let (mut edited, mut copied) = (String::with_capacity(text.len()), 0);
        for edit in edits {
            edit.check(text)?;
            let start = edit.range.start();
            edited += text.get(copied..start.into()).ok_or(EditError::OutOfOrder(start))?;
            edited += &edit.text;
            copied = edit.range.end().into();
        }
        Ok(edited + &text[copied..])
    }

    /// Whether its range is one of `text`.
    #[doc(hidden)]
    pub fn check(&self, text: &str) -> Result<(), EditError> {
        [self.range.start(), self.range.end()].into_iter().try_for_each(|offset| {
            match offset.into() {
                at if text.is_char_boundary(at) => Ok(()),
                at if at > text.len() => Err(EditError::OutOfBounds(offset)),
                _ => Err(EditError::InsideCharacter(offset)),
            }
        })
    }
}

/// Why an edit cannot be made, with the offset at fault.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditError {
    /// It reaches past the end of the text.
    OutOfBounds(TextSize),
    /// It begins or ends in the middle of a character.
    InsideCharacter(TextSize),
    /// It begins before the edit before it ends.
    OutOfOrder(TextSize),
}

impl fmt::Display for EditError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (offset, place) = match self {
            EditError::OutOfBounds(offset) => (offset, "past the end of the text"),
            EditError::InsideCharacter(offset) => (offset, "inside a character"),
            EditError::OutOfOrder(offset) => (offset, "before the end of an earlier edit"),
        };
        write!(out, "cannot edit at byte {offset:?}, which is {place}")
    }
}

impl std::error::Error for EditError {}
