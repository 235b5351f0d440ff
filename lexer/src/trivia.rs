//! Whitespace and comments.

use text_size::{TextRange, TextSize};

use crate::dispatch::Starts;
use crate::lanes::{Stop, only};
use crate::{Comment, Config, Lexer, TokenKind, directives};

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

/// The offset of the first LF or CR LF at or after `at`, or the length.
fn line_feed(bytes: &[u8], at: usize) -> usize {
    let end = Stop::In([only(b'\n')]).find(bytes, at);
    end - usize::from(end > at && end < bytes.len() && bytes[end - 1] == b'\r')
}

/// The end of the line that holds `at`, with the lines that splices join to it.
pub(crate) fn spliced_line_end(config: &Config, bytes: &[u8], mut at: usize) -> usize {
    loop {
        let end = if config.ascii_spaces { line_feed(bytes, at) } else { line_end(bytes, at) };
        let splice = config.splice.as_ref().filter(|it| bytes[at..end].ends_with(it.as_bytes()));
        at = match (splice, &bytes[end..]) {
            (Some(_), [b'\n', ..]) => end + 1,
            (Some(_), [b'\r', b'\n', ..]) => end + 2,
            _ => return end,
        };
    }
}

/// `text` less the white space and the splices that it begins with.
fn after_spaces<'a>(config: &Config, mut text: &'a str) -> &'a str {
    loop {
        text = text.trim_start_matches(is_space);
        match config.splice.as_deref().and_then(|splice| text.strip_prefix(splice)) {
            Some(rest) if rest.starts_with(['\n', '\r']) => text = rest,
            _ => return text,
        }
    }
}

/// Where an unclosed `comment` that begins at `start` is taken to end: with its line, or with the
/// last of the lines after that which begin as its closer does, like the `*` lines of a doc comment.
pub(crate) fn unclosed_end(comment: &Comment, bytes: &[u8], start: usize) -> usize {
    let (mut end, margin) =
        (line_end(bytes, start), comment.close.as_ref().map(|it| it.as_bytes()));
    let is_symbol = |byte: &&u8| !b")]}".contains(byte) && byte.is_ascii_punctuation();
    let Some(margin) = margin.and_then(<[u8]>::first).filter(is_symbol) else { return end };
    loop {
        let next = bytes[end..].trim_ascii_start();
        if next.first() != Some(margin) {
            return end;
        }
        end = line_end(bytes, bytes.len() - next.len());
    }
}

/// The end of the `#!` line that the text starts with, after any byte order mark. In a language that
/// has the token `#`, a `[` shows that the line is code, as Rust's `#![no_std]` is.
pub(crate) fn shebang(lexer: &Lexer, text: &str, at: usize) -> Option<usize> {
    let first = at == 0 || at == 3 && text.starts_with('\u{feff}');
    let rest = text[at..].strip_prefix("#!").filter(|_| first)?;
    let is_code = rest.trim_start().starts_with('[') && lexer.vocabulary.literal("#").is_some();
    (!is_code).then(|| line_end(text.as_bytes(), at))
}

/// The end of the comment whose opener stands at `start`, or `None` if it is unclosed.
pub(crate) fn comment_end(
    lexer: &Lexer,
    index: usize,
    bytes: &[u8],
    start: usize,
) -> Option<usize> {
    let comment = &lexer.config.comments[index];
    let mut at = start + comment.open.len();
    if comment.is_directive {
        return Some(directives::end(&lexer.config, bytes, at));
    }
    let Some(close) = comment.close.as_ref().map(|close| close.as_bytes()) else {
        return Some(spliced_line_end(&lexer.config, bytes, at));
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
        let spaces = rest.len() - after_spaces(&lexer.config, rest).len();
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
        Starts::Comment(index) => comment_end(lexer, index, bytes, at),
        _ => None,
    });
    shebang(lexer, text, at).or(comment).unwrap_or(text.len())
}
