//! The spaces around a token that is put into a text.

use smalti_lexer::{TextRange, TextSize};

fn in_word(character: char) -> bool {
    character.is_alphanumeric() || "_$".contains(character)
}

fn in_operator(character: char) -> bool {
    character.is_ascii_punctuation() && !"()[]{},;\"'`_$".contains(character)
}

/// Whether the end of `left` and the start of `right` could be read as one token.
pub(crate) fn fuses(left: &str, right: &str) -> bool {
    left.chars().next_back().zip(right.chars().next()).is_some_and(|(left, right)| {
        in_word(left) && in_word(right) || in_operator(left) && in_operator(right)
    })
}

/// `spelling` as a person would write it at `offset`. It stays apart from its neighbours, and a
/// word or an operator that is new to the text gets a space on both sides.
pub(crate) fn padded(text: &str, offset: TextSize, spelling: &str, is_new: bool) -> String {
    let (before, after) = text.split_at(offset.into());
    let is_wide = is_new && spelling.starts_with(|first| in_word(first) || "=-|?".contains(first));
    let is_tight = |next: Option<char>, marks: &str| {
        next.is_some_and(|next| !next.is_whitespace() && !marks.contains(next))
    };
    let left = fuses(before, spelling) || is_wide && is_tight(before.chars().next_back(), "([{");
    let right = fuses(spelling, after) || is_wide && is_tight(after.chars().next(), ")]},;");
    format!("{}{spelling}{}", if left { " " } else { "" }, if right { " " } else { "" })
}

/// The text between two offsets, whichever comes first.
pub(crate) fn between(text: &str, one: TextSize, other: TextSize) -> Option<&str> {
    text.get(std::ops::Range::from(TextRange::new(one.min(other), one.max(other))))
}

/// Whether only whitespace lies between two offsets.
pub(crate) fn same_gap(text: &str, one: TextSize, other: TextSize) -> bool {
    between(text, one, other).is_some_and(|gap| gap.trim_start().is_empty())
}

/// Where to draw what is owed at `offset`: after the spaces typed so far, so that it stays ahead of
/// the cursor, but between two spaces if a term follows.
pub(crate) fn after_spaces(text: &str, offset: TextSize) -> TextSize {
    let next = text.get(offset.into()..).unwrap_or_default().trim_start_matches([' ', '\t']);
    let before = &text[..text.len() - next.len()];
    let term_follows = next.starts_with(|first| !"\r\n)]},;".contains(first));
    let is_indent = before.trim_end_matches([' ', '\t']).ends_with(['\r', '\n']);
    let has_room = before.len() > offset.into() || before.ends_with("  ") && !is_indent;
    TextSize::of(before) - TextSize::new((term_follows && has_room).into())
}
