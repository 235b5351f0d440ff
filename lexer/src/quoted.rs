//! Strings and the text of templates.

use crate::{Flags, Quoted};

/// Reads text of `quoted` from `at`, which is after an opener or a hole. Returns the end, with
/// [`Flags::OPENS_HOLE`] or [`Flags::UNCLOSED`] unless the closer was found.
pub(crate) fn scan(quoted: &Quoted, bytes: &[u8], mut at: usize) -> (usize, Flags) {
    let close = quoted.close.as_bytes();
    let hole = quoted.hole.as_ref().map_or(close, |(open, _)| open.as_bytes());
    let (Some(&close_first), Some(&hole_first)) = (close.first(), hole.first()) else {
        return (at, Flags::UNCLOSED);
    };
    let notable = |&byte: &u8| {
        byte == close_first || byte == hole_first || matches!(byte, b'\\' | b'\n' | b'\r')
    };
    while let Some(skipped) = bytes[at..].iter().position(notable) {
        at += skipped;
        let rest = &bytes[at..];
        if rest.starts_with(close) {
            return (at + close.len(), Flags::NONE);
        } else if rest.starts_with(hole) {
            return (at + hole.len(), Flags::OPENS_HOLE);
        }
        at += match rest {
            [b'\n' | b'\r', ..] if !quoted.multiline => return (at, Flags::UNCLOSED),
            [b'\\', b'\r', b'\n', ..] if !quoted.raw => 3,
            [b'\\', _, ..] if !quoted.raw => 2,
            _ => 1,
        };
    }
    (bytes.len(), Flags::UNCLOSED)
}
