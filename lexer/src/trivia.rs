//! Whitespace and comments.

use text_size::{TextRange, TextSize};

use crate::dispatch::Starts;
use crate::lanes::{Stop, only};
use crate::{Comment, Lexer, TokenKind};

pub(crate) fn is_space(character: char) -> bool {
    character == '\u{feff}' || character.is_whitespace() && character != '\u{85}'
}

/// The offset of the first line break at or after `at`, or the length.
pub(crate) fn line_end(bytes: &[u8], mut at: usize) -> usize {
    loop {
        at = Stop::In([(b'\n', b'\r'), only(0xe2)]).find(bytes, at);
        if matches!(bytes[at..], [] | [b'\n' | b'\r', ..] | [0xe2, 0x80, 0xa8 | 0xa9, ..]) {
            return at;
        }
        at += 1;
    }
}

/// The end of the `#!` line that the text starts with, after any byte order mark.
pub(crate) fn shebang(text: &str, at: usize) -> Option<usize> {
    let first = at == 0 || at == 3 && text.starts_with('\u{feff}');
    (first && text[at..].starts_with("#!")).then(|| line_end(text.as_bytes(), at))
}

/// The end of the comment whose opener stands at `start`, or `None` if it is unclosed.
pub(crate) fn comment_end(comment: &Comment, bytes: &[u8], start: usize) -> Option<usize> {
    let mut at = start + comment.open.len();
    let Some(close) = comment.close.as_ref().map(|close| close.as_bytes()) else {
        return Some(line_end(bytes, at));
    };
    if !comment.nested {
        let last = *close.last()?;
        let closes = |&end: &usize| bytes[at..=at + end].ends_with(close);
        return memchr::memchr_iter(last, &bytes[at..]).find(closes).map(|end| at + end + 1);
    }
    let (open, mut depth) = (comment.open.as_bytes(), 1_usize);
    while depth > 0 {
        at += memchr::memchr2(*open.first()?, *close.first()?, &bytes[at..])?;
        (depth, at) = match &bytes[at..] {
            rest if rest.starts_with(close) => (depth - 1, at + close.len()),
            rest if rest.starts_with(open) => (depth + 1, at + open.len()),
            _ => (depth, at + 1),
        };
    }
    Some(at)
}

pub(crate) fn split<'a>(
    lexer: &'a Lexer,
    text: &'a str,
    gap: TextRange,
) -> impl Iterator<Item = (TokenKind, TextRange)> + 'a {
    let text = text.get(..usize::from(gap.end())).unwrap_or_default();
    let mut at = usize::from(gap.start());
    std::iter::from_fn(move || {
        let rest = text.get(at..).filter(|rest| !rest.is_empty())?;
        let spaces = rest.find(|next| !is_space(next)).unwrap_or(rest.len());
        let (kind, end) = match spaces {
            0 => (TokenKind::COMMENT, any_comment_end(lexer, text, at)),
            _ => (TokenKind::WHITESPACE, at + spaces),
        };
        let start = std::mem::replace(&mut at, end);
        Some((kind, TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32))))
    })
}

fn any_comment_end(lexer: &Lexer, text: &str, at: usize) -> usize {
    let bytes = text.as_bytes();
    let comment = lexer.dispatch.starters(bytes, at).find_map(|starter| match starter.starts {
        Starts::Comment(index) => comment_end(&lexer.config.comments[index], bytes, at),
        _ => None,
    });
    shebang(text, at).or(comment).unwrap_or(text.len())
}
