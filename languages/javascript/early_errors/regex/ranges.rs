//! The ranges in a regex's classes, such as `a-z`.

use super::after_hex;

/// One member of a class: the first and the last code unit of a character, or `None` for a set like `\d`.
type Member = Option<(u32, u32)>;

/// Checks the class that `inside` begins, up to its end or to a class that is `nested` in it.
pub(super) fn check(inside: &str, unicode: bool, nested: bool) -> Result<(), &'static str> {
    let mut rest = inside.strip_prefix('^').unwrap_or(inside);
    let ends = |rest: &str| rest.starts_with(']') || nested && rest.starts_with(['[', '-']);
    while let Some((low, after)) = member(rest, unicode).filter(|_| !ends(rest)) {
        rest = after;
        let upper = rest.strip_prefix('-').filter(|rest| !ends(rest));
        if let Some((high, after)) = upper.and_then(|rest| member(rest, unicode)) {
            match low.zip(high) {
                Some(((_, low), (high, _))) if low > high => {
                    return Err("a range in the regex is out of order");
                }
                None if unicode => return Err("a range in the regex must join two characters"),
                _ => rest = after,
            }
        }
    }
    Ok(())
}

fn member(text: &str, unicode: bool) -> Option<(Member, &str)> {
    let first = text.chars().next()?;
    let (code, mut rest) = match first {
        '\\' => escaped(&text[1..], unicode)?,
        _ => (Some(first.into()), &text[first.len_utf8()..]),
    };
    let Some(mut code) = code else { return Some((None, rest)) };
    // With `u`, the escapes of two surrogates are one character. Without it, any such character is two.
    if unicode
        && (0xd800..0xdc00).contains(&code)
        && let Some((Some(low @ 0xdc00..0xe000), after)) =
            rest.strip_prefix('\\').and_then(|it| escaped(it, true))
    {
        (code, rest) = (0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00), after);
    }
    let units = match code.checked_sub(0x10000).filter(|_| !unicode) {
        Some(above) => (0xd800 + (above >> 10), 0xdc00 + (above & 0x3ff)),
        None => (code, code),
    };
    Some((Some(units), rest))
}

/// The character that `escape` stands for, if it is just one, and what follows.
fn escaped(escape: &str, unicode: bool) -> Option<(Option<u32>, &str)> {
    let first = escape.chars().next()?;
    let rest = &escape[first.len_utf8()..];
    Some(match first {
        'd' | 'D' | 's' | 'S' | 'w' | 'W' => (None, rest),
        'p' | 'P' | 'q' if unicode => (None, rest.split_once('}')?.1),
        'x' | 'u' if (unicode || !rest.starts_with('{')) && after_hex(escape).is_some() => {
            let after = after_hex(escape)?;
            let digits = rest[..rest.len() - after.len()].trim_matches(['{', '}']);
            (u32::from_str_radix(digits, 16).ok(), after)
        }
        'c' if rest.starts_with(|it: char| it.is_ascii_alphanumeric() || it == '_') => {
            (Some(u32::from(rest.as_bytes()[0] % 32)), &rest[1..])
        }
        '0'..='7' => {
            let most = if first <= '3' { 3 } else { 2 };
            let length =
                escape.bytes().take(most).take_while(|it| (b'0'..=b'7').contains(it)).count();
            (u32::from_str_radix(&escape[..length], 8).ok(), &escape[length..])
        }
        _ => (Some("btnvfr".find(first).map_or(first.into(), |at| 8 + at as u32)), rest),
    })
}
