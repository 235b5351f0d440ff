//! Strings and the text of templates.

use crate::lanes::{Stop, only};
use crate::{Flags, Quoted};

/// If `quoted` opens at `start`: where its text begins, and how long its fence is.
pub(crate) fn opening(quoted: &Quoted, bytes: &[u8], start: usize) -> Option<(usize, usize)> {
    let Some(fence) = quoted.fence else { return Some((start + quoted.open.len(), 0)) };
    let (&quote, prefix) = quoted.open.as_bytes().split_last()?;
    let at = start + prefix.len();
    let length = bytes[at..].iter().take(MAX_FENCE).take_while(|&&byte| byte == fence).count();
    (bytes.get(at + length) == Some(&quote)).then_some((at + length + 1, length))
}

/// The longest fence. A bound keeps a long run of fence characters from being read again and again.
const MAX_FENCE: usize = 255;

/// Reads text of `quoted` from `at`, which is after an opener or a hole. Returns the end, with
/// [`Flags::OPENS_HOLE`] or [`Flags::UNCLOSED`] unless the closer was found.
pub(crate) fn scan(quoted: &Quoted, fence: usize, bytes: &[u8], mut at: usize) -> (usize, Flags) {
    let close = quoted.close.as_bytes();
    let hole = quoted.hole.as_ref().map_or(&[][..], |(open, _)| open.as_bytes());
    let Some(&close_first) = close.first() else { return (at, Flags::UNCLOSED) };
    let hole_first = hole.first().copied().unwrap_or(close_first);
    let is_fence = |run: &[u8]| run.iter().all(|&byte| Some(byte) == quoted.fence);
    loop {
        at = Stop::In([only(close_first), only(hole_first), only(b'\\'), (b'\n', b'\r')])
            .find(bytes, at);
        let rest = &bytes[at..];
        let doubles = |mark: &[u8]| quoted.doubled && rest[mark.len()..].starts_with(mark);
        if begins(rest, close) {
            let end = close.len() + fence;
            if doubles(close) {
                at += 2 * close.len();
                continue;
            } else if rest.get(close.len()..end).is_some_and(is_fence) {
                return (at + end, Flags::NONE);
            }
        } else if begins(rest, hole) {
            if !doubles(hole) {
                return (at + hole.len(), Flags::OPENS_HOLE);
            }
            at += 2 * hole.len();
            continue;
        }
        at += match rest {
            [] => return (at, Flags::UNCLOSED),
            [b'\n' | b'\r', ..] if !quoted.multiline => return (at, Flags::UNCLOSED),
            [b'\\', b'\r', b'\n', ..] if !quoted.raw => 3,
            [b'\\', _, ..] if !quoted.raw => 2,
            _ => 1,
        };
    }
}

/// As `starts_with`, but false for an empty `mark`, and with no call for one of a single byte.
#[inline(always)]
fn begins(bytes: &[u8], mark: &[u8]) -> bool {
    match mark {
        [] => false,
        [only] => bytes.first() == Some(only),
        _ => bytes.starts_with(mark),
    }
}

/// Whether `inside`, the text between the delimiters, keeps to what `quoted` allows there.
pub(crate) fn is_sound(quoted: &Quoted, inside: &[u8]) -> bool {
    if quoted.printable && inside.iter().any(|&byte| byte < b' ') {
        return false;
    }
    let (mut rest, mut characters) = (inside, 0);
    while let Some(found) = memchr::memchr(b'\\', rest).filter(|_| !quoted.raw) {
        let Some(after) = after_escape(quoted, &rest[found + 1..]) else { return false };
        characters += found + 1;
        rest = after;
    }
    let is_start = |&&byte: &&u8| byte & 0xc0 != 0x80;
    !quoted.single || characters + rest.iter().filter(is_start).count() == 1
}

/// What follows the escape whose backslash `bytes` come after, if it is well formed.
fn after_escape<'a>(quoted: &Quoted, bytes: &'a [u8]) -> Option<&'a [u8]> {
    let (&letter, rest) = bytes.split_first()?;
    let allows = |byte| quoted.escapes.as_ref().is_none_or(|all| all.as_bytes().contains(&byte));
    let hex = |most| rest.iter().take(most).take_while(|byte| byte.is_ascii_hexdigit()).count();
    let length = match letter {
        _ if !allows(letter) => return None,
        b'u' if rest.starts_with(b"{") && allows(b'{') => {
            let digits = rest[1..].iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
            (digits > 0 && rest.get(digits + 1) == Some(&b'}')).then_some(digits + 2)?
        }
        b'{' => return None,
        b'x' => (hex(2) == 2).then_some(2)?,
        b'u' => (hex(4) == 4).then_some(4)?,
        b'U' => (hex(8) == 8).then_some(8)?,
        b'0'..=b'7' => rest.iter().take(2).take_while(|byte| matches!(byte, b'0'..=b'7')).count(),
        _ => 0,
    };
    Some(&rest[length..])
}
