//! The spaces around a token that is put into a text.

use smalti_language::Parse;
use smalti_lexer::{TextRange, TextSize, Token};

/// How many bytes on each side of a place are lexed to tell whether a token would join them.
const REACH: usize = 8;

/// Whether the end of `left` and the start of `right` could be read as one token.
pub(crate) fn fuses(parse: &Parse, left: &str, right: &str) -> bool {
    let is_loose = |letter: char| letter.is_whitespace() || "()[]{},;\"'`".contains(letter);
    let tail = left.char_indices().rev().take_while(|it| !is_loose(it.1)).take(REACH).last();
    let head = right.char_indices().take_while(|it| !is_loose(it.1)).take(REACH).last();
    tail.zip(head).is_some_and(|((start, _), (end, last))| {
        smalti_print::fuses(
            parse.language().parser().lexer(),
            &left[start..],
            &right[..end + last.len_utf8()],
        )
    })
}

/// `spelling` as a person would write it at `offset`. It stays apart from its neighbours, and if it is new
/// to the text it gets the spaces that the printer would give it.
pub(crate) fn padded(parse: &Parse, offset: TextSize, spelling: &str, is_new: bool) -> String {
    let (language, (before, after)) = (parse.language(), parse.text().split_at(offset.into()));
    let (style, own) = (language.style(), language.parser().lexer().vocabulary().literal(spelling));
    let tokens = parse.cover().tokens();
    let (earlier, later) = tokens.split_at(tokens.partition_point(|token| token.start < offset));
    let is_written = |token: &&Token| !token.range().is_empty();
    let previous = earlier.iter().rfind(is_written).filter(|token| token.end == offset);
    let next = later.iter().find(is_written).filter(|token| token.start == offset);
    // A bracket or a separator is typed as one character, whatever stands beside it.
    let is_wide = is_new
        && own.is_some()
        && style.marks.is_spaced(None, own)
        && style.marks.is_spaced(own, None);
    let is_wide = is_wide
        && own.is_some_and(|it| language.parser().lexer().vocabulary().bracket(it).is_none());
    let left = fuses(parse, before, spelling)
        || is_wide && previous.is_some_and(|it| style.marks.is_spaced(Some(it.kind), own));
    let right = fuses(parse, spelling, after)
        || is_wide && next.is_some_and(|it| style.marks.is_spaced(own, Some(it.kind)));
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
